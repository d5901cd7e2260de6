"""Which column of a list is which. Link lists and demand lists share these rules."""

from collections.abc import Iterator, Sequence

from wcplace.formats.syntax.table import Row, Table
from wcplace.formats.vocabulary import check_spelling, is_header, meaning, normal, warn_ignored
from wcplace.model.errors import InputError, counted, quote, warn

_LETTER_HEADERS = (["u", "v"], ["s", "t"], ["s", "d"])


class Columns:
    """A list's rows as fields. Without a header the columns are source, target and ``third``.

    A column called ``weight`` stands for ``third`` where no other does.
    """

    def __init__(self, table: Table, label: str, allowed: Sequence[str], third: str) -> None:
        self._table = table
        self.ignored: list[str] = []
        header = find_header(table)
        self.has_header = header is not None
        if header:
            self._first_line = header[0] + 1
            self.index = self._named(header, allowed, third)
            self._width = len(header[1])
            skipped = [row for row in table.head if row[0] < header[0] and len(row[1]) > 1]
            if skipped and not table.is_whitespace:
                warn(f"{label}: skipped {counted(len(skipped), 'row')} above the header.")
        else:
            data = [row for row in table.head if sum(map(bool, row[1])) > 1]
            self._first_line = data[0][0] if data else 0
            words = {meaning(cell) for cell in (data[0][1] if data else ()) if len(cell) > 2}
            if words & {"source", "target"} and words & {"count", "volume", "length"}:
                missing = "target" if "source" in words else "source"
                raise InputError(f'the header has no "{missing}" column. Add it.', data[0][0])
            if data and _looks_like_header(data):
                self._first_line += 1
                warn(f"{label}: took line {data[0][0]} as a header for source, target, {third}.")
            elif data and (titles := [row for row in table.head if row[0] < self._first_line]):
                warn(f"{label}: skipped {quote(''.join(titles[0][1]))} as a title.")
            indent = min((_indent(cells) for _, cells in data), default=0)
            self.index = {field: indent + n for n, field in enumerate(("source", "target", third))}
            self._width = indent + 3
        self._label = label
        self._third = third

    def _named(self, header: Row, allowed: Sequence[str], third: str) -> dict[str, int]:
        line, cells = header
        index: dict[str, int] = {}
        fields = [meaning(cell) for cell in cells]
        stand_ins = {"weight": third, "name": "id"}
        for column, (cell, field) in enumerate(zip(cells, fields, strict=True)):
            stand_in = stand_ins.get(field or normal(cell))
            field = stand_in if stand_in and stand_in not in fields else field
            if field in index and field != "id":
                both = f"{quote(cells[index[field]])} and {quote(cell)}"
                raise InputError(f"the columns {both} mean the same. Keep or rename one.", line)
            if field and field in allowed:
                index.setdefault(field, column)
            elif normal(cell) and field not in ("remark", "id", "name"):
                self.ignored.append(cell)
                try:
                    check_spelling(cell, [f for f in allowed if f not in fields], "column")
                except InputError as error:
                    raise error.at(line) from None
        return index

    def rows(self) -> Iterator[tuple[int, dict[str, str]]]:
        """Each data row's line and the fields that are filled in."""
        warn_ignored(self._label, "column", self.ignored)
        columns = list(self.index.items())
        for line, cells in self._table.rows():
            if line < self._first_line:
                continue
            width = len(cells)
            if width > self._width:
                usual = (
                    "the header has" if self.has_header else f"source, target, {self._third} are"
                )
                raise InputError(
                    f"{width} columns, but {usual} {self._width}. Name each column in a header "
                    "row, and put names that contain the separator in double quotes.",
                    line,
                )
            yield line, {field: cells[n] for field, n in columns if n < width and cells[n]}


def find_header(table: Table) -> Row | None:
    """The header row. One that comes after rows of data is data too, such as a link ``to end``."""
    head = table.head
    if head and head[0][1] in _LETTER_HEADERS and _stands_apart(head):
        return head[0]
    for number, row in enumerate(head):
        if is_header(row[1]):
            above = [cells for _, cells in head[:number] if len(cells) == len(row[1])]
            return row if len(above) < 3 or table.is_whitespace else None
    return None


def _stands_apart(rows: list[Row]) -> bool:
    """Whether the first row's first two cells occur in no other row."""
    others = {cell for _, cells in rows[1:] for cell in cells}
    return len(rows) > 1 and others.isdisjoint(rows[0][1][:2])


def _looks_like_header(rows: list[Row]) -> bool:
    """Words above a column of numbers."""
    thirds = [cells[2] for _, cells in rows if len(cells) == 3]
    if len(rows[0][1]) != 3 or len(thirds) < 2 or not _stands_apart(rows):
        return False
    return thirds[0][:1].isalpha() and all(cell[:1].isdigit() for cell in thirds[1:])


def _indent(cells: list[str]) -> int:
    return next(column for column, cell in enumerate(cells) if cell)
