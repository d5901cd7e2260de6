"""Which kind of table a topology or demands file is."""

from wcplace.formats.shared.document import Document
from wcplace.formats.tables import adjacency, link_matrix, traffic_matrix
from wcplace.formats.tools import gnpy_sheets
from wcplace.model.network import Network


def topology_format(document: Document) -> str:
    if gnpy_sheets.has_links(document):
        return "gnpy-sheet"
    if link_matrix.is_matrix(document):
        return "matrix"
    return "adjacency-list" if adjacency.is_adjacency_list(document) else "csv"


def demands_format(document: Document, network: Network) -> str:
    if gnpy_sheets.has_services(document.table):
        return "gnpy-sheet"
    return "matrix" if traffic_matrix.is_matrix(document, network) else "csv"
