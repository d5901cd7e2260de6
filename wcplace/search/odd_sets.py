"""Proof by counting that some sites are not enough.

Take an odd number k of links. One wavelength has room for ⌊k/2⌋ segments that each use two of
them, so W wavelengths have room for W·⌊k/2⌋. Three links give a set of segments that all clash;
the links of one node give the density bound on its star; the links of a ring give an odd cycle.
"""

from collections import Counter
from collections.abc import Iterator, Set
from itertools import groupby, pairwise, takewhile
from random import Random

import numpy as np

from wcplace.engines.jit import compiled
from wcplace.search.hops import Array, Effort, Hops
from wcplace.search.needs import Need, all_clash
from wcplace.search.odd_set_kernel import walk_link_sets

_SHORT_WALK, _LONG_WALK = 15, 151
_SEEDS_AT_ONCE = 16
_MOST_SEEDS = 512

Links = tuple[int, ...]
Gaps = tuple[frozenset[int], ...]
"""The nodes that a lightpath passes between one link of a set and the next, and so on."""


def overfull_sets(hops: Hops, sites: Set[int], palette: int, effort: Effort) -> list[Links]:
    """Odd sets of links that are overfull with these sites, smallest first. Some may be missed.

    Short walks start from the busiest links. If they find nothing, whole stars are counted, and
    then a few long walks are made, which can go round a ring.
    """
    busiest = np.argsort(-hops.loads, kind="stable")[:_MOST_SEEDS].astype(np.int32)
    seeds = busiest[hops.loads[busiest] > 0]
    sets = (
        _walk(hops, sites, palette, seeds, _SHORT_WALK, effort)
        or set(_overfull_stars(hops, sites, palette))
        or _walk(hops, sites, palette, seeds[:_SEEDS_AT_ONCE], min(hops.links, _LONG_WALK), effort)
    )
    return sorted(sets, key=lambda links: (len(links), links))


def _walk(
    hops: Hops, sites: Set[int], palette: int, seeds: Array, depth: int, effort: Effort
) -> set[Links]:
    start, segment = hops.segments(hops.cut_at(sites))
    arrays = hops.link, start, hops.link_start, segment[hops.by_link]
    change = np.full(hops.links, palette, np.int32)
    scratch = change, np.ones(len(start), np.int32), np.zeros(hops.links, np.int32)
    effort.spend(100_000 + 20 * len(hops))
    sets = set()
    for first in range(0, len(seeds), _SEEDS_AT_ONCE):
        if effort.clock.is_up() or (first and not effort.remains()):
            break
        batch = seeds[first : first + _SEEDS_AT_ONCE]
        found = np.zeros((len(batch), depth + 1), np.int32)
        walk = compiled(walk_link_sets)
        effort.spend(walk(*arrays, batch, found.ravel(), *scratch, palette, depth))
        for *flips, length in found[found[:, depth] > 0].tolist():
            sets.add(tuple(sorted(link for link, n in Counter(flips[:length]).items() if n % 2)))
    return sets


def _overfull_stars(hops: Hops, sites: Set[int], palette: int) -> Iterator[Links]:
    """The links that lightpaths pass a node on, less the least used if their number is even."""
    for node in np.flatnonzero(hops.transit > palette).tolist():
        if node in sites:
            continue
        use: Counter[int] = Counter()
        for pair, count in hops.traffic.turns[node].items():
            use.update(dict.fromkeys(pair, count))
        ranked = use.most_common()
        odd = ranked[: len(ranked) - 1 + len(ranked) % 2]
        if hops.transit[node] - sum(n for _, n in ranked[len(odd) :]) > palette * (len(odd) // 2):
            yield tuple(sorted(link for link, _ in odd))


class OddSet:
    """The count on one odd set of links, for any sites. It does not trust the walk."""

    def __init__(self, hops: Hops, links: Links) -> None:
        self.links = links
        traffic = hops.traffic
        inside = np.sort(np.concatenate([hops.on_link(link) for link in links]))
        owners = np.searchsorted(hops.first, inside, "right") - 1
        self._gaps: Counter[Gaps] = Counter()
        for lightpath, own in groupby(
            zip(owners.tolist(), inside.tolist(), strict=True), lambda x: x[0]
        ):
            route, first = traffic.routes[lightpath], traffic.first_hop[lightpath]
            places = [hop - first + 1 for _, hop in own]
            self._gaps[tuple(frozenset(route[a:b]) for a, b in pairwise(places))] += 1
        self.work = 2000 * len(inside)

    def pairs(self, sites: Set[int]) -> int:
        """How many separate pairs of the links are held by single segments."""
        return sum(count * _pairs(gaps, sites) for gaps, count in self._gaps.items())

    def wavelengths_needed(self, sites: Set[int]) -> int:
        return -(-self.pairs(sites) // (len(self.links) // 2))

    def helpers(self, sites: Set[int], palette: int, barred: Set[int], random: Random) -> set[int]:
        """A minimal set of nodes: with converters at all others, the links stay overfull."""
        through: dict[int, list[Gaps]] = {}
        for gaps in self._gaps:
            for node in frozenset().union(*gaps) - sites:
                through.setdefault(node, []).append(gaps)
        excess = self.pairs(sites) - palette * (len(self.links) // 2)
        held = {gaps: _pairs(gaps, sites) for gaps in self._gaps}
        grown = {node for gaps in self._gaps for gap in gaps for node in gap & sites}
        helpers = set()
        order = sorted(
            through, key=lambda v: (v in barred, len(through[v]) * (1 + random.random()))
        )
        for node in order:
            grown.add(node)
            after = {gaps: _pairs(gaps, grown) for gaps in through[node] if held[gaps]}
            loss = sum(self._gaps[gaps] * (held[gaps] - left) for gaps, left in after.items())
            if loss < excess:
                excess -= loss
                held |= after
            else:
                grown.remove(node)
                helpers.add(node)
            self.work += 1500 * len(after)
        return helpers

    def because(self, helpers: Set[int], palette: int) -> str:
        """The count in words, with converters at every node but the helpers."""
        sites = {node for gaps in self._gaps for gap in gaps for node in gap} - helpers
        pairs, size = self.pairs(sites), len(self.links)
        if size == 3:
            return all_clash(pairs, size, palette)
        return (
            f"{pairs} stretches of lightpaths each hold two of these {size} links, one wavelength "
            f"has room for {size // 2} of them, and the budget is {palette}"
        )


def _pairs(gaps: Gaps, sites: Set[int]) -> int:
    pairs, paired = 0, False
    for gap in gaps:
        paired = not paired and sites.isdisjoint(gap)
        pairs += paired
    return pairs


def odd_set_needs(
    hops: Hops, sites: Set[int], palette: int, barred: Set[int], random: Random, effort: Effort
) -> list[Need]:
    """Needs that these sites do not meet, each from one overfull set of links."""
    needs: list[Need] = []
    found = overfull_sets(hops, sites, palette, effort)
    chosen = found[:2] + random.sample(found[2:], min(4, len(found[2:])))
    covered = {link for links in chosen for link in links}
    for links in found:
        if covered.isdisjoint(links):
            covered.update(links)
            chosen.append(links)
    for links in takewhile(lambda _: not effort.clock.is_up(), chosen):
        odd = OddSet(hops, links)
        if odd.wavelengths_needed(sites) > palette:
            helpers = odd.helpers(sites, palette, barred, random)
            needs.append(Need.of(hops, helpers, links, odd.because(helpers, palette)))
        effort.spend(odd.work)
    return needs
