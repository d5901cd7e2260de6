"""``wcplace verify``."""

from typing import TYPE_CHECKING

import click

from wcplace.cli import options
from wcplace.cli.process import NO
from wcplace.model.errors import counted

if TYPE_CHECKING:
    from wcplace.views.screen import Screen


@click.command()
@options.topology
@options.plan
@click.option("--demands", type=options.FILE, help="The plan must carry exactly these.")
@options.beyond
@options.writing("table", "json", "csv")
@options.reading
def verify(
    topology: str,
    plan: str,
    demands: str | None,
    beyond: options.Beyond,
    writing: options.Writing,
    reading: options.Reading,
) -> None:
    """Check a plan, and name each violation.

    Exits 1 if the plan is not valid. It is checked under the rules that it states, except where an
    option demands another.

    \b
    Example:
      wcplace place nsfnet nsfnet-demands --json | wcplace verify nsfnet -
    """
    from wcplace.cli.inputs import Inputs
    from wcplace.cli.output import Output
    from wcplace.verifier.plan import violations
    from wcplace.views.words import wavelengths_in_use

    inputs = Inputs(reading, topology, demands, plan, beyond)
    output = Output(writing, inputs.paths)
    given = inputs.plan()
    rules, asked = inputs.rules, inputs.demands_file()
    faults = violations(inputs.network, given, asked, rules, inputs.kept)

    def state_rules(screen: "Screen") -> None:
        if rules.on:
            screen.line(f"Rules checked: {'; '.join(rules.describe())}.")

    def table(screen: "Screen") -> None:
        if faults:
            screen.line(f"Not valid: {counted(len(faults), 'violation')}.", "bold red")
            state_rules(screen)
            screen.lines(faults, most=20, bullet="- ")
            return
        screen.line(
            f"Valid: {counted(len(given.lightpaths), 'lightpath')}, "
            f"{counted(len(given.converters), 'converter')}, "
            f"{wavelengths_in_use(given)} used "
            f"of a budget of {given.budget:,}.",
            "bold",
        )
        state_rules(screen)
        if inputs.kept:
            screen.line(
                f"It leaves {counted(len(inputs.kept.lightpaths), 'live lightpath')} untouched."
            )
        elif given.kept_count and (rules.reach or rules.protect):
            exempt = counted(given.kept_count, "lightpath")
            screen.line(
                f"Reach and protection do not apply to the {exempt} that it marks as kept. "
                "Give --keep to confirm those marks."
            )
        if asked is not None:
            screen.line("It carries exactly the demands.")

    output.answer(
        json={"valid": not faults, "violations": faults}
        | ({"rules": rules.describe()} if rules.on else {}),
        csv=(["violation"], zip(faults, strict=True)),
        table=table,
    )
    if faults:
        click.get_current_context().exit(NO)
