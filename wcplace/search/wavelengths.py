"""The fewest wavelengths for given routes and sites, from above and from below."""

from collections.abc import Set
from random import Random

import numpy as np

from wcplace.assignment.first_fit import compact
from wcplace.model.clock import Progress
from wcplace.model.effort import Effort
from wcplace.model.plan import Reason
from wcplace.search.feasibility import FeasibilityCheck
from wcplace.search.hops import Array, Hops
from wcplace.search.site_check import first_round_work

_FIRST_SHARE, _ROUND_GROWTH = 0.5, 3
"""Each palette gets this share of a first round's work, and so much more in every later round.

The growth is steep because a round repeats the last one's failures.
"""


def fewest_wavelengths(
    hops: Hops,
    sites: Set[int],
    colours: Array,
    random: Random,
    effort: Effort,
    progress: Progress,
) -> tuple[Array, int, tuple[Reason, ...]]:
    """The best colours, a lower bound, and why one wavelength fewer than the bound will not do.

    Each round tries the bound itself, then bisects what is still undecided.
    """
    bound, best = hops.traffic.least_palette, int(colours.max()) + 1
    reasons: tuple[Reason, ...] = ()
    checks: dict[int, FeasibilityCheck] = {}
    share = _FIRST_SHARE
    while bound < best and effort.remains():
        palette = low = bound
        while low < best and effort.remains():
            progress(best, bound)
            if palette not in checks:
                checks[palette] = FeasibilityCheck(hops, palette, None, set(), random)
            repairer = checks[palette].repairer
            part = effort.part(share * first_round_work(checks[palette]))
            verdict = checks[palette].decide(sites, repairer.start_from(colours), part)
            if isinstance(verdict, list):
                low = palette + 1
                if verdict:
                    bound, reasons = low, (verdict[0].reason,)
            else:
                colours = np.array(compact(verdict.colours.tolist(), hops.capacity), np.int32)
                best = int(colours.max()) + 1
            palette = (low + best) // 2
        share *= _ROUND_GROWTH
    return colours, bound, reasons
