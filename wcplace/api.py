"""The public functions. Each checks its arguments and calls what the commands call."""

import os
from collections.abc import Iterable
from fractions import Fraction
from typing import TYPE_CHECKING, Any, TypeAlias

from wcplace import solver
from wcplace.formats import reading
from wcplace.formats.graphs.nodelink import from_networkx
from wcplace.formats.plans.plan_json import write_plan_json
from wcplace.formats.shared.demand_builder import parse_line_rate
from wcplace.formats.shared.output import replacing, write_text
from wcplace.model.budget import Budget
from wcplace.model.choices import (
    DemandsFormat,
    FeedbackMode,
    Method,
    Routing,
    TopologyFormat,
    check_choice,
)
from wcplace.model.clock import Clock
from wcplace.model.errors import InputError
from wcplace.model.network import Network
from wcplace.model.plan import Plan
from wcplace.model.problem import Problem, Settings
from wcplace.model.sweep_point import SweepPoint
from wcplace.model.traffic import Demand
from wcplace.verifier import violations

if TYPE_CHECKING:
    import networkx as nx

Topology: TypeAlias = "Network | nx.Graph[Any]"
Path: TypeAlias = str | os.PathLike[str]
Number: TypeAlias = int | float | str | Fraction


def read_topology(
    source: Path, *, format: TopologyFormat | None = None, encoding: str | None = None
) -> Network:
    """Read a file in any supported format, or a name such as ``nsfnet`` or ``mesh:7x7``."""
    if format is not None:
        check_choice(format, TopologyFormat, "format")
    return reading.open_topology(os.fspath(source), format, encoding).network


def read_demands(
    source: Path,
    topology: Topology,
    *,
    line_rate: Number | None = None,
    format: DemandsFormat | None = None,
    encoding: str | None = None,
) -> list[Demand]:
    """Read a demands file, or the demands inside an SNDlib or TopoHub file."""
    if format is not None:
        check_choice(format, DemandsFormat, "format")
    rate = None if line_rate is None else parse_line_rate(line_rate)
    return reading.open_demands(os.fspath(source), _network(topology), format, encoding, rate)


def read_plan(source: Path, topology: Topology) -> Plan:
    """Read a plan's JSON. It is not checked until it is given to ``verify``."""
    return reading.open_plan(os.fspath(source), _network(topology))


def write_plan(plan: Plan, target: Path) -> None:
    """Write a plan's JSON as it is, unchecked. The file is replaced whole or not at all."""
    with replacing(os.fspath(target)) as file:
        write_text(write_plan_json(plan), file)


def place(
    topology: Topology,
    demands: Iterable[object] = (),
    *,
    alpha: Number | None = None,
    wavelengths: int | None = None,
    method: Method = "two-step",
    feedback_set: FeedbackMode = "best",
    existing: Iterable[object] = (),
    forbid: Iterable[object] = (),
    routing: Routing = "hops",
    time_limit: float | None = None,
    seed: int = 0,
) -> Plan:
    """Place converters and assign every wavelength. The plan has passed the verifier.

    Each demand is a ``Demand``, two nodes, a route of three or more nodes, or a dict with the
    keys of a demands file. Raises ``NoPlanError`` if no plan is found within the budget.
    """
    check_choice(method, Method, "method")
    settings = Settings(method=method, routing=routing, feedback_mode=feedback_set, seed=seed)
    budget, clock, network = Budget.of(alpha, wavelengths), _clock(time_limit), _network(topology)
    problem = Problem(
        network=network,
        demands=reading.check_demands(demands, network),
        budget=budget,
        existing=_nodes(network, existing),
        forbidden=_nodes(network, forbid),
    )
    return solver.solve(problem, settings, clock)


def assign(
    topology: Topology,
    demands: Iterable[object],
    *,
    at: Iterable[object] = (),
    routing: Routing = "hops",
    time_limit: float | None = None,
    seed: int = 0,
) -> Plan:
    """Use as few wavelengths as possible with converters only ``at`` these nodes."""
    settings = Settings(method="assign", routing=routing, seed=seed)
    clock, network = _clock(time_limit), _network(topology)
    checked = reading.check_demands(demands, network)
    problem = Problem(network=network, demands=checked, existing=_nodes(network, at))
    return solver.solve(problem, settings, clock)


def sweep(
    topology: Topology,
    demands: Iterable[object],
    *,
    method: Method = "two-step",
    feedback_set: FeedbackMode = "best",
    routing: Routing = "hops",
    time_limit: float | None = None,
    seed: int = 0,
) -> list[SweepPoint]:
    """A point at the budget L, then one at each budget up to ⌊3L/2⌋ that saves a converter."""
    check_choice(method, Method, "method")
    settings = Settings(method=method, routing=routing, feedback_mode=feedback_set, seed=seed)
    clock, network = _clock(time_limit), _network(topology)
    problem = Problem(network=network, demands=reading.check_demands(demands, network))
    return solver.sweep(solver.prepare(problem, settings, clock), method)


def verify(topology: Topology, plan: Plan, demands: Iterable[object] | None = None) -> list[str]:
    """The plan's violations, in words. It is valid if there are none."""
    network = _network(topology)
    checked = None if demands is None else reading.check_demands(demands, network)
    return violations(network, plan, checked)


def _clock(seconds: float | None) -> Clock:
    if seconds is not None and not (isinstance(seconds, int | float) and seconds >= 0):
        raise InputError(f"the time limit is {seconds!r}. Give a number of seconds, zero or more.")
    return Clock(seconds)


def _network(topology: Topology) -> Network:
    if isinstance(topology, Network):
        return topology
    if not hasattr(topology, "edges"):
        raise InputError("the topology must be a networkx graph, or come from read_topology.")
    return from_networkx(topology)


def _nodes(network: Network, names: Iterable[object]) -> frozenset[int]:
    return network.find_all([names] if isinstance(names, str) else names)
