"""Decides small cases exactly, with a SAT solver."""

from collections.abc import Set
from itertools import combinations, pairwise
from typing import Any

import numpy as np

from wcplace.search.hops import Array, Effort, Hops

_MOST_VARIABLES = 25_000
_PROPAGATIONS_AT_ONCE = 150_000


class ExactColouring:
    """A variable for each hop and colour, and one for each node: whether it converts.

    Sites are given as assumptions, so one solver serves all of them and keeps what it learns.
    """

    @staticmethod
    def is_small(hops: Hops, palette: int) -> bool:
        return len(hops) * palette <= _MOST_VARIABLES

    def __init__(self, hops: Hops, palette: int, effort: Effort) -> None:
        from pysat.solvers import Glucose4

        self._solver: Any = Glucose4()
        self._transit = sorted(hops.transit_nodes)
        self._first = hops.nodes + 1
        self._last = self._first + len(hops) * palette - 1
        self._shape = len(hops), palette
        lit = np.arange(self._first, self._last + 1).reshape(self._shape)
        self._spare = self._last
        for hop, node in enumerate(hops.node.tolist()):
            self._solver.add_clause(lit[hop].tolist())
            if node < hops.nodes:
                for before, after in lit[hop - 1 : hop + 1].T.tolist():
                    self._solver.add_clause([node + 1, -before, after])
                    self._solver.add_clause([node + 1, before, -after])
        for link in range(hops.links):
            for rivals in lit[hops.on_link(link)].T.tolist():
                self._at_most_one(rivals)
                if len(rivals) == palette:
                    self._solver.add_clause(rivals)
        for colours in lit.tolist():
            self._at_most_one(colours)
        # Colours can be renamed, so those on the busiest link may as well be fixed.
        busiest = int(hops.loads.argmax())
        for colour, hop in enumerate(hops.on_link(busiest)):
            self._solver.add_clause([int(lit[hop, colour])])
        # Lightpaths on one route can be exchanged, so their first colours may as well rise.
        for _, links, lightpaths in hops.traffic.bundles:
            firsts = [lit[hops.traffic.first_hop[lightpath]].tolist() for lightpath in lightpaths]
            for earlier, later in pairwise(() if busiest in links else firsts):
                for colour, literal in enumerate(later):
                    self._solver.add_clause([-literal, *earlier[:colour]])
        effort.spend(20_000 * lit.size)
        self.colours: Array = np.zeros(0, np.int32)
        """After a yes: the colouring."""
        self.core: set[int] = set()
        """After a no: nodes of which one must convert."""

    def _at_most_one(self, literals: list[int]) -> None:
        while len(literals) > 1:
            group, literals = literals[:4], literals[4:]
            if literals:
                self._spare += 1
                group.append(self._spare)
                literals.append(-self._spare)
            for a, b in combinations(group, 2):
                self._solver.add_clause([-a, -b])

    def fits(self, sites: Set[int], effort: Effort) -> bool | None:
        """Whether a colouring with these sites exists; None if the effort ran out."""
        solver = self._solver
        assumptions = [-node - 1 for node in self._transit if node not in sites]
        while effort.remains():
            before = self._work_done()
            solver.prop_budget(_PROPAGATIONS_AT_ONCE)
            # expect_interrupt keeps the solver from taking over the handling of Ctrl-C.
            answer: bool | None = solver.solve_limited(assumptions, expect_interrupt=True)
            effort.spend(50_000 + 500 * len(self._transit) + self._work_done() - before)
            if answer:
                model = np.array(solver.get_model()[self._first - 1 : self._last])
                self.colours = (model > 0).reshape(self._shape).argmax(axis=1).astype(np.int32)
            elif answer is not None:
                self.core = {-literal - 1 for literal in solver.get_core() or ()}
            if answer is not None:
                return answer
        return None

    def _work_done(self) -> int:
        """Conflicts grow dearer as the solver piles up what it has learnt."""
        counts = self._solver.accum_stats()
        conflicts: int = counts["conflicts"]
        return int(150 * counts["propagations"] + conflicts * (30_000 + conflicts // 4))

    def shrink_core(self, effort: Effort, work_a_node: float) -> set[int]:
        """The last core, less the nodes that a short further proof can do without."""
        core = self.core
        for node in sorted(core):
            if not effort.remains():
                break
            others = set(self._transit) - core | {node}
            if node in core and self.fits(others, effort.part(work_a_node)) is False:
                core = self.core
        return core
