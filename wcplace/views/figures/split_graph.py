"""The split graph: the map with its links pulled away from each converter."""

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from wcplace.model.network import Network
from wcplace.model.plan import Plan
from wcplace.views import words
from wcplace.views.figures import style
from wcplace.views.figures.canvas import Canvas

_STROKES = {
    "path": (style.SKY, 1.5, "solid"),
    "star": (style.ORANGE, 2.5, "solid"),
    "tree": (style.BLUE, 3.2, "solid"),
    "cyclic": (style.PURPLE, 2.0, "dashed"),
}
_GAP = 11


def draw_split(network: Network, plan: Plan) -> Figure:
    title = words.split_grid(plan.split, 0).title
    canvas = Canvas(network, title, "A converter's node becomes one leaf for each of its links.")
    sites = network.find_all(plan.converters)
    is_site = np.isin(np.array(network.links, int).reshape(-1, 2), list(sites))
    toward = canvas.segments[:, ::-1] - canvas.segments
    lengths = np.linalg.norm(toward, axis=2, keepdims=True)
    ends = canvas.segments + is_site[:, :, None] * toward * np.minimum(
        _GAP / (lengths + 1e-9), 0.35
    )
    by_kind: dict[str, list[int]] = {}
    for piece in plan.split:
        links = (network.adjacent[network.index[a]][network.index[b]] for a, b in piece.links)
        by_kind.setdefault(piece.kind, []).extend(links)
    drawn = [
        canvas.axes.add_collection(
            LineCollection(list(ends[by_kind[kind]]), color=colour, lw=width, ls=dash, label=kind)
        )
        for kind, (colour, width, dash) in _STROKES.items()
        if kind in by_kind
    ]
    x, y = np.delete(canvas.points, list(sites), axis=0).T
    canvas.axes.scatter(x, y, 22, style.INK, zorder=3)
    x, y = ends[is_site].T
    canvas.axes.scatter(x, y, 14, "white", edgecolors=style.INK, linewidths=0.8, zorder=3)
    canvas.legend(drawn)
    canvas.label(bold=sites)
    return canvas.figure
