"""Arguments and options that several commands share."""

import math
from collections.abc import Callable
from typing import Any, TypeVar, get_args

import click

from wcplace.model.choices import DemandsFormat, FeedbackMode, Method, Routing, TopologyFormat

F = TypeVar("F", bound=Callable[..., Any])

FILE = click.Path(readable=False)
METHOD = click.Choice(get_args(Method))


class Within(click.FloatRange):
    """A range that, unlike click's, has no room for nan."""

    name = "number"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        number = super().convert(value, param, ctx)
        if math.isnan(number):
            self.fail(f"{value} is not a number.", param, ctx)
        return number


def combined(*decorators: Callable[[Any], Any]) -> Callable[[F], F]:
    def decorate(command: F) -> F:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return decorate


def _choice(flag: str, choices: object, help: str, **more: Any) -> Callable[[F], F]:
    return click.option(flag, type=click.Choice(get_args(choices)), help=help, **more)


def nodes(flag: str, help: str) -> Callable[[F], F]:
    return click.option(flag, metavar="NODE", multiple=True, help=f"{help} Repeat for each node.")


def output(*formats: str) -> Callable[[F], F]:
    """The first format is the default, unless the output file's ending names another."""
    options = [
        click.option(
            "--format",
            type=click.Choice(formats),
            help=f"Default: from the ending of -o, else {formats[0]}.",
        ),
        click.option("--json", "as_json", is_flag=True, help="Short for --format json."),
        click.option("-o", "--output", type=FILE, metavar="FILE", help="Write to this file."),
    ]
    if "table" in formats:
        options.append(click.option("--all", "whole", is_flag=True, help="Cut no table short."))
    return combined(*options)


topology = click.argument("topology", type=FILE)
demands = click.argument("demands", type=FILE, required=False)
plan = click.argument("plan", type=FILE)

topology_reading = combined(
    _choice("--topology-format", TopologyFormat, "Default: told by content."),
    click.option("--encoding", metavar="NAME", help="For files not in Unicode, such as cp1250."),
)
reading = combined(
    click.option(
        "--line-rate", metavar="R", help="A volume needs volume / R lightpaths, rounded up."
    ),
    _choice("--demands-format", DemandsFormat, "Default: told by content."),
    topology_reading,
)
routing = _choice(
    "--routing", Routing, "For demands that have no route.", default="hops", show_default=True
)
budget = combined(
    click.option("--alpha", metavar="A", help="The budget is A times L, rounded down. Default: 1."),
    click.option(
        "--wavelengths",
        type=click.IntRange(0),
        metavar="W",
        help="The budget itself, in place of --alpha.",
    ),
)
methods = click.option(
    "--method",
    "methods",
    type=METHOD,
    multiple=True,
    default=["two-step"],
    show_default=True,
    help="Repeat to compare.",
)
feedback_set = _choice(
    "--feedback-set",
    FeedbackMode,
    "best: minimum where that can be proved. approx: the 2-approximation.",
    default="best",
    show_default=True,
)
seed = click.option("--seed", type=click.IntRange(0), metavar="N", default=0, help="Default: 0.")
plot = click.option(
    "--plot", type=FILE, metavar="FILE", help="Draw the curves: .svg, .png or .pdf."
)


def search(limit_help: str = "Search until proved or for S seconds.") -> Callable[[F], F]:
    return combined(
        click.option(
            "--time-limit",
            type=Within(0),
            metavar="S",
            help=f"{limit_help} Default: a fixed effort, so results repeat.",
        ),
        seed,
    )
