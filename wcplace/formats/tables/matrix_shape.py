"""Whether a table is a matrix, and which node each of its rows and columns stands for."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import islice, pairwise
from typing import NamedTuple

from wcplace.formats.shared.vocabulary import is_header, meaning
from wcplace.formats.syntax.table import Row, Table
from wcplace.formats.syntax.table_numbers import Numbers
from wcplace.formats.tables.columns import find_header
from wcplace.formats.tables.counts import is_count_in_words, is_whole
from wcplace.model.errors import InputError, listed, quote, warn
from wcplace.model.limits import VALUES
from wcplace.model.names import NameMatcher, fold

NOTHING = {"", "-", "--", "–", "—", "x", ".", "n/a", "na", "nan"}
INFINITE = {"inf", "infinity", "∞", "none"}
"""In a matrix of distances, these too mean that there is no link."""
_TOTALS = {"total", "totals", "sum", "grand total"}
_LIST_WIDTH = 3
"""A list without a header has at most so many columns, so a wider square can only be a matrix."""
_MOST_SLIPS = 1
"""A square with so many cells that are no numbers is still a matrix, so they can be reported."""


class MatrixRow(NamedTuple):
    line: int
    source: str
    targets: Sequence[str]
    cells: Sequence[str]


class Matrix(NamedTuple):
    names: list[str]
    rows: list[MatrixRow]
    numbers: Numbers


class Square(NamedTuple):
    """As many rows of values as each has cells, with names on one side at most."""

    rows: list[Row]
    names: list[str]
    """From a row or a comment above them, or a column before them; empty if there are none."""
    from_comment: bool = False
    first_column: int = 0

    @property
    def could_be_list(self) -> bool:
        has_words = not self.from_comment and not all(map(_is_value, self.names))
        return len(self.rows) <= _LIST_WIDTH and not has_words

    @property
    def has_empty_diagonal(self) -> bool:
        return all(_is_empty("".join(cells[n : n + 1])) for n, (_, cells) in enumerate(self.rows))

    @property
    def is_symmetric(self) -> bool:
        grid = [cells + [""] * (len(self.rows) - len(cells)) for _, cells in self.rows]
        return all(
            list(column) == row for column, row in zip(zip(*grid, strict=True), grid, strict=True)
        )

    def matrix(self, table: Table, unnamed: Sequence[str], label: str) -> Matrix:
        """The matrix, under its own names, else these."""
        names = self.names or list(unnamed)
        if self.from_comment:
            shown = listed([*map(quote, names)], 3)
            warn(f"{label}: took the comment above the matrix as its nodes' names: {shown}.")
        if len(set(names)) < len(names):
            raise InputError("the matrix names a node twice. Merge the two.", self.rows[0][0] - 1)
        rows = [
            MatrixRow(line, name, names, cells)
            for name, (line, cells) in zip(names, self.rows, strict=True)
        ]
        columns = range(self.first_column, self.first_column + len(names))
        return Matrix(names, rows, Numbers(table, columns, label))


def _is_value(cell: str) -> bool:
    word = cell.lower()
    return (
        word in NOTHING or word in INFINITE or bool(re.fullmatch(r"[-+]?[\d.,][\d.,\se+-]*", word))
    )


def _is_empty(cell: str) -> bool:
    word = cell.lower()
    return word in NOTHING or word in INFINITE or bool(re.fullmatch(r"[0.,]+(e[+-]?\d+)?|-1", word))


def find_square(table: Table) -> Square | None:
    """The square of values that ends the table, below any title, counts and row of names."""
    head = table.head
    widest = max((len(cells) for _, cells in head), default=0)
    above = [line for line, cells in head[:5] if len(cells) < min(widest - 1, 3) or len(cells) == 1]
    skipped = next((n for n, line in enumerate(above) if head[n][0] != line), len(above))
    if widest > 2 and _is_size(head[skipped : skipped + 1], widest):
        skipped += 1
    if widest < 2 or widest * widest > VALUES.most:
        return None
    rows = list(islice(table.rows(), skipped, skipped + widest + 2))
    indent = min((next(n for n, c in enumerate(cells) if c) for _, cells in rows), default=0)
    if beside := _square_beside_a_column(rows, widest - 1):
        return beside
    if len(rows) == widest + 1 and not indent:
        (_, names), *rows = rows
        side = [cells[0] for _, cells in rows]
        if len(set(filter(None, names))) < widest or side == names or is_header(names, False):
            return None
        square = Square(rows, names)
        if not square.has_empty_diagonal:
            return None
    elif len(rows) == widest and not _has_numbered_margins(rows):
        names = _names_in(table.comment_above(rows[0][0]), widest, table)
        square = Square(rows, names, from_comment=bool(names))
    else:
        return None
    widths = {len(cells) for _, cells in rows}
    if max(widths) > widest or (table.is_whitespace and widths != {widest}):
        return None
    seen = Counter(cell for _, cells in rows for cell in cells)
    slips = sum(times for cell, times in seen.items() if not _is_value(cell))
    return square if slips <= (0 if square.could_be_list else _MOST_SLIPS) else None


def _square_beside_a_column(rows: list[Row], size: int) -> Square | None:
    """A square after a column of names or row numbers that the top row, if any, does not repeat.

    pandas and R write this when only the rows or only the columns were given names.
    """
    has_top = len(rows) == size + 1 and not rows[0][1][0]
    top, body = (rows[0][1][1:], rows[1:]) if has_top else ([], rows)
    side = [cells[0] for _, cells in body]
    if len(body) != size or size < _LIST_WIDTH or len(set(filter(None, side))) < size:
        return None
    if not has_top or (_is_numbering(top) and not any(map(_is_value, side))):
        names = side
    elif _is_numbering(side) and len(top) == size and not any(map(_is_value, top)):
        names = side if _is_numbering([name.removeprefix("V") for name in top]) else top
    else:
        return None
    square = Square([(line, cells[1:]) for line, cells in body], names, first_column=1)
    are_values = all(_is_value(cell) for _, cells in square.rows for cell in cells)
    if not (are_values and square.has_empty_diagonal):
        return None
    is_named = not any(map(_is_value, side))
    is_sure = (has_top or is_named) and size > _LIST_WIDTH
    return square if is_sure or square.is_symmetric else None


def _is_numbering(cells: list[str]) -> bool:
    return any(cells == [str(n) for n in range(first, first + len(cells))] for first in (0, 1))


def _has_numbered_margins(rows: list[Row]) -> bool:
    """Whether the first row and column are numbered nodes, and no part of a symmetric matrix.

    The corner is then empty, as in a matrix with an empty diagonal. Two things tell them apart:
    the rest of the diagonal is filled in, or the numbers run on without a gap.
    """
    corner, *top = rows[0][1]
    if corner or not all(map(is_whole, top)) or {*top} != {cells[0] for _, cells in rows[1:]}:
        return False
    has_diagonal = any(any(cells[n : n + 1]) for n, (_, cells) in enumerate(rows))
    return has_diagonal or all(int(b) == int(a) + 1 for a, b in pairwise(top))


def _is_size(rows: list[Row], size: int) -> bool:
    """Whether this is a line like ``14 14`` or ``14 21``, which starts with the matrix's size."""
    return any(
        len(cells) == 2 and cells[0] == str(size) and cells[1].isdigit() for _, cells in rows
    )


def _names_in(comment: list[str], size: int, table: Table) -> list[str]:
    """The words of a comment, if they can be the nodes' names. Prose has words in lower case."""
    is_prose = table.is_whitespace and any(re.fullmatch(r"[a-z]{3,}|.*:", word) for word in comment)
    fits = len(set(comment)) == len(comment) == size and not is_header(comment, False)
    return comment if fits and not is_prose else []


def own_names(table: Table) -> list[str]:
    """The nodes of a topology's matrix, if the names down its side are those along its top."""
    wide = [row for row in table.head if sum(map(bool, row[1])) > 1]
    if len(wide) > 2 and _is_size(wide[:1], len(wide[2][1]) - 1):
        del wide[0]
    if not wide:
        return []
    line, top = wide[0]
    across = [cell for cell in top if cell and fold(cell) not in _TOTALS]
    rows = [cells for _, cells in islice((r for r in table.rows() if r[0] > line), len(across) + 2)]
    side = [name for cells in rows if fold(name := next(filter(None, cells))) not in _TOTALS]
    keys = {*map(fold, side)}
    if len(side) < 2 or len(keys) < len(side) - 1 or len(set(across)) < max(len(across), 2):
        return []
    if top[0] and fold(across[0]) not in keys:  # A corner, unless this is a row of a list.
        if _is_value(across[0]) or (len(across) <= _LIST_WIDTH and _is_value(across[-1])):
            return []
        del across[0]
    values = [cell for cells in rows[:5] for cell in [*filter(None, cells)][1:]]
    diagonal = ("".join(cells[n : n + 1]) for n, cells in enumerate(rows, 1))
    # Numbered nodes make a list of links look like this too, unless the shape is exactly right.
    is_exact = all(map(_is_empty, diagonal)) and max(map(len, rows)) == len(across) + 1
    is_doubtful = _is_value(across[0]) and (top[0] == across[0] or len(across) <= _LIST_WIDTH)
    if (is_doubtful and not is_exact) or 2 * sum(map(_is_value, values)) <= len(values):
        return []
    if not top[0] and across[:-1] == side[1:]:  # A triangle without its diagonal.
        return list(dict.fromkeys([*side, across[-1]]))
    shared = len(keys.intersection(map(fold, across)))
    has_slips = not top[0] and 2 * shared > len(across) >= len(side) and not _is_value(across[0])
    return list(dict.fromkeys(side)) if shared == len(keys) == len(across) or has_slips else []


def matrix_header(table: Table, nodes: NameMatcher) -> Row | None:
    """The row of column names, if the table is a matrix, with a corner cell before them."""
    if (header := find_header(table)) and None in map(nodes.get, header[1][1:]):
        return None
    head = table.head
    for number, (line, cells) in enumerate(head[:-1]):
        known = [nodes.get(cell) is not None for cell in cells]
        is_count = (len(cells) == 1 and cells[0].isdigit()) or is_count_in_words(cells)
        if is_count or not any(known):  # The latter is a title.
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


def is_margin(name: str) -> bool:
    """Whether a row or column with this name holds totals or notes."""
    return fold(name) in _TOTALS or meaning(name) == "remark"


def named_matrix(table: Table, header: Row, nodes: NameMatcher, label: str) -> Matrix:
    """The matrix below this row of names, with names down the side. It may be a triangle."""
    rows = [row for row in table.rows() if row[0] > header[0]]
    side = min(next(n for n, cell in enumerate(cells) if cell) for _, cells in rows)
    targets = header[1][side + 1 :]
    margins = {
        name
        for name in (*targets, *(cells[side] for _, cells in rows))
        if is_margin(name) and nodes.get(name) is None
    }
    if margins:
        warn(f"{label}: left out {listed([*map(quote, sorted(margins))])}.")
    names = [name for name in targets if name not in margins]
    check_names([(header[0], name) for name in names], nodes)
    rows = [(line, cells[side:]) for line, cells in rows if cells[side] not in margins]
    check_names([(line, cells[0]) for line, cells in rows], nodes)
    shape = _shape(table, [cells[1:] for _, cells in rows], len(targets))
    aligned = []
    for line, (source, *cells) in rows:
        if len(cells) > len(targets):
            remedy = "Give every column a node's name."
            raise InputError(f"this row has more cells than the top row. {remedy}", line)
        columns = targets
        if shape == "upper":
            columns = targets[len(targets) - len(cells) :]
        elif shape == "no diagonal":
            columns = [name for name in targets if nodes.get(name) != nodes.get(source)]
        if margins:
            cells = ["" if n in margins else c for n, c in zip(columns, cells, strict=False)]
        aligned.append(MatrixRow(line, source, columns, cells))
    return Matrix(names, aligned, Numbers(table, range(side + 1, len(header[1])), label))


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


def check_names(names: list[tuple[int, str]], nodes: NameMatcher) -> None:
    seen: set[int] = set()
    for line, name in names:
        try:
            node = nodes.find(name)
        except InputError as error:
            raise error.at(line) from None
        if node in seen:
            raise InputError(f"the matrix lists {quote(name)} twice. Merge the two.", line)
        seen.add(node)
