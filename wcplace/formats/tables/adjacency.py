"""Adjacency lists, as NetworkX writes them: in each row a node, then its neighbours."""

from itertools import islice

from wcplace.formats.shared.document import Document
from wcplace.formats.shared.network_builder import Arc, NetworkBuilder
from wcplace.formats.tables.columns import find_header
from wcplace.model.errors import InputError, warn
from wcplace.model.limits import NODES


def is_adjacency_list(document: Document) -> bool:
    """Whether the name says so, or else rows differ in length and each node starts exactly one."""
    table = document.table
    if document.suffix in (".adjlist", ".multiline_adjlist"):
        return True
    starts = [cells[0] for _, cells in table.head]
    widths = {len(cells) for _, cells in table.head}
    if len(widths) < 2 or len(set(starts)) < len(starts) or find_header(table):
        return False
    rows = [cells for _, cells in islice(table.rows(), NODES.most)]
    nodes = {cells[0] for cells in rows}
    could_be_links = all(len(cells) in (2, 3) for cells in rows[1:]) and len(rows[0]) <= 3
    if could_be_links or len(nodes) < len(rows) or not all(map(nodes.issuperset, rows)):
        return False
    warn(f"{document.label}: was read as an adjacency list: each row a node and its neighbours.")
    return True


def read_topology(document: Document, builder: NetworkBuilder) -> None:
    arcs: list[Arc] = []
    for line, cells in document.table.rows():
        node, *neighbours = filter(None, cells)
        try:
            if cells[-1].startswith("{"):
                raise InputError(
                    "multiline adjacency lists are not read. Convert it with NetworkX: "
                    "read_multiline_adjlist, then write_graphml."
                )
            node = node.removesuffix(":") or node
            for name in (node, *neighbours):
                if not builder.has_node(name):
                    builder.add_node(name)
        except InputError as error:
            raise error.at(line) from None
        arcs += [Arc(node, other, where=line) for other in neighbours]
    builder.add_arcs(arcs, both_ways=False)
