"""Exact numbers from text."""

import re
from fractions import Fraction
from typing import Any

_NUMBER = re.compile(
    r"[+-]?(\d{1,40}(\.\d{0,40})?|\.\d{1,40})([eE][+-]?\d{1,3})?|\d{1,40}/0*[1-9]\d{0,40}", re.ASCII
)


def exact(value: object) -> Fraction | None:
    """The number that ``value`` spells, or None. The float 1.2 counts as 6/5."""
    text = str(value).strip()
    return Fraction(text) if _NUMBER.fullmatch(text) else None


def as_whole(value: Any) -> Any:
    """The integer that ``3.0`` or ``"3"`` stands for; anything else as it is."""
    if type(value) is int:
        return value
    number = exact(value)
    return int(number) if number is not None and number.denominator == 1 else value
