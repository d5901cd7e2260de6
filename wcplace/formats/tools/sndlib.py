"""SNDlib's native and XML formats: a network and its demand volumes."""

import re
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from wcplace.formats.shared.demand_builder import DemandBuilder, parse_volume
from wcplace.formats.shared.document import Document
from wcplace.formats.shared.network_builder import NetworkBuilder
from wcplace.formats.shared.vocabulary import normal
from wcplace.formats.syntax.tree import as_text, is_blank
from wcplace.model.errors import InputError, Where, counted, quote
from wcplace.model.numbers import exact

_SECTIONS = ("META", "NODES", "LINKS", "DEMANDS", "ADMISSIBLE_PATHS")
_SHAPES = {
    "NODES": "name ( longitude latitude )",
    "LINKS": "id ( source target ) ...",
    "DEMANDS": "id ( source target ) routing-unit value max-path-length",
}


class _Demand(NamedTuple):
    source: str
    target: str
    unit: object
    """The routing unit. The value is a number of these."""
    value: object
    id: str | None
    hop_limit: str | None
    where: Where


def _section(document: Document, wanted: str) -> Iterator[tuple[int, list[str]]]:
    """The lines of one section of a native file, as tokens."""
    section, opened, depth = "", 0, 0
    for number, line in enumerate(document.text.split("\n"), 1):
        tokens = re.findall(r"[()]|[^\s()]+", re.sub(r"(^|\s)#.*", "", line))
        if not tokens or (not section and tokens[0].startswith("?")):
            continue
        if not section:
            section, opened = tokens[0].upper(), number
            if section not in _SECTIONS or tokens[1:] not in ([], ["("], ["(", ")"]):
                remedy = f"Start one of {', '.join(_SECTIONS)} with ( on a line of its own."
                raise InputError(f"{quote(line.strip())} is in no SNDlib section. {remedy}", number)
        elif section == wanted and tokens not in (["("], [")"]):
            yield number, tokens
        if section == "META" and number > opened and tokens not in (["("], [")"]):
            continue
        depth += tokens.count("(") - tokens.count(")")
        if depth <= 0 and ")" in tokens:
            section, depth = "", 0
    if section:
        raise InputError(f"the {section} section never closes. Is the file cut short?", opened)


def _pair(tokens: list[str], section: str, at_least: int = 5) -> tuple[str, str]:
    if len(tokens) < at_least or (tokens[1], tokens[4]) != ("(", ")"):
        raise InputError(f"not a line of {section}. Write it as: {_SHAPES[section]}")
    return tokens[2], tokens[3]


def read_native_topology(document: Document, builder: NetworkBuilder) -> None:
    line = None
    try:
        for line, tokens in _section(document, "NODES"):  # noqa: B007
            builder.add_node(tokens[0])
            if tokens[1:] not in ([], ["(", ")"]):
                builder.locate(tokens[0], *_pair(tokens, "NODES"), geographic=True)
        if line is None:
            raise InputError("no NODES section, so this is not an SNDlib topology. Check the file.")
        for line, tokens in _section(document, "LINKS"):
            builder.add_link(*_pair(tokens, "LINKS"), where=line)
    except InputError as error:
        raise error.at(line) from None


def native_has_demands(document: Document) -> bool:
    return any(_section(document, "DEMANDS"))


def read_native_demands(document: Document, builder: DemandBuilder) -> None:
    demands: list[_Demand] = []
    for line, tokens in _section(document, "DEMANDS"):
        try:
            source, target = _pair(tokens, "DEMANDS", at_least=7)
        except InputError as error:
            raise error.at(line) from None
        limit = "".join(tokens[7:])
        demands.append(_Demand(source, target, tokens[5], tokens[6], tokens[0], limit, line))
    _add_demands(demands, any(_section(document, "ADMISSIBLE_PATHS")), builder)


def read_xml_topology(document: Document, builder: NetworkBuilder) -> None:
    sections = document.xml.all("networkStructure", "nodes")
    if not sections:
        raise InputError("no <nodes>, so this is not an SNDlib topology. Check the file.")
    geographic = sections[0].attributes.get("coordinatesType") != "pixel"
    element = sections[0]
    try:
        for element in sections[0].all("node"):
            id_ = as_text(element.attributes.get("id"), "the node's id")
            builder.add_node(id_)
            x, y = element.value("coordinates", "x"), element.value("coordinates", "y")
            builder.locate(id_, x, y, geographic)
        for element in document.xml.all("networkStructure", "links", "link"):
            a, b = (as_text(element.value(end), f"the {end}") for end in ("source", "target"))
            builder.add_link(a, b, where=element.line)
    except InputError as error:
        raise error.at(element.line) from None


def xml_has_demands(document: Document) -> bool:
    return bool(document.xml.all("demands", "demand"))


def read_xml_demands(document: Document, builder: DemandBuilder) -> None:
    demands: list[_Demand] = []
    for element in document.xml.all("demands", "demand"):
        try:
            source, target, volume = (
                as_text(element.value(tag), f"<{tag}>")
                for tag in ("source", "target", "demandValue")
            )
        except InputError as error:
            raise error.at(element.line) from None
        id_, limit = element.attributes.get("id"), element.value("maxPathLength")
        unit = element.value("routingUnit")
        demands.append(_Demand(source, target, unit, volume, id_, limit, element.line))
    paths = document.xml.all("demands", "demand", "admissiblePaths", "admissiblePath")
    _add_demands(demands, bool(paths), builder)


def read_tree_demands(entries: Iterable[tuple[Where, Any]], builder: DemandBuilder) -> None:
    """Demands in JSON or YAML that have SNDlib's keys."""
    demands = []
    for where, entry in entries:
        own = {normal(key): value for key, value in entry.items()}
        try:
            source, target, value = (
                as_text(own[key], f"the {key}") for key in ("source", "target", "demandvalue")
            )
        except InputError as error:
            raise error.at(where) from None
        id_, limit = (
            None if is_blank(own.get(k)) else str(own[k]) for k in ("id", "maxpathlength")
        )
        demands.append(_Demand(source, target, own["routingunit"], value, id_, limit, where))
    _add_demands(demands, False, builder)


def _add_demands(demands: list[_Demand], has_paths: bool, builder: DemandBuilder) -> None:
    rows = []
    for source, target, unit, value, id_, _, where in demands:
        try:
            size = 1 if is_blank(unit) else exact(unit)
            if size is None or size < 0:
                raise InputError(f"the routing unit is {quote(unit)}. Give a positive number.")
            volume = value if size in (0, 1) else size * parse_volume(value)
            rows.append((source, target, builder.lightpaths(volume=volume), id_, where))
        except InputError as error:
            raise error.at(where) from None
    builder.add_directed(rows)
    if limited := sum(1 for *_, limit, _ in demands if limit and limit.upper() != "UNLIMITED"):
        builder.ignore(f"the maximum path length of {counted(limited, 'demand')}")
    if has_paths:
        builder.ignore("the admissible paths")
