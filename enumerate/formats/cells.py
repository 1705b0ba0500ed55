"""Turn the cells of a matrix file, which may give only a triangle, into a distance matrix."""

import re
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from enumerate.exact.arguments import ParseError, quoted
from enumerate.structures.heights import precision_of
from enumerate.structures.labels import check_distinct

if TYPE_CHECKING:
    from enumerate.structures.matrices import DistanceMatrix

_NUMBER = re.compile(r"[+-]?(?:\d++[.,]?\d*+|[.,]\d++)(?:[eE][+-]?\d++)?", re.ASCII)
# The last rows show how many digits the numbers of a matrix are written with.
_ROWS_FOR_PRECISION = 100
BLANKS = frozenset(["", "NA", "NaN", "nan", "-"])


def is_number(cell: str) -> bool:
    """Tell whether a cell is a number, with a decimal point or a decimal comma."""
    return _NUMBER.fullmatch(cell) is not None


class Row(NamedTuple):
    """A line of a table: its number, its text and its cells."""

    line: int
    text: str
    cells: list[str]

    @property
    def is_comment(self) -> bool:
        """Whether this is a heading that was written as a comment, and has lost its mark."""
        return self.text.lstrip().startswith("#") and not self.cells[0].startswith("#")

    def error(self, cause: str, cell: str = "") -> ParseError:
        """Return an error that points at a cell of this line."""
        return ParseError(cause, self.line, max(self.text.find(cell), 0) + 1)

    def numbers(self) -> list[float]:
        """Return the cells as floats, with NaN for a blank."""
        for cell in self.cells:
            if cell not in BLANKS and not is_number(cell):
                raise self.error(f"{quoted(cell)} is not a number", cell)
        return [float("nan" if cell in BLANKS else cell.replace(",", ".")) for cell in self.cells]


def without_margin(rows: Sequence[Row]) -> list[Row]:
    """Remove the empty columns on the left of rows that are not empty."""
    margin = min(next(i for i, cell in enumerate(row.cells) if cell) for row in rows)
    return [row._replace(cells=row.cells[margin:]) for row in rows]


def matrix_of(rows: Sequence[Row], labels: Sequence[str] | None) -> "DistanceMatrix":
    """Build the matrix from rows that start at its first column. A gap takes its mirror image."""
    import numpy as np

    from enumerate.structures.matrices import MATRIX_LIMIT, DistanceMatrix

    n = len(rows)
    MATRIX_LIMIT.check(n)
    values = np.full((n, n), np.nan, dtype=np.float64)
    marks: set[str] = set()
    for i, row in enumerate(rows):
        if len(row.cells) > n:
            raise row.error(
                f"the matrix is not square: {n} rows, but {len(row.cells)} entries here"
            )
        values[i, : len(row.cells)] = row.numbers()
        joined = "".join(row.cells)
        marks.update(mark for mark in ".," if mark in joined)
        if len(marks) > 1:
            raise row.error("the numbers have both points and commas, so one groups thousands")
    np.fill_diagonal(values, np.nan_to_num(values.diagonal()))
    values[:] = np.where(np.isnan(values), values.T, values)
    if np.isnan(values).any():
        column, i = divmod(int(np.isnan(values).argmax()), n)
        other = quoted(labels[column]) if labels else f"object {column + 1}"
        raise rows[i].error(f"this row has no distance to {other}")
    check_distinct(labels or (), "the matrix")
    matrix = DistanceMatrix(values, labels)
    written = {cell for row in rows[-_ROWS_FOR_PRECISION:] for cell in row.cells} - BLANKS
    matrix._precision = (
        precision_of(cell.replace(",", ".") for cell in written) if written else None
    )
    return matrix
