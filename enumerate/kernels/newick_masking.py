"""Find the comments and the quoted words of Newick or NEXUS text.

The text is given as its outline: one byte for each character, with `?` for those beyond ASCII.
Marking turns each byte of a comment into 0, and sets the highest bit of each byte of a quoted word.
"""

from typing import Any

import cython

from enumerate.kernels.words import Bytes, Constant, Flag, Int, Residues, Text

_QUOTED = cython.declare(Constant, 128)
# The compiler tests this many bytes at once.
_STRIDE = cython.declare(Constant, 16)
_OPENS = cython.declare(Text, bytes([byte in b"[\0'\"" for byte in range(256)]))
_BEFORE_A_WORD = cython.declare(Text, bytes([byte in b"(,)=;:] \t\r\n" for byte in range(256)]))


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _comment_end(outline: Bytes, start: Int) -> Int:
    """Return the place after the comment, or −1 if it is never closed. Comments nest."""
    depth: Int = 1
    at: Int = start + 1
    while at < len(outline):
        if at + _STRIDE <= len(outline):
            brackets: cython.uchar = 0
            for i in range(_STRIDE):
                brackets += (outline[at + i] == ord("[")) | (outline[at + i] == ord("]"))
            if not brackets:
                at += _STRIDE
                continue
        while at < len(outline) and outline[at] != ord("[") and outline[at] != ord("]"):
            at += 1
        if at < len(outline):
            depth += 1 if outline[at] == ord("[") else -1
            at += 1
            if not depth:
                return at
    return -1


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _quote_end(outline: Bytes, start: Int) -> Int:
    """Return the place after the closing quote, or −1. Only single quotes can span lines."""
    quote: Int = outline[start]
    at: Int = start + 1
    while at < len(outline):
        if outline[at] == quote:
            at += 1
            if at == len(outline) or outline[at] != quote:
                return at
        elif outline[at] == ord("\n") and quote == ord('"'):
            break
        at += 1
    return -1


def mark(outline: Bytes, at: Int) -> Any:
    """Mark the outline from `at` on. Return where that stopped, and whether a word is quoted.

    It stops early at a NUL, or at a comment that is never closed.
    """
    has_quotes: Flag = False
    after_comment: Int = 0
    end: Int
    with cython.nogil:
        while at < len(outline):
            if not _OPENS[outline[at]]:
                at += 1
            elif outline[at] == 0:
                break
            elif outline[at] == ord("["):
                end = _comment_end(outline, at)
                if end < 0:
                    break
                for i in range(at, end):
                    outline[i] = 0
                at = after_comment = end
            else:
                starts_a_word: Flag = at == after_comment or _BEFORE_A_WORD[outline[at - 1]]
                end = _quote_end(outline, at) if starts_a_word else -1
                for i in range(at, end):
                    outline[i] |= _QUOTED
                has_quotes |= end >= 0
                at = max(end, at + 1)
    return at, has_quotes


def apply_marks(outline: Text, characters: Residues, hidden: Residues) -> None:
    """Turn the characters of comments into 0, and a quoted character c into `hidden[c]`."""
    with cython.nogil:
        for at in range(len(characters)):
            if outline[at] == 0:
                characters[at] = 0
            elif outline[at] & _QUOTED and characters[at] < len(hidden):
                characters[at] = hidden[characters[at]]


def without_comments(text: Text) -> Any:
    """Return masked UTF-8 text without its NULs."""
    result = bytearray(len(text))
    kept: Bytes = result
    size: Int = 0
    at: Int = 0
    with cython.nogil:
        while at + _STRIDE <= len(text):
            bits: cython.uchar = 0
            for i in range(_STRIDE):
                bits |= text[at + i]
            if bits:
                for i in range(_STRIDE):
                    kept[size] = text[at + i]
                    size += text[at + i] != 0
            at += _STRIDE
        for i in range(at, len(text)):
            kept[size] = text[i]
            size += text[i] != 0
    return bytes(result[:size])
