"""Refuses too much random traffic on a mesh or a ring from its name, before it is built."""

import math
import re

from wcplace.formats.reading import is_file
from wcplace.model.limits import NODES
from wcplace.study.random_traffic import check_expected_hops, check_expected_lightpaths


def check_generated(spec: str, p: float, routed: bool) -> None:
    """Any other topology passes. The limit on hops holds only for traffic that is to be routed."""
    name = "" if is_file(spec) else spec.lower()
    if mesh := re.fullmatch(r"mesh:(\d{1,7})[x×](\d{1,7})", name):
        rows, columns = map(int, mesh.groups())
        nodes = rows * columns
        hops_of_all_pairs = nodes * (nodes - 1) * (rows + columns) // 6
    elif ring := re.fullmatch(r"ring:(\d{1,7})", name):
        nodes = int(ring[1])
        hops_of_all_pairs = nodes * (nodes * nodes // 4) // 2
    else:
        return
    if nodes <= NODES.most:  # Building a larger one is refused at once, for the better reason.
        check_expected_lightpaths(p * math.comb(nodes, 2))
        if routed:
            check_expected_hops(p * hops_of_all_pairs)
