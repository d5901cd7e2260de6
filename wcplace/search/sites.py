"""The search for the fewest converter sites on given routes, from above and from below."""

from random import Random
from typing import NamedTuple

import numpy as np

from wcplace.model.clock import Clock, Progress
from wcplace.model.problem import Problem
from wcplace.search.effort import Effort
from wcplace.search.feasibility import FeasibilityCheck
from wcplace.search.hitting_sets import HittingSets
from wcplace.search.hops import Array, Hops
from wcplace.search.repair import Colouring
from wcplace.search.requirements import Requirement
from wcplace.search.sat import ExactColouring

Sites = frozenset[int]

# These were tuned on the hard cases of the reference suite.
_ROUND_GROWTH = 1.5
"""Each round has this much more work than the last: easy cases end soon, hard ones get depth."""
_ATTEMPTS_FOR_EASY_SITES = 6
"""Repair attempts for dropping the sites that come off easily, before the search proper."""
_ATTEMPT_TO_DROP = 0.5
"""The share of a repair attempt for dropping sites. Harder drops are left to moving sites."""
_MOVES_TRIED = 3
"""Moves tried from one set of sites, before repair goes on with that set itself."""
_NEARBY = 0.3
"""How often a site moves only to a neighbouring node, and not to anywhere under pressure."""
_TOLERATED_BACKLOG = 1.03
"""A move is made if the backlog grows by less than this factor, so that plateaus are crossed."""


class _Candidate(NamedTuple):
    """One site fewer than the best plan has, with the incomplete colouring reached so far."""

    sites: Sites
    colouring: Colouring


class SiteSearch:
    """Looks for the fewest new sites that let the traffic fit into ``palette`` colours.

    ``sites`` are the best so far, None until a plan is known, and ``best`` is their colouring.
    ``requirements`` holds the lower bound. Neither counts the existing sites.
    """

    def __init__(
        self, hops: Hops, palette: int, problem: Problem, random: Random, progress: Progress
    ) -> None:
        self._hops = hops
        self._existing = problem.existing
        self._random = random
        self._progress = progress
        self._check = FeasibilityCheck(hops, palette, problem.forbidden, random)
        self.repairer = self._check.repairer
        self.requirements = HittingSets(problem.forbidden, random)
        self.sites: Sites | None = None
        self.best = self.repairer.start_from(np.full(len(hops), -1, np.int32))
        self._allowed = hops.transit_nodes - problem.existing - problem.forbidden
        self._candidate: _Candidate | None = None

    def offer(self, colours: list[int] | Array) -> None:
        """Consider an assignment made elsewhere. It counts if it is complete within the palette."""
        self._keep_if_best(self.repairer.start_from(colours))

    def drop_easy_sites(self, clock: Clock) -> None:
        """Drop the sites that a brief repair can do without."""
        self._drop_sites(Effort(_ATTEMPTS_FOR_EASY_SITES * self.repairer.attempt_work, clock))

    def run(self, effort: Effort) -> None:
        """Take turns at raising the bound, dropping sites and moving them, until the two meet."""
        work = self.repairer.first_round_work
        stalled = 0
        small = ExactColouring.is_small(self._hops, self.repairer.palette)
        while self._goes_on(effort):
            if self.sites is None:
                self._decide(self._allowed, effort.part(work))
            else:
                bound = self.requirements.bound
                # With one site left there is none to move, and only the SAT solver can tell more.
                last_site = small and len(self.sites) == 1
                self._raise_bound(effort.part(2 * work if last_site else work / 2 / (1 + stalled)))
                stalled = 0 if self.requirements.bound > bound else stalled + 1
                self._drop_sites(effort.part(work))
                self._move_sites(effort.part(work))
            work *= _ROUND_GROWTH
        self.requirements.bound_by_disjoint()

    def _goes_on(self, effort: Effort) -> bool:
        """Whether the answer is still open and effort remains. Also reports the progress."""
        self._progress(None if self.sites is None else len(self.sites), self.requirements.bound)
        if self.sites is None:
            return self.requirements.unmeetable is None and effort.remains()
        return len(self.sites) > self.requirements.bound and effort.remains()

    def _keep_if_best(self, colouring: Colouring) -> None:
        """A complete colouring's sites are the nodes where it really converts."""
        if colouring.complete:
            hops = self._hops
            sites = hops.nodes_before(hops.converting(colouring.colours)) - self._existing
            if self.sites is None or len(sites) < len(self.sites):
                self.sites, self.best, self._candidate = sites, colouring, None

    def _learn(self, requirements: list[Requirement]) -> bool:
        """Record the requirements, and tell whether there were any."""
        for requirement in requirements:
            self.requirements.add(requirement)
        return bool(requirements)

    def _attempt(
        self, sites: Sites, start: Colouring, effort: Effort, share: float = 1
    ) -> Colouring:
        """Repair a colouring for these sites, with this share of one attempt's work."""
        cuts = self._hops.cut_at(sites | self._existing)
        result = self.repairer.repair(start, cuts, effort.part(share * self.repairer.attempt_work))
        self._keep_if_best(result)
        return result

    def _decide(self, sites: Sites, effort: Effort) -> bool:
        """Find a plan with these sites or learn why there is none; tell whether either happened."""
        verdict = self._check.decide(sites | self._existing, self.best, effort)
        if isinstance(verdict, list):
            return self._learn(verdict)
        self._keep_if_best(verdict)
        return True

    def _raise_bound(self, effort: Effort) -> None:
        """Test smallest sets that meet every requirement, until one works or stays undecided."""
        while self._goes_on(effort):
            sites = self.requirements.smallest(effort)
            if sites is None or not self._goes_on(effort) or not self._decide(sites, effort):
                return

    def _drop_sites(self, effort: Effort) -> None:
        """Drop the least used sites, many at a time while that works."""
        failed_alone: set[int] = set()
        batch = len(self.sites or ()) // 2
        while self._goes_on(effort) and self.sites and (left := self.sites - failed_alone):
            use = self._hops.per_node(self._hops.converting(self.best.colours) * self.best.weights)
            dropped = sorted(sorted(left), key=use.__getitem__)[: max(batch, 1)]
            fewer = self.sites.difference(dropped)
            if (
                self.requirements.unmet(fewer)
                or not self._attempt(fewer, self.best, effort, _ATTEMPT_TO_DROP).complete
            ):
                if batch <= 1:
                    failed_alone.update(dropped)
                batch //= 2
            batch = min(batch, len(self.sites) // 2)

    def _move_sites(self, effort: Effort) -> None:
        """With one site fewer than the best, move sites to wherever the backlog shrinks."""
        known = self.requirements
        while self._goes_on(effort) and (best := self.sites):
            if self._candidate is None:
                spare = [node for node in sorted(best) if not known.unmet(best - {node})]
                dropped = self._random.choice(spare or sorted(best))
                self._candidate = _Candidate(best - {dropped}, self.best)
            sites, colouring = self._candidate
            colouring = self._attempt(sites, colouring, effort)
            if colouring.complete:
                continue
            self._candidate = _Candidate(sites, colouring)
            refuted = bool(known.unmet(sites)) or self._learn(
                self._check.explain(sites | self._existing, colouring, effort)
            )
            if self._move_one(sites, colouring, refuted, effort) or not refuted:
                continue
            # No single move meets every requirement, so start again from a set that does.
            if (met := known.smallest(effort)) is not None and len(met) < len(best):
                others = self._random.sample(sorted(best - met), len(best) - 1 - len(met))
                self._candidate = _Candidate(met.union(others), colouring)

    def _move_one(self, sites: Sites, colouring: Colouring, refuted: bool, effort: Effort) -> bool:
        """Try to move one site, and tell whether one moved. Any move beats refuted sites."""
        for moved in self._moves(sites, colouring):
            result = self._attempt(moved, colouring, effort)
            if result.complete:
                return True
            promising = refuted or result.backlog < _TOLERATED_BACKLOG * colouring.backlog
            if promising and not self._learn(
                self._check.refute_by_counting(moved | self._existing, effort)
            ):
                self._candidate = _Candidate(moved, result)
                return True
        return False

    def _moves(self, sites: Sites, colouring: Colouring) -> list[Sites]:
        """Some ways to move one site that meet every requirement.

        The new site is drawn at random, with a strong lean to nodes that heavy segments pass.
        """
        random = self._random
        pressure = self._hops.per_node(colouring.weights**2) ** 2 + 1e-9
        found = []
        for out in random.sample(sorted(sites), len(sites)):
            rest = sites - {out}
            options = sorted((self._allowed - sites).intersection(*self.requirements.unmet(rest)))
            near = [node for node in options if node in self._hops.traffic.network.adjacent[out]]
            if near and random.random() < _NEARBY:
                options = near
            if options:
                found.append(rest.union(random.choices(options, pressure[options].tolist())))
            if len(found) == _MOVES_TRIED:
                break
        return found
