"""Which wavelengths are lit on which links."""

from itertools import pairwise

import numpy as np
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from wcplace.model.plan import Plan
from wcplace.model.traffic import Traffic
from wcplace.views.figures import style

_MOST_LINKS = 400
_MOST_COLUMNS = 1000
_RULED = 130
_CELLS = {"free": "#F0F0F0", "lit": style.BLUE, "lit by a lightpath that converts": style.ORANGE}


def draw_occupancy(traffic: Traffic, plan: Plan) -> Figure:
    """Busiest link first. With very many wavelengths, neighbouring ones share a column."""
    capacity = traffic.capacity
    links = sorted(range(len(capacity.links)), key=lambda link: -traffic.loads[link])[:_MOST_LINKS]
    row_of = {link: row for row, link in enumerate(links)}
    span = max(1, min(plan.budget, 2 * plan.wavelengths_used))
    merged = -(-span // _MOST_COLUMNS)
    cells = np.zeros((max(len(links), 1), -(-span // merged)), np.uint8)
    for route, lightpath in zip(traffic.routes, plan.lightpaths, strict=True):
        shade = 2 if len(set(lightpath.wavelengths)) > 1 else 1
        for (a, b), wavelength in zip(pairwise(route), lightpath.wavelengths, strict=True):
            if (row := row_of.get(capacity.leaving[a][b])) is not None:
                cells[row, (wavelength - 1) // merged] = shade

    figure = Figure(figsize=(10, 1.3 + 0.16 * len(cells)), layout="constrained")
    axes = figure.add_subplot()
    axes.imshow(
        cells,
        ListedColormap(list(_CELLS.values())),
        vmin=0,
        vmax=2,
        aspect="auto",
        interpolation="none",
        extent=(0.5, span + 0.5, len(cells) - 0.5, -0.5),
    )
    axes.hlines(np.arange(len(cells)) + 0.5, 0.5, span + 0.5, "white", lw=0.8)
    if span <= _RULED:
        axes.vlines(np.arange(span) + 0.5, -0.5, len(cells) - 0.5, "white", lw=0.8)
    joint = " → " if capacity.one_way else " – "
    names = [joint.join(map(style.short, capacity.ends(link))) for link in links]
    axes.set_yticks(range(len(links)), names, size=8)
    axes.tick_params(axis="y", length=0)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    axes.xaxis.tick_top()
    axes.xaxis.set_label_position("top")
    notes = [f"Wavelength (budget {plan.budget})"]
    notes += [f"{merged} to a column"] * (merged > 1)
    notes += [f"the {len(links)} busiest links"] * (len(links) < len(capacity.links))
    axes.set_xlabel("; ".join(notes))
    keys = [Patch(color=colour, label=label) for label, colour in _CELLS.items()]
    figure.legend(handles=keys, loc="outside upper center", ncols=3, frameon=False)
    return figure
