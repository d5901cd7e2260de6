"""Traffic matrices, full or triangular, with node names along the top and down the side."""

import re
from collections.abc import Iterator
from itertools import pairwise

from wcplace.formats.shared.demand_builder import DemandBuilder
from wcplace.formats.shared.document import Document
from wcplace.formats.shared.vocabulary import meaning
from wcplace.formats.syntax.table import Row, Table
from wcplace.formats.syntax.table_numbers import Numbers
from wcplace.formats.tables.columns import find_header
from wcplace.model.errors import InputError, Where, listed, quote, warn
from wcplace.model.names import NameMatcher, fold

_NOTHING = {"", "-", "--", "–", "—", "x", ".", "n/a", "na", "nan"}
_TOTALS = {"total", "totals", "sum", "grand total"}


def _is_value(cell: str) -> bool:
    return cell.lower() in _NOTHING or bool(re.fullmatch(r"[-+]?[\d.,][\d., e+-]*", cell))


def matrix_header(table: Table, nodes: NameMatcher) -> Row | None:
    """The row of column names, if the table is a matrix, with a corner cell before them."""
    if (header := find_header(table)) and None in map(nodes.get, header[1][1:]):
        return None
    head = table.head
    for number, (line, cells) in enumerate(head[:-1]):
        known = [nodes.get(cell) is not None for cell in cells]
        if not any(known) or (len(cells) == 1 and cells[0].isdigit()):  # A title, or a count.
            continue
        below = [row for _, row in head[number + 1 :]]
        if known[0]:
            # Whitespace cannot show an empty corner; the rows below are then one cell longer.
            longer = max(map(len, below)) == len(cells) + 1
            square = [row[0] for row in below] == cells[: len(below)] and len(below) > 1
            valued = all(_is_value(c) and nodes.get(c) is None for row in below for c in row[1:2])
            numeric = square and (longer or len(cells) > 3)
            cornerless = all(known) and len(cells) > 1 and (valued or numeric)
            return (line, ["", *cells]) if cornerless else None
        corner = max(known.index(True) - 1, 0)
        corner = min([corner] + [n for row in below for n, cell in enumerate(row) if cell])
        if _is_value(cells[corner]) and cells[corner][:1].isdigit():
            return None
        values = [cell for row in below for cell in row[corner + 1 :]]
        return (line, cells) if 2 * sum(map(_is_value, values)) > len(values) - 1 else None
    return None


def read_demands(document: Document, builder: DemandBuilder) -> None:
    header = matrix_header(document.table, builder.network.matcher)
    if header is None:
        raise InputError("not a matrix. Put node names along the top and down the first column.")
    builder.add_directed(_cells(document.table, header, builder))


def _cells(
    table: Table, header: Row, builder: DemandBuilder
) -> Iterator[tuple[str, str, int, None, Where]]:
    rows = [row for row in table.rows() if row[0] > header[0]]
    side = min(next(n for n, cell in enumerate(cells) if cell) for _, cells in rows)
    targets = header[1][side + 1 :]
    nodes = builder.network.matcher
    margins = {
        name
        for name in (*targets, *(cells[side] for _, cells in rows))
        if (fold(name) in _TOTALS or meaning(name) == "remark") and nodes.get(name) is None
    }
    if margins:
        warn(f"{builder.label}: left out {listed([*map(quote, sorted(margins))])}.")
    _check_names([(header[0], name) for name in targets if name not in margins], nodes)
    rows = [(line, cells[side:]) for line, cells in rows if cells[side] not in margins]
    _check_names([(line, cells[0]) for line, cells in rows], nodes)
    numbers = Numbers(table, range(side + 1, len(header[1])), builder.label)
    shape = _shape(table, [cells[1:] for _, cells in rows], len(targets))
    for line, (source, *cells) in rows:
        if len(cells) > len(targets):
            remedy = "Give every column a node's name."
            raise InputError(f"this row has more cells than the top row. {remedy}", line)
        columns = targets
        if shape == "upper":
            columns = targets[len(targets) - len(cells) :]
        elif shape == "no diagonal":
            columns = [name for name in targets if nodes.get(name) != nodes.get(source)]
        for target, cell in zip(columns, cells, strict=False):
            if cell.lower() not in _NOTHING and target not in margins:
                try:
                    count = builder.cell(numbers.plain(cell, whole=not builder.line_rate))
                except InputError as error:
                    raise error.at(f"line {line}, column {quote(target)}") from None
                yield source, target, count, None, line


def _shape(table: Table, rows: list[list[str]], columns: int) -> str:
    """Where the cells of short rows belong, if the file does not write its empty cells."""
    widths = [len(cells) for cells in rows]
    steps = {after - before for before, after in pairwise(widths)}
    if not table.drops_empty_cells or any("" in cells for cells in rows):
        return "as written"
    if steps == {-1}:
        return "upper"
    if not table.is_whitespace or steps == {1} or set(widths) <= {columns}:
        return "as written"
    if set(widths) == {columns - 1}:
        return "no diagonal"
    raise InputError("the rows of the matrix differ in length. Write 0 or - in each empty cell.")


def _check_names(names: list[tuple[int, str]], nodes: NameMatcher) -> None:
    seen: set[int] = set()
    for line, name in names:
        try:
            node = nodes.find(name)
        except InputError as error:
            raise error.at(line) from None
        if node in seen:
            raise InputError(f"the matrix lists {quote(name)} twice. Merge the two.", line)
        seen.add(node)
