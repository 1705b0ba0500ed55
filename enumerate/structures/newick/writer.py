"""The Newick writer, which quotes the names and has a kernel write a whole block at once."""

import re
from array import array
from itertools import accumulate

from enumerate.kernels import kernels
from enumerate.structures.blocks import Block, NameTable, WordArray
from enumerate.structures.newick.lexer import KEEP_SURROGATES
from enumerate.structures.nodes import Nodes

# Labels that need no quotes. Every other character is special to some program: an unquoted
# underscore, for example, is read as a space.
_PLAIN = re.compile(r"(?:[^\W_]++|[.|/+-])*+")
# The code points below this one are control characters, one of which separates the written trees.
_FIRST_PRINTABLE = 32
_NO_ENDS, _NO_LENGTHS = array("q"), array("d")


def quote(label: str) -> str:
    """Put a label in single quotes, unless it is safe without them."""
    return label if _PLAIN.fullmatch(label) else "'" + label.replace("'", "''") + "'"


def number_text(value: float) -> str:
    """Return the shortest text that reads back as the same number."""
    return repr(value).removesuffix(".0")


def _encoded(table: NameTable) -> tuple[bytes, WordArray, int]:
    """Return the quoted names joined as UTF-8, their boundaries, and a byte that none holds."""
    if table.written is None:
        names = table.names
        if not _PLAIN.fullmatch(text := "".join(names)):
            text = "".join(names := list(map(quote, names)))
        sized = names if text.isascii() else [name.encode(errors=KEEP_SURROGATES) for name in names]
        separator = next((byte for byte in range(_FIRST_PRINTABLE) if chr(byte) not in text), 0)
        ends = array("q", accumulate(map(len, sized), initial=0))
        table.written = text.encode(errors=KEEP_SURROGATES), ends, separator
    return table.written


def texts_of(block: Block) -> list[str]:
    """Return the Newick text of each tree in a block."""
    names, ends, separator = _encoded(block.table) if block.table else (b"", _NO_ENDS, 0)
    inner = block.inner == "names", block.inner == "levels"
    data = kernels.newick_writing.written(
        *block[:3], block.lengths or _NO_LENGTHS, names, ends, *inner, separator
    )
    text = str(data, "utf-8", KEEP_SURROGATES)
    texts = text.split(chr(separator)) if block.rows > 1 else [text]
    if len(texts) == block.rows:
        return texts
    # The names hold every control character, so none could separate the trees.
    return [texts_of(block.row(i))[0] for i in range(block.rows)]


def write(nodes: Nodes) -> str:
    """Return the Newick text of one tree."""
    return texts_of(nodes.block())[0]
