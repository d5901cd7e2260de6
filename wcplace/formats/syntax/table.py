"""Rows of cells from CSV, TSV or whitespace columns, as spreadsheets and people write them."""

import csv
import re
from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import islice

from wcplace.model.errors import InputError, quote

Row = tuple[int, list[str]]
"""A line number and its cells."""

HEAD = 60
"""How many rows are searched for a header."""

_DELIMITERS = ("\t", ";", ",", "|")
_SPACE = " "
_WORD = re.compile(r'"((?:[^"]|"")*)"(?!\S)|(\{.*\}\s*$)|(?<!\S)#\s.*|(\S+)')
_GROUPED = re.compile(
    r"[+-]?[1-9]\d{0,2}([., '\u2019\xa0\u202f])\d{3}(\1\d{3})*(?:(?!\1)([.,])\d+)?"
)
_EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")
_DECIMAL = re.compile(r"[+-]?\d*([.,])\d+")


def _lines(text: str) -> Iterator[str]:
    return (match[0] for match in re.finditer(r".*\n|.+", text))


def _is_comment(line: str, delimiter: str) -> bool:
    """``#,From,To`` is a header and ``#1,B`` a row; ``# a, b`` is a comment."""
    line = line.lstrip(" ")
    return line.startswith("#") and (
        delimiter == _SPACE or delimiter not in line or line[1:2] in " #"
    )


class Table:
    """``is_header`` recognises a header row, which is the surest sign of the delimiter."""

    def __init__(self, text: str, is_header: Callable[[list[str]], bool]) -> None:
        stated = re.match(r'\s*"?sep=([^\n"])"?[;,\t]*(?=\n|$)', text, re.IGNORECASE)
        self._text = "\n" * stated[0].count("\n") + text[stated.end() :] if stated else text
        self.delimiter = stated[1] if stated else self._sniff(is_header)

    @property
    def is_whitespace(self) -> bool:
        return self.delimiter == _SPACE

    def rows(self) -> Iterator[Row]:
        """The rows that hold something, their cells trimmed, without empty cells at the end."""
        return self._rows(self.delimiter)

    @cached_property
    def head(self) -> list[Row]:
        return list(islice(self.rows(), HEAD))

    def _rows(self, delimiter: str) -> Iterator[Row]:
        for line, cells in self._words() if delimiter == _SPACE else self._records(delimiter):
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                yield line, cells

    def _words(self) -> Iterator[Row]:
        for number, line in enumerate(_lines(self._text), 1):
            if not _is_comment(line, _SPACE):
                words = _WORD.findall(line)
                yield number, [q.replace('""', '"') or b.strip() or w for q, b, w in words]

    def _records(self, delimiter: str) -> Iterator[Row]:
        start = 1

        def lines() -> Iterator[str]:
            for number, line in enumerate(_lines(self._text), 1):
                yield "\n" if number == start and _is_comment(line, delimiter) else line
            if reader.line_num >= start:
                raise InputError("a quote opens here and never closes. Add the other one.", start)

        reader = csv.reader(lines(), delimiter=delimiter, skipinitialspace=True)
        try:
            for cells in reader:
                yield start, [cell.strip() for cell in cells]
                start = reader.line_num + 1
        except csv.Error as error:
            raise InputError(f"not a table ({error}). Check the quotes.", start) from None

    def _sniff(self, is_header: Callable[[list[str]], bool]) -> str:
        """The delimiter that gives a header, else that splits every row after the titles."""
        split: dict[str, list[bool]] = {}
        for delimiter in (*_DELIMITERS, _SPACE):
            try:
                head = [cells for _, cells in islice(self._rows(delimiter), HEAD)]
            except InputError:
                if delimiter in self._text.lstrip().partition("\n")[0]:
                    split[delimiter] = [True]
                continue
            if any(map(is_header, head)):
                return delimiter
            split[delimiter] = [len(cells) > 1 for cells in head]
        marks = [mark for mark in _DELIMITERS if any(split.get(mark, ()))]
        if not marks or self._mixes_spaces(split):
            return _SPACE
        for mark in marks:
            if split[mark] == sorted(split[mark]) and 2 * sum(split[mark]) >= len(split[mark]):
                return mark
        commonest = max(marks, key=lambda mark: sum(split[mark]))
        return commonest if 3 * sum(split[commonest]) >= len(split[commonest]) else _SPACE

    def _mixes_spaces(self, split: dict[str, list[bool]]) -> bool:
        """Whether the commas are inside braces, or spaces and tabs both part the same names."""
        rows = [cells for _, cells in islice(self._rows(_SPACE), HEAD)]
        if rows and all(cells[-1].endswith("}") for cells in rows):
            return True
        tabbed = split.get("\t", [])
        if len(tabbed) != len(rows) or not any(tabbed):
            return False
        names = {cell for cells, tab in zip(rows, tabbed, strict=True) if tab for cell in cells[:2]}
        spaced = [cells for cells, tab in zip(rows, tabbed, strict=True) if not tab]
        return all(len(cells) in (2, 3) for cells in rows) and any(
            not names.isdisjoint(cells[:2]) for cells in spaced
        )

    def number(self, cell: str, whole: bool = False) -> str:
        """The cell with a decimal point and no digit grouping, if it is a number.

        ``1,234`` may be either; the file's other numbers decide, or else its delimiter where
        that is telling. Where a ``whole`` number is due, the delimiter is not enough.
        """
        if cell.isdigit():
            return cell
        if unclear := _EITHER_WAY.fullmatch(cell):
            mark = unclear[1]
            usual = "," if self.delimiter == ";" else "."
            decimal = self._decimal_mark or (mark if mark == usual and not whole else None)
            if decimal is None:
                raise InputError(
                    f"{quote(cell)} is ambiguous: {quote(mark)} may mark decimals or thousands. "
                    "Write it with no thousands separator, or with other than three decimals."
                )
            return cell.replace(mark, "." if mark == decimal else "")
        if grouped := _GROUPED.fullmatch(cell):
            cell = cell.replace(grouped[1], "")
        return cell.replace(",", ".") if re.fullmatch(r"[+-]?\d*,\d+([eE].*)?", cell) else cell

    @cached_property
    def _decimal_mark(self) -> str | None:
        marks = {
            decimal[1]
            for _, cells in islice(self.rows(), 10_000)
            for cell in cells
            if (decimal := _DECIMAL.fullmatch(cell)) and not _EITHER_WAY.fullmatch(cell)
        }
        return marks.pop() if len(marks) == 1 else None
