"""``wcplace report``."""

import click

from wcplace.cli import options
from wcplace.model.errors import NoPlanError, listed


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
    help="A map (.svg, .png, .pdf) or a page (.html).",
)
@options.topology_reading
def report(topology: str, plan: str, path: str, reading: options.Reading) -> None:
    """Draw a plan as a map or an HTML page.

    The page is one file that works offline. Needs the plot extra.

    \b
    Example:
      wcplace place nsfnet nsfnet-demands --json | wcplace report nsfnet - -o plan.html
    """
    from wcplace.cli.inputs import Inputs
    from wcplace.cli.output import Output
    from wcplace.plans.builder import restore
    from wcplace.verifier.plan import violations
    from wcplace.views.figures.network_map import draw_map
    from wcplace.views.figures.style import picture_format
    from wcplace.views.page.document import page

    inputs = Inputs(reading, topology, plan=plan)
    output = Output(options.Writing(path), inputs.paths)
    kind = picture_format(path, others=("html", "htm"))
    given = inputs.plan()
    if faults := violations(inputs.network, given):
        raise NoPlanError(f"the plan is not valid, so it was not drawn: {listed(faults, 1)}.")
    traffic, restored = restore(inputs.network, given)
    if kind.startswith("htm"):
        output.write([page(traffic, restored)])
    else:
        output.draw(path, lambda: draw_map(traffic, restored))
