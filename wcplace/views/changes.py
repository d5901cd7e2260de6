"""What a plan changes on a network in service, and the devices that it buys."""

from collections import Counter
from collections.abc import Mapping
from itertools import pairwise
from typing import NamedTuple

from wcplace.model.capacity import Capacity
from wcplace.model.errors import counted
from wcplace.model.network import Network
from wcplace.model.plan import Plan
from wcplace.model.traffic import Traffic
from wcplace.views.words import Grid


def change_lines(plan: Plan) -> list[str]:
    """The lightpaths that are added and the devices that they need, if the plan counts those."""
    backups = sum(each.protects is not None and not each.kept for each in plan.lightpaths)
    added = counted(len(plan.lightpaths) - plan.kept_count - backups, "lightpath")
    added += f" and {counted(backups, 'backup')}" if backups else ""
    lines = [f"Adds {added} to {plan.kept_count:,} kept."] if plan.kept_count else []
    if backups and not lines:
        lines.append(f"Carries {added}.")
    if bill := plan.bill_of_materials:
        sites = counted(sum(count > 0 for count in bill.devices.values()), "site")
        line = f"Needs {counted(bill.total, 'new device')}" + (f" at {sites}" if bill.total else "")
        if bill.total:
            line += (
                "; no plan has fewer"
                if bill.optimal
                else f"; the lower bound is {bill.lower_bound:,}"
            )
            line += " with these routes" if plan.caveat else ""
        lines.append(f"{line}.")
    return lines


def additions(traffic: Traffic, plan: Plan) -> tuple[Counter[int], Counter[int]]:
    """For each of the network's links: its new lightpaths if others are kept, and its backups."""
    adjacent = traffic.network.adjacent
    new: Counter[int] = Counter()
    backups: Counter[int] = Counter()
    for route, lightpath in zip(traffic.routes, plan.lightpaths, strict=True):
        if lightpath.protects is not None or (plan.kept_count and not lightpath.kept):
            (backups if lightpath.protects else new).update(
                adjacent[a][b] for a, b in pairwise(route)
            )
    return new, backups


def load_unit(plan: Plan) -> str:
    """What a link's shade on a map counts."""
    return f"lightpaths on a {'fibre' if plan.multi_fibre else 'link'}{', one way' * plan.one_way}"


class LinkUse(NamedTuple):
    link: str
    fibres: int
    kept: int
    new: int
    free: int


def fullest_links(network: Network, plan: Plan) -> dict[int, LinkUse]:
    """How each link's channels are used, by its number in ``Capacity``, the fullest first."""
    capacity = Capacity(network, plan.one_way, plan.multi_fibre)
    kept: Counter[int] = Counter()
    new: Counter[int] = Counter()
    for lightpath in plan.lightpaths:
        (kept if lightpath.kept else new).update(capacity.links_of(lightpath.path))
    fibres, used = capacity.fibres, kept + new
    return {
        n: LinkUse(
            capacity.describe(n), fibres[n], kept[n], new[n], fibres[n] * plan.budget - used[n]
        )
        for n in sorted(range(len(fibres)), key=lambda n: (-used[n] / fibres[n], -new[n]))
    }


def fullest_links_grid(links: Mapping[int, LinkUse], plan: Plan) -> Grid:
    columns = {"Link": "link"} | ({"Fibres": "fibres"} if plan.multi_fibre else {})
    columns |= {"Kept": "kept", "New": "new"} if plan.kept_count else {"Lightpaths": "new"}
    columns["Free"] = "free"
    rows = [[getattr(use, field) for field in columns.values()] for use in links.values()]
    return Grid("Fullest links", list(columns), rows, list(columns)[1:])
