"""Routes that make L small, and a bound on how small it can be."""

import math
import random
from collections import Counter
from collections.abc import Mapping
from itertools import pairwise

from wcplace.model.clock import Clock
from wcplace.model.network import Network
from wcplace.model.traffic import Route
from wcplace.routing.shortest import Pair, Router, cheapest, trace

Shares = dict[Pair, Counter[Route]]
"""For each pair of nodes, how many of its lightpaths take each route."""

_EFFORT = 30_000_000
"""Links looked at, for each of the three stages."""
_SPREADING_ROUNDS = 40
_PATIENCE = 150
"""Rounds of negotiation for one step down in L."""


def balance(
    network: Network, router: Router, shortest: Shares, fixed: Mapping[Route, int], clock: Clock
) -> tuple[Shares, int]:
    """Balanced routes and a lower bound on L. If L cannot be lowered, the routes stay shortest."""
    state = _Balancer(network, router, shortest, fixed, clock.share(0.8))
    before = state.best_load
    state.spread()
    state.negotiate()
    if state.best_load == before:
        return shortest, state.bound
    state.shorten(clock)
    return state.shares, state.bound


class _Balancer:
    def __init__(
        self,
        network: Network,
        router: Router,
        shortest: Shares,
        fixed: Mapping[Route, int],
        clock: Clock,
    ) -> None:
        self.adjacent = network.adjacent
        self.router = router
        self.clock = clock
        self.random = random.Random(0)
        self.fewest_hops = {pair: len(next(iter(share))) - 1 for pair, share in shortest.items()}
        self.counts = {pair: share.total() for pair, share in shortest.items()}
        self.by_source: dict[int, list[Pair]] = {}
        for pair in shortest:
            self.by_source.setdefault(pair[0], []).append(pair)
        self.loads = [0] * len(network.links)
        for route, count in fixed.items():
            for link in self.links(route):
                self.loads[link] += count
        self.fixed_loads = self.loads.copy()
        self.bound = max(self.loads, default=0)
        self.effort = 0
        self.best = shortest
        self.shares: Shares = {}
        self.restore()
        self.best_load = max(self.loads, default=0)

    def links(self, route: Route) -> list[int]:
        return [self.adjacent[a][b] for a, b in pairwise(route)]

    def put(self, route: Route, count: int) -> None:
        """Add lightpaths to a route, or with a negative count take them off."""
        share = self.shares[route[0], route[-1]]
        share[route] += count
        if not share[route]:
            del share[route]
        for link in self.links(route):
            self.loads[link] += count
        self.effort -= len(route)

    def restore(self) -> None:
        self.loads = self.fixed_loads.copy()
        self.shares = {pair: Counter() for pair in self.best}
        for share in self.best.values():
            for route, count in share.items():
                self.put(route, count)

    def keep_if_best(self) -> None:
        if max(self.loads) < self.best_load:
            self.best_load = max(self.loads)
            self.best = {pair: share.copy() for pair, share in self.shares.items()}
            self.effort -= 5 * len(self.best)

    def goes_on(self) -> bool:
        return self.bound < self.best_load and self.effort > 0 and not self.clock.is_up()

    def raise_bound(self, prices: list[float]) -> None:
        """For any link prices, L times their sum covers what the cheapest routes would pay.

        Prices are rounded to whole numbers, so the bound is exact.
        """
        top = max(prices)
        if not top or self.clock.is_up():
            return
        whole = [round(price / top * 2**20) for price in prices]
        paid = sum(load * price for load, price in zip(self.fixed_loads, whole, strict=True))
        for pair, route in self.router.routes(self.counts, whole).items():
            paid += self.counts[pair] * sum(whole[link] for link in self.links(route))
            self.effort -= len(route)
        self.effort -= 2 * len(self.loads) * len(self.by_source)
        self.bound = max(self.bound, -(-paid // sum(whole)))

    def raise_bound_by_cuts(self, prices: list[float]) -> None:
        """Try the prices, and the dearest links alone: a bottleneck is usually a cut."""
        self.raise_bound(prices)
        ranked = sorted(prices, reverse=True)
        gaps = sorted(pairwise(ranked), key=lambda step: step[1] - step[0])
        for threshold, _ in gaps[:3]:
            if self.goes_on():
                self.raise_bound([float(price >= threshold) for price in prices])

    def spread(self) -> None:
        """Source by source, move lightpaths to routes that are cheaper at exponential prices."""
        self.effort = _EFFORT
        average = [0.0] * len(self.loads)
        sources = list(self.by_source)
        for round_ in range(_SPREADING_ROUNDS):
            if not self.goes_on():
                break
            top = max(self.loads)
            steepness = min(4 + 2 * round_, top) / top
            self.random.shuffle(sources)
            for source in sources:
                if not self.goes_on():
                    break
                self._spread_from(source, top, steepness)
            self.keep_if_best()
            prices = [_price(load, top, steepness) for load in self.loads]
            total = sum(prices)
            average = [0.7 * old + new / total for old, new in zip(average, prices, strict=True)]
            if round_ % 8 == 7:
                self.raise_bound_by_cuts(average)
        self.effort = _EFFORT
        if self.goes_on():
            self.raise_bound_by_cuts(average)

    def _spread_from(self, source: int, top: int, steepness: float) -> None:
        prices = [_price(load, top, steepness) for load in self.loads]
        self.effort -= 3 * len(prices)
        for pair, new in self.router.routes(self.by_source[source], prices).items():
            self.effort -= len(new)
            for old, count in list(self.shares[pair].items()):
                if old == new:
                    continue
                left, joined = set(self.links(old)), set(self.links(new))
                left, joined = left - joined, joined - left
                saved = sum(prices[link] for link in sorted(left))
                spent = sum(prices[link] for link in sorted(joined))
                # Moving this many makes the two routes cost the same.
                amount = min(count, round(math.log(saved / spent) / (2 * steepness)))
                if amount > 0:
                    self.put(old, -amount)
                    self.put(new, amount)
                    for link in left | joined:
                        prices[link] = _price(self.loads[link], top, steepness)

    def negotiate(self) -> None:
        """Aim one below the best L. Links that stay over it grow dearer until others yield."""
        self.restore()
        history = [0.0] * len(self.loads)
        rounds = 0
        while self.goes_on() and rounds < _PATIENCE:
            target = self.best_load - 1
            over = {link for link, load in enumerate(self.loads) if load > target}
            for link in over:
                history[link] += 1
            crossing = [
                route
                for share in self.shares.values()
                for route in share
                if not over.isdisjoint(self.links(route))
            ]
            self.effort -= 5 * len(self.shares)
            self.random.shuffle(crossing)
            for route in crossing:
                if not self.goes_on():
                    break
                if any(self.loads[link] > target for link in self.links(route)):
                    self._reroute(route, target, history)
            self.keep_if_best()
            rounds = 0 if self.best_load <= target else rounds + 1
            if rounds % 25 == 24:
                self.raise_bound_by_cuts(history)

    def _reroute(self, route: Route, target: int, history: list[float]) -> None:
        self.put(route, -1)
        costs = [
            (1 + past) * (1 if load < target else 2 + load - target)
            for load, past in zip(self.loads, history, strict=True)
        ]
        self.put(trace(cheapest(self.adjacent, route[0], route[-1:], costs), route[-1]), 1)
        self.effort -= 2 * len(costs)

    def shorten(self, clock: Clock) -> None:
        """Undo detours until no lightpath has a shorter route that leaves L as it is."""
        self.restore()
        changed = True
        while changed:
            changed = False
            top = max(self.loads)
            for pair, share in self.shares.items():
                for route in [route for route in share if len(route) - 1 > self.fewest_hops[pair]]:
                    while route in share and not clock.is_up() and self._shortcut(route, top):
                        changed = True

    def _shortcut(self, route: Route, top: int) -> bool:
        own = set(self.links(route))
        before = {route[0]: route[0]}
        frontier = [route[0]]
        for _ in range(len(route) - 2):
            reached = []
            for node in frontier:
                for other, link in self.adjacent[node].items():
                    if other not in before and (self.loads[link] < top or link in own):
                        before[other] = node
                        reached.append(other)
            if route[-1] in before:
                shorter = trace(before, route[-1])
                room = [top - self.loads[link] for link in self.links(shorter) if link not in own]
                amount = min(self.shares[route[0], route[-1]][route], *room)
                self.put(route, -amount)
                self.put(shorter, amount)
                return True
            frontier = reached
        return False


def _price(load: int, top: int, steepness: float) -> float:
    """Never quite zero, so that a detour always costs something."""
    return math.exp(min(steepness * (load - top), 50)) + 1e-4
