"""A network's drawing area as a matplotlib figure, with its titles, names and legend."""

from collections.abc import Sequence, Set

from matplotlib.artist import Artist
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import TextToPath

from wcplace.model.network import Network
from wcplace.views.geometry.drawing import FONT, Drawing, Margins
from wcplace.views.palette import GREY, INK
from wcplace.views.words import printable

_POINTS_AN_INCH = 72
_MARGINS = Margins(side=60, top=80, bottom=92, least_width=620)
"""Room for names at the sides, the titles above, and the legend below."""


class Canvas(Drawing):
    def __init__(self, network: Network, title: str, subtitle: str) -> None:
        super().__init__(network, _MARGINS)
        self.figure = Figure(figsize=(self.width / _POINTS_AN_INCH, self.height / _POINTS_AN_INCH))
        self.axes = self.figure.add_axes((0, 0, 1, 1), xlim=(0, self.width), ylim=(0, self.height))
        self.axes.set_axis_off()
        self.axes.text(14, self.height - 22, printable(title), size=13, weight="bold", color=INK)
        self.axes.text(14, self.height - 39, printable(subtitle), size=10, color=INK)

    def legend(self, handles: Sequence[Artist]) -> None:
        if handles:
            self.axes.legend(handles=handles, loc="lower left", ncols=2, frameon=False, fontsize=9)

    def label(self, bold: Set[int]) -> None:
        """Write the nodes' names, and say so if some find no room."""
        labels = list(self.labels(bold, _width))
        # A pale patch behind the name, unlike an outline, leaves it as text in an SVG.
        patch = {"boxstyle": "round,pad=0.08", "color": "white", "alpha": 0.75, "linewidth": 0}
        for node, text, centre, half, leader in labels:
            if leader is not None:
                ends = zip(self.points[node], leader, strict=True)
                self.axes.plot(*ends, color=GREY, lw=0.5, ls=":", zorder=2)
            x, y = centre - half + 2
            font = _font(node in bold)
            self.axes.text(x, y, text, fontproperties=font, color=INK, zorder=5, bbox=patch)
        left_out = len(self.points) - len(labels)
        notes = self.notes + [f"{left_out:,} names are left out for lack of room"] * bool(left_out)
        note = "; ".join(notes)
        self.axes.text(self.width - 14, self.height - 53, note, size=8, ha="right", color=INK)


def _font(bold: bool) -> FontProperties:
    return FontProperties(size=FONT, weight="bold" if bold else "normal")


def _width(text: str, bold: bool) -> float:
    return TextToPath().get_text_width_height_descent(text, _font(bold), ismath=False)[0]
