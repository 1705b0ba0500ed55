"""Parse the Newick text of one tree into arrays, in one pass with a stack of the open nodes.

The text is UTF-8, with its quoted words masked and its comments removed. The arrays have an entry
for each node in preorder: its number of children, the number of its name from 1 (or 0 for none),
and its branch length.
"""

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

# The classes of a byte, as bits. An unusual byte sends its label to the slow reader.
_BLANK = cython.declare(Constant, 1)
_COLON = cython.declare(Constant, 2)
_UNUSUAL = cython.declare(Constant, 4)
_PUNCTUATION = cython.declare(Constant, 8)
# The bytes above 127 start Unicode's other blanks, and the masked characters.
_CLASSES = cython.declare(
    Text,
    bytes(
        [
            _BLANK * (byte in b" \t\r\n")
            | _COLON * (byte == ord(":"))
            | _UNUSUAL * (byte < ord(" ") or byte in b"]'\"{#$\xc2\xe1\xe2\xe3\xed")
            | _PUNCTUATION * (byte in b"(),;")
            for byte in range(256)
        ]
    ),
)
# A masked ASCII character c is the surrogate U+D800 + c. UTF-8 makes three bytes of it: the lead,
# the second byte plus the high bit of c, and the continuation plus the low six bits of c.
_MASK_LEAD = cython.declare(Constant, 0xED)
_MASK_SECOND = cython.declare(Constant, 0xA0)
_CONTINUATION = cython.declare(Constant, 0x80)
_LOW_SIX_BITS = cython.declare(Constant, 0x3F)
_ASCII_END = cython.declare(Constant, 128)
# Setting this bit turns an ASCII letter into lower case.
_LOWER_CASE = cython.declare(Constant, 0x20)
# Any integer of this many digits fits in 63 bits.
_MAX_DIGITS = cython.declare(Constant, 18)
# A larger length may have overflowed, and is left to the slow reader.
_LARGEST_LENGTH = cython.declare(Real, 1e308)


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
    """A parser for pieces of text that end in punctuation, the last of them in a semicolon.

    It reads plain labels itself, and leaves the rest to a slow reader called the guide.
    `guide.label(start, end)` returns the name and length in a stretch that is not plain, and
    `guide.fault(place, depth)` raises an error for punctuation that is out of place.
    """

    # The most decimal places, and the most significant digits, of the plain lengths.
    places = cython.declare(Int, visibility="readonly")
    digits = cython.declare(Int, visibility="readonly")
    _arities: Ints
    _marks: Ints
    _lengths: Reals
    # A stack of the open nodes, of which there are `_depth`.
    _ancestors: Ints
    _nodes: Int
    _depth: Int
    # The node that the last bracket closed, or −1 if a new node comes next.
    _closed: Int
    # The number of names so far. `_names` has those of the present text, up to `_written`.
    _named: Int
    _text: Text
    _names: Bytes
    _written: Int

    def __init__(self, arities: Ints, marks: Ints, lengths: Reals) -> None:
        """Take the arrays to fill. `lengths` is empty if the text has no colon."""
        self._arities, self._marks, self._lengths = arities, marks, lengths
        self._ancestors = zeros("i", len(arities))
        self.places = self.digits = self._nodes = self._depth = self._named = 0
        self._closed = -1

    def feed(self, text: Text, guide: Any) -> Any:
        """Parse the next piece of text, and return its names in order, each followed by a NUL."""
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
        """Start an internal node, at an opening bracket."""
        self._ancestors[self._depth], self._arities[self._nodes] = self._nodes, 1
        self._depth, self._nodes = self._depth + 1, self._nodes + 1

    @cython.cfunc
    @cython.exceptval(-1)
    def _put_label(self, node: Int, label: Any) -> Int:
        """Store the name and length that the guide has read for a node."""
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
        """Read a node's label. Return the place of the next punctuation, or −1 if not plain."""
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
        if self._text[at] != _MASK_LEAD:
            return False
        return self._text[at + 1] == _MASK_SECOND and self._text[at + 2] == _CONTINUATION + quote

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-2)
    def _quoted_name(self, at: Int, quote: Int) -> Int:
        """Unmask a quoted name. Return the place after its closing quote, or −1 if not plain."""
        while not _CLASSES[self._text[at]] & (_PUNCTUATION | _COLON | _BLANK):
            byte: Int = self._text[at]
            if self._is_quote(at, quote):
                at += 3
                if not self._is_quote(at, quote):
                    return at
            if byte == _MASK_LEAD and self._text[at + 1] >= _MASK_SECOND:
                high: Int = self._text[at + 1] - _MASK_SECOND
                byte = (high << 6) | (self._text[at + 2] & _LOW_SIX_BITS)
                if not 0 < byte < _ASCII_END:
                    return -1
                at += 2
            self._names[self._written] = byte
            at, self._written = at + 1, self._written + 1
        return -1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-2)
    def _length(self, node: Int, at: Int) -> Int:
        """Read a branch length. Return the place of the next punctuation, or −1 if not plain."""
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
                # Leading zeros are not significant.
                digits += (digits | digit) > 0
                figures = 10 * figures + digit if digits <= _MAX_DIGITS else figures
            elif self._text[at] == ord(".") and point < 0:
                point = at
            else:
                break
            at += 1
        if at - first == (point >= 0):
            return -1
        places: Int = at - point - 1 if point >= 0 else 0
        if (self._text[at] | _LOWER_CASE) == ord("e"):
            sign: Int = -1 if self._text[at + 1] == ord("-") else 1
            at += 1 + (sign < 0 or self._text[at + 1] == ord("+"))
            first = at
            exponent: Int = 0
            while ord("0") <= self._text[at] <= ord("9") and exponent < 10:
                at, exponent = at + 1, 10 * exponent + self._text[at] - ord("0")
            if at == first:
                return -1
            places -= sign * exponent
        value: Real = nearest_double(figures, places) if digits <= _MAX_DIGITS else -1.0
        if value < 0:
            with cython.gil:
                value = abs(float(bytes(self._text[start:at])))
        while _CLASSES[self._text[at]] & _BLANK:
            at += 1
        if value > _LARGEST_LENGTH or not _CLASSES[self._text[at]] & _PUNCTUATION:
            return -1
        self._lengths[node] = -value if self._text[start] == ord("-") else value
        if digits:
            self.places, self.digits = max(self.places, places), max(self.digits, digits)
        return at
