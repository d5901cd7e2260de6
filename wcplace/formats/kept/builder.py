"""Turns the live lightpaths of any format into checked ``Kept`` lightpaths."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import pairwise

from wcplace.formats.kept.channels import check_wavelength
from wcplace.formats.shared.demand_builder import checked_route
from wcplace.model.capacity import Capacity
from wcplace.model.errors import InputError, Where, counted, quote
from wcplace.model.grid import Grid
from wcplace.model.kept import Kept
from wcplace.model.lightpath import Lightpath
from wcplace.model.limits import LIGHTPATHS
from wcplace.model.network import Network
from wcplace.model.options import option
from wcplace.model.rules import Rules


class KeptBuilder:
    """Checks each lightpath against the network, the grid and those before it."""

    def __init__(self, network: Network, label: str, rules: Rules) -> None:
        self.network = network
        self.label = label
        self.rules = rules
        self._capacity = Capacity(network, rules.one_way, rules.fibres)
        self._lightpaths: list[Lightpath] = []
        self._users: dict[tuple[int, int], list[tuple[int | None, str]]] = {}
        """For each link and wavelength: each user's fibre, if stated, and its name in messages."""

    def add(self, lightpath: Lightpath, where: Where, sites: Sequence[str] | None = None) -> None:
        """Check and keep one lightpath. With ``sites``, it may change wavelength only at those."""
        try:
            self._add(lightpath, where, sites)
        except InputError as error:
            raise error.at(where) from None

    def check_direction(self, one_way: bool) -> None:
        """Refuse a plan whose lightpaths are one-way if ours are not, or the other way round."""
        if one_way != self.rules.one_way:
            kind, remedy = ("one-way", "Add") if one_way else ("duplex", "Leave out")
            raise InputError(f"these lightpaths are {kind}. {remedy} {option('one_way')}.")

    def lowest_wavelength(self) -> int:
        return min((min(each.wavelengths) for each in self._lightpaths), default=0)

    def build(self, sites: Iterable[str] = (), budget: int = 0, grid: Grid | None = None) -> Kept:
        """Wherever a kept lightpath passes a device there is a site, besides these."""
        lightpaths = self._lightpaths
        names = [*sites, *(node for each in lightpaths for node in each.device_nodes)]
        highest = max((max(each.wavelengths) for each in lightpaths), default=0)
        nodes = self.network.find_all(names)
        return Kept(tuple(self._with_ids()), nodes, max(budget, highest), grid)

    def _add(self, lightpath: Lightpath, where: Where, sites: Sequence[str] | None) -> None:
        network = self.network
        path = tuple(network.nodes[node] for node in checked_route(network, lightpath.path))
        links = self._capacity.links_of(path)
        wavelengths = tuple(check_wavelength(w, self.rules.grid) for w in lightpath.wavelengths)
        fibres = lightpath.fibres
        for noun, values in (("wavelength", wavelengths), ("fibre", fibres or links)):
            if len(values) != len(links):
                has = f"{counted(len(values), noun)} for {counted(len(links), 'link')}"
                raise InputError(f"this lightpath has {has}. Give one for each link.")
        for node, (before, after) in zip(path[1:], pairwise(wavelengths), strict=False):
            if before != after and sites is not None and node not in sites:
                raise InputError(
                    f"this lightpath changes wavelength at {quote(node)}, where its plan has no "
                    "converter. Add that to the converters."
                )
        name = f"lightpath {lightpath.id}" if lightpath.id else "the lightpath"
        name += f" on line {where}" if isinstance(where, int) else f" ({where})"
        for hop, place in enumerate(zip(links, wavelengths, strict=True)):
            self._take(*place, fibres[hop] if fibres else None, name)
        LIGHTPATHS.check(len(self._lightpaths) + 1)
        checked = lightpath._replace(path=path, wavelengths=wavelengths, kept=True)
        if devices := lightpath.regenerated_at:
            devices = tuple(network.nodes[network.matcher.find(node)] for node in devices)
            if stray := [node for node in devices if node not in path[1:-1]]:
                raise InputError(
                    f"this lightpath is regenerated at {quote(stray[0])}, which it does not pass. "
                    "Correct it or the path."
                )
            checked = checked._replace(regenerated_at=devices)
        self._lightpaths.append(checked)

    def _take(self, link: int, wavelength: int, fibre: int | None, name: str) -> None:
        capacity = self._capacity
        count, users = capacity.fibres[link], self._users.setdefault((link, wavelength), [])
        network = self.network
        more = not self.rules.fibres and max(network.fibres, default=1) > 1
        remedy = (
            f"Give {option('fibres')} if the link has several fibres." if more else "Correct one."
        )
        if fibre is not None and (type(fibre) is not int or not 1 <= fibre <= count):
            raise InputError(
                f"this lightpath takes fibre {quote(fibre)} of {capacity.describe(link)}, which "
                f"has {counted(count, 'fibre')}. {remedy if more else 'Correct it.'}"
            )
        same = [other for taken, other in users if fibre is not None and taken == fibre]
        if same or len(users) >= count:
            everywhere = f", on all {count} fibres" if count > 1 and not same else ""
            raise InputError(
                f"wavelength {wavelength} on {capacity.describe(link)} clashes with "
                f"{(same or [users[0][1]])[0]}, which has it already{everywhere}. {remedy}"
            )
        users.append((fibre, name))

    def _with_ids(self) -> Iterable[Lightpath]:
        """One without an id gets its number, or the next that no other has."""
        taken = Counter(lightpath.id for lightpath in self._lightpaths)
        for number, lightpath in enumerate(self._lightpaths, 1):
            while not lightpath.id and str(number) in taken:
                number += len(self._lightpaths)
            yield lightpath if lightpath.id else lightpath._replace(id=str(number))
