"""Shortest routes, by hops or by length. Ties go to the node that the topology lists first."""

import math
from collections.abc import Iterable, Sequence, Set
from heapq import heappop, heappush
from itertools import islice

from wcplace.model.limits import HOPS
from wcplace.model.network import Network
from wcplace.model.traffic import Route

Pair = tuple[int, int]
"""The two ends of a route."""
Adjacency = Sequence[dict[int, int]]

_NODES_BETWEEN_CHECKS = 64
"""A search looks for its target after this many nodes: rarely, yet without going far past it."""


def cheapest(
    adjacent: Adjacency, source: int, targets: Iterable[int], costs: Sequence[float]
) -> dict[int, int]:
    """The cheapest routes from a source, as each reached node's predecessor (Dijkstra).

    The search stops at the last target. Of routes that cost the same, the fewest hops win.
    """
    before = {source: source}
    waiting = set(targets) - {source}
    best = {source: (0.0, 0)}
    queue = [(0.0, 0, source)]
    while queue and waiting:
        cost, hops, node = heappop(queue)
        if cost > best[node][0]:
            continue
        waiting.discard(node)
        for other, link in adjacent[node].items():
            label = (cost + costs[link], hops + 1)
            if other not in best or label < best[other]:
                best[other] = label
                before[other] = node
                heappush(queue, (*label, other))
    return before


def cheapest_within(
    leaving: Adjacency, ends: Pair, costs: Sequence[float] | None, most_hops: int, closed: Set[int]
) -> Route | None:
    """The cheapest route of at most so many hops that takes no closed link, if there is one.

    Without ``costs`` it has the fewest hops.
    """
    fewest: dict[int, int] = {}
    queue: list[tuple[float, int, Route]] = [(0, 0, ends[:1])]
    while queue:
        cost, hops, route = heappop(queue)
        if (node := route[-1]) == ends[1]:
            return route
        # A dearer way to a node is worth going on with only if it has fewer hops.
        if hops < fewest.get(node, most_hops):
            fewest[node] = hops
            for other, link in leaving[node].items():
                if link not in closed and hops + 1 < fewest.get(other, math.inf):
                    step = 1 if costs is None else costs[link]
                    heappush(queue, (cost + step, hops + 1, (*route, other)))
    return None


def trace(before: dict[int, int] | list[int], target: int) -> Route:
    """The route that the predecessors give to a target. The source is its own predecessor."""
    route = [target]
    while (previous := before[target]) != target:
        route.append(previous)
        target = previous
    return tuple(route[::-1])


class Router:
    """Routes many pairs with one search for each source.

    Trees that hang off the network have only one way through, so they are set aside and climbed.
    Only the rest, the core, is searched. On a tree, routing takes time in proportion to its output.
    """

    def __init__(self, network: Network) -> None:
        self._core = [dict(around) for around in network.adjacent]
        self._up: dict[int, int] = {}
        leaves = [node for node, around in enumerate(self._core) if len(around) == 1]
        for leaf in leaves:
            if self._core[leaf]:
                self._up[leaf] = parent = self._core[leaf].popitem()[0]
                del self._core[parent][leaf]
                if len(self._core[parent]) == 1:
                    leaves.append(parent)
        self._neighbours = [tuple(around) for around in self._core]
        self._before = [-1] * len(network.nodes)
        self._reached: list[int] = []
        self._depth = [0] * len(network.nodes)
        self._root = list(range(len(network.nodes)))
        for node, parent in reversed(self._up.items()):
            self._depth[node], self._root[node] = self._depth[parent] + 1, self._root[parent]

    def routes(
        self, pairs: Iterable[Pair], costs: Sequence[float] | None = None
    ) -> dict[Pair, Route]:
        """For each pair, the route with the fewest hops, or with the least of these link costs."""
        root = self._root
        by_source: dict[int, list[Pair]] = {}
        for pair in pairs:
            by_source.setdefault(root[pair[0]], []).append(pair)
        routes = {}
        hops = 0
        for source, group in by_source.items():
            targets = [root[b] for _, b in group]
            before = (
                self._breadth_first(source, targets)
                if costs is None
                else cheapest(self._core, source, targets, costs)
            )
            for a, b in group:
                if a == source and b == root[b]:
                    route = trace(before, b)
                else:
                    head, tail = self._climb(a, b)
                    middle = trace(before, tail[-1]) if head[-1] != tail[-1] else head[-1:]
                    route = (*head[:-1], *middle, *tail[-2::-1])
                routes[a, b] = route
                hops += len(route) - 1
                HOPS.check(hops)
        return routes

    def _breadth_first(self, source: int, targets: list[int]) -> list[int]:
        """The routes with the fewest hops from a source, as each node's predecessor.

        The search stops at the last target, and the next search reuses the list.
        """
        before, neighbours = self._before, self._neighbours
        for node in self._reached:
            before[node] = -1
        before[source] = source
        self._reached = reached = [source]
        queue = iter(reached)
        for target in targets:
            while before[target] < 0:  # Callers route only within a component.
                for node in islice(queue, min(len(reached), _NODES_BETWEEN_CHECKS)):
                    for other in neighbours[node]:
                        if before[other] < 0:
                            before[other] = node
                            reached.append(other)
        return before

    def _climb(self, a: int, b: int) -> tuple[list[int], list[int]]:
        """The ways up from both nodes, until they meet or reach the core."""
        head, tail = [a], [b]
        while head[-1] != tail[-1]:
            deeper = head if self._depth[head[-1]] >= self._depth[tail[-1]] else tail
            if deeper[-1] not in self._up:
                break
            deeper.append(self._up[deeper[-1]])
        return head, tail
