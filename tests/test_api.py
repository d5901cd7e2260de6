"""The public API, which later releases must keep."""

import networkx as nx
import pytest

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
    assert plan.lightpaths[1].path == ("(0, 0)", "(1, 0)") and len(plan.lightpaths) == 3
    assert wcplace.verify(graph, plan, demands) == []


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
