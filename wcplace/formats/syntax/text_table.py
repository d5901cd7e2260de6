"""Rows of cells from CSV, TSV or whitespace columns, as spreadsheets and people write them."""

import csv
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import islice

from wcplace.formats.syntax.table import GUARDED, HEAD, SPACE, Row, Table
from wcplace.model.errors import InputError
from wcplace.model.limits import LINE_LENGTH, ROWS

_DELIMITERS = ("\t", ";", ",", "|")
_WORD = re.compile(r'"((?:[^"]|"")*+)"(?!\S)|(?<!\S)(?:#|%|//)\s.*|(\S+)')
_SPACED_ROW = re.compile(r'(?:\s*+(?:"[^"]*"|[^\s,;|"]++)(?!\S)){2}(?:\s++[\d.,]++)?\s*')
_COMMENT = re.compile(r" *(?:#|%(?:[\s%]|$)|%[^\W\d][^,;|\t]*$|//(?:\s|$))")
"""A name may start with % or //, so those mark a comment only where no cell is likely."""
_MARKS = ("#", "%", "//", "{", "'")
"""Lines without these hold no comment, no attributes and no guarded cell."""
_ODD_QUOTE = re.compile(r'(?m)^[^"\n]*+(?:"[^"\n]*+"[^"\n]*+)*+"')
_BLOCK = 2**14
"""Characters split at a time: enough to spread the cost, and few for a look at the head."""


def _lines(text: str) -> Iterator[str]:
    for number, match in enumerate(re.finditer(r".*\n|.+", text), 1):
        if match.end() - match.start() > LINE_LENGTH.most:
            raise LINE_LENGTH.error(number)
        yield match[0]


def _blocks(text: str, start: int = 0) -> Iterator[str]:
    """Runs of whole lines, each without its last line end."""
    while start < len(text):
        end = text.find("\n", start + _BLOCK)
        end = len(text) if end < 0 else end
        yield text[start:end]
        start = end + 1


def _without_attributes(line: str) -> tuple[str, list[str]]:
    """NetworkX ends each row with a dict, which is one cell whatever it holds."""
    if line.rstrip().endswith("}") and (start := re.search(r"(?<=[\s,;|])\{['}]", line)):
        return line[: start.start() - 1], [line[start.start() :].strip()]
    return line, []


def _unguarded(cell: str) -> str:
    return cell[1:] if cell[:1] == "'" and GUARDED.match(cell) else cell


def _has_padding(block: str, separator: str) -> bool:
    """Whether these lines have any whitespace besides their ends and the separator."""
    rest = block.replace("\n", "").replace(separator, "")
    return " " in rest or not rest.isprintable()


def _filled(rows: Iterable[Row]) -> Iterator[Row]:
    for line, cells in rows:
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            yield line, cells


class TextTable(Table):
    """A header row is the surest sign of the delimiter, and ``is_header`` recognises one.

    With its second argument set it wants every cell known, as it must be behind a ``#``.
    """

    def __init__(self, text: str, is_header: Callable[[list[str], bool], bool]) -> None:
        self.most_rows = text.count("\n") + 1
        ROWS.check(self.most_rows - 1)
        self._is_header = is_header
        stated = re.match(r'\s*+"?sep=([^\n"])"?[;,\t]*(?=\n|$)', text, re.IGNORECASE)
        self._text = "\n" * stated[0].count("\n") + text[stated.end() :] if stated else text
        self.delimiter = stated[1] if stated else self._sniff()

    @cached_property
    def drops_empty_cells(self) -> bool:
        widths = [len(c) for _, c in islice(self._records(self.delimiter), HEAD) if len(c) > 1]
        return self.is_whitespace or len(set(widths)) > 1

    def commented_rows(self, after: int) -> int:
        if "#" not in self._text:
            return 0
        lines = islice(_lines(self._text), after, None)
        return sum(bool(re.match(r"#[^\s#]", line)) and self.delimiter in line for line in lines)

    def comment_above(self, line: int) -> list[str]:
        above = "".join(islice(_lines(self._text), max(line - 2, 0), line - 1))
        words = above.lstrip("#%/ ") if _COMMENT.match(above) else ""
        cells = words.split(None if self.is_whitespace else self.delimiter)
        return [cell.strip() for cell in cells if cell.strip()]

    def rows(self) -> Iterator[Row]:
        return self._rows(self.delimiter)

    def _offset(self, line: int) -> int:
        return sum(map(len, islice(_lines(self._text), max(line - 1, 0))))

    @cached_property
    def _has_multiline_cells(self) -> bool:
        return '"' in self._text and bool(_ODD_QUOTE.search(self._text))

    def fewest_rows(self, first_line: int, header: Sequence[str]) -> int:
        if self._has_multiline_cells:
            return 0
        text, start = self._text, self._offset(first_line)
        others = len(re.compile(r'\n(?! *"?\w)').findall(text, start))
        headers = text.count(header[0], start) if header and header[0] else 0
        return text.count("\n", start) - others - headers

    def tally(self, column: int, first_line: int, header: Sequence[str]) -> Counter[str]:
        if self._has_multiline_cells:
            return Counter()
        mark = re.escape(self.delimiter)
        cell = (
            r'(?:"[^"\n]*+"|[^\s"]*+)' if self.is_whitespace else rf'(?:"[^"\n]*+"|[^{mark}"\n]*+)'
        )
        gap = r"[ \t]++" if self.is_whitespace else mark
        title = f'(?!"?{re.escape(header[0])})' if header and header[0] else ""
        row = re.compile(rf'\n *+(?="?\w){title}(?:{cell}{gap}){{{column}}}({cell})')
        cells: Counter[str] = Counter()
        for block in _blocks(self._text, self._offset(first_line)):
            cells.update(row.findall("\n" + block))
        return cells

    def _rows(self, delimiter: str) -> Iterator[Row]:
        if '"' not in self._text:
            return self._unquoted_rows(delimiter)
        return _filled(self._words() if delimiter == SPACE else self._records(delimiter))

    def _unquoted_rows(self, delimiter: str) -> Iterator[Row]:
        """Without quotes each line is a row, and most blocks of lines need only be split."""
        separator = None if delimiter == SPACE else delimiter
        first = 1
        for block in _blocks(self._text):
            lines = block.split("\n")
            if len(lines[-1]) >= LINE_LENGTH.most:
                raise LINE_LENGTH.error(first + len(lines) - 1)
            if any(mark in block for mark in _MARKS):
                yield from _filled(
                    (number, self._marked_cells(line + "\n", number, delimiter))
                    for number, line in enumerate(lines, first)
                )
            elif separator and _has_padding(block, separator):
                yield from _filled(
                    (number, [*map(str.strip, line.split(separator))])
                    for number, line in enumerate(lines, first)
                )
            else:
                for number, line in enumerate(lines, first):
                    cells = line.split(separator)
                    if cells and cells[-1]:
                        yield number, cells
                    else:
                        yield from _filled([(number, cells)])
            first += len(lines)

    def _marked_cells(self, line: str, number: int, delimiter: str) -> list[str]:
        text, attributes = _without_attributes(self._uncommented(line, number, delimiter))
        if delimiter == SPACE:
            words = [quoted.replace('""', '"') or bare for quoted, bare in _WORD.findall(text)]
            return words + attributes
        return [_unguarded(cell.lstrip(" ")).strip() for cell in text.split(delimiter)] + attributes

    def _uncommented(self, line: str, number: int, delimiter: str) -> str:
        """A comment is dropped, unless it is the header."""
        if not _COMMENT.match(line):
            return line
        words = line.lstrip("#%/ ")
        cells = words.split(None if delimiter == SPACE else delimiter)
        is_column = line.startswith(("#" + delimiter, "% ")) and delimiter != SPACE
        return words if number < HEAD and self._is_header(cells, not is_column) else "\n"

    def _words(self) -> Iterator[Row]:
        for number, line in enumerate(_lines(self._text), 1):
            yield number, self._marked_cells(line, number, SPACE)

    def _records(self, delimiter: str) -> Iterator[Row]:
        start = 1
        attributes: list[str] = []

        def lines() -> Iterator[str]:
            nonlocal attributes
            for number, line in enumerate(_lines(self._text), 1):
                if number == start and ("#" in line or "{" in line or _COMMENT.match(line)):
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
                    cells = [*map(_unguarded, cells)]
                yield start, [cell.strip() for cell in cells] + attributes
                start, attributes = reader.line_num + 1, []
        except csv.Error as error:
            raise InputError(f"not a table ({error}). Check the quotes.", start) from None

    def _sniff(self) -> str:
        """The delimiter that gives a header, else that splits every row after the titles."""
        lines = (line for line in _lines(self._text) if line.strip() and not _COMMENT.match(line))
        plain = [_without_attributes(line)[0] for line in islice(lines, HEAD)]
        heads: dict[str, list[list[str]]] = {}
        for delimiter in (*_DELIMITERS, SPACE):
            try:
                heads[delimiter] = [cells for _, cells in islice(self._rows(delimiter), HEAD)]
            except InputError:  # If it is the right delimiter, reading the rows reports this.
                heads[delimiter] = [line.split(delimiter) for line in plain]
            if any(self._is_header(cells, False) for cells in heads[delimiter]):
                return delimiter
        marks = [mark for mark in _DELIMITERS if any(mark in line for line in plain)]
        if not marks or _parted_by_spaces(plain):
            return SPACE
        split = {mark: [len(cells) > 1 for cells in heads[mark]] for mark in marks}
        for mark in marks:
            if split[mark] == sorted(split[mark]) and 2 * sum(split[mark]) >= len(split[mark]):
                return mark
        commonest = max(marks, key=lambda mark: sum(split[mark]))
        return commonest if 3 * sum(split[commonest]) >= len(split[commonest]) else SPACE


def _parted_by_spaces(lines: list[str]) -> bool:
    """Whether commas are only in numbers and quotes, and any tabs merely stand for spaces."""
    rows = [re.sub(r"\s(?:#|%|//)\s.*", "", line) for line in lines]
    if not all(map(_SPACED_ROW.fullmatch, rows)):
        return False
    tabbed = {word for row in rows if "\t" in row for word in row.split()[:2]}
    spaced = {word for row in rows if "\t" not in row for word in row.split()[:2]}
    return not tabbed or not tabbed.isdisjoint(spaced)  # Otherwise the spaced rows are titles.
