"""What a failed set of sites teaches: some node of a set needs a converter."""

from collections.abc import Iterable
from dataclasses import dataclass

from wcplace.model.plan import Reason
from wcplace.search.hops import Hops


@dataclass(frozen=True)
class Need:
    """One of these nodes needs a converter, wherever else there are some."""

    nodes: frozenset[int]
    reason: Reason

    @classmethod
    def of(cls, hops: Hops, nodes: Iterable[int], links: Iterable[int], because: str) -> "Need":
        network = hops.traffic.network
        members = frozenset(nodes)
        return cls(
            members, Reason(network.names(members), tuple(map(network.ends, links)), because)
        )


def all_clash(lightpaths: int, links: int, palette: int) -> str:
    these = f"these {'three' if links == 3 else links} links"
    return f"{lightpaths} lightpaths on {these} all clash, and the budget is {palette}"


def searched_exactly(palette: int) -> str:
    return f"an exact search rules out every assignment within the budget of {palette}"
