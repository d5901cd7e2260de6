"""The fewest converters for lightpaths whose routes are settled."""

from functools import cached_property
from random import Random
from typing import TYPE_CHECKING

from wcplace.assignment.first_fit import compact, first_fit
from wcplace.assignment.forest import colour_forest, splits_into_forest
from wcplace.model.choices import FeedbackMode
from wcplace.model.clock import Clock
from wcplace.model.errors import NoPlanError
from wcplace.model.options import option
from wcplace.model.plan import Reason
from wcplace.placement.feedback.solver import FeedbackSet, find_feedback_set
from wcplace.placement.task import Bound, Solution, Task
from wcplace.placement.two_step import star_centers
from wcplace.search import effort

if TYPE_CHECKING:
    from wcplace.search.hops import Hops
    from wcplace.search.sites import SiteSearch

_SHARE_FOR_A_START = 1 / 3
"""The share of the time left that each step towards a first plan may take."""
_POLISH_SHARE, _POLISH_SECONDS = 1 / 10, 1
"""Kept back from a time limit for removing conversions: this share, but at most so long."""
_NAMES_IN_A_REFUSAL = 8


class GivenRoutesSolver:
    """Solves one traffic for one budget or several, each starting from a tighter one's plan."""

    def __init__(self, task: Task) -> None:
        self._task = task
        self._traffic = task.traffic
        self._existing = task.problem.existing
        self._forbidden = task.problem.forbidden
        self._random = Random(task.settings.seed)
        self._feedback: dict[FeedbackMode, FeedbackSet] = {}
        self._solved: dict[int, list[int]] = {}

    @cached_property
    def _hops(self) -> "Hops":
        from wcplace.search.hops import Hops

        return Hops(self._traffic)

    def solve(self, budget: int, clock: Clock, share: float = 1, polish: bool = True) -> Solution:
        """The fewest sites found for this budget.

        ``share`` scales the default effort. ``polish`` reduces the conversions at the end.
        """
        existing = self._existing
        greedy = first_fit(self._traffic, budget, existing)
        if -1 not in greedy and not (polish and existing and self._traffic.conversions(greedy)):
            return self._solution(budget, existing, greedy, 0)

        from wcplace.search.conversions import fewer_conversions
        from wcplace.search.sites import SiteSearch

        hops, random = self._hops, self._random
        palette = min(budget, self._traffic.ample_palette)
        search = SiteSearch(hops, palette, self._task.problem, random, self._task.progress)
        search.offer(greedy)
        if tighter := [solved for solved in self._solved if solved < budget]:
            search.offer(self._solved[max(tighter)])
        self._match_two_step(search, budget, clock)
        reserve = min(clock.left() * _POLISH_SHARE, _POLISH_SECONDS) if polish else 0
        work = clock.allows(share * effort.DEFAULT_WORK)
        search.run(effort.Effort(work, clock.share(less=reserve)))
        if search.sites is None:
            raise self._failure(search, clock)
        colours = search.best.colours
        if polish:
            sites = search.sites | existing
            colours = fewer_conversions(hops, sites, colours, palette, random, clock)
        self._solved[budget] = compact(colours.tolist())
        sites = existing | hops.nodes_before(hops.converting(colours))
        known = search.requirements
        return self._solution(budget, sites, self._solved[budget], known.bound, known.reasons())

    def _solution(
        self,
        budget: int,
        sites: frozenset[int],
        colours: list[int],
        fewest_new: int,
        reasons: tuple[Reason, ...] = (),
    ) -> Solution:
        bound = len(self._existing) + fewest_new
        return Solution(
            traffic=self._traffic,
            budget=budget,
            sites=sites,
            colours=colours,
            bound=Bound(bound, len(sites) == bound, reasons),
        )

    def _match_two_step(self, search: "SiteSearch", budget: int, clock: Clock) -> None:
        """Give the search a plan with no more converters than the two-step algorithm's.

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
            sites = feedback.nodes | star_centers(traffic.stars, feedback.nodes, budget)
            if sites & self._forbidden:
                sites = frozenset(range(len(network.nodes))) - self._forbidden
            sites |= self._existing
            if splits_into_forest(traffic, sites):
                search.offer(colour_forest(traffic, sites))

    def _failure(self, search: "SiteSearch", clock: Clock) -> NoPlanError:
        if requirement := search.requirements.unmeetable:
            return NoPlanError(
                "no plan exists without the forbidden sites, and that is proved: "
                f"{requirement.reason.sentence(_NAMES_IN_A_REFUSAL)}. "
                "Allow a site or raise the budget."
            )
        cause = "was interrupted" if clock.interrupted else "ran out of effort"
        return NoPlanError(
            f"no plan was found without the forbidden sites. The search {cause}, so one may still "
            f"exist. Give a longer {option('time_limit')}, allow a site or raise the budget.",
            proved=False,
        )
