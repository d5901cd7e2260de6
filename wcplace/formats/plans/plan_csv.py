"""A plan as rows for a spreadsheet: one for each lightpath and link."""

from collections.abc import Iterator
from itertools import pairwise

from wcplace.model.plan import Plan

PLAN_COLUMNS = ("lightpath", "hop", "from", "to", "wavelength", "converted")


def plan_rows(plan: Plan) -> Iterator[tuple[object, ...]]:
    """``converted`` tells whether the wavelength changed at the row's ``from`` node."""
    for id_, path, wavelengths in plan.lightpaths:
        for hop, (ends, wavelength) in enumerate(zip(pairwise(path), wavelengths, strict=True)):
            yield id_, hop + 1, *ends, wavelength, hop > 0 and wavelength != wavelengths[hop - 1]
