"""Compiled kernels do what their Python says."""

from unittest.mock import patch

import networkx as nx
import numpy as np
import pytest
from helpers import graphs
from hypothesis import assume, given
from hypothesis import strategies as st

import wcplace
from wcplace.assignment.first_fit import first_fit
from wcplace.engines import jit
from wcplace.formats.graphs.nodelink import from_networkx
from wcplace.model.capacity import Capacity
from wcplace.model.traffic import Traffic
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


@given(graphs(), st.randoms(use_true_random=True), st.booleans(), st.integers(-2, 2))
def test_a_large_traffic_is_counted_and_coloured_as_a_small_one_is(graph, random, one_way, spare):
    assume(graph.edges)
    network = from_networkx(graph)
    nodes = sorted(max(nx.connected_components(graph), key=len))
    routes = []
    for _ in range(random.randint(1, 12)):
        path = nx.shortest_path(graph, *random.sample(nodes, 2))
        routes += [tuple(network.index[str(node)] for node in path)] * random.choice([1, 1, 2, 70])
    random.shuffle(routes)
    sites = set(random.sample(range(len(network.nodes)), random.randint(0, 2)))

    def results():
        traffic = Traffic(Capacity(network, one_way), routes)
        return (
            traffic.loads,
            traffic.turns,
            first_fit(traffic, max(traffic.max_load + spare, 1), sites),
        )

    small = results()
    with (
        patch("wcplace.model.traffic.LARGE", 1),
        patch("wcplace.assignment.first_fit._HOPS_WORTH_LOADING", 0),
    ):
        assert results() == small
