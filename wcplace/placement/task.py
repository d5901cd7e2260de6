"""What every method is given, and what it gives back."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from wcplace.model.clock import Clock, Progress
from wcplace.model.plan import Reason
from wcplace.model.problem import Problem, Settings
from wcplace.model.traffic import Traffic
from wcplace.placement import refusals
from wcplace.placement.feedback.solver import FeedbackSet

if TYPE_CHECKING:
    from wcplace.routing.prices import LinkPrices


@dataclass(frozen=True, kw_only=True)
class Task:
    """A problem whose demands have been routed, with the settings and the time to solve it."""

    problem: Problem
    settings: Settings
    traffic: Traffic
    prices: "LinkPrices | None"
    """The link prices that bound L, if the routes were balanced."""
    clock: Clock
    progress: Progress

    @property
    def wavelengths(self) -> int:
        """The budget, now that the routes have settled L. One that is too small is refused."""
        budget = self.problem.budget.wavelengths(self.traffic.max_load)
        refusals.check_load(self, budget)
        return budget

    @property
    def routes_are_free(self) -> bool:
        """Whether the method may change the routes, and must then bound all that are allowed."""
        return self.settings.routing == "joint" and self.prices is not None

    def solution(
        self,
        traffic: Traffic,
        budget: int,
        colours: list[int],
        fewest_new: int = 0,
        reasons: tuple[Reason, ...] = (),
    ) -> "Solution":
        """A solution with the sites that its colours use, and a bound on the new ones."""
        existing = self.problem.existing
        sites, bound = existing.union(traffic.conversions(colours)), len(existing) + fewest_new
        met = Bound(bound, len(sites) == bound, reasons)
        return Solution(traffic=traffic, budget=budget, sites=sites, colours=colours, bound=met)


class Bound(NamedTuple):
    """A proved lower bound on what a method minimises, with the reasons for it."""

    value: int
    met: bool
    reasons: tuple[Reason, ...] = ()


class TheoremSites(NamedTuple):
    """The sites of a method that rests on the paper's theorems, by why each is there.

    ``feedback_set`` is the search that found ``on_cycles``, if they came from one.
    ``sufficient_bound`` is a lower bound on all the sites, if they are a sufficient set.
    """

    on_cycles: frozenset[int]
    star_centers: frozenset[int]
    feedback_set: FeedbackSet | None = None
    sufficient_bound: int | None = None

    @property
    def all(self) -> frozenset[int]:
        return self.on_cycles | self.star_centers


@dataclass(frozen=True, kw_only=True)
class Solution:
    """A method's answer, not yet verified: sites, existing ones included, and a colour per hop."""

    traffic: Traffic
    budget: int
    sites: frozenset[int]
    colours: list[int]
    bound: Bound | None = None
    theorem: TheoremSites | None = None
    fewer_suffice: int | None = None
    """A smaller number of converters that is known to carry this traffic."""


class Step(NamedTuple):
    """A step of a method's curve: from this budget on, these sites are enough."""

    budget: int
    sites: frozenset[int]
    lower_bound: int | None = None
    solution: Solution | None = None
    """The assignment that shows it, where no theorem does."""
    alpha: float | None = None
    """The α from which it holds, where that is not the budget divided by L."""
