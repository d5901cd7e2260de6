"""The network and its routes as flat arrays, for the kernels that choose routes."""

from collections.abc import Sequence
from itertools import chain, pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from wcplace.model.traffic import Route
from wcplace.routing.choices import RouteChoices

Numbers = NDArray[Any]

ALWAYS = 2**62
"""In an array that marks arcs to avoid: no lightpath may take this one."""
_ROOM_FOR_ROUTES = 8_000_000
"""Hops of storage that routes share: enough for any route of 10,000 lightpaths on 800 nodes."""
_LEAST_ROOM_FOR_DETOURS = 8
"""Beyond that, each route still has room to grow to twice its length and so many hops more."""


class Arcs(NamedTuple):
    """Each link in each direction. The arcs that leave node v are ``first[v]`` up to the next."""

    first: Numbers
    tail: Numbers
    head: Numbers
    link: Numbers
    """The arc's link, as ``Capacity`` numbers them."""
    back: Numbers
    """The arc in the other direction."""
    avoid: Numbers
    """Scratch. An arc is closed to the lightpath at hand if its mark is at least that one's."""


class Routes(NamedTuple):
    """Each lightpath's ends and route. Its ``length`` arcs stand in ``arc`` from ``start`` on.

    The room up to the next lightpath's start is the longest that its route may become.
    """

    source: Numbers
    target: Numbers
    movable: Numbers
    start: Numbers
    length: Numbers
    arc: Numbers
    first_partner: Numbers
    partner: Numbers
    """The lightpaths whose routes each must stay clear of, from its ``first_partner`` on."""
    by_nodes: Numbers
    """For each such partner, whether its inner nodes must be avoided as well as its links."""


class RouteArrays:
    """Converts between routes as tuples of nodes and routes as arcs."""

    def __init__(self, choices: RouteChoices) -> None:
        self.choices = choices
        leaving = choices.capacity.leaving
        degrees = np.fromiter(map(len, leaving), np.int32, len(leaving))
        tail = np.repeat(np.arange(len(leaving), dtype=np.int32), degrees)
        head = np.fromiter(chain.from_iterable(leaving), np.int32, len(tail))
        links = chain.from_iterable(around.values() for around in leaving)
        link = np.fromiter(links, np.int32, len(tail))
        self._keys = tail.astype(np.int64) * len(leaving) + head  # Rising, as neighbours are.
        first = np.append(0, np.cumsum(degrees)).astype(np.int32)
        avoid = np.where(np.isin(link, list(choices.closed)), ALWAYS, 0).astype(np.int64)
        self.arcs = Arcs(first, tail, head, link, self.arcs_between(head, tail), avoid)

    def arcs_between(self, tails: Numbers, heads: Numbers) -> Numbers:
        keys = tails.astype(np.int64) * len(self.choices.capacity.leaving) + heads
        return np.searchsorted(self._keys, keys).astype(np.int32)

    def flatten(self, routes: Sequence[Route]) -> tuple[Numbers, Numbers]:
        """The number of hops of each route, and all their arcs one after another."""
        lengths = np.fromiter(map(len, routes), np.int32, len(routes)) - np.int32(1)
        nodes = np.fromiter(chain.from_iterable(routes), np.int32)
        within = np.ones(len(nodes), np.bool_)
        within[np.cumsum(lengths + 1) - 1] = False
        return lengths, self.arcs_between(nodes[within], np.roll(nodes, -1)[within])

    def unflatten(self, lengths: Numbers, arcs: Numbers) -> list[Route]:
        """The opposite of ``flatten``. Equal routes share one tuple."""
        starts = np.append(0, np.cumsum(lengths))
        nodes = np.insert(self.arcs.head[arcs], starts[:-1], self.arcs.tail[arcs[starts[:-1]]])
        flat, spans = nodes.tolist(), pairwise((starts + np.arange(len(starts))).tolist())
        shared: dict[Route, Route] = {}
        return [shared.setdefault(route := tuple(flat[a:b]), route) for a, b in spans]

    def table(self, lengths: Numbers, arcs: Numbers) -> Routes:
        """Flat routes, laid out so that each has room to change."""
        choices = self.choices
        movable = np.array(choices.movable, np.bool_)
        ample = np.maximum(2 * lengths + _LEAST_ROOM_FOR_DETOURS, _ROOM_FOR_ROUTES // len(lengths))
        room = np.where(choices.fixed, lengths, np.minimum(choices.most_hops, ample).clip(lengths))
        partners = [choices.partners.get(lightpath, ()) for lightpath in range(len(lengths))]
        source, target = np.array(choices.ends, np.int32).T.copy()
        routes = Routes(
            source=source,
            target=target,
            movable=movable,
            start=np.append(0, np.cumsum(room, dtype=np.int64)),
            length=lengths.copy(),
            arc=np.zeros(room.sum(dtype=np.int64), np.int32),
            first_partner=np.cumsum([0, *map(len, partners)], dtype=np.int32),
            partner=np.array([each.lightpath for own in partners for each in own], np.int32),
            by_nodes=np.array([each.by_nodes for own in partners for each in own], np.bool_),
        )
        routes.arc[hop_places(routes)] = arcs
        return routes


def has_room(routes: Routes, lengths: Numbers) -> bool:
    """Whether the table can hold routes of these lengths."""
    return bool((lengths <= np.diff(routes.start)).all())


def hop_places(routes: Routes) -> Numbers:
    """Where each hop stands in ``routes.arc``, lightpath by lightpath."""
    ends = np.cumsum(routes.length, dtype=np.int64)
    shifts = np.repeat(routes.start[:-1] - ends + routes.length, routes.length)
    places: Numbers = np.arange(ends[-1]) + shifts
    return places
