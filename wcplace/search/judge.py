"""Decides whether given sites are enough for one palette: by counting, by repair, then exactly."""

from collections.abc import Set
from random import Random

from wcplace.search.cliques import clique_need, find_clique
from wcplace.search.hops import Effort, Hops
from wcplace.search.needs import Need, searched_exactly
from wcplace.search.odd_sets import odd_set_needs
from wcplace.search.repair import Colouring, Repairer
from wcplace.search.sat import ExactColouring

_SWEEPS_BEFORE_SAT = 3000
_WORK_TO_SHRINK_A_CORE = 2e7


class Judge:
    """Needs are worded around the ``barred`` nodes where there is a choice."""

    def __init__(self, hops: Hops, palette: int, barred: Set[int], random: Random) -> None:
        self.repairer = Repairer(hops, palette, random)
        self._hops = hops
        self._palette = palette
        self._barred = barred
        self._random = random
        self._exact: ExactColouring | None = None

    def count(self, sites: Set[int], effort: Effort) -> list[Need]:
        return odd_set_needs(self._hops, sites, self._palette, self._barred, self._random, effort)

    def explain(self, sites: Set[int], failed: Colouring, effort: Effort) -> list[Need]:
        """The need behind a failed repair, if its heaviest segments show one."""
        hops, palette = self._hops, self._palette
        if effort.remains() and (clique := find_clique(hops, sites, palette, failed, effort)):
            return [clique_need(hops, clique, palette, self._barred, self._random, effort)]
        return []

    def decide(self, sites: Set[int], start: Colouring, effort: Effort) -> Colouring | list[Need]:
        """A complete colouring, or needs that the sites miss. No needs means undecided."""
        if needs := self.count(sites, effort):
            return needs
        hops, repairer = self._hops, self.repairer
        small = ExactColouring.is_small(hops, self._palette)
        most = min(effort.work / 2, _SWEEPS_BEFORE_SAT * repairer.sweep if small else effort.work)
        for work in (min(repairer.look, most), most):
            start = repairer.repair(start, hops.cut_at(sites), effort.part(work))
            if start.complete:
                return start
            if needs := self.explain(sites, start, effort):
                return needs
        if not small or not effort.remains():
            return []
        exact = self._exact = self._exact or ExactColouring(hops, self._palette, effort)
        answer = exact.fits(sites, effort)
        if answer is None:
            return []
        if answer:
            return repairer.start_from(exact.colours)
        core = exact.shrink_core(effort.part(effort.work / 2), _WORK_TO_SHRINK_A_CORE)
        return [Need.of(hops, core, (), searched_exactly(self._palette))]
