"""The split graph: the map with its links pulled away from each converter."""

from itertools import cycle

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from wcplace.model.network import Network
from wcplace.model.plan import Plan
from wcplace.views import words
from wcplace.views.figures import style
from wcplace.views.figures.canvas import Canvas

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
    colours = cycle(style.SERIES)
    strokes: dict[tuple[str, float, str], list[int]] = {}
    for piece in sorted(plan.split, key=lambda piece: -len(piece.links)):
        dash = "dashed" if piece.kind == "cyclic" else "solid"
        stroke = (style.GREY, 1.0, dash) if piece.kind == "path" else (next(colours), 2.6, dash)
        links = (network.adjacent[network.index[a]][network.index[b]] for a, b in piece.links)
        strokes.setdefault(stroke, []).extend(links)
    for (colour, width, dash), drawn in strokes.items():
        canvas.axes.add_collection(
            LineCollection(list(ends[drawn]), color=colour, lw=width, ls=dash)
        )
    x, y = np.delete(canvas.points, list(sites), axis=0).T
    canvas.axes.scatter(x, y, 22, style.INK, zorder=3)
    x, y = ends[is_site].T
    canvas.axes.scatter(x, y, 14, "white", edgecolors=style.INK, linewidths=0.8, zorder=3)
    keys = [
        Line2D([], [], color=style.GREY, lw=1, label="path"),
        Line2D([], [], color=style.BLUE, lw=2.6, label="star or tree; colours tell them apart"),
        Line2D([], [], color=style.BLUE, lw=2.6, ls="dashed", label="has a cycle"),
    ]
    canvas.legend(keys)
    canvas.label(bold=sites)
    return canvas.figure
