"""Opens a topology, demands or a plan, whatever its format."""

import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, NamedTuple

from wcplace.formats.graphs import gml, graphml, native, nodelink
from wcplace.formats.graphs.builtin import BUNDLED, bundled_file, generated
from wcplace.formats.plans import plan_json
from wcplace.formats.shared.demand_builder import DemandBuilder
from wcplace.formats.shared.document import Document, label_for
from wcplace.formats.shared.merges import Merges
from wcplace.formats.shared.network_builder import NetworkBuilder
from wcplace.formats.tables import lists, matrix
from wcplace.formats.tools import gnpy, sndlib
from wcplace.model.errors import InputError
from wcplace.model.network import Network
from wcplace.model.plan import Plan
from wcplace.model.rules import Rules
from wcplace.model.traffic import Demand


class _Format(NamedTuple):
    topology: Callable[[Document, NetworkBuilder], None] | None = None
    demands: Callable[[Document, DemandBuilder], None] | None = None
    has_demands: Callable[[Document], bool] | None = None
    """Set for formats in which a topology may bring its demands."""


FORMATS = {
    "yaml": _Format(native.read_topology, native.read_demands, native.has_demands),
    "gml": _Format(gml.read_topology),
    "graphml": _Format(graphml.read_topology),
    "sndlib": _Format(
        sndlib.read_native_topology, sndlib.read_native_demands, sndlib.native_has_demands
    ),
    "sndlib-xml": _Format(
        sndlib.read_xml_topology, sndlib.read_xml_demands, sndlib.xml_has_demands
    ),
    "node-link": _Format(nodelink.read_topology, nodelink.read_demands, nodelink.has_demands),
    "gnpy": _Format(gnpy.read_topology, gnpy.read_demands, gnpy.has_demands),
    "csv": _Format(lists.read_links, lists.read_demands),
    "matrix": _Format(demands=matrix.read_demands),
    "plan": _Format(demands=plan_json.read_demands),
}


@dataclass(frozen=True)
class Topology:
    """A network, with how it was read and a way to any demands in the same file."""

    network: Network
    format: str
    with_demands: Document | None = None
    merges: Merges = field(default_factory=Merges)
    """Not yet warned of, since a plan that is read later may state rules that count them."""

    def own_demands(
        self, line_rate: Fraction | None = None, one_way: bool = False
    ) -> list[Demand] | None:
        if self.with_demands is None:
            return None
        with blaming(self.with_demands.label):
            return _demands(self.with_demands, self.format, self.network, line_rate, one_way)


@contextmanager
def blaming(label: str) -> Iterator[None]:
    """Errors from inside this block name this file, unless they name another."""
    try:
        yield
    except InputError as error:
        raise error.at(file=label) from None


def is_file(path: str) -> bool:
    return path == "-" or (os.path.exists(path) and not os.path.isdir(path))


def open_topology(
    spec: str, format: str | None = None, encoding: str | None = None, rules: Rules | None = None
) -> Topology:
    """``spec`` is a file, ``-``, or else the name of a bundled or generated network.

    The ``rules`` decide only which values must be usable: the network is the same under all.
    """
    with blaming(label_for(spec)):
        if not is_file(spec):
            if network := generated(spec):
                return Topology(network, "generated")
            if bundled := bundled_file(spec):
                return Topology(open_topology(bundled).network, "bundled")
            if not os.path.exists(spec):
                built_in = ", ".join((*BUNDLED, "mesh:RxC", "ring:N"))
                raise InputError(f"no such file. Give a file, or one of {built_in}.")
        document = Document(spec, encoding)
        format = format or document.detect()
        reader = FORMATS[format]
        if reader.topology is None:
            raise InputError(f"this is a {format}, not a topology. Give the topology first.")
        builder = NetworkBuilder(document.label, "network" if spec == "-" else document.stem, rules)
        reader.topology(document, builder)
        brings_demands = reader.has_demands and reader.has_demands(document)
        network = builder.build()
        return Topology(network, format, document if brings_demands else None, builder.merges)


def open_demands(
    spec: str,
    network: Network,
    format: str | None = None,
    encoding: str | None = None,
    line_rate: Fraction | None = None,
    one_way: bool = False,
) -> list[Demand]:
    """``spec`` is a file, ``-``, or else the name of a bundled network, for its sample."""
    with blaming(label_for(spec)):
        path = spec if is_file(spec) else bundled_file(spec, demands=True) or spec
        document = Document(path, encoding, network.nodes)
        if format is None:
            format = document.detect()
            if format == "csv" and matrix.matrix_header(document.table, network.matcher):
                format = "matrix"
        return _demands(document, format, network, line_rate, one_way)


def _demands(
    document: Document, format: str, network: Network, line_rate: Fraction | None, one_way: bool
) -> list[Demand]:
    reader = FORMATS[format]
    lacking = format != "yaml" and reader.has_demands and not reader.has_demands(document)
    if reader.demands is None or lacking:
        raise InputError("this is a topology with no demands in it. Give a demands file second.")
    builder = DemandBuilder(network, document.label, line_rate, one_way)
    reader.demands(document, builder)
    return builder.build()


def check_demands(
    entries: Iterable[object], network: Network, one_way: bool = False
) -> list[Demand]:
    """Demands from Python: ``Demand`` objects, or the entries of a native demands file."""
    builder = DemandBuilder(network, "the demands", one_way=one_way)
    for number, entry in enumerate(entries, 1):
        try:
            if isinstance(entry, Demand):
                count = builder.lightpaths(entry.count)
                path = entry.path and [*map(str, entry.path)]
                ends, via = (str(entry.source), str(entry.target)), [*map(str, entry.via)]
                builder.add(*ends, count, path, entry.id, via, entry.loose, entry.disjoint_from)
            else:
                native.add_demand(_as_text(entry), builder)
        except InputError as error:
            raise error.at(f"demand {number}") from None
    return builder.build()


def _as_text(entry: Any) -> object:
    if isinstance(entry, dict):
        return {
            str(key): _as_text(value) if key == "path" else value if value is None else str(value)
            for key, value in entry.items()
        }
    return [*map(str, entry)] if isinstance(entry, list | tuple) else entry


def open_plan(path: str, network: Network, encoding: str | None = None) -> Plan:
    with blaming(label_for(path)):
        return plan_json.read_plan(Document(path, encoding, network.nodes), network)
