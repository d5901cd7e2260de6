"""The stretches that lightpaths must take whatever their routes. Bounds on these hold for all."""

from itertools import groupby, pairwise

from wcplace.model.bridges import Graph, find_bridges
from wcplace.model.traffic import Route, Traffic
from wcplace.routing.choices import RouteChoices
from wcplace.routing.shortest import Pair


def forced_traffic(choices: RouteChoices) -> Traffic:
    """Each run of consecutive links that all of a lightpath's routes share, as a lightpath.

    That is all of a fixed route, and of the only one within a limit on detours. Otherwise it is
    the bridges that the route crosses. Every valid plan colours this traffic too.
    """
    bridges = _bridges(choices)
    is_only: dict[Pair, bool] = {}
    stretches: list[Route] = []
    for lightpath, route in enumerate(choices.traffic.routes):
        ends = choices.ends[lightpath]
        if choices.movable[lightpath] and choices.max_detour is not None and ends not in is_only:
            is_only[ends] = choices.has_one_route(lightpath)
        if choices.fixed[lightpath] or (choices.movable[lightpath] and is_only.get(ends)):
            stretches.append(route)
            continue
        for forced, hops in groupby(pairwise(route), bridges.__contains__):
            if forced:
                tails, heads = zip(*hops, strict=True)
                stretches.append((*tails, heads[-1]))
    return Traffic(choices.capacity, stretches)


def _bridges(choices: RouteChoices) -> set[Pair]:
    """The open links that lie on no cycle of open links, each in both directions."""
    links = choices.capacity.links
    graph: Graph = {node: {} for node in range(len(choices.capacity.leaving))}
    for link, (a, b) in enumerate(links):
        if link not in choices.closed:
            graph[a][b] = graph[b][a] = 1
    return {ends for a, b in find_bridges(graph) for ends in ((a, b), (b, a))}
