"""Sets of colours as the bits of an integer."""

from collections.abc import Iterable


def lowest(mask: int) -> int:
    """The lowest colour in a set."""
    return (mask & -mask).bit_length() - 1


def take_lowest(mask: int, count: int) -> tuple[list[int], int]:
    """Up to ``count`` of the lowest colours, as a list and as a mask.

    Consecutive colours are taken together, so that a large count is no slower than a small one.
    """
    colours: list[int] = []
    taken = 0
    while mask and len(colours) < count:
        bit = mask & -mask
        start = bit.bit_length() - 1
        if len(colours) + 1 == count:
            colours.append(start)
            return colours, taken | bit
        end = min(lowest(mask + bit), start + count - len(colours))
        colours += range(start, end)
        run = (1 << end) - bit
        taken |= run
        mask ^= run
    return colours, taken


def mask_of(colours: Iterable[int], size: int) -> int:
    """The set of these colours, all below ``size``, built in time linear in their number."""
    bits = bytearray(size // 8 + 1)
    for colour in colours:
        bits[colour >> 3] |= 1 << (colour & 7)
    return int.from_bytes(bits, "little")
