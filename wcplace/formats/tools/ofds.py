"""The Open Fibre Data Standard's JSON: networks of nodes and spans."""

from collections.abc import Sequence
from itertools import pairwise
from statistics import median
from typing import Any, NamedTuple

from wcplace.formats.shared.document import Document
from wcplace.formats.shared.network_builder import Arc, NetworkBuilder, to_float
from wcplace.formats.shared.vocabulary import known_fields
from wcplace.formats.syntax.tree import as_map, as_text, dig, entries
from wcplace.model.errors import InputError, Where, counted, listed, quote, warn
from wcplace.model.lengths import are_degrees, great_circle
from wcplace.model.network import Position

_METRES_FROM = 100
"""Stated lengths this many times those on the map are metres. Slack and detours add far less."""
_IN_SERVICE, _GONE = "operational", "decommissioned"


class Span(NamedTuple):
    """A span's ends by id, if known, its other properties and the points along it."""

    start: str | None
    end: str | None
    properties: dict[str, Any]
    lines: list[list[Position]]
    where: Where
    share: float = 1
    """Its part of the stated length, if it is one stretch of a longer line."""


def read_topology(document: Document, builder: NetworkBuilder) -> None:
    tree = as_map(document.tree, "an OFDS file")
    networks = [each for _, each in entries(tree, "networks")] if "networks" in tree else [tree]
    if len(networks) > 1:
        warn(
            f"{builder.label}: its {len(networks)} networks were read as one, with no node shared."
        )
    elif isinstance(name := dig(next(iter(networks), None), "name"), str) and name:
        builder.name = name
    spans: list[Span] = []
    places: dict[str, Position] = {}
    for number, entry in enumerate(networks, 1):
        network = as_map(entry, "a network")
        if "nodes" not in network and "spans" not in network:
            raise InputError("a network has no nodes or spans in it. Give a file that embeds them.")
        prefix = f"{number}/" if len(networks) > 1 else ""
        where: Where = None
        try:
            for where, node in entries(network, "nodes"):  # noqa: B007
                id_ = prefix + as_text(as_map(node, "a node").get("id"), "the node's id")
                add_node(id_, node.get("name"), node.get("location"), places, builder)
            for where, span in entries(network, "spans"):
                ends = (as_map(span, "a span").get(end) for end in ("start", "end"))
                a, b = (
                    None if e in (None, "") else prefix + as_text(e, "a span's end") for e in ends
                )
                spans.append(Span(a, b, span, lines_of(span.get("route")), where))
        except InputError as error:
            raise error.at(where) from None
    add_spans(spans, places, builder)


def add_node(
    id_: str, name: object, geometry: object, places: dict[str, Position], builder: NetworkBuilder
) -> None:
    """Add a node, and note its position in ``places``."""
    builder.add_node(id_, None if name is None else as_text(name, "the node's name"))
    if dig(geometry, "type") == "Point" and dig(geometry, "coordinates"):
        places[id_] = position(dig(geometry, "coordinates"))
        builder.locate(id_, *places[id_], geographic=True)


def position(point: object) -> Position:
    if isinstance(point, list) and len(point) > 1:
        x, y = (to_float(value, "coordinate") for value in point[:2])
        if x is not None and y is not None:
            return x, y
    raise InputError("a point needs a longitude and a latitude. Write it like [4.9, 52.4].")


def lines_of(geometry: object) -> list[list[Position]]:
    """The parts of a LineString or MultiLineString. Any other geometry has none."""
    kind, points = dig(geometry, "type"), dig(geometry, "coordinates")
    if kind not in ("LineString", "MultiLineString") or not isinstance(points, list):
        return []
    parts = [points] if kind == "LineString" else points
    return [[*map(position, part)] for part in parts if isinstance(part, list) and part]


def add_spans(spans: Sequence[Span], places: dict[str, Position], builder: NetworkBuilder) -> None:
    """A span's length is the one that it states, else that of its route on the map."""
    usable = _usable(spans, builder.label)
    fields = [known_fields(span.properties.items()) for span in usable]
    stated = [to_float(builder.usable(each).get("length"), "length") for each in fields]
    stated = [km and km * span.share for km, span in zip(stated, usable, strict=True)]
    drawn = [_km(span.lines) for span in usable]
    direct = (_km([[places[e] for e in span[:2] if e in places]]) for span in usable)
    ratios = [
        km / mapped
        for km, line, gap in zip(stated, drawn, direct, strict=True)
        if km and (mapped := line or gap)
    ]
    in_metres = bool(ratios) and median(ratios) > _METRES_FROM
    if in_metres:
        warn(f"{builder.label}: the lengths were taken as metres, as in km they dwarf the map.")
    arcs = []
    for span, own, km, line in zip(usable, fields, stated, drawn, strict=True):
        length = line if km is None else km / 1000 if in_metres else km
        arc = Arc(span.start or "", span.end or "", length, span.where, own.get("fibres"))
        if span.properties.get("directed") is True:
            arcs.append(arc)
        else:
            try:
                builder.add_link(*arc)
            except InputError as error:
                raise error.at(span.where) from None
    builder.add_arcs(arcs)


def _usable(spans: Sequence[Span], label: str) -> list[Span]:
    standing = [span for span in spans if span.properties.get("status") != _GONE]
    usable = [span for span in standing if span.start and span.end]
    if spans and not usable:
        raise InputError("no span in service names its start and end nodes. Add them.")
    if gone := len(spans) - len(standing):
        warn(f"{label}: left out {counted(gone, f'{_GONE} span')}.")
    if loose := len(standing) - len(usable):
        warn(f"{label}: left out {counted(loose, 'span')} without a node at each end.")
    states = [s for span in usable if (s := span.properties.get("status")) and s != _IN_SERVICE]
    if states and any("fibreLength" in s.properties or "start" in s.properties for s in usable):
        kinds = listed(sorted({*map(quote, states)}))
        warn(f"{label}: used {counted(len(states), 'span')} with the status {kinds}.")
    return usable


def _km(lines: list[list[Position]]) -> float | None:
    if not all(map(are_degrees, lines)):
        return None
    return round(sum(great_circle(*ends) for line in lines for ends in pairwise(line)), 3) or None
