"""How a name that someone typed is matched to a node."""

import unicodedata
from collections.abc import Mapping, Sequence
from functools import cached_property

from wcplace.model.errors import InputError, did_you_mean, listed, quote


def fold(name: str) -> str:
    """The name without differences of case, outer spaces and Unicode form."""
    return unicodedata.normalize("NFKC", unicodedata.normalize("NFKC", name).casefold()).strip()


class NameMatcher:
    """Finds a node by exact name, else by folded name, else by alias or id."""

    def __init__(
        self, names: Sequence[str], ids: Sequence[str] = (), aliases: Mapping[str, int] = {}
    ) -> None:
        self._names = names
        self._ids = ids
        self._aliases = aliases
        self._known = {name: node for node, name in enumerate(names)}

    def get(self, name: str) -> int | None:
        node = self._known.get(name)
        if node is None:
            key = fold(name)
            alike = self._folded.get(key)
            if alike is None:
                node = self._folded_aliases.get(key, self._by_id.get(name.strip()))
            elif len(alike) == 1:
                node = alike[0]
            if node is not None:
                self._known[name] = node
        return node

    def find(self, name: str) -> int:
        node = self.get(name)
        if node is None:
            raise InputError(self._why_not(name))
        return node

    @cached_property
    def _folded(self) -> dict[str, list[int]]:
        folded: dict[str, list[int]] = {}
        for node, name in enumerate(self._names):
            folded.setdefault(fold(name), []).append(node)
        return folded

    @cached_property
    def _folded_aliases(self) -> dict[str, int]:
        return {fold(alias): node for alias, node in self._aliases.items()}

    @cached_property
    def _by_id(self) -> dict[str, int]:
        """Empty if some node's name is another's id, since an id could then mislead."""
        by_id = {id_: node for node, id_ in enumerate(self._ids)}
        clash = any(by_id.get(name, node) != node for node, name in enumerate(self._names))
        return {} if clash else by_id

    def _why_not(self, name: str) -> str:
        from difflib import get_close_matches

        key = fold(name)
        alike = [self._names[node] for node in self._folded.get(key, ())]
        alike = alike or [n for n in self._names if fold(n).rpartition("#")[0] == key != ""]
        if alike:
            return f"{quote(name)} fits several nodes. Write one of {listed([*map(quote, alike)])}."
        problem = f"no node named {quote(name)}."
        if name in self._ids:
            meant = self._names[self._ids.index(name)]
            return f"{problem} Ids are not used here, as some are names. {did_you_mean([meant])}"
        keys = list(self._folded)[:20_000]
        if close := get_close_matches(key[:100], keys, cutoff=0.7):
            return f"{problem} {did_you_mean(self._names[self._folded[k][0]] for k in close)}"
        if not keys:
            return f"{problem} The topology has no nodes; check that it is the right one."
        nearest = get_close_matches(key[:100], keys, n=5, cutoff=0)
        names = [quote(self._names[self._folded[k][0]]) for k in nearest]
        return f"{problem} Use a name from the topology; the nearest are {listed(names)}."
