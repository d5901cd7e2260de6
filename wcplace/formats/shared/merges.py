"""What was merged or dropped to make a file's links a simple graph, and the warning about it."""

from typing import NamedTuple

from wcplace.model.errors import counted, warn
from wcplace.model.options import option
from wcplace.model.rules import Rules


class Merges(NamedTuple):
    label: str = ""
    parallel: int = 0
    opposite: int = 0
    loops: int = 0
    several_fibres: bool = False
    """Whether some link has more than one fibre, by a count or by parallel links."""
    uneven: int = 0
    """Links that were given several times, with different lengths."""

    def warn(self, rules: Rules) -> None:
        """Say what was lost. Under the rules that count them, merged links lose nothing."""
        changes = []
        if merged := 0 if rules.fibres else self.parallel + (0 if rules.one_way else self.opposite):
            changes.append(f"merged {counted(merged, 'parallel or opposite link')}")
        if self.loops:
            changes.append(f"dropped {counted(self.loops, 'self-loop')}")
        uncounted = self.several_fibres and not rules.fibres
        if uncounted and not self.parallel:
            changes.append("took every link to have one fibre")
        if changes:
            hint = f" To count each fibre, give {option('fibres', True)}." if uncounted else ""
            warn(f"{self.label}: {' and '.join(changes)}.{hint}")
        if self.uneven and rules.fibres and rules.reach:
            warn(
                f"{self.label}: the fibres of {counted(self.uneven, 'link')} differ in length, and "
                "the shortest stands for all. To keep a longer one apart, put a node on it."
            )
