"""What a plan must satisfy, and how to look for one."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

from wcplace.model.budget import Budget
from wcplace.model.capacity import Capacity
from wcplace.model.choices import FeedbackMode, MethodName, Routing, check_choice
from wcplace.model.errors import InputError, listed
from wcplace.model.network import Network
from wcplace.model.rules import Rules
from wcplace.model.traffic import Demand


@dataclass(frozen=True, kw_only=True)
class Problem:
    """The network, its checked demands, and everything that limits a plan for them."""

    network: Network
    demands: Sequence[Demand]
    budget: Budget = field(default_factory=Budget)
    existing: frozenset[int] = frozenset()
    """Sites that have a converter already, at no cost."""
    forbidden: frozenset[int] = frozenset()
    """Nodes that may not become sites."""
    rules: Rules = field(default_factory=Rules)

    def __post_init__(self) -> None:
        if both := self.network.names(self.existing & self.forbidden):
            raise InputError(f"{listed(both)} cannot be both existing and forbidden. Choose one.")

    @cached_property
    def capacity(self) -> Capacity:
        return Capacity(self.network, self.rules.one_way)

    @property
    def options(self) -> list[str]:
        """The optional parts that this problem has, by their names in the Python API."""
        sites = {"existing": self.existing, "forbid": self.forbidden}
        return [name for name, nodes in sites.items() if nodes] + self.rules.on


@dataclass(frozen=True, kw_only=True)
class Settings:
    """How to solve a problem. Other settings may give another plan, but one that is as valid."""

    method: MethodName | None = None
    """None stands for the paper's two steps, or for ``minimal`` if the problem goes beyond them."""
    routing: Routing = "hops"
    feedback_mode: FeedbackMode = "best"
    seed: int = 0

    def __post_init__(self) -> None:
        check_choice(self.routing, Routing, "routing")
        check_choice(self.feedback_mode, FeedbackMode, "feedback set")
