"""What a set of sites that fails teaches: some node of a certain set needs a converter."""

from collections.abc import Iterable
from dataclasses import dataclass

from wcplace.model.capacity import Capacity
from wcplace.model.plan import Reason


@dataclass(frozen=True)
class Requirement:
    """A set of nodes of which one needs a converter, wherever else there are some."""

    nodes: frozenset[int]
    reason: Reason

    @classmethod
    def of(
        cls, capacity: Capacity, nodes: Iterable[int], links: Iterable[int], because: str
    ) -> "Requirement":
        """``links`` are those that the argument ``because`` counts on."""
        members = frozenset(nodes)
        names = capacity.network.names(members)
        return cls(members, Reason(names, tuple(map(capacity.ends, links)), because))


def all_clash(lightpaths: int, links: int, palette: int) -> str:
    """The argument that more lightpaths than wavelengths all share a link with one another."""
    these = f"these {'three' if links == 3 else links} links"
    return f"{lightpaths} lightpaths on {these} all clash, and the budget is {palette}"


def searched_exactly(palette: int, any_routes: bool = False) -> str:
    """The argument that rests on the SAT solver."""
    what = "choice of routes and wavelengths" if any_routes else "assignment"
    return f"an exact search rules out every {what} within the budget of {palette}"
