"""Why there is no plan, in words that claim no more than was proved."""

from typing import TYPE_CHECKING

from wcplace.model.errors import NoPlanError, counted, listed
from wcplace.model.options import option

if TYPE_CHECKING:
    from wcplace.placement.task import Task
    from wcplace.search.requirements import Requirement

_NAMES_IN_A_REFUSAL = 8


def check_load(task: "Task", budget: int) -> None:
    """Refuse a budget that is below L: that of the routes, or under ``joint`` of any routes."""
    load, prices = task.traffic.max_load, task.prices
    if budget >= load:
        return
    if prices and budget < prices.bound:
        raise NoPlanError(
            f"no plan exists, on any routes: the budget is {budget}, and {_bottleneck(task)}, so "
            f"no routing has L below {prices.bound}. Raise the budget."
        )
    if task.routes_are_free:
        return
    remedy = "Raise the budget"
    if task.traffic.routes_were_chosen:
        routings = ["joint"] if prices else ["balanced", "joint"]
        remedy += f", or lower L with {' or '.join(option('routing', r) for r in routings)}"
    raise NoPlanError(
        f"no plan exists{_scope(task)}: the budget is {budget} and the busiest link carries "
        f"L = {load} lightpaths. {remedy}."
    )


def no_plan(task: "Task", unmeetable: "Requirement | None") -> NoPlanError:
    """The error for a search that found no plan. ``unmeetable`` is its proof, if it has one."""
    without = " without the forbidden sites" if task.problem.forbidden else ""
    remedies = ["allow a site"] * bool(task.problem.forbidden) + ["raise the budget"]
    if task.traffic.routes_were_chosen and not task.routes_are_free:
        remedies.append(f"try {option('routing', 'joint')}")
    if unmeetable:
        return NoPlanError(
            f"no plan exists{without}{_scope(task)}, and that is proved: "
            f"{unmeetable.reason.sentence(_NAMES_IN_A_REFUSAL)}. {_one_of(remedies)}"
        )
    cause = "was interrupted" if task.clock.interrupted else "ran out of effort"
    remedies.insert(0, f"give a longer {option('time_limit')}")
    return NoPlanError(
        f"no plan was found{without}{_scope(task)}. The search {cause}, so one may still exist. "
        f"{_one_of(remedies)}",
        proved=False,
    )


def _scope(task: "Task") -> str:
    if not task.traffic.routes_were_chosen:
        return ""
    return " on any routes" if task.routes_are_free else " with these routes"


def _bottleneck(task: "Task") -> str:
    """The argument behind the lower bound on L."""
    assert task.prices
    cut = task.prices.cut()
    if cut is None:
        return "the links cannot carry the demands however they are shared"
    links, lightpaths = cut
    capacity = task.traffic.capacity
    names = listed([capacity.describe(link) for link in links], _NAMES_IN_A_REFUSAL)
    these = f"the link {names}" if len(links) == 1 else f"the {len(links)} links {names}"
    return f"{these} must carry {counted(lightpaths, 'lightpath')}"


def _one_of(remedies: list[str]) -> str:
    text = " or ".join(filter(None, [", ".join(remedies[:-1]), remedies[-1]]))
    return f"{text[0].upper()}{text[1:]}."
