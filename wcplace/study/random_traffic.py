"""The paper's traffic: a lightpath between each pair of nodes with probability p."""

import math
from random import Random

from wcplace.model.limits import LIGHTPATHS
from wcplace.model.network import Network
from wcplace.model.traffic import Demand


def random_demands(network: Network, p: float, seed: int) -> list[Demand]:
    """Pairs that no route joins are left out. Takes time in proportion to the pairs drawn."""
    parts: dict[int, list[str]] = {}
    for name, first in zip(network.nodes, network.component, strict=True):
        parts.setdefault(first, []).append(name)
    expected = p * sum(math.comb(len(names), 2) for names in parts.values())
    LIGHTPATHS._replace(remedy="Give a smaller -p.").check(expected)
    random = Random(seed)

    def skipped() -> int:
        """How many pairs go without a demand before the next gets one."""
        return 0 if p == 1 else int(min(math.log1p(-random.random()) / math.log1p(-p), 1e18))

    demands = []
    for names in parts.values() if p else ():
        ahead = skipped()
        for first, source in enumerate(names, 1):
            while first + ahead < len(names):
                demands.append(Demand(source, names[first + ahead]))
                ahead += 1 + skipped()
            ahead -= len(names) - first
    return demands
