"""The table of methods. Code that treats methods differently asks this table, not their names."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from wcplace.placement import any_traffic, assign, minimal, two_step
from wcplace.placement.task import Solution, Step, Task


class Method(NamedTuple):
    """A way to get from routed traffic to sites and wavelengths."""

    solve: Callable[[Task], Solution]
    curve: Callable[[Task, Sequence[int] | None], Iterable[Step]] | None = None
    """Its sites against the budget. It is told which budgets matter, if not all do."""
    options: frozenset[str] = frozenset()
    """The optional parts of a problem that it can honour, by their names in the Python API.

    ``joint`` stands for that routing.
    """
    searches: bool = False
    """Whether it rests on a search, which more time can improve, and not on a theorem."""
    for_any_traffic: bool = False
    """Whether its sites are enough for any traffic, so that it needs no demands."""
    minimises_wavelengths: bool = False
    """Whether it keeps the sites and lowers the budget, and not the other way round."""


_BEYOND_THE_PAPER = frozenset(
    {"joint", "max_detour", "one_way", "keep", "fibres", "reach", "protect", "grid"}
)

METHODS = {
    "two-step": Method(solve=two_step.solve, curve=two_step.curve, options=frozenset({"grid"})),
    "any-traffic": Method(
        solve=any_traffic.solve,
        curve=any_traffic.curve,
        options=frozenset({"one_way", "grid"}),
        for_any_traffic=True,
    ),
    "minimal": Method(
        solve=minimal.solve,
        curve=minimal.curve,
        options=_BEYOND_THE_PAPER | {"existing", "forbid"},
        searches=True,
    ),
    "assign": Method(
        solve=assign.solve,
        options=_BEYOND_THE_PAPER | {"existing"},
        searches=True,
        minimises_wavelengths=True,
    ),
}


def method_named(name: str | None) -> Method | None:
    """The method that a plan states. Another program's plan may state any, or none."""
    return METHODS.get(name or "")
