"""Which column of a list is which. Link lists and demand lists share these rules."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence

from wcplace.formats.shared.vocabulary import (
    check_spelling,
    is_header,
    is_second_length,
    meaning,
    normal,
    warn_ignored,
)
from wcplace.formats.syntax.table import Row, Table
from wcplace.formats.syntax.table_numbers import Numbers
from wcplace.model.errors import InputError, counted, quote, warn

_LETTER_HEADERS = (["u", "v"], ["s", "t"], ["s", "d"])
_ROW_NUMBERS = ("number", "num", "n")
_VAGUE = (*_ROW_NUMBERS, "start", "end", "value", "rate", "capacity", "demand", *"abzstduv")
"""Headers that give way to a plainer one with the same meaning."""
_NUMERIC = ("count", "volume", "length")
_DEFAULT_TITLE = re.compile(r"(?i)(v|x|var|col|column|field|_c|unnamed:|spalte|colonne)?[ _]?(\d)")
"""What pandas, R, Spark and spreadsheets call a column that was given no name."""


class Columns:
    """A list's rows as fields. Without a header the columns are source, target and ``third``.

    A column called ``weight`` stands for ``third`` where no other does.
    """

    def __init__(
        self,
        table: Table,
        label: str,
        allowed: Sequence[str],
        third: str,
        after: int = 0,
        is_node: Callable[[str], bool] | None = None,
    ) -> None:
        """Without a header, lines up to ``after`` are no part of the list.

        ``is_node`` knows the nodes, where the topology has been read already.
        """
        self._is_node = is_node
        self._table = table
        self._label = label
        self._third = third
        self.ignored: list[str] = []
        self.titles: list[str] = []
        """The header's cells, if there is one."""
        self._first_line = 0
        if header := find_header(table):
            self._first_line, self.titles = header[0] + 1, header[1]
            self.index = self._by_name(header, allowed)
            skipped = [row for row in table.head if row[0] < header[0] and len(row[1]) > 1]
            if skipped and not table.is_whitespace:
                warn(f"{label}: skipped {counted(len(skipped), 'row')} above the header.")
        else:
            self.index = self._by_position(allowed, after)
        self.numbers = Numbers(table, {self.index.get(field) for field in _NUMERIC}, label)

    def _by_name(self, header: Row, allowed: Sequence[str]) -> dict[str, int]:
        line, cells = header
        index: dict[str, int] = {}
        fields = [meaning(cell) for cell in cells]
        plain = [meaning(cell) for cell in cells if normal(cell) not in _VAGUE]
        stand_ins = {"weight": self._third, "name": "id"}
        for column, (cell, field) in enumerate(zip(cells, fields, strict=True)):
            stand_in = stand_ins.get(field or normal(cell))
            field = stand_in if stand_in and stand_in not in fields else field
            gives_way = field in plain or (not column and normal(cell) in _ROW_NUMBERS)
            if (normal(cell) in _VAGUE and gives_way) or is_second_length(cell, cells):
                self.ignored.append(cell)
            elif field in index and field != "id":
                both = f"{quote(cells[index[field]])} and {quote(cell)}"
                raise InputError(f"the columns {both} mean the same. Keep or rename one.", line)
            elif field and field in allowed:
                index.setdefault(field, column)
            elif normal(cell) and field not in ("remark", "id", "name"):
                self.ignored.append(cell)
                try:
                    check_spelling(cell, [f for f in allowed if f not in fields], "column")
                except InputError as error:
                    raise error.at(line) from None
        return index

    def _by_position(self, allowed: Sequence[str], after: int) -> dict[str, int]:
        head = [row for row in self._table.head if row[0] > after]
        data = [row for row in head if sum(map(bool, row[1])) > 1]
        fields = ["source", "target", self._third]
        if not data:
            return {field: column for column, field in enumerate(fields)}
        line, first = data[0]
        words = {meaning(cell) for cell in first if len(cell) > 1}
        if words & {"source", "target"} and words & {*_NUMERIC}:
            missing = "target" if "source" in words else "source"
            raise InputError(f'the header has no "{missing}" column. Add it.', line)
        if {"lon", "lat"} <= words:
            raise InputError("these rows are nodes. Give a source and a target in each row.", line)
        indent = min(_indent(cells) for _, cells in data)
        numbered = _indent(first) == indent + 1 and all(c[indent].isdigit() for _, c in data[1:])
        self._first_line = line
        if numbered or _words_above_numbers(data) or self._has_default_header(data):
            indent += numbered
            self._first_line, self.titles = line + 1, first
            if (named := meaning("".join(first[indent + 2 :][:1]))) in _NUMERIC:
                fields[2] = named or ""
                self.ignored += [] if named in allowed else [first[indent + 2]]
            found = ", ".join(["a row number"] * numbered + fields[: len(first) - indent])
            warn(
                f"{self._label}: took line {line} as a header for {found}. If it is data, put a "
                "header with those words above it."
            )
        elif head[0][0] < line:
            warn(f"{self._label}: skipped {quote(''.join(head[0][1]))} as a title.")
        return {field: indent + n for n, field in enumerate(fields) if field in allowed}

    def _has_default_header(self, rows: list[Row]) -> bool:
        """Whether the first row only numbers the columns, like ``0,1,2``, and is no row of data."""
        line, first = rows[0]
        titles = [_DEFAULT_TITLE.fullmatch(cell) for cell in first]
        kinds = {(title[1], int(title[2]) - n) if title else None for n, title in enumerate(titles)}
        if len(rows) < 2 or len(kinds) > 1 or (kind := kinds.pop()) is None:
            return False
        is_pandas = kind == (None, 0) and not self._table.is_whitespace
        if not is_pandas and not (kind[0] and kind[1] < 2):
            return False
        is_doubtful = is_pandas and len(first) == 3
        if self._is_node and not all(map(self._is_node, first[:2])):
            return True
        if not self._is_node:
            names = {name for n, cells in self._table.rows() if n > line for name in cells[:2]}
            alike = (title for title in map(_DEFAULT_TITLE.fullmatch, names) if title)
            is_apart = all(title[1] != kind[0] for title in alike)
            if is_apart or (is_pandas and len(first) == 3 and "0" not in names):
                return True
            is_doubtful = is_doubtful or (is_pandas and self._only_leaf_is("0"))
        if is_doubtful:
            warn(
                f"{self._label}: line {line} was read as data, but {','.join(first)} is also the "
                "header that pandas writes. If it is that, start it with #."
            )
        return False

    def _only_leaf_is(self, name: str) -> bool:
        """Whether this node has a single link, and every other has more."""
        uses = Counter(end for _, cells in self._table.rows() for end in cells[:2])
        return [end for end, times in uses.items() if times == 1] == [name]

    @property
    def ends(self) -> list[int]:
        """The columns of the source and the target, if there are such."""
        return [self.index[end] for end in ("source", "target") if end in self.index]

    def head(self) -> list[Row]:
        """The first data rows."""
        return [row for row in self._table.head if row[0] >= self._first_line]

    def count_rows(self) -> int:
        """A quick count of the data rows. It may miss some, but adds none."""
        return self._table.fewest_rows(self._first_line, self.titles)

    def count_cells(self, field: str) -> Counter[str]:
        """A quick count of what a column holds. It may miss rows, but adds none."""
        return self._table.tally(self.index[field], self._first_line, self.titles)

    def rows(self) -> Iterator[tuple[int, dict[str, str]]]:
        """Each data row's line and the fields that are filled in."""
        columns = list(self.index.items())
        for line, cells in self.cells():
            width = len(cells)
            yield line, {field: cells[n] for field, n in columns if n < width and cells[n]}

    def cells(self) -> Iterator[Row]:
        """The data rows. A repeated header is skipped."""
        warn_ignored(self._label, "column", self.ignored)
        if hidden := self._table.commented_rows(after=max(self._first_line - 1, 0)):
            rows = counted(hidden, "row")
            warn(f"{self._label}: skipped {rows} starting with #. Quote a cell that is no comment.")
        titles, first_line = self.titles, self._first_line
        most = len(titles) or 1 + max(self.index.values())
        for row in self._table.rows():
            line, cells = row
            if line < first_line or cells == titles:
                continue
            if len(cells) > most:
                usual = "the header has" if self.titles else f"source, target, {self._third} are"
                raise InputError(
                    f"{len(cells)} columns, but {usual} {most}. Name each column in a header row, "
                    "and put names that contain the separator in double quotes. A matrix needs as "
                    "many rows as columns.",
                    line,
                )
            yield row


def is_indexed_list(table: Table, is_node: Callable[[str], bool]) -> bool:
    """Whether this is a list under pandas' own row and column numbers, which look like nodes."""
    top, *rows = [cells for _, cells in table.head] or [[]]
    if top not in (["", "0", "1"], ["", "0", "1", "2"]):
        return False
    is_square = len(rows) == len(top) - 1
    if is_square and all(cells[n : n + 1] in ([], [""], ["0"]) for n, cells in enumerate(rows, 1)):
        return False
    return all(
        cells[0] == str(n) and len(set(filter(is_node, cells[1:3]))) == 2
        for n, cells in enumerate(rows)
    )


def find_header(table: Table) -> Row | None:
    """The header row. One that comes after rows of data is data too, such as a link ``to end``."""
    head = table.head
    if head and [cell for cell in head[0][1] if cell] in _LETTER_HEADERS and _stands_apart(head):
        return head[0]
    # A title may hold "from" and "to", so a row of nothing but known words goes first.
    for strict in (True, False):
        for number, row in enumerate(head):
            if is_header(row[1], strict):
                above = [cells for _, cells in head[:number] if len(cells) == len(row[1])]
                return row if len(above) < 3 or table.is_whitespace else None
    return None


def _stands_apart(rows: list[Row]) -> bool:
    """Whether the first row's first two cells occur in no other row."""
    others = {cell for _, cells in rows[1:] for cell in cells if cell}
    return len(rows) > 1 and others.isdisjoint(rows[0][1][:2])


def _words_above_numbers(rows: list[Row]) -> bool:
    if len(rows) > 2 and len(rows[0][1]) == 2 and all(map(str.isalpha, rows[0][1])):
        return all(cell.isdigit() for _, cells in rows[1:] for cell in cells)
    thirds = [cells[2] for _, cells in rows if len(cells) == 3]
    if len(rows[0][1]) != 3 or len(thirds) < 2 or not _stands_apart(rows):
        return False
    return thirds[0][:1].isalpha() and all(cell[:1].isdigit() for cell in thirds[1:])


def _indent(cells: list[str]) -> int:
    return next(column for column, cell in enumerate(cells) if cell)
