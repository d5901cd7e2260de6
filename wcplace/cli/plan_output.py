"""Where a plan goes: like any result, or into a workbook."""

from collections.abc import Sequence
from contextlib import suppress

from wcplace.cli.options import Writing
from wcplace.cli.output import Output
from wcplace.cli.process import say
from wcplace.formats.shared.output import write_csv
from wcplace.model.errors import InputError
from wcplace.model.network import Network
from wcplace.model.plan import Plan


class PlanOutput(Output):
    def __init__(self, how: Writing, inputs: Sequence[str]) -> None:
        super().__init__(how, inputs)
        if self.format == "xlsx" and not self.path:
            raise InputError("a workbook is not text, so it needs a file. Add -o plan.xlsx.")

    def answer_with_plan(self, network: Network, plan: Plan) -> None:
        if self.format == "xlsx" and self.path:
            from wcplace.formats.plans.plan_workbook import write_workbook

            with suppress(BrokenPipeError):
                write_workbook(plan, self.path)
        elif self.format == "json":
            from wcplace.formats.plans.plan_writing import write_plan_json

            self.write(write_plan_json(plan))
        elif self.format == "csv":
            from wcplace.formats.plans.plan_csv import plan_table

            self.write(write_csv(*plan_table(plan)))
        else:
            from wcplace.views.plan_text import show_plan

            self.answer({}, ((), ()), lambda screen: show_plan(screen, network, plan))
        if plan.interrupted:
            say("Warning", "interrupted; this is the best plan found so far.")
