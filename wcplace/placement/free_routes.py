"""Routes, wavelengths and sites chosen together, starting from the balanced routes."""

from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from random import Random
from typing import TYPE_CHECKING

from wcplace.assignment.first_fit import compact, first_fit
from wcplace.model import effort
from wcplace.model.clock import Clock, no_progress
from wcplace.model.errors import NoPlanError
from wcplace.model.plan import Reason
from wcplace.model.traffic import Traffic
from wcplace.placement import refusals
from wcplace.placement.given_routes import GivenRoutesSolver, before_polish
from wcplace.placement.task import Solution, Task

if TYPE_CHECKING:
    from wcplace.search.joint.repair import JointRepairer, Layout
    from wcplace.search.sites import SiteSearch

_SHARE_FOR_NO_SITES = 1 / 4
"""The most of a time limit for the first try, with no new site, during which no plan is held."""
_SHARE_FOR_BALANCED = 1 / 5
"""The share of the time then left for the search on the balanced routes, which gives the start."""


class FreeRoutesSolver:
    """Solves one problem for one budget or several, each starting from a tighter one's plan."""

    def __init__(self, task: Task) -> None:
        self._task = task
        self._random = Random(task.settings.seed)
        self._on_balanced = GivenRoutesSolver(replace(task, progress=no_progress))
        self._solved: dict[int, Solution] = {}

    @cached_property
    def repairer(self) -> "JointRepairer":
        from wcplace.search.joint.repair import JointRepairer

        assert self._task.prices
        return JointRepairer(self._task.prices, self._random)

    def solve(self, budget: int, clock: Clock, share: float = 1, polish: bool = True) -> Solution:
        """The fewest sites found for this budget, with a bound that holds for any routes.

        ``share`` scales the default effort. ``polish`` reduces conversions and detours at the end.
        """
        task = self._task
        palette = min(budget, task.traffic.ample_palette)
        traffic, colours = task.traffic, first_fit(task.traffic, palette, task.problem.existing)
        fewest_new = 0
        reasons: tuple[Reason, ...] = ()
        if -1 in colours:
            search = self._search(budget, colours, clock, share, polish)
            traffic, colours = self.assignment(search.best)
            fewest_new, reasons = search.requirements.bound, search.requirements.reasons()
        if polish:
            traffic, colours = self.polish(traffic, colours, palette, clock)
        found = task.solution(traffic, budget, compact(colours), fewest_new, reasons)
        self._solved[budget] = found
        return found

    def assignment(self, layout: "Layout") -> tuple[Traffic, list[int]]:
        return self._task.traffic.rerouted(self.repairer.routes(layout)), layout.colours.tolist()

    def polish(
        self, traffic: Traffic, colours: list[int], palette: int, clock: Clock
    ) -> tuple[Traffic, list[int]]:
        """With the sites settled, remove conversions and shorten detours."""
        assert self._task.prices
        shortest = sum(self._task.prices.arrays.choices.fewest_hops)
        sites = self._task.problem.existing.union(traffic.conversions(colours))
        if clock.interrupted or (traffic.hops == shortest and not traffic.conversions(colours)):
            return traffic, colours
        layout = self.repairer.layout(traffic.routes, colours)
        return self.assignment(self.repairer.tidy(layout, sites, palette, clock))

    def _search(
        self, budget: int, greedy: list[int], clock: Clock, share: float, polish: bool
    ) -> "SiteSearch[Layout]":
        """Try with no new site, which mostly works. Else improve on the best balanced plan."""
        from wcplace.search.joint.check import JointCheck
        from wcplace.search.sites import SiteSearch

        task, repairer = self._task, self.repairer
        palette = min(budget, task.traffic.ample_palette)
        check: JointCheck = JointCheck(repairer, palette, task.problem.forbidden, self._random)
        start = repairer.layout(task.traffic.routes, greedy)
        search = SiteSearch(check, start, task.problem, self._random, task.progress)
        searching = before_polish(clock, polish)
        work = share * effort.DEFAULT_WORK

        def offer(found: Solution) -> None:
            search.offer(repairer.layout(found.traffic.routes, found.colours), found.sites)

        if tighter := [solved for solved in self._solved if solved < budget]:
            offer(self._solved[max(tighter)])
        search.try_fewest(effort.Effort(work, searching.share(_SHARE_FOR_NO_SITES)))
        if search.is_open and task.traffic.max_load <= budget:
            with suppress(NoPlanError):
                stage = searching.share(_SHARE_FOR_BALANCED)
                offer(self._on_balanced.solve(budget, stage, share, polish))
        search.run(effort.Effort(clock.allows(work), searching))
        if search.sites is None:
            raise refusals.no_plan(task, search.requirements.unmeetable)
        return search
