"""The last step of the searching methods: with sites and budget settled, fewer devices."""

from collections.abc import Sequence, Set
from random import Random
from typing import TYPE_CHECKING

from wcplace.model.clock import Clock
from wcplace.placement.task import Task

if TYPE_CHECKING:
    from wcplace.search.hops import Array, Hops

_POLISH_SHARE, _POLISH_SECONDS = 1 / 10, 1
"""Kept back from a time limit for polishing: this share, but at most so long."""


def before_polish(clock: Clock, polish: bool = True) -> Clock:
    """The clock for a search, with time kept back if its plan is to be polished."""
    return clock.share(less=min(clock.left() * _POLISH_SHARE, _POLISH_SECONDS) if polish else 0)


def fewer_devices(
    task: Task,
    hops: "Hops",
    sites: Set[int],
    colours: "Sequence[int] | Array",
    palette: int,
    random: Random,
    clock: Clock,
) -> list[int]:
    """Colours for the same routes that convert less often, or where they regenerate anyway."""
    import numpy as np

    from wcplace.search.conversions import fewer_conversions

    traffic, start = hops.traffic, np.array(colours, np.int32)
    places = task.devices(traffic, sites, [0] * len(start)) if task.problem.reach else ()
    free = [
        first + place
        for first, own in zip(traffic.first_hop, places, strict=False)
        for place in own
    ]
    fewer: list[int] = fewer_conversions(hops, sites, start, palette, random, clock, free).tolist()
    if not free:
        return fewer
    return min(
        fewer, start.tolist(), key=lambda own: sum(map(len, task.devices(traffic, sites, own)))
    )
