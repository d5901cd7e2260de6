"""What can go wrong, by whose mistake it is, and the wording that messages share."""

import warnings
from collections.abc import Iterable, Sequence
from typing import Self

Where = int | str | None
"""A place in a file: a line number, or words such as ``entry 3``."""


class WcplaceError(Exception):
    """Base of every error that wcplace raises on purpose."""


class InputError(WcplaceError, ValueError):
    """A file or an argument cannot be used. The message gives the cause and the remedy."""

    def __init__(self, message: str, where: Where = None, file: str | None = None) -> None:
        super().__init__(message)
        self.message = message
        self.where = where
        self.file = file

    def at(self, where: Where = None, file: str | None = None) -> Self:
        """Add the place, unless a more exact one is already known."""
        self.where = self.where or where
        self.file = self.file or file
        return self

    def __str__(self) -> str:
        where = f"line {self.where}" if isinstance(self.where, int) else self.where
        place = ", ".join(part for part in (self.file, where) if part)
        return f"{place}: {self.message}" if place else self.message


class NoPlanError(WcplaceError):
    """No plan was found. ``proved`` tells whether none can exist."""

    def __init__(self, message: str, proved: bool = True) -> None:
        super().__init__(message)
        self.proved = proved


class InputWarning(UserWarning):
    """The input was used, but not all of it, or under an assumption."""


def warn(message: str) -> None:
    warnings.warn(message, InputWarning, stacklevel=2)


def quote(value: object) -> str:
    """A user's value inside a message, cut if it is long."""
    text = str(value)
    return f'"{text}"' if len(text) <= 80 else f'"{text[:77]}..."'


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" if count == 1 else f"{count:,} {noun}s"


def listed(items: Sequence[str], most: int = 8) -> str:
    shown = ", ".join(items[:most])
    return shown if len(items) <= most else f"{shown} and {len(items) - most:,} more"


def did_you_mean(candidates: Iterable[str]) -> str:
    return f"Did you mean {' or '.join(map(quote, candidates))}?"
