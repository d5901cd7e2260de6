"""A frequency grid, which gives each numbered wavelength its real channel."""

from dataclasses import dataclass
from fractions import Fraction

from wcplace.model.errors import InputError, quote
from wcplace.model.numbers import exact

_NAMED = {"c50": "191.35:50:96", "c100": "191.4:100:48"}
_MOST_CHANNELS = 1_000_000
_OPTICAL_THZ = (100, 1000)
"""A first frequency outside this range was given in another unit."""


@dataclass(frozen=True)
class Grid:
    """``count`` channels. Wavelength 1 is at ``first_thz``, and each next one is higher."""

    first_thz: Fraction
    spacing_ghz: Fraction
    count: int

    @classmethod
    def parse(cls, text: object) -> "Grid":
        """From ``c50``, ``c100`` or ``FIRST_THZ:SPACING_GHZ:COUNT``."""
        numbers = list(map(exact, _NAMED.get(str(text).strip().lower(), str(text)).split(":")))
        first, spacing, count = [n or 0 for n in numbers] if len(numbers) == 3 else (0, 0, 0)
        whole = count == int(count) and 0 < count <= _MOST_CHANNELS
        if not (whole and _OPTICAL_THZ[0] <= first <= _OPTICAL_THZ[1] and 1 <= spacing <= 10_000):
            raise InputError(
                f"the grid {quote(text)} is not known. Give c50, c100, or the first frequency in "
                "THz, the spacing in GHz and the number of channels, like 191.35:50:96."
            )
        return cls(Fraction(first), Fraction(spacing), int(count))

    def __str__(self) -> str:
        """The text that ``parse`` reads."""
        text = f"{float(self.first_thz):.12g}:{float(self.spacing_ghz):.12g}:{self.count}"
        return next((name for name, known in _NAMED.items() if known == text), text)

    def describe(self) -> str:
        first, last = self.frequency(1), self.frequency(self.count)
        return f"{self.count} channels of {float(self.spacing_ghz):g} GHz, {first} to {last} THz"

    def agrees_with(self, other: "Grid") -> bool:
        """Whether both give each wavelength the same frequency. One may have more channels."""
        return (self.first_thz, self.spacing_ghz) == (other.first_thz, other.spacing_ghz)

    def frequency(self, wavelength: int) -> float:
        """In THz."""
        return float(self.first_thz + (wavelength - 1) * self.spacing_ghz / 1000)

    def position(self, thz: Fraction) -> Fraction:
        """The number that a frequency would have; a whole one only if it is on the grid."""
        return (thz - self.first_thz) * 1000 / self.spacing_ghz + 1
