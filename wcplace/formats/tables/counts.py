"""A first line that counts what follows, as benchmark files have, told apart from a row of data."""

import re
from collections.abc import Callable
from itertools import takewhile
from typing import NamedTuple

from wcplace.formats.syntax.table import Row, Table
from wcplace.model.errors import counted, quote, warn

_ROWS_BEYOND_DOUBT = 20
"""With fewer rows, a real first link could match both counts by chance, so a warning is given."""
_COUNTED = r"(?:(?:number|num|no)[ _.]*(?:of[ _])?)?(?:nodes|vertices|links|edges|arcs|demands)"
_IN_WORDS = re.compile(rf"(?i)(?:{_COUNTED}[ :=]+\d+ ?)+|(?:\d+ {_COUNTED} ?)+")


class Counts(NamedTuple):
    line: int
    nodes: list[str]
    """All nodes in order, if they are numbered as the count says; some may have no link."""


def topology_counts(table: Table, label: str) -> Counts | None:
    """The line ``nodes links``, if both numbers match the rows below it."""
    if line := _counts_in_words(table, label):
        return Counts(line, [])
    numbers = _first_numbers(table)
    if len(numbers) == 1:
        return _counts_in_a_column(table, label)
    if len(numbers) > 1 and (counts := _counts_by_shape(table, numbers, label)):
        return counts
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
            _warn_of_counts(label, line)
    return Counts(line, numbered[0] if numbered else [])


def _counts_in_words(table: Table, label: str) -> int | None:
    """The last of the opening lines that say what they count."""
    top = list(takewhile(lambda row: is_count_in_words(row[1]), table.head))
    words = {cell for _, cells in top for cell in cells if not is_whole(cell)}
    below = table.head[len(top) :]
    if not top or not below or any(words.intersection(cells) for _, cells in below):
        return None
    warn(f"{label}: skipped {counted(len(top), 'line')} of counts at the top.")
    return top[-1][0]


def _counts_by_shape(table: Table, numbers: list[int], label: str) -> Counts | None:
    """Less usual lines of counts, known by matching the rows exactly and being no likely link.

    They give the links first, or end in a third number, or count a block of nodes above the links.
    """
    if sum(numbers[:2]) < len(table.head) - 1:  # Too few, so the rest need not be read.
        return None
    (line, first), *rows = table.rows()
    if len(rows) == sum(numbers[:2]) and (names := _node_block(rows, numbers[0])):
        last = rows[numbers[0] - 1][0]
        warn(f"{label}: lines {rows[0][0]} to {last} were read as nodes, by their first column.")
        return Counts(last, names)
    linked = {name for _, cells in rows for name in cells[:2]}
    is_narrower = all(len(cells) > len(first) for _, cells in rows)
    if linked.issuperset(first[:2]) and not is_narrower:
        return None
    has_third = len(numbers) == 3 and len(rows[0][1]) == 3
    in_order = has_third and numbers[:2] == [len(linked), len(rows)]
    links_first = numbers == [len(rows), len(linked)] and len(rows) > len(linked)
    if not (in_order or links_first):
        return None
    _warn_of_counts(label, line)
    return Counts(line, [])


def _node_block(rows: list[Row], size: int) -> list[str]:
    """The first cells of so many rows, if they differ and only the rows below join them."""
    names = [cells[0] for _, cells in rows[:size]]
    known = set(names)
    are_links = all(len(cells) > 1 and cells[1] in known for _, cells in rows[:size])
    joined = all(len(cells) > 1 and known.issuperset(cells[:2]) for _, cells in rows[size:])
    return names if len(known) == size < len(rows) and joined and not are_links else []


def _warn_of_counts(label: str, line: int) -> None:
    warn(
        f"{label}: line {line} was read as the counts of nodes and links. If it is a link, "
        "put the header source,target above it."
    )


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
    """The number of the line that has the count of demands, if it can be no demand itself.

    That shows in its being narrower than they are, or else in a number that is no node.
    """
    if line := _counts_in_words(table, label):
        return line
    numbers = _first_numbers(table)
    if not numbers:
        return None
    line, first = table.head[0]
    is_narrower = all(len(cells) > len(numbers) for _, cells in table.head[1:])
    could_be_demand = len(numbers) > 1 and all(map(is_node, first[:2]))
    if not is_narrower and (len(numbers) == 1 or could_be_demand):
        return None
    if len(numbers) == 3 and could_be_demand:
        return None
    rows = sum(1 for _ in table.rows()) - 1
    # A demand's source may equal the number of rows by chance, so that alone is not enough.
    has_count = rows in (numbers[-1:] if could_be_demand else numbers)
    is_usual = is_narrower or numbers[1:] == [rows]
    if has_count and (could_be_demand or not is_usual):
        warn(
            f"{label}: line {line} was read as counts, with the number of demands. If it is "
            "a demand, put the header source,target,count above it."
        )
    elif could_be_demand and rows > 1:
        warn(
            f"{label}: line {line} was read as a demand, but is shorter than the rest. If it holds "
            f"counts, start it with # and check that the file is whole: {rows:,} rows follow."
        )
    if len(numbers) == 1 and numbers[0] != rows:
        warn(
            f"{label}: line {line} seems to count {counted(numbers[0], 'demand')}, but the file "
            f"has {rows:,}. Check that it is whole."
        )
    return line if len(numbers) == 1 or has_count else None


def _first_numbers(table: Table) -> list[int]:
    """The first row, if it is up to three whole numbers and has rows below it."""
    cells = table.head[0][1] if len(table.head) > 1 else []
    if len(cells) == 1:  # Spaces may part the counts where tabs or commas part the rows.
        cells = cells[0].split()
    whole = len(cells) <= 3 and all(map(is_whole, cells))
    return [int(cell) for cell in cells] if whole else []


def is_count_in_words(cells: list[str]) -> bool:
    """Whether a row is like ``14 nodes`` or ``Links: 21``."""
    return bool(_IN_WORDS.fullmatch(" ".join(cells)))


def is_whole(cell: str) -> bool:
    return cell.isascii() and cell.isdigit() and len(cell) < 10


def _numberings(nodes: int, linked: int) -> list[list[str]]:
    """The names of so many nodes, counted from 0 and from 1, if most of them have links."""
    firsts = (0, 1) if nodes <= 2 * linked else ()
    return [[str(first + n) for n in range(nodes)] for first in firsts]
