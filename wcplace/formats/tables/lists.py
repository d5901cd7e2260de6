"""Link lists and demand lists: one link or demand in each row of a table."""

import re
from collections import Counter
from collections.abc import Callable

from wcplace.formats.shared.demand_builder import DemandBuilder
from wcplace.formats.shared.document import Document
from wcplace.formats.shared.network_builder import NetworkBuilder, to_float
from wcplace.formats.shared.units import split_unit, unit_of, with_unit
from wcplace.formats.shared.vocabulary import known_fields, meaning
from wcplace.formats.syntax.table import Table
from wcplace.formats.syntax.table_numbers import Numbers
from wcplace.formats.tables.columns import Columns
from wcplace.formats.tables.counts import demand_counts, topology_counts
from wcplace.model.errors import InputError, quote, warn
from wcplace.model.limits import LIGHTPATHS

_ATTRIBUTE = re.compile(r"'([^']+)': (?:(?:np|numpy)\.\w+\(|Decimal\()?'?([-+.\d][^,')}]*)")
"""A key and its number in the dict that NetworkX writes, also as ``np.float64(900.0)``."""
_SHARE_WORTH_COUNTING = 1 / 2
"""Lightpaths are counted first if the top rows promise this share of the limit, or more."""
_PATH_SEPARATORS = (r"\s*(?:-*>|→)\s*", r"\s*;\s*", r"\s*\|\s*", r"\s*,\s*", r"\s+[-–]\s+", r"\s+")
_RARE_SEPARATORS = (r"\s*[-–]\s*", r"\s*/\s*", r"\s*:\s*")


def read_links(document: Document, builder: NetworkBuilder) -> None:
    table = document.table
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
    unit = unit_of("".join(title))
    respelt = _whole_numbers(columns, builder.label)
    links = []
    for line, row in columns.rows():
        try:
            if "source" not in row or "target" not in row:
                raise InputError(
                    "a topology has a link in each row, and this row lacks an end. "
                    "Write source, target and, if you like, a length."
                )
            length = _length(row.get("length", ""), unit, columns.numbers)
            ends = (
                respelt.get(row["source"], row["source"]),
                respelt.get(row["target"], row["target"]),
            )
            fibres = columns.numbers.plain(row.get("fibres", ""), whole=True)
            builder.add_link_and_nodes(*ends, length, fibres)
        except InputError as error:
            raise error.at(line) from None
        links.append(ends)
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


def _whole_numbers(columns: Columns, label: str) -> dict[str, str]:
    """``2`` for ``2.0``, where one column of ends was written as floats and the other was not."""
    first = {cell for _, cells in columns.head() for n in columns.ends for cell in cells[n : n + 1]}
    if len(columns.ends) < 2 or not any(cell.endswith(".0") for cell in first):
        return {}
    sources, targets = (set(columns.count_cells(end)) for end in ("source", "target"))
    for whole, floats in ((sources, targets), (targets, sources)):
        respelt = {name: name[:-2] for name in sorted(floats) if re.fullmatch(r"\d+\.0", name)}
        alike = [name for name, number in respelt.items() if number in whole]
        if alike and len(respelt) == len(floats) and all(map(str.isdigit, whole)):
            warn(f"{label}: nodes like {alike[0]} were read as {respelt[alike[0]]}.")
            return respelt
    return {}


def _length(cell: str, unit: str, numbers: Numbers) -> float | None:
    if cell.startswith("{"):
        fields = known_fields(_ATTRIBUTE.findall(cell))
        return to_float(fields.get("length", fields.get("weight")), "length")
    number, own_unit = split_unit(cell)
    return to_float(with_unit(numbers.plain(number), own_unit or unit), "length")


def read_demands(document: Document, builder: DemandBuilder) -> None:
    table = document.table
    allowed = ("source", "target", "count", "volume", "id", "path")
    third = "volume" if builder.line_rate else "count"

    def is_node(name: str) -> bool:
        return builder.network.matcher.get(name) is not None

    after = demand_counts(table, builder.label, is_node) or 0
    columns = Columns(table, builder.label, allowed, third, after, is_node)
    if columns.index.keys() == {"source", "target"} and "length" in map(meaning, columns.ignored):
        raise InputError(
            "these columns are those of a topology, not of demands. Give the demands second."
        )
    _check_size(table, columns, builder)
    if columns.index.keys() == {"source", "target"}:
        builder.add_ends(columns.cells(), *columns.ends)
    else:
        _add_rows(columns, builder)
    builder.warn_of_both_ways()


def _check_size(table: Table, columns: Columns, builder: DemandBuilder) -> None:
    """Refuse too many lightpaths by a quick count, if the first rows suggest that many."""
    sizes = [field for field in ("count", "volume") if field in columns.index]
    if len(sizes) > 1:
        return
    head = [cells for _, cells in columns.head()]
    sample = Counter("".join(cells[columns.index[size] :][:1]) for size in sizes for cells in head)
    are_volumes = sizes == ["volume"]
    each = builder.lightpaths_in(sample, are_volumes) / len(head) if sample else 1
    if each * table.most_rows <= LIGHTPATHS.most * _SHARE_WORTH_COUNTING:
        return
    cells = columns.count_cells(sizes[0]) if sizes else Counter()
    cells[""] += max(columns.count_rows() - cells.total(), 0)  # Rows that end before the column.
    LIGHTPATHS.check(builder.lightpaths_in(cells, are_volumes))


def _add_rows(columns: Columns, builder: DemandBuilder) -> None:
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
