"""Fang and Low's two-step algorithm."""

from collections.abc import Iterator, Mapping, Set

from wcplace.model.stars import Star


def star_centers(stars: Mapping[int, Star], feedback_set: Set[int], budget: int) -> frozenset[int]:
    """Step two: the centres, not yet split in step one, whose bound is over the budget.

    A bipartite star's bound is its load, which is never over. Splitting other nodes leaves a
    star as it is, so the bounds need not be computed again.
    """
    return frozenset(node for node, star in stars.items() if star.bound > budget) - feedback_set


def breakpoints(
    stars: Mapping[int, Star], feedback_set: frozenset[int], max_load: int
) -> Iterator[tuple[int, frozenset[int]]]:
    """The sites at the budget L, then at each budget where a star comes to fit."""
    centers = star_centers(stars, feedback_set, max_load)
    for budget in sorted({max_load, *(stars[node].bound for node in centers)}):
        yield budget, feedback_set | star_centers(stars, feedback_set, budget)
