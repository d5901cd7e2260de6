"""Curves of converters against α, ready for the terminal's chart or for a picture."""

from collections.abc import Sequence
from typing import NamedTuple

from wcplace.model.sweep_point import SweepPoint
from wcplace.placement.methods import METHODS
from wcplace.study.experiment import MeanRow, NetworkRow

_BASELINE = "any-traffic"
"""The method that the paper compares with, drawn in every panel of a study."""


class Curve(NamedTuple):
    """With ``steps``, each value holds until the next α; otherwise points are joined."""

    method: str
    p: float | None
    alphas: list[float]
    values: list[float]
    deviations: list[float] | None = None
    steps: bool = False

    @property
    def is_baseline(self) -> bool:
        return METHODS[self.method].for_any_traffic

    @property
    def label(self) -> str:
        return self.method if self.p is None else f"{self.method}, p = {self.p:g}"


class Panel(NamedTuple):
    title: str
    curves: list[Curve]


def sweep_panel(name: str, max_load: int, points: Sequence[SweepPoint]) -> Panel:
    last = max(1.5, *(point.alpha for point in points))
    curves = []
    for method in dict.fromkeys(point.method for point in points):
        own = [point for point in points if point.method == method]
        values: list[float] = [len(point.converters) for point in (*own, own[-1])]
        curves.append(Curve(method, None, [*(p.alpha for p in own), last], values, steps=True))
    return Panel(f"{name}, L = {max_load}", curves)


def study_panels(networks: Sequence[NetworkRow], rows: Sequence[MeanRow]) -> list[Panel]:
    """One for each network that has results, with the any-traffic baseline."""
    grouped: dict[str, dict[tuple[str, float], list[MeanRow]]] = {}
    for row in rows:
        grouped.setdefault(row.network, {}).setdefault((row.method, row.p), []).append(row)
    panels = []
    for network in networks:
        if network.name not in grouped:
            continue
        curves = [
            Curve(method, p, [r.alpha for r in own], [r.mean for r in own], [r.stdev for r in own])
            for (method, p), own in sorted(grouped[network.name].items(), key=_searches_last)
        ]
        first, last = curves[0].alphas[0], curves[0].alphas[-1]
        alphas = sorted({first, last, *([1.5] if first < 1.5 < last else [])})
        values = [
            float(network.any_traffic if a < 1.5 else network.feedback_set or 0) for a in alphas
        ]
        curves = [curve for curve in curves if not curve.is_baseline]
        panels.append(
            Panel(network.name, [Curve(_BASELINE, None, alphas, values, steps=True), *curves])
        )
    return panels


def _searches_last(item: tuple[tuple[str, float], object]) -> tuple[bool, float]:
    method, p = item[0]
    return METHODS[method].searches, p
