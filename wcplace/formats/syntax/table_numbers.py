"""Numbers in a table's cells, with decimal commas and thousands separators."""

import re
from collections.abc import Container
from functools import cached_property
from itertools import islice

from wcplace.formats.syntax.table import Table, TypedNumber
from wcplace.model.errors import InputError, quote, warn

_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([., '\u2019\xa0\u202f])\d{3}(\1\d{3})*(?:(?!\1)[.,]\d+)?")
_EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")
_DECIMAL = re.compile(r"[+-]?\d*([.,])\d+")


class Numbers:
    """The numbers in these columns of a table."""

    def __init__(self, table: Table, columns: Container[int | None], label: str) -> None:
        self._table = table
        self._columns = columns
        self._label = label
        self._warned = table.delimiter == ","

    def plain(self, cell: str, whole: bool = False) -> str:
        """The cell with a decimal point and no digit grouping, if it is a number."""
        if cell.isdigit() or isinstance(cell, TypedNumber):
            return cell
        if unclear := _EITHER_WAY.fullmatch(cell):
            mark = unclear[1]
            decimal = self._decimal_mark or self._assume_decimal(cell, mark, whole)
            return cell.replace(mark, "." if mark == decimal else "")
        if grouped := _GROUPED.fullmatch(cell):
            cell = cell.replace(grouped[1], "")
        return cell.replace(",", ".") if re.fullmatch(r"[+-]?\d*,\d+([eE].*)?", cell) else cell

    def _assume_decimal(self, cell: str, mark: str, whole: bool) -> str:
        """``1,234`` may be either. Where a whole number is due, or it ends in 0, nothing tells."""
        delimiter = self._table.delimiter
        usual = "," if delimiter == ";" else "."
        if whole or mark != usual or (cell.endswith("0") and delimiter != ","):
            raise InputError(
                f"{quote(cell)} is ambiguous: {quote(mark)} may mark decimals or thousands. "
                "Write it with no thousands separator, or with other than three decimals."
            )
        if not self._warned:
            self._warned = True
            warn(
                f"{self._label}: in numbers like {cell}, {quote(mark)} was taken to mark decimals."
            )
        return mark

    @cached_property
    def _decimal_mark(self) -> str | None:
        """The mark that the numbers which can be read only one way agree on."""
        marks = {
            decimal[1]
            for _, cells in islice(self._table.rows(), 10_000)
            for column, cell in enumerate(cells)
            if column in self._columns
            and not isinstance(cell, TypedNumber)
            and (decimal := _DECIMAL.fullmatch(cell))
            and not _EITHER_WAY.fullmatch(cell)
        }
        return marks.pop() if len(marks) == 1 else None
