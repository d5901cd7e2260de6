"""Each lightpath's first route: the fixed one, or else the shortest that the rules allow."""

from collections.abc import Iterator, Sequence, Set
from functools import cached_property, partial
from itertools import islice, pairwise
from operator import itemgetter

from wcplace.model.capacity import describe_path
from wcplace.model.errors import InputError, NoPlanError, listed, quote, warn
from wcplace.model.limits import HOPS
from wcplace.model.problem import Problem
from wcplace.model.traffic import Demand, Route
from wcplace.routing import diverse
from wcplace.routing.obstacles import demand_name, no_backup, no_route
from wcplace.routing.shortest import Pair, Router, cheapest_within
from wcplace.routing.size import check_size
from wcplace.routing.waypoints import passes, route_through, routes_by_length

Routes = tuple[Route, ...]
"""For one unit of a demand: its route, and under protection then its backup's."""
_REVERSED = itemgetter(slice(None, None, -1))


class FirstRoutes:
    """Routes by these link costs, or without any by hops.

    Both directions between two nodes get the same routes, unless kept lightpaths are in the way.
    """

    def __init__(self, problem: Problem, costs: Sequence[float] | None) -> None:
        self._problem = problem
        self._network, self._capacity = problem.network, problem.capacity
        self._closed = problem.closed_links
        self._network_costs = costs
        self._costs = costs and problem.capacity.per_link(costs)
        self._pairs = None
        if protect := problem.rules.protect:
            from wcplace.routing.disjoint import PairRouter

            self._pairs = PairRouter(problem.capacity, self._costs, protect == "node")
        self._router = Router(problem.network)

    def routes(self) -> list[Route]:
        """One for each lightpath, in the demands' order, each backup after its working route."""
        check_size(self._problem)
        demands, index = self._problem.demands, self._network.index
        stated = [self._stated(demand) if demand.path or demand.via else None for demand in demands]
        for number, route in self._diverse_routes(stated):
            stated[number] = route
        ends = [(index[demand.source], index[demand.target]) for demand in demands]
        free = {pair: d for pair, d, route in zip(ends, demands, stated, strict=True) if not route}
        shortest = self._shortest({(a, b) if a < b else (b, a): d for (a, b), d in free.items()})
        for a, b in free:
            if a > b:
                shortest[a, b] = tuple(map(_REVERSED, shortest[b, a]))
        each = [
            self._with_backup(route, demand) if route else shortest[pair]
            for route, pair, demand in zip(stated, ends, demands, strict=True)
        ]
        routes = [route for own, d in zip(each, demands, strict=True) for route in own * d.count]
        HOPS.check(sum(map(len, routes)) - len(routes))
        return self._around_full_links(each, stated) if self._capacity.kept else routes

    def _most_hops(self, stops: Sequence[int]) -> int:
        """The most hops that a chosen route from the first stop to the last may have."""
        detour = self._problem.rules.max_detour
        if detour is None:
            return len(self._network.nodes)
        ends = stops[0], stops[-1]
        through = route_through(self._network, stops, None) if len(stops) > 2 else None
        return len(through or self._router.routes([ends])[ends]) - 1 + detour

    def _shortest(self, free: dict[Pair, Demand]) -> dict[Pair, Routes]:
        """The routes for each pair of ends. The demand is there to be named if there are none."""
        if self._pairs:
            by_target = sorted(free, key=lambda ends: ends[1])  # They share a search.
            return {ends: self._required(ends, free[ends]) for ends in by_target}
        routes = self._router.routes(free, self._network_costs)
        limited = self._costs is not None and self._problem.rules.max_detour is not None
        return {
            ends: self._required(ends, free[ends])
            if (self._closed and self._crosses(route, self._closed))
            or (limited and len(route) - 1 > self._most_hops(ends))
            else (route,)
            for ends, route in routes.items()
        }

    def _required(self, ends: Pair, demand: Demand) -> Routes:
        routes, certain = self._avoiding(ends, self._closed)
        if not routes:
            raise no_route(self._problem, demand, certain)
        return routes

    def _avoiding(self, ends: Pair, closed: Set[int]) -> tuple[Routes, bool]:
        """The shortest routes that take no closed link, or none; and whether that is certain."""
        most_hops = self._most_hops(ends)
        if self._pairs:
            pair, certain = self._pairs.pair(ends, most_hops, closed)
            return tuple(pair), certain
        route = cheapest_within(self._capacity.leaving, ends, self._costs, most_hops, closed)
        return (route,) if route else (), True

    def _crosses(self, route: Route, links: Set[int]) -> bool:
        leaving = self._capacity.leaving
        return bool(links) and any(leaving[a][b] in links for a, b in pairwise(route))

    def _stops(self, demand: Demand) -> list[int]:
        return [self._network.index[name] for name in (demand.source, *demand.via, demand.target)]

    @cached_property
    def _too_long(self) -> set[int]:
        """The closed links, as the network numbers them."""
        adjacent = self._network.adjacent
        return {adjacent[a][b] for a, b in map(self._capacity.links.__getitem__, self._closed)}

    def _stated(self, demand: Demand) -> Route | None:
        """The demand's own route, or one through its included nodes. None leaves it open."""
        if not demand.path:
            return self._through(demand)
        route = tuple([self._network.index[name] for name in demand.path])
        if (reach := self._problem.reach) and self._crosses(route, self._closed):
            link = next(ends for ends in pairwise(route) if self._crosses(ends, self._closed))
            name = describe_path([self._network.nodes[node] for node in link], False)
            raise NoPlanError(
                f"no plan exists: the fixed route of {demand_name(demand)} takes the link {name}, "
                f"which {reach.too_far(link)}. Change the route or raise the reach."
            )
        return route

    def _through(self, demand: Demand) -> Route | None:
        network, stops = self._network, self._stops(demand)
        route = route_through(network, stops, self._network_costs, self._too_long)
        if route and len(route) - 1 > (most_hops := self._most_hops(stops)):
            route = route_through(network, stops, None, self._too_long)
            route = route if route and len(route) - 1 <= most_hops else None
        if route is None:
            failure = (
                f"demand {quote(demand.id or demand.source)}: found no route without a loop "
                f"that passes {', '.join(map(quote, demand.via))} in this order"
            )
            if demand.loose:
                warn(f"{failure}. They are marked loose, so it was routed without them.")
            elif self._closed and route_through(network, stops, None):
                raise NoPlanError(f"{failure}, on links within the reach.", proved=False)
            else:
                raise InputError(f"{failure}. Change its included nodes.")
        elif self._pairs and not self._backup(route, self._closed):
            others = islice(self._allowed_routes(demand, stops, set()), diverse.CANDIDATES)
            return next(filter(None, others), route)
        return route

    def _with_backup(self, route: Route, demand: Demand) -> Routes:
        if not self._pairs:
            return (route,)
        backup = self._backup(route, self._closed)
        if backup is None:
            raise no_backup(self._problem, demand, route)
        return route, backup

    def _backup(self, route: Route, closed: Set[int]) -> Route | None:
        assert self._pairs
        return self._pairs.backup(route, self._most_hops((route[0], route[-1])), closed)

    def _diverse_routes(self, stated: Sequence[Route | None]) -> Iterator[tuple[int, Route]]:
        """The routes of the demands that must share no link with others, by their numbers.

        Loose included nodes are dropped if that is the only way.
        """
        demands = self._problem.demands
        rivals = diverse.rivals_of(demands)
        for group in diverse.groups(rivals):
            for strictly in (True, False):
                routes_of = partial(self._candidates, stated, strictly)
                found, certain = diverse.disjoint_routes(self._network, group, rivals, routes_of)
                if found or not any(demands[number].loose for number in group):
                    break
            names = listed([quote(demands[number].id) for number in group])
            if not found:
                raise NoPlanError(
                    f"the demands {names} must share no link, and no such routes "
                    f"{'exist' if certain else 'were found'}. Relax their disjointness.",
                    proved=certain,
                )
            if not strictly:
                warn(f"the demands {names} were routed without their loose nodes, to be disjoint.")
            yield from found.items()

    def _candidates(
        self, stated: Sequence[Route | None], strictly: bool, number: int, taken: Set[int]
    ) -> Iterator[Route | None]:
        """A demand's routes that avoid the ``taken`` links, as ``diverse`` asks for them."""
        demand, route = self._problem.demands[number], stated[number]
        if demand.path and route:
            adjacent = self._network.adjacent
            is_clear = taken.isdisjoint(adjacent[a][b] for a, b in pairwise(route))
            return iter([route] if is_clear else [])
        stops = self._stops(demand)
        if demand.loose and not (strictly and route):
            del stops[1:-1]
        return self._allowed_routes(demand, stops, taken)

    def _allowed_routes(
        self, demand: Demand, stops: Sequence[int], taken: Set[int]
    ) -> Iterator[Route | None]:
        """Routes through the stops, shortest first. None for each that breaks a rule."""
        most_hops, closed = self._most_hops(stops), taken | self._too_long
        route = None
        for route in routes_by_length(self._network, stops, self._network_costs, closed):
            allowed = len(route) - 1 <= most_hops and passes(route, stops[1:-1])
            allowed = allowed and (not self._pairs or bool(self._backup(route, self._closed)))
            yield route if allowed else None
        if route is None and not taken:
            raise no_route(self._problem, demand, certain=True)

    def _around_full_links(
        self, each: Sequence[Routes], stated: Sequence[Route | None]
    ) -> list[Route]:
        """Lay the lightpaths one by one, and send any that meets a full link another way.

        Stated routes are laid first. A lightpath with no way round stays on its shortest route.
        """
        capacity, demands = self._capacity, self._problem.demands
        kept_load = max(capacity.fibre_loads([0] * len(capacity.links)))
        budget = self._problem.wavelengths(kept_load)
        room = [
            budget * n - kept for n, kept in zip(capacity.fibres, capacity.kept_loads, strict=True)
        ]
        full = {link for link, left in enumerate(room) if left <= 0}

        def lay(route: Route, count: int) -> None:
            for a, b in pairwise(route):
                room[link := capacity.leaving[a][b]] -= count
                if room[link] <= 0:
                    full.add(link)

        for route, demand in zip(stated, demands, strict=True):
            lay(route or (), demand.count)
        routes: list[Route] = []
        for own, route, demand in zip(each, stated, demands, strict=True):
            for _ in range(demand.count):
                if any(self._crosses(chosen, full) for chosen in own[bool(route) :]):
                    closed = full | self._closed
                    if route:
                        own = route, self._backup(route, closed) or own[1]
                    else:
                        own = self._avoiding((own[0][0], own[0][-1]), closed)[0] or own
                for chosen in own[bool(route) :]:
                    lay(chosen, 1)
                routes += own
        return routes
