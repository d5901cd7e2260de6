"""The fewest nodes that meet every known need. Their number is the lower bound."""

from collections.abc import Set
from random import Random

from wcplace.engines.highs import Program
from wcplace.model.plan import Reason
from wcplace.search.hops import Effort
from wcplace.search.needs import Need

_SWAPS = 300


class HittingSets:
    def __init__(self, barred: Set[int], random: Random) -> None:
        self._barred = barred
        self._random = random
        self._needs: dict[frozenset[int], Need] = {}
        self._proof: list[Need] = []
        self._current: set[int] = set()
        self.bound = 0
        self.unmeetable: Need | None = None
        """A need that only barred nodes could meet."""

    def add(self, need: Need) -> None:
        """Keep it unless a known need implies it, and drop those that it implies."""
        nodes = need.nodes - self._barred
        if not nodes:
            self.unmeetable = need
        elif not any(known <= nodes for known in self._needs):
            self._needs = {known: n for known, n in self._needs.items() if not nodes < known}
            self._needs[nodes] = need

    def unmet(self, sites: Set[int]) -> list[frozenset[int]]:
        return [nodes for nodes in self._needs if sites.isdisjoint(nodes)]

    def smallest(self, effort: Effort) -> frozenset[int] | None:
        """``bound`` nodes that meet every need, after raising it as far as it must go."""
        if self._swap_until_met(effort):
            return frozenset(self._current)
        if self.count_apart() and self._swap_until_met(effort):
            return frozenset(self._current)
        nodes = sorted(frozenset().union(*self._needs))
        column = {node: n for n, node in enumerate(nodes)}
        program = Program(len(nodes))
        for members in self._needs:
            program.require({column[node]: 1 for node in sorted(members)}, 1)
        program.make_integral()
        size = sum(map(len, self._needs))
        outcome = program.solve(effort.clock, nodes=effort.work / (500 * size) + 1)
        effort.spend(10_000_000 + (outcome.iterations + 300) * 50 * size)
        if outcome.bound > self.bound:
            self.bound, self._proof = int(outcome.bound), list(self._needs.values())
        found = {nodes[n] for n, value in enumerate(outcome.values or ()) if value > 0.5}
        if len(found) != self.bound or self.unmet(found):
            return None
        self._current = found
        return frozenset(found)

    def count_apart(self) -> bool:
        """Raise the bound to the number of needs that share no node; tell whether it rose."""
        if len(apart := self._apart()) <= self.bound:
            return False
        self.bound, self._proof = len(apart), apart
        return True

    def reasons(self) -> tuple[Reason, ...]:
        """Needs that prove the bound: as few as the bound itself, if so many share no node."""
        apart = self._apart()
        rest = [] if len(apart) >= self.bound else sorted(self._proof, key=lambda n: len(n.nodes))
        return tuple(dict.fromkeys(need.reason for need in apart + rest))

    def _apart(self) -> list[Need]:
        taken: set[int] = set()
        apart = []
        for nodes in sorted(self._needs, key=len):
            if taken.isdisjoint(nodes):
                taken |= nodes
                apart.append(self._needs[nodes])
        return apart

    def _swap_until_met(self, effort: Effort) -> bool:
        """A short random walk, which spares most calls of the solver."""
        needs = list(self._needs)
        meets: dict[int, int] = {}
        for number, nodes in enumerate(needs):
            for node in nodes:
                meets[node] = meets.get(node, 0) | 1 << number
        current = self._current = self._current & meets.keys()
        effort.spend(150 * sum(map(len, needs)))
        for _ in range(_SWAPS if self.bound else 1):
            once = twice = 0
            for node in current:
                twice |= once & meets[node]
                once |= meets[node]
            missed = (1 << len(needs)) - 1 ^ once
            if not missed:
                return True
            if not self.bound:
                break
            some = self._random.choice([n for n in range(len(needs)) if missed >> n & 1])
            added = max(
                sorted(needs[some]), key=lambda v: self._noisy((meets[v] & missed).bit_count())
            )
            if len(current) >= self.bound:
                sole = once & ~twice & ~meets[added]
                current.remove(
                    min(sorted(current), key=lambda v: self._noisy((meets[v] & sole).bit_count()))
                )
            current.add(added)
            effort.spend(20_000 + 80 * len(needs))
        return False

    def _noisy(self, count: int) -> float:
        return (count + 1) * (1 + self._random.random())
