"""The 2-approximation of Bafna, Berman and Fujito (1999), in O(m log n)."""

from heapq import heappop, heappush

from wcplace.placement.feedback.reductions import Graph, drop_redundant, remove


def bafna_berman_fujito(original: Graph) -> list[int]:
    """A feedback set at most twice the minimum.

    Every vertex starts with weight 1. A cycle with at most one vertex of degree above two
    loses weight evenly; while there is none, each vertex loses it at the rate of its degree
    less one. Vertices are taken as they reach zero, and redundant ones dropped, last first.

    Weights are brought up to date only when a degree changes. Of two neighbours of degree two
    only the lighter can ever be taken, so the other is bypassed, which turns each such cycle
    into a double edge.
    """
    graph = {vertex: dict(around) for vertex, around in original.items()}
    degree = {vertex: sum(around.values()) for vertex, around in graph.items()}
    state = dict.fromkeys(graph, (1.0, 0.0, 0))  # weight, when it had it, rate of loss
    due: list[tuple[float, int, tuple[float, float, int]]] = []
    changed = list(graph)
    taken = []
    now = 0.0

    def weight(vertex: int) -> float:
        """The vertex's weight at this moment."""
        then, since, rate = state[vertex]
        return max(0.0, then - rate * (now - since))

    def schedule(vertex: int, left: float) -> None:
        """Note the weight that a vertex has left, and when it will have lost it."""
        state[vertex] = (left, now, max(degree[vertex] - 1, 0))
        if degree[vertex] > 1:
            heappush(due, (now + left / (degree[vertex] - 1), vertex, state[vertex]))

    def delete(vertex: int) -> None:
        for other, edges in graph[vertex].items():
            degree[other] -= edges
        changed.extend(remove(graph, vertex))

    while graph:
        if not changed:
            when, vertex, then = heappop(due)
            if vertex in graph and state[vertex] is then:
                now = when
                taken.append(vertex)
                delete(vertex)
            continue
        vertex = changed.pop()
        if vertex not in graph:
            continue
        schedule(vertex, weight(vertex))
        if degree[vertex] < 2:
            delete(vertex)
        elif degree[vertex] == 2 and len(graph[vertex]) == 1:
            light, heavy = sorted((*graph[vertex], vertex), key=weight)
            schedule(heavy, weight(heavy) - weight(light))
            taken.append(light)
            delete(light)
        elif degree[vertex] == 2 and (twins := [v for v in graph[vertex] if degree[v] == 2]):
            a, b = remove(graph, max(vertex, twins[0], key=weight))
            graph[a][b] = graph[b][a] = graph[a].get(b, 0) + 1
            changed += (a, b)
    return drop_redundant(original, reversed(taken))
