"""Newick or NEXUS text with its comments and quotes made harmless, every character in place.

A comment turns into NULs. Inside quotes each punctuation mark and blank moves to a surrogate
code point, which no decoded text holds. What is left can be split at its punctuation.
"""

import re
import sys
from array import array
from collections.abc import Iterator

from enumerate.exact.arguments import ParseError
from enumerate.kernels import kernels

COMMENT = "\0"
_SHIFT = 0xD800
_HIDE = {code: _SHIFT + code for code in [*range(33), *b"(),:;[]=#$*{}'\"", 0x85, 0xA0]}
_SHOW = {hidden: code for code, hidden in _HIDE.items()}
QUOTES = ("'".translate(_HIDE), '"'.translate(_HIDE))

_HIDDEN = array("I", [_HIDE.get(code, code) for code in range(max(_HIDE) + 1)])
_UTF32 = "utf-32-le" if sys.byteorder == "little" else "utf-32-be"
_CHARACTER_TYPE = "w" if sys.version_info >= (3, 13) else "u"
# This many characters are converted at a time, so that the copies stay in the processor's cache.
_STRETCH = 1 << 16

_BESIDE_QUOTE = re.compile(f"(?<=[{QUOTES[0]}])\0++|\0++(?=[{QUOTES[0]}])")


def error_at(text: str, offset: int, cause: str) -> ParseError:
    line_start = text.rfind("\n", 0, offset) + 1
    return ParseError(cause, text.count("\n", 0, offset) + 1, offset - line_start + 1)


def _with_marks(text: str, outline: memoryview) -> str:
    """Mask a text as its marked outline says."""
    data = bytearray(text.encode(_UTF32, "surrogatepass"))
    kernels.newick_masking.apply_marks(outline, memoryview(data).cast("I"), _HIDDEN)
    # A codec is slow at each surrogate. An array is not, but on Windows it may be too narrow.
    if array(_CHARACTER_TYPE).itemsize == 4:
        return array(_CHARACTER_TYPE, data).tounicode()
    return data.decode(_UTF32, "surrogatepass")


class Masked:
    """`text` is the masked form of `original`, and exactly as long."""

    def __init__(self, original: str) -> None:
        self.original = original
        self._open_comment: int | None = None
        found = [at for mark in "[\0'\"" if (at := original.find(mark)) >= 0]
        self.text = self._masked_from(min(found)) if found else original

    def _masked_from(self, first: int) -> str:
        original = self.original
        stretches = [slice(at, at + _STRETCH) for at in range(0, len(original), _STRETCH)]
        outline = bytearray(len(original))
        view = memoryview(outline)
        for stretch in stretches:
            view[stretch] = original[stretch].encode("ascii", "replace")
        stop, has_quotes = kernels.newick_masking.mark(outline, first)
        if stop < len(original):
            if original[stop] == COMMENT:
                raise self.error(stop, "a NUL character; this is not a text file")
            # The trees before this comment are still good, so its error waits for its turn.
            self._open_comment = stop
            view[stop:] = bytes(len(original) - stop)
        if original.isascii() and not has_quotes:
            return outline.decode("ascii")
        return "".join([_with_marks(original[stretch], view[stretch]) for stretch in stretches])

    def error(self, offset: int, cause: str) -> ParseError:
        return error_at(self.original, offset, cause)

    def statements(self) -> Iterator[tuple[int, int]]:
        """The start and end of each stretch before a semicolon, or before the end."""
        start = 0
        while (end := self.text.find(";", start)) >= 0:
            yield start, end
            start = end + 1
        if self._open_comment is not None:
            raise self.error(self._open_comment, "this comment is never closed")
        if self.text[start:].replace(COMMENT, "").strip():
            yield start, len(self.text)

    def words(self, start: int, end: int) -> list[str]:
        """Without their quotes. As NEXUS has it, a comment does not part a word."""
        text = _BESIDE_QUOTE.sub(" ", self.text[start:end]).replace(COMMENT, "")
        return [unquoted(word) for word in text.split()]

    def spelled(self, start: int, end: int) -> str:
        """As it is written."""
        return self.original[start:end]

    def comments(self, start: int, end: int) -> list[str]:
        spans = (run.span() for run in re.finditer("\0+", self.text[start:end]))
        return [self.original[start + first : start + last] for first, last in spans]


def shown(text: str) -> str:
    return text.translate(_SHOW)


def unquoted(word: str) -> str:
    """The text that a masked word stands for."""
    if not word.startswith(QUOTES):
        return word
    mark = shown(word[0])
    return shown(word[1:-1]).replace(mark * 2, mark)
