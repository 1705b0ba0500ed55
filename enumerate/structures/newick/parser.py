"""The Newick parser, which reads one tree into flat arrays in linear time and at any depth.

The text is masked by `lexer.py` and fed in stretches to `kernels/newick_reading.py`. The kernel
reads plain labels and lengths itself, and calls back into Python for anything else.
"""

import math
import re
from array import array
from collections.abc import Iterator
from typing import NoReturn

from enumerate.exact.arguments import quoted
from enumerate.exact.limits import Limit
from enumerate.kernels import kernels
from enumerate.structures.blocks import Block, NameTable, ints
from enumerate.structures.heights import precision_of
from enumerate.structures.newick.lexer import KEEP_SURROGATES, QUOTES, Masked, shown, unquoted
from enumerate.structures.newick.lookalikes import refuse_lookalikes
from enumerate.structures.newick.weights import stated_weight
from enumerate.structures.nodes import Names, Nodes, Precision

NODE_LIMIT = Limit("reading one tree", 20_000_000, "nodes")

# The kernel is fed about this many characters at a time.
_STRETCH = 1 << 18

_PUNCTUATION = re.compile(r"[(),]")
_NEEDS_CARE = re.compile(r"""[\s\]'"{#$\ud800-\udfff]""")
_COMMENTS = re.compile("\0+")
_LINE_BREAK = re.compile(r"[\r\n]+")
# PAML marks a branch with "#1" or "$1", and HyPhy with "{name}". They are not part of a length.
_MARK = r"[#$]\s*+[\d.]++"
_MARK_AFTER_BLANK = re.compile(rf"(?<=\s){_MARK}$")
_MARK_ANYWHERE = re.compile(rf"{_MARK}$")
_LENGTH = re.compile(
    rf"([+-]?(?:\d++\.?\d*+|\.\d++)(?:[eE][+-]?\d++)?)\s*+(?:{_MARK}|\{{[^{{}}]*+\}})?", re.ASCII
)
_ROOTING = re.compile(r"\[&([RU])\]", re.IGNORECASE)
_LEADING = re.compile(r"[\s\0]*+")


class _Callbacks:
    """The methods that the kernel calls to read an unusual label or to report an error.

    The kernel passes byte offsets in the current stretch, from which comments have been removed.
    """

    def __init__(self, masked: Masked, start: int, paml: bool) -> None:
        self._masked = masked
        self._mark = _MARK_ANYWHERE if paml else _MARK_AFTER_BLANK
        self._offset, self._data = start, b""
        self.lengths: list[str] = []

    def turn_to(self, offset: int, data: bytes) -> None:
        """Start a new stretch, to which the kernel's byte offsets refer from now on."""
        self._offset, self._data = offset, data

    def _text(self, start: int, end: int) -> str:
        return self._data[start:end].decode(errors=KEEP_SURROGATES)

    def _place(self, at: int, within: int = 0) -> int:
        """Return the offset in the masked text that is `within` characters after byte `at`."""
        offset = self._offset + len(self._text(0, at)) + within
        for comment in _COMMENTS.finditer(self._masked.text, self._offset):
            if comment.start() > offset:
                break
            offset += len(comment[0])
        return offset

    def is_blank(self, start: int, end: int) -> bool:
        return self._text(start, end).isspace()

    def fault(self, at: int, depth: int) -> NoReturn:
        """Raise a ParseError for the misplaced punctuation mark at byte `at`."""
        mark, offset = chr(self._data[at]), self._place(at)
        cause = f"this {mark!r} is outside every bracket"
        if mark == "(":
            cause = f"{'a comma' if depth else 'a semicolon'} is missing before this '('"
        elif mark == ";":
            cause, closed = "this '(' is never closed", 0
            while closed >= 0:
                offset -= 1
                closed += {")": 1, "(": -1}.get(self._masked.text[offset], 0)
        raise self._masked.error(offset, cause)

    def label(self, start: int, end: int) -> tuple[bytes, float]:
        """Read the name and the branch length of a node. A missing length is NaN."""
        name, colon, length = self._text(start, end).partition(":")
        try:
            word = _parse_name(name, self._mark) if _NEEDS_CARE.search(name) else name
            if colon:
                self.lengths.append(_parse_length(length, len(name) + 1))
        except _LabelError as fault:
            cause, within = fault.args
            raise self._masked.error(self._place(start, within), cause) from None
        return word.encode(errors=KEEP_SURROGATES), float(self.lengths[-1]) if colon else math.nan


class _LabelError(Exception):
    """An error in a label. Its arguments are the cause and its offset within the label."""


def _stretches(text: str, start: int, end: int) -> Iterator[tuple[int, bytes]]:
    """Yield the offset of each stretch of a masked tree, and its text as the kernel takes it."""

    def encoded(stretch: str) -> bytes:
        data = stretch.encode(errors=KEEP_SURROGATES)
        return kernels.newick_masking.without_comments(data) if b"\0" in data else data

    while start + _STRETCH < end and (cut := _PUNCTUATION.search(text, start + _STRETCH, end)):
        yield start, encoded(text[start : cut.end()])
        start = cut.end()
    yield start, encoded(text[start:end]) + b";"


def parse(masked: Masked, start: int, end: int, paml: bool = False) -> Nodes:
    """Parse the tree between two offsets. If `paml` is set, `a#1` is the leaf a with a mark."""
    text, callbacks = masked.text, _Callbacks(masked, start, paml)
    stretches = list(_stretches(text, start, end))
    size = 1 + sum(kernels.newick_reading.node_openings(data) for _, data in stretches)
    NODE_LIMIT.check(size)
    refuse_lookalikes(masked, start, end)
    block, names = Block.of(ints([0]) * size), []
    lengths = array("d", [math.nan]) * (size if text.find(":", start, end) >= 0 else 0)
    reader = kernels.newick_reading.Reader(block.arities, block.marks, lengths)
    for offset, data in stretches:
        callbacks.turn_to(offset, data)
        names.append(reader.feed(data, callbacks))
    places, digits = precision_of(callbacks.lengths)
    precision = Precision(max(places, reader.places), max(digits, reader.digits))
    table = NameTable(b"".join(names))
    nodes = Nodes(block.arities, Names(block._replace(table=table)), lengths or None, precision)
    weight = stated_weight(masked, start, end)
    return nodes if weight is None else nodes._replace(weight=weight)


def rooting(masked: Masked, start: int, end: int) -> bool | None:
    """Return True for a `[&R]` before the tree, False for a `[&U]`, and None for neither."""
    leading = _LEADING.match(masked.text, start, end)
    marks = _ROOTING.findall("".join(masked.comments(start, leading.end() if leading else start)))
    return marks[-1].upper() == "R" if marks else None


def parse_text(text: str) -> list[tuple[Nodes, bool | None]]:
    """Parse each tree of a plain Newick text, and return it with its stated rooting."""
    if not isinstance(text, str):
        raise TypeError(f"Newick text must be a string, not {type(text).__name__}")
    masked = Masked(text)
    return [(parse(masked, *span), rooting(masked, *span)) for span in masked.statements()]


def _leading_spaces(piece: str) -> int:
    return len(piece) - len(piece.lstrip())


def _parse_name(text: str, mark: re.Pattern[str]) -> str:
    """Return the name in a masked label, without its quotes and its PAML mark."""
    word = mark.sub("", _LINE_BREAK.sub("", text.strip())).strip()
    if word.startswith(QUOTES):
        if not word.endswith(word[0]) or " " in word:
            raise _LabelError("a comma is missing after this quoted label", _leading_spaces(text))
        return unquoted(word)
    if word.startswith(("'", '"')):
        raise _LabelError("this quote is never closed", _leading_spaces(text))
    if "]" in word:
        raise _LabelError("this ']' closes no comment", text.index("]"))
    return shown(word)


def _parse_length(text: str, offset: int) -> str:
    """Return the text of the number in a branch length that starts at `offset` in its label."""
    match = _LENGTH.fullmatch(_LINE_BREAK.sub("", text.strip()))
    if match and math.isfinite(float(match[1])):
        return match[1]
    cause = f"the branch length {quoted(shown(text.strip()))} is not a finite number"
    raise _LabelError(cause, offset + _leading_spaces(text))
