"""The links that lightpaths compete for, and the wavelengths that are free on each."""

from collections.abc import Sequence

from wcplace.model.network import Network


class Capacity:
    """A table of free capacity, link by wavelength. Every solver numbers links as it does.

    For duplex lightpaths its links are the network's. For one-way lightpaths each direction is a
    link of its own: the network's link n becomes 2n from its first node, and 2n + 1 back.
    """

    def __init__(self, network: Network, one_way: bool = False, in_use: Sequence[int] = ()) -> None:
        self.network = network
        self.one_way = one_way
        self.links: Sequence[tuple[int, int]] = network.links
        self.leaving: Sequence[dict[int, int]] = network.adjacent
        """For each node, its neighbours, each with the link that a lightpath takes to get there."""
        if one_way:
            self.links = [ends for a, b in network.links for ends in ((a, b), (b, a))]
            self.leaving = [
                {b: 2 * link + (network.links[link][0] != a) for b, link in around.items()}
                for a, around in enumerate(network.adjacent)
            ]
        self.fibres = [1] * len(self.links)
        """For each link, how many lightpaths can have the same wavelength on it."""
        self.in_use = in_use or [0] * len(self.links)
        """For each link, the colours that no new lightpath may take, as the bits of an integer."""

    @property
    def interchangeable(self) -> bool:
        """Whether renumbering the wavelengths turns any valid assignment into another.

        That holds while all are free on every link. These rely on it, and nothing else does:

        - ``assignment.first_fit.compact``, which closes gaps in the numbering;
        - ``assignment.forest``, which renames each node's colours to agree with its parent's;
        - ``search.sat``, which fixes the colours on the busiest link.
        """
        return not any(self.in_use)

    def links_at(self, node: int) -> list[int]:
        """The links that leave or enter a node."""
        leaving = list(self.leaving[node].values())
        return leaving + [link ^ 1 for link in leaving if self.one_way]

    def ends(self, link: int) -> tuple[str, str]:
        a, b = self.links[link]
        return self.network.nodes[a], self.network.nodes[b]

    def describe(self, link: int) -> str:
        return describe_link(self.ends(link), self.one_way)


def describe_link(ends: tuple[str, str], one_way: bool) -> str:
    return (" > " if one_way else " - ").join(ends)
