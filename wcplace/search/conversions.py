"""With the sites fixed, fewer conversions: each one is a device."""

from collections.abc import Set
from random import Random

import numpy as np

from wcplace.search.hops import Array, Effort, Flags, Hops
from wcplace.search.repair import Colouring, Repairer

WORK = 6e8


def fewer_conversions(
    hops: Hops, sites: Set[int], colours: Array, palette: int, random: Random, effort: Effort
) -> Array:
    """An assignment that converts no more often than ``colours``, and only at the sites."""
    repairer = Repairer(hops, palette, random)
    best = repairer.start_from(colours)
    if not hops.converting(colours).any():
        return colours
    grown = _grow(repairer, hops.cut_at(sites), best, random, effort.part(effort.work / 2))
    if grown.complete and hops.converting(grown.colours).sum() < hops.converting(colours).sum():
        best = grown
    return _prune(repairer, best, random, effort).colours


def _grow(
    repairer: Repairer, allowed: Flags, colouring: Colouring, random: Random, effort: Effort
) -> Colouring:
    """Forbid every conversion, then allow those of the heaviest segments until all fit."""
    cuts = repairer.hops.is_first.copy()
    while True:
        colouring = repairer.repair(colouring, cuts, effort.part(5 * repairer.sweep))
        closed = np.flatnonzero(allowed & ~cuts)
        if colouring.complete or not effort.remains():
            return colouring
        start, segment = repairer.hops.segments(cuts)
        weights = np.add.reduceat(colouring.weights, start[:-1])[segment[closed]]
        noise = np.array([1 + random.random() / 4 for _ in closed])
        waiting = int((colouring.colours[start[:-1]] < 0).sum())
        cuts[closed[np.argsort(-weights * noise, kind="stable")[: waiting // 3 + 1]]] = True


def _prune(repairer: Repairer, best: Colouring, random: Random, effort: Effort) -> Colouring:
    """Forbid conversions, many at a time while that works, until each has failed alone."""
    hops = repairer.hops
    needed = np.zeros(len(hops), np.bool_)
    batch = 1
    while effort.remains():
        converting = hops.converting(best.colours)
        untried = np.flatnonzero(converting & ~needed).tolist()
        if not untried:
            break
        dropped = random.sample(untried, min(batch, len(untried)))
        converting[dropped] = False
        trial = repairer.repair(best, converting | hops.is_first, effort.part(8 * repairer.sweep))
        if trial.complete:
            best, batch = trial, 2 * len(dropped)
        else:
            needed[dropped] = len(dropped) == 1
            batch = max(len(dropped) // 2, 1)
    return best
