"""One command's files: what it reads, and where its result goes."""

import os
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

import click

from wcplace.cli.process import say
from wcplace.formats import reading
from wcplace.formats.shared.demand_builder import parse_line_rate
from wcplace.formats.shared.output import replacing, write_csv, write_json, write_text
from wcplace.model.clock import Clock
from wcplace.model.errors import InputError, warn
from wcplace.model.network import Network
from wcplace.model.plan import Plan
from wcplace.model.traffic import Demand, Traffic
from wcplace.routing import route_demands

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from wcplace.views.screen import Screen

_PLAIN_ENDINGS = ("", "txt", "text", "log", "out")


class Job:
    """Takes the shared options of the running command. Paths are checked before any work."""

    def __init__(self) -> None:
        context = click.get_current_context()
        self._options = options = context.params
        self.clock = Clock(options.get("time_limit"))
        rate = options.get("line_rate")
        self._line_rate = None if rate is None else parse_line_rate(rate)
        self.path: str | None = None if options.get("output") == "-" else options.get("output")
        self.format = self._format(context)
        inputs = [options.get(name) for name in ("topology", "demands", "plan")]
        inputs = [path for path in (*inputs, *options.get("topologies", ())) if path]
        if inputs.count("-") > 1:
            raise InputError("standard input (-) can be read only once. Give the other as a file.")
        targets = [path for path in (self.path, options.get("plot")) if path is not None]
        for target in targets:
            _check_target(target, [str(path) for path in inputs])
        targets += filter(None, [options.get("checkpoint")])
        if len(set(map(os.path.realpath, targets))) < len(targets):
            raise InputError("two outputs would go to one file. Give each its own name.")
        if options.get("plot"):
            from wcplace.views.figures.style import picture_format

            picture_format(options["plot"])

    def _format(self, context: click.Context) -> str:
        stated: str | None = self._options.get("format")
        if self._options.get("as_json"):
            if stated not in (None, "json"):
                raise InputError(f"--json and --format {stated} disagree. Give only one.")
            return "json"
        kinds = [p.type for p in context.command.params if p.name == "format"]
        choices = [str(c) for kind in kinds if isinstance(kind, click.Choice) for c in kind.choices]
        ending = os.path.splitext(self.path or "")[1][1:].lower()
        if stated or ending in choices or not choices:
            return stated or ending
        if ending not in _PLAIN_ENDINGS and (ending, choices[0]) != ("yml", "yaml"):
            warn(f"{self.path} will hold {choices[0]} text. --format offers {', '.join(choices)}.")
        return choices[0]

    def open_topology(self, spec: str) -> reading.Topology:
        options = self._options
        return reading.open_topology(spec, options["topology_format"], options["encoding"])

    @cached_property
    def topology(self) -> reading.Topology:
        return self.open_topology(self._options["topology"])

    @property
    def network(self) -> Network:
        return self.topology.network

    def demands(self, own: bool = True) -> list[Demand] | None:
        """Those in the demands file; else, if ``own``, any in the topology's file."""
        if self._options["demands"] is not None:
            return self._open_demands(self._options["demands"])
        return self.topology.own_demands(self._line_rate) if own else None

    def _open_demands(self, spec: str) -> list[Demand]:
        forced, encoding = self._options["demands_format"], self._options["encoding"]
        return reading.open_demands(spec, self.network, forced, encoding, self._line_rate)

    def traffic(self, required: bool = True) -> Traffic:
        demands = self.demands()
        if demands is None and required:
            if self.topology.format != "bundled":
                raise InputError(
                    "no demands were given, and the topology has none. Add a DEMANDS file; "
                    "'wcplace demands' makes a random one, and 'place --method any-traffic' "
                    "needs none."
                )
            say("Note", f"no demands were given, so {self.network.name}'s sample demands are used.")
            demands = self._open_demands(f"{self.network.name}-demands")
        return self.route(demands or [])

    def route(self, demands: Sequence[Demand]) -> Traffic:
        return route_demands(self.network, demands, self._options["routing"], self.clock)

    def nodes(self, option: str) -> frozenset[int]:
        """The nodes named with a repeated option."""
        network = self.network
        try:
            return network.find_all(self._options[option])
        except InputError as error:
            raise error.at(f"--{option}") from None

    def plan(self) -> Plan:
        return reading.open_plan(self._options["plan"], self.network, self._options["encoding"])

    def answer(
        self,
        json: Mapping[str, Any] | Iterable[str],
        csv: tuple[Sequence[str], Iterable[Sequence[object]]],
        table: "Callable[[Screen], None] | None" = None,
    ) -> None:
        """Write whichever of the three forms was asked for."""
        if self.format == "json":
            self.write(write_json(json) if isinstance(json, Mapping) else json)
        elif self.format == "csv":
            self.write(write_csv(*csv))
        elif table:
            from wcplace.views.screen import Screen

            whole = bool(self.path or self._options["whole"])
            screen = Screen(None if self.path else sys.stdout, whole)
            table(screen)
            self.write(screen.render(), screen.encoding)

    def write(self, chunks: Iterable[str], encoding: str = "utf-8") -> None:
        if self.path:
            with replacing(self.path) as file:
                write_text(chunks, file)
            return
        try:
            write_text(chunks, sys.stdout.buffer, encoding)
            sys.stdout.buffer.flush()
        except OSError as error:
            # Python flushes once more on exit, which must not fail again.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            if not isinstance(error, BrokenPipeError):
                problem = f"cannot be written ({error.strerror}). Check where it leads."
                raise InputError(problem, file="standard output") from None

    @staticmethod
    def draw(path: str, figure: "Callable[[], Figure]") -> None:
        from wcplace.views.figures.style import picture_format, render

        picture = render(figure, picture_format(path))
        with replacing(path) as file:
            file.write(picture)


def _check_target(path: str, inputs: Sequence[str]) -> None:
    if os.path.isdir(path) or not os.path.basename(path):
        raise InputError("the output must be a file, not a folder. Add a file's name.", file=path)
    if not os.path.isdir(os.path.dirname(path) or "."):
        raise InputError("cannot be written: no such folder. Make it first.", file=path)
    if os.path.isfile(path) and any(
        os.path.exists(i) and os.path.samefile(i, path) for i in inputs
    ):
        raise InputError("the output would replace an input. Give it another name.", file=path)
