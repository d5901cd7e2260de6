"""Traffic as arrays, and the effort that the searches share."""

from collections.abc import Iterable
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from wcplace.model.clock import Clock
from wcplace.model.traffic import Traffic

Array = NDArray[np.int32]
Flags = NDArray[np.bool_]

DEFAULT_WORK = 5e9
"""What a search may spend when no time limit is given."""


class Effort:
    """Work left, in units of about a nanosecond, and a clock. Either can stop a search."""

    def __init__(self, work: float, clock: Clock, parent: "Effort | None" = None) -> None:
        self.work = work
        self.clock = clock
        self._parent = parent

    def spend(self, work: float) -> None:
        self.work -= work
        if self._parent:
            self._parent.spend(work)

    def remains(self) -> bool:
        return self.work > 0 and not self.clock.is_up()

    def part(self, work: float) -> "Effort":
        return Effort(min(work, self.work), self.clock, self)


class Hops:
    """For each hop, its link and the node before it.

    A segment is a run of hops that must share a colour. Segments are given by flags on the hops
    that start one: a lightpath's first hop, and each hop after a place where it may convert.
    """

    def __init__(self, traffic: Traffic) -> None:
        self.traffic = traffic
        self.nodes = len(traffic.network.nodes)
        self.links = len(traffic.network.links)
        links_of = {bundle.route: bundle.links for bundle in traffic.bundles}
        self.link: Array = np.fromiter(
            chain.from_iterable(map(links_of.__getitem__, traffic.routes)), np.int32, traffic.hops
        )
        self.node: Array = np.fromiter(
            chain.from_iterable(route[:-1] for route in traffic.routes), np.int32, traffic.hops
        )
        self.first: Array = np.array(traffic.first_hop[:-1], np.int32)
        self.node[self.first] = self.nodes
        self.is_first: Flags = self.node == self.nodes
        self.transit = self.per_node(~self.is_first)
        self.transit_nodes = self.nodes_before(~self.is_first)
        self.loads: Array = np.array(traffic.loads, np.int32)
        self.by_link: Array = np.argsort(self.link, kind="stable").astype(np.int32)
        self.link_start: Array = np.append(0, np.cumsum(self.loads)).astype(np.int32)

    def __len__(self) -> int:
        return len(self.link)

    def on_link(self, link: int) -> Array:
        return self.by_link[self.link_start[link] : self.link_start[link + 1]]

    def cut_at(self, sites: Iterable[int]) -> Flags:
        is_site = np.zeros(self.nodes + 1, np.bool_)
        is_site[[*sites, self.nodes]] = True
        return is_site[self.node]

    def segments(self, cuts: Flags) -> tuple[Array, Array]:
        """Each segment's first hop, then the number of hops; and each hop's segment."""
        start = np.append(np.flatnonzero(cuts), len(cuts)).astype(np.int32)
        return start, np.cumsum(cuts, dtype=np.int32) - np.int32(1)

    def converting(self, colours: Array) -> Flags:
        """The hops whose colour differs from the one before on their lightpath."""
        changes: Flags = (colours != np.roll(colours, 1)) & ~self.is_first
        return changes

    def nodes_before(self, flags: Flags) -> frozenset[int]:
        return frozenset(np.unique(self.node[flags]).tolist())

    def per_node(self, values: NDArray[np.generic]) -> NDArray[np.float64]:
        """The sum at each node of the values on the hops that follow it in transit."""
        sums = np.bincount(self.node, values.astype(np.float64), self.nodes + 1)
        return sums[:-1].astype(np.float64)
