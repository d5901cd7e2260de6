"""The fewest wavelengths with converters at the existing sites only, with a lower bound."""

from random import Random

from wcplace.assignment.first_fit import compact, first_fit
from wcplace.assignment.forest import colour_forest, splits_into_forest
from wcplace.model.plan import Reason
from wcplace.placement.task import Bound, Solution, Task
from wcplace.search import effort

_SHARE_BEFORE_CONVERSIONS = 0.9
"""The share of a time limit that goes to wavelengths. The rest goes to removing conversions."""


def solve(task: Task) -> Solution:
    traffic, sites = task.traffic, task.problem.existing
    colours = _quick_assignment(task)
    bound = traffic.max_load
    reasons: tuple[Reason, ...] = ()
    if max(colours, default=-1) >= bound or traffic.conversions(colours):
        colours, bound, reasons = _search(task, colours)
    used = max(colours, default=-1) + 1
    return Solution(
        traffic=traffic,
        budget=used,
        sites=sites,
        colours=colours,
        bound=Bound(bound, used == bound, reasons),
    )


def _quick_assignment(task: Task) -> list[int]:
    """First-fit, or the paper's assignment for a forest if that applies and does better."""
    traffic, sites = task.traffic, task.problem.existing
    colours = first_fit(traffic, traffic.ample_palette, at_any_cost=True)
    if max(colours, default=-1) < traffic.max_load or task.clock.is_up():
        return colours
    if splits_into_forest(traffic, sites):
        return min(colours, colour_forest(traffic, sites), key=max)
    return colours


def _search(task: Task, colours: list[int]) -> tuple[list[int], int, tuple[Reason, ...]]:
    """Improve on the colours: first fewer wavelengths, then fewer conversions."""
    import numpy as np

    from wcplace.search.conversions import fewer_conversions
    from wcplace.search.hops import Hops
    from wcplace.search.wavelengths import fewest_wavelengths

    sites, clock = task.problem.existing, task.clock
    hops, random = Hops(task.traffic), Random(task.settings.seed)
    allowed = effort.Effort(
        clock.allows(effort.DEFAULT_WORK), clock.share(_SHARE_BEFORE_CONVERSIONS if sites else 1)
    )
    best, bound, reasons = fewest_wavelengths(
        hops, sites, np.array(colours, np.int32), random, allowed, task.progress
    )
    best = fewer_conversions(hops, sites, best, int(best.max()) + 1, random, clock)
    return compact(best.tolist()), bound, reasons
