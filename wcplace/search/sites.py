"""The search for the fewest converter sites, from above and from below."""

from collections.abc import Callable
from random import Random

import numpy as np

from wcplace.model.clock import Clock
from wcplace.search.hitting_sets import HittingSets
from wcplace.search.hops import Array, Effort, Hops
from wcplace.search.judge import Judge
from wcplace.search.needs import Need
from wcplace.search.repair import Colouring
from wcplace.search.sat import ExactColouring

Sites = frozenset[int]

_MOVES_TRIED = 3
_NEARBY = 0.3
"""How often a site moves only to a neighbouring node."""
_TOLERATED = 1.03
"""A move is made if the backlog grows by less than this factor."""


class SiteSearch:
    """Holds the best sites so far with a complete colouring, and a lower bound.

    Both count new converters only. ``sites`` is None until a plan is known.
    """

    def __init__(
        self,
        hops: Hops,
        palette: int,
        existing: Sites,
        forbidden: Sites,
        random: Random,
        report: Callable[[int | None, int], None],
    ) -> None:
        self._hops = hops
        self._existing = existing
        self._random = random
        self._report = report
        self._judge = Judge(hops, palette, forbidden, random)
        self.repairer = self._judge.repairer
        self.needs = HittingSets(forbidden, random)
        self.sites: Sites | None = None
        self.best = self.repairer.start_from(np.full(len(hops), -1, np.int32))
        self._allowed = hops.transit_nodes - existing - forbidden
        self._walker: tuple[Sites, Colouring] | None = None

    def offer(self, colours: list[int] | Array) -> None:
        """Consider an assignment made elsewhere. It counts if it is complete within the palette."""
        self._keep(self.repairer.start_from(colours))

    def drop_easy_sites(self, clock: Clock) -> None:
        self._drop_sites(Effort(6 * self.repairer.look, clock))

    def run(self, effort: Effort) -> None:
        """Take turns at bounding, dropping and swapping, with more work for each every round."""
        work = self.repairer.first_round
        stalled = 0
        exact = ExactColouring.is_small(self._hops, self.repairer.palette)
        while self._goes_on(effort):
            if self.sites is None:
                self._decide(self._allowed, effort.part(work))
            else:
                bound = self.needs.bound
                lone = exact and len(self.sites) == 1  # Only the solver can still tell.
                self._raise_bound(effort.part(2 * work if lone else work / 2 / (1 + stalled)))
                stalled = 0 if self.needs.bound > bound else stalled + 1
                self._drop_sites(effort.part(work))
                self._swap_sites(effort.part(work))
            work *= 1.5
        self.needs.count_apart()

    def _goes_on(self, effort: Effort) -> bool:
        self._report(None if self.sites is None else len(self.sites), self.needs.bound)
        if self.sites is None:
            return self.needs.unmeetable is None and effort.remains()
        return len(self.sites) > self.needs.bound and effort.remains()

    def _keep(self, colouring: Colouring) -> None:
        if colouring.complete:
            hops = self._hops
            sites = hops.nodes_before(hops.converting(colouring.colours)) - self._existing
            if self.sites is None or len(sites) < len(self.sites):
                self.sites, self.best, self._walker = sites, colouring, None

    def _learn(self, needs: list[Need]) -> bool:
        for need in needs:
            self.needs.add(need)
        return bool(needs)

    def _try(self, sites: Sites, start: Colouring, effort: Effort, looks: float = 1) -> Colouring:
        cuts = self._hops.cut_at(sites | self._existing)
        result = self.repairer.repair(start, cuts, effort.part(looks * self.repairer.look))
        self._keep(result)
        return result

    def _decide(self, sites: Sites, effort: Effort) -> bool:
        verdict = self._judge.decide(sites | self._existing, self.best, effort)
        if isinstance(verdict, list):
            return self._learn(verdict)
        self._keep(verdict)
        return True

    def _raise_bound(self, effort: Effort) -> None:
        """Test the smallest sets that meet every need, until one works or cannot be refuted."""
        while self._goes_on(effort):
            sites = self.needs.smallest(effort)
            if sites is None or not self._goes_on(effort) or not self._decide(sites, effort):
                return

    def _drop_sites(self, effort: Effort) -> None:
        """Drop the least used sites, many at a time while that works."""
        kept: set[int] = set()
        batch = len(self.sites or ()) // 2
        while self._goes_on(effort) and self.sites and (left := self.sites - kept):
            use = self._hops.per_node(self._hops.converting(self.best.colours) * self.best.weights)
            dropped = sorted(sorted(left), key=use.__getitem__)[: max(batch, 1)]
            fewer = self.sites.difference(dropped)
            if self.needs.unmet(fewer) or not self._try(fewer, self.best, effort, 0.5).complete:
                if batch <= 1:
                    kept.update(dropped)
                batch //= 2
            batch = min(batch, len(self.sites) // 2)

    def _swap_sites(self, effort: Effort) -> None:
        """With one site fewer than the best, move sites to wherever the backlog shrinks."""
        while self._goes_on(effort) and (best := self.sites):
            if self._walker is None:
                spare = [node for node in sorted(best) if not self.needs.unmet(best - {node})]
                self._walker = best - {self._random.choice(spare or sorted(best))}, self.best
            sites, colouring = self._walker
            colouring = self._try(sites, colouring, effort)
            if colouring.complete:
                continue
            self._walker = sites, colouring
            hopeless = bool(self.needs.unmet(sites)) or self._learn(
                self._judge.explain(sites | self._existing, colouring, effort)
            )
            if self._move(sites, colouring, hopeless, effort) or not hopeless:
                continue
            if (met := self.needs.smallest(effort)) is not None and len(met) < len(best):
                others = self._random.sample(sorted(best - met), len(best) - 1 - len(met))
                self._walker = met.union(others), colouring

    def _move(self, sites: Sites, colouring: Colouring, hopeless: bool, effort: Effort) -> bool:
        for moved in self._neighbours(sites, colouring):
            trial = self._try(moved, colouring, effort)
            if trial.complete:
                return True
            promising = hopeless or trial.backlog < _TOLERATED * colouring.backlog
            if promising and not self._learn(self._judge.count(moved | self._existing, effort)):
                self._walker = moved, trial
                return True
        return False

    def _neighbours(self, sites: Sites, colouring: Colouring) -> list[Sites]:
        """Some ways to move one site that meet every need, mostly to where segments are heavy."""
        random = self._random
        pressure = self._hops.per_node(colouring.weights**2) ** 2 + 1e-9
        found = []
        for out in random.sample(sorted(sites), len(sites)):
            rest = sites - {out}
            options = sorted((self._allowed - sites).intersection(*self.needs.unmet(rest)))
            near = [node for node in options if node in self._hops.traffic.network.adjacent[out]]
            if near and random.random() < _NEARBY:
                options = near
            if options:
                found.append(rest.union(random.choices(options, pressure[options].tolist())))
            if len(found) == _MOVES_TRIED:
                break
        return found
