"""Converters against the budget, from L to ⌊3L/2⌋."""

from collections.abc import Sequence, Set
from dataclasses import dataclass, replace
from functools import lru_cache

from wcplace.model.budget import alpha_for, shannon_bound
from wcplace.model.clock import Clock
from wcplace.model.network import Network
from wcplace.model.stars import find_stars
from wcplace.model.traffic import Traffic
from wcplace.placement.any_traffic import path_sites
from wcplace.placement.feedback import FeedbackSet, find_feedback_set
from wcplace.placement.minimal import MinimalSolver, Report, Solution, silent
from wcplace.placement.two_step import breakpoints
from wcplace.planner import verified_plan


@dataclass(frozen=True)
class SweepPoint:
    """These converters are enough from this budget on. The last two fields are for ``minimal``."""

    alpha: float
    budget: int
    method: str
    converters: tuple[str, ...]
    lower_bound: int | None = None
    optimal: bool | None = None


@lru_cache(maxsize=4)
def feedback_set_of(network: Network, mode: str) -> FeedbackSet:
    """Remembered, since every method, and every trial on a network, uses the same one."""
    return find_feedback_set(network, mode)


def sweep(
    traffic: Traffic,
    method: str,
    feedback_mode: str = "best",
    seed: int = 0,
    clock: Clock | None = None,
    budgets: Sequence[int] | None = None,
    report: Report = silent,
) -> list[SweepPoint]:
    """A point at L, then one at each budget where the converters become fewer.

    If ``budgets`` are given, ``minimal`` tries only those.
    """
    clock = clock or Clock()
    network, load = traffic.network, traffic.max_load

    def point(budget: int, sites: Set[int], bound: int | None = None) -> SweepPoint:
        optimal = None if bound is None else bound == len(sites)
        return SweepPoint(
            alpha_for(budget, load), budget, method, network.names(sites), bound, optimal
        )

    if method == "minimal":
        solver = MinimalSolver(traffic, feedback_mode=feedback_mode, seed=seed)
        found = _solve_budgets(solver, load, budgets, clock, report)
        points = [point(w, best.sites, best.lower_bound) for w, best in found.items()]
        if budgets is None and clock.is_up():  # Two-step stands in at the budgets not reached.
            paper = sweep(traffic, "two-step", feedback_mode, clock=clock)
            points += [point(p.budget, network.find_all(p.converters), 0) for p in paper]
        points = _falling(points)
        for kept in points:
            if (best := found.get(kept.budget)) and network.names(best.sites) == kept.converters:
                verified_plan(traffic, kept.budget, best.sites, best.colours)
        return points
    if clock.limited or clock.interrupted:
        feedback = find_feedback_set(network, feedback_mode, clock).nodes
    else:
        feedback = feedback_set_of(network, feedback_mode).nodes
    if method == "any-traffic":
        tight = point(load, path_sites(network))
        loose = replace(point(shannon_bound(load), feedback), alpha=1.5)
        return [tight, loose] if len(loose.converters) < len(tight.converters) else [tight]
    return [point(w, sites) for w, sites in breakpoints(find_stars(traffic), feedback, load)]


def _solve_budgets(
    solver: MinimalSolver, load: int, budgets: Sequence[int] | None, clock: Clock, report: Report
) -> dict[int, Solution]:
    """Solve the given budgets, or bisect wherever two solved budgets differ in their counts."""
    found: dict[int, Solution] = {}

    def solve(budget: int) -> None:
        # The tightest budget is hardest. Each that stays unproved halves the effort for the rest.
        unproved = sum(len(best.sites) > best.lower_bound for best in found.values())
        found[budget] = solver.solve(
            budget, clock.share(1 / 2), report, 0.5**unproved, polish=False
        )

    for budget in budgets or sorted({load, shannon_bound(load)}):
        solve(budget)
    spans = [] if budgets else [(load, shannon_bound(load))]
    while spans and not clock.is_up():
        low, high = spans.pop()
        if high - low > 1 and len(found[low].sites) > len(found[high].sites):
            solve(middle := (low + high) // 2)
            spans += [(middle, high), (low, middle)]
    return found


def _falling(points: list[SweepPoint]) -> list[SweepPoint]:
    kept: list[SweepPoint] = []
    for point in sorted(points, key=lambda point: (point.budget, len(point.converters))):
        if not kept or len(point.converters) < len(kept[-1].converters):
            kept.append(point)
    return kept


def cheapest_budget(points: Sequence[SweepPoint], converters: int) -> SweepPoint | None:
    """The first point of one method's curve that this many converters can meet."""
    return next((point for point in points if len(point.converters) <= converters), None)
