"""The map: converter sites marked by reason, links shaded by load."""

import numpy as np
from matplotlib import colormaps
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from wcplace.model.plan import Plan
from wcplace.model.traffic import Traffic
from wcplace.views import words
from wcplace.views.figures import style
from wcplace.views.figures.canvas import Canvas
from wcplace.views.words import Role

_MARKS = {
    Role.CYCLE: ("s", style.VERMILION),
    Role.STAR: ("^", style.ORANGE),
    Role.BRANCH: ("^", style.ORANGE),
    Role.TRAFFIC: ("D", style.VERMILION),
    Role.GIVEN: ("P", style.GREEN),
    Role.UNKNOWN: ("D", style.VERMILION),
}


def draw_map(traffic: Traffic, plan: Plan) -> Figure:
    network = traffic.network
    title = words.describe(network, len(plan.lightpaths), traffic.max_load)
    canvas = Canvas(network, title, words.headline(plan))
    top = max(traffic.max_load, 1)
    shades = ListedColormap(colormaps["Blues"](np.linspace(0.3, 1, 64)))
    scale = ScalarMappable(Normalize(0, top), shades)
    loads = np.array(traffic.loads, float)
    links = LineCollection(
        list(canvas.segments), colors=scale.to_rgba(loads), linewidths=0.8 + 3 * loads / top
    )
    canvas.axes.add_collection(links)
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
    bar.set_label("lightpaths on a link", size=9, labelpad=2)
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
