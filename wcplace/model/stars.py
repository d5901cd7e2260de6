"""The star at each branch node, and how many wavelengths it can need (Theorems 4.3 and 4.4)."""

from collections.abc import Iterable
from dataclasses import dataclass

from wcplace.model.budget import shannon_bound
from wcplace.model.traffic import Traffic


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


def find_stars(traffic: Traffic) -> dict[int, Star]:
    """Every branch node's star. A lightpath that ends there adds to l, never to an odd cycle."""
    network = traffic.network
    return {
        node: Star(
            center=network.nodes[node],
            degree=len(network.adjacent[node]),
            load=max(traffic.loads[link] for link in network.adjacent[node].values()),
            multiplicity=max(traffic.turns[node].values(), default=0),
            bipartite=_is_bipartite(traffic.turns[node]),
        )
        for node in network.branch_nodes
    }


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
