"""Shrinks a graph without changing the size of its minimum feedback set."""

from collections.abc import Iterable, Iterator

from wcplace.model.bridges import Graph as Graph
from wcplace.model.bridges import find_bridges


def degree(graph: Graph, vertex: int) -> int:
    return sum(graph[vertex].values())


def remove(graph: Graph, vertex: int) -> list[int]:
    """Delete a vertex and return its neighbours."""
    neighbours = list(graph.pop(vertex))
    for other in neighbours:
        del graph[other][vertex]
    return neighbours


def reduce(graph: Graph) -> list[int]:
    """Reduce in place to degree three or more; return the vertices that this shows are needed."""
    taken = []
    queue = list(graph)
    while queue:
        vertex = queue.pop()
        around = graph.get(vertex)
        if around is None or len(around) > 2:
            continue
        doubled = [other for other, edges in around.items() if edges == 2]
        if len(doubled) == 1:
            # Every cycle through the vertex passes this neighbour, and one must be broken.
            taken.append(doubled[0])
            queue += remove(graph, doubled[0])
        elif not doubled:
            neighbours = remove(graph, vertex)
            if len(neighbours) == 2:
                a, b = neighbours
                graph[a][b] = graph[b][a] = min(2, graph[a].get(b, 0) + 1)
            queue += neighbours
    return taken


def cut_bridges(graph: Graph) -> bool:
    """Delete the edges that lie on no cycle, and tell whether there were any."""
    bridges = find_bridges(graph)
    for a, b in bridges:
        del graph[a][b], graph[b][a]
    return bool(bridges)


def components(graph: Graph) -> Iterator[Graph]:
    """Each connected component, as a view on the same vertices."""
    seen: set[int] = set()
    for root in graph:
        if root not in seen:
            seen.add(root)
            queue = [root]
            for vertex in queue:
                fresh = [other for other in graph[vertex] if other not in seen]
                seen.update(fresh)
                queue += fresh
            yield {vertex: graph[vertex] for vertex in sorted(queue)}


def drop_redundant(graph: Graph, chosen: Iterable[int]) -> list[int]:
    """A feedback set from which no vertex can be dropped, made from the chosen vertices.

    Vertices join a forest if they close no cycle: first the others, then the chosen, in order.
    """
    candidates = list(chosen)
    outside = set(graph).difference(candidates)
    leader: dict[int, int] = {}

    def tree_of(vertex: int) -> int:
        while leader[vertex] != vertex:
            leader[vertex] = leader[leader[vertex]]
            vertex = leader[vertex]
        return vertex

    kept = []
    for vertex in (*sorted(outside), *candidates):
        trees = [tree_of(v) for v, n in graph[vertex].items() if v in leader for _ in range(n)]
        if len(set(trees)) < len(trees):
            kept.append(vertex)
        else:
            leader |= dict.fromkeys((vertex, *trees), vertex)
    return kept


def degree_bound(graph: Graph) -> int:
    """A lower bound: deleting a vertex of degree d removes at most d − 1 independent cycles."""
    degrees = sorted((degree(graph, vertex) for vertex in graph), reverse=True)
    cycles = sum(degrees) // 2 - len(graph) + 1
    needed = 0
    while cycles > 0:
        cycles -= degrees[needed] - 1
        needed += 1
    return needed
