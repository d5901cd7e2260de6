"""Which wavelengths are lit on which fibres, as a picture in the page."""

import base64
import struct
import zlib
from itertools import islice, repeat

from wcplace.model.capacity import describe_path
from wcplace.model.plan import Plan
from wcplace.model.traffic import Traffic
from wcplace.plans.lightpaths import with_fibres
from wcplace.views import palette, words
from wcplace.views.page.markup import legend, text

_MOST_ROWS, _MOST_COLUMNS = 400, 1000
_ROW, _WIDTH, _HEAD = 13, 720, 36
"""In pixels: the height of a row, the width of all, and the room for the scales above."""
_PIXELS_A_LETTER = 5.8
_TICKS = 9
_RULED_COLUMNS = 130
"""Up to so many, columns are wide enough to be parted by lines."""
_FREE, _LIT, _CONVERTING, _KEPT, _BACKUP = range(5)
_SHADES = {
    "free": "#F0F0F0",
    "lit": palette.BLUE,
    "lit by a lightpath that converts": palette.ORANGE,
    "kept": "#A6A6A6",
    "backup": palette.GREEN,
}


def occupancy(traffic: Traffic, plan: Plan) -> str:
    """A row for each fibre, busiest link first. Very many wavelengths share columns."""
    capacity, loads = traffic.capacity, traffic.capacity.fibre_loads(traffic.loads)
    links = sorted(range(len(capacity.links)), key=lambda link: -loads[link])
    every_row = ((link, fibre) for link in links for fibre in range(1, capacity.fibres[link] + 1))
    fibres = list(islice(every_row, _MOST_ROWS))
    if not fibres:
        return "<p>None.</p>"
    span = max(1, min(plan.budget, 2 * plan.wavelengths_used))
    merged = -(-span // _MOST_COLUMNS)
    rows = {fibre: bytearray(-(-span // merged)) for fibre in fibres}
    for lightpath in (
        with_fibres(capacity, plan.lightpaths) if plan.multi_fibre else plan.lightpaths
    ):
        shade = (
            _CONVERTING if lightpath.conversion_nodes else _BACKUP if lightpath.protects else _LIT
        )
        own = lightpath.fibres if plan.multi_fibre and lightpath.fibres else repeat(1)
        for link, fibre, wavelength in zip(
            capacity.links_of(lightpath.path), own, lightpath.wavelengths, strict=False
        ):
            if row := rows.get((link, fibre)):
                row[(wavelength - 1) // merged] = _KEPT if lightpath.kept else shade
    names = [
        describe_path([*map(words.short, capacity.ends(link))], plan.one_way)
        + f" ({fibre})" * (capacity.fibres[link] > 1)
        for link, fibre in fibres
    ]
    notes = [
        f"A row for each fibre, and a column for each wavelength; the budget is {plan.budget:,}."
    ]
    notes += [f"{merged} wavelengths share a column."] * (merged > 1)
    notes += [f"Only the {len(rows)} busiest are shown."] * (len(rows) < sum(capacity.fibres))
    shown = {_FREE}.union(*rows.values())
    keys = [
        (
            f'<path d="M-7-5h14v10h-14z" fill="{colour}"/>',
            "new" if shade == _LIT and plan.kept_count else meaning,
        )
        for shade, (meaning, colour) in enumerate(_SHADES.items())
        if shade in shown
    ]
    return f"<p>{' '.join(notes)}</p>{legend(keys)}{_chart(names, list(rows.values()), span, plan)}"


def _chart(names: list[str], rows: list[bytearray], span: int, plan: Plan) -> str:
    left, height = round(_PIXELS_A_LETTER * max(map(len, names))) + 10, _ROW * len(rows)
    parts = [
        f'<image x="{left}" y="{_HEAD}" width="{_WIDTH}" height="{height}" '
        f'preserveAspectRatio="none" href="data:image/png;base64,{_png(rows)}"/>'
    ]
    rules = [f"M{left} {_HEAD + _ROW * row}h{_WIDTH}" for row in range(len(rows))]
    rules += [
        f"M{left + _WIDTH * n / span:.1f} {_HEAD}v{height}"
        for n in range(span if span <= _RULED_COLUMNS else 0)
    ]
    parts.append(f'<path class="rules" d="{"".join(rules)}"/>')
    grid = plan.rules.grid
    for wavelength in sorted({1 + (span - 1) * tick // (_TICKS - 1) for tick in range(_TICKS)}):
        x = left + _WIDTH * (wavelength - 0.5) / span
        parts.append(f'<text x="{x:.1f}" y="{_HEAD - 6}">{wavelength}</text>')
        if grid:
            parts.append(
                f'<text x="{x:.1f}" y="{_HEAD - 20}">{grid.frequency(wavelength)} THz</text>'
            )
    for row, name in enumerate(names, 1):
        parts.append(
            f'<text class="row" x="{left - 5}" y="{_HEAD + _ROW * row - 3}">{text(name)}</text>'
        )
    size = f'width="{left + _WIDTH + 30}" height="{_HEAD + height}"'
    svg = f'<svg class="occupancy" {size} role="img" aria-label="Occupancy">{"".join(parts)}</svg>'
    return f'<div class="table" tabindex="0" role="group" aria-label="Occupancy">{svg}</div>'


def _png(rows: list[bytearray]) -> str:
    """The cells as a PNG with a pixel for each, in base 64. As shapes they would take megabytes."""

    def chunk(kind: bytes, data: bytes) -> bytes:
        return (
            struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))
        )

    eight_bit_palette = struct.pack(">IIBBBBB", len(rows[0]), len(rows), 8, 3, 0, 0, 0)
    picture = [
        b"\x89PNG\r\n\x1a\n",
        chunk(b"IHDR", eight_bit_palette),
        chunk(b"PLTE", bytes.fromhex("".join(colour[1:] for colour in _SHADES.values()))),
        chunk(b"IDAT", zlib.compress(b"".join(b"\0" + row for row in rows))),
        chunk(b"IEND", b""),
    ]
    return base64.b64encode(b"".join(picture)).decode()
