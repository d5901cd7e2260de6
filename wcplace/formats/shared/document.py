"""One input file: its text, its format as told by content, and its parse, made once."""

import os
import re
from collections.abc import Sequence
from functools import cached_property
from typing import Any

from wcplace.formats.shared.vocabulary import is_header
from wcplace.formats.syntax.decoding import decode, read_bytes
from wcplace.formats.syntax.table import Table
from wcplace.formats.syntax.tree import RepeatedKeyError, parse_json, parse_yaml
from wcplace.formats.syntax.xmltree import Element, parse_xml
from wcplace.model.errors import InputError

_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".dat", ".edges", ".edgelist")
_UNREAD = (
    (r"(strict\s+)?(di)?graph\b[^\n\[,;]*\s*\{\s", "Graphviz"),
    (r"(?i)\*(vertices|network)\b", "Pajek"),
)
_XML_START = r"<(\?xml|!|(\w+:)?graphml\b|network\b|html\b|svg\b)"
_NATIVE_KEY = r"""(?im)^ *["']?(nodes|links|edges|lightpaths|demands)["']? *:(\s|$|\[)"""


def label_for(path: str) -> str:
    return "standard input" if path == "-" else path


class Document:
    def __init__(self, path: str, encoding: str | None = None, names: Sequence[str] = ()) -> None:
        self.label = label_for(path)
        self.stem, suffix = os.path.splitext(re.sub(r"(?i)\.gz$", "", os.path.basename(path)))
        self.suffix = suffix.lower()
        self.text = decode(read_bytes(path), self.label, encoding, names)
        if not self.text or self.text.isspace():
            raise InputError("it is empty. Check the step that wrote it.")

    @cached_property
    def _start(self) -> str:
        """The text's beginning, after blank lines and comments."""
        skipped = re.match(r"(?:\s*+#.*+)*+\s*+", self.text)
        start = skipped.end() if skipped else 0
        return self.text[start : start + 2**16]

    def parse_tree(self, numbers: bool = False) -> Any:
        """JSON if it is that, else YAML, which also allows comments and bare names."""
        if not self._start.startswith(("{", "[")):
            return parse_yaml(self.text)
        try:
            return parse_json(self.text, numbers)
        except InputError as json_error:
            if json_error.where is None and not isinstance(json_error, RepeatedKeyError):
                raise
            try:
                return parse_yaml(self.text)
            except InputError as yaml_error:
                is_json = self.suffix == ".json" or re.match(r'[\s\[{]*"', self._start)
                raise (json_error if is_json and json_error.where else yaml_error) from None

    @cached_property
    def tree(self) -> Any:
        return self.parse_tree()

    @cached_property
    def xml(self) -> Element:
        return parse_xml(self.text)

    @cached_property
    def table(self) -> Table:
        return Table(self.text, is_header)

    @cached_property
    def syntax(self) -> str:
        """``xml``, ``sndlib``, ``gml``, ``tree`` or ``table``. The suffix only breaks ties."""
        start = self._start
        if re.match(_XML_START, start, re.IGNORECASE):
            return "xml"
        if re.match(r"(?i)\?SNDlib|(META|NODES)\s*\(", start):
            return "sndlib"
        if re.match(r"\{|\[(?![^\[\]{}\"]*\][ \t]*[^\s#])|---\s|%YAML|-\s+[\[{&]", start):
            return "tree"
        if re.search(r'(?im)^(?:[^"#:\n]*(?:"[^"\n]*"[^"#:\n]*)*\s)?graph\s*\[', start):
            return "gml"
        if re.search(_NATIVE_KEY, start) or self.suffix in (".yaml", ".yml", ".json"):
            looks_like_rows = not re.search(r"[:\[{]|^-", start) and "\n" in start.strip()
            return "table" if looks_like_rows else "tree"
        if self.suffix == ".gml" and not re.search(r"[,;]", start):
            return "gml"
        if re.match(r"<\w[^\n]*>\s*<", start) or self.suffix in (".xml", ".graphml"):
            return "xml" if start.startswith("<") else "table"
        yaml_start = re.match(r"-\s+(\w+:\s|- )|\w+:(\s.*)?\n\s*(-\s|\w+:)", start)
        return "tree" if yaml_start and self.suffix not in _TABLE_SUFFIXES else "table"

    def detect(self) -> str:
        """The name of the format."""
        if self.syntax == "xml":
            return self._detect_xml()
        if self.syntax == "tree":
            return self._detect_tree()
        for pattern, kind in _UNREAD:
            if re.match(pattern, self._start):
                raise InputError(f"{kind} files are not read. Export the network as GraphML.")
        return "csv" if self.syntax == "table" else self.syntax

    def _detect_xml(self) -> str:
        if re.search(r"(?i)<html\b|<!doctype html", self._start[:1000]):
            raise InputError("this is a web page, not data. Download the raw file.")
        root = self.xml.tag
        if root == "Workbook":
            raise InputError("this is an Excel workbook. Save the sheet as CSV and give that file.")
        if root not in ("graphml", "network"):
            raise InputError(f"XML that starts with <{root}> is not read. Use GraphML or SNDlib.")
        return "graphml" if root == "graphml" else "sndlib-xml"

    def _detect_tree(self) -> str:
        tree = self.tree
        if not isinstance(tree, dict):
            return "yaml"
        if isinstance(tree.get("elements"), dict):
            raise InputError("Cytoscape JSON is not read. Export the network as GraphML.")
        if "elements" in tree or "path-request" in tree:
            return "gnpy"
        if "budget" in tree and "converters" in tree:
            return "plan"
        return "node-link" if self._is_node_link(tree) else "yaml"

    def _is_node_link(self, tree: dict[str, Any]) -> bool:
        """Native JSON can look the same, but its links may be pairs, and give names for ids."""
        nodes, links = tree.get("nodes"), tree.get("links") or tree.get("edges") or [{}]
        if not (isinstance(nodes, list) and isinstance(links, list) and isinstance(links[0], dict)):
            return False
        if not {"directed", "multigraph", "graph"}.isdisjoint(tree):
            return True
        if not self._start.startswith("{") or "lightpaths" in tree or "demands" in tree:
            return False
        source = links[0].get("source")
        by_id = any(isinstance(node, dict) and node.get("id", ...) == source for node in nodes)
        by_place = source == "0" and all(isinstance(node, dict) for node in nodes)
        return by_id or by_place
