"""Masking of comments and quotes in Newick or NEXUS text, so that it splits at its punctuation.

A comment turns into NULs. Inside quotes, each punctuation mark and space moves to a surrogate code
point, which no decoded text holds. Every character keeps its offset, so an error can point into the
original text.
"""

import re
import sys
from array import array
from collections.abc import Iterator

from enumerate.exact.arguments import ParseError
from enumerate.kernels import kernels

COMMENT = "\0"
# The pattern of one character that separates words: white space or a masked comment.
BLANK = r"[\s\0]"
# The error handler that lets the surrogates of a masked text pass through UTF-8.
KEEP_SURROGATES = "surrogatepass"
# The first surrogate code point.
_SHIFT = 0xD800
# The control characters and the space, the punctuation, "next line" and the no-break space.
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
    """Build a ParseError with the line and column of this offset in the text."""
    line_start = text.rfind("\n", 0, offset) + 1
    return ParseError(cause, text.count("\n", 0, offset) + 1, offset - line_start + 1)


def _with_marks(text: str, outline: memoryview) -> str:
    """Mask a text according to its outline, in which the kernel has marked what to hide."""
    data = bytearray(text.encode(_UTF32, "surrogatepass"))
    kernels.newick_masking.apply_marks(outline, memoryview(data).cast("I"), _HIDDEN)
    # A codec is slow at each surrogate. An array is not, but on Windows it may be too narrow.
    if array(_CHARACTER_TYPE).itemsize == 4:
        return array(_CHARACTER_TYPE, data).tounicode()
    return data.decode(_UTF32, "surrogatepass")


class Masked:
    """A text in two forms of equal length: the `original`, and the masked `text`."""

    def __init__(self, original: str) -> None:
        self.original = original
        self._open_comment: int | None = None
        found = [offset for mark in "[\0'\"" if (offset := original.find(mark)) >= 0]
        self.text = self._masked_from(min(found)) if found else original

    def _masked_from(self, first: int) -> str:
        """Mask the original, whose first comment, quote or NUL is at offset `first`."""
        original = self.original
        stretches = [slice(start, start + _STRETCH) for start in range(0, len(original), _STRETCH)]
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
        """Build a ParseError that points to this offset in the original."""
        return error_at(self.original, offset, cause)

    def statements(self) -> Iterator[tuple[int, int]]:
        """Yield the start and end of each statement. The last one may lack its semicolon."""
        start = 0
        while (end := self.text.find(";", start)) >= 0:
            yield start, end
            start = end + 1
        if self._open_comment is not None:
            raise self.error(self._open_comment, "this comment is never closed")
        if self.text[start:].replace(COMMENT, "").strip():
            yield start, len(self.text)

    def words(self, start: int, end: int) -> list[str]:
        """Split a range into unquoted words. As in NEXUS, a comment does not end a word."""
        text = _BESIDE_QUOTE.sub(" ", self.text[start:end]).replace(COMMENT, "")
        return [unquoted(word) for word in text.split()]

    def spelled(self, start: int, end: int) -> str:
        """Return a range of the text as it was written."""
        return self.original[start:end]

    def comments(self, start: int, end: int) -> list[str]:
        """Return each run of comments in a range, with its brackets."""
        spans = (run.span() for run in re.finditer("\0+", self.text[start:end]))
        return [self.original[start + first : start + last] for first, last in spans]


def shown(text: str) -> str:
    """Restore the characters that masking hid inside quotes."""
    return text.translate(_SHOW)


def unquoted(word: str) -> str:
    """Return the text that a masked word stands for, without its quotes."""
    if not word.startswith(QUOTES):
        return word
    mark = shown(word[0])
    return shown(word[1:-1]).replace(mark * 2, mark)
