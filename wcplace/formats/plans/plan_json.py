"""The plan file. Version 2 is version 1 with rules beyond the paper, and is written only then."""

import json
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import asdict
from typing import Any

from wcplace.formats.shared.demand_builder import DemandBuilder
from wcplace.formats.shared.document import Document
from wcplace.formats.shared.output import write_json
from wcplace.formats.syntax.tree import as_map, as_text, dig, entries
from wcplace.model.errors import InputError, Where, quote
from wcplace.model.network import Network
from wcplace.model.numbers import exact
from wcplace.model.options import named_as_arguments
from wcplace.model.plan import Lightpath, Plan, Reason
from wcplace.model.rules import Rules
from wcplace.model.splitting import Component
from wcplace.model.stars import Star
from wcplace.model.traffic import RoutingSummary

FORMAT = "wcplace-plan"
NEWEST_VERSION = 2
_STAR_KEYS = ("center", "degree", "load", "multiplicity", "bipartite")
STAR_COLUMNS = (*_STAR_KEYS, "shannon", "vizing", "bound", "over_budget", "converter")
_VALUES: dict[str, type | tuple[type, ...]] = {
    "method": str,
    "alpha": (int, float),
    "max_load": int,
    "feedback_set_optimal": bool,
    "feedback_set_lower_bound": int,
    "lower_bound": int,
    "optimal": bool,
    "interrupted": bool,
    "fewer_suffice": int,
}
_OCCASIONAL: dict[str, type] = {"bound_holds_for": str, "sufficient_set_lower_bound": int}
"""Written only where they are set."""
_NODE_LISTS = ("existing", "forbidden", "feedback_set", "star_centers")


def star_record(star: Star, budget: int, converter: bool) -> dict[str, Any]:
    record = {key: getattr(star, key) for key in STAR_COLUMNS[:-2]}
    return record | {"over_budget": star.bound > budget, "converter": converter}


def split_record(components: tuple[Component, ...]) -> dict[str, Any]:
    return {"components": [{"kind": piece.kind, "links": piece.links} for piece in components]}


def write_plan_json(plan: Plan) -> Iterator[str]:
    sites = set(plan.converters)
    occasional = {key: getattr(plan, key) for key in (*_OCCASIONAL, "caveat", "max_detour")}
    rules = {"one_way": plan.one_way} if plan.one_way else {}
    return write_json(
        {"format": FORMAT, "version": NEWEST_VERSION if rules else 1}
        | rules
        | {key: getattr(plan, key) for key in ("method", "alpha", "max_load", "budget")}
        | {"wavelengths_used": plan.wavelengths_used, "converters": plan.converters}
        | {"conversions": dict(plan.conversions)}
        | {key: getattr(plan, key) for key in (*_NODE_LISTS, *_VALUES)}
        | {key: value for key, value in occasional.items() if value is not None}
        | {
            "reasons": [asdict(reason) | {"text": str(reason)} for reason in plan.reasons],
            "routing": _routing_record(plan.routing) if plan.routing else None,
            "stars": [star_record(s, plan.budget, s.center in sites) for s in plan.stars],
            "split": split_record(plan.split),
            "lightpaths": _lightpath_lines(plan),
        }
    )


def _routing_record(routing: RoutingSummary) -> dict[str, Any]:
    return {k: v for k, v in asdict(routing).items() if v is not None or k == "lower_bound"}


def _lightpath_lines(plan: Plan) -> Iterator[str]:
    encode = json.JSONEncoder().encode
    for id_, path, wavelengths in plan.lightpaths:
        yield f'{{"id": {encode(id_)}, "path": {encode(path)}, "wavelengths": {list(wavelengths)}}}'


def read_plan(document: Document, network: Network) -> Plan:
    """Names that match no node and wavelengths that are no numbers are left for the verifier."""
    tree = document.parse_tree(numbers=True) if document.syntax == "tree" else None
    for key in ("budget", "converters", "lightpaths"):
        if not isinstance(tree, dict) or key not in tree:
            raise InputError(
                f"not a plan: it has no {quote(key)}. "
                "Give the JSON of a plan, as wcplace writes it."
            )
    tree = as_map(tree, "a plan")
    if _whole(tree.get("version", 1)) not in (1, NEWEST_VERSION) and tree.get("format") == FORMAT:
        raise InputError(
            f"the plan's version is {quote(tree['version'])}, and the newest that is known here is "
            f"{NEWEST_VERSION}. Upgrade wcplace."
        )
    budget = _whole(tree["budget"])
    if type(budget) is not int or budget < 0:
        raise InputError(f"the budget is {quote(budget)}. Give a whole number of wavelengths.")
    exact_names = {name: name for name in network.nodes}

    def names(values: object, what: str) -> tuple[str, ...]:
        if not isinstance(values, list):
            raise InputError(f"{what} must be a list of node names.")
        with suppress(KeyError, TypeError):
            return tuple([exact_names[name] for name in values])
        texts = [as_text(value, "a node's name") for value in values]
        return tuple(
            t if (n := network.matcher.get(t)) is None else network.nodes[n] for t in texts
        )

    lightpaths: list[Lightpath] = []
    where: Where = None
    try:
        for where, entry in entries(tree, "lightpaths"):  # noqa: B007
            wavelengths = as_map(entry, "a lightpath").get("wavelengths")
            if not isinstance(wavelengths, list):
                raise InputError('"wavelengths" must be a list, with one for each link.')
            id_ = as_text(len(lightpaths) + 1 if entry.get("id") is None else entry["id"], "the id")
            path = names(entry.get("path"), '"path"')
            lightpaths.append(Lightpath(id_, path, tuple(map(_whole, wavelengths))))
    except InputError as error:
        raise error.at(where) from None
    kinds = _VALUES | _OCCASIONAL
    notes = {key: tree[key] for key, kind in kinds.items() if isinstance(tree.get(key), kind)}
    for key in _NODE_LISTS:
        if isinstance(tree.get(key), list):
            notes[key] = names(tree[key], quote(key))
    converters = tuple(dict.fromkeys(names(tree["converters"], '"converters"')))
    return Plan(budget, converters, tuple(lightpaths), **notes, **_rules(tree), **_details(tree))


def _rules(tree: dict[str, Any]) -> dict[str, Any]:
    """The rules that the plan states. They decide what is valid, so none is guessed at."""
    stated = {key: tree[key] for key in ("one_way", "max_detour") if tree.get(key) is not None}
    with named_as_arguments():
        Rules(**stated)
    return stated


def _whole(value: Any) -> Any:
    """The integer that ``3.0`` or ``"3"`` stands for; anything else as it is."""
    if type(value) is int:
        return value
    number = exact(value)
    return int(number) if number is not None and number.denominator == 1 else value


def _details(tree: dict[str, Any]) -> dict[str, Any]:
    """The explanatory parts, where they are as wcplace writes them. Validity needs none."""

    def links(entry: dict[str, Any]) -> tuple[tuple[str, str], ...]:
        return tuple((str(a), str(b)) for a, b in entry["links"])

    readers: dict[str, Callable[[], object]] = {
        "conversions": lambda: {site: int(n) for site, n in tree["conversions"].items()},
        "routing": lambda: RoutingSummary(**tree["routing"]),
        "stars": lambda: tuple(Star(*(star[k] for k in _STAR_KEYS)) for star in tree["stars"]),
        "split": lambda: tuple(
            Component(piece["kind"], links(piece)) for piece in dig(tree, "split", "components")
        ),
        "reasons": lambda: tuple(
            Reason(tuple(map(str, r["nodes"])), links(r), str(r["because"]))
            for r in tree["reasons"]
        ),
    }
    details = {}
    for key, read in readers.items():
        with suppress(KeyError, TypeError, ValueError, AttributeError, OverflowError):
            details[key] = read()
    return details


def read_demands(document: Document, builder: DemandBuilder) -> None:
    """A plan's lightpaths as fixed routes."""
    for where, entry in entries(as_map(document.tree, "a plan"), "lightpaths"):
        try:
            path = [
                as_text(n, "a node's name")
                for _, n in entries(as_map(entry, "a lightpath"), "path")
            ]
            id_ = entry.get("id")
            builder.add(None, None, path=path, id_=None if id_ is None else as_text(id_, "the id"))
        except InputError as error:
            raise error.at(where) from None
