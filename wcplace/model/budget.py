"""The wavelength budget ⌊αL⌋, in exact arithmetic."""

import math
from dataclasses import dataclass
from fractions import Fraction

from wcplace.model.errors import InputError, quote
from wcplace.model.numbers import exact
from wcplace.model.options import option

MAX_ALPHA = 10**6


def parse_alpha(value: object) -> Fraction:
    alpha = exact(value)
    if alpha is None:
        raise InputError(f"alpha {quote(value)} is not a number. Write it like 1.2 or 6/5.")
    if alpha < 1:
        raise InputError(f"alpha {value} is below 1, and no plan beats L. Use 1 or more.")
    if alpha > MAX_ALPHA:
        raise InputError(f"alpha {value} is over the limit of {MAX_ALPHA:,}. Try 1 to 1.5.")
    return alpha


def shannon_bound(load: int) -> int:
    """Colours that suffice for the edges of any multigraph of this degree."""
    return 3 * load // 2


def forest_alpha(one_way: bool) -> Fraction:
    """The α from which a forest needs no converter (Raghavan and Upfal; Erlebach et al.)."""
    return Fraction(5, 3) if one_way else Fraction(3, 2)


def forest_bound(load: int, one_way: bool) -> int:
    """Wavelengths that suffice on any forest with this load."""
    return math.ceil(forest_alpha(True) * load) if one_way else shannon_bound(load)


def alpha_for(wavelengths: int, max_load: int) -> float:
    """W/L as a float whose printed digits, given back as α, yield W again."""
    if not max_load:
        return 1.0
    alpha = wavelengths / max_load
    if Fraction(repr(alpha)) * max_load < wavelengths:
        return math.nextafter(alpha, math.inf)
    return alpha


@dataclass(frozen=True)
class Budget:
    """The budget as it was asked for: a factor α on L, a number of wavelengths, or neither."""

    alpha: Fraction | None = None
    fixed: int | None = None

    @classmethod
    def of(cls, alpha: object = None, wavelengths: int | None = None) -> "Budget":
        if wavelengths is None:
            return cls() if alpha is None else cls(parse_alpha(alpha))
        if alpha is not None:
            raise InputError(
                f"{option('alpha')} and {option('wavelengths')} both set the budget. Give only one."
            )
        count = exact(wavelengths)
        if count is None or count.denominator != 1 or count < 0:
            raise InputError(f"wavelengths is {quote(wavelengths)}. Give a whole number.")
        return cls(fixed=int(count))

    def wavelengths(self, max_load: int) -> int:
        return math.floor((self.alpha or 1) * max_load) if self.fixed is None else self.fixed

    def ratio(self, wavelengths: int, max_load: int) -> float:
        """α as it is reported for this budget: as it was given, if that is what set the budget."""
        floor = alpha_for(wavelengths, max_load)
        if self.alpha is None or wavelengths != self.wavelengths(max_load):
            return floor
        if Fraction(repr(float(self.alpha))) == self.alpha:
            return float(self.alpha)
        return max(floor, float(self.alpha))

    def covers_any_forest(self, max_load: int, one_way: bool) -> bool:
        """Whether the budget is enough for any traffic of this load on a forest."""
        if self.fixed is None:
            return (self.alpha or 1) >= forest_alpha(one_way)
        return max_load > 0 and self.fixed >= forest_bound(max_load, one_way)
