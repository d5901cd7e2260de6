"""A first line that counts what follows, as benchmark files have, told apart from a row of data."""

from collections.abc import Callable
from itertools import takewhile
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
    if len(numbers) == 1:
        return _counts_in_a_column(table, label)
    if len(numbers) == 3 and all(len(cells) == 2 for _, cells in table.head[1:]):
        numbers = numbers[1:] if numbers[0] == numbers[1] else numbers[:2]  # A size may come twice.
    if len(numbers) != 2:
        return None
    (line, first), *rows = table.rows()
    nodes, links = numbers
    names = {name for _, cells in rows for name in cells[:2]}
    numbered = [own for own in _numberings(nodes, len(names)) if names <= set(own)]
    is_narrower = all(len(cells) > len(first) for _, cells in rows)
    fits_links = links in (len(rows), len(rows) / 2, 2 * len(rows))
    is_sure = is_narrower or links == len(rows) > _ROWS_BEYOND_DOUBT
    fits_nodes = len(names) == nodes or bool(numbered and is_sure)
    if not (fits_links and fits_nodes):
        if (
            len(names) != nodes
            or str(links) in names
            or not (is_narrower or len(rows) > _ROWS_BEYOND_DOUBT)
        ):
            return None
        warn(
            f"{label}: line {line} was read as the counts of nodes and links, but it gives "
            f"{counted(links, 'link')} and the file has {len(rows):,}. Check that it is whole."
        )
    elif all(len(cells) == len(first) for _, cells in rows) and nodes != links:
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


def _counts_in_a_column(table: Table, label: str) -> Counts | None:
    """One or two lines with a number each: the nodes, the links, or both in turn."""
    top = list(takewhile(lambda row: len(row[1]) == 1 and is_whole(row[1][0]), table.head[:2]))
    rows = [cells for line, cells in table.rows() if line > top[-1][0]]
    names = {name for cells in rows for name in cells[:2]}
    numbers = [int(cells[0]) for _, cells in top]
    fits_links = numbers[-1] in (len(rows), len(rows) / 2, 2 * len(rows))
    counts_nodes = len(numbers) == 2 or not fits_links
    numbered = [own for own in _numberings(numbers[0], len(names)) if names <= set(own)]
    if numbers[0] != len(names) and not (fits_links and (numbered or not counts_nodes)):
        return None
    if len(numbers) == 2 and not fits_links:
        warn(
            f"{label}: line {top[-1][0]} seems to count {counted(numbers[-1], 'link')}, but the "
            f"file has {len(rows):,}. Check that it is whole."
        )
    return Counts(top[-1][0], numbered[0] if numbered and len(numbers) == 2 else [])


def demand_counts(table: Table, label: str, is_node: Callable[[str], bool]) -> int | None:
    """The number of the line that ends in the count of demands, if it can be no demand itself.

    That shows in its being narrower than they are, or else in a number that is no node.
    """
    numbers = _first_numbers(table)
    if len(numbers) not in (1, 2):
        return None
    line, first = table.head[0]
    is_narrower = all(len(cells) > len(numbers) for _, cells in table.head[1:])
    if not is_narrower and (len(numbers) == 1 or all(map(is_node, first))):
        return None
    rows = sum(1 for _ in table.rows()) - 1
    if len(numbers) == 2 and numbers[1] == rows and all(map(is_node, first)):
        warn(
            f"{label}: line {line} was read as counts that end in the number of demands. If it is "
            "a demand, put the header source,target,count above it."
        )
    if len(numbers) == 1 and numbers[0] != rows:
        warn(
            f"{label}: line {line} seems to count {counted(numbers[0], 'demand')}, but the file "
            f"has {rows:,}. Check that it is whole."
        )
    return line if len(numbers) == 1 or numbers[-1] == rows else None


def _first_numbers(table: Table) -> list[int]:
    """The first row, if it is up to three whole numbers and has rows below it."""
    cells = table.head[0][1] if len(table.head) > 1 else []
    whole = len(cells) <= 3 and all(map(is_whole, cells))
    return [int(cell) for cell in cells] if whole else []


def is_whole(cell: str) -> bool:
    return cell.isascii() and cell.isdigit() and len(cell) < 10


def _numberings(nodes: int, linked: int) -> list[list[str]]:
    """The names of so many nodes, counted from 0 and from 1, if most of them have links."""
    firsts = (0, 1) if nodes <= 2 * linked else ()
    return [[str(first + n) for n in range(nodes)] for first in firsts]
