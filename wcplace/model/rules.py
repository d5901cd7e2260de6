"""The rules beyond the paper that a plan can be made under. Each is off by default."""

from dataclasses import dataclass, fields

from wcplace.model.errors import InputError, counted, quote
from wcplace.model.options import option


@dataclass(frozen=True, kw_only=True)
class Rules:
    """What makes a plan valid, besides the budget and the sites."""

    one_way: bool = False
    """Lightpaths run from source to target only, and each direction has its own wavelengths."""
    max_detour: int | None = None
    """A chosen route has at most this many more links than its demand's shortest."""

    def __post_init__(self) -> None:
        if not isinstance(self.one_way, bool):
            raise InputError(f"{option('one_way')} is {quote(self.one_way)}. Give True or False.")
        detour = self.max_detour
        if detour is not None and (type(detour) is not int or detour < 0):
            raise InputError(
                f"{option('max_detour')} is {quote(detour)}. Give a whole number, zero or more."
            )

    @property
    def on(self) -> list[str]:
        """The fields of the rules that are on."""
        return [
            field.name for field in fields(self) if getattr(self, field.name) is not field.default
        ]

    def describe(self) -> list[str]:
        """Each rule that is on, in a few words."""
        words = ["one-way lightpaths"] * self.one_way
        if self.max_detour is not None:
            words.append(f"detours of at most {counted(self.max_detour, 'link')}")
        return words
