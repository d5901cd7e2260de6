"""What a set of sites that fails teaches: some node of a certain set needs a converter."""

from collections.abc import Callable, Iterable, Set
from dataclasses import dataclass
from random import Random

from wcplace.model.capacity import Capacity
from wcplace.model.plan import WAVELENGTHS, Reason


@dataclass(frozen=True)
class Requirement:
    """A set of nodes of which one needs a converter, wherever else there are some."""

    nodes: frozenset[int]
    reason: Reason

    @classmethod
    def of(
        cls,
        capacity: Capacity,
        nodes: Iterable[int],
        links: Iterable[int],
        because: str,
        cause: str = WAVELENGTHS,
    ) -> "Requirement":
        """``links`` are those that the argument ``because`` counts on."""
        members = frozenset(nodes)
        names = capacity.network.names(members)
        return cls(members, Reason(names, tuple(map(capacity.ends, links)), because, cause))


def remedies(
    is_stuck: Callable[[Set[int]], bool],
    nodes: int,
    sites: Set[int],
    forbidden: Set[int],
    random: Random,
) -> list[int]:
    """Nodes of which one must become a site, given sites with which something ``is_stuck``.

    The other nodes become sites in random order, for as long as it stays stuck. Forbidden nodes
    come last, so that they rather than allowed ones are left over.
    """
    grown, left = set(sites), []
    others = sorted(set(range(nodes)) - sites)
    random.shuffle(others)
    batches = [sorted(others, key=lambda node: node in forbidden)] if others else []
    while batches:  # Most nodes do not help, so they are tried many at a time.
        if is_stuck(grown.union(batch := batches.pop())):
            grown.update(batch)
        elif len(batch) == 1:
            left += batch
        else:
            batches += [batch[len(batch) // 2 :], batch[: len(batch) // 2]]
    return left


def all_clash(lightpaths: int, links: int, palette: int) -> str:
    """The argument that more lightpaths than wavelengths all share a link with one another."""
    these = f"these {'three' if links == 3 else links} links"
    return f"{lightpaths} lightpaths on {these} all clash, and the budget is {palette}"


def searched_exactly(palette: int, any_routes: bool = False) -> str:
    """The argument that rests on the SAT solver."""
    what = "choice of routes and wavelengths" if any_routes else "assignment"
    return f"an exact search rules out every {what} within the budget of {palette}"
