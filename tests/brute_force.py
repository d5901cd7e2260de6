"""Small random problems under every rule, and their answers by trying everything.

Nothing here comes from the product but the call that asks it.
"""

from collections import Counter
from dataclasses import dataclass, field
from itertools import combinations, pairwise, product

import networkx as nx
from helpers import random_walk, subsets

import wcplace


@dataclass
class Case:
    """A demand is its two ends, or a dict with a fixed ``path``. Links have fibres and lengths."""

    graph: nx.Graph
    demands: list
    budget: int
    one_way: bool = False
    max_detour: int | None = None
    fibres: bool = False
    reach: int | None = None
    protect: str | None = None
    kept: list = field(default_factory=list)
    existing: frozenset = frozenset()
    forbidden: frozenset = frozenset()

    @property
    def rules(self):
        names = "one_way", "max_detour", "fibres", "reach", "protect"
        keep = [wcplace.Lightpath(f"k{n}", *each) for n, each in enumerate(self.kept)]
        return {name: getattr(self, name) for name in names} | {"keep": keep or None}

    def place(self, routing):
        sites = {"existing": self.existing, "forbid": self.forbidden}
        return wcplace.place(
            self.graph,
            self.demands,
            method="minimal",
            routing=routing,
            wavelengths=self.budget,
            **sites | self.rules,
        )

    def link(self, a, b):
        return (a, b) if self.one_way else frozenset((a, b))

    def free_channels(self, budget):
        """For each link and wavelength, the fibres that the kept lightpaths leave."""
        free = Counter()
        for a, b, fibres in self.graph.to_directed().edges(data="fibres"):
            for wavelength in range(1, budget + 1):
                free[self.link(a, b), wavelength] = fibres if self.fibres else 1
        for path, wavelengths in self.kept:
            for ends, wavelength in zip(pairwise(path), wavelengths, strict=True):
                free[self.link(*ends), wavelength] -= 1
        return free

    def options(self, demand):
        """Each way to route a demand: a tuple of its route and, under protection, its backup."""
        path = demand["path"] if isinstance(demand, dict) else None
        ends = (path[0], path[-1]) if path else demand
        extra = len(self.graph) if self.max_detour is None else self.max_detour
        most = nx.shortest_path_length(self.graph, *ends) + extra
        routes = sorted(map(tuple, nx.all_simple_paths(self.graph, *ends, most)), key=len)
        if not self.protect:
            return [(route,) for route in ([tuple(path)] if path else routes)]
        pairs = product([tuple(path)], routes) if path else combinations(routes, 2)
        return [pair for pair in pairs if disjoint(*pair, self.protect)]

    def segments(self, route, sites):
        """The links between one site and the next; None if they are too long together."""
        cuts = [n for n, node in enumerate(route) if node in sites or n in (0, len(route) - 1)]
        pieces = [route[a : b + 1] for a, b in pairwise(cuts)]
        if self.reach and any(nx.path_weight(self.graph, p, "length") > self.reach for p in pieces):
            return None
        return [[self.link(*ends) for ends in pairwise(piece)] for piece in pieces]

    def fits(self, sites, routes=None, budget=None):
        """Whether these sites are enough: on the given routes, or else on any."""
        budget = self.budget if budget is None else budget
        free = self.free_channels(budget)
        if min(free.values(), default=0) < 0:
            return False
        each = (
            [[(route,)] for route in routes]
            if routes is not None
            else map(self.options, self.demands)
        )
        choices = []
        for options in each:
            cut = ([self.segments(route, sites) for route in option] for option in options)
            choices.append(
                [[s for own in option for s in own] for option in cut if None not in option]
            )
        room = Counter()
        for (link, _), fibres in free.items():
            room[link] += fibres

        def route_rest(chosen, rest):
            if not rest:
                return _colourable(chosen, free, budget)
            for segments in rest[0]:
                links = [link for segment in segments for link in segment]
                room.subtract(links)
                done = all(room[link] >= 0 for link in links) and route_rest(
                    chosen + segments, rest[1:]
                )
                room.update(links)
                if done:
                    return True
            return False

        return route_rest([], sorted(choices, key=len))

    def fewest_sites(self, routes=None):
        """The fewest new sites, or None if no choice is enough."""
        allowed = set(self.graph) - self.existing - self.forbidden
        if not self.fits(allowed | self.existing, routes):
            return None
        return next(len(new) for new in subsets(allowed) if self.fits(new | self.existing, routes))

    def check(self, plan):
        """The plan obeys every rule, carries the demands and leaves the kept lightpaths alone."""
        kept, new = plan.lightpaths[: len(self.kept)], plan.lightpaths[len(self.kept) :]
        assert [(each.path, each.wavelengths) for each in kept] == self.kept
        assert [each.kept for each in plan.lightpaths] == [True] * len(kept) + [False] * len(new)
        assert len({each.id for each in plan.lightpaths}) == len(plan.lightpaths)
        each = 2 if self.protect else 1
        for n, demand in enumerate(self.demands):
            own = tuple(lightpath.path for lightpath in new[each * n : each * (n + 1)])
            assert own in self.options(demand) or own[::-1] in self.options(demand)
            assert own[0] == tuple(demand["path"]) if isinstance(demand, dict) else len(own[0]) > 1
            assert new[each * n + each - 1].protects == (new[each * n].id if self.protect else None)
        assert len(new) == each * len(self.demands)
        lit = Counter()
        for lightpath in plan.lightpaths:
            _, path, wavelengths = lightpath
            fibres = lightpath.fibres if self.fibres else [1] * len(wavelengths)
            for ends, wavelength, fibre in zip(pairwise(path), wavelengths, fibres, strict=True):
                assert 1 <= wavelength <= plan.budget
                assert 1 <= fibre <= self.graph.edges[ends]["fibres"]
                lit[self.link(*ends), wavelength, fibre] += 1
            changes = {
                v for v, (a, b) in zip(path[1:], pairwise(wavelengths), strict=False) if a != b
            }
            devices = (
                set(lightpath.regenerated_at) if self.reach and not lightpath.kept else changes
            )
            assert changes <= devices <= set(plan.converters) - self.forbidden
            assert lightpath.kept or self.segments(path, devices)
        assert set(lit.values()) <= {1}


def disjoint(first, second, kind):
    links = set(map(frozenset, pairwise(first))) & set(map(frozenset, pairwise(second)))
    return not links and (kind == "link" or not set(first[1:-1]) & set(second[1:-1]))


def _colourable(segments, free, budget):
    if not segments:
        return True

    def choices(links):
        return [w for w in range(1, budget + 1) if all(free[link, w] for link in links)]

    links, *rest = sorted(segments, key=lambda links: (len(choices(links)), -len(links)))
    for wavelength in choices(links):
        free.subtract((link, wavelength) for link in links)
        done = _colourable(rest, free, budget)
        free.update((link, wavelength) for link in links)
        if done:
            return True
    return False


def random_case(random, rules, most_free=0):
    """A crowded network of up to seven nodes, with each of the named rules on.

    Fixed routes are added while their links have room, and then up to ``most_free`` lose theirs.
    """
    graph = nx.Graph((str(n), str(random.randrange(n))) for n in range(1, random.randint(4, 7)))
    if "protect" in rules and random.random() < 0.9:
        nx.add_cycle(graph := nx.empty_graph(graph), graph)
    graph.add_edges_from(random.sample(sorted(graph), 2) for _ in range(random.randint(0, 3)))
    for data in graph.edges.values():
        data.update(length=random.randint(1, 5), fibres=random.choice([1, 1, 2]))
    case = Case(graph, [], random.randint(2, 3), "one_way" in rules, fibres="fibres" in rules)
    case.max_detour = random.randint(0, 2) if "max_detour" in rules else None
    case.reach = random.randint(4, 8) if "reach" in rules else None
    case.protect = random.choice(["link", "node"]) if "protect" in rules else None
    if "sites" in rules:
        nodes = random.sample(sorted(graph), 3)
        case.existing = frozenset(nodes[: random.randint(0, 1)])
        case.forbidden = frozenset(nodes[1 : random.randint(1, 3)])
    free = case.free_channels(case.budget)
    for _ in range(random.randint(1, len(free) // 2) if "keep" in rules else 0):
        path, wavelength = (
            random_walk(graph, random, random.randint(1, 2)),
            random.randint(1, case.budget),
        )
        if all(free[case.link(*ends), wavelength] for ends in pairwise(path)):
            free.subtract((case.link(*ends), wavelength) for ends in pairwise(path))
            case.kept.append((tuple(path), (wavelength,) * (len(path) - 1)))
    room = Counter(link for link, _ in free.elements())
    for _ in range(60):
        path = random_walk(graph, random, random.choice([2, 2, 3, 4]))
        links = [case.link(*ends) for ends in pairwise(path)]
        if all(room[link] for link in links) and len(case.demands) < (2 if case.protect else 9):
            room.subtract(links)
            case.demands.append({"path": path})
    for n in random.sample(range(len(case.demands)), min(most_free, len(case.demands))):
        case.demands[n] = case.demands[n]["path"][0], case.demands[n]["path"][-1]
    return case
