"""The paper's experiment: its trials, and their means."""

import statistics
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from wcplace.model.network import Network
from wcplace.placement.any_traffic import path_sites
from wcplace.study.trial import Design, Outcome, Trial

_SEED_STRIDE = 1_000_000
"""More than a study can have trials, so that studies with different seeds share none."""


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
    """The mean number of converters over the trials of one network, p, α and method."""

    network: str
    p: float
    alpha: float
    method: str
    mean: float
    stdev: float
    trials: int


class Study:
    """The trials for every network and p, and the tables that their outcomes give.

    Trial t draws its traffic with the seed 1,000,000 × the design's seed + t.
    """

    def __init__(
        self,
        networks: Sequence[Network],
        probabilities: Sequence[float],
        repeats: int,
        design: Design,
    ) -> None:
        self._design = design
        first_seed = design.settings.seed * _SEED_STRIDE
        seeds = range(first_seed, first_seed + repeats)
        self._grid = [
            (network, {p: [Trial(network, p, s, design) for s in seeds] for p in probabilities})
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
                any_traffic=len(path_sites(network).all),
            )

    def mean_rows(self, outcomes: Mapping[str, Outcome]) -> Iterator[MeanRow]:
        """Over the trials that finished. ``stdev`` is the sample deviation, 0 for one trial."""
        for network, by_p in self._grid:
            for p, trials in by_p.items():
                done = [outcomes[trial.key] for trial in trials if trial.key in outcomes]
                for method in self._design.methods if done else ():
                    columns = zip(*(outcome["converters"][method] for outcome in done), strict=True)
                    for alpha, counts in zip(self._design.alphas, columns, strict=True):
                        mean = round(statistics.fmean(counts), 6)
                        stdev = round(statistics.stdev(counts), 6) if len(counts) > 1 else 0.0
                        yield MeanRow(network.name, p, float(alpha), method, mean, stdev, len(done))
