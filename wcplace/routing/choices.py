"""The routes that each lightpath may take. Every search that changes routes asks here."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import accumulate, islice
from typing import NamedTuple

from wcplace.model.problem import Problem
from wcplace.model.traffic import Demand, Route, Traffic
from wcplace.routing.diverse import rivals_of
from wcplace.routing.shortest import Pair, Router
from wcplace.routing.waypoints import passes, route_through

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
        self.reach = problem.reach
        self.closed = problem.closed_links
        """Links that no route may take."""
        protect, index = problem.rules.protect, traffic.network.index
        working = dict(islice(enumerate(traffic.demands), 0, None, 2 if protect else 1))
        self.fixed = [n in working and bool(working[n].path) for n in range(len(self.ends))]
        self.via: dict[int, tuple[int, ...]] = {
            lightpath: stops
            for lightpath, demand in working.items()
            if demand.via
            and passes(traffic.routes[lightpath], stops := tuple(index[v] for v in demand.via))
        }
        """The nodes that a lightpath must pass. Loose ones that it could not are left out."""
        self.partners = _rival_lightpaths(problem.demands, list(working))
        pinned = self.via.keys() | self.partners.keys()
        self.movable = [not (fixed or n in pinned) for n, fixed in enumerate(self.fixed)]
        """Whether the local searches may reroute it. Only the exact search moves the others."""
        for lightpath in range(len(self.ends) if protect else 0):
            self.partners.setdefault(lightpath, []).append(
                Partner(lightpath ^ 1, protect == "node")
            )

    @cached_property
    def fewest_hops(self) -> list[int]:
        """For each lightpath, the hops of its fixed route, else of its demand's shortest."""
        network = self.traffic.network
        free = (ends for ends, fixed in zip(self.ends, self.fixed, strict=True) if not fixed)
        shortest = Router(network).routes(dict.fromkeys(free))
        routes = [
            route if fixed else shortest[ends]
            for route, fixed, ends in zip(self.traffic.routes, self.fixed, self.ends, strict=True)
        ]
        through = {
            stops: route_through(network, stops, None) for stops in map(self.stops, self.via)
        }
        for lightpath in self.via:
            routes[lightpath] = through[self.stops(lightpath)] or self.traffic.routes[lightpath]
        return [len(route) - 1 for route in routes]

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


def _rival_lightpaths(
    demands: Sequence[Demand], working: Sequence[int]
) -> dict[int, list[Partner]]:
    """For each working lightpath of a demand that must share no link with others, theirs."""
    rivals = rivals_of(demands)
    first = [0, *accumulate(demand.count for demand in demands)] if rivals else []
    return {
        lightpath: [
            Partner(p, False) for n in sorted(others) for p in working[first[n] : first[n + 1]]
        ]
        for number, others in rivals.items()
        for lightpath in working[first[number] : first[number + 1]]
    }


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
