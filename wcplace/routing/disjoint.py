"""Two routes between the same ends that share no link, or no inner node either."""

import math
from collections.abc import Sequence, Set
from heapq import heappop, heappush
from itertools import pairwise

from wcplace.model.capacity import Capacity
from wcplace.model.traffic import Route
from wcplace.routing.choices import simple_routes
from wcplace.routing.shortest import Pair, cheapest_within, trace

_STEPS_UNDER_A_LIMIT = 200_000
"""Under a limit on hops, working routes are listed for this many steps: a second or two."""

_Graph = dict[int, dict[int, float]]


class PairRouter:
    """Finds working routes and their backups. ``costs`` are by link; without them, hops count."""

    def __init__(self, capacity: Capacity, costs: Sequence[float] | None, by_nodes: bool) -> None:
        self._capacity = capacity
        self._costs = costs
        self._by_nodes = by_nodes
        self._closed: frozenset[int] | None = None
        self._graph: _Graph = {}
        self._reverse: _Graph = {}
        self._target: int | None = None
        self._tree: tuple[dict[int, int], dict[int, float]] = {}, {}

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
        source, target = 2 * ends[0] + 1, 2 * ends[1]
        graph, ahead_of, to_go = self._towards(target, closed)
        if source not in to_go:
            return []
        first = trace(ahead_of, source)[::-1]
        residual = graph | {vertex: dict(graph[vertex]) for vertex in first}
        for a, b in pairwise(first):
            residual[b][a] = -graph[a][b]
            if self._by_nodes or a // 2 != b // 2:
                del residual[a][b]
        before, _ = _search(residual, source, target, to_go)
        if target not in before:
            return []
        second = trace(before, target)
        hops = [(a // 2, b // 2) for way in (first, second) for a, b in pairwise(way)]
        ahead: dict[int, list[int]] = {}
        for a, b in hops:
            if (b, a) not in hops:
                ahead.setdefault(a, []).append(b)
        return [_follow(ahead, ends), _follow(ahead, ends)]

    def _towards(
        self, target: int, closed: Set[int]
    ) -> tuple[_Graph, dict[int, int], dict[int, float]]:
        """The graph of open links, and for each vertex its next and its distance to the target.

        Successive pairs often share the links or the target, so the last of each is remembered.
        """
        if self._closed != closed:
            self._closed, self._target = frozenset(closed), None
            self._graph, self._reverse = {}, {v: {} for v in range(2 * len(self._capacity.leaving))}
            for node, around in enumerate(self._capacity.leaving):
                self._graph[2 * node] = {2 * node + 1: 0}
                self._graph[2 * node + 1] = {
                    2 * other: self._cost(n) for other, n in around.items() if n not in closed
                }
            for vertex, leaving in self._graph.items():
                for other, cost in leaving.items():
                    self._reverse[other][vertex] = cost
        if self._target != target:
            self._target, self._tree = target, _search(self._reverse, target)
        return self._graph, *self._tree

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


def _search(
    graph: _Graph, start: int, target: int = -1, to_go: dict[int, float] | None = None
) -> tuple[dict[int, int], dict[int, float]]:
    """Each reached vertex's predecessor and distance (Dijkstra).

    Given the distances ``to_go`` to a target, the search heads for that and stops there, and the
    negative costs of undoing are harmless.
    """
    distance: dict[int, float] = {}
    before: dict[int, int] = {}
    queue: list[tuple[float, float, int, int]] = [(0, 0, start, start)]
    while queue and target not in distance:
        paid, tie, vertex, previous = heappop(queue)
        if vertex not in distance:
            distance[vertex], before[vertex] = paid, previous
            for other, cost in graph[vertex].items():
                if other in distance:
                    continue
                if to_go is None:
                    heappush(queue, (paid + cost, tie + 1, other, vertex))
                elif (rest := to_go.get(other)) is not None:
                    heappush(queue, (paid + cost + rest - to_go[vertex], rest, other, vertex))
    return before, distance


def _follow(ahead: dict[int, list[int]], ends: Pair) -> Route:
    """Take one route out of a flow. Links of no length may form loops, which are cut out."""
    route = [ends[0]]
    while route[-1] != ends[1]:
        node = ahead[route[-1]].pop()
        route = route[: route.index(node) + 1] if node in route else [*route, node]
    return tuple(route)
