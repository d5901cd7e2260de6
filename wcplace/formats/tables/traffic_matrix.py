"""Traffic matrices: full or triangular, with the nodes' names or in the topology's order."""

from collections import Counter
from collections.abc import Iterator

from wcplace.formats.shared.demand_builder import DemandBuilder, DirectedRow
from wcplace.formats.shared.document import Document
from wcplace.formats.shared.roles import role_option
from wcplace.formats.syntax.table import Table
from wcplace.formats.tables.columns import is_indexed_list
from wcplace.formats.tables.counts import is_whole
from wcplace.formats.tables.matrix_shape import (
    NOTHING,
    Matrix,
    Square,
    check_names,
    find_square,
    matrix_header,
    named_matrix,
)
from wcplace.model.errors import InputError, counted, listed, quote, warn
from wcplace.model.limits import LIGHTPATHS
from wcplace.model.network import Network


def is_matrix(document: Document, network: Network) -> bool:
    """Whether the table is a matrix. A small one that could be a list is warned of."""
    table = document.table
    if is_indexed_list(table, lambda name: network.matcher.get(name) is not None):
        return False
    square = _square(table, network)
    if square is None:
        return matrix_header(table, network.matcher) is not None
    if not square.could_be_list or square.from_comment:
        return True
    if len(square.rows) != len(network.nodes) or not square.has_empty_diagonal:
        return False
    find = network.matcher.get
    ends = [{*map(find, cells[:2])} - {None} for _, cells in square.rows]
    if any(len(pair) < 2 for pair in ends):
        return True
    if len(square.rows) == 2:
        return False
    warn(
        f"{document.label}: was read as a matrix, but could be a list of three demands. "
        f"If so, give {role_option('demands', 'format', 'csv')}."
    )
    return True


def _square(table: Table, network: Network) -> Square | None:
    """The values without names down the side, unless the first row and column are names."""
    square = find_square(table)
    if square is None:
        return None
    if None in map(network.matcher.get, square.names):
        is_header = not square.from_comment
        return None if is_header else Square(square.rows, [])
    has_all = len(square.rows) == len(network.nodes)
    return square if has_all or not matrix_header(table, network.matcher) or square.names else None


def read_demands(document: Document, builder: DemandBuilder) -> None:
    table, network = document.table, builder.network
    square = _square(table, network)
    if square:
        order = square.names or _node_order(len(square.rows), network, builder.label)
        check_names([(square.rows[0][0] - 1, name) for name in order], network.matcher)
        matrix = square.matrix(table, order, builder.label)
    elif header := matrix_header(table, network.matcher):
        matrix = named_matrix(table, header, network.matcher, builder.label)
    else:
        raise InputError("not a matrix. Put node names along the top and down the first column.")
    _check_size(matrix, builder)
    builder.add_directed(_cells(matrix, builder))


def _node_order(size: int, network: Network, label: str) -> list[str]:
    """The nodes of a matrix without names: numbers in rising order, else the topology's order."""
    names = list(network.nodes)
    if size != len(names):
        raise InputError(
            f"this matrix has {size:,} rows and no names, but the topology has "
            f"{counted(len(names), 'node')}. Put node names along the top and down the side. "
            "If it is a list, name its columns in a header row."
        )
    if all(map(is_whole, names)):
        return sorted(names, key=int)
    warn(
        f"{label}: this matrix has no names, so its rows were taken in the topology's order: "
        f"{listed([*map(quote, names)], 4)}. If that is wrong, put the names along the top."
    )
    return names


def _check_size(matrix: Matrix, builder: DemandBuilder) -> None:
    """Refuse too many lightpaths by a quick count, before any cell is made into a demand."""
    cells: Counter[str] = Counter()
    for row in matrix.rows:
        cells.update(row.cells)
        if row.source in row.targets[: len(row.cells)]:
            cells[row.cells[row.targets.index(row.source)]] -= 1
    del cells[""]
    total = builder.lightpaths_in(cells, volumes=bool(builder.line_rate))
    LIGHTPATHS.check(total if builder.one_way else total / 2)


def _cells(matrix: Matrix, builder: DemandBuilder) -> Iterator[DirectedRow]:
    for line, source, targets, cells in matrix.rows:
        for target, cell in zip(targets, cells, strict=False):
            if cell.lower() not in NOTHING:
                try:
                    count = builder.cell(matrix.numbers.plain(cell, whole=not builder.line_rate))
                except InputError as error:
                    raise error.at(f"line {line}, column {quote(target)}") from None
                yield source, target, count, None, line
