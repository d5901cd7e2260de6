"""Net2Plan's .n2p files: the links and offered traffic of one layer.

Version 1 has one network, whose nodes are numbered by their place. Later versions have layers.
"""

import re

from wcplace.formats.shared.demand_builder import DemandBuilder, DirectedRow
from wcplace.formats.shared.document import Document
from wcplace.formats.shared.network_builder import Arc, NetworkBuilder, to_float
from wcplace.formats.syntax.tree import as_text
from wcplace.formats.syntax.xmltree import Element
from wcplace.model.errors import InputError, counted, listed, quote, warn
from wcplace.model.names import fold
from wcplace.model.network import Network
from wcplace.model.options import option

_OPTICAL = (r"\b[cd]?wdm\b", r"wdm|optic|fib(re|er)|physical|\b(ots|oms|eon)\b")
"""Names of the layer of fibres, the surest first."""


def read_topology(document: Document, builder: NetworkBuilder) -> None:
    builder.name = document.xml.attributes.get("name") or builder.name
    _add_nodes(document.xml, builder)
    if not builder.names() and has_demands(document):
        raise InputError("this is Net2Plan traffic with no nodes. Give the topology first.")
    layer, doubt = _layer(document)
    if doubt:
        warn(f"{builder.label}: {doubt}")
    arcs = []
    for link in (layer or document.xml).all(*(() if layer else ("physicalTopology",)), "link"):
        try:
            a, b = (_required(link, key) for key in ("originNodeId", "destinationNodeId"))
            km = link.attributes.get("lengthInKm", link.attributes.get("linkLengthInKm"))
            arcs.append(Arc(a, b, to_float(km, "length"), link.line))
        except InputError as error:
            raise error.at(link.line) from None
    if not any(arc.length for arc in arcs):  # Net2Plan writes 0 where no length was set.
        arcs = [arc._replace(length=None) for arc in arcs]
        builder.assumed_degrees = "xCoord, yCoord"
    builder.add_arcs(arcs)


def has_demands(document: Document) -> bool:
    return bool(_demands(document))


def read_demands(document: Document, builder: DemandBuilder) -> None:
    """Offered traffic is a volume in one direction."""
    names = _names(document, builder.network, builder.label)
    rows: list[DirectedRow] = []
    for demand in _demands(document):
        try:
            ids = [_required(demand, key) for key in ("ingressNodeId", "egressNodeId")]
            if unknown := [id_ for id_ in ids if id_ not in names]:
                raise InputError(f"no node has the id {quote(unknown[0])}. Correct the demand.")
            is_old = "offeredTrafficInErlangs" in demand.attributes
            volume = _required(demand, "offeredTrafficInErlangs" if is_old else "offeredTraffic")
            count = builder.lightpaths(volume=volume)
        except InputError as error:
            raise error.at(demand.line) from None
        rows.append((names[ids[0]], names[ids[1]], count, demand.attributes.get("id"), demand.line))
    builder.add_directed(rows)
    layer = _layer(document)[0] or document.xml
    if routes := sum(1 for _ in layer.descendants("route")):
        warn(f"{builder.label}: ignored {counted(routes, 'stored route')}; routes are chosen anew.")
    if multicast := len(layer.all("multicastDemand")):
        builder.ignore(counted(multicast, "multicast demand"))


def _required(element: Element, key: str) -> str:
    return as_text(element.attributes.get(key), f"the attribute {key}")


def _add_nodes(root: Element, builder: NetworkBuilder) -> None:
    numbered = root.all("physicalTopology", "node")
    for place, node in enumerate(numbered or root.all("node")):
        try:
            id_ = str(place) if numbered else _required(node, "id")
            builder.add_node(id_, node.attributes.get("name"))
            x, y = node.attributes.get("xCoord"), node.attributes.get("yCoord")
            builder.locate_by_fields(id_, builder.usable({"lon": x, "lat": y}))
        except InputError as error:
            raise error.at(node.line) from None


def _names(document: Document, network: Network, label: str) -> dict[str, str]:
    """The network's name for each of the file's ids. A file of traffic alone goes by place."""
    own = NetworkBuilder(label, "")
    _add_nodes(document.xml, own)
    names = own.names()
    if not names:
        return {str(place): name for place, name in enumerate(network.nodes)}
    is_traffic = not any(document.xml.descendants("link")) and len(names) == len(network.nodes)
    if is_traffic and all(network.matcher.get(name) is None for name in names.values()):
        warn(f"{label}: its nodes have other names than the topology's, and were matched in order.")
        return dict(zip(names, network.nodes, strict=True))
    return names


def _demands(document: Document) -> list[Element]:
    layer = _layer(document)[0]
    return layer.all("demand") if layer else document.xml.all("demandSet", "demandEntry")


def _layer(document: Document) -> tuple[Element | None, str]:
    """The layer that was asked for, else the optical one; and a warning if that is a guess."""
    layers = document.xml.all("layer")
    choice = (
        f"Give {option('layer')} with one of {listed([quote(_title(each)) for each in layers])}."
    )
    if document.layer is not None:
        for layer in layers:
            if fold(_title(layer)) == fold(document.layer):
                return layer, ""
        remedy = choice if layers else f"Leave out {option('layer')}."
        raise InputError(f"no layer is named {quote(document.layer)}. {remedy}")
    if len(layers) < 2:
        return next(iter(layers), None), ""
    for pattern in _OPTICAL:
        named = [layer for layer in layers if re.search(pattern, _technology(layer))]
        if len(named) == 1:
            is_bare = not named[0].all("link") and any(each.all("link") for each in layers)
            doubt = f"the layer {quote(_title(named[0]))} has no links. Not it? {choice}"
            return named[0], doubt if is_bare else ""
    linked = [layer for layer in named or layers if layer.all("link")] or layers
    lowest = [layer for layer in linked if not _is_carried(layer, document.xml)]
    if len(lowest) != 1:
        raise InputError(f"it is not clear which layer has the fibres. {choice}")
    doubt = f"read the layer {quote(_title(lowest[0]))}, the lowest with links. Not it? {choice}"
    return lowest[0], doubt


def _title(layer: Element) -> str:
    return layer.attributes.get("name") or layer.attributes.get("id", "")


def _technology(layer: Element) -> str:
    """Its name without what carries it: ``IP over WDM`` is the IP layer."""
    return re.sub(r"[ _-]over[ _-].*", "", _title(layer).lower())


def _is_carried(layer: Element, root: Element) -> bool:
    """Whether its links are demands of another layer. Before version 4, layers share link ids."""
    links = {link.attributes.get("id") for link in layer.all("link")}
    return any(
        each.attributes["upperLayerId"] == layer.attributes.get("id")
        if "upperLayerId" in each.attributes
        else each.attributes.get("upperLayerLinkId") in links
        for each in root.children
        if each.tag.startswith("layerCoupling")
    )
