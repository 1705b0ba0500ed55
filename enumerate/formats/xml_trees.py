"""phyloXML and NeXML. Expat streams the elements, so a tree may be of any depth."""

import math
import re
from collections import Counter
from collections.abc import Iterator
from typing import Any, NoReturn
from xml.parsers import expat

from enumerate.exact.arguments import ParseError, quoted
from enumerate.formats.decoding import check_size
from enumerate.formats.newick_file import Found
from enumerate.structures.heights import precision_of
from enumerate.structures.newick.parser import NODE_LIMIT
from enumerate.structures.nodes import assembled

_REFERENCE = re.compile(r"&([^\s&;#]++);")
_PREDEFINED = dict.fromkeys(["lt", "gt", "amp", "quot", "apos"], 1)
# What names a clade, the best first, as paths below it. An inner node may also have a support.
_NAMES = [
    ("name",),
    ("taxonomy", "scientific_name"),
    ("taxonomy", "code"),
    ("sequence", "name"),
    ("sequence", "accession"),
    ("taxonomy", "common_name"),
]
_INNER_NAMES = [_NAMES[0], ("confidence",), *_NAMES[1:]]


class _Reader:
    """Collects the nodes of one tree after another."""

    def __init__(self, parser: Any) -> None:
        self._parser = parser
        self.found: list[Found] = []
        self._begin()

    def _begin(self) -> None:
        self.children: list[list[int]] = []
        self.names: list[str] = []
        self.lengths: list[str] = []

    def fail(self, cause: str) -> NoReturn:
        parser = self._parser
        raise ParseError(cause, parser.CurrentLineNumber, parser.CurrentColumnNumber + 1)

    def add_node(self, name: str = "") -> int:
        if len(self.names) % 4096 == 0:
            NODE_LIMIT.check(len(self.names))
        self.children.append([])
        self.names.append(name)
        self.lengths.append("")
        return len(self.names) - 1

    def set_length(self, node: int, text: str) -> None:
        try:
            is_finite = not text or math.isfinite(float(text))
        except ValueError:
            is_finite = False
        if not is_finite:
            self.fail(f"the branch length {quoted(text)} is not a finite number")
        self.lengths[node] = text.strip()

    def finish(self, root: int, rooted: bool | None) -> None:
        lengths = [float(text or "nan") for text in self.lengths]
        nodes = assembled(self.children, root, self.names, lengths if any(self.lengths) else None)
        if len(nodes.arities) < len(self.names):
            self.fail("the edges of this tree do not join all of its nodes")
        self.found.append((nodes._replace(precision=precision_of(self.lengths)), rooted))
        self._begin()

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        """An element opens."""

    def end(self, tag: str, text: str) -> None:
        """It closes, with the text after its last child."""


class _PhyloXML(_Reader):
    def __init__(self, parser: Any) -> None:
        super().__init__(parser)
        self._rooted: bool | None = None
        # For each open clade: its node, the elements open below it, and the texts found there.
        self._clades: list[tuple[int, list[str], dict[tuple[str, ...], str]]] = []

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "phylogeny":
            self._rooted = attributes["rooted"] in ("true", "1") if "rooted" in attributes else None
        elif tag == "clade_relation" and attributes.get("type") == "network_connection":
            self.fail("this is a network, and not a tree: it has a network_connection")
        elif tag == "clade":
            node = self.add_node()
            self.set_length(node, attributes.get("branch_length", ""))
            if self._clades:
                self.children[self._clades[-1][0]].append(node)
            self._clades.append((node, [], {}))
        elif self._clades:
            self._clades[-1][1].append(tag)

    def end(self, tag: str, text: str) -> None:
        if tag == "phylogeny" and self.names:
            self.finish(0, self._rooted)
        elif tag == "clade":
            node, _, texts = self._clades.pop()
            paths = _INNER_NAMES if self.children[node] else _NAMES
            self.names[node] = next((texts[path] for path in paths if texts.get(path)), "")
        elif self._clades and self._clades[-1][1]:
            node, path, texts = self._clades[-1]
            if path == ["branch_length"]:
                self.set_length(node, text)
            texts.setdefault(tuple(path[:3]), " ".join(text.split()))
            path.pop()


class _NeXML(_Reader):
    def __init__(self, parser: Any) -> None:
        super().__init__(parser)
        self._taxa: dict[str, str] = {}
        self._nodes: dict[str, int] = {}
        self._edges: list[dict[str, str]] = []
        self._rooted: bool | None = None

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        identity, label, taxon = (attributes.get(name, "") for name in ("id", "label", "otu"))
        if tag == "otu":
            self._taxa[identity] = label or identity
        elif tag == "network":
            self.fail("this is a network, and not a tree")
        elif tag == "node":
            self._nodes[identity] = self.add_node(self._taxa.get(taxon, taxon) or label)
            self._rooted = self._rooted or attributes.get("root") in ("true", "1")
        elif tag in ("edge", "rootedge"):
            self._edges.append(attributes)

    def end(self, tag: str, text: str) -> None:
        if tag != "tree":
            return
        roots = set(self._nodes.values())
        for edge in self._edges:
            ends = [edge.get("target", ""), *([edge["source"]] if "source" in edge else [])]
            if unknown := [end for end in ends if end not in self._nodes]:
                self.fail(f"an edge leads to {quoted(unknown[0])}, which is no node of its tree")
            child, *parent = (self._nodes[end] for end in ends)
            self.set_length(child, edge.get("length", ""))
            if parent and child not in roots:
                self.fail(f"this is a network, and not a tree: {quoted(ends[0])} has two parents")
            if parent:
                roots.remove(child)
                self.children[parent[0]].append(child)
        if not roots:
            self.fail("the edges of this tree form a circle, or it has no nodes")
        self.finish(min(roots), self._rooted)
        self._nodes, self._edges, self._rooted = {}, [], None


_READERS = {"phyloxml": _PhyloXML, "nexml": _NeXML}


def _limit_entities(parser: Any, document: str) -> None:
    """What the entities expand to counts towards the size of the file, before they are expanded."""
    sizes, uses, total = dict(_PREDEFINED), Counter[str](), len(document)

    def declared(entity: str, is_parameter: bool, value: str | None, *_: object) -> None:
        nonlocal total
        inner = _REFERENCE.findall(value or "")
        if is_parameter or value is None or any(other not in sizes for other in inner):
            cause = f"the XML entity {quoted(entity)} is not plain text, so it is not expanded"
            raise ParseError(cause, parser.CurrentLineNumber, parser.CurrentColumnNumber + 1)
        if not uses:
            uses.update(["", *_REFERENCE.findall(document)])
        size = sizes.setdefault(entity, len(value) + sum(sizes[other] for other in inner))
        total += size * max(uses[entity], 1)
        check_size(total, "the document, with its XML entities expanded,")

    parser.EntityDeclHandler = declared


def xml_trees(document: str) -> Iterator[Found]:
    parser = expat.ParserCreate()
    parser.buffer_text = True
    _limit_entities(parser, document)
    reader, texts = _Reader(parser), list[str]()

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal reader
        tag = tag.rpartition(":")[2]
        if type(reader) is _Reader:
            if tag.lower() not in _READERS:
                reader.fail(f"this is XML, but <{tag[:60]}> starts neither phyloXML nor NeXML")
            reader = _READERS[tag.lower()](parser)
        texts.clear()
        reader.start(tag, attributes)

    def end(tag: str) -> None:
        reader.end(tag.rpartition(":")[2], "".join(texts))
        texts.clear()

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = texts.append
    try:
        parser.Parse(document.lstrip(), True)
    except expat.ExpatError as error:
        yield from reader.found
        cause = f"the XML is malformed: {expat.ErrorString(error.code)}"
        raise ParseError(cause, error.lineno, error.offset + 1) from None
    if not reader.found:
        raise ParseError("this XML file holds no tree", 1)
    yield from reader.found
