"""The map: converter sites marked by reason, links shaded by load."""

import numpy as np
from matplotlib import colormaps
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from wcplace.model.plan import Plan
from wcplace.model.traffic import Traffic
from wcplace.views import words
from wcplace.views.figures import style
from wcplace.views.figures.canvas import Canvas
from wcplace.views.figures.layout import Points
from wcplace.views.words import Role

_ARROW = 3.5
"""An arrow's head is this many points longer than its line is wide."""
_MARKS = {
    Role.CYCLE: ("s", style.VERMILION),
    Role.STAR: ("^", style.ORANGE),
    Role.BRANCH: ("^", style.ORANGE),
    Role.TRAFFIC: ("D", style.VERMILION),
    Role.GIVEN: ("P", style.GREEN),
    Role.UNKNOWN: ("D", style.VERMILION),
}


def _draw_links(canvas: Canvas, colours: Points, widths: Points, one_way: bool) -> None:
    """Each link as a line. One-way, each direction is half of it, with an arrow that points on."""
    segments = canvas.segments
    if one_way:
        middles = np.repeat(segments.mean(axis=1), 2, axis=0)
        segments = np.stack([segments.reshape(-1, 2), middles], axis=1)
        along = segments[:, 1] - segments[:, 0]
        along /= np.linalg.norm(along, axis=1, keepdims=True) + 1e-9
        size = (widths[:, None] + _ARROW) * along
        tips, across = middles - along, size[:, ::-1] * (0.6, -0.6)
        heads = np.stack([tips, tips - size + across, tips - size - across], axis=1)
        canvas.axes.add_collection(PolyCollection(list(heads), facecolors=colours, linewidths=0))
        segments[:, 1] = tips - 0.8 * size
    canvas.axes.add_collection(LineCollection(list(segments), colors=colours, linewidths=widths))


def draw_map(traffic: Traffic, plan: Plan) -> Figure:
    network = traffic.network
    title = words.describe(network, len(plan.lightpaths), traffic.max_load)
    canvas = Canvas(network, title, words.headline(plan))
    top = max(traffic.max_load, 1)
    shades = ListedColormap(colormaps["Blues"](np.linspace(0.3, 1, 64)))
    scale = ScalarMappable(Normalize(0, top), shades)
    loads = np.array(traffic.loads, float)
    _draw_links(canvas, scale.to_rgba(loads), 0.8 + 3 * loads / top, plan.one_way)
    place = (
        (canvas.width - 190) / canvas.width,
        32 / canvas.height,
        170 / canvas.width,
        8 / canvas.height,
    )
    bar = canvas.figure.colorbar(
        scale,
        canvas.figure.add_axes(place),
        orientation="horizontal",
        ticks=MaxNLocator(5, integer=True),
    )
    bar.set_label(
        "lightpaths in one direction" if plan.one_way else "lightpaths on a link",
        size=9,
        labelpad=2,
    )
    bar.ax.tick_params(labelsize=8, pad=1, length=2)

    x, y = canvas.points.T
    canvas.axes.scatter(x, y, 26, "white", edgecolors=style.INK, linewidths=0.8, zorder=3)
    by_role: dict[Role, list[int]] = {}
    for site, role in words.roles(plan).items():
        by_role.setdefault(role, []).append(network.index[site])
    canvas.legend(
        [
            canvas.axes.scatter(
                *(x[nodes], y[nodes], 95),
                marker=_MARKS[role][0],
                color=_MARKS[role][1],
                edgecolors=style.INK,
                linewidths=0.8,
                zorder=4,
                label=f"{role.value} ({len(nodes)})",
            )
            for role, nodes in by_role.items()
        ]
    )
    canvas.label(bold=network.find_all(plan.converters))
    return canvas.figure
