"""Rows of cells from CSV, TSV or whitespace columns, as spreadsheets and people write them."""

import csv
import re
from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import islice

from wcplace.model.errors import InputError
from wcplace.model.limits import LINE_LENGTH, ROWS

Row = tuple[int, list[str]]
"""A line number and its cells."""

HEAD = 60
"""How many rows are searched for a header."""
GUARDED = re.compile(r"'*(?:\s*[=+@#-]|[\t\r])")
"""Text that we write with an apostrophe before it, lest it be run as a formula or skipped."""

_DELIMITERS = ("\t", ";", ",", "|")
_SPACE = " "
_WORD = re.compile(r'"((?:[^"]|"")*+)"(?!\S)|(?<!\S)#\s.*|(\S+)')
_SPACED_ROW = re.compile(r'(?:\s*+(?:"[^"]*"|[^\s,;|"]++)(?!\S)){2}(?:\s++[\d.,]++)?\s*')


def _lines(text: str) -> Iterator[str]:
    for number, match in enumerate(re.finditer(r".*\n|.+", text), 1):
        if match.end() - match.start() > LINE_LENGTH.most:
            raise LINE_LENGTH.error(number)
        yield match[0]


def _is_comment(line: str) -> bool:
    return line.lstrip(" ").startswith("#")


def _without_attributes(line: str) -> tuple[str, list[str]]:
    """NetworkX ends each row with a dict, which is one cell whatever it holds."""
    if line.rstrip().endswith("}") and (start := re.search(r"(?<=[\s,;|])\{['}]", line)):
        return line[: start.start() - 1], [line[start.start() :].strip()]
    return line, []


class Table:
    """A header row is the surest sign of the delimiter, and ``is_header`` recognises one.

    With its second argument set it wants every cell known, as it must be behind a ``#``.
    """

    def __init__(self, text: str, is_header: Callable[[list[str], bool], bool]) -> None:
        ROWS.check(text.count("\n"))
        self._is_header = is_header
        stated = re.match(r'\s*+"?sep=([^\n"])"?[;,\t]*(?=\n|$)', text, re.IGNORECASE)
        self._text = "\n" * stated[0].count("\n") + text[stated.end() :] if stated else text
        self.delimiter = stated[1] if stated else self._sniff()

    @property
    def is_whitespace(self) -> bool:
        return self.delimiter == _SPACE

    @cached_property
    def drops_empty_cells(self) -> bool:
        """Whether rows differ in length as written, so that a short one may start further right."""
        widths = [len(c) for _, c in islice(self._records(self.delimiter), HEAD) if len(c) > 1]
        return self.is_whitespace or len(set(widths)) > 1

    def commented_rows(self, after: int) -> int:
        """How many comments below this line could be rows whose first cell starts with ``#``."""
        if "#" not in self._text:
            return 0
        lines = islice(_lines(self._text), after, None)
        return sum(bool(re.match(r"#[^\s#]", line)) and self.delimiter in line for line in lines)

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

    def _uncommented(self, line: str, number: int, delimiter: str) -> str:
        """A comment is dropped, unless it is the header."""
        if not _is_comment(line):
            return line
        words = line.lstrip("# ")
        cells = words.split(None if delimiter == _SPACE else delimiter)
        is_column = line.startswith("#" + delimiter) and delimiter != _SPACE
        return words if number < HEAD and self._is_header(cells, not is_column) else "\n"

    def _words(self) -> Iterator[Row]:
        for number, line in enumerate(_lines(self._text), 1):
            text, attributes = _without_attributes(self._uncommented(line, number, _SPACE))
            words = [quoted.replace('""', '"') or bare for quoted, bare in _WORD.findall(text)]
            yield number, words + attributes

    def _records(self, delimiter: str) -> Iterator[Row]:
        start = 1
        attributes: list[str] = []

        def lines() -> Iterator[str]:
            nonlocal attributes
            for number, line in enumerate(_lines(self._text), 1):
                if number == start and ("#" in line or "{" in line):
                    line, attributes = _without_attributes(
                        self._uncommented(line, number, delimiter)
                    )
                yield line
            if reader.line_num >= start:
                raise InputError("a quote opens here and never closes. Add the other one.", start)

        guards = "'" in self._text
        reader = csv.reader(lines(), delimiter=delimiter, skipinitialspace=True)
        try:
            for cells in reader:
                if guards:
                    cells = [c[1:] if c[:1] == "'" and GUARDED.match(c) else c for c in cells]
                yield start, [cell.strip() for cell in cells] + attributes
                start, attributes = reader.line_num + 1, []
        except csv.Error as error:
            raise InputError(f"not a table ({error}). Check the quotes.", start) from None

    def _sniff(self) -> str:
        """The delimiter that gives a header, else that splits every row after the titles."""
        lines = (line for line in _lines(self._text) if line.strip() and not _is_comment(line))
        plain = [_without_attributes(line)[0] for line in islice(lines, HEAD)]
        heads: dict[str, list[list[str]]] = {}
        for delimiter in (*_DELIMITERS, _SPACE):
            try:
                heads[delimiter] = [cells for _, cells in islice(self._rows(delimiter), HEAD)]
            except InputError:  # If it is the right delimiter, reading the rows reports this.
                heads[delimiter] = [line.split(delimiter) for line in plain]
            if any(self._is_header(cells, False) for cells in heads[delimiter]):
                return delimiter
        marks = [mark for mark in _DELIMITERS if any(mark in line for line in plain)]
        if not marks or _parted_by_spaces(plain):
            return _SPACE
        split = {mark: [len(cells) > 1 for cells in heads[mark]] for mark in marks}
        for mark in marks:
            if split[mark] == sorted(split[mark]) and 2 * sum(split[mark]) >= len(split[mark]):
                return mark
        commonest = max(marks, key=lambda mark: sum(split[mark]))
        return commonest if 3 * sum(split[commonest]) >= len(split[commonest]) else _SPACE


def _parted_by_spaces(lines: list[str]) -> bool:
    """Whether commas are only in numbers and quotes, and any tabs merely stand for spaces."""
    rows = [re.sub(r"\s#\s.*", "", line) for line in lines]
    if not all(map(_SPACED_ROW.fullmatch, rows)):
        return False
    tabbed = {word for row in rows if "\t" in row for word in row.split()[:2]}
    spaced = {word for row in rows if "\t" not in row for word in row.split()[:2]}
    return not tabbed or not tabbed.isdisjoint(spaced)  # Otherwise the spaced rows are titles.
