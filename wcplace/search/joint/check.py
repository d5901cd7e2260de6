"""Whether converters at given sites let the demands fit the budget on any allowed routes."""

from collections.abc import Set
from functools import cached_property
from itertools import count
from random import Random

import numpy as np

from wcplace.model.effort import Effort
from wcplace.model.plan import DISTANCE, WAVELENGTHS
from wcplace.routing.arrays import Numbers
from wcplace.search.feasibility import FeasibilityCheck
from wcplace.search.hops import Hops
from wcplace.search.joint.continuity import continuity_requirement
from wcplace.search.joint.forced import forced_traffic
from wcplace.search.joint.layout import Layout
from wcplace.search.joint.repair import PRICINGS, JointRepairer
from wcplace.search.joint.sat import ExactRouting
from wcplace.search.requirements import Requirement, searched_exactly
from wcplace.search.site_check import PerNode

_PASSES_IN_AN_ATTEMPT = 100
"""Nine in ten of the min-RWA instances are solved at their bound within one attempt."""
_PASSES_BEFORE_SAT = 3000
"""Local search finds a plan far sooner than the SAT solver does, so it gets a long turn first."""
_TURN_GROWTH, _MOST_GROWTH = 1.25, 16
"""Each pricing's turn is this much longer than the one before, up to so many times."""
_SUSPECTS = 8
"""Waiting lightpaths examined after a failure. More mostly repeat the same requirements."""
_SHARE_FOR_PRICES = 1 / 2
"""Before a turn, prices are refined by any stages that cost less than this share of it."""
_SHARE_FOR_FORCED = 1 / 4
"""Of a decision's work, for the stretches that every route takes. They are mostly quick."""
_ALWAYS_TOO_FAR = "an exact search finds a stretch over the reach on every choice of routes"


class JointCheck:
    """The ``SiteCheck`` for free routes. What it refutes fails on every allowed choice of routes.

    It has three kinds of proof. The stretches that every route must take are checked as given
    routes are. A single lightpath may be out of reach, or walled in by kept ones. And a small
    problem goes to a SAT solver with all its routes.
    """

    def __init__(
        self, repairer: JointRepairer, palette: int, forbidden: Set[int], random: Random
    ) -> None:
        self.repairer = repairer
        self._choices = choices = repairer.arrays.choices
        self._palette = palette
        self._forbidden = forbidden
        self._random = random
        leaving = choices.capacity.leaving
        self._nodes = len(leaving)
        self.candidates = frozenset(node for node, around in enumerate(leaving) if len(around) > 1)
        self.attempt_work: float = _PASSES_IN_AN_ATTEMPT * repairer.pass_work(palette)
        self._turns = count()
        self._exact: dict[int, ExactRouting] = {}
        self.known = self._forced.known if self._forced else []

    @cached_property
    def is_small(self) -> bool:
        return ExactRouting.is_small(self._choices, self._palette)

    @property
    def can_refute(self) -> bool:
        """Whether any kind of proof applies to this problem."""
        return self._forced is not None or bool(self._choices.capacity.kept) or self.is_small

    @cached_property
    def _forced(self) -> FeasibilityCheck | None:
        traffic = forced_traffic(self._choices)
        if traffic.hops == len(traffic.routes):  # Lone hops never need a converter.
            return None
        return FeasibilityCheck(
            Hops(traffic), self._palette, self._choices.reach, self._forbidden, self._random
        )

    def attempt(self, sites: Set[int], start: Layout, effort: Effort) -> Layout:
        return self.repairer.repair(start, sites, self._palette, effort)

    def refute_by_counting(self, sites: Set[int], effort: Effort) -> list[Requirement]:
        return self._forced.refute_by_counting(sites, effort) if self._forced else []

    def explain(self, sites: Set[int], failed: Layout, effort: Effort) -> list[Requirement]:
        """What some of the waiting lightpaths need, if they could not pass even alone."""
        choices, reach, random = self._choices, self.repairer.reach, self._random
        found: list[Requirement | None] = []
        if reach and len(far := reach.out_of_reach(failed, sites)):
            for lightpath in random.sample(far.tolist(), min(len(far), _SUSPECTS)):
                found.append(reach.requirement(lightpath, sites, self._forbidden, random, effort))
        elif choices.capacity.kept:
            found += [
                continuity_requirement(
                    choices, n, self._palette, sites, self._forbidden, random, effort
                )
                for n in failed.waiting[:_SUSPECTS].tolist()
            ]
        return [requirement for requirement in found if requirement]

    def decide(self, sites: Set[int], start: Layout, effort: Effort) -> Layout | list[Requirement]:
        start = self.attempt(sites, start, effort.part(self.attempt_work))
        if start.complete:
            return start
        if missed := self.explain(sites, start, effort):
            return missed
        if missed := self._refute_on_forced(sites, effort.part(effort.work * _SHARE_FOR_FORCED)):
            return missed
        work = effort.work
        if self.is_small:
            work = min(work / 2, _PASSES_BEFORE_SAT * self.repairer.pass_work(self._palette))
        reach = self.repairer.reach
        if not (reach and len(reach.out_of_reach(start, sites))):  # No pricing would change that.
            start = self._take_turns(sites, start, effort.part(work))
        if start.complete:
            return start
        return self._decide_exactly(sites, effort) if self.is_small and effort.remains() else []

    def sites_used(self, assignment: Layout, sites: Set[int], free: Set[int]) -> frozenset[int]:
        used = frozenset(self.repairer.nodes_before(assignment)[assignment.converting].tolist())
        if reach := self.repairer.reach:
            spare, use = sites - used - free, self.use(assignment)
            used |= sites
            for node in sorted(sorted(spare), key=use.__getitem__):
                if not len(reach.out_of_reach(assignment, used - {node})):
                    used -= {node}
        return used

    def use(self, assignment: Layout) -> PerNode:
        """By conversions; or under a reach, where any may regenerate, by lightpaths that pass."""
        relying = assignment.in_transit if self.repairer.reach else assignment.converting
        return self._per_node(assignment, relying, 1)

    def pressure(self, assignment: Layout) -> PerNode:
        return self._per_node(assignment, assignment.in_transit, 2)

    def _per_node(self, layout: Layout, hops: Numbers, power: int) -> PerNode:
        """For each node, a power of the weight of each flagged hop that leaves it, summed."""
        weights = (layout.weights / layout.lengths)[layout.owners[hops]] ** power
        sums = np.bincount(self.repairer.nodes_before(layout)[hops], weights, self._nodes)
        return sums.astype(np.float64)

    def _take_turns(self, sites: Set[int], layout: Layout, effort: Effort) -> Layout:
        """Search under one pricing after another, each from fresh weights.

        Every other turn also starts with nothing lit: a layout that has settled badly stays so.
        """
        while not layout.complete and effort.remains():
            turn = next(self._turns)
            part = effort.part(self.attempt_work * _TURN_GROWTH ** min(turn, _MOST_GROWTH))
            pricing = PRICINGS[(turn + 1) % len(PRICINGS)]
            self.repairer.refine_prices(self._palette, effort.part(part.work * _SHARE_FOR_PRICES))
            if turn % 2 == 0:
                layout = layout.without(np.arange(len(layout.arcs)))
            layout = self.repairer.repair(layout.afresh(), sites, self._palette, part, pricing)
        return layout

    def _refute_on_forced(self, sites: Set[int], effort: Effort) -> list[Requirement]:
        if self._forced is None:
            return []
        verdict = self._forced.decide(sites, self._forced.uncoloured(), effort)
        return verdict if isinstance(verdict, list) else []

    def _decide_exactly(self, sites: Set[int], effort: Effort) -> Layout | list[Requirement]:
        """Distance alone is tried first, so that wavelengths are blamed only where they matter."""
        for palette in (0, self._palette) if self._choices.reach else (self._palette,):
            if palette not in self._exact:
                self._exact[palette] = ExactRouting(self._choices, palette, effort)
            exact = self._exact[palette]
            fits = exact.fits(sites, effort)
            if fits is None:
                return []
            if not fits:
                core = exact.shrink_core(effort.part(effort.work / 2))
                because = searched_exactly(palette, any_routes=True) if palette else _ALWAYS_TOO_FAR
                cause = WAVELENGTHS if palette else DISTANCE
                return [Requirement.of(self._choices.capacity, core, (), because, cause)]
        return self.repairer.layout(*exact.solution())
