"""Compiled kernels do what their Python says."""

import networkx as nx
import numpy as np
import pytest

import wcplace
from wcplace.engines import jit
from wcplace.routing import prices
from wcplace.search.joint import reach, repair


@pytest.mark.parametrize(
    "rules", [{}, {"max_detour": 1, "one_way": True}, {"reach": 3, "protect": "node"}], ids=str
)
def test_joint_routing_gives_the_same_plan_compiled_or_not(monkeypatch, rules):
    """Interpreted, every index is checked too, which the compiled kernels leave out."""
    graph = nx.circular_ladder_graph(5)
    nx.set_edge_attributes(graph, 1, "length")
    random = np.random.RandomState(0)
    pairs = [random.choice(10, 2, replace=False).tolist() for _ in range(16)]
    keep = [(a, b, 1 + (a + b) % 3) for a, b in graph.edges]
    monkeypatch.setattr(prices.kernels, "_work", np.inf)
    compiled = wcplace.place(graph, pairs, routing="joint", keep=keep, **rules)

    calls = []

    def interpreted(kernel):
        calls.append(kernel.__name__)
        return lambda *arguments: kernel(*map(checked, arguments))

    for module in (jit, repair, reach):
        monkeypatch.setattr(module, "compiled", interpreted)
    assert wcplace.place(graph, pairs, routing="joint", keep=keep, **rules) == compiled
    assert {"route_and_colour", "reroute", "price_links"} <= set(calls)


class Checked:
    """An array that gives Python's own numbers, and has no negative indexes."""

    def __init__(self, array):
        self.array = array

    def __len__(self):
        return len(self.array)

    def __getitem__(self, index):
        if isinstance(index, slice):
            assert 0 <= index.start < index.stop <= len(self)
            return self.array[index]
        assert index >= 0
        return self.array.item(index)

    def __setitem__(self, index, value):
        self[index]
        self.array[index] = value


def checked(value):
    if isinstance(value, tuple):
        return type(value)(*map(checked, value))
    return Checked(value) if isinstance(value, np.ndarray) else value
