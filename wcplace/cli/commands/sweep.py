"""``wcplace sweep``."""

from typing import TYPE_CHECKING

import click

from wcplace.cli import options
from wcplace.cli.process import NO, say, searching
from wcplace.model.choices import FeedbackMode, Method, Routing
from wcplace.model.clock import Clock
from wcplace.model.errors import counted, listed, warn

if TYPE_CHECKING:
    from wcplace.model.sweep_point import SweepPoint
    from wcplace.views.screen import Screen

_COLUMNS = ("method", "alpha", "budget", "converters", "lower_bound", "sites")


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
@options.writing("table", "json", "csv")
@options.reading
def sweep(
    topology: str,
    demands: str | None,
    methods: tuple[Method, ...],
    converters: int | None,
    plot: str | None,
    feedback_set: FeedbackMode,
    routing: Routing,
    time_limit: float | None,
    seed: int,
    writing: options.Writing,
    reading: options.Reading,
) -> None:
    """Show converters against the budget, from L to 3L/2.

    Each row is a budget at which fewer converters become enough.

    \b
    Example:
      wcplace sweep --method two-step --method minimal cost266 cost266-demands
    """
    from dataclasses import asdict

    from wcplace import solver
    from wcplace.cli.inputs import Inputs
    from wcplace.cli.output import Output
    from wcplace.model.budget import shannon_bound
    from wcplace.model.problem import Problem, Settings
    from wcplace.placement.methods import METHODS
    from wcplace.views import chart, curves, study_text, words

    clock = Clock(time_limit)
    inputs = Inputs(reading, topology, demands)
    output = Output(writing, inputs.paths, plot)
    problem = Problem(network=inputs.network, demands=inputs.required_demands())
    methods = tuple(dict.fromkeys(methods))
    settings = Settings(method=methods[0], routing=routing, feedback_mode=feedback_set, seed=seed)
    with searching(clock, "converters") as progress:
        task = solver.prepare(problem, settings, clock, progress)
        searches_last = sorted(methods, key=lambda method: METHODS[method].searches)
        found = {method: solver.sweep(task, method) for method in searches_last}
    complete = not (METHODS[searches_last[-1]].searches and clock.is_up())
    load = task.traffic.max_load
    points = [point for method in methods for point in found[method]]
    panel = curves.sweep_panel(inputs.network.name, load, points)
    short = []
    if converters is not None:
        enough = (
            [p for p in found[method] if len(p.converters) <= converters] for method in methods
        )
        points = [own[0] for own in enough if own]
        short = [found[m][-1] for m in methods if len(found[m][-1].converters) > converters]

    def table(screen: "Screen") -> None:
        screen.line(words.describe(inputs.network, len(task.traffic.routes), load))
        for point in points if converters is not None else ():
            meets = f"{counted(converters or 0, 'converter')} can meet a budget of {point.budget}"
            screen.line(f"With {point.method}, {meets} (alpha {point.alpha:.3f})", "bold")
        most_names = len(inputs.network.nodes) if screen.whole else 2
        screen.grid(study_text.sweep_grid(points, most_names), most=40)
        if converters is None:
            chart.chart(screen, panel)

    if plot:
        from wcplace.views.figures.alpha_curves import draw_curves

        output.draw(plot, lambda: draw_curves([panel]))
    output.answer(
        json={
            "max_load": load,
            "max_budget": shannon_bound(load),
            "complete": complete,
            "points": list(map(asdict, points)),
        },
        csv=(_COLUMNS, map(_row, points)),
        table=table,
    )
    if not complete:
        warn("the search was cut short, so minimal may reach each count at a smaller budget.")
    if short:
        needs = listed([f"{point.method} uses {len(point.converters)}" for point in short])
        message = f"even with a budget of 3L/2, {needs}: more than --converters {converters}."
        say("Warning" if points else "Error", message)
    if not points:
        click.get_current_context().exit(NO)


def _row(point: "SweepPoint") -> tuple[object, ...]:
    sites = point.converters
    return point.method, point.alpha, point.budget, len(sites), point.lower_bound, "; ".join(sites)
