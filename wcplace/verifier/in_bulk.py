"""The check of routes, wavelengths and clashes for a large plan, in arrays.

It only says whether all is well. If not, the check of one lightpath at a time names the faults.
"""

from collections.abc import Sequence
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from wcplace.model.lightpath import Lightpath
from wcplace.model.network import Network
from wcplace.model.plan import Plan

Numbers = NDArray[np.int64]

_MOST_CELLS = 200_000_000
"""In the table of nodes by nodes, and in that of links by wavelengths."""
_AT_ONCE = 4000
"""Lightpaths whose arrays still fit the processor's cache."""


def is_sound(network: Network, plan: Plan, one_way: bool) -> bool:
    """Whether every lightpath is known to be well formed, and alone on its channels."""
    nodes, links = len(network.nodes), len(network.links) * (1 + one_way)
    if type(plan.budget) is not int or not links:
        return False
    if not 0 < links * plan.budget <= _MOST_CELLS or 4 * nodes**2 > _MOST_CELLS:
        return False
    link_from = np.zeros((nodes, nodes), np.int32)  # Counted from 1, so that 0 is no link.
    a, b = np.array(network.links).T
    link_from[a, b] = np.arange(len(a)) + 1
    link_from[b, a] = link_from[a, b] + one_way * len(a)
    sites = set(plan.converters)
    is_site = np.array([name in sites for name in network.nodes])
    lit, hops = np.zeros((links, plan.budget), np.bool_), 0
    for start in range(0, len(plan.lightpaths), _AT_ONCE):
        found = _hops(network, plan.lightpaths[start : start + _AT_ONCE])
        if found is None:
            return False
        tail, head, wavelength, goes_on = found
        link = link_from[tail, head]
        changes = goes_on[1:] & (wavelength[1:] != wavelength[:-1])
        if link.min() < 1 or wavelength.min() < 1 or wavelength.max() > plan.budget:
            return False
        if not is_site[tail[1:][changes]].all():
            return False
        lit[link - 1, wavelength - 1] = True
        hops += len(link)
    return bool(np.count_nonzero(lit) == hops)


def _hops(
    network: Network, lightpaths: Sequence[Lightpath]
) -> tuple[Numbers, Numbers, Numbers, NDArray[np.bool_]] | None:
    """Each hop's two nodes, its wavelength, and whether it goes on from the hop before.

    None if a path is no simple sequence of nodes with a whole number for each step.
    """
    _, paths, wavelengths = zip(*lightpaths, strict=True)
    sizes = np.fromiter(map(len, paths), np.int64)
    numbers = list(chain.from_iterable(wavelengths))
    if sizes.min() < 2 or (sizes - 1).tolist() != list(map(len, wavelengths)):
        return None
    if set(map(type, numbers)) != {int}:
        return None
    try:
        nodes = np.fromiter(map(network.index.__getitem__, chain.from_iterable(paths)), np.int64)
        wavelength = np.fromiter(numbers, np.int64, len(numbers))
    except (KeyError, OverflowError):
        return None
    owner = np.repeat(np.arange(len(paths)), sizes)
    if not np.diff(np.sort(owner * len(network.nodes) + nodes)).all():
        return None
    is_hop = owner[1:] == owner[:-1]
    goes_on = np.append(False, is_hop[:-1])[is_hop]
    return nodes[:-1][is_hop], nodes[1:][is_hop], wavelength, goes_on
