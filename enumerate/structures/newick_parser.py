"""Flat nodes from the text of one tree, in linear time and at any depth."""

import math
import re

from enumerate.exact.arguments import quoted
from enumerate.exact.limits import Limit
from enumerate.structures.heights import precision_of
from enumerate.structures.masking import COMMENT, QUOTES, Masked, shown, unquoted
from enumerate.structures.newick_lookalikes import refuse_lookalikes
from enumerate.structures.nodes import Nodes

NODE_LIMIT = Limit("reading one tree", 20_000_000, "nodes")

_PUNCTUATION = re.compile(r"([(),])")
_NEEDS_CARE = re.compile(r"""[\s\]'"{\ud800-\udfff]""")
_LINE_BREAK = re.compile(r"[\r\n]+")
# PAML marks a branch with "#1" or "$1", and HyPhy with "{name}". They are no part of a length.
_MARK = r"[#$]\s*+[\d.]++"
_MARK_AFTER_BLANK = re.compile(rf"(?<=\s){_MARK}$")
_MARK_ANYWHERE = re.compile(rf"{_MARK}$")
_LENGTH = re.compile(
    rf"([+-]?(?:\d++\.?\d*+|\.\d++)(?:[eE][+-]?\d++)?)\s*+(?:{_MARK}|\{{[^{{}}]*+\}})?", re.ASCII
)
_WRITTEN = re.compile(r":\s*+([+-]?[\d.]++(?:[eE][+-]?\d++)?)", re.ASCII)
_ROOTING = re.compile(r"\[&([RU])\]", re.IGNORECASE)
_LEADING = re.compile(r"[\s\0]*+")


class _Fault(Exception):
    """A cause, and where it lies: the index of a piece, and an offset within it."""


def parse(masked: Masked, start: int, end: int, paml: bool = False) -> Nodes:
    """The tree between two offsets. Under a PAML header, `a#1` is the leaf a with a mark."""
    body = masked.text[start:end].replace(COMMENT, "")
    NODE_LIMIT.check(body.count("(") + body.count(",") + 1)
    refuse_lookalikes(masked, start, end)
    pieces = _PUNCTUATION.split(body)
    try:
        arities, slots = _skeleton(pieces)
        plain = not paml and not _NEEDS_CARE.search(body.strip())
        nodes = _plain_nodes(arities, [pieces[slot].strip() for slot in slots]) if plain else None
        nodes = nodes or _careful_nodes(arities, slots, pieces, paml)
        return nodes._replace(precision=precision_of(_WRITTEN.findall(body)))
    except _Fault as fault:
        cause, piece, within = fault.args
        offset = start + sum(map(len, pieces[:piece])) + within
        for comment in re.compile("\0+").finditer(masked.text, start, end):
            offset += len(comment[0]) * (comment.start() <= offset)
        raise masked.error(offset, cause) from None


def rooting(masked: Masked, start: int, end: int) -> bool | None:
    """What a [&R] or [&U] before the tree says; None if there is none."""
    leading = _LEADING.match(masked.text, start, end)
    marks = _ROOTING.findall("".join(masked.comments(start, leading.end() if leading else start)))
    return marks[-1].upper() == "R" if marks else None


def parse_text(text: str) -> list[tuple[Nodes, bool | None]]:
    """Each tree of a plain Newick text, with its rooting."""
    if not isinstance(text, str):
        raise TypeError(f"expected Newick text, not {type(text).__name__}")
    masked = Masked(text)
    return [(parse(masked, *span), rooting(masked, *span)) for span in masked.statements()]


def _indent(piece: str) -> int:
    return len(piece) - len(piece.lstrip())


def _skeleton(pieces: list[str]) -> tuple[list[int], list[int]]:
    """The arity of each node, and which piece holds its name and length."""
    arities: list[int] = []
    slots: list[int] = []
    ancestors: list[int] = []
    closed = -1
    for slot, mark in zip(range(0, len(pieces), 2), [*pieces[1::2], ";"]):
        if mark == "(":
            if closed >= 0 or (pieces[slot] and not pieces[slot].isspace()):
                missing = "a comma" if ancestors else "a semicolon"
                raise _Fault(f"{missing} is missing before this '('", slot + 1, 0)
            ancestors.append(len(arities))
            arities.append(1)
            slots.append(slot + 1)
            continue
        if closed < 0:
            arities.append(0)
            slots.append(slot)
        else:
            slots[closed] = slot
        if not ancestors:
            if mark != ";":
                raise _Fault(f"this {mark!r} is outside every bracket", slot + 1, 0)
        elif mark == ",":
            arities[ancestors[-1]] += 1
            closed = -1
        elif mark == ")":
            closed = ancestors.pop()
        else:
            raise _Fault("this '(' is never closed", slots[ancestors[-1]], 0)
    return arities, slots


def _plain_nodes(arities: list[int], texts: list[str]) -> Nodes | None:
    """The quick way, for text without blanks or quotes. None if some length needs a closer look."""
    if ":" not in "".join(texts):
        return Nodes(arities, texts)
    names, lengths = [], []
    try:
        for text in texts:
            name, colon, length = text.partition(":")
            names.append(name)
            lengths.append(float(length) if colon else None)
            if "_" in length:
                return None
    except ValueError:
        return None
    return Nodes(arities, names, lengths) if math.isfinite(sum(filter(None, lengths))) else None


def _careful_nodes(arities: list[int], slots: list[int], pieces: list[str], paml: bool) -> Nodes:
    names, lengths = [], []
    mark = _MARK_ANYWHERE if paml else _MARK_AFTER_BLANK
    for slot in slots:
        name, colon, length = pieces[slot].partition(":")
        names.append(_name(name, mark, slot) if _NEEDS_CARE.search(name) or paml else name)
        lengths.append(_length(length, slot, len(name) + 1) if colon else None)
    return Nodes(arities, names, lengths if lengths.count(None) < len(lengths) else None)


def _name(text: str, mark: re.Pattern[str], slot: int) -> str:
    word = mark.sub("", _LINE_BREAK.sub("", text.strip())).strip()
    if word.startswith(QUOTES):
        if not word.endswith(word[0]) or " " in word:
            raise _Fault("a comma is missing after this quoted label", slot, _indent(text))
        return unquoted(word)
    if word.startswith(("'", '"')):
        raise _Fault("this quote is never closed", slot, _indent(text))
    if "]" in word:
        raise _Fault("this ']' closes no comment", slot, text.index("]"))
    return shown(word)


def _length(text: str, slot: int, offset: int) -> float:
    match = _LENGTH.fullmatch(_LINE_BREAK.sub("", text.strip()))
    if match and math.isfinite(length := float(match[1])):
        return length
    cause = f"the branch length {quoted(shown(text.strip()))} is not a finite number"
    raise _Fault(cause, slot, offset + _indent(text))
