"""YAML and JSON as dicts, lists and text. ``NO`` and ``010`` stay as typed."""

import json
import re
from collections.abc import Iterator
from typing import Any

from wcplace.model.errors import InputError, Where, quote
from wcplace.model.limits import ALIASED_VALUES, NESTING, ROWS, VALUES


class _Lines:
    """Where a YAML container starts, and its items that start on later lines."""

    line: int
    lines: dict[object, int] | None = None


class _Map(dict[str, Any], _Lines):
    pass


class _List(list[Any], _Lines):
    pass


def line_of(container: object, key: object = None) -> int | None:
    """The line of an item, or of the container itself. JSON has none."""
    if not isinstance(container, _Lines):
        return None
    return container.lines.get(key, container.line) if container.lines else container.line


def entries(parent: dict[str, Any], key: str) -> Iterator[tuple[Where, Any]]:
    """Each item of the list under ``key``, with its place. A missing list is empty."""
    items = parent.get(key)
    if is_blank(items):
        return
    if not isinstance(items, list):
        raise InputError(f"{quote(key)} must be a list of entries.", line_of(parent, key))
    for number, item in enumerate(items):
        yield line_of(items, number) or f"{key} entry {number + 1}", item


def is_blank(value: object) -> bool:
    """Whether an optional value is absent. Not for names: ``null`` is a name."""
    return value is None or value in ("", "~", "null", "Null", "NULL")


def as_text(value: object, what: str) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, int | float):
        return json.dumps(value)
    if value is None:
        raise InputError(f"{what} is missing. Add it.")
    raise InputError(f"{what} must be plain text. Put it in quotes if it has brackets or a colon.")


def as_map(value: object, what: str) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise InputError(f"{what} must be a set of keys and values, in braces.")
    return value


def dig(value: object, *keys: str) -> Any:
    """The value under nested keys, or None."""
    for key in keys:
        value = value.get(key) if isinstance(value, dict) else None
    return value


class RepeatedKeyError(InputError):
    """The same key twice in one set. Only the YAML reader knows its line."""


def _repeated_key(key: str, where: Where = None) -> InputError:
    return RepeatedKeyError(
        f"the key {quote(key)} is given twice. Merge the two or remove one.", where
    )


def _unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    unique = dict(pairs)
    if len(unique) < len(pairs):
        seen: set[str] = set()
        for key, _ in pairs:
            if key in seen:
                raise _repeated_key(key)
            seen.add(key)
    return unique


def parse_json(text: str, numbers: bool = False) -> Any:
    """Numbers stay text unless ``numbers`` is set."""
    if not numbers:
        VALUES.check(text.count(","))
    convert = None if numbers else str
    try:
        return json.loads(
            text,
            object_pairs_hook=_unique,
            parse_int=convert,
            parse_float=convert,
            parse_constant=str,
        )
    except RecursionError:
        raise NESTING.error() from None
    except json.JSONDecodeError as error:
        remedy = "Check the commas, quotes and brackets, and that the file is whole."
        raise InputError(f"not valid JSON ({error.msg}). {remedy}", error.lineno) from None
    except InputError:
        raise
    except ValueError:
        raise InputError("a number has thousands of digits. Correct it.") from None


def without_comments(text: str) -> str:
    """JSON without the ``//`` and ``/* */`` comments that some tools allow, on the same lines."""
    return re.sub(
        r'("(?:[^"\\\n]|\\.)*+"?)|//.*|/\*(?s:.*?)(?:\*/|\Z)',
        lambda found: found[1] or "\n" * found[0].count("\n"),
        text,
    )


def parse_yaml(text: str) -> Any:
    import yaml

    ROWS.check(max(text.count(f"\n{indent}- ") for indent in ("", " ", "  ")))
    VALUES.check(text.count(","))
    try:
        return _compose(yaml.parse(text, getattr(yaml, "CBaseLoader", yaml.BaseLoader)))
    except yaml.MarkedYAMLError as error:
        mark = error.problem_mark or error.context_mark
        line = min(mark.line + 1, text.rstrip().count("\n") + 1) if mark else 1
        if "nesting" in str(error.problem):  # The parser looks ahead, and has a limit of its own.
            raise NESTING.error(line) from None
        if "\t" in text.split("\n", line)[line - 1]:
            remedy = "YAML allows no tabs here; use spaces."
        elif error.context_mark and error.context_mark.line + 1 < line:
            remedy = (
                f"Check the brackets, quotes and indent from line {error.context_mark.line + 1}."
            )
        else:
            remedy = "Check the brackets and indent, and put names with punctuation in quotes."
        raise InputError(f"not valid YAML ({error.problem}). {remedy}", line) from None
    except (yaml.YAMLError, UnicodeError):
        odd = yaml.reader.Reader.NON_PRINTABLE.search(text)
        line = text.count("\n", 0, odd.start() if odd else 0) + 1
        raise InputError("YAML does not allow a character here. Remove it.", line) from None


class _Open:
    """A container that is being filled."""

    def __init__(self, value: _Map | _List, anchor: str | None, values_before: int) -> None:
        self.value = value
        self.anchor = anchor
        self.values_before = values_before
        self.key: str | None = None
        self.merged: list[Any] = []

    def add(self, item: Any, line: int) -> None:
        value = self.value
        place: object
        if isinstance(value, _List):
            place = len(value)
            value.append(item)
        elif self.key is None:
            if not isinstance(item, str):
                raise InputError("a key must be plain text. Check the brackets and colons.", line)
            if item in value:
                raise _repeated_key(item, line)
            place = self.key = item
        else:
            if self.key == "<<":
                self.merged += item if isinstance(item, list) else [item]
            else:
                value[self.key] = item
            self.key = None
            return
        if line != value.line:
            if value.lines is None:
                value.lines = {}
            value.lines[place] = line

    def close(self) -> _Map | _List:
        if isinstance(self.value, _Map):
            for defaults in self.merged:
                if not isinstance(defaults, dict):
                    raise InputError("<< merges sets of keys. Give it one.", self.value.line)
                for key, item in defaults.items():
                    self.value.setdefault(key, item)
        return self.value


def _compose(events: Iterator[Any]) -> Any:
    """Builds the tree without recursion, counting what aliases would expand to."""
    import yaml

    documents = _List()
    documents.line = 1
    stack = [_Open(documents, None, 0)]
    anchors: dict[str, tuple[Any, int]] = {}
    shared: dict[str, str] = {}
    values = aliased = 0
    for event in events:
        kind = type(event)
        line = event.start_mark.line + 1
        if kind is yaml.ScalarEvent:
            values += 1
            text = event.value
            item = shared.setdefault(text, text) if text or event.style else None
            if event.anchor:
                anchors[event.anchor] = item, 1
            stack[-1].add(item, line)
        elif kind is yaml.SequenceStartEvent or kind is yaml.MappingStartEvent:
            NESTING.check(len(stack), line)
            container = _List() if kind is yaml.SequenceStartEvent else _Map()
            container.line = line
            stack.append(_Open(container, event.anchor, values + aliased))
            values += 1
        elif kind is yaml.SequenceEndEvent or kind is yaml.MappingEndEvent:
            done = stack.pop()
            if done.anchor:
                anchors[done.anchor] = done.value, values + aliased - done.values_before
            stack[-1].add(done.close(), done.value.line)
        elif kind is yaml.AliasEvent:
            if event.anchor not in anchors:
                remedy = "Define it first, or put the name in quotes."
                raise InputError(f"unknown alias {quote('*' + event.anchor)}. {remedy}", line)
            item, size = anchors[event.anchor]
            aliased += size
            ALIASED_VALUES.check(aliased, line)
            stack[-1].add(item, line)
        if values > VALUES.most:
            raise VALUES.error(line)
    found = [document for document in documents if document is not None]
    if len(found) > 1:
        raise InputError("a second YAML document starts here. Keep one.", line_of(found[1]))
    return found[0] if found else None
