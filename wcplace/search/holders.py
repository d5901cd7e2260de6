"""The table that both eviction searches start from: who holds each colour on each fibre."""

import numpy as np

from wcplace.model.capacity import Capacity
from wcplace.routing.arrays import Numbers


class HolderTable:
    """Makes such tables for one capacity. A link's rows start at its ``first_fibre``."""

    def __init__(self, capacity: Capacity) -> None:
        self._single_fibre = capacity.single_fibre
        self.first_fibre = np.append(0, np.cumsum(capacity.fibres)).astype(np.int64)
        self._kept = np.array(list(capacity.kept.elements()), np.int64).reshape(-1, 2).T

    def filled(
        self, width: int, nobody: int, links: Numbers, colours: Numbers, holders: Numbers
    ) -> Numbers:
        """A table with these holders on these links and colours, which must not clash.

        Free places hold ``nobody``, and those of kept lightpaths ``nobody + 1``.
        """
        table = np.full((self.first_fibre[-1], width), nobody, np.int32)
        kept = self._kept[:, self._kept[1] < width]
        links, colours = np.append(links, kept[0]), np.append(colours, kept[1])
        rows = self.first_fibre[links]
        if not self._single_fibre:  # Those with the same link and colour take fibres in turn.
            order = np.argsort(keys := links * width + colours, kind="stable")
            rows[order] += np.arange(len(keys)) - np.searchsorted(keys[order], keys[order])
        table[rows, colours] = np.append(holders, np.full(kept.shape[1], nobody + 1))
        return table
