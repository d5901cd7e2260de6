"""Which wavelengths are lit on which links."""

from itertools import islice, repeat

import numpy as np
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from wcplace.model.plan import Plan
from wcplace.model.traffic import Traffic
from wcplace.plans.lightpaths import with_fibres
from wcplace.views.figures import style

_MOST_LINKS = 400
_MOST_COLUMNS = 1000
_RULED = 130
_FREQUENCY_TICKS = 8
_FREE, _LIT, _CONVERTING, _KEPT, _BACKUP = range(5)
_CELLS = {
    "free": "#F0F0F0",
    "lit": style.BLUE,
    "lit by a lightpath that converts": style.ORANGE,
    "kept": "#A6A6A6",
    "backup": style.GREEN,
}


def draw_occupancy(traffic: Traffic, plan: Plan) -> Figure:
    """A row for each fibre, busiest link first. Very many wavelengths share columns."""
    capacity, loads = traffic.capacity, traffic.capacity.fibre_loads(traffic.loads)
    links = sorted(range(len(capacity.links)), key=lambda link: -loads[link])
    every_row = ((link, fibre) for link in links for fibre in range(1, capacity.fibres[link] + 1))
    row_of = {fibre: row for row, fibre in enumerate(islice(every_row, _MOST_LINKS))}
    span = max(1, min(plan.budget, 2 * plan.wavelengths_used))
    merged = -(-span // _MOST_COLUMNS)
    cells = np.zeros((max(len(row_of), 1), -(-span // merged)), np.uint8)
    for lightpath in (
        with_fibres(capacity, plan.lightpaths) if plan.multi_fibre else plan.lightpaths
    ):
        shade = _CONVERTING if len(set(lightpath.wavelengths)) > 1 else _LIT
        shade = (
            _KEPT if lightpath.kept else _BACKUP if shade == _LIT and lightpath.protects else shade
        )
        fibres = lightpath.fibres if plan.multi_fibre and lightpath.fibres else repeat(1)
        hops = zip(capacity.links_of(lightpath.path), fibres, lightpath.wavelengths, strict=False)
        for link, fibre, wavelength in hops:
            if (row := row_of.get((link, fibre))) is not None:
                cells[row, (wavelength - 1) // merged] = shade

    figure = Figure(figsize=(10, 1.3 + 0.16 * len(cells)), layout="constrained")
    axes = figure.add_subplot()
    axes.imshow(
        cells,
        ListedColormap(list(_CELLS.values())),
        vmin=0,
        vmax=len(_CELLS) - 1,
        aspect="auto",
        interpolation="none",
        extent=(0.5, span + 0.5, len(cells) - 0.5, -0.5),
    )
    axes.hlines(np.arange(len(cells)) + 0.5, 0.5, span + 0.5, "white", lw=0.8)
    if span <= _RULED:
        axes.vlines(np.arange(span) + 0.5, -0.5, len(cells) - 0.5, "white", lw=0.8)
    joint = " → " if capacity.one_way else " – "
    names = [
        joint.join(map(style.short, capacity.ends(link)))
        + f" ({fibre})" * (capacity.fibres[link] > 1)
        for link, fibre in row_of
    ]
    axes.set_yticks(range(len(names)), names, size=8)
    axes.tick_params(axis="y", length=0)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    axes.xaxis.tick_top()
    axes.xaxis.set_label_position("top")
    notes = [f"Wavelength (budget {plan.budget})"]
    notes += [f"{merged} to a column"] * (merged > 1)
    notes += [f"the {len(names)} busiest rows"] * (len(names) < sum(capacity.fibres))
    axes.set_xlabel("; ".join(notes))
    if grid := plan.rules.grid:
        ticks = np.unique(np.linspace(1, span, _FREQUENCY_TICKS).round().astype(int)).tolist()
        below = axes.secondary_xaxis("bottom")
        below.set_xticks(ticks, [str(grid.frequency(tick)) for tick in ticks])
        below.set_xlabel("Frequency, THz")
    shown = {_FREE, _LIT, _CONVERTING, *np.unique(cells).tolist()}
    keys = [
        Patch(color=colour, label="new" if shade == _LIT and plan.kept_count else label)
        for shade, (label, colour) in enumerate(_CELLS.items())
        if shade in shown
    ]
    figure.legend(handles=keys, loc="outside upper center", ncols=len(keys), frameon=False)
    return figure
