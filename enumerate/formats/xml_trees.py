"""Read phyloXML and NeXML. The elements are streamed, so nothing recurses as deep as a tree."""

import math
from collections.abc import Iterator

from enumerate.exact.arguments import ParseError, quoted
from enumerate.formats.newick_file import Found
from enumerate.formats.xml_document import DEPTH_LIMIT, Namespaces, XMLDocument
from enumerate.structures.heights import precision_of
from enumerate.structures.nodes import from_children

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
_EDGE_KEYS = ("source", "target", "length")


class _Reader:
    """Collects the nodes of one tree after another."""

    def __init__(self, document: XMLDocument, found: list[Found]) -> None:
        self.fail, self.found = document.fail, found
        self._begin()

    def _begin(self) -> None:
        self.children: list[list[int]] = []
        self.names: list[str] = []
        self.lengths: list[str] = []

    def add_node(self, name: str = "") -> int:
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
        """Add the collected tree to those found, and start on the next."""
        lengths = [float(text or "nan") for text in self.lengths]
        nodes = from_children(
            self.children, root, self.names, lengths if any(self.lengths) else None
        )
        if len(nodes.arities) < len(self.names):
            self.fail("the edges of this tree do not join all of its nodes")
        self.found.append((nodes._replace(precision=precision_of(self.lengths)), rooted))
        self._begin()

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        """Handle an opening tag."""

    def end(self, tag: str, text: str) -> None:
        """Handle a closing tag, with the text after the element's last child."""


class _PhyloXML(_Reader):
    """Reads phyloXML, in which the clades are nested."""

    def __init__(self, document: XMLDocument, found: list[Found]) -> None:
        super().__init__(document, found)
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
            elif (key := tuple(path[:3])) in _INNER_NAMES:
                texts.setdefault(key, " ".join(text.split()))
            path.pop()


class _NeXML(_Reader):
    """Reads NeXML, in which a tree is a list of nodes and a list of edges."""

    def __init__(self, document: XMLDocument, found: list[Found]) -> None:
        super().__init__(document, found)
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
            self._edges.append({key: attributes[key] for key in _EDGE_KEYS if key in attributes})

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


class _Dispatcher:
    """Passes the elements of the format to its reader, and skips those of other namespaces."""

    def __init__(self, document: XMLDocument) -> None:
        self._document = document
        self._namespaces = Namespaces()
        self._reader: _Reader | None = None
        self._format = self._root_namespace = ""
        self._depth = 0
        # The depth of the element that is being skipped with all that it holds, or 0.
        self._skipped = 0
        self._texts: list[str] = []
        self.found: list[Found] = []

    def _belongs_to_format(self, namespace: str) -> bool:
        """Tell whether a namespace is that of the format, in any version, or is absent."""
        return namespace in ("", self._root_namespace) or f"{self._format}.org" in namespace

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self._depth += 1
        if self._depth > self._document.max_depth:
            DEPTH_LIMIT.check(self._depth)
        if self._skipped:
            return
        namespace, name = self._namespaces.enter(tag, attributes, self._depth)
        if self._reader is None:
            self._format, self._root_namespace = name.lower(), namespace
            if self._format not in _READERS:
                cause = f"this is XML, but <{name[:60]}> starts neither phyloXML nor NeXML"
                self._document.fail(cause)
            self._reader = _READERS[self._format](self._document, self.found)
        # A <meta> of NeXML may hold any XML.
        if name == "meta" or not self._belongs_to_format(namespace):
            self._skipped = self._depth
            return
        self._texts.clear()
        self._reader.start(name, attributes)

    def text(self, text: str) -> None:
        if not self._skipped:
            self._texts.append(text)

    def end(self, tag: str) -> None:
        if self._skipped == self._depth:
            self._skipped = 0
        elif not self._skipped and self._reader:
            self._reader.end(tag.rpartition(":")[2], "".join(self._texts))
            self._texts.clear()
        self._namespaces.leave(self._depth)
        self._depth -= 1


def xml_trees(text: str) -> Iterator[Found]:
    """Yield each tree as it is read. The trees before a fault come first, and then its error."""
    document = XMLDocument(text)
    dispatcher, any_tree = _Dispatcher(document), False
    try:
        for _ in document.parse(dispatcher.start, dispatcher.text, dispatcher.end):
            any_tree = any_tree or bool(dispatcher.found)
            yield from dispatcher.found
            dispatcher.found.clear()
    except ValueError:
        yield from dispatcher.found
        raise
    if not any_tree:
        raise ParseError("this XML file holds no tree", 1)
