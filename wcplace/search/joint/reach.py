"""Bends free routes towards the sites, so that no stretch is longer than the reach."""

from collections.abc import Set
from random import Random

import numpy as np

from wcplace.engines.jit import compiled
from wcplace.model.effort import Effort
from wcplace.model.plan import DISTANCE
from wcplace.model.reach import Reach
from wcplace.routing.arrays import Numbers, has_room, hop_places
from wcplace.routing.prices import LinkPrices
from wcplace.search.joint import reach_kernel as kernel
from wcplace.search.joint.layout import Layout
from wcplace.search.requirements import Requirement, remedies

MOST_NODES = 3000
"""The search has tables of nodes by nodes. On larger networks routes are not bent."""
_STEPS = 3000
"""For one route. Most are found in a few dozen; a proof that there is none can take far more."""
_STEPS_FOR_A_PROOF = 30_000
_CALL_WORK, _HOP_WORK = 150_000, 80
_LIGHTPATHS_BETWEEN_CLOCK_CHECKS = 500


class ReachRouter:
    """Finds routes within reach for one problem and any sites, or proves that there are none."""

    def __init__(self, prices: LinkPrices, reach: Reach) -> None:
        self._arrays = arrays = prices.arrays
        self._choices = choices = arrays.choices
        self._nodes = nodes = len(choices.capacity.leaving)
        self.limit = reach.limit
        self.lengths = np.array(choices.capacity.per_link(reach.lengths), np.int64)
        self._arcs = arrays.arcs._replace(avoid=arrays.arcs.avoid.copy())
        self._routes = arrays.table(*arrays.flatten(choices.traffic.routes))
        self._most_hops = np.array(choices.most_hops, np.int32)
        self._marks = 0
        everyone = np.arange(nodes if nodes <= MOST_NODES else 0)
        self._distance, self._hops = (
            prices.costs_to(everyone, each.astype(np.float64)).clip(0, kernel.FAR).astype(np.int64)
            for each in (self.lengths, np.ones(len(self.lengths)))
        )
        self._trail = kernel.Trail(
            rest=np.zeros(nodes + 1, np.int64),
            settled=np.zeros(nodes + 1, np.bool_),
            estimate=np.zeros(len(self._arcs.head), np.int64),
            arc=np.zeros(nodes, np.int32),
            run=np.zeros(nodes + 1, np.int64),
            travelled=np.zeros(nodes + 1, np.int64),
            on_trail=np.zeros(nodes, np.bool_),
        )

    def out_of_reach(self, layout: Layout, sites: Set[int]) -> Numbers:
        """The lightpaths that have a stretch between sites that is too long."""
        arcs = self._arcs
        starts = np.flatnonzero(~layout.in_transit | np.isin(arcs.tail[layout.arcs], list(sites)))
        stretches = np.add.reduceat(self.lengths[arcs.link[layout.arcs]], starts)
        return np.unique(layout.owners[starts[stretches > self.limit]])

    def reroute(
        self, layout: Layout, lightpaths: Numbers, sites: Set[int], effort: Effort, shortest: bool
    ) -> Layout:
        """The layout with new routes for those of the lightpaths that get one. All of them wait."""
        if not has_room(self._routes, layout.lengths):
            self._routes = self._arrays.table(layout.lengths, layout.arcs)
        routes = self._routes
        effort.spend(_HOP_WORK * len(layout.arcs))
        routes.length[:] = layout.lengths
        routes.arc[hop_places(routes)] = layout.arcs
        order = lightpaths[routes.movable[lightpaths]] if len(self._distance) else lightpaths[:0]
        order = order[np.argsort(routes.target[order], kind="stable")]
        for piece in np.array_split(order, len(order) // _LIGHTPATHS_BETWEEN_CLOCK_CHECKS + 1):
            if not effort.clock.is_up():
                self._search(piece, sites, _STEPS, effort, shortest, with_partners=True)
        return layout.with_routes(routes.length, routes.arc[hop_places(routes)], lightpaths)

    def requirement(
        self, lightpath: int, sites: Set[int], forbidden: Set[int], random: Random, effort: Effort
    ) -> Requirement | None:
        """What the lightpath needs, if it is proved to have no route within reach of the sites."""

        def is_stuck(trial: Set[int]) -> bool:
            outcome = self._search(np.array([lightpath]), trial, _STEPS_FOR_A_PROOF, effort)
            return bool(outcome[0] == kernel.NONE_EXISTS)

        if not (len(self._distance) and self._choices.movable[lightpath] and is_stuck(sites)):
            return None
        capacity = self._choices.capacity
        source, target = (capacity.network.nodes[node] for node in self._choices.ends[lightpath])
        nodes = remedies(is_stuck, self._nodes, sites, forbidden, random)
        because = f"otherwise every route from {source} to {target} has a stretch over the reach"
        return Requirement.of(capacity, nodes, (), because, DISTANCE)

    def _search(
        self,
        order: Numbers,
        sites: Set[int],
        steps: int,
        effort: Effort,
        shortest: bool = False,
        with_partners: bool = False,
    ) -> Numbers:
        is_site = np.zeros(self._nodes, np.bool_)
        is_site[list(sites)] = True
        hubs = np.append(np.flatnonzero(is_site), 0)
        distance, hops = self._distance.ravel(), self._hops.ravel()
        terrain = kernel.Terrain(self.limit, self.lengths, distance, hops, is_site, hubs)
        outcomes = np.zeros(len(order), np.int32)
        arrays = self._arcs, self._routes, terrain, self._trail, order.astype(np.int64)
        flags = self._marks, steps, shortest, with_partners
        work = compiled(kernel.route_within_reach)(*arrays, self._most_hops, outcomes, *flags)
        effort.spend(_CALL_WORK + work)
        self._marks += len(order)
        return outcomes
