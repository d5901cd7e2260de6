"""What the SAT models share: a variable for each node that says whether it converts."""

from collections.abc import Iterable, Sequence, Set
from itertools import combinations
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wcplace.model.effort import Effort

Variables = NDArray[np.int64]

_PROPAGATIONS_BETWEEN_CLOCK_CHECKS = 150_000
_GROUP = 4
"""Variables excluded pair by pair. Longer lists are chained in such groups, to stay linear."""
_VARIABLE_WORK = 20_000
"""Building a variable's clauses, in Python."""
_CALL_WORK, _ASSUMPTION_WORK, _PROPAGATION_WORK, _CONFLICT_WORK = 50_000, 500, 150, 30_000
_CONFLICTS_PER_ADDED_WORK = 4
"""Conflicts grow dearer as learnt clauses pile up: by one unit for every so many."""
_WORK_TO_SHED_A_NODE = 2e7
"""For each node of a core. A smaller core is a stronger requirement, but not worth a long proof."""


class SiteFormula:
    """A formula that can be satisfied exactly when given sites are enough. Subclasses fill it.

    Sites are given as assumptions, so one solver serves every set and keeps what it learns.
    """

    def __init__(self, nodes: int, candidates: Iterable[int]) -> None:
        """``candidates`` are the nodes at which a converter could matter."""
        from pysat.solvers import Glucose4

        self._solver: Any = Glucose4()
        self._candidates = sorted(candidates)
        self._last = nodes
        self._model = np.zeros(1, np.bool_)
        self.core: set[int] = set()
        """After a no from ``fits``: nodes of which one must convert."""

    @staticmethod
    def converts(node: int) -> int:
        """The variable that is true if this node is a site."""
        return node + 1

    @staticmethod
    def charge(variables: int, effort: Effort) -> None:
        """Spend the work of building the clauses for this many colour variables."""
        effort.spend(_VARIABLE_WORK * variables)

    def new_variables(self, shape: tuple[int, ...]) -> Variables:
        variables = self._last + 1 + np.arange(np.prod(shape), dtype=np.int64).reshape(shape)
        self._last += variables.size
        return variables

    def add(self, clause: Sequence[int]) -> None:
        """Require one of these: a variable to be true or, if it is negated, false."""
        self._solver.add_clause(clause)

    def at_most_one(self, literals: list[int]) -> None:
        while len(literals) > 1:
            group, literals = literals[:_GROUP], literals[_GROUP:]
            if literals:
                self._last += 1  # True if one of the rest is.
                group.append(self._last)
                literals.append(-self._last)
            for a, b in combinations(group, 2):
                self.add([-a, -b])

    def at_most(self, literals: list[int], most: int) -> None:
        """Allow at most so many of the literals, by counting along them (Sinz)."""
        if most == 1:
            self.at_most_one(literals)
        elif most == 0:
            for literal in literals:
                self.add([-literal])
        elif len(literals) > most:
            counts = self.new_variables((len(literals), most)).tolist()
            for literal, own in zip(literals, counts, strict=True):
                self.add([-literal, own[0]])
            for literal, before, own in zip(literals[1:], counts, counts[1:], strict=False):
                self.add([-literal, -before[-1]])
                for count in range(most):
                    self.add([-before[count], own[count]])
                for count in range(1, most):
                    self.add([-literal, -before[count - 1], own[count]])

    def fits(self, sites: Set[int], effort: Effort) -> bool | None:
        """Whether these sites are enough; None if the effort ran out."""
        solver = self._solver
        assumptions = [-self.converts(node) for node in self._candidates if node not in sites]
        while effort.remains():
            before = self._work_done()
            solver.prop_budget(_PROPAGATIONS_BETWEEN_CLOCK_CHECKS)
            # expect_interrupt keeps the solver from taking over the handling of Ctrl-C.
            answer: bool | None = solver.solve_limited(assumptions, expect_interrupt=True)
            call = _CALL_WORK + _ASSUMPTION_WORK * len(self._candidates)
            effort.spend(call + self._work_done() - before)
            if answer:
                self._model = np.array([0, *solver.get_model()]) > 0
            elif answer is False:
                self.core = {-literal - 1 for literal in solver.get_core() or ()}
            if answer is not None:
                return answer
        return None

    def values(self, variables: Variables) -> NDArray[np.bool_]:
        """After a yes from ``fits``: which of these variables are true."""
        known = variables < len(self._model)  # The solver lists none that is in no clause.
        return known & self._model[variables * known]

    def shrink_core(self, effort: Effort) -> set[int]:
        """The last core, less the nodes that a short further proof can do without."""
        core = self.core
        for node in sorted(core):
            if not effort.remains():
                break
            others = set(self._candidates) - core | {node}
            if node in core and self.fits(others, effort.part(_WORK_TO_SHED_A_NODE)) is False:
                core = self.core
        return core

    def _work_done(self) -> int:
        counts = self._solver.accum_stats()
        conflicts: int = counts["conflicts"]
        each_conflict = _CONFLICT_WORK + conflicts // _CONFLICTS_PER_ADDED_WORK
        return int(_PROPAGATION_WORK * counts["propagations"] + conflicts * each_conflict)
