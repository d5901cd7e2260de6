"""``wcplace assign``."""

import click

from wcplace.cli import options
from wcplace.cli.process import searching
from wcplace.model.choices import Routing
from wcplace.model.clock import Clock


@click.command()
@options.topology
@options.demands
@options.nodes("--at", "Has a converter.")
@options.routing
@options.beyond
@options.search()
@options.writing("table", "json", "csv", "xlsx")
@options.reading
def assign(
    topology: str,
    demands: str | None,
    at: tuple[str, ...],
    routing: Routing,
    time_limit: float | None,
    seed: int,
    beyond: options.Beyond,
    writing: options.Writing,
    reading: options.Reading,
) -> None:
    """Use the fewest wavelengths with given converters.

    The plan's budget is the number used, and its lower bound is on that number.

    \b
    Example:
      wcplace assign --routing balanced --at Denver janos-us janos-us-demands
    """
    from wcplace import solver
    from wcplace.cli.inputs import Inputs
    from wcplace.cli.plan_output import PlanOutput
    from wcplace.model.problem import Settings

    clock = Clock(time_limit)
    inputs = Inputs(reading, topology, demands, beyond=beyond)
    output = PlanOutput(writing, inputs.paths)
    sites = inputs.nodes("--at", at)
    problem = inputs.problem(inputs.required_demands(), existing=sites)
    settings = Settings(method="assign", routing=routing, seed=seed)
    with searching(clock, "wavelengths") as progress:
        plan = solver.solve(problem, settings, clock, progress)
    output.answer_with_plan(inputs.network, plan)
