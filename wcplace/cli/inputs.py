"""A command's input files."""

from collections.abc import Sequence
from functools import cached_property

from wcplace.cli.options import Beyond, Reading
from wcplace.cli.process import say
from wcplace.formats import reading
from wcplace.formats.shared.demand_builder import parse_line_rate
from wcplace.model.errors import InputError
from wcplace.model.network import Network
from wcplace.model.plan import Plan
from wcplace.model.rules import Rules
from wcplace.model.traffic import Demand


class Inputs:
    """A topology and the files that go with it. Each is read when it is first asked for."""

    def __init__(
        self,
        how: Reading,
        topology: str,
        demands: str | None = None,
        plan: str | None = None,
        beyond: Beyond | None = None,
    ) -> None:
        self._how = how
        beyond = beyond or Beyond()
        self.rules = Rules(one_way=beyond.one_way, max_detour=beyond.max_detour)
        self._topology, self._demands, self._plan = topology, demands, plan
        self._line_rate = None if how.line_rate is None else parse_line_rate(how.line_rate)
        self.paths = [path for path in (topology, demands, plan) if path]

    @cached_property
    def topology(self) -> reading.Topology:
        how = self._how
        return reading.open_topology(self._topology, how.topology_format, how.encoding, self.rules)

    @property
    def network(self) -> Network:
        return self.topology.network

    def demands_file(self) -> list[Demand] | None:
        """The demands in the demands file, if one was given."""
        return None if self._demands is None else self._open_demands(self._demands)

    def any_demands(self) -> list[Demand] | None:
        """The demands in the demands file, else any in the topology's file."""
        given = self.demands_file()
        if given is None:
            return self.topology.own_demands(self._line_rate, self.rules.one_way)
        return given

    def required_demands(self) -> list[Demand]:
        """As ``any_demands``, else a bundled network's sample."""
        if (demands := self.any_demands()) is not None:
            return demands
        if self.topology.format != "bundled":
            raise InputError(
                "no demands were given, and the topology has none. Add a DEMANDS file; "
                "'wcplace demands' makes a random one, and 'place --method any-traffic' "
                "needs none."
            )
        say("Note", f"no demands were given, so {self.network.name}'s sample demands are used.")
        return self._open_demands(f"{self.network.name}-demands")

    def plan(self) -> Plan:
        assert self._plan is not None
        return reading.open_plan(self._plan, self.network, self._how.encoding)

    def nodes(self, flag: str, names: Sequence[str]) -> frozenset[int]:
        """The nodes that were named with this flag."""
        network = self.network
        try:
            return network.find_all(names)
        except InputError as error:
            raise error.at(flag) from None

    def _open_demands(self, spec: str) -> list[Demand]:
        how = self._how
        return reading.open_demands(
            spec,
            self.network,
            how.demands_format,
            how.encoding,
            self._line_rate,
            self.rules.one_way,
        )
