"""How much a search may do."""

from wcplace.model.clock import Clock

DEFAULT_WORK = 5e9
"""What a search may spend when no time limit is given: about five seconds, a bearable wait."""


class Effort:
    """The work and the time that a search has left. Running out of either stops it.

    Work is counted, not timed, so that results repeat. A unit is meant to be about a nanosecond;
    each search's constants named ``..._WORK`` were fitted to profiles to keep it so.
    """

    def __init__(self, work: float, clock: Clock, parent: "Effort | None" = None) -> None:
        self.work = work
        self.clock = clock
        self._parent = parent

    def spend(self, work: float) -> None:
        self.work -= work
        if self._parent:
            self._parent.spend(work)

    def remains(self) -> bool:
        return self.work > 0 and not self.clock.is_up()

    def part(self, work: float) -> "Effort":
        """An allowance of at most this much for one step. What it spends is spent here too."""
        return Effort(min(work, self.work), self.clock, self)
