"""Link lists and demand lists: one link or demand in each row of a table."""

import re
from collections import Counter
from collections.abc import Callable

from wcplace.formats.shared.demand_builder import DemandBuilder
from wcplace.formats.shared.document import Document
from wcplace.formats.shared.network_builder import NetworkBuilder, to_float
from wcplace.formats.shared.vocabulary import known_fields, meaning
from wcplace.formats.syntax.table_numbers import Numbers
from wcplace.formats.tables.columns import Columns
from wcplace.formats.tables.counts import demand_counts, topology_counts
from wcplace.model.errors import InputError, quote, warn

_KM_A_MILE = 1.609344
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
    counts = topology_counts(table, builder.label)
    for name in counts.nodes if counts else ():
        builder.add_node(name)
    allowed = ("source", "target", "length", "fibres")
    columns = Columns(table, builder.label, allowed, "length", counts.line if counts else 0)
    if "length" not in columns.index and {"count", "path"} & set(map(meaning, columns.ignored)):
        raise InputError(
            "these columns are those of demands, not of a topology. Give the topology first."
        )
    title = columns.titles[columns.index["length"] :][:1] if "length" in columns.index else []
    unit = re.search(r"[(\[]\s*(m|mi|miles?)\s*[)\]]", "".join(title).lower())
    scale = 1 if not unit else 0.001 if unit[1] == "m" else _KM_A_MILE
    links = []
    for line, row in columns.rows():
        try:
            if "source" not in row or "target" not in row:
                raise InputError(
                    "a topology has a link in each row, and this row lacks an end. "
                    "Write source, target and, if you like, a length."
                )
            length = _length(row.get("length", ""), columns.numbers)
            fibres = columns.numbers.plain(row.get("fibres", ""), whole=True)
            builder.add_link_and_nodes(
                row["source"], row["target"], length and length * scale, fibres
            )
        except InputError as error:
            raise error.at(line) from None
        links.append((row["source"], row["target"]))
    if not links and not columns.titles:
        raise InputError("no links found, so this is not a topology. Write one link in each row.")
    if len(links) > 2:
        uses = Counter(name for link in links for name in link)
        for which, link in [("first", links[0]), ("last", links[-1])][bool(columns.titles) :]:
            if uses[link[0]] == uses[link[1]] == 1:
                warn(
                    f"{builder.label}: the {which} row was read as a link from "
                    f"{' to '.join(map(quote, link))}, which joins nothing else. "
                    "If it is not one, start it with #."
                )


def _length(cell: str, numbers: Numbers) -> float | None:
    if not cell.startswith("{"):
        return to_float(numbers.plain(cell), "length")
    attributes = re.findall(r"'(\w+)': ([-+.\de]+)", cell)  # As NetworkX writes them.
    return to_float(
        known_fields(attributes).get("length", dict(attributes).get("weight")), "length"
    )


def read_demands(document: Document, builder: DemandBuilder) -> None:
    table = document.table
    allowed = ("source", "target", "count", "volume", "id", "path")
    third = "volume" if builder.line_rate else "count"
    columns = Columns(
        table, builder.label, allowed, third, demand_counts(table, builder.label) or 0
    )
    if columns.index.keys() == {"source", "target"} and "length" in map(meaning, columns.ignored):
        raise InputError(
            "these columns are those of a topology, not of demands. Give the demands second."
        )
    for line, row in columns.rows():
        try:
            count = 1
            if "count" in row or "volume" in row:
                count = builder.lightpaths(
                    columns.numbers.plain(row.get("count", ""), whole=True),
                    columns.numbers.plain(row.get("volume", "")),
                )
            path = split_path(row["path"], builder.network.matcher.get) if "path" in row else None
            builder.add(row.get("source"), row.get("target"), count, path, row.get("id"))
        except InputError as error:
            raise error.at(line) from None


def split_path(cell: str, node_named: Callable[[str], int | None]) -> list[str]:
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
