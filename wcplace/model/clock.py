"""When a search must stop, and whom it tells how it is getting on."""

import math
import time
from collections.abc import Callable

Progress = Callable[[int | None, int], None]
"""Told the best count so far, if there is one, and the lower bound."""


def no_progress(_best: int | None, _bound: int) -> None:
    """For callers that show none."""


class Clock:
    """A deadline, if there is one, and a flag that Ctrl-C sets.

    Without a deadline, searches count steps instead, so that their results repeat.
    """

    def __init__(self, seconds: float | None = None, parent: "Clock | None" = None) -> None:
        self._deadline = math.inf if seconds is None else time.monotonic() + seconds
        self._parent = parent
        self._interrupted = False

    @property
    def limited(self) -> bool:
        return self._deadline < math.inf

    @property
    def interrupted(self) -> bool:
        return self._interrupted or (self._parent is not None and self._parent.interrupted)

    def interrupt(self) -> None:
        self._interrupted = True

    def left(self) -> float:
        return 0.0 if self.interrupted else max(0.0, self._deadline - time.monotonic())

    def is_up(self) -> bool:
        return self.left() == 0

    def share(self, fraction: float = 1, less: float = 0) -> "Clock":
        """A clock for one stage: this fraction of the time left, less some seconds."""
        return Clock(self.left() * fraction - less if self.limited else None, self)

    def allows(self, steps: float) -> float:
        """The steps that a search may take: these, or any number before a deadline."""
        return math.inf if self.limited else steps
