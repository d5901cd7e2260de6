"""What the search for sites asks about each set of sites, whether routes are given or free."""

from collections.abc import Set
from typing import Protocol, TypeVar

import numpy as np
from numpy.typing import NDArray

from wcplace.model.effort import Effort
from wcplace.search.requirements import Requirement

PerNode = NDArray[np.float64]

_LEAST_FIRST_ROUND_WORK = 4e8
"""Enough to settle most small cases in a single round, with no work repeated."""


class Assignment(Protocol):
    """Wavelengths for some or all lightpaths, as a local search left them."""

    @property
    def complete(self) -> bool: ...

    @property
    def backlog(self) -> float:
        """The mean number that waited during the search: how far from complete it stayed."""


A = TypeVar("A", bound=Assignment)


class SiteCheck(Protocol[A]):
    """Tries sets of sites for one problem and budget. Each set includes the existing sites."""

    candidates: frozenset[int]
    """The nodes at which a converter could matter."""
    known: list[Requirement]
    """Requirements that are plain from the start."""
    attempt_work: float
    """The work of one attempt: enough to tell easy sites from hard ones."""

    @property
    def is_small(self) -> bool:
        """Whether ``decide`` can fall back on an exact search."""

    def attempt(self, sites: Set[int], start: A, effort: Effort) -> A:
        """Try by local search to complete the assignment with these sites."""

    def refute_by_counting(self, sites: Set[int], effort: Effort) -> list[Requirement]:
        """Requirements that the sites miss, found without an attempt. There may be none."""

    def explain(self, sites: Set[int], failed: A, effort: Effort) -> list[Requirement]:
        """Requirements that the sites miss, found from a failed attempt. There may be none."""

    def decide(self, sites: Set[int], start: A, effort: Effort) -> A | list[Requirement]:
        """A complete assignment, or requirements that the sites miss. No requirement: undecided."""

    def sites_used(self, assignment: A, sites: Set[int], free: Set[int]) -> frozenset[int]:
        """Those of the sites that a complete assignment needs. The ``free`` ones cost nothing."""

    def use(self, assignment: A) -> PerNode:
        """How much the assignment relies on a converter at each node."""

    def pressure(self, assignment: A) -> PerNode:
        """How much the lightpaths that pass each node have struggled."""


def first_round_work(check: SiteCheck[A]) -> float:
    """The work for the first round of a search that makes several attempts."""
    return max(_LEAST_FIRST_ROUND_WORK, 2.0 * check.attempt_work)
