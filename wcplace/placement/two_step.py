"""Fang and Low's two-step algorithm."""

from collections.abc import Mapping, Set

from wcplace.model.stars import Star


def star_centers(stars: Mapping[int, Star], feedback_set: Set[int], budget: int) -> frozenset[int]:
    """Step two: the centres, not yet split in step one, whose bound is over the budget.

    A bipartite star's bound is its load, which is never over. Splitting other nodes leaves a
    star as it is, so the bounds need not be computed again.
    """
    return frozenset(node for node, star in stars.items() if star.bound > budget) - feedback_set
