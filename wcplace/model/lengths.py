"""How long links are, for routing by length and for reach."""

import math
from collections.abc import Iterable

from wcplace.model.errors import InputError, quote
from wcplace.model.network import Network, Position

_EARTH_RADIUS_KM = 6371.0088


def are_degrees(points: Iterable[Position]) -> bool:
    """Whether all of these could be a longitude and a latitude."""
    return all(abs(x) <= 360 and abs(y) <= 90 for x, y in points)


def great_circle(a: Position, b: Position) -> float:
    """The distance in km between two points of longitude and latitude."""
    lon1, lat1, lon2, lat2 = map(math.radians, (*a, *b))
    half = math.sin((lat2 - lat1) / 2) ** 2
    half += math.cos(lat1) * math.cos(lat2) * math.sin((lon2 - lon1) / 2) ** 2
    return 2 * _EARTH_RADIUS_KM * math.asin(min(1.0, math.sqrt(half)))


def link_lengths(network: Network, needed_by: str, otherwise: str) -> list[float]:
    """Each link's own length in km, else the great-circle distance between its ends.

    A link with neither is an error, which names the option that it is ``needed_by``.
    """
    lengths = []
    for link, (length, (a, b)) in enumerate(zip(network.lengths, network.links, strict=True)):
        start, end = network.positions[a], network.positions[b]
        if length is None and network.geographic and start and end:
            length = great_circle(start, end)
        if length is None:
            raise InputError(
                f"{needed_by}: the link from {' to '.join(map(quote, network.ends(link)))} has no "
                "length, and its ends no longitude and latitude. Add either to the topology, or "
                f"{otherwise}."
            )
        lengths.append(length)
    return lengths


def in_km(length: float) -> str:
    """A length as messages give it: to the metre, so that one just over a limit shows it."""
    return f"{length:,.3f}".rstrip("0").rstrip(".") + " km"
