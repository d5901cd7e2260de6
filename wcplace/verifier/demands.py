"""Whether a plan's lightpaths are exactly those that the demands ask for."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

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
    paths = [path for _, path, _ in lightpaths if path]
    carried = Counter(_ends(paths, one_way))
    fixed: Counter[Path] = Counter()
    wanted: dict[Path, int] = {}
    passing: dict[Path, list[Demand]] = {}
    asked = _ends(((demand.source, demand.target) for demand in demands), one_way)
    for ends, demand in zip(asked, demands, strict=True):
        if demand.path:
            fixed[same_way(demand.path, one_way)] += demand.count
            continue
        wanted[ends] = wanted.get(ends, 0) + demand.count
        if demand.via and not demand.loose:
            passing.setdefault(ends, []).append(demand)
    spare = Counter(same_way(path, one_way) for path in paths) if fixed or passing else Counter()
    for path, count in (fixed - spare).items():
        yield f"the plan lacks {counted(count, 'lightpath')} on {', '.join(map(quote, path))}"
    for path, count in (fixed & spare).items():
        carried[path[0], path[-1]] -= count
    left: dict[Path, Counter[Path]] = {ends: Counter() for ends in passing}
    for path, count in (spare - fixed).items():
        left.get((path[0], path[-1]), Counter())[path] = count
    for ends in () if wanted == carried and not passing else wanted | carried:
        surplus = carried[ends] - wanted.get(ends, 0)
        unmet = _unmet(passing[ends], left[ends]) if ends in passing and not surplus else 0
        if not (surplus or unmet):
            continue
        between = ("from {} to {}" if one_way else "between {} and {}").format(*map(quote, ends))
        if surplus < 0:
            yield f"the plan lacks {counted(-surplus, 'lightpath')} {between}"
        elif surplus:
            yield f"the plan has {counted(surplus, 'lightpath')} {between} that no demand asks for"
        else:
            yield f"{counted(unmet, 'lightpath')} {between} must pass nodes that the plan avoids"


def _ends(paths: Iterable[Path], one_way: bool) -> Iterator[Path]:
    """The two ends of each path, in the order in which ``same_way`` has them."""
    return ((p[0], p[-1]) if one_way or p[0] < p[-1] else (p[-1], p[0]) for p in paths)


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
