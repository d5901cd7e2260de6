"""A small chart in the terminal, in ASCII, with a marker for each curve as well as a colour."""

from bisect import bisect_right
from itertools import cycle

from wcplace.views.curves import Curve, Panel
from wcplace.views.screen import Screen

_HEIGHT = 12
_WIDTH = 61
_MARKERS = tuple(zip("o*+x#@", cycle(("blue", "yellow", "cyan", "magenta")), strict=False))


def chart(screen: Screen, panel: Panel) -> None:
    low = min(curve.alphas[0] for curve in panel.curves)
    high = max(curve.alphas[-1] for curve in panel.curves)
    if low == high:
        return
    most = max(value for curve in panel.curves for value in curve.values)
    step = max(1, -int(-most // _HEIGHT))
    height = max(1, -int(-most // step))
    margin = len(str(height * step))
    width = max(11, min(_WIDTH, screen.width - margin - 3))
    cells = [[(" ", "")] * width for _ in range(height + 1)]
    markers = cycle(_MARKERS)
    legend = []
    for number, curve in enumerate(panel.curves):
        marker = (".", "dim") if curve.is_baseline else next(markers)
        legend += [marker, (f" {curve.label}   ", "")]
        for column in range(width):
            row = round(_value_at(curve, low + (high - low) * column / (width - 1)) / step)
            # Curves that coincide take turns, so that none is hidden.
            if cells[row][column][0] == " " or column % len(panel.curves) == number:
                cells[row][column] = marker
    screen.line()
    screen.line(f"{panel.title}: converters against alpha", "bold")
    for row in range(height, -1, -1):
        screen.styled([(f"{row * step:>{margin}} |", ""), *cells[row]])
    screen.line(f"{'':{margin}} +{'-' * width}")
    ticks = ""
    for tick in range(6):
        label = f"{low + (high - low) * tick / 5:.3g}"
        if (column := (width - 1) * tick // 5) > len(ticks) or not tick:
            ticks = ticks.ljust(column) + label
    screen.line(f"{'':{margin}}  {ticks}")
    for start in range(0, len(legend), 6):
        screen.styled(legend[start : start + 6])


def _value_at(curve: Curve, alpha: float) -> float:
    after = max(1, bisect_right(curve.alphas, alpha + 1e-9))
    if curve.steps or after == len(curve.alphas):
        return curve.values[after - 1]
    (a, b), (start, end) = curve.alphas[after - 1 : after + 1], curve.values[after - 1 : after + 1]
    return start + (end - start) * (alpha - a) / (b - a)
