"""The fewest converters that this traffic needs, with a lower bound."""

from collections.abc import Iterator, Sequence

from wcplace.model.budget import shannon_bound
from wcplace.placement import two_step
from wcplace.placement.given_routes import GivenRoutesSolver
from wcplace.placement.task import Solution, Step, Task

_SHARE_FOR_ONE_BUDGET = 1 / 2
"""In a sweep, each budget may take this share of the time left, so that none takes it all."""


def solve(task: Task) -> Solution:
    return GivenRoutesSolver(task).solve(task.wavelengths, task.clock)


def curve(task: Task, budgets: Sequence[int] | None = None) -> Iterator[Step]:
    """The budgets that save a converter. Two-step's sites stand in where time ran out."""
    steps = [
        Step(budget, found.sites, found.bound.value if found.bound else None, found)
        for budget, found in _solve_budgets(task, budgets).items()
    ]
    if budgets is None and task.clock.is_up():
        steps += [step._replace(lower_bound=0) for step in two_step.curve(task)]
    fewest = None
    for step in sorted(steps, key=lambda step: (step.budget, len(step.sites))):
        if fewest is None or len(step.sites) < fewest:
            fewest = len(step.sites)
            yield step


def _solve_budgets(task: Task, budgets: Sequence[int] | None) -> dict[int, Solution]:
    """Solve the given budgets, or bisect wherever two solved budgets differ in their counts."""
    solver, load, clock = GivenRoutesSolver(task), task.traffic.max_load, task.clock
    found: dict[int, Solution] = {}

    def solve_at(budget: int) -> None:
        # The tightest budget is hardest. Each that stays unproved halves the effort for the rest.
        unproved = sum(not (best.bound and best.bound.met) for best in found.values())
        found[budget] = solver.solve(
            budget, clock.share(_SHARE_FOR_ONE_BUDGET), 0.5**unproved, polish=False
        )

    for budget in budgets or sorted({load, shannon_bound(load)}):
        solve_at(budget)
    spans = [] if budgets else [(load, shannon_bound(load))]
    while spans and not clock.is_up():
        low, high = spans.pop()
        if high - low > 1 and len(found[low].sites) > len(found[high].sites):
            solve_at(middle := (low + high) // 2)
            spans += [(middle, high), (low, middle)]
    return found
