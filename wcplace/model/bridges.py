"""Bridges: the edges of a graph that lie on no cycle."""

Graph = dict[int, dict[int, int]]
"""For each vertex, its neighbours, each with the number of edges to it (1 or 2)."""


def find_bridges(graph: Graph) -> list[tuple[int, int]]:
    """Every bridge, by Tarjan's depth-first search, without recursion."""
    order: dict[int, int] = {}
    low: dict[int, int] = {}
    bridges = []
    for root in graph:
        if root in order:
            continue
        order[root] = low[root] = len(order)
        stack = [(root, root, iter(graph[root]))]
        while stack:
            vertex, parent, ahead = stack[-1]
            for other in ahead:
                if other not in order:
                    order[other] = low[other] = len(order)
                    stack.append((other, vertex, iter(graph[other])))
                    break
                if other != parent or graph[vertex][other] == 2:
                    low[vertex] = min(low[vertex], order[other])
            else:
                stack.pop()
                low[parent] = min(low[parent], low[vertex])
                if low[vertex] > order[parent]:
                    bridges.append((parent, vertex))
    return bridges
