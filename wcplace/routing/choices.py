"""The routes that each lightpath may take. Every search that changes routes asks here."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from wcplace.model.problem import Problem
from wcplace.model.traffic import Route, Traffic
from wcplace.routing.shortest import Pair, Router
from wcplace.routing.waypoints import route_through

_STEPS_TO_A_SECOND_ROUTE = 500
"""Where a lightpath has only one route, the search for another ends well within this."""


class Partner(NamedTuple):
    """Another lightpath whose links one must avoid; with ``by_nodes``, its inner nodes too."""

    lightpath: int
    by_nodes: bool


class RouteChoices:
    """What limits each lightpath's route, given one traffic that is within those limits."""

    def __init__(self, problem: Problem, traffic: Traffic) -> None:
        self.traffic = traffic
        self.capacity = traffic.capacity
        self.max_detour = problem.rules.max_detour
        self.ends: list[Pair] = [(route[0], route[-1]) for route in traffic.routes]
        self.fixed = [demand.path is not None for demand in traffic.demands]
        index = traffic.network.index
        self.via: dict[int, tuple[int, ...]] = {
            lightpath: stops
            for lightpath, demand in enumerate(traffic.demands)
            if demand.via
            and passes(traffic.routes[lightpath], stops := tuple(index[v] for v in demand.via))
        }
        """The nodes that a lightpath must pass. Loose ones that it could not are left out."""
        self.movable = [not (fixed or n in self.via) for n, fixed in enumerate(self.fixed)]
        """Whether the local searches may reroute it. Only the exact search moves the others."""
        self.closed: frozenset[int] = frozenset()
        """Links that no route may take."""
        self.partners: dict[int, list[Partner]] = {}

    @cached_property
    def fewest_hops(self) -> list[int]:
        """For each lightpath, the hops of its fixed route, else of its demand's shortest."""
        network, routes = self.traffic.network, self.traffic.routes
        free = (ends for ends, movable in zip(self.ends, self.movable, strict=True) if movable)
        shortest = Router(network).routes(dict.fromkeys(free))
        through = {
            stops: route_through(network, stops, None)
            for stops in {self.stops(lightpath) for lightpath in self.via}
        }
        return [
            len(shortest[self.ends[n]] if movable else through.get(self.stops(n)) or routes[n]) - 1
            if not self.fixed[n]
            else len(routes[n]) - 1
            for n, movable in enumerate(self.movable)
        ]

    @cached_property
    def most_hops(self) -> list[int]:
        """For each lightpath, the most hops that a chosen route may have."""
        longest = len(self.traffic.network.nodes) - 1
        if self.max_detour is None:
            return [longest] * len(self.ends)
        return [min(hops + self.max_detour, longest) for hops in self.fewest_hops]

    def stops(self, lightpath: int) -> tuple[int, ...]:
        """The lightpath's source, the nodes that it must pass, and its target."""
        source, target = self.ends[lightpath]
        return source, *self.via.get(lightpath, ()), target

    def has_one_route(self, lightpath: int) -> bool:
        """Whether the limit on its hops is known to leave a movable lightpath no second route."""
        others = filter(None, islice(self._walk(lightpath), _STEPS_TO_A_SECOND_ROUTE))
        return len(list(islice(others, 2))) == 1 and bool(
            self.all_routes(lightpath, _STEPS_TO_A_SECOND_ROUTE)
        )

    def all_routes(self, lightpath: int, most_steps: int) -> list[Route] | None:
        """Every route that it may take, partners aside; None if so many steps do not list them."""
        if self.fixed[lightpath]:
            return [self.traffic.routes[lightpath]]
        found = []
        for steps, route in enumerate(self._walk(lightpath)):
            if steps >= most_steps:
                return None
            if route and passes(route, self.via.get(lightpath, ())):
                found.append(route)
        return found

    def _walk(self, lightpath: int) -> Iterator[Route | None]:
        ends, most_hops = self.ends[lightpath], self.most_hops[lightpath]
        return simple_routes(self.capacity.leaving, ends, most_hops, self.closed)


def passes(route: Route, stops: Iterable[int]) -> bool:
    """Whether the route passes these nodes in this order."""
    ahead = iter(route)
    return all(stop in ahead for stop in stops)


def simple_routes(
    leaving: Sequence[dict[int, int]], ends: Pair, most_hops: int, closed: frozenset[int]
) -> Iterator[Route | None]:
    """Every route between the ends, by depth-first search.

    It yields None for each step that completes none, so that a caller can give up in time.
    """
    source, target = ends
    to_go = {target: 0}
    reached = [target]
    for node in reached:
        for other in leaving[node]:
            if other not in to_go and leaving[other][node] not in closed:
                to_go[other] = to_go[node] + 1
                reached.append(other)
    route = {source: iter(leaving[source].items())}
    while route:
        other, link = next(route[next(reversed(route))], (-1, -1))
        if other < 0:
            route.popitem()
        elif (
            link in closed or other in route or len(route) + to_go.get(other, most_hops) > most_hops
        ):
            yield None
        elif other == target:
            yield (*route, target)
        else:
            route[other] = iter(leaving[other].items())
            yield None
