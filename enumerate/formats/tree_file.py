"""The trees of a Newick or NEXUS file."""

import re
from collections.abc import Iterator

from enumerate.exact.arguments import quoted
from enumerate.structures.masking import COMMENT, Masked, shown, unquoted
from enumerate.structures.newick_parser import parse, rooting
from enumerate.structures.nodes import Nodes

Found = tuple[Nodes, bool | None]

_BLANK = r"[\s\0]"
_NEXUS = re.compile(rf"{_BLANK}*+(#nexus\b|(?=begin{_BLANK}++\w++{_BLANK}*+;))", re.IGNORECASE)
_COMMAND = re.compile(rf"{_BLANK}*+(\w*+){_BLANK}*+(\w*+)")
# PAML and PHYLIP put the numbers of leaves and trees first.
_HEADER = re.compile(rf"{_BLANK}*+\d++(?:[ \t]++\d++)?{_BLANK}++(?=\()")
_OPENING = re.compile(rf"{_BLANK}*+(\()?")
# A tree, or a tangled chain, of one leaf; not the `sep=;` that starts a CSV file for Excel.
_LEAF, _LINE_END = rf"{_BLANK}*+(?!sep=)([^\s(),;]*+;)", r"[ \t\0]*+(?:\n|\Z)"
_LINE_OF_LEAVES = re.compile(rf"{_LEAF}(?: \1)*+{_LINE_END}")
_LONE_LEAF = re.compile(rf"{_LEAF}(?: \1|{_LINE_END})")
_NEXT_LINE_TREE = re.compile(r"\n[ \t\0]*+(?=\()")


def holds_trees(masked: Masked) -> bool:
    text = masked.text
    opening = _OPENING.match(text)
    return bool(
        _NEXUS.match(text)
        or _HEADER.match(text)
        or (opening and opening[1])
        or _LINE_OF_LEAVES.match(text)
    )


def trees_in(masked: Masked) -> Iterator[Found]:
    nexus = _NEXUS.match(masked.text)
    return _nexus_trees(masked, nexus.end()) if nexus else _newick_trees(masked)


def _newick_trees(masked: Masked) -> Iterator[Found]:
    text = masked.text
    header, any_bracket = _HEADER.match(text), "(" in text
    for start, end in masked.statements():
        if repeated := _HEADER.match(text, start, end):
            start = repeated.end()
            while text[start - 1] in "\0 \t\n":
                start -= 1
        opening = _OPENING.match(text, start, end)
        assert opening is not None
        if opening[1]:
            for first, last in _without_semicolons(text, start, end):
                yield parse(masked, first, last, bool(header)), rooting(masked, first, last)
        elif opening.end() == end and any_bracket:
            continue
        elif _LONE_LEAF.match(text, start):
            yield parse(masked, start, end), rooting(masked, start, end)
        elif header:
            # PAML files end with free text after their trees.
            return
        else:
            found = quoted(shown(text[opening.end() : end].replace(COMMENT, "")))
            raise masked.error(opening.end(), f"a tree starts with '(', not with {found}")


def _without_semicolons(text: str, start: int, end: int) -> Iterator[tuple[int, int]]:
    """Split where a line starts with a bracket although the tree before it is complete."""
    depth, counted, opened = 0, start, False
    for line in _NEXT_LINE_TREE.finditer(text, start, end):
        opens = text.count("(", counted, line.start())
        depth += opens - text.count(")", counted, line.start())
        counted, opened = line.start(), opened or opens > 0
        if opened and not depth:
            yield start, counted
            start, opened = counted, False
    yield start, end


def _nexus_trees(masked: Masked, first: int) -> Iterator[Found]:
    text, block, found = masked.text, "", False
    taxa: dict[str, str] = {}
    translation: dict[str, str] = {}
    for start, end in masked.statements():
        command = _COMMAND.match(text, max(start, first), end)
        assert command is not None
        word = command[1].lower()
        if word in ("begin", "end", "endblock"):
            block, translation = command[2].lower(), {}
        elif word == "taxlabels":
            labels = _words(text[command.end(1) : end])
            taxa = {str(i): label for i, label in enumerate(labels, 1)}
            # A number stands for that taxon, unless taxa have such names themselves.
            taxa = taxa if taxa.keys().isdisjoint(labels) else {}
        elif block == "trees" and word == "translate":
            translation = _translation(masked, command.end(1), end)
        elif block == "trees" and word in ("tree", "utree"):
            equals = text.find("=", start, end)
            if equals < 0:
                raise masked.error(command.start(1), "this TREE command has no '='")
            nodes = parse(masked, equals + 1, end)
            rooted = rooting(masked, equals + 1, end)
            if rooted is None and word == "utree":
                rooted = False
            found = True
            yield _translated(nodes, translation, taxa), rooted
    if not found:
        raise masked.error(len(text), "this NEXUS file has no TREE command in a TREES block")


def _words(text: str) -> list[str]:
    return [unquoted(word) for word in text.replace(COMMENT, " ").split()]


def _translation(masked: Masked, start: int, end: int) -> dict[str, str]:
    table = {}
    for entry in masked.text[start:end].split(","):
        words = _words(entry)
        at = start + len(entry) - len(entry.lstrip("\0 \t\n"))
        # An unquoted name may hold blanks, but not run on to the next line.
        runs_on = len(words) > 2 and "\n" in entry.replace(COMMENT, "").strip()
        if len(words) == 1 or runs_on:
            raise masked.error(at, "a TRANSLATE entry is a key and a name, followed by a comma")
        if words and words[0] in table:
            raise masked.error(at, f"TRANSLATE has the key {quoted(words[0])} twice")
        if words:
            table[words[0]] = " ".join(words[1:])
        start += len(entry) + 1
    return table


def _translated(nodes: Nodes, translation: dict[str, str], taxa: dict[str, str]) -> Nodes:
    labels = nodes.leaf_names()
    if not translation and taxa.keys() >= set(labels):
        translation = taxa
    if not translation:
        return nodes
    return nodes.with_leaf_names([translation.get(label, label) for label in labels])
