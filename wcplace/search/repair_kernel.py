"""The inner loop of the colouring search, written so that Numba can compile it."""

from wcplace.engines.jit import Ints


def evict_and_place(
    link: Ints,
    start: Ints,
    colour: Ints,
    weight: Ints,
    holder: Ints,
    waiting: Ints,
    cost: Ints,
    state: Ints,
    work: int,
) -> int:
    """Colour waiting segments by evicting the lightest rivals; return the work left.

    The heaviest of a few waiting segments moves. If it gains nothing, it grows heavier by its
    length, so the hard ones come to stay and the search does not circle. Weights fade slowly.
    ``holder`` is the link × colour table of segments, with ``len(colour)``, whose weight is 0,
    for none. ``state`` holds the number waiting, the random state, the moves made and the sum of
    the number waiting over those moves.
    """
    nobody, palette = len(colour), len(cost)
    left, random, moves, backlog = state[0], state[1], state[2], state[3]
    while left > 0 and work > 0:
        moves += 1
        backlog += left
        slot = random * left >> 31
        for _ in range(min(16, 2 * left)):
            random = random * 48271 % 2147483647
            if weight[waiting[random * left >> 31]] > weight[waiting[slot]]:
                slot = random * left >> 31
        segment = waiting[slot]
        left -= 1
        waiting[slot] = waiting[left]
        first, end = start[segment], start[segment + 1]
        work -= (end - first) * palette + 250

        row = link[first] * palette
        for c in range(palette):
            cost[c] = weight[holder[row + c]]
        for hop in range(first + 1, end):
            before, row = row, link[hop] * palette
            for c in range(palette):
                rival = holder[row + c]
                cost[c] += weight[rival] * (rival != holder[before + c])
        best, least, ties = 0, cost[0], 1
        for c in range(1, palette):
            if cost[c] < least:
                best, least, ties = c, cost[c], 1
            elif cost[c] == least:
                ties += 1
                random = random * 48271 % 2147483647
                if random * ties >> 31 == 0:
                    best = c

        for hop in range(first, end):
            rival = holder[link[hop] * palette + best]
            if rival != nobody:
                for held in range(start[rival], start[rival + 1]):
                    holder[link[held] * palette + best] = nobody
                colour[rival] = -1
                waiting[left] = rival
                left += 1
            holder[link[hop] * palette + best] = segment
        colour[segment] = best
        if least >= weight[segment]:
            weight[segment] = min(weight[segment] + end - first, 1 << 30)
        if moves % (8 * nobody) == 0:
            for each in range(nobody):
                weight[each] -= weight[each] >> 2
    state[0], state[1], state[2], state[3] = left, random, moves, backlog
    return work
