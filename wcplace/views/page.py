"""The report: one HTML file that needs no script and no network."""

import re
from collections.abc import Callable, Sequence
from html import escape
from typing import TYPE_CHECKING

from wcplace.model.plan import Plan
from wcplace.model.traffic import Traffic
from wcplace.views import words
from wcplace.views.changes import change_lines
from wcplace.views.figures.network_map import draw_map
from wcplace.views.figures.occupancy import draw_occupancy
from wcplace.views.figures.split_graph import draw_split
from wcplace.views.figures.style import render

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; color: #1a1a1a; background: #fff;
       max-width: 72rem; margin: 2rem auto; padding: 0 1rem; }
h1, td, li { overflow-wrap: anywhere; }
h1 { margin-bottom: 0; }
h2 { margin-top: 2.5rem; border-bottom: 1px solid #ddd; }
p { margin: .3rem 0; }
.answer { font-size: 1.25rem; font-weight: 600; }
nav a { margin-right: 1rem; color: #0072b2; }
figure, .table { margin: 1rem 0; overflow: auto; }
.table { max-height: 32rem; }
svg { width: 100%; height: auto; }
table { border-collapse: collapse; }
th, td { padding: .15rem .8rem; text-align: left; }
th { position: sticky; top: 0; background: #fff; box-shadow: 0 1px #888; }
tbody tr:nth-child(even) { background: #f4f4f4; }
.number { text-align: right; font-variant-numeric: tabular-nums; }
@media print { .table { max-height: none; } nav { display: none; } }
"""
_SMALLEST_SCALE = 1.05
"""Pixels for each point, below which labels are hard to read. A wider picture scrolls."""


def page(traffic: Traffic, plan: Plan) -> str:
    network = traffic.network
    reasons = "".join(f"<li>{_text(line)}</li>" for line in words.reason_lines(plan))
    sections = {
        "Map": _figure(lambda: draw_map(traffic, plan), "map"),
        "Converters": _table(words.converter_grid(plan))
        + (f"<h3>{_text(words.reasons_title(plan))}</h3><ul>{reasons}</ul>" if reasons else ""),
        "Split graph": _figure(lambda: draw_split(network, plan), "split")
        + _table(words.split_grid(plan.split, 30)),
        "Stars": "<p>l is the load of a node's busiest link, and h the most lightpaths that pass "
        "between one pair of its links. The bound is l if the star is bipartite, else the smaller "
        f"of 3l/2 and l+h. It fits if it is at most the budget of {plan.budget}.</p>"
        + _table(words.star_grid(plan.stars, plan.budget, plan.converters)),
        "Wavelength occupancy": _figure(lambda: draw_occupancy(traffic, plan), "occupancy"),
    }
    anchors = {title: title.split()[0].lower() for title in sections}
    summary = words.describe(network, len(plan.lightpaths), traffic.max_load)
    remarks = [summary, *change_lines(plan), "The assignment was verified for this page."]
    remarks += [f"As the plan states: {' '.join(words.remarks(plan))}"] if plan.method else []
    return "\n".join(
        [
            '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
            '<meta name="viewport" content="width=device-width, initial-scale=1">',
            '<meta http-equiv="Content-Security-Policy" '
            "content=\"default-src 'none'; style-src 'unsafe-inline'; img-src data:\">",
            f"<title>{_text(network.name)}: converter plan</title>",
            f"<style>{_STYLE}</style>\n</head>\n<body>",
            f"<h1>Converter plan for {_text(network.name)}</h1>",
            f'<p class="answer">{_text(words.headline(plan))}</p>',
            *(f"<p>{_text(remark)}</p>" for remark in remarks),
            "<nav>",
            *(f'<a href="#{anchor}">{title}</a>' for title, anchor in anchors.items()),
            "</nav>",
            *(
                f'<h2 id="{anchors[title]}">{title}</h2>\n{body}'
                for title, body in sections.items()
            ),
            "</body>\n</html>\n",
        ]
    )


def _text(value: object) -> str:
    return escape(words.printable(value))


def _figure(draw: "Callable[[], Figure]", name: str) -> str:
    svg = render(draw, "svg", salt=name).decode()
    opening, _, body = svg[svg.index("<svg") :].partition(">")
    box = re.findall(r'viewBox="([^"]*)"', opening)[0]
    width = float(box.split()[2])
    size = f"min-width: {width * _SMALLEST_SCALE:.0f}px; max-width: {width * 1.5:.0f}px"
    body = re.sub(r'<g id="[^"]*"', "<g", body)  # They would repeat from figure to figure.
    return f'<figure><svg viewBox="{box}" style="{size}" aria-label="{name}">{body}</figure>'


def _table(grid: words.Grid) -> str:
    if not grid.rows:
        return "<p>None.</p>"
    classes = [' class="number"' * (name in grid.numeric) for name in grid.header]

    def row(tag: str, cells: Sequence[object]) -> str:
        inner = (f"<{tag}{c}>{_text(cell)}</{tag}>" for c, cell in zip(classes, cells, strict=True))
        return f"<tr>{''.join(inner)}</tr>\n"

    body = "".join(row("td", cells) for cells in grid.rows)
    table = f"<table><thead>{row('th', grid.header)}</thead><tbody>{body}</tbody></table>"
    return f'<div class="table">{table}</div>'
