"""Stream an XML document through Expat, within limits on its depth, size and entities."""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from functools import cached_property
from typing import NoReturn
from xml.parsers import expat

from enumerate.exact.arguments import ParseError, quoted
from enumerate.exact.limits import Limit, limit_factor
from enumerate.formats.decoding import check_size

DEPTH_LIMIT = Limit("reading XML", 1_000_000, "depth")
ELEMENT_LIMIT = Limit("reading XML", 10_000_000, "elements")
# Expat holds a tag with all its attributes at once, and scans it again for each chunk.
TAG_LIMIT = Limit("reading one XML tag or comment", 16_000_000, "bytes")

_CHUNK = 1 << 20
_INDENT = re.compile(r"\s*+")
_REFERENCE = re.compile(r"&([^\s&;#]++);")
_OPENING_TAG = re.compile(r"<([^\s<>/!?]++)")
_PREDEFINED = ("lt", "gt", "amp", "quot", "apos")


def _element_count(text: str) -> int:
    """Count the opening tags without parsing. Comments and the like count as elements too."""
    return text.count("<") - text.count("</")


class Namespaces:
    """The prefixes in force. Expat's own handling would refuse a prefix that is never declared."""

    def __init__(self) -> None:
        self._bound = {"": ""}
        # For each declaration in force: its depth, its prefix, and the namespace that it hides.
        self._hidden: list[tuple[int, str, str]] = []

    def enter(self, tag: str, attributes: dict[str, str], depth: int) -> tuple[str, str]:
        """Return an element's namespace and local name. An undeclared prefix stands for itself."""
        for key in attributes:
            if key == "xmlns" or key.startswith("xmlns:"):
                prefix = key.partition(":")[2]
                self._hidden.append((depth, prefix, self._bound.get(prefix, prefix)))
                self._bound[prefix] = attributes[key]
        prefix, _, name = tag.rpartition(":")
        return self._bound.get(prefix, prefix), name

    def leave(self, depth: int) -> None:
        while self._hidden and self._hidden[-1][0] == depth:
            _, prefix, namespace = self._hidden.pop()
            self._bound[prefix] = namespace


class XMLDocument:
    """A text to parse once. Entities and default attributes are measured before they expand."""

    def __init__(self, text: str) -> None:
        self._text = text
        self._parser = expat.ParserCreate("utf-8", intern=None)
        self.max_depth = DEPTH_LIMIT.size * limit_factor()
        # Expat allows nothing before the declaration, so leading blanks are skipped.
        indent = _INDENT.match(text)
        self._start = indent.end() if indent else 0
        self._size, self._elements = len(text), _element_count(text)
        # The characters and the elements that each entity expands to.
        self._entities = dict.fromkeys(_PREDEFINED, (1, 0))

    def _error(self, cause: str, line: int, offset: int) -> ParseError:
        """Turn a position of Expat into one of the file, with its leading blanks."""
        if line == 1:
            offset += self._start - self._text.rfind("\n", 0, self._start) - 1
        return ParseError(cause, line + self._text.count("\n", 0, self._start), offset + 1)

    def fail(self, cause: str) -> NoReturn:
        raise self._error(cause, self._parser.CurrentLineNumber, self._parser.CurrentColumnNumber)

    @cached_property
    def _references(self) -> Counter[str]:
        return Counter(match[1] for match in _REFERENCE.finditer(self._text))

    @cached_property
    def _tags(self) -> Counter[str]:
        return Counter(match[1] for match in _OPENING_TAG.finditer(self._text))

    def _grow(self, size: int, elements: int = 0) -> None:
        self._size += size
        self._elements += elements
        check_size(self._size, "the document, with its XML entities expanded,")
        ELEMENT_LIMIT.check(self._elements)

    def _declare_entity(self, name: str, is_parameter: bool, value: str | None, *_: object) -> None:
        inner = _REFERENCE.findall(value or "")
        if is_parameter or value is None or any(other not in self._entities for other in inner):
            self.fail(f"the XML entity {quoted(name)} is not plain text, so it is not expanded")
        size = len(value) + sum(self._entities[other][0] for other in inner)
        elements = _element_count(value) + sum(self._entities[other][1] for other in inner)
        size, elements = self._entities.setdefault(name, (size, elements))
        uses = max(self._references[name], 1)
        self._grow(size * uses, elements * uses)

    def _declare_attribute(
        self, tag: str, name: str, _kind: object, default: str | None, _required: object
    ) -> None:
        self._grow((len(name) + len(default or "")) * self._tags[tag])

    def parse(
        self,
        start: Callable[[str, dict[str, str]], None],
        text: Callable[[str], None],
        end: Callable[[str], None],
    ) -> Iterator[None]:
        """Call the handlers for each opening tag, text and closing tag. Pause after each chunk."""
        ELEMENT_LIMIT.check(self._elements)
        parser, fed, parsed = self._parser, 0, 0
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = start, end
        parser.CharacterDataHandler = text
        parser.EntityDeclHandler = self._declare_entity
        parser.AttlistDeclHandler = self._declare_attribute
        for at in range(self._start, len(self._text), _CHUNK):
            chunk = self._text[at : at + _CHUNK].encode()
            try:
                parser.Parse(chunk, at + _CHUNK >= len(self._text))
            except expat.ExpatError as error:
                cause = f"the XML is malformed: {expat.ErrorString(error.code)}"
                raise self._error(cause, error.lineno, error.offset) from None
            fed, parsed = fed + len(chunk), max(parsed, parser.CurrentByteIndex)
            TAG_LIMIT.check(fed - parsed)
            yield
