"""``wcplace report``."""

from typing import TYPE_CHECKING

import click

from wcplace.cli import options
from wcplace.model.errors import NoPlanError, listed

if TYPE_CHECKING:
    from wcplace.cli.inputs import Inputs
    from wcplace.cli.output import Output
    from wcplace.model.plan import Plan


@click.command()
@options.topology
@options.plan
@click.option(
    "-o",
    "--output",
    "path",
    type=options.FILE,
    metavar="FILE",
    required=True,
    help="A map (.svg, .png, .pdf), a page (.html) or GIS data (.geojson).",
)
@options.topology_reading
def report(topology: str, plan: str, path: str, reading: options.Reading) -> None:
    """Draw a plan as a map, an HTML page or GeoJSON.

    The page is one file that works offline. A map needs the plot extra.

    \b
    Example:
      wcplace place nsfnet nsfnet-demands --json | wcplace report nsfnet - -o plan.html
    """
    from wcplace.cli.inputs import Inputs
    from wcplace.cli.output import Output

    inputs = Inputs(reading, topology, plan=plan)
    output = Output(options.Writing(path), inputs.paths)
    if output.format == "geojson":
        from wcplace.formats.plans.plan_geojson import write_geojson

        output.write(write_geojson(inputs.network, _valid_plan(inputs)))
    elif path.lower().endswith((".html", ".htm")):
        from wcplace.plans.builder import restore
        from wcplace.views.page.document import page

        output.write([page(*restore(inputs.network, _valid_plan(inputs)))])
    else:
        from wcplace.views.pictures import picture_format

        picture_format(path, others=("html", "htm", "geojson"))
        _draw(inputs, output, path)


def _valid_plan(inputs: "Inputs") -> "Plan":
    from wcplace.verifier.plan import violations

    plan = inputs.plan()
    if faults := violations(inputs.network, plan):
        raise NoPlanError(f"the plan is not valid, so it was not drawn: {listed(faults, 1)}.")
    return plan


def _draw(inputs: "Inputs", output: "Output", path: str) -> None:
    from wcplace.plans.builder import restore
    from wcplace.views.figures.network_map import draw_map

    traffic, plan = restore(inputs.network, _valid_plan(inputs))
    output.draw(path, lambda: draw_map(traffic, plan))
