"""Satisfiability under assumptions, with clasp, the solver inside clingo."""

from collections.abc import Sequence
from typing import NamedTuple

_OPTIONS = ["--configuration=tweety"]
"""Of clasp's presets, this decided the most on networks whose links were all full."""


class Answer(NamedTuple):
    """What one call of the solver found, and what it took."""

    satisfiable: bool | None
    """None if the conflicts ran out first."""
    values: list[bool]
    """After a yes, if they were asked for: each variable's value, by its number."""
    core: list[int]
    """After a no: assumptions that cannot all hold."""
    conflicts: int
    choices: int


class Clauses:
    """Clauses over variables that are numbered from 1. The solver keeps what it learns of them.

    It runs on the calling thread and installs no signal handler, so Ctrl-C stays with the caller.
    """

    def __init__(self) -> None:
        import clingo

        self._control = clingo.Control(_OPTIONS, message_limit=0)
        self._variables = 0
        self._waiting: list[list[int]] = []

    def add(self, clause: Sequence[int]) -> None:
        """Require one of these: a variable to be true or, if it is negated, false."""
        self._waiting.append([-literal for literal in clause])

    def solve(
        self, variables: int, assumptions: Sequence[int], conflicts: int, with_values: bool
    ) -> Answer:
        """Search for at most so many conflicts. ``variables`` is how many there are by now."""
        self._hand_over(variables)
        self._control.configuration.solve.solve_limit = str(conflicts)  # type: ignore[union-attr]
        values: list[bool] = []
        core: list[int] = []
        with self._control.solve(assumptions, yield_=True) as search:
            if (model := search.model()) and with_values:
                values = [False, *map(model.is_true, range(1, variables + 1))]
            satisfiable = True if model else search.get().satisfiable
            if satisfiable is False:
                core = search.core()
        counts = self._control.statistics["solving"]["solvers"]
        return Answer(satisfiable, values, core, int(counts["conflicts"]), int(counts["choices"]))

    def _hand_over(self, variables: int) -> None:
        """As a logic program, a variable is a free choice, and a clause forbids its opposite."""
        if self._waiting or variables > self._variables:
            with self._control.backend() as program:
                atoms = [program.add_atom() for _ in range(self._variables, variables)]
                assert atoms == list(range(self._variables + 1, variables + 1))
                program.add_rule(atoms, choice=True)
                for opposite in self._waiting:
                    program.add_rule((), opposite)
            self._variables, self._waiting = variables, []
