"""The fewest converters that this traffic needs, with a lower bound."""

from collections.abc import Iterator, Sequence

from wcplace.model.budget import forest_bound
from wcplace.placement import two_step
from wcplace.placement.free_routes import FreeRoutesSolver
from wcplace.placement.given_routes import GivenRoutesSolver
from wcplace.placement.task import Solution, Step, Task

_SHARE_FOR_ONE_BUDGET = 1 / 2
"""In a sweep, each budget may take this share of the time left, so that none takes it all."""


def solve(task: Task) -> Solution:
    return _solver(task).solve(task.wavelengths, task.clock)


def _solver(task: Task) -> GivenRoutesSolver | FreeRoutesSolver:
    return FreeRoutesSolver(task) if task.routes_are_free else GivenRoutesSolver(task)


def curve(task: Task, budgets: Sequence[int] | None = None) -> Iterator[Step]:
    """The budgets that save a converter. Two-step's sites stand in where time ran out."""
    steps = [
        Step(budget, found.sites, found.bound.value if found.bound else None, found)
        for budget, found in _solve_budgets(task, budgets).items()
    ]
    if budgets is None and task.clock.is_up() and not task.problem.options:
        steps += [step._replace(lower_bound=0) for step in two_step.curve(task)]
    fewest = None
    for step in sorted(steps, key=lambda step: (step.budget, len(step.sites))):
        if fewest is None or len(step.sites) < fewest:
            fewest = len(step.sites)
            yield step


def _solve_budgets(task: Task, budgets: Sequence[int] | None) -> dict[int, Solution]:
    """Solve the given budgets, or bisect wherever two solved budgets differ in their counts."""
    solver, load, clock = _solver(task), task.traffic.max_load, task.clock
    top = forest_bound(load, task.problem.rules.one_way)
    found: dict[int, Solution] = {}

    def solve_at(budget: int) -> None:
        # The tightest budget is hardest. Each that stays unproved halves the effort for the rest.
        unproved = sum(not (best.bound and best.bound.met) for best in found.values())
        found[budget] = solver.solve(
            budget, clock.share(_SHARE_FOR_ONE_BUDGET), 0.5**unproved, polish=False
        )

    for budget in budgets or sorted({load, top}):
        solve_at(budget)
    spans = [] if budgets else [(load, top)]
    while spans and not clock.is_up():
        low, high = spans.pop()
        if high - low > 1 and len(found[low].sites) > len(found[high].sites):
            solve_at(middle := (low + high) // 2)
            spans += [(middle, high), (low, middle)]
    return found
