"""The command line."""

import click

from wcplace.cli.process import Commands
from wcplace.version import __version__


@click.group(
    cls=Commands,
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
