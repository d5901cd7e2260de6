"""The paper's experiment: its trials, and their means."""

import hashlib
import statistics
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import TypedDict

from wcplace.model.budget import Budget
from wcplace.model.clock import Clock
from wcplace.model.network import Network
from wcplace.placement.any_traffic import path_sites
from wcplace.routing import route_demands
from wcplace.study.random_traffic import random_demands
from wcplace.study.sweep import feedback_set_of, sweep
from wcplace.version import __version__

_SEED_STRIDE = 1_000_000


@dataclass(frozen=True)
class Settings:
    """What every trial of a study shares."""

    alphas: tuple[Fraction, ...]
    methods: tuple[str, ...]
    routing: str = "hops"
    feedback_mode: str = "best"
    time_limit: float | None = None


class Outcome(TypedDict):
    """A trial's result, as it is saved: for each method, the converters at each α."""

    feedback_set: int
    feedback_set_optimal: bool
    converters: dict[str, list[int]]


@dataclass(frozen=True)
class Trial:
    network: Network
    p: float
    seed: int
    settings: Settings

    @cached_property
    def key(self) -> str:
        """Changes with anything that could change the outcome."""
        network = self.network
        shape = network.nodes, network.links, network.lengths, network.positions, network.geographic
        facts = __version__, shape, self.p, self.seed, self.settings
        return hashlib.sha256(ascii(facts).encode()).hexdigest()[:32]

    def __str__(self) -> str:
        return f"{self.network.name}, p = {self.p:g}, seed {self.seed}"


def run_trial(trial: Trial) -> Outcome:
    """Depends on nothing but the trial, so it does not matter where or when it runs."""
    settings = trial.settings
    clock = Clock(settings.time_limit)
    demands = random_demands(trial.network, trial.p, trial.seed)
    traffic = route_demands(trial.network, demands, settings.routing, clock)
    budgets = [Budget(alpha).wavelengths(traffic.max_load) for alpha in settings.alphas]
    converters = {}
    for method in settings.methods:
        limit = clock if method == "minimal" else None
        points = sweep(
            traffic, method, settings.feedback_mode, trial.seed, limit, sorted({*budgets})
        )
        converters[method] = [
            min(
                len(point.converters)
                for point in points
                if (point.alpha <= alpha if method == "any-traffic" else point.budget <= budget)
            )
            for alpha, budget in zip(settings.alphas, budgets, strict=True)
        ]
    feedback = feedback_set_of(trial.network, settings.feedback_mode)
    return Outcome(
        feedback_set=len(feedback.nodes),
        feedback_set_optimal=feedback.optimal,
        converters=converters,
    )


@dataclass(frozen=True)
class NetworkRow:
    """A row of the paper's Table I. ``any_traffic`` is the baseline below α = 3/2."""

    name: str
    nodes: int
    links: int
    feedback_set: int | None
    feedback_set_optimal: bool | None
    branch_nodes: int
    any_traffic: int


@dataclass(frozen=True)
class MeanRow:
    network: str
    p: float
    alpha: float
    method: str
    mean: float
    stdev: float
    trials: int


class Study:
    """Trial t of every network and p draws its traffic with the seed ``seed`` × 1,000,000 + t."""

    def __init__(
        self,
        networks: Sequence[Network],
        probabilities: Sequence[float],
        repeats: int,
        seed: int,
        settings: Settings,
    ) -> None:
        self._settings = settings
        seeds = range(seed * _SEED_STRIDE, seed * _SEED_STRIDE + repeats)
        self._grid = [
            (network, {p: [Trial(network, p, s, settings) for s in seeds] for p in probabilities})
            for network in networks
        ]
        self.trials = [t for _, by_p in self._grid for trials in by_p.values() for t in trials]

    def network_rows(self, outcomes: Mapping[str, Outcome]) -> Iterator[NetworkRow]:
        for network, by_p in self._grid:
            keys = (trial.key for trials in by_p.values() for trial in trials)
            one = next((outcomes[key] for key in keys if key in outcomes), None)
            yield NetworkRow(
                name=network.name,
                nodes=len(network.nodes),
                links=len(network.links),
                feedback_set=one["feedback_set"] if one else None,
                feedback_set_optimal=one["feedback_set_optimal"] if one else None,
                branch_nodes=len(network.branch_nodes),
                any_traffic=len(path_sites(network)),
            )

    def mean_rows(self, outcomes: Mapping[str, Outcome]) -> Iterator[MeanRow]:
        """Over the trials that finished. ``stdev`` is the sample deviation, 0 for one trial."""
        for network, by_p in self._grid:
            for p, trials in by_p.items():
                done = [outcomes[trial.key] for trial in trials if trial.key in outcomes]
                for method in self._settings.methods if done else ():
                    columns = zip(*(outcome["converters"][method] for outcome in done), strict=True)
                    for alpha, counts in zip(self._settings.alphas, columns, strict=True):
                        mean = round(statistics.fmean(counts), 6)
                        stdev = round(statistics.stdev(counts), 6) if len(counts) > 1 else 0.0
                        yield MeanRow(network.name, p, float(alpha), method, mean, stdev, len(done))
