"""Repairs a partial colouring after the places where lightpaths may convert have changed."""

from collections.abc import Sequence
from dataclasses import dataclass
from random import Random

import numpy as np
from numpy.typing import NDArray

from wcplace.engines.jit import compiled
from wcplace.search.hops import Array, Effort, Flags, Hops
from wcplace.search.repair_kernel import evict_and_place

_SLICE = 30_000_000
_MOST_CELLS = 200_000_000


@dataclass(frozen=True)
class Colouring:
    """Colours on hops, with no clash but perhaps some missing, and what the search has learnt."""

    colours: Array
    weights: NDArray[np.float64]
    complete: bool
    backlog: float = 0.0
    """The mean number of segments that waited for a colour: how far from complete it stayed."""

    def segment_weights(self, start: Array) -> NDArray[np.float64]:
        return np.add.reduceat(self.weights, start[:-1])


class Repairer:
    def __init__(self, hops: Hops, palette: int, random: Random) -> None:
        self.hops = hops
        self.palette = palette
        self._random = random
        self.sweep = len(hops) * (palette + 40)
        """The work of moving every segment about once."""
        self.look = 60 * self.sweep
        """Enough work to tell easy sites from hard ones."""
        self.first_round = max(4e8, 2.0 * self.look)

    def start_from(self, colours: Sequence[int] | Array) -> Colouring:
        """Colours beyond the palette are dropped. Hops on fuller links start heavier."""
        kept = np.array(colours, np.int32)
        kept[kept >= self.palette] = -1
        fullness = self.hops.loads / self.palette
        weights = (10 * fullness * fullness * fullness)[self.hops.link]
        return Colouring(kept, weights, bool(kept.min() >= 0))

    def repair(self, colouring: Colouring, cuts: Flags, effort: Effort) -> Colouring:
        hops, palette = self.hops, self.palette
        if hops.links * palette > _MOST_CELLS:
            effort.spend(self.look)
            return Colouring(colouring.colours, colouring.weights, False, np.inf)
        start, segment = hops.segments(cuts)
        count = len(start) - 1
        colour = colouring.colours[start[:-1]]
        colour[segment[colouring.colours != colour[segment]]] = -1
        weight = np.append(colouring.segment_weights(start).round().clip(1), 0)
        weight = weight.astype(np.int32)
        holder = np.full((hops.links, palette), count, np.int32)
        lit = colour[segment] >= 0
        holder[hops.link[lit], colour[segment[lit]]] = segment[lit]
        missing = np.flatnonzero(colour < 0)
        waiting = np.zeros(count, np.int32)
        waiting[: len(missing)] = missing
        state = np.array([len(missing), self._random.randrange(1, 2**31 - 1), 0, 0], np.int64)
        arrays = hops.link, start, colour, weight, holder.ravel(), waiting
        cost = np.zeros(palette, np.int64)
        while state[0] and effort.remains():
            work = int(min(effort.work, _SLICE)) + 1
            effort.spend(work - compiled(evict_and_place)(*arrays, cost, state, work))
        effort.spend(100_000 + 40 * len(hops) + holder.size)
        weights = (weight[:-1] / np.diff(start))[segment]
        backlog = state[3] / state[2] if state[2] else np.inf
        return Colouring(colour[segment], weights, not state[0], float(backlog))
