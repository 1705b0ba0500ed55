"""Newick text from flat arrays."""

import re
from array import array
from itertools import accumulate

from enumerate.kernels import kernels
from enumerate.structures.blocks import Block, NameTable, WordArray
from enumerate.structures.nodes import Nodes

# Anything else means something to some reader: a bare underscore, for one, is a blank.
_PLAIN = re.compile(r"(?:[^\W_]++|[.|/+-])*+")
_SURROGATES = "surrogatepass"
_NO_ENDS, _NO_LENGTHS = array("q"), array("d")


def quote(label: str) -> str:
    return label if _PLAIN.fullmatch(label) else "'" + label.replace("'", "''") + "'"


def number_text(value: float) -> str:
    """The shortest text that reads back as the same number."""
    return repr(value).removesuffix(".0")


def _encoded(table: NameTable) -> tuple[bytes, WordArray, int]:
    """The quoted names end to end, where each ends, and a byte that none of them holds."""
    if table.written is None:
        names = table.names
        if not _PLAIN.fullmatch(text := "".join(names)):
            text = "".join(names := list(map(quote, names)))
        sized = names if text.isascii() else [name.encode(errors=_SURROGATES) for name in names]
        separator = next((byte for byte in range(32) if chr(byte) not in text), 0)
        ends = array("q", accumulate(map(len, sized), initial=0))
        table.written = text.encode(errors=_SURROGATES), ends, separator
    return table.written


def texts_of(block: Block) -> list[str]:
    names, ends, separator = _encoded(block.table) if block.table else (b"", _NO_ENDS, 0)
    inner = block.inner == "names", block.inner == "levels"
    data = kernels.newick_writing.written(
        *block[:3], block.lengths or _NO_LENGTHS, names, ends, *inner, separator
    )
    text = str(data, "utf-8", _SURROGATES)
    texts = text.split(chr(separator)) if block.rows > 1 else [text]
    # Names can hold every control character.
    return (
        texts
        if len(texts) == block.rows
        else [texts_of(block.row(i))[0] for i in range(block.rows)]
    )


def write(nodes: Nodes) -> str:
    return texts_of(nodes.block())[0]
