"""XML as a small tree with line numbers. Entities are refused and nothing is fetched."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.parsers import expat

from wcplace.model.errors import InputError
from wcplace.model.limits import LINKS, NESTING, NODES, VALUES


@dataclass(slots=True)
class Element:
    """An element, its tag without any namespace prefix."""

    tag: str
    attributes: dict[str, str]
    line: int
    prefix: str = ""
    text: str = ""
    children: list["Element"] = field(default_factory=list)

    def all(self, *tags: str) -> list["Element"]:
        """The elements at the end of this path of tags."""
        found = [self]
        for tag in tags:
            found = [child for parent in found for child in parent.children if child.tag == tag]
        return found

    def value(self, *tags: str) -> str | None:
        return next((element.text.strip() for element in self.all(*tags)), None)

    def descendants(self, tag: str) -> Iterator["Element"]:
        for child in self.children:
            if child.tag == tag:
                yield child
            yield from child.descendants(tag)


def parse_xml(text: str) -> Element:
    VALUES.check(text.count("<"))
    NODES.check(text.count("<node "))
    LINKS.check(text.count("<edge ") + text.count("<link "))
    parser = expat.ParserCreate("utf-8")
    parser.buffer_text = True
    stack = [Element("", {}, 1)]
    texts: list[list[str]] = [[]]

    def start(tag: str, attributes: dict[str, str]) -> None:
        NESTING.check(len(stack), parser.CurrentLineNumber)
        prefix, _, name = tag.rpartition(":")
        element = Element(name, attributes, parser.CurrentLineNumber, prefix)
        stack[-1].children.append(element)
        stack.append(element)
        texts.append([])

    def end(_tag: str) -> None:
        stack.pop().text = "".join(texts.pop())

    def refuse(*_details: object) -> None:
        raise InputError(
            "XML entities are not expanded. Remove the DOCTYPE and write their text in place.",
            parser.CurrentLineNumber,
        )

    parser.StartElementHandler = start
    parser.EndElementHandler = end
    parser.CharacterDataHandler = lambda data: texts[-1].append(data)
    parser.EntityDeclHandler = parser.SkippedEntityHandler = refuse
    body = text.lstrip()
    try:
        parser.Parse(body if body.startswith("<?xml") else text, True)
    except expat.ExpatError as error:
        problem = expat.ErrorString(error.code)
        remedy = "Check the tags, and that the file is whole."
        raise InputError(f"not valid XML ({problem}). {remedy}", error.lineno) from None
    return stack[0].children[0]
