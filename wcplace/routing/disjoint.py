"""Two routes between the same ends that share no link, or no inner node either."""

import math
from collections.abc import Sequence, Set
from heapq import heappop, heappush
from itertools import pairwise

from wcplace.model.capacity import Capacity
from wcplace.model.traffic import Route
from wcplace.routing.choices import simple_routes
from wcplace.routing.shortest import Pair, cheapest_within

_STEPS_UNDER_A_LIMIT = 200_000
"""Under a limit on hops, working routes are listed for this many steps: a second or two."""

_Residual = dict[int, dict[int, float]]


class PairRouter:
    """Finds working routes and their backups. ``costs`` are by link; without them, hops count."""

    def __init__(self, capacity: Capacity, costs: Sequence[float] | None, by_nodes: bool) -> None:
        self._capacity = capacity
        self._costs = costs
        self._by_nodes = by_nodes

    def cost(self, route: Route) -> tuple[float, int]:
        """What makes one route shorter than another: its cost, then its hops."""
        links = [self._capacity.leaving[a][b] for a, b in pairwise(route)]
        return sum(map(self._cost, links)), len(links)

    def backup(self, working: Route, most_hops: int, closed: Set[int]) -> Route | None:
        """The cheapest backup for a given route, if it has one."""
        capacity = self._capacity
        shared = capacity.both_ways(working)
        for node in working[1:-1] if self._by_nodes else ():
            shared.update(capacity.links_at(node))
        ends = working[0], working[-1]
        return cheapest_within(capacity.leaving, ends, self._costs, most_hops, shared | closed)

    def pair(self, ends: Pair, most_hops: int, closed: Set[int]) -> tuple[list[Route], bool]:
        """The pair with the least total cost, the shorter first; and whether that is certain.

        The list is empty if no pair was found.
        """
        routes, certain = self._cheapest_flow(ends, closed), True
        if any(len(route) - 1 > most_hops for route in routes):
            routes, certain = self._by_listing(ends, most_hops, closed)
        return sorted(routes, key=self.cost), certain

    def _cost(self, link: int) -> float:
        return 1 if self._costs is None else self._costs[link]

    def _cheapest_flow(self, ends: Pair, closed: Set[int]) -> list[Route]:
        """A flow of two at the least cost, as Suurballe finds it.

        The second route may undo parts of the first, which is why taking the shortest route and
        then another can fail where this does not. Node v is entered as 2v and left as 2v + 1.
        """
        leaving = self._capacity.leaving
        graph: _Residual = {}
        for node, around in enumerate(leaving):
            graph[2 * node] = {2 * node + 1: 0}
            graph[2 * node + 1] = {
                2 * other: self._cost(link) for other, link in around.items() if link not in closed
            }
        source, target = 2 * ends[0] + 1, 2 * ends[1]
        first, distance = _shortest(graph, source, target, {})
        for a, b in pairwise(first):
            graph[b][a] = -graph[a][b]
            if self._by_nodes or a // 2 != b // 2:
                del graph[a][b]
        second, _ = _shortest(graph, source, target, distance)
        if not first or not second:
            return []
        hops = [(a // 2, b // 2) for way in (first, second) for a, b in pairwise(way)]
        ahead: dict[int, list[int]] = {}
        for a, b in hops:
            if (b, a) not in hops:
                ahead.setdefault(a, []).append(b)
        return [_follow(ahead, ends), _follow(ahead, ends)]

    def _by_listing(self, ends: Pair, most_hops: int, closed: Set[int]) -> tuple[list[Route], bool]:
        """Try each working route within the limit with its cheapest backup."""
        best: list[Route] = []
        least = math.inf
        walk = simple_routes(self._capacity.leaving, ends, most_hops, frozenset(closed))
        for steps, working in enumerate(walk):
            if steps > _STEPS_UNDER_A_LIMIT:
                return best, False
            if working and 2 * (own := self.cost(working)[0]) < least:
                backup = self.backup(working, most_hops, closed)
                if backup and own + self.cost(backup)[0] < least:
                    best, least = [working, backup], own + self.cost(backup)[0]
        return best, True


def _shortest(
    graph: _Residual, source: int, target: int, potential: dict[int, float]
) -> tuple[list[int], dict[int, float]]:
    """A shortest way, empty if there is none, and every distance (Dijkstra).

    Earlier distances as the ``potential`` make the negative costs of undoing harmless.
    """
    distance: dict[int, float] = {}
    before: dict[int, int] = {}
    queue: list[tuple[float, int, int, int]] = [(0, 0, source, source)]
    while queue and not (potential and target in distance):
        paid, hops, vertex, previous = heappop(queue)
        if vertex not in distance:
            distance[vertex], before[vertex] = paid, previous
            for other, cost in graph[vertex].items():
                if other not in distance:
                    step = cost + potential[vertex] - potential[other] if potential else cost
                    heappush(queue, (paid + step, hops + 1, other, vertex))
    way = [target] if target in distance else []
    while way and way[-1] != source:
        way.append(before[way[-1]])
    return way[::-1], distance


def _follow(ahead: dict[int, list[int]], ends: Pair) -> Route:
    """Take one route out of a flow. Links of no length may form loops, which are cut out."""
    route = [ends[0]]
    while route[-1] != ends[1]:
        node = ahead[route[-1]].pop()
        route = route[: route.index(node) + 1] if node in route else [*route, node]
    return tuple(route)
