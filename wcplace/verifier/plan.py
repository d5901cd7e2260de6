"""The check of a whole plan: routes, wavelengths and clashes here, the rest beside it."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from wcplace.model.errors import counted, quote
from wcplace.model.network import Network
from wcplace.model.plan import Lightpath, Plan
from wcplace.model.rules import Rules
from wcplace.model.traffic import Demand
from wcplace.verifier.demands import demand_faults, same_way
from wcplace.verifier.detours import detour_faults


def violations(
    network: Network,
    plan: Plan,
    demands: Sequence[Demand] | None = None,
    demanded: Rules | None = None,
) -> list[str]:
    """One sentence for each thing wrong with the plan; none if it is valid.

    With ``demands``, the plan must also carry exactly those. It is checked under the rules that it
    states, except where others are ``demanded``. Its own limit on detours is checked only with the
    demands, which say whose routes were fixed.
    """
    rules = rules_checked(plan, demanded, demands is not None)
    found = [
        f"converter {quote(site)} is not a node of the topology"
        for site in plan.converters
        if site not in network.index
    ]
    converters = set(plan.converters)
    lit: dict[str, dict[str, list[int]]] = {name: {} for name in network.nodes}
    for a, b in map(network.ends, range(len(network.links))):
        lit[a][b] = []
        lit[b][a] = [] if rules.one_way else lit[a][b]
    well_formed = []
    for lightpath in plan.lightpaths:
        faults = _shape_faults(lightpath, lit)
        if not faults:
            well_formed.append(lightpath)
            faults = _wavelength_faults(lightpath, plan.budget, converters)
        found += [f"lightpath {lightpath.id} {fault}" for fault in faults]
    found += _clashes(well_formed, lit, rules.one_way)
    if demands is not None:
        found += demand_faults(plan.lightpaths, demands, rules.one_way)
    if rules.max_detour is not None:
        found += detour_faults(network, well_formed, demands or (), rules.max_detour, rules.one_way)
    return found


def rules_checked(plan: Plan, demanded: Rules | None, with_demands: bool) -> Rules:
    """The rules under which ``violations`` checks the plan."""
    stated = plan.rules if with_demands else replace(plan.rules, max_detour=None)
    if demanded is None:
        return stated
    return replace(stated, **{name: getattr(demanded, name) for name in demanded.on})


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
    lightpaths: Sequence[Lightpath], lit: dict[str, dict[str, list[int]]], one_way: bool
) -> Iterator[str]:
    if all(len(set(w)) == len(w) for a in lit for b, w in lit[a].items() if a < b or one_way):
        return
    holder: dict[tuple[tuple[str, ...], int], int] = {}
    for number, (id_, path, wavelengths) in enumerate(lightpaths):
        for (a, b), wavelength in zip(pairwise(path), wavelengths, strict=True):
            first = holder.setdefault((same_way((a, b), one_way), wavelength), number)
            if first != number:
                yield (
                    f"lightpaths {lightpaths[first].id} and {id_} both use wavelength "
                    f"{wavelength} on the link from {quote(a)} to {quote(b)}"
                )
