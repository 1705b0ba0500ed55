"""Distance matrices in CSV or TSV, as R, pandas and spreadsheets write them."""

import csv
import re
from collections.abc import Sequence
from typing import TYPE_CHECKING
from unicodedata import normalize

from enumerate.exact.arguments import quoted
from enumerate.formats.cells import BLANKS, Row, is_number, matrix_of
from enumerate.formats.writing import unguarded
from enumerate.structures.masking import ParseError

if TYPE_CHECKING:
    from enumerate.structures.matrices import DistanceMatrix


def _rows(lines: Sequence[str], delimiter: str) -> list[Row]:
    """Without empty rows, and without empty cells at the end of a row."""
    reader = csv.reader((line + "\n" for line in lines), delimiter=delimiter, skipinitialspace=True)
    rows = []
    try:
        for cells in reader:
            cells = [cell.strip() for cell in cells]
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                rows.append(Row(reader.line_num, lines[reader.line_num - 1], cells))
    except csv.Error as error:
        raise ParseError(str(error), reader.line_num) from None
    return rows


def _delimiter(lines: Sequence[str]) -> str:
    """The one that sets most numbers apart in a few lines."""
    filled = [line for line in lines if re.search(r"\d", line)]
    sample = filled[:3] + filled[len(filled) // 2 :][:1] + filled[-2:]

    def numbers(delimiter: str) -> int:
        return sum(is_number(cell.strip('" ')) for line in sample for cell in line.split(delimiter))

    return max("\t;, ", key=numbers)


def _has_words(cells: Sequence[str]) -> bool:
    return any(cell not in BLANKS and not is_number(cell) for cell in cells)


def _count_up(cells: list[str]) -> bool:
    return any(cells == [str(first + i) for i in range(len(cells))] for first in (0, 1))


def _without_titles(rows: list[Row]) -> list[Row]:
    def filled(row: Row) -> int:
        return sum(map(bool, row.cells))

    def is_title(row: Row, following: Row) -> bool:
        if not _has_words(row.cells):
            return False
        if filled(row) == 1:
            # The first row of a labeled lower triangle is a lone word too.
            return not (len(following.cells) == 2 and len(rows[-1].cells) == len(rows) - start)
        return _has_words(following.cells[1:]) and not any(map(is_number, following.cells))

    start = 0
    while start + 2 < len(rows) and is_title(rows[start], rows[start + 1]):
        start += 1
    margin = min(next(i for i, cell in enumerate(row.cells) if cell) for row in rows[start:])
    return [row._replace(cells=row.cells[margin:]) for row in rows[start:]]


def spreadsheet_matrix(text: str) -> "DistanceMatrix":
    lines = text.split("\n")
    rows = _rows(lines, _delimiter(lines))
    if not any(is_number(cell) for row in rows for cell in row.cells):
        line = rows[0].line if rows else 1
        raise ParseError("this is neither Newick, NEXUS nor a distance matrix", line)
    rows = _without_titles(rows)
    first, header = rows[0].cells, None
    # Numbers can be labels too: then the corner or the shape gives the header away.
    cornered = len(first) == len(rows) and not is_number(first[0])
    if len(rows) > 1 and (_has_words(first[1:]) or cornered or len(first) == len(rows) - 1 > 1):
        header, *rows = rows
    n = len(rows)
    columns = None if header is None else header.cells[len(header.cells) > n :]
    if header is not None and columns is not None and len(columns) != n:
        raise header.error(f"the matrix is not square: {len(columns)} columns, and {n} rows")
    labeled = (
        _has_words([row.cells[0] for row in rows[-1:]])
        or (header is not None and len(header.cells) > n)
        or all(len(row.cells) == n + 1 for row in rows)
    )
    if not labeled:
        return matrix_of(rows, columns and list(map(unguarded, columns)))
    labels = [row.cells[0] for row in rows]
    rows = [row._replace(cells=row.cells[1:]) for row in rows]
    if header is not None and columns is not None:
        # A data frame without row names has them numbered.
        labels = columns if _count_up(labels) and _has_words(columns) else labels
        rows = _in_order_of_rows(rows, labels, header._replace(cells=columns))
    return matrix_of(rows, list(map(unguarded, labels)))


def _in_order_of_rows(rows: list[Row], labels: list[str], header: Row) -> list[Row]:
    """R rewrites column names (`X1`, `Homo.sapiens`, `V1`), so they are compared loosely."""

    def loose(label: str) -> str:
        return re.sub(r"[\W_]", "", normalize("NFC", label)).removeprefix("X").casefold()

    columns, n = header.cells, len(rows)
    if len(set(labels)) == n and set(columns) == set(labels):
        place = {column: i for i, column in enumerate(columns)}
        padded = (row.cells + [""] * (n - len(row.cells)) for row in rows)
        return [
            row._replace(cells=[cells[place[label]] for label in labels] + cells[n:])
            for row, cells in zip(rows, padded)
        ]
    if _count_up([column.removeprefix("V") for column in columns]):
        return rows
    for label, column in zip(labels, columns):
        if loose(label) != loose(column):
            cause = f"the column {quoted(column)} stands where the row {quoted(label)} does"
            raise header.error(cause, column)
    return rows
