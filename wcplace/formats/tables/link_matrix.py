"""Adjacency and distance matrices as topologies."""

import re
from collections import Counter

from wcplace.formats.shared.document import Document
from wcplace.formats.shared.network_builder import Arc, NetworkBuilder, to_float
from wcplace.formats.shared.roles import role_option
from wcplace.formats.shared.units import KM_IN, unit_of
from wcplace.formats.syntax.table import CellTable, Table
from wcplace.formats.tables.matrix_shape import (
    INFINITE,
    NOTHING,
    Matrix,
    find_square,
    is_margin,
    matrix_header,
    named_matrix,
    own_names,
)
from wcplace.model.errors import InputError, counted, quote, warn
from wcplace.model.limits import LINKS
from wcplace.model.names import NameMatcher

_MOST_PARALLEL = 4
"""Whole values up to this, some of them 1, are as likely to count fibres as km."""
_SMALLEST_SURPRISING_MESH = 5
"""With so many nodes, a link between every pair more likely means a table of route lengths."""
_STAND_IN = r"9{3,}|10{4,}|32767|65535|2147483647"
"""Numbers that programs write for an infinite distance."""
_FAR_BEYOND = 2
"""Such a number is taken as no link if it is at least this many times any other length."""


def is_matrix(document: Document) -> bool:
    """Whether the table is a matrix. A small one that could be a list is warned of."""
    table = _table(document)
    square = find_square(table)
    if square is None or not (square.has_empty_diagonal or square.is_symmetric):
        return bool(own_names(table))
    if not square.could_be_list or document.syntax == "tree":
        return square.has_empty_diagonal or not square.could_be_list
    if len(square.rows) < 3 or not square.has_empty_diagonal:
        return bool(own_names(table))
    is_likely = square.is_symmetric or any(len(set(cells[:2])) < 2 for _, cells in square.rows)
    taken, other = ("a matrix", "a list of links") if is_likely else ("a list of links", "a matrix")
    warn(
        f"{document.label}: was read as {taken}, but could be {other}. "
        f"If so, give {role_option('topology', 'format', 'csv' if is_likely else 'matrix')}."
    )
    return is_likely


def _table(document: Document) -> Table:
    """A matrix may also be a list of lists in JSON or YAML."""
    if document.syntax != "tree":
        return document.table
    rows = document.tree if isinstance(document.tree, list) else []
    if not all(isinstance(row, list) and any(row) for row in rows):
        rows = []
    return CellTable([(n, [str(cell or "") for cell in row]) for n, row in enumerate(rows, 1)])


def read_lengths(document: Document, builder: NetworkBuilder) -> None:
    """Each value is a link's length, unless they are all 1."""
    arcs = _arcs(document, builder)
    lengths = Counter(arc.length or 0 for arc in arcs)
    if (stand_in := _stand_in(lengths)) is not None:
        warn(f"{builder.label}: {stand_in:.0f} in the matrix was taken to mean no link.")
        arcs = [arc for arc in arcs if arc.length != stand_in]
        del lengths[stand_in]
    if lengths.keys() == {1}:
        arcs = [arc._replace(length=None) for arc in arcs]
    elif 1 in lengths and lengths.keys() <= set(range(_MOST_PARALLEL + 1)):
        warn(
            f"{builder.label}: the matrix's values were read as lengths in km. If they count "
            f"fibres, give {role_option('topology', 'format', 'fibre-matrix')}."
        )
    elif (scale := _scale(_table(document))) != 1:
        arcs = [arc._replace(length=round((arc.length or 0) * scale, 9)) for arc in arcs]
    _add(arcs, builder)


def read_fibres(document: Document, builder: NetworkBuilder) -> None:
    """Each value is a link's number of fibres."""
    _add([a._replace(length=None, fibres=a.length) for a in _arcs(document, builder)], builder)


def _scale(table: Table) -> float:
    """The km in the unit that a title or the corner states, as in ``Distance (miles)``."""
    titles = (cells[0] for _, cells in table.head[:2] if re.search(r"[(\[ ]", cells[0]))
    return next((KM_IN[unit] for title in titles if (unit := unit_of(title)) != "km"), 1)


def _stand_in(lengths: Counter[float]) -> float | None:
    if len(lengths) < 2:
        return None
    *_, second, largest = sorted(lengths)
    is_apart = largest >= _FAR_BEYOND * second and re.fullmatch(_STAND_IN, f"{largest:.0f}")
    return largest if is_apart else None


def _matrix(document: Document, label: str) -> Matrix:
    table = _table(document)
    square, names = find_square(table), own_names(table)
    if square and (not names or square.has_empty_diagonal):
        numbering = [*map(str, range(len(square.rows)))]
        if square.rows[0][1] == numbering and not square.could_be_list:
            warn(
                f"{label}: the first row and column were read as lengths. If they number the "
                "nodes, empty the corner cell."
            )
        return square.matrix(table, numbering, label)
    nodes = NameMatcher(names)
    if not names or not (header := matrix_header(table, nodes)):
        raise InputError(
            "not a matrix of links. Give it as many rows as columns, and the same names, if any, "
            "along the top and down the side."
        )
    corner = next(column for column, cell in enumerate(table.head[-1][1]) if cell)
    for name in header[1][corner + 1 :]:
        if name and nodes.get(name) is None and not is_margin(name):
            problem = f"{quote(name)} is along the top of the matrix, but not down its side"
            raise InputError(f"{problem}. Spell the two alike, or remove the column.", header[0])
    return named_matrix(table, header, nodes, label)._replace(names=names)


def _arcs(document: Document, builder: NetworkBuilder) -> list[Arc]:
    """Add the nodes, and return each cell off the diagonal that holds a positive number."""
    matrix = _matrix(document, builder.label)
    for name in matrix.names:
        builder.add_node(name)
    find = NameMatcher(matrix.names).find
    arcs, diagonal = [], 0
    for line, source, targets, cells in matrix.rows:
        for target, cell in zip(targets, cells, strict=False):
            if cell == "0" or cell.lower() in NOTHING or cell.lower() in INFINITE:
                continue
            try:
                value = to_float(matrix.numbers.plain(cell), "value")
                if value and value < 0 and value != -1:
                    raise InputError(f"the value {cell} is negative. Write 0 for no link.")
            except InputError as error:
                raise error.at(f"line {line}, column {quote(target)}") from None
            if value and value > 0 and find(source) == find(target):
                diagonal += 1
            elif value and value > 0:
                arcs.append(
                    Arc(matrix.names[find(source)], matrix.names[find(target)], value, line)
                )
        LINKS.check(len(arcs) / 2, line)
    if diagonal:
        warn(f"{builder.label}: ignored {counted(diagonal, 'value')} on the matrix's diagonal.")
    return arcs


def _add(arcs: list[Arc], builder: NetworkBuilder) -> None:
    place = {name: number for number, name in enumerate(builder.names())}
    is_triangle = len({place[arc.source] < place[arc.target] for arc in arcs}) < 2
    builder.add_arcs(arcs, both_ways=not is_triangle)
    pairs = len(place) * (len(place) - 1) // (2 if is_triangle else 1)
    if len(place) >= _SMALLEST_SURPRISING_MESH and len(arcs) == pairs:
        warn(
            f"{builder.label}: this matrix links every pair of nodes. If it holds traffic or the "
            "lengths of routes, give a topology that has only the links."
        )
