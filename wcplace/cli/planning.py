"""The commands that make a plan or show one: place, assign and report."""

from typing import TYPE_CHECKING

import click

from wcplace.cli import options
from wcplace.cli.process import NO, say, searching
from wcplace.model.errors import NoPlanError, counted, listed

if TYPE_CHECKING:
    from wcplace.cli.job import Job
    from wcplace.model.plan import Plan


@click.command()
@options.topology
@options.demands
@options.budget
@click.option(
    "--method",
    type=options.METHOD,
    default="two-step",
    show_default=True,
    help="two-step: the paper's algorithm. any-traffic: holds whatever the traffic. "
    "minimal: the fewest for exactly this traffic.",
)
@options.feedback_set
@options.nodes("--existing", "For minimal: has a converter already, at no cost.")
@options.nodes("--forbid", "For minimal: may not get a converter.")
@click.option(
    "--max-converters",
    type=click.IntRange(0),
    metavar="K",
    help="Exit 1 if the plan needs more new converters.",
)
@options.routing
@options.search()
@options.output("table", "json", "csv")
@options.reading
def place(
    alpha: str | None,
    wavelengths: int | None,
    method: str,
    feedback_set: str,
    max_converters: int | None,
    seed: int,
    **_: object,
) -> None:
    """Place converters and assign every wavelength.

    L is the most lightpaths on one link. Without DEMANDS, those in the topology's file are used.

    \b
    Examples:
      wcplace place --alpha 1.2 nsfnet nsfnet-demands
      wcplace place --method minimal --routing balanced janos-us janos-us-demands
    """
    from wcplace import planner
    from wcplace.cli.job import Job
    from wcplace.model.budget import Budget

    job = Job()
    budget = Budget.of(alpha, wavelengths)
    kept, barred = job.nodes("existing"), job.nodes("forbid")
    traffic = job.traffic(required=method != "any-traffic")
    with searching(job.clock, "new converters" if kept else "converters") as progress:
        plan = planner.place(
            traffic, budget, method, feedback_set, kept, barred, seed, job.clock, progress
        )
    _answer(job, plan)
    if max_converters is not None and (needed := len(plan.new_converters)) > max_converters:
        if plan.lower_bound is None:
            advice = "--method minimal may need fewer."
        elif plan.lower_bound - len(kept) > max_converters:
            advice = "It is proved that so few cannot meet this budget."
        else:
            advice = "So few were not found, but are not ruled out."
        count = counted(needed, "new converter")
        say("Error", f"the plan has {count}, over --max-converters {max_converters}. {advice}")
        click.get_current_context().exit(NO)


@click.command()
@options.topology
@options.demands
@options.nodes("--at", "Has a converter.")
@options.routing
@options.search()
@options.output("table", "json", "csv")
@options.reading
def assign(seed: int, **_: object) -> None:
    """Use the fewest wavelengths with given converters.

    The plan's budget is the number used, and its lower bound is on that number.

    \b
    Example:
      wcplace assign --routing balanced --at Denver janos-us janos-us-demands
    """
    from wcplace import planner
    from wcplace.cli.job import Job

    job = Job()
    sites, traffic = job.nodes("at"), job.traffic()
    with searching(job.clock, "wavelengths") as progress:
        plan = planner.assign(traffic, sites, seed, job.clock, progress)
    _answer(job, plan)


def _answer(job: "Job", plan: "Plan") -> None:
    from wcplace.formats.plans.plan_csv import PLAN_COLUMNS, plan_rows
    from wcplace.formats.plans.plan_json import write_plan_json
    from wcplace.views.plan_text import show_plan

    job.answer(
        json=write_plan_json(plan),
        csv=(PLAN_COLUMNS, plan_rows(plan)),
        table=lambda screen: show_plan(screen, job.network, plan),
    )
    if plan.interrupted:
        say("Warning", "interrupted; this is the best plan found so far.")


@click.command()
@options.topology
@options.plan
@click.option(
    "-o",
    "--output",
    type=options.FILE,
    metavar="FILE",
    required=True,
    help="A map (.svg, .png, .pdf) or a page (.html).",
)
@options.topology_reading
def report(output: str, **_: object) -> None:
    """Draw a plan as a map or an HTML page.

    The page is one file that works offline. Needs the plot extra.

    \b
    Example:
      wcplace place nsfnet nsfnet-demands --json | wcplace report nsfnet - -o plan.html
    """
    from wcplace.cli.job import Job
    from wcplace.planner import restore
    from wcplace.verifier import violations
    from wcplace.views.figures.network_map import draw_map
    from wcplace.views.figures.style import picture_format
    from wcplace.views.page import page

    job = Job()
    kind = picture_format(output, others=("html", "htm"))
    plan = job.plan()
    if faults := violations(job.network, plan):
        raise NoPlanError(f"the plan is not valid, so it was not drawn: {listed(faults, 1)}.")
    traffic, plan = restore(job.network, plan)
    if kind.startswith("htm"):
        job.write([page(traffic, plan)])
    else:
        job.draw(output, lambda: draw_map(traffic, plan))
