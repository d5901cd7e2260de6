"""From demands to lightpaths with routes."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from wcplace.model.choices import Routing
from wcplace.model.clock import Clock
from wcplace.model.errors import InputError, quote, warn
from wcplace.model.limits import HOPS
from wcplace.model.problem import Problem
from wcplace.model.traffic import Demand, Route, RoutingSummary, Traffic, mean_hops
from wcplace.routing.choices import RouteChoices
from wcplace.routing.shortest import Pair, Router, cheapest_within, link_lengths
from wcplace.routing.waypoints import route_through

if TYPE_CHECKING:
    from wcplace.routing.prices import LinkPrices

_SHARE_FOR_BALANCING = 1 / 2
"""The share of a time limit that balancing may take. The rest is for the method."""


class Routed(NamedTuple):
    """Routed traffic and, if its routes were balanced, the link prices that bound its L."""

    traffic: Traffic
    prices: "LinkPrices | None" = None


def route_demands(problem: Problem, routing: Routing, clock: Clock) -> Routed:
    """One lightpath for each unit of each demand, in order. Fixed routes stay fixed.

    For ``joint`` these are the balanced routes, from which its search starts.
    """
    demands = problem.demands
    all_fixed = all(demand.path for demand in demands)
    costs = link_lengths(problem.network) if routing == "length" and not all_fixed else None
    first = _first_routes(problem, costs)
    HOPS.check(sum((len(route) - 1) * d.count for route, d in zip(first, demands, strict=True)))
    routes = [route for route, d in zip(first, demands, strict=True) for _ in range(d.count)]
    served = [demand for demand in demands for _ in range(demand.count)]
    traffic = Traffic(problem.capacity, routes, served)
    method = "fixed" if all_fixed else routing
    if routing not in ("balanced", "joint"):
        traffic.routing = RoutingSummary(method, mean_hops(routes))
        return Routed(traffic)
    if all_fixed:
        traffic.routing = RoutingSummary(method, mean_hops(routes), traffic.max_load)
        return Routed(traffic)

    from wcplace.routing.balanced import balance

    balanced, prices = balance(RouteChoices(problem, traffic), clock.share(_SHARE_FOR_BALANCING))
    traffic = traffic.rerouted(balanced)
    for_joint = (traffic.max_load, mean_hops(routes)) if routing == "joint" else ()
    traffic.routing = RoutingSummary(method, mean_hops(balanced), prices.bound, *for_joint)
    return Routed(traffic, prices)


def _first_routes(problem: Problem, costs: Sequence[float] | None) -> list[Route]:
    """For each demand, its fixed route, else the shortest that it may take.

    Both directions between two nodes get the same route.
    """
    index = problem.network.index
    stated = [_stated_route(problem, demand, costs) for demand in problem.demands]
    ends = [(index[demand.source], index[demand.target]) for demand in problem.demands]
    pairs = {
        (a, b) if a < b else (b, a): None
        for route, (a, b) in zip(stated, ends, strict=True)
        if not route
    }
    shortest = _shortest_routes(problem, list(pairs), costs)
    return [
        route or (shortest[a, b] if a < b else shortest[b, a][::-1])
        for route, (a, b) in zip(stated, ends, strict=True)
    ]


def _shortest_routes(
    problem: Problem, pairs: Sequence[Pair], costs: Sequence[float] | None
) -> dict[Pair, Route]:
    network, max_detour = problem.network, problem.rules.max_detour
    router = Router(network)
    routes = router.routes(pairs, costs)
    if costs is not None and max_detour is not None:
        for pair, direct in router.routes(pairs).items():
            if len(routes[pair]) - 1 > (most := len(direct) - 1 + max_detour):
                routes[pair] = cheapest_within(network.adjacent, pair, costs, most, set()) or direct
    return routes


def _stated_route(problem: Problem, demand: Demand, costs: Sequence[float] | None) -> Route | None:
    """The demand's own route, or one through its included nodes. None leaves the choice open."""
    network = problem.network
    if demand.path:
        return tuple([network.index[name] for name in demand.path])
    if not demand.via:
        return None
    stops = [network.index[name] for name in (demand.source, *demand.via, demand.target)]
    route = route_through(network, stops, costs)
    if route is None:
        failure = (
            f"demand {quote(demand.id or demand.source)}: found no route without a loop "
            f"that passes {', '.join(map(quote, demand.via))} in this order."
        )
        if not demand.loose:
            raise InputError(f"{failure} Change its included nodes.")
        warn(f"{failure} They are marked loose, so it was routed without them.")
    elif costs is not None and (max_detour := problem.rules.max_detour) is not None:
        direct = route_through(network, stops, None) or route
        return route if len(route) <= len(direct) + max_detour else direct
    return route
