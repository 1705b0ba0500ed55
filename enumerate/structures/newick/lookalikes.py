"""Refusal of text that would parse as Newick, but as another tree than its writer meant.

There are two such cases: a network in extended Newick, and branch lengths with decimal commas.
"""

import re
from collections import defaultdict

from enumerate.exact.arguments import quoted
from enumerate.structures.newick.lexer import COMMENT, Masked

# Extended Newick writes a node with two parents twice, with the same tag.
_TAGGED = re.compile(r"([(),])([^(),:#]*+)#((?:H|LGT|R)?\d++)(?=\s*+(?:[:,)]|$))", re.ASCII)
_DECIMAL_COMMA = re.compile(r"(:\s*+-?\d++),(\d++(?:[eE][+-]?\d++)?)(?=\s*+(?:[,)]|$))", re.ASCII)
_DECIMAL_POINT = re.compile(r":[\s\0]*+[+-]?\d*+\.", re.ASCII)
_ONLY_CHILD = re.compile(r"\([^(),]*+\)")


def refuse_lookalikes(masked: Masked, start: int, end: int) -> None:
    """Raise ParseError if the tree in this range is a network, or has decimal commas."""
    text = masked.text
    if text.find("#", start, end) >= 0:
        _refuse_network(masked, start, end)
    colon = text.find(":", start, end)
    if colon >= 0 and not _DECIMAL_POINT.search(text, colon, end):
        _refuse_decimal_commas(masked, start, end)


def _refuse_network(masked: Masked, start: int, end: int) -> None:
    """Raise ParseError if a tag such as `#H1` gives one node several parents."""
    uses = defaultdict(list)
    for before, name, tag in _TAGGED.findall(masked.text[start:end].replace(COMMENT, "")):
        uses[tag].append((before == ")", name.strip()))
    for tag, nodes in uses.items():
        leaves = [name for inner, name in nodes if not inner]
        # PAML's `#1` marks branches, and distinct leaves may end in `#H1` by chance.
        is_hybrid = not tag.isdigit() and len(set(leaves)) < len(nodes)
        if len(nodes) > 1 and leaves and ("" in leaves or is_hybrid):
            raise masked.error(
                masked.text.find(f"#{tag}", start, end),
                f"this is a network in extended Newick, and not a tree: the node #{tag} has"
                f" {len(nodes)} parents",
            )


def _refuse_decimal_commas(masked: Masked, start: int, end: int) -> None:
    """Raise ParseError if commas such as that in `a:0,5` are evidently decimal marks."""
    body = masked.text[start:end].replace(COMMENT, "")
    if not (first := _DECIMAL_COMMA.search(body)):
        return
    fractions = [fraction for _, fraction in _DECIMAL_COMMA.findall(body)]
    mended = _DECIMAL_COMMA.sub(r"\1.\2", body)
    # Leaves may be numbers and lack lengths, but they would not repeat, or fill every gap.
    complete = mended.count(":") >= mended.count("(") + mended.count(",")
    if len(set(fractions)) < len(fractions) or (complete and not _ONLY_CHILD.search(mended)):
        raise masked.error(
            max(masked.text.find(first[0], start, end) + 1, start),
            f"branch lengths such as {quoted(first[0][1:].strip())} have decimal commas, which"
            " Newick takes to separate leaves; write them with points",
        )
