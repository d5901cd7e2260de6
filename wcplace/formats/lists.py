"""Link lists and demand lists: one link or demand in each row of a table."""

import re
from collections.abc import Callable

from wcplace.formats.columns import Columns
from wcplace.formats.demand_builder import DemandBuilder
from wcplace.formats.document import Document
from wcplace.formats.network_builder import NetworkBuilder
from wcplace.formats.vocabulary import known_fields, meaning
from wcplace.model.errors import InputError, quote, warn

_PATH_SEPARATORS = (r"\s*(?:-*>|→)\s*", r"\s*;\s*", r"\s*\|\s*", r"\s*,\s*", r"\s+[-–]\s+", r"\s+")
_RARE_SEPARATORS = (r"\s*[-–]\s*", r"\s*/\s*", r"\s*:\s*")


def read_links(document: Document, builder: NetworkBuilder) -> None:
    table = document.table
    top = [cell for cell in table.head[0][1] if cell] if table.head else []
    side = [cells[0] for _, cells in table.head[1:]]
    cornered = bool(table.head) and (not table.head[0][1][0] or len(top) > 3)
    if cornered and len(side) > 1 and top[-len(side) :] == side:
        raise InputError(
            "this is a matrix, which is read only as demands. Give the topology first, "
            "with one link in each row."
        )
    columns = Columns(table, builder.label, ("source", "target", "length"), third="length")
    if "length" not in columns.index and {"count", "path"} & set(map(meaning, columns.ignored)):
        raise InputError(
            "these columns are those of demands, not of a topology. Give the topology first."
        )
    links = []
    for line, row in columns.rows():
        try:
            if "source" not in row or "target" not in row:
                raise InputError(
                    "a topology has a link in each row, and this row lacks an end. "
                    "Write source, target and, if you like, a length."
                )
            builder.add_link_and_nodes(row["source"], row["target"], _length(document, row))
        except InputError as error:
            raise error.at(line) from None
        links.append((row["source"], row["target"]))
    if not links and not columns.has_header:
        raise InputError("no links found, so this is not a topology. Write one link in each row.")
    others = {name for link in links[1:] for name in link}
    if not columns.has_header and len(links) > 2 and others.isdisjoint(links[0]):
        first = " to ".join(map(quote, links[0]))
        warn(
            f"{builder.label}: the first row was read as a link from {first}, which joins nothing "
            "else. If it is a header, write source and target; if a title, start it with #."
        )


def _length(document: Document, row: dict[str, str]) -> object:
    cell = row.get("length", "")
    if not cell.startswith("{"):
        return document.table.number(cell)
    # NetworkX's edge lists end in a dict of attributes.
    attributes = re.findall(r"'(\w+)': ([-+.\de]+)", cell)
    return known_fields(attributes).get("length", dict(attributes).get("weight"))


def read_demands(document: Document, builder: DemandBuilder) -> None:
    table = document.table
    allowed = ("source", "target", "count", "volume", "id", "path")
    columns = Columns(table, builder.label, allowed, "volume" if builder.line_rate else "count")
    if columns.index.keys() == {"source", "target"} and "length" in map(meaning, columns.ignored):
        raise InputError(
            "these columns are those of a topology, not of demands. Give the demands second."
        )
    for line, row in columns.rows():
        try:
            count = 1
            if "count" in row or "volume" in row:
                count = builder.lightpaths(
                    table.number(row.get("count", ""), whole=True),
                    table.number(row.get("volume", "")),
                )
            path = _split_path(row["path"], builder.network.matcher.get) if "path" in row else None
            builder.add(row.get("source"), row.get("target"), count, path, row.get("id"))
        except InputError as error:
            raise error.at(line) from None


def _split_path(cell: str, node_named: Callable[[str], int | None]) -> list[str]:
    """Split at the first separator that leaves only nodes, else at the one that leaves most."""
    best, most = [cell], 0
    for text in dict.fromkeys((cell, re.sub(r"^[\[(](.*)[\])]$", r"\1", cell))):
        for separator in _PATH_SEPARATORS + _RARE_SEPARATORS:
            names = re.split(separator, text)
            known = sum(node_named(name) is not None for name in names)
            if known == len(names) > 1:
                return names
            if known > most:
                best, most = names, known
    return best
