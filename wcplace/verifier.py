"""Checks a plan against the definition of validity. Shares no code with the solvers."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise

from wcplace.model.errors import counted, quote
from wcplace.model.network import Network
from wcplace.model.plan import Lightpath, Plan
from wcplace.model.traffic import Demand

Path = tuple[str, ...]


def violations(network: Network, plan: Plan, demands: Sequence[Demand] | None = None) -> list[str]:
    """One sentence for each thing wrong with the plan; none if it is valid.

    With ``demands``, the plan must also carry exactly those, in either direction.
    """
    found = [
        f"converter {quote(site)} is not a node of the topology"
        for site in plan.converters
        if site not in network.index
    ]
    converters = set(plan.converters)
    lit: dict[str, dict[str, list[int]]] = {name: {} for name in network.nodes}
    for a, b in map(network.ends, range(len(network.links))):
        lit[a][b] = lit[b][a] = []
    well_formed = []
    for lightpath in plan.lightpaths:
        faults = _shape_faults(lightpath, lit)
        if not faults:
            well_formed.append(lightpath)
            faults = _wavelength_faults(lightpath, plan.budget, converters)
        found += [f"lightpath {lightpath.id} {fault}" for fault in faults]
    found += _clashes(well_formed, lit)
    if demands is not None:
        found += _demand_faults(plan.lightpaths, demands)
    return found


def _shape_faults(lightpath: Lightpath, lit: dict[str, dict[str, list[int]]]) -> list[str]:
    """What is wrong with the route. If nothing is, its wavelengths are entered in ``lit``."""
    _, path, wavelengths = lightpath
    if len(path) < 2:
        return ["has fewer than two nodes"]
    try:
        links = [lit[a][b] for a, b in pairwise(path)]
    except KeyError:
        return [
            f"passes {quote(node)}, which is not a node" for node in path if node not in lit
        ] or [
            f"goes from {quote(a)} to {quote(b)}, which no link joins"
            for a, b in pairwise(path)
            if b not in lit[a]
        ]
    if len(set(path)) < len(path):
        return [
            f"visits {quote(node)} more than once" for node, n in Counter(path).items() if n > 1
        ]
    if len(wavelengths) != len(links):
        return [f"has {counted(len(wavelengths), 'wavelength')} for {counted(len(links), 'link')}"]
    if set(map(type, wavelengths)) != {int}:
        odd = next(w for w in wavelengths if type(w) is not int)
        return [f"has the wavelength {quote(odd)}, which is not a whole number"]
    for link, wavelength in zip(links, wavelengths, strict=True):
        link.append(wavelength)
    return []


def _wavelength_faults(lightpath: Lightpath, budget: int, converters: set[str]) -> list[str]:
    _, path, wavelengths = lightpath
    distinct = sorted(set(wavelengths))
    faults = [
        f"uses wavelength {w}, "
        + ("but they are numbered from 1" if w < 1 else f"over the budget of {budget}")
        for w in distinct
        if not 1 <= w <= budget
    ]
    if len(distinct) > 1:
        faults += [
            f"changes from wavelength {before} to {after} at {quote(node)}, which has no converter"
            for node, (before, after) in zip(path[1:], pairwise(wavelengths), strict=False)
            if before != after and node not in converters
        ]
    return faults


def _clashes(
    lightpaths: Sequence[Lightpath], lit: dict[str, dict[str, list[int]]]
) -> Iterator[str]:
    if all(len(set(w)) == len(w) for a in lit for b, w in lit[a].items() if a < b):
        return
    holder: dict[tuple[str, str, int], int] = {}
    for number, (id_, path, wavelengths) in enumerate(lightpaths):
        for (a, b), wavelength in zip(pairwise(path), wavelengths, strict=True):
            first = holder.setdefault((min(a, b), max(a, b), wavelength), number)
            if first != number:
                yield (
                    f"lightpaths {lightpaths[first].id} and {id_} both use wavelength "
                    f"{wavelength} on the link from {quote(a)} to {quote(b)}"
                )


def _either_way(path: Path) -> Path:
    return min(path, path[::-1])


def _demand_faults(lightpaths: Sequence[Lightpath], demands: Sequence[Demand]) -> Iterator[str]:
    """Fixed routes take their lightpaths first, then demands with nodes to pass, then the rest."""
    spare = Counter(_either_way(lightpath.path) for lightpath in lightpaths if lightpath.path)
    fixed: Counter[Path] = Counter()
    wanted: Counter[Path] = Counter()
    passing: dict[Path, list[Demand]] = {}
    for demand in demands:
        if demand.path:
            fixed[_either_way(demand.path)] += demand.count
            continue
        ends = _either_way((demand.source, demand.target))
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
        between = f"between {quote(ends[0])} and {quote(ends[1])}"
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
