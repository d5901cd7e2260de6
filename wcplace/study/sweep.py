"""Converters against the budget, from L to ⌊3L/2⌋."""

from collections.abc import Iterator, Sequence, Set
from dataclasses import dataclass, replace
from functools import lru_cache

from wcplace.model.budget import alpha_for, shannon_bound
from wcplace.model.clock import Clock
from wcplace.model.network import Network
from wcplace.model.stars import find_stars
from wcplace.model.traffic import Traffic
from wcplace.placement.any_traffic import ring_nodes
from wcplace.placement.feedback import FeedbackSet, find_feedback_set
from wcplace.placement.minimal import MinimalSolver, Report, Solution, silent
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

    ``budgets``, rising from L, are those that ``minimal`` tries; by default, all.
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
        found = _minimal(
            traffic, solver, budgets or range(load, shannon_bound(load) + 1), clock, report
        )
        return [point(budget, best.sites, best.lower_bound) for budget, best in found]
    if clock.limited:
        feedback = find_feedback_set(network, feedback_mode, clock).nodes
    else:
        feedback = feedback_set_of(network, feedback_mode).nodes
    if method == "any-traffic":
        tight = point(load, ring_nodes(network).union(network.branch_nodes))
        loose = replace(point(shannon_bound(load), feedback), alpha=1.5)
        return [tight, loose] if len(loose.converters) < len(tight.converters) else [tight]
    leaving: dict[int, list[int]] = {load: []}
    for node, star in find_stars(traffic).items():
        if star.bound > load and node not in feedback:
            leaving.setdefault(star.bound, []).append(node)
    sites = feedback.union(*leaving.values())
    return [point(w, sites := sites.difference(leaving[w])) for w in sorted(leaving)]


def _minimal(
    traffic: Traffic, solver: MinimalSolver, budgets: Sequence[int], clock: Clock, report: Report
) -> Iterator[tuple[int, Solution]]:
    """The tightest budget is hardest. Each that stays unproved halves the effort for the rest."""
    fewest = None
    share = 1.0
    for budget in budgets:
        best = solver.solve(budget, clock.share(1 / 2), report, share, polish=False)
        if len(best.sites) > best.lower_bound:
            share = share / 2
        if fewest is None or len(best.sites) < fewest:
            fewest = len(best.sites)
            verified_plan(traffic, budget, best.sites, best.colours)
            yield budget, best
        if not fewest or clock.is_up():
            return


def cheapest_budget(points: Sequence[SweepPoint], converters: int) -> SweepPoint | None:
    """The first point of one method's curve that this many converters can meet."""
    return next((point for point in points if len(point.converters) <= converters), None)
