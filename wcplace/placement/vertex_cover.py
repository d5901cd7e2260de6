"""A minimum vertex cover: the fewest vertices that together touch every edge of a graph."""

from collections.abc import Iterable
from heapq import heapify, heappop, heappush
from typing import NamedTuple

from wcplace.engines.highs import Program
from wcplace.model.clock import Clock
from wcplace.placement.feedback.reductions import Graph, components, remove

_BRANCHING_EFFORT = 3e6
"""Branches × edges that the solver may try on one piece: a few seconds."""
_MOST_EDGES = 100_000
"""On larger pieces even the linear relaxation takes minutes, so only the greedy cover is used."""


class Cover(NamedTuple):
    vertices: frozenset[int]
    lower_bound: int


def vertex_cover(edges: Iterable[tuple[int, int]], exact: bool, clock: Clock) -> Cover:
    """A minimum cover where bounded effort proves one, else the best found. Loops are allowed.

    Without ``exact``, only the polynomial steps are taken, and the cover is within twice the
    minimum.
    """
    graph: Graph = {}
    taken = set()
    for a, b in edges:
        if a == b:
            taken.add(a)
        else:
            graph.setdefault(a, {})[b] = graph.setdefault(b, {})[a] = 1
    for vertex in taken & graph.keys():
        remove(graph, vertex)
    taken |= _take_dominating(graph)
    bound = len(taken)
    for piece in components(graph):
        best, fewest = _approximate(piece)
        if exact and fewest < len(best) and not clock.is_up():
            best, fewest = _prove(piece, best, fewest, clock)
        taken |= best
        bound += fewest
    return Cover(frozenset(taken), bound)


def _take_dominating(graph: Graph) -> set[int]:
    """Remove and return vertices that some minimum cover has.

    If u and all of u's other neighbours are next to v, then v covers whatever u would.
    """
    taken = set()
    queue = list(graph)
    while queue:
        vertex = queue.pop()
        around = graph.get(vertex, {})
        for other in around:
            if all(third == other or third in graph[other] for third in around):
                taken.add(other)
                queue += remove(graph, other)
                break
    return taken


def _approximate(graph: Graph) -> tuple[set[int], int]:
    """A cover and a lower bound, from a maximal matching and a greedy independent set."""
    matched: set[int] = set()
    for a, around in graph.items():
        if (
            a not in matched
            and (b := next((v for v in around if v not in matched), None)) is not None
        ):
            matched |= {a, b}
    rest = {vertex: dict(around) for vertex, around in graph.items()}
    queue = [(len(around), vertex) for vertex, around in rest.items()]
    heapify(queue)
    cover = set()
    while queue:
        if (vertex := heappop(queue)[1]) in rest:
            for other in remove(rest, vertex):
                cover.add(other)
                for third in remove(rest, other):
                    heappush(queue, (len(rest[third]), third))
    return min(cover, matched, key=len), len(matched) // 2


def _prove(graph: Graph, best: set[int], bound: int, clock: Clock) -> tuple[set[int], int]:
    """Close the gap between a cover and a bound with an integer program, as far as it can."""
    number = {vertex: n for n, vertex in enumerate(graph)}
    edges = [(number[a], number[b]) for a, around in graph.items() for b in around if a < b]
    if len(edges) > _MOST_EDGES:
        return best, bound
    program = Program(len(graph))
    for edge in edges:
        program.require(dict.fromkeys(edge, 1), 1)
    program.make_integral(below=len(best))
    outcome = program.solve(clock, nodes=clock.allows(_BRANCHING_EFFORT) / len(edges) + 1)
    if outcome.values is not None:
        best = min(best, {v for v, n in number.items() if outcome.values[n] > 0.5}, key=len)
    return best, max(bound, int(min(outcome.bound, len(best))))
