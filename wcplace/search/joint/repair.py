"""Completes a partial plan by local search over routes and colours, for given sites."""

import math
from collections.abc import Sequence, Set
from dataclasses import replace
from functools import cached_property
from random import Random
from typing import NamedTuple

import numpy as np

from wcplace.assignment.first_fit import first_fit
from wcplace.engines.jit import RANDOM_MODULUS, compiled
from wcplace.engines.lanes import INFINITE, LANES
from wcplace.model.clock import Clock
from wcplace.model.effort import Effort
from wcplace.model.traffic import Route
from wcplace.routing.arrays import Numbers, Routes, has_room, hop_places
from wcplace.routing.prices import MOST_STAGES, LinkPrices
from wcplace.search.holders import HolderTable
from wcplace.search.joint import kernel
from wcplace.search.joint.layout import Layout
from wcplace.search.joint.reach import ReachRouter

_MOST_CELLS = 100_000_000
"""In the table of colours on fibres, or of costs to targets. Beyond this there is no search."""
_WORK_BETWEEN_CLOCK_CHECKS = 20_000_000
_SETUP_WORK, _SETUP_WORK_A_HOP, _SETUP_WORK_A_CELL = 300_000, 100, 6
_PASS_WORK_A_HOP, _PASS_WORK_A_HOP_AND_BLOCK = 300, 60
_FIRST_FIT_WORK_A_HOP = 1500
_QUEUE_ENTRIES_A_STATE = 8
"""A search that revisits its nodes more often than this is cut short."""
_PASSES_BETWEEN_FADES = 128
"""On the min-RWA instances, fading much sooner kept the hardest lightpaths from ever settling."""
_DEAREST_LINK = 8000
"""Already more than any eviction, and low enough for a few such links to fit a lane."""
_FAR = 2**30


class Pricing(NamedTuple):
    """A link costs ``flat`` plus ``slope`` times its price, which has a mean of 1.

    Against the weights, high costs keep routes short and let the search settle, and low costs let
    it roam.
    """

    flat: int
    slope: int
    conversion: int


PRICINGS = (
    Pricing(flat=20, slope=120, conversion=20),
    Pricing(flat=60, slope=120, conversion=30),
    Pricing(flat=60, slope=480, conversion=40),
    Pricing(flat=200, slope=400, conversion=60),
    Pricing(flat=10, slope=30, conversion=10),
)
"""No one ratio suits every network, so searches take turns. The first solves most soonest."""
_FEWEST_HOPS = Pricing(flat=4, slope=0, conversion=2000)
"""For tidying. A conversion is a device, and so worth more than any detour."""


class JointRepairer:
    """Runs the eviction search of ``kernel`` on one problem, for any sites and palette."""

    def __init__(self, prices: LinkPrices, random: Random) -> None:
        self.arrays = prices.arrays
        self.prices = prices
        self._random = random
        choices = self.arrays.choices
        self._nodes = len(choices.capacity.leaving)
        self._targets, row = np.unique([target for _, target in choices.ends], return_inverse=True)
        self._target_row = row.astype(np.int64) * self._nodes
        self._step = np.array(choices.fewest_hops, np.int32)
        self._routes = self.arrays.table(*self.arrays.flatten(choices.traffic.routes))
        self._colours = np.zeros(len(self._routes.arc), np.int32)
        self._holders = HolderTable(choices.capacity)
        self.reach = choices.reach and ReachRouter(prices, choices.reach)
        self._tables: dict[Pricing, tuple[Numbers, Numbers]] = {}

    def layout(self, routes: Sequence[Route], colours: Sequence[int]) -> Layout:
        """The layout of an assignment made elsewhere, in which some hops may have no colour."""
        lengths, arcs = self.arrays.flatten(routes)
        layout = Layout(lengths, arcs, np.array(colours, np.int32), lengths).afresh()
        return layout.without(layout.colours < 0)

    def routes(self, layout: Layout) -> list[Route]:
        return self.arrays.unflatten(layout.lengths, layout.arcs)

    def nodes_before(self, layout: Layout) -> Numbers:
        """For each hop, the node that it leaves."""
        nodes: Numbers = self.arrays.arcs.tail[layout.arcs]
        return nodes

    def refine_prices(self, load: int, effort: Effort) -> None:
        """Run the further stages of pricing that the effort covers, and route by the new prices."""
        while (
            self.prices.next_stage_work <= effort.work
            and effort.remains()
            and self.prices.stages < MOST_STAGES
        ):
            self.prices.refine(load, effort)
            self._tables.clear()

    def pass_work(self, palette: int) -> int:
        """The work of one pass, which moves every lightpath about once.

        A search ends at the first free route, so colours far beyond L add nothing to it.
        """
        searched = min(palette, 2 * self.arrays.choices.traffic.least_palette)
        a_hop = _PASS_WORK_A_HOP + _PASS_WORK_A_HOP_AND_BLOCK * _blocks(searched)
        return int(self._step.sum()) * a_hop

    def repair(
        self,
        layout: Layout,
        sites: Set[int],
        palette: int,
        effort: Effort,
        pricing: Pricing = PRICINGS[0],
    ) -> Layout:
        """Search until every lightpath is lit or the effort runs out.

        Lightpaths that go beyond the palette, or convert at no site, start by waiting. So do
        those that are out of reach, on a new route. While one has none, nothing else is tried.
        """
        off_site = layout.converting & ~np.isin(self.nodes_before(layout), list(sites))
        layout = layout.without(off_site | (layout.colours >= palette))
        if self.reach and len(far := self.reach.out_of_reach(layout, sites)):
            layout = self.reach.reroute(layout, far, sites, effort, shortest=False)
            if stuck := len(self.reach.out_of_reach(layout, sites)):
                return replace(layout, backlog=float(stuck * len(layout.lengths)))
            layout = self._first_fit(layout, sites, palette, effort) or layout
        if layout.complete:
            return layout
        weights = layout.weights.clip(1, kernel.HEAVIEST)
        return self._run(layout, weights, sites, palette, pricing, effort, np.zeros(0, np.int64))

    def tidy(self, layout: Layout, sites: Set[int], palette: int, clock: Clock) -> Layout:
        """Move one lightpath at a time to fewer conversions, then fewer hops, until none can.

        With a reach, all take their shortest routes within it instead, if those need no conversion.
        """
        unmovable = np.full(len(layout.lengths), INFINITE)
        effort = Effort(math.inf, clock)
        if self.reach:
            everyone = np.arange(len(layout.lengths))
            direct = self.reach.reroute(layout, everyone, sites, effort, shortest=True)
            if fitted := self._first_fit(direct, frozenset(), palette, effort):
                return fitted
        before = None
        while before != (before := (layout.converting.sum(), len(layout.arcs))):
            wasteful = layout.lengths > self._step
            wasteful[layout.owners[layout.converting]] = True
            if wasteful.any():
                order = np.flatnonzero(wasteful)
                layout = self._run(layout, unmovable, sites, palette, _FEWEST_HOPS, effort, order)
        return layout

    def _first_fit(
        self, layout: Layout, sites: Set[int], palette: int, effort: Effort
    ) -> Layout | None:
        """The routes coloured afresh by first-fit, if it succeeds, as it does with room."""
        effort.spend(_FIRST_FIT_WORK_A_HOP * len(layout.arcs))
        colours = first_fit(
            self.arrays.choices.traffic.rerouted(self.routes(layout)), palette, sites
        )
        return None if -1 in colours else replace(layout, colours=np.array(colours, np.int32))

    def _run(
        self,
        layout: Layout,
        weights: Numbers,
        sites: Set[int],
        palette: int,
        pricing: Pricing,
        effort: Effort,
        to_tidy: Numbers,
    ) -> Layout:
        cells = _blocks(palette) * LANES * int(self.prices.fibres.sum())
        effort.spend(
            _SETUP_WORK + _SETUP_WORK_A_HOP * len(layout.arcs) + _SETUP_WORK_A_CELL * cells
        )
        if effort.clock.is_up() or not self._can_hold(layout, cells):
            return replace(layout, backlog=math.inf)
        routes, arcs = self._routes, self.arrays.arcs
        routes.length[:] = layout.lengths
        places = hop_places(routes)
        routes.arc[places], self._colours[places] = layout.arcs, layout.colours
        is_lit = self._colours[routes.start[:-1]] >= 0
        paths = kernel.Lightpaths(
            colour=self._colours,
            weight=np.append(weights, [0, INFINITE]).astype(np.int32),
            step=self._step,
            is_lit=is_lit,
            waiting=np.argsort(is_lit, kind="stable").astype(np.int32),
        )
        counters = np.zeros(kernel.BEST_COST + 1, np.int64)
        counters[kernel.WAITING] = len(is_lit) - is_lit.sum()
        counters[kernel.RANDOM] = self._random.randrange(1, RANDOM_MODULUS)
        arguments = (
            arcs._replace(avoid=arcs.avoid.copy()),
            routes,
            self._spectrum(layout, paths.weight, palette),
            paths,
            self._costs(sites, pricing),
            _labels(self._nodes, _blocks(palette)),
        )
        while effort.remains() and (
            counters[kernel.WAITING] or counters[kernel.TIDIED] < len(to_tidy)
        ):
            counters[kernel.WORK] = work = int(min(effort.work, _WORK_BETWEEN_CLOCK_CHECKS)) + 1
            compiled(kernel.route_and_colour)(*arguments, counters, to_tidy)
            effort.spend(work - int(counters[kernel.WORK]))
        moves = counters[kernel.MOVES]
        backlog = counters[kernel.BACKLOG_SUM] / moves if moves else math.inf
        return _snapshot(routes, paths, float(backlog))

    def _can_hold(self, layout: Layout, cells: int) -> bool:
        """Whether the kernel's tables are large enough for this, and not too large to make."""
        return (
            max(cells, len(self._targets) * self._nodes) <= _MOST_CELLS
            and len(self.arrays.arcs.head) < kernel.CONVERTED
            and has_room(self._routes, layout.lengths)
        )

    def _spectrum(self, layout: Layout, weight: Numbers, palette: int) -> kernel.Spectrum:
        nobody, width = len(layout.lengths), _blocks(palette) * LANES
        first_fibre, lit = self._holders.first_fibre, layout.colours >= 0
        links = self.arrays.arcs.link[layout.arcs[lit]]
        holder = self._holders.filled(width, nobody, links, layout.colours[lit], layout.owners[lit])
        holder[:, palette:] = nobody + 1
        lightest = holder
        if len(holder) > len(self.prices.fibres):
            by_weight = weight[holder].astype(np.int64) * len(weight) + holder
            lightest = np.minimum.reduceat(by_weight, first_fibre[:-1]) % len(weight)
        numbers = np.append(
            np.arange(nobody) % kernel.RIVAL_NUMBERS, kernel.RIVAL_NUMBERS + np.arange(2)
        )

        def by_block(table: Numbers) -> Numbers:
            blocks = table.astype(np.uint16)[lightest].reshape(len(lightest), -1, LANES)
            return np.ascontiguousarray(blocks.transpose(1, 0, 2)).ravel()

        return kernel.Spectrum(first_fibre, holder.ravel(), by_block(weight), by_block(numbers))

    def _costs(self, sites: Set[int], pricing: Pricing) -> kernel.Costs:
        if pricing not in self._tables:
            price = (
                (pricing.flat + pricing.slope * self.prices.guide).round().clip(1, _DEAREST_LINK)
            )
            self._tables[pricing] = price.astype(np.int32), self._to_go(price)
        price, price_to_go = self._tables[pricing]
        return kernel.Costs(
            price=price,
            target_row=self._target_row,
            price_to_go=price_to_go,
            hops_to_go=self._hops_to_go,
            is_site=np.isin(np.arange(self._nodes), list(sites)),
            conversion=pricing.conversion,
            length=self.reach.lengths if self.reach else np.zeros(len(price), np.int64),
            reach=self.reach.limit if self.reach else 0,
            fade_every=_PASSES_BETWEEN_FADES * len(self._step),
        )

    @cached_property
    def _hops_to_go(self) -> Numbers:
        if self.arrays.choices.max_detour is None:
            return np.zeros(0, np.int32)
        return self._to_go(np.ones(len(self.prices.fibres)))

    def _to_go(self, price: Numbers) -> Numbers:
        return self.prices.costs_to(self._targets, price).clip(0, _FAR).astype(np.int32).ravel()


def _blocks(palette: int) -> int:
    return -(-palette // LANES)


def _labels(nodes: int, blocks: int) -> kernel.Labels:
    lanes = nodes * blocks * LANES
    return kernel.Labels(
        cost=np.full(lanes, INFINITE, np.uint16),
        came_by=np.zeros(lanes, np.uint16),
        came_over=np.zeros(lanes, np.uint16),
        hops=np.zeros(lanes, np.uint16),
        is_queued=np.zeros(nodes * blocks, np.bool_),
        queue=np.zeros(_QUEUE_ENTRIES_A_STATE * (nodes + 1) * (blocks + 1), np.int32),
        site_cost=np.full(nodes, INFINITE, np.int32),
        site_lane=np.zeros(nodes, np.int64),
        own_arc=np.zeros(nodes, np.int32),
        seen=np.zeros(nodes, np.int64),
        trial_arc=np.zeros(nodes, np.int32),
        trial_colour=np.zeros(nodes, np.int32),
        lanes=np.zeros(LANES, np.uint16),
    )


def _snapshot(routes: Routes, paths: kernel.Lightpaths, backlog: float) -> Layout:
    places = hop_places(routes)
    colours = np.where(np.repeat(paths.is_lit, routes.length), paths.colour[places], np.int32(-1))
    return Layout(routes.length.copy(), routes.arc[places], colours, paths.weight[:-2], backlog)
