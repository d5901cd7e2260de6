"""A drawing area sized to its network, with labels that cover neither nodes nor one another."""

import math
from collections.abc import Sequence, Set

import numpy as np
from matplotlib.artist import Artist
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import TextToPath

from wcplace.model.network import Network
from wcplace.views.figures.layout import Points, layout
from wcplace.views.figures.style import GREY, INK, short
from wcplace.views.words import printable

_POINTS_AN_INCH = 72
_MARGIN, _TOP, _BOTTOM = 60, 50, 62
_FONT = 9
_MOST_LABELS = 700
_DIRECTIONS = np.array([(1, 1), (1, 0), (-1, 1), (-1, 0), (0, 1), (0, -1), (1, -1), (-1, -1)])
_REACHES = (5, 11, 20, 32, 48)
_ROOM = 30


class Canvas:
    """``points`` are the nodes' places, in typographic points."""

    def __init__(self, network: Network, title: str, subtitle: str) -> None:
        self._network = network
        points = layout(network)
        size, nudged = np.ones(2), False
        if len(points):
            points -= points.min(axis=0)
            points *= _scale(points)
            nudged = len(points) <= _MOST_LABELS and _make_room(points, network.nodes)
            points -= points.min(axis=0)
            size = points.max(axis=0)
        self.width = max(size[0] + 2 * _MARGIN, 620)
        self.height = size[1] + _MARGIN + _TOP + _BOTTOM
        self.points: Points = points + np.array([(self.width - size[0]) / 2, _BOTTOM + _MARGIN / 2])
        self.figure = Figure(figsize=(self.width / _POINTS_AN_INCH, self.height / _POINTS_AN_INCH))
        self.axes = self.figure.add_axes((0, 0, 1, 1), xlim=(0, self.width), ylim=(0, self.height))
        self.axes.set_axis_off()
        self.axes.text(14, self.height - 22, printable(title), size=13, weight="bold", color=INK)
        self.axes.text(14, self.height - 39, printable(subtitle), size=10, color=INK)
        self._notes = ["crowded nodes are moved apart"] * (nudged and any(network.positions))
        self.segments: Points = self.points[np.array(network.links, int).reshape(-1, 2)]

    def legend(self, handles: Sequence[Artist]) -> None:
        if handles:
            self.axes.legend(handles=handles, loc="lower left", ncols=2, frameon=False, fontsize=9)

    def label(self, bold: Set[int]) -> None:
        """Bold names are placed first. One that finds no room is left out, and that is said."""
        network = self._network
        order = sorted(
            range(len(network.nodes)), key=lambda v: (v not in bold, -len(network.adjacent[v]))
        )
        radii = np.array([6.5 if node in bold else 3.5 for node in range(len(order))])[:, None]
        taken = np.hstack([self.points - radii, self.points + radii])
        along = np.linspace(0, 1, 14)[1:-1, None, None]
        ink = (self.segments[:, 0] * along + self.segments[:, 1] * (1 - along)).reshape(-1, 2)
        # Beside another node, a name could be taken for that node's.
        halo = np.array([(0, 0), (14, 0), (-14, 0), (0, 9), (0, -9)] * 3)
        ink = np.vstack([ink, (self.points[:, None] + halo).reshape(-1, 2)])
        shown = 0
        for node in order[:_MOST_LABELS]:
            name = short(network.nodes[node])
            font = FontProperties(size=_FONT, weight="bold" if node in bold else "normal")
            width = TextToPath().get_text_width_height_descent(name, font, ismath=False)[0]
            half = np.array([width / 2 + 2, _FONT * 0.55])
            centre = self._free_place(self.points[node], half, radii[node, 0], taken, ink)
            if centre is None:
                continue
            shown += 1
            taken = np.vstack([taken, np.hstack([centre - half, centre + half])])
            self._write(name, font, centre, half, self.points[node])
        if shown < len(order):
            self._notes.append(f"{len(order) - shown:,} names are left out for lack of room")
        note = "; ".join(self._notes)
        self.axes.text(self.width - 14, self.height - 53, note, size=8, ha="right", color=INK)

    def _free_place(
        self, point: Points, half: Points, radius: float, taken: Points, ink: Points
    ) -> Points | None:
        """The nearest ring of places that has a free one; in it, the place with the least ink."""
        away = np.abs(ink - point)
        ink = ink[(away < 2 * half + 60).all(axis=1) & (away > (14.1, 9.1)).any(axis=1)]
        corner = 1 / np.hypot(*_DIRECTIONS.T)[:, None]
        for reach in _REACHES:
            gap = np.maximum(corner * (reach + radius - 3), radius + 0.1)
            centres = point + _DIRECTIONS * (half + gap)
            low, high = (centres - half)[:, None], (centres + half)[:, None]
            free = ~((low < taken[:, 2:]) & (high > taken[:, :2])).all(axis=2).any(axis=1)
            free &= (low[:, 0, 0] > 0) & (high[:, 0, 0] < self.width)
            if free.any():
                covered = ((low < ink) & (high > ink)).all(axis=2).sum(axis=1)
                best: Points = centres[np.where(free, covered, np.inf).argmin()]
                return best
        return None

    def _write(
        self, name: str, font: FontProperties, centre: Points, half: Points, node: Points
    ) -> None:
        nearest = np.clip(node, centre - half, centre + half)
        if math.dist(nearest, node) > 12:
            self.axes.plot(*zip(node, nearest, strict=True), color=GREY, lw=0.5, ls=":", zorder=2)
        x, y = centre - half
        # A pale patch behind the name, unlike an outline, leaves it as text in an SVG.
        patch = {"boxstyle": "round,pad=0.08", "color": "white", "alpha": 0.75, "linewidth": 0}
        self.axes.text(x + 2, y + 2, name, fontproperties=font, color=INK, zorder=5, bbox=patch)


def _make_room(points: Points, names: Sequence[str]) -> bool:
    """Push apart the nodes that stand too close for their names; tell whether any did."""
    widths = np.array([22 + 0.62 * _FONT * len(short(name)) for name in names])
    squeeze = np.ones((len(points), len(points), 2))
    squeeze[..., 0] = np.minimum(1, 2 * _ROOM / (widths[:, None] + widths))
    moved = False
    for _ in range(100):
        offsets = (points[:, None] - points) * squeeze
        apart = np.hypot(offsets[..., 0], offsets[..., 1]) + _ROOM * np.eye(len(points)) + 1e-9
        overlap = np.maximum(_ROOM - apart, 0)
        if overlap.max() < _ROOM / 4:
            break
        points += 0.4 * ((overlap / apart)[..., None] * offsets / squeeze).sum(axis=1)
        moved = True
    return moved


def _scale(points: Points) -> float:
    """Points for each unit, so that most nodes stand a label's room apart, within limits."""
    span = float(points.max()) or 1.0
    sample = points[:: len(points) // 500 + 1]
    gaps = [
        np.partition(np.hypot(*(points - point).T), min(1, len(points) - 1))[:2].max()
        for point in sample
    ]
    usual = float(np.percentile(gaps, 25)) or span
    return (
        float(np.clip(34 / usual * span, 480, min(2600, 480 + 95 * math.sqrt(len(points))))) / span
    )
