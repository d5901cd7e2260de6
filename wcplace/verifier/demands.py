"""Whether a plan's lightpaths are exactly those that the demands ask for."""

from collections import Counter
from collections.abc import Iterator, Sequence

from wcplace.model.errors import counted, quote
from wcplace.model.plan import Lightpath
from wcplace.model.traffic import Demand

Path = tuple[str, ...]


def same_way(path: Path, one_way: bool) -> Path:
    """The path in a form that its reverse has too, unless direction matters."""
    return path if one_way else min(path, path[::-1])


def demand_faults(
    lightpaths: Sequence[Lightpath], demands: Sequence[Demand], one_way: bool
) -> Iterator[str]:
    """The lightpaths that the plan lacks, and those that it has in excess.

    Fixed routes take their lightpaths first, then demands with nodes to pass, then the rest.
    """
    spare = Counter(same_way(lightpath.path, one_way) for lightpath in lightpaths if lightpath.path)
    fixed: Counter[Path] = Counter()
    wanted: Counter[Path] = Counter()
    passing: dict[Path, list[Demand]] = {}
    for demand in demands:
        if demand.path:
            fixed[same_way(demand.path, one_way)] += demand.count
            continue
        ends = same_way((demand.source, demand.target), one_way)
        wanted[ends] += demand.count
        if demand.via and not demand.loose:
            passing.setdefault(ends, []).append(demand)
    for path, count in (fixed - spare).items():
        yield f"the plan lacks {counted(count, 'lightpath')} on {', '.join(map(quote, path))}"
    carried: dict[Path, Counter[Path]] = {}
    for path, count in (spare - fixed).items():
        carried.setdefault((path[0], path[-1]), Counter())[path] = count
    for ends in {**wanted, **carried}:
        paths = carried.get(ends, Counter())
        between = ("from {} to {}" if one_way else "between {} and {}").format(*map(quote, ends))
        if (surplus := paths.total() - wanted[ends]) < 0:
            yield f"the plan lacks {counted(-surplus, 'lightpath')} {between}"
        elif surplus:
            yield f"the plan has {counted(surplus, 'lightpath')} {between} that no demand asks for"
        elif ends in passing and (unmet := _unmet(passing[ends], paths)):
            yield f"{counted(unmet, 'lightpath')} {between} must pass nodes that the plan avoids"


def _unmet(demands: Sequence[Demand], paths: Counter[Path]) -> int:
    """Lightpaths that the best matching of paths to demands leaves without their nodes."""
    import networkx as nx

    flow: nx.DiGraph[object] = nx.DiGraph()
    flow.add_nodes_from(["demands", "paths"])
    for path, count in paths.items():
        flow.add_edge(path, "paths", capacity=count)
    for number, demand in enumerate(demands):
        flow.add_edge("demands", number, capacity=demand.count)
        for path in paths:
            ahead = iter(path if path[0] == demand.source else path[::-1])
            if all(node in ahead for node in demand.via):
                flow.add_edge(number, path)
    met = int(nx.maximum_flow_value(flow, "demands", "paths"))
    return sum(demand.count for demand in demands) - met
