"""Proof that some sites are not enough on any routes: a demand cannot get past the kept ones."""

from collections.abc import Set
from random import Random

from wcplace.model.effort import Effort
from wcplace.routing.choices import RouteChoices
from wcplace.search.requirements import Requirement, remedies

_NODE_WORK = 1500


def continuity_requirement(
    choices: RouteChoices,
    lightpath: int,
    palette: int,
    sites: Set[int],
    forbidden: Set[int],
    random: Random,
    effort: Effort,
) -> Requirement | None:
    """What the lightpath needs, if even alone it finds no free colour from end to end."""

    def is_stuck(trial: Set[int]) -> bool:
        return not _can_pass(choices, lightpath, palette, trial, effort)

    if not is_stuck(sites):
        return None
    capacity = choices.capacity
    source, target = (capacity.network.nodes[node] for node in choices.ends[lightpath])
    nodes = remedies(is_stuck, len(capacity.leaving), sites, forbidden, random)
    what = "a wavelength free throughout" if nodes else "a free wavelength on every link"
    return Requirement.of(capacity, nodes, (), f"no route from {source} to {target} has {what}")


def _can_pass(
    choices: RouteChoices, lightpath: int, palette: int, sites: Set[int], effort: Effort
) -> bool:
    """Spread the colours that can reach each node, hop by hop. Loops are not ruled out."""
    capacity, everything = choices.capacity, (1 << palette) - 1
    source, target = choices.ends[lightpath]
    reached = {source: everything}
    frontier = dict(reached)
    for _ in range(choices.most_hops[lightpath]):
        effort.spend(_NODE_WORK * len(frontier))
        arrived: dict[int, int] = {}
        for node, colours in frontier.items():
            for other, link in capacity.leaving[node].items():
                going = colours & ~capacity.in_use[link]
                if going and link not in choices.closed:
                    going = (everything if other in sites else going) & ~reached.get(other, 0)
                    if going:
                        reached[other] = reached.get(other, 0) | going
                        arrived[other] = arrived.get(other, 0) | going
        if target in arrived or not arrived:
            break
        frontier = arrived
    return target in reached
