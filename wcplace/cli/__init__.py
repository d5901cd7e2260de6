"""The command line."""

import click

from wcplace.cli.commands.assign import assign
from wcplace.cli.commands.demands import demands
from wcplace.cli.commands.info import info
from wcplace.cli.commands.place import place
from wcplace.cli.commands.report import report
from wcplace.cli.commands.split import split
from wcplace.cli.commands.stars import stars
from wcplace.cli.commands.study import study
from wcplace.cli.commands.sweep import sweep
from wcplace.cli.commands.verify import verify
from wcplace.cli.process import Commands
from wcplace.version import __version__


@click.group(
    cls=Commands,
    commands=[place, assign, verify, info, stars, split, demands, sweep, study, report],
    context_settings={"help_option_names": ["-h", "--help"]},
)
@click.version_option(__version__, prog_name="wcplace")
def main() -> None:
    """Place wavelength converters in a WDM network and assign every wavelength.

    A TOPOLOGY is a file, - for standard input, a bundled network (nsfnet, janos-us, germany50,
    cost266), mesh:RxC or ring:N. The exit code is 0 when done, 1 when the answer is no, 2 for
    bad usage or input, 70 for an internal error, and 130 when interrupted with no result.

    \b
    Example:
      wcplace place --alpha 1.2 nsfnet nsfnet-demands
    """
