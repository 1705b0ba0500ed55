"""Newick or NEXUS text with its comments and quotes made harmless, every character in place.

A comment turns into NULs. Inside quotes each punctuation mark and blank moves to a surrogate
code point, which no decoded text holds. What is left can be split at its punctuation.
"""

import re
from collections.abc import Iterator

from enumerate.exact.arguments import ParseError

COMMENT = "\0"
_SHIFT = 0xD800
_HIDE = {code: _SHIFT + code for code in [*range(33), *b"(),:;[]=#$*{}'\"", 0x85, 0xA0]}
_SHOW = {hidden: code for code, hidden in _HIDE.items()}
QUOTES = ("'".translate(_HIDE), '"'.translate(_HIDE))

_OPENING = re.compile(r"""[\[\0'"]""")
_BRACKET = re.compile(r"[\[\]]")
_QUOTED = re.compile(r"""'(?:[^']++|'')*+'|"(?:[^"\n]++|"")*+\"""")
_BESIDE_QUOTE = re.compile(f"(?<=[{QUOTES[0]}])\0++|\0++(?=[{QUOTES[0]}])")
_BEFORE_A_WORD = frozenset("(,)=;:] \t\r\n")


def error_at(text: str, offset: int, cause: str) -> ParseError:
    line_start = text.rfind("\n", 0, offset) + 1
    return ParseError(cause, text.count("\n", 0, offset) + 1, offset - line_start + 1)


class Masked:
    """`text` is the masked form of `original`, and exactly as long."""

    def __init__(self, original: str) -> None:
        self.original = original
        self._open_comment: int | None = None
        pieces: list[str] = []
        # Looking for one character is many times as quick as the pattern.
        done, at = 0, min(original.find(mark) % (len(original) + 1) for mark in "[\0'\"")
        while opening := _OPENING.search(original, at):
            start = opening.start()
            at = start + 1
            if opening[0] == COMMENT:
                raise self.error(start, "a NUL character; this is not a text file")
            if opening[0] == "[":
                at = self._comment_end(start)
                hidden = COMMENT * (at - start)
            elif (start == 0 or original[start - 1] in _BEFORE_A_WORD) and (
                match := _QUOTED.match(original, start)
            ):
                at = match.end()
                hidden = match[0].translate(_HIDE)
            else:
                continue
            pieces += (original[done:start], hidden)
            done = at
        self.text = "".join([*pieces, original[done:]]) if pieces else original

    def _comment_end(self, start: int) -> int:
        depth = 0
        for bracket in _BRACKET.finditer(self.original, start):
            depth += 1 if bracket[0] == "[" else -1
            if not depth:
                return bracket.end()
        # The trees before it are still good, so the error waits for its turn.
        self._open_comment = start
        return len(self.original)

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
