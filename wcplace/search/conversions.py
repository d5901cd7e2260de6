"""With the sites fixed, fewer conversions: each one is a device."""

from collections.abc import Sequence, Set
from random import Random

import numpy as np

from wcplace.model.clock import Clock
from wcplace.model.effort import Effort
from wcplace.search.hops import Array, Flags, Hops
from wcplace.search.repair import Colouring, Repairer

_WORK = 1e9
"""About a second at most, since the sites matter more."""
_WORK_FOR_MORE_ROUNDS = 1.5e8
"""No new round starts once this much is spent. The first gains by far the most."""
_MOST_FRUITLESS_ROUNDS = 10
_PASSES_TO_ADD, _PASSES_TO_REMOVE = 5, 8
"""Repair before allowing more conversions, and before giving up on removing one."""
_WAITING_FOR_EACH_CUT = 3
"""One conversion is allowed for so many waiting segments. Fewer is slower, but wastes fewer."""
_NOISE = 1 / 4
"""Weights are blurred by up to this share, so that rounds differ."""


def fewer_conversions(
    hops: Hops,
    sites: Set[int],
    colours: Array,
    palette: int,
    random: Random,
    clock: Clock,
    regenerations: Sequence[int] = (),
) -> Array:
    """An assignment that converts no more often than ``colours``, and only at the sites.

    Conversions before the hops in ``regenerations`` cost nothing, as a device stands there anyway.
    Each round rules out conversions (all at first, then a random half), allows others until the
    colouring is complete again, and prunes those that turn out not to be needed.
    """
    effort = Effort(_WORK, clock)
    repairer = Repairer(hops, palette, random)
    best = repairer.start_from(colours)
    free = hops.is_first.copy()
    free[list(regenerations)] = True
    allowed, cuts = hops.cut_at(sites), free.copy()

    def count(colouring: Colouring) -> int:
        return int((hops.converting(colouring.colours) & ~free).sum())

    fruitless = 0
    enough = effort.work - _WORK_FOR_MORE_ROUNDS
    while (
        count(best)
        and fruitless < _MOST_FRUITLESS_ROUNDS
        and effort.remains()
        and effort.work > enough
    ):
        before = count(best)
        grown = _grow(repairer, allowed, cuts, best, random, effort.part(_WORK / 2))
        trial = _prune(repairer, grown if grown.complete else best, free, random, effort)
        best = min(trial, best, key=count)
        fruitless = 0 if count(best) < before else fruitless + 1
        cuts = hops.converting(best.colours) & ~free
        if cuts.sum() == len(hops.nodes_before(cuts)):  # One at each site: fewer means a site less.
            break
        made = np.flatnonzero(cuts).tolist()
        cuts[random.sample(made, (len(made) + 1) // 2)] = False
        cuts |= free
    return best.colours


def _grow(
    repairer: Repairer,
    allowed: Flags,
    cuts: Flags,
    colouring: Colouring,
    random: Random,
    effort: Effort,
) -> Colouring:
    """Allow conversions in the heaviest segments, by adding to ``cuts``, until all have colours."""
    while True:
        colouring = repairer.repair(
            colouring, cuts, effort.part(_PASSES_TO_ADD * repairer.pass_work)
        )
        if colouring.complete or not effort.remains():
            return colouring
        closed = np.flatnonzero(allowed & ~cuts)
        start, segment = repairer.hops.segments(cuts)
        weights = colouring.segment_weights(start)[segment[closed]]
        noise = np.array([1 + random.random() * _NOISE for _ in closed])
        waiting = int((colouring.colours[start[:-1]] < 0).sum())
        heaviest = np.argsort(-weights * noise, kind="stable")
        cuts[closed[heaviest[: waiting // _WAITING_FOR_EACH_CUT + 1]]] = True


def _prune(
    repairer: Repairer, best: Colouring, free: Flags, random: Random, effort: Effort
) -> Colouring:
    """Remove conversions, many at a time while that works, until each has failed alone."""
    hops = repairer.hops
    needed = free.copy()
    batch = 1
    while effort.remains():
        converting = hops.converting(best.colours)
        untried = np.flatnonzero(converting & ~needed).tolist()
        if not untried:
            break
        dropped = random.sample(untried, min(batch, len(untried)))
        converting[dropped] = False
        trial = repairer.repair(
            best, converting | free, effort.part(_PASSES_TO_REMOVE * repairer.pass_work)
        )
        if trial.complete:
            best, batch = trial, 2 * len(dropped)
        else:
            needed[dropped] = len(dropped) == 1
            batch = max(len(dropped) // 2, 1)
    return best
