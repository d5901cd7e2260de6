"""The fewest converters that this traffic needs, with a lower bound."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from random import Random
from typing import TYPE_CHECKING

from wcplace.assignment.first_fit import compact, first_fit
from wcplace.assignment.forest import colour_forest, splits_into_forest
from wcplace.model.clock import Clock
from wcplace.model.errors import NoPlanError
from wcplace.model.plan import Reason
from wcplace.model.traffic import Traffic
from wcplace.placement.feedback import FeedbackSet, find_feedback_set
from wcplace.placement.two_step import star_centers

if TYPE_CHECKING:
    from wcplace.search.hops import Hops
    from wcplace.search.sites import SiteSearch

Report = Callable[[int | None, int], None]
"""Told the best count so far, if there is one, and the lower bound."""


def silent(_best: int | None, _bound: int) -> None:
    """A report that goes nowhere."""


@dataclass(frozen=True)
class Solution:
    """``sites`` and ``lower_bound`` include the existing converters."""

    sites: frozenset[int]
    colours: list[int]
    lower_bound: int
    reasons: tuple[Reason, ...] = ()


class MinimalSolver:
    """Solves one traffic for one budget or several, each starting from a tighter one's plan."""

    def __init__(
        self,
        traffic: Traffic,
        existing: frozenset[int] = frozenset(),
        forbidden: frozenset[int] = frozenset(),
        feedback_mode: str = "best",
        seed: int = 0,
    ) -> None:
        self._traffic = traffic
        self._existing = existing
        self._forbidden = forbidden
        self._feedback_mode = feedback_mode
        self._random = Random(seed)
        self._feedback: dict[str, FeedbackSet] = {}
        self._solved: dict[int, list[int]] = {}

    @cached_property
    def _hops(self) -> "Hops":
        from wcplace.search.hops import Hops

        return Hops(self._traffic)

    def solve(
        self,
        budget: int,
        clock: Clock,
        report: Report = silent,
        share: float = 1,
        polish: bool = True,
    ) -> Solution:
        """``share`` scales the default effort. ``polish`` reduces the conversions at the end."""
        existing = self._existing
        greedy = first_fit(self._traffic, budget, existing)
        if -1 not in greedy and not (polish and existing and self._traffic.conversions(greedy)):
            return Solution(existing, greedy, len(existing))

        from wcplace.search import conversions
        from wcplace.search.hops import DEFAULT_WORK, Effort
        from wcplace.search.sites import SiteSearch

        palette = min(budget, len(self._traffic.routes))
        search = SiteSearch(self._hops, palette, existing, self._forbidden, self._random, report)
        search.offer(greedy)
        if tighter := [solved for solved in self._solved if solved < budget]:
            search.offer(self._solved[max(tighter)])
        self._match_two_step(search, budget, clock)
        reserve = min(clock.left() / 10, 1) if polish else 0
        search.run(Effort(clock.allows(share * DEFAULT_WORK), clock.share(less=reserve)))
        if search.sites is None:
            raise self._failure(search, clock)
        colours = search.best.colours
        if polish:
            effort = Effort(conversions.WORK, clock)
            colours = conversions.fewer_conversions(
                self._hops, search.sites | existing, colours, palette, self._random, effort
            )
        self._solved[budget] = compact(colours.tolist())
        sites = existing | self._hops.nodes_before(self._hops.converting(colours))
        bound = len(existing) + search.needs.bound
        return Solution(sites, self._solved[budget], bound, search.needs.reasons())

    def _match_two_step(self, search: "SiteSearch", budget: int, clock: Clock) -> None:
        """Give the search a plan with no more converters than the two-step algorithm's.

        The minimum feedback set can be slow to find, so it is sought only if it could still matter
        after the sites that come off easily are dropped.
        """
        traffic = self._traffic
        floor = sum(star.bound > budget for star in traffic.stars.values())
        for mode in dict.fromkeys(("approx", self._feedback_mode)):
            if mode != "approx" and search.sites is not None and len(search.sites) > floor:
                search.drop_easy_sites(clock.share(1 / 3))
            if search.sites is not None and len(search.sites) <= floor:
                return
            if mode not in self._feedback:
                self._feedback[mode] = find_feedback_set(traffic.network, mode, clock.share(1 / 3))
            feedback = self._feedback[mode]
            floor = max(floor, feedback.lower_bound)
            sites = feedback.nodes | star_centers(traffic.stars, feedback.nodes, budget)
            if sites & self._forbidden:
                sites = frozenset(range(len(traffic.network.nodes))) - self._forbidden
            sites |= self._existing
            if splits_into_forest(traffic, sites):
                search.offer(colour_forest(traffic, sites))

    def _failure(self, search: "SiteSearch", clock: Clock) -> NoPlanError:
        if need := search.needs.unmeetable:
            return NoPlanError(
                f"no plan exists without the forbidden sites, and that is proved: "
                f"{need.reason.sentence(8)}. Allow a site or raise the budget."
            )
        cause = "was interrupted" if clock.interrupted else "ran out of effort"
        return NoPlanError(
            f"no plan was found without the forbidden sites. The search {cause}, so one may still "
            "exist. Give a longer --time-limit, allow a site or raise the budget.",
            proved=False,
        )
