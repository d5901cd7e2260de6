"""A point on the curve of converters against the budget."""

from dataclasses import dataclass


@dataclass(frozen=True)
class SweepPoint:
    """These converters are enough from this budget on. The last two fields are for ``minimal``."""

    alpha: float
    budget: int
    method: str
    converters: tuple[str, ...]
    lower_bound: int | None = None
    optimal: bool | None = None
