"""The commands that explore the trade-off: demands, sweep and study."""

from typing import TYPE_CHECKING

import click

from wcplace.cli import options
from wcplace.cli.process import NO, say, searching
from wcplace.model.errors import counted, listed, warn

if TYPE_CHECKING:
    from wcplace.views.screen import Screen

_PAPER_NETWORKS = ("nsfnet", "janos-us", "mesh:4x4", "mesh:7x7")


@click.command()
@options.topology
@click.option(
    "-p",
    "--probability",
    "p",
    type=options.Within(0, 1),
    metavar="P",
    required=True,
    help="The chance that a pair of nodes gets a lightpath.",
)
@options.seed
@options.output("yaml", "json", "csv")
@options.topology_reading
def demands(p: float, seed: int, **_: object) -> None:
    """Make random demands, as the paper does.

    \b
    Example:
      wcplace demands nsfnet -p 0.5 | wcplace place --alpha 1.2 nsfnet -
    """
    from wcplace.cli.job import Job
    from wcplace.formats.graphs.native import write_pairs
    from wcplace.study.random_traffic import random_demands

    job = Job()
    drawn = random_demands(job.network, p, seed)
    if len(set(job.network.component)) > 1:
        warn("the network is not connected, so only pairs within one part were drawn.")
    if job.format == "yaml":
        job.write(write_pairs(drawn))
    else:
        job.answer(
            json={"lightpaths": [{"source": d.source, "target": d.target} for d in drawn]},
            csv=(("source", "target"), ((d.source, d.target) for d in drawn)),
        )


@click.command()
@options.topology
@options.demands
@options.methods
@click.option(
    "--converters",
    type=click.IntRange(0),
    metavar="K",
    help="Give only the smallest budget that K converters can meet.",
)
@options.plot
@options.feedback_set
@options.routing
@options.search("Search for at most S seconds in all.")
@options.output("table", "json", "csv")
@options.reading
def sweep(
    methods: tuple[str, ...],
    converters: int | None,
    plot: str | None,
    feedback_set: str,
    seed: int,
    **_: object,
) -> None:
    """Show converters against the budget, from L to 3L/2.

    Each row is a budget at which fewer converters become enough.

    \b
    Example:
      wcplace sweep --method two-step --method minimal cost266 cost266-demands
    """
    from dataclasses import asdict

    from wcplace.cli.job import Job
    from wcplace.model.budget import shannon_bound
    from wcplace.study import sweep as sweeping
    from wcplace.views import chart, curves, study_text, words

    job = Job()
    traffic = job.traffic()
    load = traffic.max_load
    with searching(job.clock, "converters") as progress:
        found = {
            method: sweeping.sweep(traffic, method, feedback_set, seed, job.clock, report=progress)
            for method in sorted(set(methods), key=lambda method: method == "minimal")
        }
    complete = not ("minimal" in methods and job.clock.is_up())
    whole = [point for method in dict.fromkeys(methods) for point in found[method]]
    panel = curves.sweep_panel(job.network.name, load, whole)
    points = whole
    if converters is not None:
        cheapest = (sweeping.cheapest_budget(found[m], converters) for m in dict.fromkeys(methods))
        points = [point for point in cheapest if point]

    def table(screen: "Screen") -> None:
        screen.line(words.describe(job.network, len(traffic.routes), load))
        for point in points if converters is not None else ():
            enough = f"{counted(converters or 0, 'converter')} can meet a budget of {point.budget}"
            screen.line(f"With {point.method}, {enough} (alpha {point.alpha:.3f})", "bold")
        screen.grid(
            study_text.sweep_grid(points, len(job.network.nodes) if screen.whole else 2), 40
        )
        if converters is None:
            chart.chart(screen, panel)

    if plot:
        from wcplace.views.figures.alpha_curves import draw_curves

        job.draw(plot, lambda: draw_curves([panel]))
    job.answer(
        json={
            "max_load": load,
            "max_budget": shannon_bound(load),
            "complete": complete,
            "points": list(map(asdict, points)),
        },
        csv=(
            ("method", "alpha", "budget", "converters", "lower_bound", "sites"),
            (
                (
                    p.method,
                    p.alpha,
                    p.budget,
                    len(p.converters),
                    p.lower_bound,
                    "; ".join(p.converters),
                )
                for p in points
            ),
        ),
        table=table,
    )
    if not complete:
        warn("the search was cut short, so minimal may reach each count at a smaller budget.")
    short = [
        found[m][-1]
        for m in found
        if converters is not None and len(found[m][-1].converters) > converters
    ]
    if short:
        needs = listed([f"{point.method} uses {len(point.converters)}" for point in short])
        message = f"even with a budget of 3L/2, {needs}: more than --converters {converters}."
        say("Warning" if points else "Error", message)
    if not points:
        click.get_current_context().exit(NO)


@click.command()
@click.argument("topologies", metavar="[TOPOLOGY]...", type=options.FILE, nargs=-1)
@click.option(
    "-p",
    "--probability",
    "probabilities",
    type=options.Within(0, 1),
    metavar="P",
    multiple=True,
    default=[0.2, 0.5, 0.8],
    help="Repeat for several. Default: 0.2, 0.5 and 0.8.",
)
@click.option(
    "--alpha",
    "alphas",
    metavar="A",
    multiple=True,
    default=["1", "1.1", "1.2", "1.3", "1.4", "1.5"],
    help="Repeat for several. Default: 1 to 1.5 in steps of 0.1.",
)
@click.option(
    "--trials", type=click.IntRange(1, 100_000), metavar="N", default=10, help="Default: 10."
)
@options.methods
@options.plot
@options.feedback_set
@options.routing
@options.search("Search for at most S seconds in each trial.")
@click.option(
    "-j", "--jobs", type=click.IntRange(1), metavar="N", default=1, help="Local processes to use."
)
@click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster instead.")
@click.option(
    "--checkpoint",
    type=options.FILE,
    metavar="FILE",
    help="Save finished trials here, and keep them. Default: in the user's cache folder, "
    "until the study is complete.",
)
@options.output("table", "json", "csv")
@options.topology_reading
def study(
    topologies: tuple[str, ...],
    probabilities: tuple[float, ...],
    alphas: tuple[str, ...],
    trials: int,
    methods: tuple[str, ...],
    plot: str | None,
    feedback_set: str,
    routing: str,
    time_limit: float | None,
    seed: int,
    jobs: int,
    scheduler: str | None,
    checkpoint: str | None,
    **_: object,
) -> None:
    """Run the paper's experiment, on its networks or yours.

    By default: nsfnet, janos-us, mesh:4x4 and mesh:7x7. A study that was stopped goes on where it
    was when the same command is run again.

    \b
    Example:
      wcplace study nsfnet mesh:4x4 -p 0.5 --trials 5 --plot curves.svg
    """
    from dataclasses import asdict, astuple, fields

    from wcplace.cli.job import Job
    from wcplace.cli.trials import complete, open_networks
    from wcplace.model.budget import parse_alpha
    from wcplace.study.experiment import MeanRow, Settings, Study
    from wcplace.views import curves, study_text

    job = Job()
    levels = tuple(sorted(set(map(parse_alpha, alphas))))
    settings = Settings(levels, tuple(dict.fromkeys(methods)), routing, feedback_set, time_limit)
    networks = open_networks(job, topologies or _PAPER_NETWORKS, routing)
    design = Study(networks, sorted(set(probabilities)), trials, seed, settings)
    with complete(design.trials, jobs, scheduler, checkpoint) as (outcomes, failures):
        table_one, rows = list(design.network_rows(outcomes)), list(design.mean_rows(outcomes))
        job.answer(
            json={
                "networks": list(map(asdict, table_one)),
                "rows": list(map(asdict, rows)),
                "failures": failures,
            },
            csv=([field.name for field in fields(MeanRow)], map(astuple, rows)),
            table=lambda screen: study_text.show_study(screen, table_one, rows),
        )
        if plot and rows:
            from wcplace.views.figures.alpha_curves import draw_curves

            job.draw(plot, lambda: draw_curves(curves.study_panels(table_one, rows)))
    if failures:
        lost = f"{counted(len(failures), 'trial')} failed ({listed(failures, 2)})"
        say("Error", f"{lost}. The others are saved; the same command tries these again.")
        click.get_current_context().exit(NO)
