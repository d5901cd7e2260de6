"""Formats that are recognised but not read, each with a way to convert it."""

import re
from typing import Any

from wcplace.model.errors import InputError

_EXPORT = "Export the network as GraphML."
_AS_LIST = "Write its links as rows of source, target and length."
_AS_GEOJSON = "Convert it to GeoJSON, for example with ogr2ogr."


def _networkx(reader: str) -> str:
    return f"Convert it with NetworkX: {reader}, then write_graphml."


_TEXTS = (
    (r"(strict\s+)?(di)?graph\b[^\n\[,;]*\s*\{\s", "Graphviz", _EXPORT),
    (r"(strict\s+)?(di)?graph\b[^\n\[,;]*\{.*-[->]", "Graphviz", _EXPORT),
    (r"(?i)\*(vertices|network)\b", "Pajek", _networkx("read_pajek")),
    (r"(c(\s.*)?\n\s*)*+p\s+[a-z]+\s+\d+\s+\d+\s*\n", "DIMACS", _AS_LIST),
    (r"LEDA\.GRAPH", "LEDA", _networkx("read_leda")),
    (r">>(graph|sparse)6<<", "graph6", _networkx("read_graph6")),
    (r'\(tlp\s+"', "Tulip", _EXPORT),
    (r"(?i)dl\s+n\s*=", "UCINET DL", _AS_LIST),
    (r"(?i)nodedef>", "GDF", _EXPORT),
    (r"Topology: \( \d+ Nodes", "BRITE", _AS_LIST),
    (r"NODES \d+\s*\nlabel x y", "REPETITA", _AS_LIST),
    (r"(?s)NAME\s*:.*?\n(NODE_COORD|EDGE_WEIGHT)_SECTION", "TSPLIB", _AS_LIST),
    (r"(data;\s*)?(set|param)\b[^\n,]*:=", "AMPL data", _AS_LIST),
    (r"(?s)(package|import|network|simple|module)\s.*?\bsubmodules:", "OMNeT++ NED", _AS_LIST),
    (r"\{.*\}[ \t]*\n\{.*\}[ \t]*(\n|$)", "JSON Lines", "Put the lines into one JSON list."),
)
_BY_SUFFIX = {
    ".tgf": ("Trivial Graph Format", _EXPORT),
    ".g6": ("graph6", _networkx("read_graph6")),
    ".s6": ("sparse6", _networkx("read_sparse6")),
    ".metis": ("METIS", _AS_LIST),
}
_XML_ROOTS = {
    "gexf": ("GEXF", _networkx("read_gexf")),
    "graph": ("XGMML", _EXPORT),
    "gxl": ("GXL", _EXPORT),
    "kml": ("KML", _AS_GEOJSON),
    "osm": ("OpenStreetMap", _AS_GEOJSON),
    "FeatureCollection": ("Geography Markup Language", _AS_GEOJSON),
    "mxfile": ("draw.io", _AS_LIST),
    "Workbook": ("Excel 2003 XML", "Save the workbook as .xlsx."),
    "document": ("Flat OpenDocument", "Save the workbook as .ods."),
}
_TREE_KEYS = (
    ({"nodes", "adjacency"}, "NetworkX adjacency JSON", _networkx("adjacency_graph")),
    ({"arcs", "objects"}, "TopoJSON", _AS_GEOJSON),
    ({"Edfa", "Fiber"}, "GNPy equipment", "Give GNPy's network or service file."),
    ({"gnpy-eqpt-config:equipment"}, "GNPy equipment", "Give GNPy's network or service file."),
    ({"gnpy-path-computation:responses"}, "GNPy response", "Give GNPy's service file."),
    ({"ietf-network:networks"}, "IETF network topology", _AS_LIST),
    ({"tapi-common:context"}, "Transport API", _AS_LIST),
    ({"cells", "nbformat"}, "Jupyter notebook", "Give a topology or demands file."),
)


def _not_read(kind: str, remedy: str) -> InputError:
    return InputError(f"{kind} files are not read. {remedy}")


def check_text(text: str, start: str, suffix: str) -> None:
    """Refuse a foreign text format. ``start`` is the text's beginning after any comments."""
    if text[:14].lower() == "%%matrixmarket":
        raise _not_read("Matrix Market", _networkx("from_scipy_sparse_array(scipy.io.mmread(...))"))
    is_native = start.startswith(("name:", "nodes:", "links:", "lightpaths:", "demands:"))
    for pattern, kind, remedy in () if is_native else _TEXTS:  # Compiling them slows the start.
        if re.match(pattern, start):
            raise _not_read(kind, remedy)
    if suffix in _BY_SUFFIX:
        raise _not_read(*_BY_SUFFIX[suffix])


def foreign_xml(root: str) -> InputError:
    if root in _XML_ROOTS:
        return _not_read(*_XML_ROOTS[root])
    return InputError(f"XML that starts with <{root}> is not read. Use GraphML or SNDlib.")


def check_tree(tree: dict[str, Any]) -> None:
    """Refuse a foreign format in JSON or YAML."""
    if isinstance(tree.get("elements"), dict):
        raise InputError(f"Cytoscape JSON is not read. {_EXPORT}")
    if isinstance(graph := tree.get("graph"), dict) and "nodes" in graph and "nodes" not in tree:
        raise _not_read("JSON Graph Format", _AS_LIST)
    for keys, kind, remedy in _TREE_KEYS:
        if keys <= tree.keys() and tree.keys().isdisjoint(("links", "edges", "elements")):
            raise _not_read(kind, remedy)
