"""PHYLIP distance matrices: square or triangular, with names of ten characters or of any length."""

from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING

from enumerate.exact.arguments import quoted
from enumerate.formats.cells import Row, is_number, matrix_of
from enumerate.structures.masking import ParseError

if TYPE_CHECKING:
    from enumerate.structures.matrices import DistanceMatrix

Lines = Sequence[tuple[int, str]]
# (first line of a row, numbers in the row) → name, rest of the line
Naming = Callable[[str, int], tuple[str, str]]
# (n, row) → the columns that the row gives
Layout = Callable[[int, int], range]


def _first_word(line: str, numbers: int) -> tuple[str, str]:
    name = line.split(None, 1)[0]
    return name, line.lstrip()[len(name) :]


def _before_the_numbers(line: str, numbers: int) -> tuple[str, str]:
    name, *rest = line.rsplit(None, numbers)
    # Or else a row with a number too many would pass as a longer name.
    if len(name.split()) > 1 and "." in (last := name.split()[-1]) and is_number(last):
        return _first_word(line, numbers)
    return name, " ".join(rest)


def _ten_characters(line: str, numbers: int) -> tuple[str, str]:
    words = line[:10].split()
    if len(words) > 1 and "." in words[-1] and is_number(words[-1]):
        return _first_word(line, numbers)
    return line[:10], line[10:]


_NAMINGS: list[Naming] = [_first_word, _before_the_numbers, _ten_characters]
_LAYOUTS: list[Layout] = [
    lambda n, row: range(n),
    lambda n, row: range(row),
    lambda n, row: range(row + 1),
    lambda n, row: range(row + 1, n),
]


def starts_a_matrix(line: str) -> bool:
    return line.strip().isascii() and line.strip().isdigit() and 0 < float(line) < 10**9


def phylip_matrices(lines: Lines) -> Iterator["DistanceMatrix"]:
    at = 0
    while at < len(lines):
        if not starts_a_matrix(lines[at][1]):
            raise ParseError("the matrix has more rows than its first line says", lines[at][0])
        names, rows, at = _in_any_style(lines, at)
        yield matrix_of(rows, names)


def _in_any_style(lines: Lines, at: int) -> tuple[list[str], list[Row], int]:
    failures = []
    for naming in _NAMINGS:
        for layout in _LAYOUTS:
            names: list[str] = []
            try:
                return _rows(lines, at, naming, layout, names)
            except ParseError as failure:
                failures.append((len(names), failure))
    # The style that got furthest is the one that was meant.
    raise max(failures, key=lambda failure: failure[0])[1]


def _rows(
    lines: Lines, at: int, naming: Naming, layout: Layout, names: list[str]
) -> tuple[list[str], list[Row], int]:
    from enumerate.structures.matrices import MATRIX_LIMIT

    n, rows = int(float(lines[at][1])), []
    MATRIX_LIMIT.check(n)
    for i in range(n):
        at, columns = at + 1, layout(n, i)
        if at == len(lines):
            raise ParseError(f"the file ends after {i} of {n} rows", lines[-1][0])
        name, rest = naming(lines[at][1], len(columns))
        row = Row(*lines[at], rest.split())
        row.numbers()
        while len(row.cells) < len(columns) and at + 1 < len(lines):
            more = Row(*lines[at + 1], lines[at + 1][1].split())
            if not is_number(more.cells[0]):
                break
            more.numbers()
            row.cells.extend(more.cells)
            at += 1
        if len(row.cells) != len(columns):
            cause = f"the row of {quoted(name)} has {len(row.cells)} numbers, not {len(columns)}"
            raise row.error(cause)
        names.append(name.strip())
        rows.append(row._replace(cells=[""] * columns.start + row.cells))
    return names, rows, at + 1
