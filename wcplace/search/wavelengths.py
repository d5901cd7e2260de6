"""The fewest wavelengths for given sites, from above and from below."""

from collections.abc import Callable, Set
from random import Random

import numpy as np

from wcplace.model.plan import Reason
from wcplace.search.hops import Array, Effort, Hops
from wcplace.search.judge import Judge


def fewest_wavelengths(
    hops: Hops,
    sites: Set[int],
    colours: Array,
    random: Random,
    effort: Effort,
    report: Callable[[int | None, int], None],
) -> tuple[Array, int, tuple[Reason, ...]]:
    """The best colours, a lower bound, and why one wavelength fewer than the bound will not do.

    Each round tries the bound itself, then bisects what is still undecided.
    """
    bound, best = hops.traffic.max_load, int(colours.max()) + 1
    reasons: tuple[Reason, ...] = ()
    judges: dict[int, Judge] = {}
    scale = 0.5
    while bound < best and effort.remains():
        palette = low = bound
        while low < best and effort.remains():
            report(best, bound)
            judge = judges[palette] = judges.get(palette) or Judge(hops, palette, set(), random)
            start = judge.repairer.start_from(colours)
            verdict = judge.decide(sites, start, effort.part(scale * judge.repairer.first_round))
            if isinstance(verdict, list):
                low = palette + 1
                if verdict:
                    bound, reasons = low, (verdict[0].reason,)
            else:
                colours = np.unique(verdict.colours, return_inverse=True)[1].astype(np.int32)
                best = int(colours.max()) + 1
            palette = (low + best) // 2
        scale *= 3
    return colours, bound, reasons
