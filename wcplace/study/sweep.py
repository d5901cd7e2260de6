"""Converters against the budget, from L to ⌊3L/2⌋."""

from collections.abc import Iterable, Sequence, Set
from dataclasses import dataclass, replace
from functools import lru_cache

from wcplace.model.budget import alpha_for, shannon_bound
from wcplace.model.clock import Clock
from wcplace.model.network import Network
from wcplace.model.traffic import Traffic
from wcplace.placement.any_traffic import path_sites
from wcplace.placement.feedback import FeedbackSet, find_feedback_set
from wcplace.placement.minimal import MinimalSolver, Report, Solution, silent
from wcplace.placement.two_step import breakpoints
from wcplace.planner import verified_plan

Steps = Iterable[tuple[int, frozenset[int]]]
"""Budgets, each with the sites that are enough from there on."""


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
    """Remembered, since two-step, any-traffic and every trial on a network use the same one."""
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
    if method == "minimal":
        solver = MinimalSolver(traffic, feedback_mode=feedback_mode, seed=seed)
        found = _solve_budgets(solver, traffic.max_load, budgets, clock, report)
        cut_short = budgets is None and clock.is_up()
        stand_ins = _two_step(traffic, feedback_mode, clock) if cut_short else ()
        return _minimal_points(traffic, found, stand_ins)
    if method == "any-traffic":
        load = traffic.max_load
        feedback = _feedback(traffic.network, feedback_mode, clock)
        tight = _point(traffic, method, load, path_sites(traffic.network))
        loose = replace(_point(traffic, method, shannon_bound(load), feedback), alpha=1.5)
        return [tight, loose] if len(loose.converters) < len(tight.converters) else [tight]
    return [_point(traffic, method, *step) for step in _two_step(traffic, feedback_mode, clock)]


def _point(
    traffic: Traffic, method: str, budget: int, sites: Set[int], bound: int | None = None
) -> SweepPoint:
    alpha = alpha_for(budget, traffic.max_load)
    optimal = None if bound is None else bound == len(sites)
    return SweepPoint(alpha, budget, method, traffic.network.names(sites), bound, optimal)


def _feedback(network: Network, mode: str, clock: Clock) -> frozenset[int]:
    """One that the clock may have cut short is not remembered."""
    if clock.limited or clock.interrupted:
        return find_feedback_set(network, mode, clock).nodes
    return feedback_set_of(network, mode).nodes


def _two_step(traffic: Traffic, mode: str, clock: Clock) -> Steps:
    return breakpoints(traffic.stars, _feedback(traffic.network, mode, clock), traffic.max_load)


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


def _minimal_points(
    traffic: Traffic, found: dict[int, Solution], stand_ins: Steps
) -> list[SweepPoint]:
    """The budgets that save a converter. Two-step's sites stand in where time ran out."""
    steps: list[tuple[int, frozenset[int], Solution | None]] = [
        *((budget, best.sites, best) for budget, best in found.items()),
        *((budget, sites, None) for budget, sites in stand_ins),
    ]
    points: list[SweepPoint] = []
    for budget, sites, best in sorted(steps, key=lambda step: (step[0], len(step[1]))):
        if not points or len(sites) < len(points[-1].converters):
            if best:
                verified_plan(traffic, budget, sites, best.colours)
            bound = best.lower_bound if best else 0
            points.append(_point(traffic, "minimal", budget, sites, bound))
    return points


def cheapest_budget(points: Sequence[SweepPoint], converters: int) -> SweepPoint | None:
    """The first point of one method's curve that this many converters can meet."""
    return next((point for point in points if len(point.converters) <= converters), None)
