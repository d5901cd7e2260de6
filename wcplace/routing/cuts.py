"""Looks for the tightest cut: nodes that send the most lightpaths over the fewest fibres."""

import numpy as np

from wcplace.routing.arrays import Numbers

_MOST_SEEDS = 64
"""With so many, the tightest cut of nearly every min-RWA instance is found at the first try."""
_MOST_CELLS = 8_000_000
"""Seeds × nodes × steps: a search of about a tenth of a second."""
_FLIPS = 40
"""Single nodes that may change sides after growing. A cut is seldom further from its best."""


def tightest_cut(demand: Numbers, fibres: Numbers, orders: Numbers) -> Numbers | None:
    """A set of nodes with many lightpaths out for each fibre out, as a flag for each node.

    Both tables are node by node. Sets are grown one node at a time, in each of the given
    ``orders`` of the nodes, and again greedily from the first node of each. The best prefix of
    each is then improved by moving single nodes across. All are handled at once, as rows.
    """
    nodes = len(demand)
    orders = orders[: min(_MOST_SEEDS, _MOST_CELLS // (nodes * nodes))]
    if not len(orders):
        return None
    sets = _Sets(demand, fibres, 2 * len(orders))
    sets.flip(np.tile(orders[:, 0], 2))
    for step in range(1, nodes - 1):
        greedy = np.where(sets.inside, -1, sets.ratios_after_flip()).argmax(axis=1)
        sets.flip(np.append(orders[:, step], greedy[len(orders) :]))
    sets.return_to_best()
    for _ in range(_FLIPS):
        sets.flip(sets.ratios_after_flip().argmax(axis=1))
    best: Numbers = sets.best[sets.best_ratio.argmax()]
    return best


class _Sets:
    """Several sets of nodes, each with what it sends out and the fibres that leave it."""

    def __init__(self, demand: Numbers, fibres: Numbers, count: int) -> None:
        tables = np.stack([demand, fibres]).astype(np.float64)  # Whole numbers, so sums are exact.
        self._both_ways = tables + tables.transpose(0, 2, 1)
        self._sent = tables.sum(axis=2)[:, None, :]
        self._rows = np.arange(count)
        self.inside = np.zeros((count, len(demand)), np.bool_)
        self.best, self.best_ratio = self.inside.copy(), np.zeros(count)
        self._out = np.zeros((2, count))
        self._joining = np.repeat(self._sent, count, axis=1)
        """What each node would add to those two sums by joining each set."""

    def ratios_after_flip(self) -> Numbers:
        after = self._out[:, :, None] + np.where(self.inside, -self._joining, self._joining)
        ratios: Numbers = after[0] / np.maximum(after[1], 1)
        return ratios

    def flip(self, nodes: Numbers) -> None:
        """Move one node into or out of each set."""
        sign = np.where(self.inside[self._rows, nodes], -1, 1)
        self._out += sign * self._joining[:, self._rows, nodes]
        self._joining -= sign[:, None] * self._both_ways[:, nodes]
        self.inside[self._rows, nodes] ^= True
        ratio = self._out[0] / np.maximum(self._out[1], 1)
        better = ratio > self.best_ratio
        self.best[better], self.best_ratio[better] = self.inside[better], ratio[better]

    def return_to_best(self) -> None:
        self.inside = self.best.copy()
        self._joining = self._sent - self.inside @ self._both_ways
        self._out = (self.inside * (self._sent + self._joining)).sum(axis=2) / 2
