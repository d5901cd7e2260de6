"""First-fit: each route takes the lowest colour that is free on all its links."""

from collections.abc import Set

from wcplace.assignment.bits import take_lowest
from wcplace.model.traffic import Bundle, Traffic

_MOST_BIT_OPERATIONS = 4e11
"""First-fit costs about hops × L bit operations. Beyond this it takes minutes, so is not tried."""


def first_fit(
    traffic: Traffic, palette: int, sites: Set[int] = frozenset(), at_any_cost: bool = False
) -> list[int]:
    """A colour below ``palette`` for each hop, or -1 where none was free.

    A lightpath that finds no colour for its whole route converts at as few sites as it can.
    """
    colours = [-1] * traffic.hops
    cost = sum(len(bundle.links) for bundle in traffic.bundles) * traffic.max_load
    if cost > _MOST_BIT_OPERATIONS and not at_any_cost:
        return colours
    everything = (1 << min(palette, traffic.ample_palette)) - 1
    used = list(traffic.capacity.in_use)
    first_hop = traffic.first_hop

    def free_on(links: list[int]) -> int:
        busy = 0
        for link in links:
            busy |= used[link]
        return everything & ~busy

    def light(lightpaths: list[int], links: list[int], offset: int, free: int) -> list[int]:
        """Colour these hops of as many of the lightpaths as fit; return the others."""
        found, mask = take_lowest(free, len(lightpaths))
        if found:
            for link in links:
                used[link] |= mask
        hops = len(links)
        for lightpath, colour in zip(lightpaths, found, strict=False):
            start = first_hop[lightpath] + offset
            colours[start : start + hops] = [colour] * hops
        return lightpaths[len(found) :]

    def light_in_parts(bundle: Bundle, lightpaths: list[int]) -> None:
        """Keep each colour for as long as enough are free, and convert at the last site before."""
        route, links, _ = bundle
        cuts = [hop for hop in range(1, len(links)) if route[hop] in sites]
        start, free = 0, everything
        for begin, end in zip([0, *cuts], [*cuts, len(links)], strict=True):
            here = free_on(links[begin:end])
            if (free & here).bit_count() < len(lightpaths) and begin:
                light(lightpaths, links[start:begin], start, free)
                start, free = begin, everything
            free &= here
        light(lightpaths, links[start:], start, free)

    for bundle in _in_order(traffic):
        left = light(bundle.lightpaths, bundle.links, 0, free_on(bundle.links))
        if left and sites:
            light_in_parts(bundle, left)
    return colours


def _in_order(traffic: Traffic) -> list[Bundle]:
    """The order in which routes choose their colours: the most crowded first.

    On a network of bare paths they choose from one end to the other instead, which needs only L
    colours (Theorem 4.1).
    """
    network = traffic.network
    place: dict[int, int] = {}
    for node in () if network.branch_nodes else range(len(network.nodes)):
        ahead = [node] if len(network.adjacent[node]) < 2 and node not in place else []
        while ahead:
            place[ahead[0]] = len(place)
            ahead = [other for other in network.adjacent[ahead[0]] if other not in place]
    if len(place) == len(network.nodes):
        return sorted(traffic.bundles, key=lambda b: min(place[b.route[0]], place[b.route[-1]]))
    return sorted(traffic.bundles, key=lambda b: -sum(map(traffic.loads.__getitem__, b.links)))


def compact(colours: list[int]) -> list[int]:
    """The same assignment, renumbered so that no unused colour lies below a used one.

    It is valid only where ``Capacity.interchangeable`` holds.
    """
    used = sorted(set(colours))
    if not used or used[-1] == len(used) - 1:
        return colours
    rank = {colour: n for n, colour in enumerate(used)}
    return [rank[colour] for colour in colours]
