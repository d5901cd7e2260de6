"""The routes of a large traffic as NumPy arrays, in which it is counted several times faster."""

from collections.abc import Sequence
from itertools import chain, count

import numpy as np
from numpy.typing import NDArray

from wcplace.model.capacity import Capacity

Numbers = NDArray[np.int64]


class RouteTable:
    """Each distinct route once, in the order in which the lightpaths first take them.

    The links of route r stand in ``links`` from ``first_link[r]`` up to the next route's.
    """

    def __init__(self, capacity: Capacity, routes: Sequence[tuple[int, ...]]) -> None:
        self._capacity = capacity
        first_user: dict[tuple[int, ...], int] = {}
        users = np.fromiter(map(first_user.setdefault, routes, count()), np.int64, len(routes))
        self.route_of: Numbers = (np.cumsum(users == np.arange(len(users))) - 1)[users]
        """For each lightpath, the number of its route."""
        self.sizes: Numbers = np.bincount(self.route_of)
        """For each route, how many lightpaths take it."""
        self.hops: Numbers = np.fromiter(map(len, first_user), np.int64, len(first_user)) - 1
        self.first_link: Numbers = np.append(0, np.cumsum(self.hops))
        nodes = np.fromiter(chain.from_iterable(first_user), np.int64)
        between_routes = np.cumsum(self.hops + 1)[:-1] - 1
        steps = np.delete(nodes[:-1] * len(capacity.leaving) + nodes[1:], between_routes)
        self.links: Numbers = self._links_of(steps)

    def loads(self) -> list[int]:
        """As ``Traffic.loads``."""
        weights = np.repeat(self.sizes, self.hops)
        loads: list[int] = _sums(self.links, weights, len(self._capacity.links)).tolist()
        return loads

    def turns(self) -> dict[tuple[int, int], int]:
        """How many lightpaths pass between each pair of links, the lower number first."""
        a, b, links = self.links[:-1], self.links[1:], len(self._capacity.links)
        keys, weights = (
            np.minimum(a, b) * links + np.maximum(a, b),
            np.repeat(self.sizes, self.hops),
        )
        weights[self.first_link[1:] - 1] = 0  # A route's last link leads to no other.
        if links**2 > 4 * len(keys):  # Most pairs are never taken, so number those that are.
            pairs, keys = np.unique(keys, return_inverse=True)
        else:
            pairs = np.arange(links**2)
        sums = _sums(keys, weights[:-1], len(pairs))
        taken = zip(pairs[sums > 0].tolist(), sums[sums > 0].tolist(), strict=True)
        return {divmod(pair, links): lightpaths for pair, lightpaths in taken}

    def _links_of(self, steps: Numbers) -> Numbers:
        """The link of each step, which is given as its tail × the nodes + its head."""
        leaving = self._capacity.leaving
        known = {a * len(leaving) + b: n for a, own in enumerate(leaving) for b, n in own.items()}
        keys, links = np.array(sorted(known.items()), np.int64).T.copy()
        if len(leaving) ** 2 > len(steps):  # A table of all pairs would outweigh the steps.
            found: Numbers = links[np.searchsorted(keys, steps)]
            return found
        table = np.zeros(len(leaving) ** 2, np.int64)
        table[keys] = links
        return table[steps]


def _sums(places: Numbers, weights: Numbers, size: int) -> Numbers:
    return np.bincount(places, weights, size).astype(np.int64)
