"""Figures as the bytes of a file."""

import io
import warnings
from collections.abc import Callable

import matplotlib
from matplotlib.figure import Figure

from wcplace.model.errors import warn

_MOST_PIXELS = 7000


def render(draw: Callable[[], Figure], kind: str) -> bytes:
    """The same drawing gives the same bytes."""
    undated = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}.get(kind, {})
    credit = "Software" if kind == "png" else "Creator"
    buffer = io.BytesIO()
    with matplotlib.rc_context(), warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        matplotlib.rcdefaults()
        matplotlib.rcParams["text.parse_math"] = False
        matplotlib.rcParams["svg.fonttype"] = "none"
        matplotlib.rcParams["svg.hashsalt"] = "wcplace"
        matplotlib.rcParams["pdf.fonttype"] = 42
        figure = draw()
        dpi = min(130, _MOST_PIXELS / max(figure.get_size_inches()))
        metadata = {credit: None, **undated} | (
            {"Type": None, "Format": None} if kind == "svg" else {}
        )
        figure.savefig(buffer, format=kind, dpi=dpi, metadata=metadata)
    if kind != "svg" and any("missing from" in str(warning.message) for warning in caught):
        warn("the font lacks some letters of the names. An .svg or .html uses the viewer's fonts.")
    return buffer.getvalue()
