"""The arrays of one tree, from its Newick text as UTF-8 with quotes masked and comments gone."""

from typing import Any

import cython

from enumerate.kernels.decimals import nearest_double
from enumerate.kernels.words import (
    Bytes,
    Constant,
    Flag,
    Int,
    Ints,
    Long,
    Nothing,
    Real,
    Reals,
    Text,
    zeros,
)

_BLANK = cython.declare(Constant, 1)
_COLON = cython.declare(Constant, 2)
_UNUSUAL = cython.declare(Constant, 4)
_PUNCTUATION = cython.declare(Constant, 8)
# The bytes above 127 start Unicode's other blanks, and the masked characters.
_CLASSES = cython.declare(
    Text,
    bytes(
        [
            (byte in b" \t\r\n")
            | 2 * (byte == ord(":"))
            | 4 * (byte < 32 or byte in b"]'\"{#$\xc2\xe1\xe2\xe3\xed")
            | 8 * (byte in b"(),;")
            for byte in range(256)
        ]
    ),
)


def node_openings(text: Text) -> int:
    """Count the opening brackets and the commas. One stands before each node but the root."""
    total: cython.int = 0
    with cython.nogil:
        for at in range(len(text)):
            total += (text[at] == ord("(")) | (text[at] == ord(","))
    return total


@cython.final
@cython.cclass
class Reader:
    """It is fed stretches that end in punctuation, the last in a semicolon.

    `guide.label(start, end)` gives the name and length of any stretch that is not plain, and
    `guide.fault(place, depth)` raises for punctuation that is out of place.
    """

    # The most decimal places, and the most significant digits, of the plain lengths.
    places = cython.declare(Int, visibility="readonly")
    digits = cython.declare(Int, visibility="readonly")
    _arities: Ints
    _marks: Ints
    _lengths: Reals
    _ancestors: Ints
    _nodes: Int
    _depth: Int
    _closed: Int
    _named: Int
    _text: Text
    _names: Bytes
    _written: Int

    def __init__(self, arities: Ints, marks: Ints, lengths: Reals) -> None:
        """The arrays have a place for each node; `lengths` is empty if the text has no colon."""
        self._arities, self._marks, self._lengths = arities, marks, lengths
        self._ancestors = zeros("i", len(arities))
        self.places = self.digits = self._nodes = self._depth = self._named = 0
        self._closed = -1

    def feed(self, text: Text, guide: Any) -> Any:
        """Returns the names that it has met, each followed by a NUL. They are marked in turn."""
        names = bytearray(len(text))
        self._text, self._names, self._written = text, names, 0
        at: Int = 0
        with cython.nogil:
            while at < len(text):
                start: Int = at
                while _CLASSES[text[at]] & _BLANK:
                    at += 1
                if text[at] == ord("(") and self._closed < 0:
                    self._open()
                    at += 1
                    continue
                node: Int = self._closed if self._closed >= 0 else self._nodes
                before: Int = self._written
                at = self._plain_label(node, at)
                if at < 0 or text[at] == ord("("):
                    self._written, at = before, start
                    while not _CLASSES[text[at]] & _PUNCTUATION:
                        at += 1
                    with cython.gil:
                        if text[at] == ord("("):
                            if self._closed >= 0 or not guide.is_blank(start, at):
                                guide.fault(at, self._depth)
                            self._open()
                            at += 1
                            continue
                        self._put_label(node, guide.label(start, at))
                if self._written > before:
                    self._named += 1
                    self._marks[node], self._names[self._written] = self._named, 0
                    self._written += 1
                self._nodes += self._closed < 0
                if (text[at] == ord(";")) != (self._depth == 0):
                    with cython.gil:
                        guide.fault(at, self._depth)
                if text[at] == ord(","):
                    self._arities[self._ancestors[self._depth - 1]] += 1
                    self._closed = -1
                elif text[at] == ord(")"):
                    self._depth -= 1
                    self._closed = self._ancestors[self._depth]
                at += 1
        return names[: self._written]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _open(self) -> Nothing:
        self._ancestors[self._depth], self._arities[self._nodes] = self._nodes, 1
        self._depth, self._nodes = self._depth + 1, self._nodes + 1

    @cython.cfunc
    @cython.exceptval(-1)
    def _put_label(self, node: Int, label: Any) -> Int:
        for byte in label[0]:
            self._names[self._written] = byte
            self._written += 1
        if len(self._lengths):
            self._lengths[node] = label[1]
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-2)
    def _plain_label(self, node: Int, at: Int) -> Int:
        """Returns the place of the punctuation after it, or −1."""
        written: Int = self._written
        if self._is_quote(at, ord("'")):
            at = self._quoted_name(at + 3, ord("'"))
        elif self._is_quote(at, ord('"')):
            at = self._quoted_name(at + 3, ord('"'))
        else:
            while not _CLASSES[self._text[at]] & ~_BLANK:
                self._names[written] = self._text[at]
                at, written = at + 1, written + 1
            while written > self._written and self._names[written - 1] == ord(" "):
                written -= 1
            self._written = written
        while at >= 0 and _CLASSES[self._text[at]] & _BLANK:
            at += 1
        if at >= 0 and _CLASSES[self._text[at]] & _COLON:
            at = self._length(node, at + 1)
        return at if at >= 0 and _CLASSES[self._text[at]] & _PUNCTUATION else -1

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _is_quote(self, at: Int, quote: Int) -> Flag:
        """Tell whether the three bytes here are this quote, masked."""
        if self._text[at] != 0xED:
            return False
        return self._text[at + 1] == 0xA0 and self._text[at + 2] == 0x80 + quote

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-2)
    def _quoted_name(self, at: Int, quote: Int) -> Int:
        while not _CLASSES[self._text[at]] & (_PUNCTUATION | _COLON | _BLANK):
            byte: Int = self._text[at]
            if self._is_quote(at, quote):
                at += 3
                if not self._is_quote(at, quote):
                    return at
            if byte == 0xED and self._text[at + 1] >= 0xA0:
                byte = (self._text[at + 1] - 0xA0) << 6 | self._text[at + 2] & 63
                if not 0 < byte < 128:
                    return -1
                at += 2
            self._names[self._written] = byte
            at, self._written = at + 1, self._written + 1
        return -1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-2)
    def _length(self, node: Int, at: Int) -> Int:
        while self._text[at] == ord(" "):
            at += 1
        start: Int = at
        at += self._text[at] == ord("-")
        first: Int = at
        point: Int = -1
        figures: Long = 0
        digits: Int = 0
        while True:
            digit: Int = self._text[at] - ord("0")
            if 0 <= digit <= 9:
                digits += (digits | digit) > 0
                figures = 10 * figures + digit if digits <= 18 else figures
            elif self._text[at] == ord(".") and point < 0:
                point = at
            else:
                break
            at += 1
        if at - first == (point >= 0):
            return -1
        places: Int = at - point - 1 if point >= 0 else 0
        if self._text[at] | 32 == ord("e"):
            sign: Int = -1 if self._text[at + 1] == ord("-") else 1
            at += 1 + (sign < 0 or self._text[at + 1] == ord("+"))
            first = at
            exponent: Int = 0
            while ord("0") <= self._text[at] <= ord("9") and exponent < 10:
                at, exponent = at + 1, 10 * exponent + self._text[at] - ord("0")
            if at == first:
                return -1
            places -= sign * exponent
        value: Real = nearest_double(figures, places) if digits <= 18 else -1.0
        if value < 0:
            with cython.gil:
                value = abs(float(bytes(self._text[start:at])))
        while _CLASSES[self._text[at]] & _BLANK:
            at += 1
        if value > 1e308 or not _CLASSES[self._text[at]] & _PUNCTUATION:
            return -1
        self._lengths[node] = -value if self._text[start] == ord("-") else value
        if digits:
            self.places, self.digits = max(self.places, places), max(self.digits, digits)
        return at
