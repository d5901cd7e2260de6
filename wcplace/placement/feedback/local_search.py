"""Local search for a small feedback set."""

from collections.abc import Callable, Iterable
from itertools import accumulate
from typing import Any

from wcplace.engines.jit import compiled
from wcplace.model.clock import Clock
from wcplace.placement.feedback.reductions import Graph
from wcplace.placement.feedback.swap_kernel import FEWEST, OUT, RANDOM, SIZE, swap_walk

INTERPRETED_STEPS = 200_000
"""Up to here, loading Numba would take longer than it saves."""
_SLICE = 2_000_000
"""Steps between two looks at the clock."""
_BEST = 4
"""The place of ``best`` among the kernel's arguments."""
_UPHILL = (1, 10, 100)
"""Worsening moves are made once in this many times the square of the set's size, by turns."""


class LocalSearch:
    """Exchanges vertices between a feedback set and its forest, and keeps the smallest set seen."""

    def __init__(self, graph: Graph, start: Iterable[int]) -> None:
        self._vertices = list(graph)
        number = {vertex: n for n, vertex in enumerate(graph)}
        around = [[number[v] for v, n in graph[u].items() for _ in range(n)] for u in graph]
        chosen = [number[vertex] for vertex in start]
        self.size = len(chosen)
        room = [0] * (len(graph) + 1 - len(chosen))
        state = [0] * 4
        state[SIZE], state[FEWEST], state[RANDOM] = self.size, self.size, 1
        self._arrays: list[Any] = [
            [0, *accumulate(map(len, around))],
            [other for others in around for other in others],
            _root_forest(around, set(chosen)),
            chosen + room,
            chosen + room,
            state,
            *([0] * len(graph) for _ in range(3)),
        ]
        self._walk: Callable[..., int] = swap_walk
        self._slices = 0

    @property
    def best(self) -> list[int]:
        return [self._vertices[n] for n in self._arrays[_BEST][: self.size]]

    def run(self, steps: int, target: int, clock: Clock, near: int = 0, patience: int = 0) -> None:
        """Search until the set is down to ``target``, or the steps or the time are used up.

        Once it is down to ``near``, the search also ends after ``patience`` steps without gain.
        """
        fruitless = 0
        while steps > 0 and self.size > target and not clock.is_up():
            if self.size <= near and fruitless >= patience:
                break
            if steps > INTERPRETED_STEPS and self._walk is swap_walk:
                import numpy as np

                self._arrays = [np.array(array, np.int64) for array in self._arrays]
                self._walk = compiled(swap_walk)
            uphill = _UPHILL[self._slices % len(_UPHILL)] * self.size**2
            self._slices += 1
            size = self._walk(*self._arrays, min(steps, _SLICE), target, uphill)
            fruitless, self.size = (0 if size < self.size else fruitless + _SLICE), size
            steps -= _SLICE


def _root_forest(around: list[list[int]], chosen: set[int]) -> list[int]:
    """Each vertex's parent in the forest that is left without the chosen ones."""
    parent = [OUT] * len(around)
    for root in range(len(around)):
        if parent[root] == OUT and root not in chosen:
            parent[root] = -1
            queue = [root]
            for vertex in queue:
                for other in around[vertex]:
                    if parent[other] == OUT and other not in chosen:
                        parent[other] = vertex
                        queue.append(other)
    return parent
