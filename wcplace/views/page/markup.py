"""Small pieces of HTML. Users' text gets into the page through ``text`` alone."""

from collections.abc import Sequence
from html import escape

from wcplace.views.words import Grid, printable

_ROWS_IN_VIEW = 13
"""So many rows of one line fit the height that page.css gives a table."""


def text(value: object) -> str:
    return escape(printable(value))


def table(grid: Grid, picks: Sequence[str] = ()) -> str:
    """A table that scrolls within the page. ``picks`` names what each row selects on the map."""
    if not grid.rows:
        return "<p>None.</p>"
    classes = [' class="number"' * (name in grid.numeric) for name in grid.header]

    def cells(tag: str, values: Sequence[object]) -> str:
        return "".join(f"<{tag}{c}>{text(v)}</{tag}>" for c, v in zip(classes, values, strict=True))

    openings = [f'<tr data-pick="{pick}">' for pick in picks] or ["<tr>"] * len(grid.rows)
    body = "".join(
        f"{tr}{cells('td', row)}</tr>\n" for tr, row in zip(openings, grid.rows, strict=True)
    )
    return (
        f'<div class="table" tabindex="0" role="group" aria-label="{text(grid.title)}"><table>'
        f"<thead><tr>{cells('th', grid.header)}</tr></thead><tbody>\n{body}</tbody></table></div>"
    ) + f'<p class="note">{len(grid.rows):,} rows.</p>' * (len(grid.rows) > _ROWS_IN_VIEW)


def legend(keys: Sequence[tuple[str, str]]) -> str:
    """Each key is some SVG around the origin, and its meaning."""
    items = (
        f'<li><svg viewBox="-10 -7 20 14" aria-hidden="true">{svg}</svg>{text(meaning)}</li>'
        for svg, meaning in keys
    )
    return f'<ul class="legend">{"".join(items)}</ul>'
