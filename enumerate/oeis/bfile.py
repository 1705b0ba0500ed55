"""Read, write and check the b-files of the OEIS, which have an index and a term on each line."""

import os
import re
from collections.abc import Iterator, Mapping
from itertools import islice
from typing import NamedTuple

from gmpy2 import mpz

from enumerate.exact.arguments import ParseError, abbreviated_int, quoted
from enumerate.exact.limits import Limit
from enumerate.formats.decoding import File, name_of, read_text
from enumerate.oeis.entries import Entry
from enumerate.oeis.registry import SEQUENCES, a_number

CSV_HEADER = "n,a(n)"
LINE_LIMIT = Limit("reading a b-file", 2_000_000, "lines")
TERM_LIMIT = Limit("reading a list of terms", LINE_LIMIT.size, "terms")
_WORDS_BETWEEN_CHECKS = 4096

_TERM = re.compile(r"([+-]?\d{1,18})(?:\s*+[,;]\s*+|\s++)([+-]?\d++)", re.ASCII)
# In our CSV as a spreadsheet saves it again, a cell such as #REF! is no comment.
_COMMENT = re.compile(r"#(?!(?:[A-Z/0]++[!?]|N/A)[,;]).*")
_WORD = re.compile(r"[^\s,;]++")
_HEADER = re.compile(r"n[\s,;]++a\(n\)|sep=", re.IGNORECASE)
_NAMED_FILE = re.compile(r"[AaBb](\d{6})(?!\d)")
_NAMED_IN_COMMENT = re.compile(r"^[ \t]*+#.*?\bA(\d{6})\b", re.MULTILINE)


def lines_of(terms: Mapping[int, mpz], separator: str = " ") -> Iterator[str]:
    """Yield the line of each term."""
    return (f"{index}{separator}{value!s}\n" for index, value in terms.items())


def parse_bfile(text: str, name: str) -> dict[int, mpz]:
    """Return the terms by index, given the text of the b-file called `name`."""
    LINE_LIMIT.check(text.count("\n") + (not text.endswith("\n")))
    terms: dict[int, mpz] = {}
    expected = None
    for number, line in enumerate(text.split("\n"), 1):
        content = (
            _COMMENT.sub("", line).replace("\xa0", " ").replace('"', "").rstrip(",; \t").strip()
        )
        if not content or (not terms and _HEADER.fullmatch(content)):
            continue
        match = _TERM.fullmatch(content)
        if not match:
            cause = f"a line must hold an index and a term, not {quoted(line)}"
            raise ParseError(cause, number, 1, name)
        index = int(match[1])
        if expected is not None and index != expected:
            raise ParseError(f"the index must be {expected}, not {index}", number, 1, name)
        terms[index], expected = mpz(match[2].lstrip("+"), 10), index + 1
    if not terms:
        raise ValueError(f"{name} holds no terms")
    return terms


def read_bfile(file: File) -> dict[int, mpz]:
    r"""Read the terms of a b-file.

    Parameters
    ----------
    file : str, path or file
        A b-file. Comments, tabs, blank lines and any line ends are allowed.

    Returns
    -------
    dict of int to mpz
        The terms by index.

    Raises
    ------
    ParseError
        If a line is not an index and a term, or an index is skipped.

    Examples
    --------
    >>> import io
    >>> read_bfile(io.StringIO("1 1\n2 3"))
    {1: mpz(1), 2: mpz(3)}
    """
    return parse_bfile(read_text(file), name_of(file))


class Difference(NamedTuple):
    """The first term in which a b-file differs from the engine.

    Parameters
    ----------
    n : int
        Its index.
    found : mpz
        The term in the file.
    expected : mpz or None
        The engine's term, or None if the sequence starts later.

    Examples
    --------
    >>> print(Difference(4, mpz(12), mpz(13)))
    differs at index 4: the file has 12, and the engine has 13
    """

    n: int
    found: mpz
    expected: mpz | None

    def __str__(self) -> str:
        ours = "the sequence starts later"
        if self.expected is not None:
            ours = f"the engine has {abbreviated_int(self.expected)}"
        return f"differs at index {self.n}: the file has {abbreviated_int(self.found)}, and {ours}"


def named_sequence(text: str, name: str) -> str | None:
    """Return the A-number in a b-file's name or else in its comments, if there is one."""
    match = _NAMED_FILE.match(os.path.basename(name)) or _NAMED_IN_COMMENT.search(text)
    return a_number(f"A{match[1]}") if match else None


def _words(text: str) -> list[str]:
    """Split a list of terms, checking the limit on the way."""
    words: list[str] = []
    matches = _WORD.finditer(text)
    while batch := [match[0] for match in islice(matches, _WORDS_BETWEEN_CHECKS)]:
        words += batch
        TERM_LIMIT.check(len(words))
    return words


def terms_in(text: str, name: str) -> list[mpz]:
    """Return the terms of a b-file or of a plain list."""
    try:
        return list(parse_bfile(text, name).values())
    except ParseError:
        words = _words(_COMMENT.sub("", text).strip(" \n\t,;.[](){}…"))
        lines = [line for line in text.split("\n") if line.strip() and "#" not in line]
        rows = (line.split(maxsplit=2) for line in lines)
        is_bfile = len(lines) > 1 and all(len(row) == 2 and "," not in row[0] for row in rows)
        if is_bfile or not words or not all(re.fullmatch(r"-?[0-9]+", word) for word in words):
            raise
    return [mpz(word, 10) for word in words]


def first_difference(found: Mapping[int, mpz], entry: Entry) -> Difference | None:
    """Return the first of the found terms that is not the sequence's, if any."""
    first = min(found)
    if first < entry.offset:
        return Difference(first, found[first], None)
    expected = entry.terms(max(found))
    return next((Difference(n, v, expected[n]) for n, v in found.items() if v != expected[n]), None)


def check(file: File, sequence: str | None = None) -> Difference | None:
    r"""Compare a b-file with the terms that the engine computes.

    Parameters
    ----------
    file : str, path or file
        A b-file. Comments, tabs, blank lines and any line ends are allowed.
    sequence : str, optional
        Its A-number. By default that comes from the file's name or comments.

    Returns
    -------
    Difference or None
        The first term that differs, or None if all agree.

    Raises
    ------
    ValueError
        If the file is malformed, or its A-number is unknown.

    Examples
    --------
    >>> import io
    >>> check(io.StringIO("3 2\n4 12"), "A258620")
    Difference(n=4, found=mpz(12), expected=mpz(13))
    """
    text, name = read_text(file), name_of(file)
    found = parse_bfile(text, name)
    number = named_sequence(text, name) if sequence is None else a_number(sequence)
    if number is None:
        raise ValueError(
            f"neither the name of {name} nor a comment gives its A-number; pass it, or use identify"
        )
    return first_difference(found, SEQUENCES[number])
