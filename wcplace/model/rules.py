"""The rules beyond the paper that a plan can be made under. Each is off by default."""

from dataclasses import dataclass, fields

from wcplace.model.choices import Protection, check_choice
from wcplace.model.errors import InputError, counted, quote
from wcplace.model.grid import Grid
from wcplace.model.lengths import in_km
from wcplace.model.numbers import exact
from wcplace.model.options import option

_FURTHEST_KM = 10**15
"""Beyond this a float no longer holds whole km."""


@dataclass(frozen=True, kw_only=True)
class Rules:
    """What makes a plan valid, besides the budget and the sites. Each is named as its option."""

    one_way: bool = False
    """Lightpaths run from source to target only, and each direction has its own wavelengths."""
    max_detour: int | None = None
    """A chosen route has at most this many more links than its demand's shortest."""
    fibres: bool = False
    """A link has as many fibres as the topology says, each with every wavelength."""
    reach: float | None = None
    """No new lightpath runs more than this many km without regeneration."""
    protect: Protection | None = None
    """Every new lightpath has a backup that shares no link with it, or no inner node either."""
    grid: Grid | None = None

    def __post_init__(self) -> None:
        detour, reach = self.max_detour, self.reach
        is_length = type(reach) in (int, float) and reach and 0 < reach < _FURTHEST_KM
        for name, is_valid, remedy in (
            ("one_way", isinstance(self.one_way, bool), "true or false"),
            ("fibres", isinstance(self.fibres, bool), "true or false"),
            ("max_detour", detour is None or (type(detour) is int and detour >= 0), "a count"),
            ("reach", reach is None or is_length, "a positive number of km"),
        ):
            if not is_valid:
                raise InputError(f"{option(name)} is {quote(getattr(self, name))}. Give {remedy}.")
        if self.protect is not None:
            check_choice(self.protect, Protection, "protection")

    @classmethod
    def of(
        cls,
        *,
        one_way: bool,
        max_detour: int | None,
        fibres: bool,
        reach: object,
        protect: Protection | None,
        grid: object,
    ) -> "Rules":
        """From the options as a user gives them, with the reach and the grid as text or numbers."""
        km = exact(str(reach).lower().removesuffix("km"))
        if reach is not None and (km is None or not 0 < km < _FURTHEST_KM):
            raise InputError(f"{option('reach')} is {quote(reach)}. Give a positive number of km.")
        return cls(
            one_way=one_way,
            max_detour=max_detour,
            fibres=fibres,
            reach=None if km is None else int(km) if km.denominator == 1 else float(km),
            protect=protect,
            grid=None if grid is None else Grid.parse(grid),
        )

    @property
    def on(self) -> list[str]:
        """The names of the rules that are on."""
        return [rule.name for rule in fields(self) if getattr(self, rule.name) is not rule.default]

    def describe(self) -> list[str]:
        """Each rule that is on, in a few words."""
        words = {
            "one_way": "one-way lightpaths",
            "max_detour": f"detours of at most {counted(self.max_detour or 0, 'link')}",
            "fibres": "several fibres",
            "reach": f"a reach of {in_km(self.reach or 0)}",
            "protect": f"{self.protect}-disjoint backups",
            "grid": self.grid.describe() if self.grid else "",
        }
        return [words[name] for name in self.on]
