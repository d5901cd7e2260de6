"""From demands to lightpaths with routes."""

from collections import Counter
from collections.abc import Iterator

from wcplace.model.choices import Routing
from wcplace.model.clock import Clock
from wcplace.model.errors import InputError, quote, warn
from wcplace.model.limits import HOPS
from wcplace.model.network import Network
from wcplace.model.problem import Problem
from wcplace.model.traffic import Demand, Route, RoutingSummary, Traffic
from wcplace.routing.balanced import balance
from wcplace.routing.shortest import Pair, Router, link_lengths
from wcplace.routing.waypoints import route_through

_SHARE_FOR_BALANCING = 1 / 2
"""The share of a time limit that balancing may take. The rest is for the method."""


def route_demands(problem: Problem, routing: Routing, clock: Clock) -> Traffic:
    """One lightpath for each unit of each demand, in order. Fixed routes stay fixed."""
    network, demands = problem.network, problem.demands
    index = network.index
    by_length = routing == "length" and not all(demand.path for demand in demands)
    costs = link_lengths(network) if by_length else None
    fixed = [_fixed_route(network, demand, costs) for demand in demands]
    ends = [(index[demand.source], index[demand.target]) for demand in demands]
    wanted: dict[Pair, int] = {}
    fixed_counts: Counter[Route] = Counter()
    for demand, route, (a, b) in zip(demands, fixed, ends, strict=True):
        if route:
            fixed_counts[route] += demand.count
        else:
            pair = (a, b) if a < b else (b, a)
            wanted[pair] = wanted.get(pair, 0) + demand.count
    router = Router(network)
    shortest = router.routes(wanted, costs)
    hops = sum((len(shortest[pair]) - 1) * count for pair, count in wanted.items())
    HOPS.check(hops + sum((len(route) - 1) * count for route, count in fixed_counts.items()))

    bound = None
    chosen: dict[Pair, Iterator[Route]] = {}
    if routing == "balanced":
        start = {pair: Counter({shortest[pair]: count}) for pair, count in wanted.items()}
        shares, bound = balance(
            network, router, start, fixed_counts, clock.share(_SHARE_FOR_BALANCING)
        )
        chosen = {pair: share.elements() for pair, share in shares.items()}

    routes: list[Route] = []
    for demand, route, (a, b) in zip(demands, fixed, ends, strict=True):
        pair = (a, b) if a < b else (b, a)
        if route:
            routes += [route] * demand.count
        elif chosen:
            routes += [next(chosen[pair])[:: 1 if a < b else -1] for _ in range(demand.count)]
        else:
            routes += [shortest[pair] if a < b else shortest[pair][::-1]] * demand.count
    mean_hops = sum(map(len, routes)) / len(routes) - 1 if routes else 0.0
    summary = RoutingSummary(routing if wanted else "fixed", round(mean_hops, 3), bound)
    served = [demand for demand in demands for _ in range(demand.count)]
    return Traffic(problem.capacity, routes, served, summary)


def _fixed_route(network: Network, demand: Demand, costs: list[float] | None) -> Route | None:
    """The demand's own route, or one through its included nodes. None leaves the choice open."""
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
    return route
