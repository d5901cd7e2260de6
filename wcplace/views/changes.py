"""What a plan changes on a network in service, and the devices that it buys."""

from collections import Counter

from wcplace.model.capacity import Capacity
from wcplace.model.errors import counted
from wcplace.model.network import Network
from wcplace.model.plan import Plan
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


def fullest_links_grid(network: Network, plan: Plan) -> Grid:
    """Every link that is in use, by the share of its channels that the plan leaves free."""
    capacity = Capacity(network, plan.one_way, plan.multi_fibre)
    kept: Counter[int] = Counter()
    new: Counter[int] = Counter()
    for lightpath in plan.lightpaths:
        (kept if lightpath.kept else new).update(capacity.links_of(lightpath.path))
    used = kept + new
    rows = [
        {
            "Link": capacity.describe(link),
            "Fibres": capacity.fibres[link],
            "Kept": kept[link],
            "New": new[link],
            "Free": capacity.fibres[link] * plan.budget - used[link],
        }
        for link in sorted(used, key=lambda n: (-used[n] / capacity.fibres[n], -new[n], n))
    ]
    header = [
        "Link",
        *["Fibres"] * plan.multi_fibre,
        *["Kept"] * (plan.kept_count > 0),
        "New",
        "Free",
    ]
    return Grid("Fullest links", header, [[row[key] for key in header] for row in rows], header[1:])
