"""Wavelengths as planners type them: numbers, ranges, and under a grid also frequencies."""

import re
from fractions import Fraction

from wcplace.model.errors import InputError, quote
from wcplace.model.grid import Grid
from wcplace.model.limits import WAVELENGTH
from wcplace.model.numbers import exact
from wcplace.model.options import option

_ONE = re.compile(r"(?i)(ch\.?|channel|λ|lambda|#|[ch])?\s*(\d+(?:[.,]\d+)?)\s*(thz|ghz|nm)?")
_RANGE = r"\s*(?:[-–—]|\.\.+|\bto\b)\s*"
_DATE = r"(?i)\d+[- ][a-z]{3}\b.*|[a-z]{3}[- ]\d+|\d{4}-\d\d-\d\d.*|\d+[/.]\d+[/.]\d+"
_DECIMAL_COMMA = r"\s*(19\d|1[56]\d\d),\d\d?\s*[A-Za-z]*"
"""A frequency such as 193,1. As a list of two wavelengths it would be most unusual."""
_LIGHT_NM_THZ = Fraction("299792.458")
_ITU_BASE_THZ = 190
"""ITU channel Cn is n tenths of a THz above this, and Hn is 50 GHz higher still."""
_TOLERANCE_GHZ = {"thz": Fraction(1, 2), "ghz": Fraction(1, 2), "nm": Fraction(2)}
"""For rounding. Wavelengths in nm are given to two decimals, which is about 1.2 GHz."""


def parse_channels(text: str, grid: Grid | None, unit: str = "") -> list[int]:
    """The wavelengths in a list such as ``1-8, 12``. ``unit`` is the one that its column states."""
    if re.fullmatch(_DATE, text.strip()):
        raise InputError(
            f"the wavelength {quote(text)} looks like a date, as a spreadsheet makes of a range. "
            "Format the column as text and type the range again."
        )
    if unit or re.fullmatch(r"\s*\d{3,4},\d+\s*[A-Za-z]*" if grid else _DECIMAL_COMMA, text):
        text = re.sub(r"(?<=\d{3}),(?=\d+(?![\d.]))", ".", text)  # A decimal comma.
    wavelengths: list[int] = []
    joined = re.sub(r"(?i)\s+(?=[tg]hz|nm)|(?<=[hl.λ])\s+(?=\d)", "", re.sub(_RANGE, "-", text))
    for item in re.split(r"[\s,;|]+", joined.strip(" [](),;")):
        ends = item.split("-")
        if len(ends) > 2 or not all(map(_ONE.fullmatch, ends)):
            raise InputError(
                f"the wavelength {quote(text)} cannot be read. Give a number, a range such as 1-8, "
                f"or with {option('grid')} a frequency in THz."
            )
        if ends[0][0] in "CcHh" and ends[0][1].isdigit() and ends[-1].isdigit():  # C21-24
            ends[-1] = ends[0][0] + ends[-1]
        stated = re.search(r"(?i)[tg]hz|nm", item)
        numbers = [_number(end, grid, stated[0].lower() if stated else unit) for end in ends]
        wavelengths += range(min(numbers), max(numbers) + 1)
        WAVELENGTH.check(len(wavelengths))
    return wavelengths


def check_wavelength(wavelength: object, grid: Grid | None) -> int:
    if type(wavelength) is not int or wavelength < 1:
        raise InputError(f"the wavelength is {quote(wavelength)}. Give a whole number from 1.")
    if grid and wavelength > grid.count:
        raise InputError(
            f"wavelength {wavelength} is off the grid, which has {grid.describe()}. Correct it or "
            "the grid."
        )
    WAVELENGTH.check(wavelength)
    return wavelength


def _number(text: str, grid: Grid | None, unit: str) -> int:
    match = _ONE.fullmatch(text)
    assert match
    prefix, value = (match[1] or "").lower(), exact(match[2]) or Fraction(0)
    if prefix in ("c", "h"):
        value, unit = _ITU_BASE_THZ + value / 10 + Fraction(prefix == "h", 20), "thz"
    if not unit and value.denominator == 1 and not _is_frequency(value, grid):
        if grid and not match[2].isdigit() and 0 < grid.position(value) <= grid.count:
            raise InputError(
                f"{quote(text)} could be a wavelength's number or a frequency on this grid. "
                f"Write {value} or {value} THz."
            )
        return check_wavelength(int(value), grid)
    if grid is None:
        raise InputError(
            f"{quote(text)} is not a wavelength's number. "
            f"If it is a frequency, give {option('grid')}."
        )
    if unit in ("", "frequency"):
        unit = "ghz" if value > 100_000 else "nm" if value > 1000 else "thz"
    thz = (
        _LIGHT_NM_THZ / value if unit == "nm" and value else value / (1000 if unit == "ghz" else 1)
    )
    position = grid.position(thz)
    nearest = round(position)
    if (
        abs(position - nearest) * grid.spacing_ghz > _TOLERANCE_GHZ[unit]
        or not 0 < nearest <= grid.count
    ):
        raise InputError(
            f"{quote(text)} is off the grid, which has {grid.describe()}. Correct it or the grid."
        )
    return nearest


def _is_frequency(value: Fraction, grid: Grid | None) -> bool:
    """Whether a bare whole number is too high for a wavelength's, and lies in the grid's band."""
    if grid is None or value <= grid.count:
        return False
    return any(0 < grid.position(thz) <= grid.count for thz in (value, value / 1000))
