"""Routes for demands that must share no link with certain others, as GNPy's requests can."""

from collections.abc import Callable, Iterator, Mapping, Sequence, Set
from itertools import pairwise

from wcplace.model.network import Network
from wcplace.model.traffic import Demand, Route

CANDIDATES = 500
"""The shortest so many routes of each demand are tried. Small networks have no more."""
_TRIES = 4000
"""Routes tried for one group of demands: a few seconds, where there is no answer."""


def rivals_of(demands: Sequence[Demand]) -> dict[int, set[int]]:
    """For each demand that has any, the numbers of those that it must share no link with."""
    if not any(demand.disjoint_from for demand in demands):
        return {}
    named: dict[str | None, list[int]] = {}
    for number, demand in enumerate(demands):
        named.setdefault(demand.id, []).append(number)
    rivals: dict[int, set[int]] = {}
    for number, demand in enumerate(demands):
        for other in (n for id_ in demand.disjoint_from for n in named.get(id_, ()) if n != number):
            rivals.setdefault(number, set()).add(other)
            rivals.setdefault(other, set()).add(number)
    return rivals


def groups(rivals: Mapping[int, Set[int]]) -> Iterator[list[int]]:
    """The demands that must be routed together, each group with rivals close to one another."""
    seen: set[int] = set()
    for first in sorted(rivals):
        if first not in seen:
            group = [first]
            seen.add(first)
            for number in group:
                group += sorted(rivals[number] - seen)
                seen |= rivals[number]
            yield group


def disjoint_routes(
    network: Network,
    group: Sequence[int],
    rivals: Mapping[int, Set[int]],
    routes_of: Callable[[int, Set[int]], Iterator[Route | None]],
) -> tuple[dict[int, Route], bool]:
    """The first routes that keep all rivals apart, or none; and whether all were tried.

    ``routes_of`` gives a demand's routes that avoid some links, shortest first, with None for each
    that it may not take. Each demand avoids the links of the rivals before it.
    """
    chosen: dict[int, Route] = {}
    certain = True

    def next_routes() -> Iterator[tuple[int, Route | None]]:
        number = group[len(chosen)]
        routes = (chosen[other] for other in rivals[number] if other in chosen)
        taken = {network.adjacent[a][b] for route in routes for a, b in pairwise(route)}
        return enumerate(routes_of(number, taken))

    stack = [next_routes()]
    for _ in range(_TRIES + len(group)):
        tried, route = next(stack[-1], (-1, None))
        if not 0 <= tried < CANDIDATES:
            certain &= tried < 0
            stack.pop()
            if not stack:
                return {}, certain
            chosen.popitem()
        elif route:
            chosen[group[len(chosen)]] = route
            if len(chosen) == len(group):
                return chosen, True
            stack.append(next_routes())
    return {}, False
