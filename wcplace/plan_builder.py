"""Turns a method's solution into a plan, in the user's names, and has the verifier check it."""

from collections.abc import Sequence, Set
from dataclasses import replace
from itertools import pairwise

from wcplace.model.budget import alpha_for
from wcplace.model.capacity import Capacity
from wcplace.model.errors import listed
from wcplace.model.network import Network
from wcplace.model.plan import ANY_ROUTES, THESE_ROUTES, Lightpath, Plan
from wcplace.model.splitting import split
from wcplace.model.traffic import Traffic
from wcplace.placement.methods import METHODS
from wcplace.placement.task import Solution, Task
from wcplace.verifier.plan import violations


def verified_plan(task: Task, method: str, solution: Solution) -> Plan:
    """The plan for a solution. Every method's answer comes through here, so none goes unchecked."""
    problem, traffic = task.problem, solution.traffic
    network, load = problem.network, task.traffic.max_load
    found_budget = METHODS[method].minimises_wavelengths
    plan = Plan(
        budget=solution.budget,
        converters=network.names(solution.sites),
        lightpaths=_lightpaths(traffic, solution.colours),
        method=method,
        alpha=alpha_for(solution.budget, traffic.max_load)
        if found_budget
        else problem.budget.ratio(load),
        existing=network.names(problem.existing),
        forbidden=network.names(problem.forbidden),
        interrupted=task.clock.interrupted,
        fewer_suffice=solution.fewer_suffice,
        routing=traffic.routing,
        one_way=problem.rules.one_way,
        max_detour=problem.rules.max_detour,
    )
    if bound := solution.bound:
        plan = replace(
            plan,
            lower_bound=bound.value,
            optimal=bound.met,
            reasons=bound.reasons,
            bound_holds_for=bound_scope(task),
        )
        if plan.caveat:
            scoped = (replace(r, because=f"{r.because}, with these routes") for r in plan.reasons)
            plan = replace(plan, reasons=tuple(scoped))
    if theorem := solution.theorem:
        feedback = theorem.feedback_set
        plan = replace(
            plan,
            feedback_set=network.names(theorem.on_cycles),
            feedback_set_optimal=feedback.optimal if feedback else None,
            feedback_set_lower_bound=feedback.lower_bound if feedback else None,
            star_centers=network.names(theorem.star_centers),
            sufficient_set_lower_bound=theorem.sufficient_bound,
        )
    if faults := violations(network, plan, problem.demands):
        raise AssertionError(f"a bug in wcplace made an invalid plan: {listed(faults, 3)}")
    return _with_details(plan, traffic, solution.sites, solution.colours)


def bound_scope(task: Task) -> str:
    """The routes for which a method's lower bounds hold."""
    return ANY_ROUTES if task.settings.routing == "joint" else THESE_ROUTES


def restore(network: Network, plan: Plan) -> tuple[Traffic, Plan]:
    """The traffic of a valid plan from a file, and the plan with its details worked out afresh."""
    routes = [tuple([network.index[name] for name in path]) for _, path, _ in plan.lightpaths]
    traffic = Traffic(Capacity(network, plan.one_way), routes)
    colours = [wavelength for lightpath in plan.lightpaths for wavelength in lightpath.wavelengths]
    load = (plan.routing and plan.routing.balanced_load) or traffic.max_load
    if plan.alpha is not None and not 0 <= plan.alpha * load - plan.budget + 1e-9 < 1:
        plan = replace(plan, alpha=None)
    return traffic, _with_details(plan, traffic, network.find_all(plan.converters), colours)


def _lightpaths(traffic: Traffic, colours: Sequence[int]) -> tuple[Lightpath, ...]:
    """Equal paths and wavelengths share one object each, which saves memory on large plans."""
    names = traffic.network.nodes
    paths = {b.route: tuple([names[node] for node in b.route]) for b in traffic.bundles}
    numbered = list(range(1, max(colours, default=0) + 2))
    wavelengths = tuple([numbered[colour] if colour >= 0 else 0 for colour in colours])
    spans = pairwise(traffic.first_hop)
    return tuple(
        Lightpath(id_, paths[route], wavelengths[start:end])
        for id_, route, (start, end) in zip(traffic.ids, traffic.routes, spans, strict=True)
    )


def _with_details(plan: Plan, traffic: Traffic, sites: Set[int], colours: Sequence[int]) -> Plan:
    """The plan with the fields that follow from its routes, sites and wavelengths."""
    conversions = traffic.conversions(colours)
    return replace(
        plan,
        max_load=traffic.max_load,
        conversions={traffic.network.nodes[v]: conversions.get(v, 0) for v in sorted(sites)},
        stars=tuple(traffic.stars.values()),
        split=split(traffic.network, sites),
    )
