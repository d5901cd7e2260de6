"""Where a plan goes: like any result, or into a workbook."""

from collections.abc import Sequence
from contextlib import suppress

from wcplace.cli.options import Writing
from wcplace.cli.output import Output
from wcplace.cli.process import say
from wcplace.model.errors import InputError
from wcplace.model.network import Network
from wcplace.model.plan import Plan


class PlanOutput(Output):
    def __init__(self, how: Writing, inputs: Sequence[str]) -> None:
        super().__init__(how, inputs)
        if self.format == "xlsx" and not self.path:
            raise InputError("a workbook is not text, so it needs a file. Add -o plan.xlsx.")

    def answer_with_plan(self, network: Network, plan: Plan) -> None:
        if self.format != "xlsx" or not self.path:
            super().answer_with_plan(network, plan)
            return

        from wcplace.formats.plans.plan_workbook import write_workbook

        with suppress(BrokenPipeError):
            write_workbook(plan, self.path)
        if plan.interrupted:
            say("Warning", "interrupted; this is the best plan found so far.")
