"""PHYLIP distance matrices: square or triangular, with names of ten characters or of any length."""

import re
from collections.abc import Callable, Iterator
from itertools import islice
from typing import TYPE_CHECKING, NamedTuple

from enumerate.exact.arguments import ParseError, quoted
from enumerate.exact.limits import LimitError
from enumerate.formats.cells import Row, is_number, matrix_of

if TYPE_CHECKING:
    from enumerate.structures.matrices import DistanceMatrix

_FILLED = re.compile(r"\S")
_MOST_WORDS_IN_A_NAME = 100
_STRICT_NAME_WIDTH = 10
# IQ-TREE gives the numbers of both rows and columns.
_SIZES = re.compile(r"\s*+([0-9]{1,9})(?:[ \t]++([0-9]{1,9}))?\s*+")


class Line(NamedTuple):
    """A line that is not blank: its number, its text, and the offset of its end."""

    number: int
    text: str
    end: int


_BEFORE_THE_TEXT = Line(1, "", 0)


def lines_after(text: str, previous: Line = _BEFORE_THE_TEXT) -> Iterator[Line]:
    """Yield the lines that are not blank, one by one, so that none need be stored."""
    number, position = previous.number, previous.end
    while filled := _FILLED.search(text, position):
        number += text.count("\n", position, filled.start())
        start, end = text.rfind("\n", 0, filled.start()) + 1, text.find("\n", filled.start())
        position = len(text) if end < 0 else end
        yield Line(number, text[start:position], position)


class _TooWideError(ParseError):
    """A line has too many entries for any style, so no other need be tried."""


# Takes the first line of a row and its count of numbers, and returns the name and the rest.
Naming = Callable[[str, int], tuple[str, str]]
# Takes n and the index of a row, and returns the columns that the row fills.
RowColumns = Callable[[int, int], range]


def _first_word(line: str, numbers: int) -> tuple[str, str]:
    """Split a row after its first word, as relaxed PHYLIP does."""
    name = line.split(None, 1)[0]
    return name, line.lstrip()[len(name) :]


def _holds_distances(name: str) -> bool:
    """Tell whether a supposed name has swallowed distances. It may end in one integer."""
    numbers = [word for word in name.split(None, _MOST_WORDS_IN_A_NAME)[1:] if is_number(word)]
    return len(numbers) > 1 or "." in "".join(numbers)


def _before_the_numbers(line: str, numbers: int) -> tuple[str, str]:
    """Split a row before its last `numbers` words, so that the name may contain spaces."""
    name, *rest = line.rsplit(None, numbers)
    return _first_word(line, numbers) if _holds_distances(name) else (name, " ".join(rest))


def _ten_characters(line: str, numbers: int) -> tuple[str, str]:
    """Split a row after ten characters, as strict PHYLIP does."""
    return (
        _first_word(line, numbers)
        if _holds_distances(line[:_STRICT_NAME_WIDTH])
        else (line[:_STRICT_NAME_WIDTH], line[_STRICT_NAME_WIDTH:])
    )


_NAMINGS: list[Naming] = [_first_word, _ten_characters, _before_the_numbers]
# The square, then the lower and the upper triangle, each without and with its diagonal.
_LAYOUTS: list[RowColumns] = [
    lambda n, row: range(n),
    lambda n, row: range(row),
    lambda n, row: range(row + 1),
    lambda n, row: range(row + 1, n),
    lambda n, row: range(row, n),
]


def is_phylip(text: str) -> bool:
    """Return whether the first line gives the size of the matrix below it."""
    first = next(lines_after(text), None)
    if first is None or not (sizes := _SIZES.fullmatch(first.text)) or not int(sizes[1]):
        return False
    n, lines = int(sizes[1]), lines_after(text, first)
    if sizes[2] is None:
        return not _is_a_bare_triangle(n, lines)
    # Two numbers may also be the heading, or the first row, of another kind of table.
    width, count = int(sizes[2]), 0
    for line in islice(lines, n + 1):
        words = line.text.split(None, width + 1)
        if len(words) != width + 1 or is_number(words[0]):
            return False
        count += 1
    return count == n


def _is_a_bare_triangle(n: int, lines: Iterator[Line]) -> bool:
    """Tell whether this is a triangle without labels, which also starts with a lone number."""
    count, has_diagonal = 0, True
    for count, line in enumerate(lines, 1):
        words = line.text.split(None, count + 1)
        if len(words) != count + 1 or not is_number(words[0]):
            return False
        has_diagonal = has_diagonal and not words[-1].strip("0.")
    # With n rows that end in 0, it is PHYLIP's lower triangle with numbers for names.
    return count > 0 and not (count == n and has_diagonal)


def phylip_matrices(text: str) -> Iterator["DistanceMatrix"]:
    """Yield each matrix of the file."""
    from enumerate.structures.matrices import MATRIX_LIMIT

    last = _BEFORE_THE_TEXT
    while first := next(lines_after(text, last), None):
        sizes = _SIZES.fullmatch(first.text)
        if not sizes or not (n := int(sizes[1])):
            raise ParseError("the matrix has more rows than its first line says", first.number)
        if sizes[2] and int(sizes[2]) != n:
            raise ParseError(f"the table is {n} by {int(sizes[2])}, not square", first.number)
        MATRIX_LIMIT.check(n)
        matrix, last = _read_in_any_style(text, first, n)
        yield matrix


def _read_in_any_style(text: str, first: Line, n: int) -> tuple["DistanceMatrix", Line]:
    """Read a matrix in the first style of names and rows that makes it valid."""
    failures: list[tuple[int, ValueError]] = []
    for naming in _NAMINGS:
        for layout in _LAYOUTS:
            names: list[str] = []
            try:
                rows, end = _rows(text, first, n, naming, layout, names)
                return matrix_of(rows, names), end
            except (LimitError, _TooWideError):
                raise
            except ValueError as failure:
                # If every row was read in the first style, that is the style of the file.
                if not failures and len(names) == n:
                    raise
                failures.append((len(names), failure.with_traceback(None)))
    # The style that got furthest is the one that was meant.
    raise max(failures, key=lambda failure: failure[0])[1]


def _rows(
    text: str, last: Line, n: int, naming: Naming, layout: RowColumns, names: list[str]
) -> tuple[list[Row], Line]:
    """Read the `n` rows after the line `last`, and add their names to `names` one by one."""
    rows, lines = [], lines_after(text, last)
    following = next(lines, None)
    for i in range(n):
        if following is None:
            raise ParseError(f"the file ends after {i} of {n} rows", last.number)
        last, following = following, next(lines, None)
        columns = layout(n, i)
        name, rest = naming(last.text, len(columns))
        row = _split(last, rest, name, n)
        while len(row.cells) < len(columns) and following:
            if not is_number(following.text.split(None, 1)[0]):
                break
            last, following = following, next(lines, None)
            row.cells.extend(_split(last, last.text, name, n).cells)
        if len(row.cells) != len(columns):
            cause = f"the row of {quoted(name)} has {len(row.cells)} numbers, not {len(columns)}"
            if len(row.cells) == 2 * len(columns) > 0:
                cause += "; counts of subreplicates are not read"
            raise row.error(cause)
        names.append(name.strip())
        rows.append(row._replace(cells=[""] * columns.start + row.cells))
    return rows, last


def _split(line: Line, numbers: str, name: str, n: int) -> Row:
    """Split and check the numbers of a line, but no more of them than a message can use."""
    most = 2 * n + _MOST_WORDS_IN_A_NAME
    row = Row(line.number, line.text, numbers.split(None, most))
    if len(row.cells) > most:
        raise _TooWideError(f"the row of {quoted(name)} has more than {most} entries", line.number)
    row.numbers()
    return row
