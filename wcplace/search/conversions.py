"""With the sites fixed, fewer conversions: each one is a device."""

from collections.abc import Set
from random import Random

import numpy as np

from wcplace.search.hops import Array, Effort, Flags, Hops
from wcplace.search.repair import Colouring, Repairer

WORK = 1e9
_PATIENCE = 10
_WORK_FOR_MORE_ROUNDS = 1.5e8


def fewer_conversions(
    hops: Hops, sites: Set[int], colours: Array, palette: int, random: Random, effort: Effort
) -> Array:
    """An assignment that converts no more often than ``colours``, and only at the sites.

    Each round forbids conversions (all at first, then a random half), allows others until the
    colouring is complete again, and prunes those that turn out not to be needed.
    """
    repairer = Repairer(hops, palette, random)
    best = repairer.start_from(colours)
    allowed, cuts = hops.cut_at(sites), hops.is_first.copy()

    def count(colouring: Colouring) -> int:
        return int(hops.converting(colouring.colours).sum())

    stale = 0
    enough = effort.work - _WORK_FOR_MORE_ROUNDS
    while count(best) and stale < _PATIENCE and effort.remains() and effort.work > enough:
        before = count(best)
        grown = _grow(repairer, allowed, cuts, best, random, effort.part(WORK / 2))
        trial = _prune(repairer, grown if grown.complete else best, random, effort)
        best = min(trial, best, key=count)
        stale = 0 if count(best) < before else stale + 1
        cuts = hops.converting(best.colours)
        if cuts.sum() == len(hops.nodes_before(cuts)):  # One at each site: fewer means a site less.
            break
        made = np.flatnonzero(cuts).tolist()
        cuts[random.sample(made, (len(made) + 1) // 2)] = False
        cuts |= hops.is_first
    return best.colours


def _grow(
    repairer: Repairer,
    allowed: Flags,
    cuts: Flags,
    colouring: Colouring,
    random: Random,
    effort: Effort,
) -> Colouring:
    """Add to ``cuts`` in the heaviest segments until every segment has a colour."""
    while True:
        colouring = repairer.repair(colouring, cuts, effort.part(5 * repairer.sweep))
        if colouring.complete or not effort.remains():
            return colouring
        closed = np.flatnonzero(allowed & ~cuts)
        start, segment = repairer.hops.segments(cuts)
        weights = colouring.segment_weights(start)[segment[closed]]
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
