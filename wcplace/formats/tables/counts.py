"""A first line that counts what follows, as benchmark files have, told apart from a row of data."""

from typing import NamedTuple

from wcplace.formats.syntax.table import Table
from wcplace.model.errors import counted, quote, warn

_ROWS_BEYOND_DOUBT = 20
"""With fewer rows, a real first link could match both counts by chance, so a warning is given."""


class Counts(NamedTuple):
    line: int
    nodes: list[str]
    """All nodes in order, if they are numbered as the count says; some may have no link."""


def topology_counts(table: Table, label: str) -> Counts | None:
    """The line ``nodes links``, if both numbers match the rows below it."""
    numbers = _first_numbers(table)
    if len(numbers) != 2:
        return None
    (line, first), *rows = table.rows()
    nodes, links = numbers
    names = {name for _, cells in rows for name in cells[:2]}
    numbered = [own for own in _numberings(nodes, len(names)) if names <= set(own)]
    if links not in (len(rows), len(rows) / 2, 2 * len(rows)):
        return None
    if len(names) != nodes and not (numbered and links == len(rows) > _ROWS_BEYOND_DOUBT):
        return None
    if all(len(cells) == 2 for _, cells in rows) and nodes != links:
        if links != len(rows) and len(rows) < _ROWS_BEYOND_DOUBT:
            return None
        if names.issuperset(first):
            warn(
                f"{label}: line {line} was read as a link, but {quote(' '.join(first))} could also "
                "count the nodes and links. If so, start it with #."
            )
            return None
        if len(rows) < _ROWS_BEYOND_DOUBT:
            warn(
                f"{label}: line {line} was read as the counts of nodes and links. If it is a link, "
                "put the header source,target above it."
            )
    return Counts(line, numbered[0] if numbered else [])


def demand_counts(table: Table, label: str) -> int | None:
    """The number of the line that ends in the count of demands, if it is narrower than they are."""
    numbers = _first_numbers(table)
    if not numbers or not all(len(cells) > len(numbers) for _, cells in table.head[1:]):
        return None
    line, rows = table.head[0][0], sum(1 for _ in table.rows()) - 1
    if len(numbers) == 1 and numbers[0] != rows:
        warn(
            f"{label}: line {line} seems to count {counted(numbers[0], 'demand')}, but the file "
            f"has {rows:,}. Check that it is whole."
        )
    return line if len(numbers) == 1 or numbers[-1] == rows else None


def _first_numbers(table: Table) -> list[int]:
    """The first row, if it is one or two whole numbers and has rows below it."""
    cells = table.head[0][1] if len(table.head) > 1 else []
    whole = len(cells) <= 2 and all(c.isascii() and c.isdigit() and len(c) < 10 for c in cells)
    return [int(cell) for cell in cells] if whole else []


def _numberings(nodes: int, linked: int) -> list[list[str]]:
    """The names of so many nodes, counted from 0 and from 1, if most of them have links."""
    firsts = (0, 1) if nodes <= 2 * linked else ()
    return [[str(first + n) for n in range(nodes)] for first in firsts]
