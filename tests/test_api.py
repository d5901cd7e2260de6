"""The public API, which later releases must keep."""

import networkx as nx
import pytest
from helpers import assert_carries

import wcplace


def test_the_public_names():
    promised = {"Demand", "Lightpath", "Network", "Plan", "SweepPoint"}
    promised |= {"InputError", "InputWarning", "NoPlanError", "WcplaceError"}
    promised |= {"assign", "place", "sweep", "verify"}
    promised |= {"read_demands", "read_plan", "read_topology", "write_plan"}
    assert promised <= set(wcplace.__all__)
    assert all(callable(getattr(wcplace, name)) for name in promised)
    assert not hasattr(wcplace, "Traffic")


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph])
def test_any_networkx_graph_with_its_own_node_keys(kind):
    graph = nx.grid_2d_graph(2, 3, create_using=kind)
    demands = [((0, 0), (1, 2)), {"path": [(0, 0), (1, 0)], "count": 2}]
    plan = wcplace.place(graph, demands)
    assert_carries(plan, graph, [demands[0], demands[1], demands[1]])


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"method": "best"}, "unknown method"),
        ({"time_limit": "3"}, "time limit"),
        ({"routing": "fast"}, "unknown routing"),
        ({"wavelengths": 2.5}, "whole number"),
        ({"demands": [(0, 1), (0, 9)]}, "demand 2: no node named"),
        ({"demands": "01"}, "not a demand"),
        ({"demands": [wcplace.Demand("0", "1", -1)]}, "count"),
    ],
)
def test_bad_arguments_raise_our_own_error(arguments, words):
    with pytest.raises(wcplace.InputError, match=words):
        wcplace.place(nx.path_graph(3), **arguments)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"alpha": 1, "wavelengths": 1}, "alpha and wavelengths both"),
        ({"wavelengths": 0}, 'routing="balanced"'),
        ({"routing": "length"}, 'use routing="hops"'),
        ({"method": "two-step", "forbid": [1]}, 'method="minimal"'),
        ({"demands": [{"path": [0, 1], "count": 1.5}]}, "with line_rate"),
        ({"demands": [{"path": [0, 1], "count": 10**9}]}, "matching line_rate"),
    ],
)
def test_errors_name_arguments_and_not_flags(arguments, words):
    with pytest.raises(wcplace.WcplaceError, match=words) as caught:
        wcplace.place(nx.path_graph(3), **{"demands": [(0, 2)]} | arguments)
    assert "--" not in str(caught.value)


def test_warnings_name_arguments_too(write):
    network = wcplace.read_topology("ring:3")
    with pytest.warns(wcplace.InputWarning, match="Give line_rate"):
        wcplace.read_demands(write("d.csv", "source,target,volume\nn0,n1,250"), network)
