"""PHYLIP distance matrices: square or triangular, with names of ten characters or of any length."""

from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING

from enumerate.exact.arguments import ParseError, quoted
from enumerate.exact.limits import LimitError
from enumerate.formats.cells import Row, is_number, matrix_of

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


def _holds_distances(name: str) -> bool:
    """A name may end in a whole number. More would let a row that is too long pass as a name."""
    numbers = [word for word in name.split()[1:] if is_number(word)]
    return len(numbers) > 1 or "." in "".join(numbers)


def _before_the_numbers(line: str, numbers: int) -> tuple[str, str]:
    name, *rest = line.rsplit(None, numbers)
    return _first_word(line, numbers) if _holds_distances(name) else (name, " ".join(rest))


def _ten_characters(line: str, numbers: int) -> tuple[str, str]:
    return _first_word(line, numbers) if _holds_distances(line[:10]) else (line[:10], line[10:])


_NAMINGS: list[Naming] = [_first_word, _ten_characters, _before_the_numbers]
_LAYOUTS: list[Layout] = [
    lambda n, row: range(n),
    lambda n, row: range(row),
    lambda n, row: range(row + 1),
    lambda n, row: range(row + 1, n),
    lambda n, row: range(row, n),
]


def starts_a_matrix(line: str) -> bool:
    return line.strip().isascii() and line.strip().isdigit() and 0 < float(line) < 10**9


def phylip_matrices(lines: Lines) -> Iterator["DistanceMatrix"]:
    at = 0
    while at < len(lines):
        if not starts_a_matrix(lines[at][1]):
            raise ParseError("the matrix has more rows than its first line says", lines[at][0])
        matrix, at = _in_any_style(lines, at)
        yield matrix


def _in_any_style(lines: Lines, at: int) -> tuple["DistanceMatrix", int]:
    """Names may hold blanks and end in numbers, so a style must also give a valid matrix."""
    failures: list[tuple[int, ValueError]] = []
    for naming in _NAMINGS:
        for layout in _LAYOUTS:
            names: list[str] = []
            try:
                rows, end = _rows(lines, at, naming, layout, names)
                return matrix_of(rows, names), end
            except LimitError:
                raise
            except ValueError as failure:
                # A whole square after single words is nothing else.
                if not failures and len(names) == int(float(lines[at][1])):
                    raise
                failures.append((len(names), failure))
    # The style that got furthest is the one that was meant.
    raise max(failures, key=lambda failure: failure[0])[1]


def _rows(
    lines: Lines, at: int, naming: Naming, layout: Layout, names: list[str]
) -> tuple[list[Row], int]:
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
            if len(row.cells) == 2 * len(columns) > 0:
                cause += "; counts of subreplicates are not read"
            raise row.error(cause)
        names.append(name.strip())
        rows.append(row._replace(cells=[""] * columns.start + row.cells))
    return rows, at + 1
