"""The reference tree of a jplace file, which is JSON with the tree as a Newick string."""

import json
import re
from collections.abc import Iterator

from enumerate.exact.arguments import ParseError
from enumerate.formats.newick_file import Found, newick_trees
from enumerate.structures.newick.lexer import Masked, error_at

_OBJECT = re.compile(r"\s*+\{")
_PLACEMENTS = re.compile(r'"placements"\s*+:')
_TREE = re.compile(r'"tree"\s*+:\s*+(?="\s*+[(\[])')
_EDGE_NUMBER = re.compile(r"\{\d++\}")


def is_jplace(text: str) -> bool:
    """Tell whether the text is a jplace file of phylogenetic placements."""
    return bool(_OBJECT.match(text) and _PLACEMENTS.search(text) and _TREE.search(text))


def jplace_trees(text: str) -> Iterator[Found]:
    """Yield the tree without its edge numbers. The placements, however many, are not decoded."""
    start = next(_TREE.finditer(text)).end()
    try:
        newick, _ = json.JSONDecoder(strict=False).raw_decode(text, start)
    except json.JSONDecodeError as error:
        raise error_at(text, error.pos, f"the tree is not a JSON string: {error.msg}") from None
    try:
        characters = list(newick)
        # Masking hides the braces inside quoted labels, which are no edge numbers.
        for number in _EDGE_NUMBER.finditer(Masked(newick).text):
            characters[number.start() : number.end()] = " " * len(number[0])
        yield from newick_trees(Masked("".join(characters)))
    except ParseError as error:
        raise error_at(text, start + error.column, error.cause) from None
