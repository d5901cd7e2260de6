"""``wcplace place``."""

from typing import TYPE_CHECKING

import click

from wcplace.cli import options
from wcplace.cli.process import NO, say, searching
from wcplace.model.choices import FeedbackMode, Method, Routing
from wcplace.model.clock import Clock
from wcplace.model.errors import counted

if TYPE_CHECKING:
    from wcplace.model.plan import Plan


@click.command()
@options.topology
@options.demands
@options.budget
@click.option(
    "--method",
    type=options.METHOD,
    help="two-step: the paper's algorithm. any-traffic: holds whatever the traffic. "
    f"minimal: the fewest for exactly this traffic. {options.DEFAULT_METHOD}",
)
@options.feedback_set
@options.site_limits
@click.option(
    "--max-converters",
    type=click.IntRange(0),
    metavar="K",
    help="Exit 1 if the plan needs more new converters.",
)
@options.routing
@options.beyond
@options.search()
@options.writing("table", "json", "csv", "xlsx")
@options.reading
def place(
    topology: str,
    demands: str | None,
    alpha: str | None,
    wavelengths: int | None,
    method: Method | None,
    feedback_set: FeedbackMode,
    existing: tuple[str, ...],
    forbid: tuple[str, ...],
    max_converters: int | None,
    routing: Routing,
    time_limit: float | None,
    seed: int,
    beyond: options.Beyond,
    writing: options.Writing,
    reading: options.Reading,
) -> None:
    """Place converters and assign every wavelength.

    L is the most lightpaths on one link. Without DEMANDS, those in the topology's file are used.

    \b
    Examples:
      wcplace place --alpha 1.2 nsfnet nsfnet-demands
      wcplace place --routing joint janos-us janos-us-demands
      wcplace place --keep germany50-live --grid c100 germany50 germany50-growth
      wcplace place --reach 2500 --protect link janos-us janos-us-demands
    """
    from wcplace import solver
    from wcplace.cli.inputs import Inputs
    from wcplace.cli.plan_output import PlanOutput
    from wcplace.model.budget import Budget
    from wcplace.model.problem import Settings
    from wcplace.placement.methods import METHODS

    clock = Clock(time_limit)
    inputs = Inputs(reading, topology, demands, beyond=beyond)
    output = PlanOutput(writing, inputs.paths)
    needs_demands = not (method and METHODS[method].for_any_traffic)
    problem = inputs.problem(
        budget=Budget.of(alpha, wavelengths),
        existing=inputs.nodes("--existing", existing),
        forbidden=inputs.nodes("--forbid", forbid),
        demands=inputs.required_demands() if needs_demands else inputs.any_demands() or [],
    )
    settings = Settings(method=method, routing=routing, feedback_mode=feedback_set, seed=seed)
    with searching(clock, "new converters" if existing else "converters") as progress:
        plan = solver.solve(problem, settings, clock, progress)
    output.answer_with_plan(inputs.network, plan)
    if max_converters is not None and len(plan.new_converters) > max_converters:
        say("Error", _too_many(plan, max_converters))
        click.get_current_context().exit(NO)


def _too_many(plan: "Plan", most: int) -> str:
    if plan.lower_bound is None:
        advice = "--method minimal may need fewer."
    elif plan.lower_bound - len(plan.existing) > most:
        scope = " with these routes; --routing joint may need fewer" if plan.caveat else ""
        advice = f"It is proved that so few cannot meet this budget{scope}."
    else:
        advice = "So few were not found, but are not ruled out."
    count = counted(len(plan.new_converters), "new converter")
    return f"the plan has {count}, over --max-converters {most}. {advice}"
