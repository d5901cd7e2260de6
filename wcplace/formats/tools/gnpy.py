"""GNPy's network JSON and service requests."""

from collections import Counter
from typing import Any

from wcplace.formats.shared.demand_builder import DemandBuilder
from wcplace.formats.shared.document import Document
from wcplace.formats.shared.network_builder import NetworkBuilder, to_float
from wcplace.formats.syntax.tree import as_map, as_text, dig, entries, is_blank
from wcplace.model.errors import InputError, Where, counted, quote, warn
from wcplace.model.options import option

_KM_IN = {"km": 1.0, "m": 0.001}
_SLOWEST_LINE = 10**6
"""Bit/s. A smaller line rate is meant in Gbit/s."""

Elements = dict[str, dict[str, Any]]


def read_topology(document: Document, builder: NetworkBuilder) -> None:
    """ROADMs are the nodes, and so is a transceiver that sits on a line without one."""
    tree = as_map(document.tree, "a GNPy file")
    if "elements" not in tree:
        raise InputError("these are GNPy service requests, not a topology. Give the network first.")
    if isinstance(name := tree.get("network_name"), str) and name:
        builder.name = name
    elements, following = _elements(tree)
    kinds = {uid: str(element.get("type")).lower() for uid, element in elements.items()}
    for a, after in following.items():
        for b in after:
            for trx, roadm in ((a, b), (b, a)):
                if (kinds[trx], kinds[roadm]) == ("transceiver", "roadm"):
                    builder.aliases[trx] = roadm
    nodes = {
        uid: dig(elements[uid], "metadata", "location")
        for uid, kind in kinds.items()
        if kind in ("roadm", "transceiver") and uid not in builder.aliases
    }
    cities = {uid: city for uid, at in nodes.items() if isinstance(city := dig(at, "city"), str)}
    uses = Counter(cities.values())
    for uid, location in nodes.items():
        builder.add_node(uid)
        place = {"lon": dig(location, "longitude"), "lat": dig(location, "latitude")}
        builder.locate_by_fields(uid, builder.usable(place))
    ends = {uid: uid for uid in nodes} | builder.aliases
    builder.aliases = {c: uid for uid, c in cities.items() if uses[c] == 1} | builder.aliases
    _add_links(elements, following, ends, builder)


def _elements(tree: dict[str, Any]) -> tuple[Elements, dict[str, list[str]]]:
    elements: Elements = {}
    where: Where = None
    try:
        for where, entry in entries(tree, "elements"):  # noqa: B007
            uid = as_text(as_map(entry, "an element").get("uid"), "the uid")
            if elements.setdefault(uid, entry) is not entry:
                raise InputError(f"the uid {quote(uid)} is used twice. Rename one.")
        following: dict[str, list[str]] = {uid: [] for uid in elements}
        for where, entry in entries(tree, "connections"):  # noqa: B007
            a, b = (as_text(dig(entry, end), end) for end in ("from_node", "to_node"))
            if unknown := [uid for uid in (a, b) if uid not in elements]:
                raise InputError(f"no element has the uid {quote(unknown[0])}. Correct it.")
            if b not in following[a][-1:]:
                following[a].append(b)
    except InputError as error:
        raise error.at(where) from None
    return elements, following


def _add_links(
    elements: Elements, following: dict[str, list[str]], ends: dict[str, str], to: NetworkBuilder
) -> None:
    """Follow each chain of line elements. A chain and its way back are one duplex link."""
    unpaired: Counter[tuple[str, str]] = Counter()
    dead_ends = 0
    for start, source in ends.items():
        for uid in following[start]:
            chain: dict[str, float | None] = {}
            while uid not in ends and uid not in chain and following[uid]:
                if len(following[uid]) > 1 or uid in to.line_elements:
                    remedy = "Put a ROADM where lines meet."
                    raise InputError(f"the line branches at {quote(uid)}. {remedy}")
                chain[uid] = _length(uid, elements[uid])
                uid = following[uid][0]
            target = ends.get(uid)
            if target is None:
                dead_ends += 1
            elif chain or source != target:
                to.line_elements |= dict.fromkeys(chain, (source, target))
                spans = [km for km in chain.values() if km is not None]
                known = any(spans) and len(spans) == len(chain)
                if unpaired[target, source]:
                    unpaired[target, source] -= 1
                else:
                    unpaired[source, target] += 1
                    to.add_link(source, target, round(sum(spans), 9) if known else None)
    to.warn_of_no_way_back(list(unpaired.elements()))
    if dead_ends:
        warn(f"{to.label}: ignored {counted(dead_ends, 'line')} with no node at the far end.")


def _length(uid: str, element: dict[str, Any]) -> float | None:
    """In km: 0 for an amplifier, None for a fibre that does not say."""
    unit = str(dig(element, "params", "length_units") or "km")
    try:
        length = to_float(dig(element, "params", "length"), "length")
        if length is not None and unit not in _KM_IN:
            raise InputError(f"unknown length unit {quote(unit)}. Use km or m.")
    except InputError as error:
        raise error.at(f"element {quote(uid)}") from None
    if length is None:
        return None if "fiber" in str(element.get("type")).lower() else 0
    return length * _KM_IN[unit]


def has_demands(document: Document) -> bool:
    return isinstance(document.tree, dict) and "path-request" in document.tree


def read_demands(document: Document, builder: DemandBuilder) -> None:
    if builder.line_rate and builder.line_rate < _SLOWEST_LINE:
        rate = option("line_rate")
        warn(f"{builder.label}: GNPy's volumes are in bit/s, so {rate} was taken as Gbit/s.")
        builder.line_rate *= 10**9
    unmodelled: set[str] = set()
    rivals = _rivals(document.tree)
    for where, entry in entries(document.tree, "path-request"):
        try:
            _add_request(as_map(entry, "a request"), rivals, builder, unmodelled)
        except InputError as error:
            raise error.at(where) from None
    for what in sorted(unmodelled):
        builder.ignore(what)


def _rivals(tree: dict[str, Any]) -> dict[str, list[str]]:
    """For each request's id, those that a synchronization vector keeps it disjoint from.

    As in GNPy, that means no shared link, whatever kind of disjointness the vector names.
    """
    known = {
        dig(request, "request-id")
        for _, request in entries(tree, "path-request")
        if isinstance(dig(request, "request-id"), str)
    }
    rivals: dict[str, list[str]] = {}
    for where, vector in entries(tree, "synchronization"):
        try:
            numbers = entries(as_map(dig(vector, "svec"), "an svec"), "request-id-number")
            ids = [as_text(id_, "a request's id") for _, id_ in numbers]
            if unknown := [id_ for id_ in ids if id_ not in known]:
                raise InputError(f"no request has the id {quote(unknown[0])}. Correct it.")
        except InputError as error:
            raise error.at(where) from None
        for id_ in ids:
            rivals.setdefault(id_, []).extend(other for other in ids if other != id_)
    return rivals


def _add_request(
    request: dict[str, Any],
    rivals: dict[str, list[str]],
    builder: DemandBuilder,
    unmodelled: set[str],
) -> None:
    signal = dig(request, "path-constraints", "te-bandwidth")
    if any(dig(signal, key) for key in ("trx_type", "trx_mode", "spacing", "output-power")):
        unmodelled.add("transceiver types, channel spacing and power")
    slots = dig(signal, "effective-freq-slot")
    if any(dig(slot, "N") or dig(slot, "M") for slot in (slots if isinstance(slots, list) else ())):
        unmodelled.add("fixed frequency slots")
    objects = as_map(request.get("explicit-route-objects") or {}, "explicit-route-objects")
    if objects.get("route-object-exclude-always"):
        unmodelled.add("excluded nodes")
    hops = [hop for _, hop in entries(objects, "route-object-include-exclude")]
    hops.sort(key=lambda hop: to_float(dig(hop, "index"), "index") or 0)
    via: list[str] = []
    loose = True
    network = builder.network
    for hop in hops:
        if "exclude" in str(dig(hop, "explicit-route-usage")):
            unmodelled.add("excluded nodes")
            continue
        name = as_text(dig(hop, "num-unnum-hop", "node-id"), "an included node-id")
        line = network.line_elements.get(name)
        via += [network.nodes[node] for node in line] if line else [name]
        loose &= str(dig(hop, "num-unnum-hop", "hop-type")).upper() == "LOOSE"
    stated = request.get("request-id")
    id_ = None if is_blank(stated) else as_text(stated, "the request-id")
    builder.add(
        as_text(request.get("source"), "the source"),
        as_text(request.get("destination"), "the destination"),
        builder.lightpaths(volume=dig(signal, "path_bandwidth")),
        id_=id_,
        via=via,
        loose=loose and bool(via),
        disjoint_from=rivals.get(id_ or "", ()),
    )
