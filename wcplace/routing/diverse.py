"""Routes for demands that must share no link with certain others, as GNPy's requests can."""

from collections.abc import Callable, Iterator, Mapping, Sequence, Set
from itertools import islice

from wcplace.model.capacity import Capacity
from wcplace.model.traffic import Demand, Route

_CANDIDATES = 500
"""The shortest so many routes of each demand are tried. Small networks have no more."""
_TRIES = 200_000
"""Combinations tried for one group of demands: about a second."""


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
    capacity: Capacity,
    group: Sequence[int],
    rivals: Mapping[int, Set[int]],
    routes_of: Callable[[int], Iterator[Route | None]],
) -> tuple[dict[int, Route], bool]:
    """The first routes that keep all rivals apart, or none; and whether all were tried.

    ``routes_of`` gives a demand's routes, shortest first, with None for each that it may not take.
    """
    listed = [list(islice(routes_of(number), _CANDIDATES)) for number in group]
    options = [[(route, capacity.both_ways(route)) for route in own if route] for own in listed]
    chosen: dict[int, tuple[Route, set[int]]] = {}
    stack = [iter(options[0])]
    for _ in range(_TRIES):
        number = group[len(stack) - 1]
        chosen.pop(number, None)
        if (option := next(stack[-1], None)) is None:
            stack.pop()
            if not stack:
                return {}, all(len(own) < _CANDIDATES for own in listed)
        elif all(option[1].isdisjoint(chosen[n][1]) for n in rivals[number] if n in chosen):
            chosen[number] = option
            if len(stack) == len(group):
                return {number: route for number, (route, _) in chosen.items()}, True
            stack.append(iter(options[len(stack)]))
    return {}, False
