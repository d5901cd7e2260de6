"""The fewest wavelengths with converters at the existing sites only, with a lower bound."""

from dataclasses import replace
from random import Random

from wcplace.assignment.first_fit import compact, first_fit
from wcplace.assignment.forest import colour_forest, splits_into_forest
from wcplace.assignment.one_way import colour_one_way
from wcplace.model import effort
from wcplace.model.clock import no_progress
from wcplace.model.plan import Reason
from wcplace.model.traffic import Traffic
from wcplace.placement import refusals
from wcplace.placement.free_routes import FreeRoutesSolver
from wcplace.placement.polish import before_polish, fewer_devices
from wcplace.placement.task import Bound, Solution, Task
from wcplace.search.stretches import distance_requirements

_SHARE_BEFORE_CONVERSIONS = 0.9
"""The share of a time limit that goes to wavelengths. The rest goes to removing conversions."""


def solve(task: Task) -> Solution:
    found = _on_free_routes(task) if task.routes_are_free else _on_given_routes(task)
    refusals.check_grid(task, found)
    return found


def _on_given_routes(task: Task) -> Solution:
    traffic, sites = task.traffic, task.problem.existing
    for requirement in distance_requirements(traffic, task.problem.reach):
        if requirement.nodes.isdisjoint(sites):
            raise refusals.no_plan(task, requirement, sites_are_given=True)
    colours = _quick_assignment(task)
    if max(colours, default=-1) < traffic.least_palette and not traffic.conversions(colours):
        return _solution(task, traffic, colours, traffic.least_palette)
    return _solution(task, traffic, *_search(task, colours))


def _on_free_routes(task: Task) -> Solution:
    """Search from the balanced routes. The answer is never worse than it is on those."""
    assert task.prices
    solver, sites, clock = FreeRoutesSolver(task), task.problem.existing, task.clock
    in_reach = task.in_reach(task.traffic, sites)
    traffic, colours = (task.traffic, _quick_assignment(task)) if in_reach else solver.into_reach()
    bound = max(task.prices.bound, traffic.capacity.kept_palette)
    reasons: tuple[Reason, ...] = ()
    if max(colours) >= bound:
        from wcplace.search.joint.wavelengths import WavelengthSearch

        start, random = solver.repairer.layout(traffic.routes, colours), Random(task.settings.seed)
        search = WavelengthSearch(solver.repairer, sites, start, random, task.progress)
        search.run(effort.Effort(clock.allows(effort.DEFAULT_WORK), before_polish(clock)))
        traffic, colours = solver.assignment(search.best)
        bound, reasons = search.bound, search.reasons
        if in_reach and not clock.limited and search.used > max(bound, task.traffic.max_load):
            balanced = _on_given_routes(replace(task, progress=no_progress))
            if balanced.budget < search.used:
                traffic, colours = balanced.traffic, balanced.colours
    traffic, colours = solver.polish(traffic, sites, colours, _used(traffic, colours), clock)
    return _solution(task, traffic, compact(colours, traffic.capacity), bound, reasons)


def _used(traffic: Traffic, colours: list[int]) -> int:
    return max(max(colours, default=-1) + 1, traffic.capacity.kept_palette)


def _solution(
    task: Task, traffic: Traffic, colours: list[int], bound: int, reasons: tuple[Reason, ...] = ()
) -> Solution:
    used = _used(traffic, colours)
    return Solution(
        traffic=traffic,
        budget=used,
        sites=task.problem.existing,
        colours=colours,
        bound=Bound(bound, used == bound, reasons),
    )


def _quick_assignment(task: Task) -> list[int]:
    """First-fit, or the assignment for a forest if that applies and does better."""
    traffic, sites = task.traffic, task.problem.existing
    colours = first_fit(traffic, traffic.ample_palette, at_any_cost=True)
    if max(colours, default=-1) < traffic.max_load or task.clock.is_up():
        return colours
    if traffic.capacity.plain and traffic.capacity.one_way:
        return min(colours, colour_one_way(traffic, sites), key=max)
    if traffic.capacity.plain and splits_into_forest(traffic, sites):
        return min(colours, colour_forest(traffic, sites), key=max)
    return colours


def _search(task: Task, colours: list[int]) -> tuple[list[int], int, tuple[Reason, ...]]:
    """Improve on the colours: first fewer wavelengths, then fewer conversions."""
    import numpy as np

    from wcplace.search.hops import Hops
    from wcplace.search.wavelengths import fewest_wavelengths

    traffic, sites, clock = task.traffic, task.problem.existing, task.clock
    hops, random = Hops(traffic), Random(task.settings.seed)
    allowed = effort.Effort(
        clock.allows(effort.DEFAULT_WORK), clock.share(_SHARE_BEFORE_CONVERSIONS if sites else 1)
    )
    best, bound, reasons = fewest_wavelengths(
        hops, sites, np.array(colours, np.int32), random, allowed, task.progress
    )
    colours = fewer_devices(task, hops, sites, best, _used(traffic, best.tolist()), random, clock)
    return compact(colours, traffic.capacity), bound, reasons
