"""From routed traffic to a verified plan."""

from collections.abc import Set
from dataclasses import replace
from itertools import pairwise
from random import Random
from typing import Any

from wcplace.assignment.first_fit import compact, first_fit
from wcplace.assignment.forest import colour_forest, splits_into_forest
from wcplace.model.budget import Budget, alpha_for
from wcplace.model.clock import Clock
from wcplace.model.errors import InputError, listed
from wcplace.model.network import Network
from wcplace.model.plan import Lightpath, Plan
from wcplace.model.splitting import split
from wcplace.model.traffic import Traffic
from wcplace.placement.any_traffic import ring_nodes
from wcplace.placement.feedback import find_feedback_set
from wcplace.placement.minimal import MinimalSolver, Report, silent
from wcplace.placement.two_step import star_centers
from wcplace.verifier import violations

_SECONDS_A_HOP = 2e-6
"""Kept back from a time limit, for building, verifying and writing the plan."""


def place(
    traffic: Traffic,
    budget: Budget,
    method: str = "two-step",
    feedback_mode: str = "best",
    existing: frozenset[int] = frozenset(),
    forbidden: frozenset[int] = frozenset(),
    seed: int = 0,
    clock: Clock | None = None,
    report: Report = silent,
) -> Plan:
    network = traffic.network
    if method != "minimal" and (existing or forbidden):
        raise InputError("--existing and --forbid work only with --method minimal. Add that.")
    if both := network.names(existing & forbidden):
        raise InputError(f"{listed(both)} cannot be both existing and forbidden. Choose one.")
    wavelengths = budget.wavelengths(traffic.max_load)
    clock = (clock or Clock()).share(less=_SECONDS_A_HOP * traffic.hops)
    if method != "minimal":
        plan = _place_by_theorem(traffic, budget, method, feedback_mode, clock)
    else:
        solver = MinimalSolver(traffic, existing, forbidden, feedback_mode, seed)
        found = solver.solve(wavelengths, clock, report)
        plan = verified_plan(
            traffic,
            wavelengths,
            found.sites,
            found.colours,
            existing=network.names(existing),
            forbidden=network.names(forbidden),
            lower_bound=found.lower_bound,
            optimal=len(found.sites) == found.lower_bound,
            reasons=found.reasons,
        )
    alpha = budget.ratio(traffic.max_load)
    return replace(plan, method=method, alpha=alpha, interrupted=clock.interrupted)


def _place_by_theorem(
    traffic: Traffic, budget: Budget, method: str, feedback_mode: str, clock: Clock
) -> Plan:
    network = traffic.network
    wavelengths = budget.wavelengths(traffic.max_load)
    feedback = None
    if method == "any-traffic" and not budget.covers_any_forest(traffic.max_load):
        first, second = ring_nodes(network), frozenset(network.branch_nodes)
    else:
        feedback = find_feedback_set(network, feedback_mode, clock, patient=True)
        first = feedback.nodes
        second = star_centers(traffic.stars, first, wavelengths)
    plan = verified_plan(
        traffic,
        wavelengths,
        first | second,
        colour_forest(traffic, first | second),
        feedback_set=network.names(first),
        feedback_set_optimal=feedback and feedback.optimal,
        feedback_set_lower_bound=feedback and feedback.lower_bound,
        star_centers=network.names(second),
    )
    if method == "two-step":
        busy = sum(count > 0 for count in plan.conversions.values())
        if busy and -1 not in first_fit(traffic, wavelengths):
            busy = 0
        if busy < len(plan.converters):
            return replace(plan, fewer_suffice=busy)
    return plan


def assign(
    traffic: Traffic,
    sites: frozenset[int],
    seed: int = 0,
    clock: Clock | None = None,
    report: Report = silent,
) -> Plan:
    """The fewest wavelengths with converters at these sites. The bound is on wavelengths."""
    clock = (clock or Clock()).share(less=_SECONDS_A_HOP * traffic.hops)
    colours = _quick_assignment(traffic, sites, clock)
    bound = traffic.max_load
    notes: dict[str, Any] = {}
    if max(colours, default=-1) >= bound or traffic.conversions(colours):
        import numpy as np

        from wcplace.search import conversions
        from wcplace.search.hops import DEFAULT_WORK, Effort, Hops
        from wcplace.search.wavelengths import fewest_wavelengths

        hops, random = Hops(traffic), Random(seed)
        effort = Effort(clock.allows(DEFAULT_WORK), clock.share(0.9 if sites else 1))
        best, bound, notes["reasons"] = fewest_wavelengths(
            hops, sites, np.array(colours, np.int32), random, effort, report
        )
        effort = Effort(conversions.WORK, clock)
        best = conversions.fewer_conversions(hops, sites, best, int(best.max()) + 1, random, effort)
        colours = compact(best.tolist())
    used = max(colours, default=-1) + 1
    return verified_plan(
        traffic,
        used,
        sites,
        colours,
        method="assign",
        alpha=alpha_for(used, traffic.max_load),
        existing=traffic.network.names(sites),
        lower_bound=bound,
        optimal=used == bound,
        interrupted=clock.interrupted,
        **notes,
    )


def _quick_assignment(traffic: Traffic, sites: frozenset[int], clock: Clock) -> list[int]:
    colours = first_fit(traffic, len(traffic.routes), at_any_cost=True)
    if max(colours, default=-1) < traffic.max_load or clock.is_up():
        return colours
    if splits_into_forest(traffic, sites):
        return min(colours, colour_forest(traffic, sites), key=max)
    return colours


def verified_plan(
    traffic: Traffic, budget: int, sites: Set[int], colours: list[int], **notes: Any
) -> Plan:
    """The only way a plan is made, so none gets out unchecked. ``notes`` are its other fields."""
    network = traffic.network
    names = network.nodes
    paths = {b.route: tuple([names[node] for node in b.route]) for b in traffic.bundles}
    numbered = list(range(1, max(colours, default=0) + 2))
    wavelengths = tuple([numbered[colour] if colour >= 0 else 0 for colour in colours])
    spans = pairwise(traffic.first_hop)
    plan = Plan(
        budget=budget,
        converters=network.names(sites),
        lightpaths=tuple(
            Lightpath(id_, paths[route], wavelengths[start:end])
            for id_, route, (start, end) in zip(traffic.ids, traffic.routes, spans, strict=True)
        ),
        routing=traffic.routing,
        **_derived(traffic, sites, colours),
        **notes,
    )
    if faults := violations(network, plan, traffic.demands):
        raise AssertionError(f"a bug in wcplace made an invalid plan: {listed(faults, 3)}")
    return plan


def restore(network: Network, plan: Plan) -> tuple[Traffic, Plan]:
    """The traffic of a valid plan from a file, and the plan with its details worked out afresh."""
    routes = [tuple([network.index[name] for name in path]) for _, path, _ in plan.lightpaths]
    traffic = Traffic(network, routes)
    colours = [wavelength for lightpath in plan.lightpaths for wavelength in lightpath.wavelengths]
    details = _derived(traffic, network.find_all(plan.converters), colours)
    if plan.alpha is not None and not 0 <= plan.alpha * traffic.max_load - plan.budget + 1e-9 < 1:
        details["alpha"] = None
    return traffic, replace(plan, **details)


def _derived(traffic: Traffic, sites: Set[int], colours: list[int]) -> dict[str, Any]:
    conversions = traffic.conversions(colours)
    return {
        "max_load": traffic.max_load,
        "conversions": {traffic.network.nodes[v]: conversions.get(v, 0) for v in sorted(sites)},
        "stars": tuple(traffic.stars.values()),
        "split": split(traffic.network, sites),
    }
