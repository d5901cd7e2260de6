"""The fewest converters for lightpaths whose routes are settled."""

from collections.abc import Iterator, Set
from functools import cached_property
from random import Random
from typing import TYPE_CHECKING

from wcplace.assignment.first_fit import compact, first_fit
from wcplace.assignment.forest import colour_forest, splits_into_forest
from wcplace.assignment.one_way import colour_one_way
from wcplace.model import effort
from wcplace.model.choices import FeedbackMode
from wcplace.model.clock import Clock
from wcplace.placement import refusals
from wcplace.placement.feedback.solver import FeedbackSet, find_feedback_set
from wcplace.placement.spiders import sufficient_set
from wcplace.placement.task import Solution, Task
from wcplace.placement.two_step import star_centers

if TYPE_CHECKING:
    from wcplace.search.hops import Hops
    from wcplace.search.repair import Colouring
    from wcplace.search.sites import SiteSearch

_SHARE_FOR_A_START = 1 / 3
"""The share of the time left that each step towards a first plan may take."""
_POLISH_SHARE, _POLISH_SECONDS = 1 / 10, 1
"""Kept back from a time limit for removing conversions: this share, but at most so long."""

_Starts = Iterator[tuple[frozenset[int], list[int]]]
"""Sites, each with colours that convert only there."""


class GivenRoutesSolver:
    """Solves one traffic for one budget or several, each starting from a tighter one's plan."""

    def __init__(self, task: Task) -> None:
        self._task = task
        self._traffic = task.traffic
        self._existing = task.problem.existing
        self._forbidden = task.problem.forbidden
        self._random = Random(task.settings.seed)
        self._feedback: dict[FeedbackMode, FeedbackSet] = {}
        self._solved: dict[int, Solution] = {}

    @cached_property
    def _hops(self) -> "Hops":
        from wcplace.search.hops import Hops

        return Hops(self._traffic)

    def solve(self, budget: int, clock: Clock, share: float = 1, polish: bool = True) -> Solution:
        """The fewest sites found for this budget.

        ``share`` scales the default effort. ``polish`` reduces the conversions at the end.
        """
        task, traffic, existing = self._task, self._traffic, self._existing
        greedy = first_fit(traffic, budget, existing)
        if -1 not in greedy and not (polish and existing and traffic.conversions(greedy)):
            return task.solution(traffic, budget, greedy)

        from wcplace.search.conversions import fewer_conversions
        from wcplace.search.feasibility import FeasibilityCheck
        from wcplace.search.sites import SiteSearch

        hops, random = self._hops, self._random
        palette = min(budget, traffic.ample_palette)
        check = FeasibilityCheck(hops, palette, self._forbidden, random)
        search = SiteSearch(check, check.uncoloured(), task.problem, random, task.progress)

        def offer(colours: list[int], sites: Set[int]) -> None:
            search.offer(check.repairer.start_from(colours), sites)

        offer(greedy, existing)
        if tighter := [solved for solved in self._solved if solved < budget]:
            offer(self._solved[max(tighter)].colours, self._solved[max(tighter)].sites)
        for sites, colours in self._starts(search, budget, clock):
            offer(colours, sites)
        work = clock.allows(share * effort.DEFAULT_WORK)
        search.run(effort.Effort(work, before_polish(clock, polish)))
        if search.sites is None:
            raise refusals.no_plan(task, search.requirements.unmeetable)
        best = search.best.colours
        if polish:
            best = fewer_conversions(hops, search.sites | existing, best, palette, random, clock)
        known = search.requirements
        found = task.solution(traffic, budget, compact(best.tolist()), known.bound, known.reasons())
        self._solved[budget] = found
        return found

    def _starts(self, search: "SiteSearch[Colouring]", budget: int, clock: Clock) -> _Starts:
        """Plans that theorems promise, from which the search can work down."""
        if not self._traffic.capacity.one_way:
            yield from self._two_step_starts(search, budget, clock)
        elif search.sites is None:
            stage = clock.share(_SHARE_FOR_A_START)
            mode = self._task.settings.feedback_mode
            sites = self._allowed(sufficient_set(self._traffic.network, mode, stage).all)
            yield sites, colour_one_way(self._traffic, sites)

    def _allowed(self, sites: frozenset[int]) -> frozenset[int]:
        """These sites and the existing ones; but every allowed node if some are forbidden."""
        if sites & self._forbidden:
            sites = frozenset(range(len(self._traffic.network.nodes))) - self._forbidden
        return sites | self._existing

    def _two_step_starts(
        self, search: "SiteSearch[Colouring]", budget: int, clock: Clock
    ) -> _Starts:
        """Plans for the search, until it has one with no more converters than two-step's.

        The minimum feedback set can be slow to find, so it is sought only if it could still matter
        after the sites that come off easily are dropped.
        """
        traffic, network = self._traffic, self._traffic.network
        two_step_at_least = sum(star.bound > budget for star in traffic.stars.values())

        def matched() -> bool:
            return search.sites is not None and len(search.sites) <= two_step_at_least

        modes: list[FeedbackMode] = ["approx", self._task.settings.feedback_mode]
        for mode in dict.fromkeys(modes):
            if mode != "approx" and search.sites is not None and not matched():
                search.drop_easy_sites(clock.share(_SHARE_FOR_A_START))
            if matched():
                return
            if mode not in self._feedback:
                stage = clock.share(_SHARE_FOR_A_START)
                self._feedback[mode] = find_feedback_set(network, mode, stage)
            feedback = self._feedback[mode]
            two_step_at_least = max(two_step_at_least, feedback.lower_bound)
            centers = star_centers(traffic.stars, feedback.nodes, budget)
            if splits_into_forest(traffic, sites := self._allowed(feedback.nodes | centers)):
                yield sites, colour_forest(traffic, sites)


def before_polish(clock: Clock, polish: bool) -> Clock:
    """The clock for a search, with time kept back if its plan is to be polished."""
    return clock.share(less=min(clock.left() * _POLISH_SHARE, _POLISH_SECONDS) if polish else 0)
