"""Split a Newick file, which may have PAML's header, into its trees."""

import re
from collections.abc import Iterator

from enumerate.exact.arguments import quoted
from enumerate.structures.newick.lexer import BLANK, Masked
from enumerate.structures.newick.parser import parse, rooting
from enumerate.structures.nodes import Nodes

Found = tuple[Nodes, bool | None]

CUT_SHORT = "the file ends inside a tree"

# PAML and PHYLIP put the numbers of leaves and trees first.
_HEADER = re.compile(rf"{BLANK}*+\d++(?:[ \t]++\d++)?{BLANK}++(?=\()")
_OPENING = re.compile(rf"{BLANK}*+(\()?")
# A tree, or a tangled chain, of one leaf; not the `sep=;` that starts a CSV file for Excel.
_LEAF, _LINE_END = rf"{BLANK}*+(?!sep=)([^\s(),;]*+;)", r"[ \t\0]*+(?:\n|\Z)"
_LINE_OF_LEAVES = re.compile(rf"{_LEAF}(?: \1)*+{_LINE_END}")
_LONE_LEAF = re.compile(rf"{_LEAF}(?: \1|{_LINE_END})")
_NEXT_LINE_TREE = re.compile(r"\n[ \t\0]*+(?=\()")


def starts_with_a_tree(masked: Masked) -> bool:
    """Tell whether the text starts as a Newick file does."""
    text = masked.text
    opening = _OPENING.match(text)
    return bool(_HEADER.match(text) or (opening and opening[1]) or _LINE_OF_LEAVES.match(text))


def parse_statement(masked: Masked, start: int, end: int, paml: bool = False) -> Found:
    """Parse one tree and its rooting. The file's last semicolon may be left out after a tree."""
    text = masked.text
    if end == len(text) and text.count("(", start) > text.count(")", start):
        raise masked.error(len(text.rstrip()), f"{CUT_SHORT}: a '(' is never closed")
    return parse(masked, start, end, paml), rooting(masked, start, end)


def newick_trees(masked: Masked) -> Iterator[Found]:
    """Yield the nodes and the stated rooting of each tree of the file."""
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
                yield parse_statement(masked, first, last, bool(header))
        elif opening.end() == end and any_bracket:
            continue
        elif _LONE_LEAF.match(text, start):
            yield parse(masked, start, end), rooting(masked, start, end)
        elif header:
            # PAML files end with free text after their trees.
            return
        else:
            found = quoted(masked.spelled(opening.end(), end))
            raise masked.error(opening.end(), f"a tree starts with '(', not with {found}")


def _without_semicolons(text: str, start: int, end: int) -> Iterator[tuple[int, int]]:
    """Split where a line starts with a bracket although the tree before it is complete."""
    depth, counted, opened = 0, start, False
    # Most trees are on one line, and `rfind` passes over it much sooner than the pattern does.
    last_line = text.rfind("\n", start, end)
    indent = _OPENING.match(text, max(last_line, start), end)
    assert indent is not None
    for line in _NEXT_LINE_TREE.finditer(text, start, indent.end()):
        opens = text.count("(", counted, line.start())
        depth += opens - text.count(")", counted, line.start())
        counted, opened = line.start(), opened or opens > 0
        if opened and not depth:
            yield start, counted
            start, opened = counted, False
    yield start, end
