"""Decides small cases exactly over all allowed routes, with a SAT solver."""

from itertools import pairwise, product

from wcplace.model.effort import Effort
from wcplace.model.traffic import Route
from wcplace.routing.choices import RouteChoices
from wcplace.search.site_formula import SiteFormula, Variables

_MOST_VARIABLES = 25_000
"""For lightpaths × links that they could take × colours, as on given routes."""
_MOST_ROUTE_HOPS = 150_000
"""In all routes of all lightpaths together. Building their clauses takes about a second."""
_STEPS_A_ROUTE_HOP = 2
"""Listing routes meets dead ends, so it may take this many steps for each hop that it may list."""
_ROUTE_HOP_WORK = 4000


class ExactRouting(SiteFormula):
    """The formula for free routes.

    Each lightpath has a variable for each of its routes, and one for each colour on each link that
    some route takes. A chosen route needs a colour on each of its links, and keeps it through
    every node that is no site. A palette of 0 leaves wavelengths out, so that only reach and
    disjointness remain.
    """

    @staticmethod
    def is_small(choices: RouteChoices, palette: int) -> bool:
        if choices.traffic.hops * palette > _MOST_VARIABLES:
            return False
        hops = variables = 0
        for lightpath in range(len(choices.ends)):
            routes = choices.all_routes(lightpath, _STEPS_A_ROUTE_HOP * (_MOST_ROUTE_HOPS - hops))
            if routes is None:
                return False
            hops += sum(map(len, routes))
            variables += palette * len(_links(choices, *routes))
            if hops > _MOST_ROUTE_HOPS or variables > _MOST_VARIABLES:
                return False
        return True

    def __init__(self, choices: RouteChoices, palette: int, effort: Effort) -> None:
        capacity = choices.capacity
        super().__init__(len(capacity.leaving), range(len(capacity.leaving)))
        self._choices = choices
        self._routes: list[list[Route]] = []
        self._takes: list[Variables] = []
        self._has: list[dict[int, Variables]] = []
        """For each lightpath and link, a variable for each colour."""
        self._on_link: list[dict[int, int]] = []
        for lightpath in range(len(choices.ends)):
            routes = choices.all_routes(lightpath, _STEPS_A_ROUTE_HOP * _MOST_ROUTE_HOPS) or []
            self._add_lightpath(routes, palette, effort)
        for link, colour in product(range(len(capacity.links)), range(palette)):
            rivals = [int(has[link][colour]) for has in self._has if link in has]
            self.at_most(rivals, capacity.free(link, colour))
        self._keep_partners_apart()
        self._break_symmetry(palette)

    def solution(self) -> tuple[list[Route], list[int]]:
        """After a yes from ``fits``: each lightpath's route, and each hop's colour."""
        leaving = self._choices.capacity.leaving
        routes = [
            own[self.values(takes).argmax()]
            for own, takes in zip(self._routes, self._takes, strict=True)
        ]
        colours = [
            int(self.values(has[leaving[a][b]]).argmax())
            for route, has in zip(routes, self._has, strict=True)
            for a, b in pairwise(route)
        ]
        return routes, colours

    def _add_lightpath(self, routes: list[Route], palette: int, effort: Effort) -> None:
        leaving, reach = self._choices.capacity.leaving, self._choices.reach
        takes = self.new_variables((len(routes),))
        has = {link: self.new_variables((palette,)) for link in _links(self._choices, *routes)}
        self._routes.append(routes)
        self._takes.append(takes)
        self._has.append(has)
        self.add(takes.tolist())
        on_link = dict(zip(has, self.new_variables((len(has),)).tolist(), strict=True))
        self._on_link.append(on_link)
        for link, colours in has.items() if palette else ():
            self.add([-on_link[link], *colours.tolist()])
            self.at_most_one(colours.tolist())
        turns: dict[tuple[int, ...], int] = {}
        for route, taken in zip(routes, takes.tolist(), strict=True):
            for a, b in pairwise(route):
                self.add([-taken, on_link[leaving[a][b]]])
            for stretch in reach.long_stretches(route) if reach else ():
                self.add([-taken, *map(self.converts, stretch[1:-1])])
            for turn in zip(route, route[1:], route[2:], strict=False):
                if turn not in turns:
                    turns[turn] = int(self.new_variables((1,))[0])
                self.add([-taken, turns[turn]])
        for (a, node, b), turning in turns.items():
            into, out = has[leaving[a][node]].tolist(), has[leaving[node][b]].tolist()
            for before, after in zip(into, out, strict=True):
                self.add([-turning, self.converts(node), -before, after])
                self.add([-turning, self.converts(node), before, -after])
        self.charge(len(has) * palette, effort)
        effort.spend(_ROUTE_HOP_WORK * sum(map(len, routes)))

    def _keep_partners_apart(self) -> None:
        capacity = self._choices.capacity
        cables = [capacity.both_ways(ends) for ends in capacity.network.links]
        for lightpath, partners in self._choices.partners.items():
            inner = set(range(len(capacity.leaving))) - set(self._choices.ends[lightpath])
            for other, by_nodes in partners:
                at_nodes = [set(capacity.links_at(node)) for node in sorted(inner) if by_nodes]
                for links in cables + at_nodes if lightpath < other else ():
                    own, theirs = (
                        [
                            self._on_link[n][link]
                            for link in sorted(links)
                            if link in self._on_link[n]
                        ]
                        for n in (lightpath, other)
                    )
                    for a, b in product(own, theirs):
                        self.add([-a, -b])

    def _break_symmetry(self, palette: int) -> None:
        """Rule out assignments that are only another one with its colours renamed.

        Colours can be numbered in the order in which lightpaths start in them. So lightpath n,
        counted from 0, may as well start in a colour of at most n.
        """
        if not self._choices.capacity.interchangeable:
            return
        leaving = self._choices.capacity.leaving
        for lightpath, (source, _) in enumerate(self._choices.ends[: palette - 1]):
            for link in self._has[lightpath].keys() & leaving[source].values():
                for variable in self._has[lightpath][link][lightpath + 1 :].tolist():
                    self.add([-variable])


def _links(choices: RouteChoices, *routes: Route) -> list[int]:
    """The links that any of the routes take."""
    leaving = choices.capacity.leaving
    return sorted({leaving[a][b] for route in routes for a, b in pairwise(route)})
