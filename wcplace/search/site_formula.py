"""What the SAT models share: a variable for each node that says whether it converts."""

from collections.abc import Iterable, Sequence, Set
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from wcplace.engines.clasp import Clauses
from wcplace.model.effort import Effort

Variables = NDArray[np.int64]

_CONFLICTS_BETWEEN_CLOCK_CHECKS = 1000
"""Less than a tenth of a second. Each check restarts the search, so fewer would slow it."""
_GROUP = 4
"""Variables excluded pair by pair. Longer lists are chained in such groups, to stay linear."""
_VARIABLE_WORK = 20_000
"""Building a variable's clauses, in Python."""
_CALL_WORK, _CALL_WORK_A_VARIABLE, _CHOICE_WORK, _CONFLICT_WORK = 1_000_000, 300, 700, 60_000
"""Fitted to timings of formulas with 1,000 to 30,000 variables."""
_WORK_TO_SHED_A_NODE = 2e7
"""For each node of a core. A smaller core is a stronger requirement, but not worth a long proof."""


class SiteFormula:
    """A formula that can be satisfied exactly when given sites are enough. Subclasses fill it.

    Sites are given as assumptions, so one solver serves every set and keeps what it learns.
    """

    def __init__(self, nodes: int, candidates: Iterable[int]) -> None:
        """``candidates`` are the nodes at which a converter could matter."""
        self._clauses = Clauses()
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
        self._clauses.add(clause)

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
        return self._decide(sites, effort, with_values=True)

    def values(self, variables: Variables) -> NDArray[np.bool_]:
        """After a yes from ``fits``: which of these variables are true."""
        return self._model[variables]

    def shrink_core(self, effort: Effort) -> set[int]:
        """The last core, less the nodes that a short further proof can do without."""
        core = self.core
        for node in sorted(core):
            if not effort.remains():
                break
            others = set(self._candidates) - core | {node}
            if node in core and self._decide(others, effort.part(_WORK_TO_SHED_A_NODE)) is False:
                core = self.core
        return core

    def _decide(self, sites: Set[int], effort: Effort, with_values: bool = False) -> bool | None:
        assumptions = [-self.converts(node) for node in self._candidates if node not in sites]
        while effort.remains():
            conflicts = int(min(effort.work / _CONFLICT_WORK + 1, _CONFLICTS_BETWEEN_CLOCK_CHECKS))
            answer = self._clauses.solve(self._last, assumptions, conflicts, with_values)
            effort.spend(_CALL_WORK + _CALL_WORK_A_VARIABLE * self._last)
            effort.spend(_CHOICE_WORK * answer.choices + _CONFLICT_WORK * answer.conflicts)
            if answer.values:
                self._model = np.array(answer.values)
            if answer.satisfiable is False:
                self.core = {-literal - 1 for literal in answer.core}
            if answer.satisfiable is not None:
                return answer.satisfiable
        return None
