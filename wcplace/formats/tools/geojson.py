"""GeoJSON, the Open Fibre Data Standard's included: points are nodes and lines are links."""

from typing import Any

from wcplace.formats.shared.document import Document
from wcplace.formats.shared.network_builder import NetworkBuilder
from wcplace.formats.shared.vocabulary import known_fields
from wcplace.formats.syntax.tree import as_map, as_text, dig, entries
from wcplace.formats.tools.ofds import Span, add_node, add_spans, lines_of
from wcplace.model.errors import InputError, Where, counted, warn
from wcplace.model.network import Position

_DECIMALS = 5
"""A line ends at a point if their degrees agree to so many decimals, which is about a metre."""


def read_topology(document: Document, builder: NetworkBuilder) -> None:
    tree = as_map(document.tree, "a GeoJSON file")
    if isinstance(name := tree.get("name"), str) and name:
        builder.name = name
    collection = {"features": [tree]} if tree.get("type") == "Feature" else tree
    features = list(entries(collection, "features"))
    networks = {str(dig(each, "properties", "network", "id")) for _, each in features} - {"None"}
    if len(networks) > 1:
        warn(
            f"{builder.label}: its {len(networks)} networks were read as one, with no node shared."
        )
    nodes = _Nodes(builder, by_network=len(networks) > 1)
    lines, spans, others = [], [], 0
    where: Where = None
    try:
        for where, feature in features:
            properties = as_map(as_map(feature, "a feature").get("properties") or {}, "properties")
            kind, fields = dig(feature, "geometry", "type"), known_fields(properties.items())
            has_ends = "source" in fields and "target" in fields
            if kind in ("LineString", "MultiLineString") or (kind is None and has_ends):
                lines.append((where, properties, lines_of(feature.get("geometry"))))
            elif kind == "Point" or (kind is None and fields.keys() & {"id", "name"}):
                nodes.add_point(feature, properties)
            else:
                others += 1
        for where, properties, parts in lines:
            a = nodes.end(properties, "source", parts[0][0] if parts else None)
            b = nodes.end(properties, "target", parts[-1][-1] if parts else None)
            spans.append(Span(a, b, properties, parts, where))
    except InputError as error:
        raise error.at(where) from None
    if not spans:
        raise InputError("it has no lines, so no links. Give the file that has the spans.")
    if others:
        warn(f"{builder.label}: ignored {counted(others, 'feature')} other than points and lines.")
    add_spans(spans, nodes.places, builder)


class _Nodes:
    """The nodes: the file's points, and those that only its lines name."""

    def __init__(self, builder: NetworkBuilder, by_network: bool) -> None:
        self.places: dict[str, Position] = {}
        self._builder = builder
        self._by_network = by_network
        self._named: dict[str, list[str]] = {}
        self._at: dict[Position, list[str]] = {}
        self._points = 0

    def add_point(self, feature: dict[str, Any], properties: dict[str, Any]) -> None:
        self._points += 1
        fields = known_fields(properties.items())
        name = fields.get("name")
        stated = next(
            v for v in (fields.get("id"), feature.get("id"), name, self._points) if v is not None
        )
        id_ = self._id(stated, properties)
        add_node(
            id_,
            name or stated,
            feature.get("geometry"),
            self.places,
            self._builder,
        )
        self._named.setdefault(str(name), []).append(id_)
        if id_ in self.places:
            self._at.setdefault(_rounded(self.places[id_]), []).append(id_)

    def end(self, line: dict[str, Any], field: str, tip: Position | None) -> str | None:
        """The node that a line names for this end, else the one point at its tip."""
        end = known_fields(line.items()).get(field)
        if end is None or end == "":
            found = self._at.get(_rounded(tip), []) if tip else []
            return found[0] if len(found) == 1 else None
        node = end if isinstance(end, dict) else {"id": end}
        id_ = self._id(node.get("id", node.get("name")), line)
        if self._builder.has_node(id_):
            return id_
        if len(alike := self._named.get(str(end), [])) == 1:
            return alike[0]
        if isinstance(end, dict) or not self._points:
            place = node.get("location") or (tip and {"type": "Point", "coordinates": [*tip]})
            add_node(id_, node.get("name", node.get("id")), place, self.places, self._builder)
        return id_

    def _id(self, stated: object, properties: dict[str, Any]) -> str:
        id_ = as_text(stated, "the node's id")
        return f"{dig(properties, 'network', 'id')}/{id_}" if self._by_network else id_


def _rounded(point: Position) -> Position:
    return round(point[0], _DECIMALS), round(point[1], _DECIMALS)
