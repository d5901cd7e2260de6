"""The star at each branch node, and how many wavelengths it can need (Theorems 4.3 and 4.4)."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from wcplace.model.budget import shannon_bound


@dataclass(frozen=True)
class Star:
    """A branch node with its links, summarised by its edge compatibility graph.

    That multigraph has a vertex for each link and an edge for each lightpath. ``load`` is the
    paper's l, its largest degree, and ``multiplicity`` is h.
    """

    center: str
    degree: int
    load: int
    multiplicity: int
    bipartite: bool

    @property
    def shannon(self) -> int:
        return shannon_bound(self.load)

    @property
    def vizing(self) -> int:
        return self.load + self.multiplicity

    @property
    def bound(self) -> int:
        """Wavelengths that always suffice at this node (König, Shannon, Vizing)."""
        return self.load if self.bipartite else min(self.shannon, self.vizing)

    @property
    def theorem(self) -> str:
        """Whose theorem gives the bound."""
        if self.bipartite:
            return "König"
        return "Shannon" if self.shannon <= self.vizing else "Vizing"


def star_at(center: str, degree: int, load: int, turns: Mapping[tuple[int, int], int]) -> Star:
    """A node's star, given the lightpaths that pass between each pair of its links.

    A lightpath that ends at the node adds to l, never to an odd cycle.
    """
    return Star(
        center=center,
        degree=degree,
        load=load,
        multiplicity=max(turns.values(), default=0),
        bipartite=_is_bipartite(turns),
    )


def _is_bipartite(edges: Iterable[tuple[int, int]]) -> bool:
    around: dict[int, list[int]] = {}
    for a, b in edges:
        around.setdefault(a, []).append(b)
        around.setdefault(b, []).append(a)
    side: dict[int, bool] = {}
    for root in around:
        if root in side:
            continue
        side[root] = True
        queue = [root]
        for vertex in queue:
            for other in around[vertex]:
                if other not in side:
                    side[other] = not side[vertex]
                    queue.append(other)
                elif side[other] == side[vertex]:
                    return False
    return True
