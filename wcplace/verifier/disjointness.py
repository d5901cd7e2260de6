"""Whether backups, and demands that ask for it, stay clear of the routes that they must."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise, product

from wcplace.model.errors import counted, quote
from wcplace.model.lightpath import Lightpath
from wcplace.model.traffic import Demand
from wcplace.verifier.demands import same_way


def protection_faults(
    lightpaths: Sequence[Lightpath], by_nodes: bool, one_way: bool
) -> Iterator[str]:
    """Each working lightpath needs one backup, between the same ends."""
    working = [lightpath for lightpath in lightpaths if lightpath.protects is None]
    for id_, uses in Counter(lightpath.id for lightpath in working).items():
        if uses > 1:
            yield f"{uses} working lightpaths have the id {id_}, so their backups are ambiguous"
    named = {lightpath.id: lightpath for lightpath in working}
    backups: Counter[str | None] = Counter(lightpath.protects for lightpath in lightpaths)
    for id_ in named:
        if backups[id_] != 1:
            has = counted(backups[id_], "backup") if backups[id_] else "no backup"
            yield f"lightpath {id_} has {has}"
    for backup in (lightpath for lightpath in lightpaths if lightpath.protects is not None):
        if (own := named.get(backup.protects or "")) is None:
            yield f"lightpath {backup.id} protects {backup.protects}, which is no working one"
            continue
        which = f"backup {backup.id} and its working lightpath {own.id}"
        if len({same_way((path[0], path[-1]), one_way) for path in (own.path, backup.path)}) > 1:
            yield f"{which} have different ends"
        elif link := _shared_link(own, backup):
            yield f"{which} share {link}"
        elif by_nodes and (nodes := [v for v in backup.path[1:-1] if v in own.path]):
            yield f"{which} share the node {quote(nodes[0])}"


def diversity_faults(lightpaths: Sequence[Lightpath], demands: Sequence[Demand]) -> Iterator[str]:
    """The demands that must share no link, and do.

    A demand's lightpaths are known by their ids. In a plan without those, some lightpath between
    the ends of one demand must be clear of some between the ends of the other.
    """
    pairs = {frozenset((d.id or "", other)): None for d in demands for other in d.disjoint_from}
    named = {demand.id or "": demand for demand in demands} if pairs else {}

    def between_ends(demand: Demand) -> list[Lightpath]:
        ends = {demand.source, demand.target}
        return [each for each in lightpaths if {*each.path[:1], *each.path[-1:]} == ends]

    def by_id(id_: str) -> list[Lightpath]:
        return [
            each
            for each in between_ends(named[id_])
            if each.id == id_ or (each.id not in named and each.id.rpartition(".")[0] == id_)
        ]

    for a, b in (sorted(pair) for pair in pairs if len(pair) == 2 and pair <= named.keys()):
        if by_id(a) and by_id(b):
            shared = next(
                filter(None, (_shared_link(*both) for both in product(by_id(a), by_id(b)))), None
            )
        else:
            each = [
                _shared_link(*both)
                for both in product(between_ends(named[a]), between_ends(named[b]))
            ]
            shared = each[0] if each and all(each) else None
        if shared:
            yield f"the demands {quote(a)} and {quote(b)} must be disjoint, but share {shared}"


def _shared_link(first: Lightpath, second: Lightpath) -> str | None:
    """A link that both take, in either direction, in words."""
    links = set(map(frozenset, pairwise(first.path)))
    ends = next((ends for ends in pairwise(second.path) if frozenset(ends) in links), None)
    return ends and f"the link from {quote(ends[0])} to {quote(ends[1])}"
