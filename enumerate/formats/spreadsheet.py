"""Distance matrices in CSV or TSV, as R, NumPy, pandas and spreadsheets write them."""

import csv
import re
from collections.abc import Sequence
from itertools import takewhile
from typing import TYPE_CHECKING

from enumerate.exact.arguments import ParseError, quoted
from enumerate.formats.cells import BLANKS, Row, is_number, matrix_of, without_margin
from enumerate.formats.writing import unguarded
from enumerate.structures.dendrogram import Dendrogram
from enumerate.structures.labels import loosely_equal
from enumerate.structures.tree import Tree

if TYPE_CHECKING:
    from enumerate.structures.matrices import DistanceMatrix


def split_rows(lines: Sequence[str], delimiter: str) -> list[Row]:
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
    return without_margin(rows[start:])


def looks_like_a_matrix(text: str) -> bool:
    """Whether most words of its later lines are numbers. A row has one label, of any length."""
    lines = [line for line in text.split("\n") if line.strip()][-20:]
    rows = [[word for word in re.split(r"""[\s,;"]+""", line) if word] for line in lines]
    numeric = [words for words in rows if any(map(is_number, words[-2:]))]
    return bool(numeric) and 3 * len(numeric) >= min(len(rows), 6) - 1


def spreadsheet_contents(text: str) -> list["DistanceMatrix | Tree"]:
    """One matrix, or the tree of each linkage."""
    lines = text.split("\n")
    # NumPy's savetxt writes its header as a comment, of which the last line may hold the labels.
    comments = list(takewhile(lambda line: re.match(r"#[ \t,;]|#$|\s*$", line), lines))
    bare = [""] * len(comments) + lines[len(comments) :]
    if linkages := _linkages(bare):
        return list(linkages)
    if headers := [i for i, line in enumerate(comments) if line.strip("# \t")]:
        header = comments[headers[-1]][1:]
        headed = [header if i == headers[-1] else line for i, line in enumerate(bare)]
        try:
            return [_matrix(headed)]
        except ParseError:
            # A comment with a word for each column is the header, so the fault is real.
            if len({len(row.cells) for row in split_rows(headed, _delimiter(headed))}) == 1:
                raise
    return [_matrix(bare if any(map(str.strip, bare)) else lines)]


def _linkages(lines: Sequence[str]) -> list[Tree]:
    """Rows of four numbers. The last of a linkage counts its leaves, where a matrix has 0."""
    groups: list[list[list[float]]] = [[]]
    for line in lines:
        cells = re.findall(r'[^\s,;"]++', line)
        if len(cells) == 4 and all(map(is_number, cells)):
            groups[-1].append(list(map(float, cells)))
        elif cells:
            return []
        elif groups[-1]:
            groups.append([])
    # An empty line parts two linkages, unless it has strayed into one.
    for parted in ([[row for group in groups for row in group]], groups):
        if (found := list(filter(None, parted))) and all(g[-1][3] == len(g) + 1 for g in found):
            return [Dendrogram.from_linkage(linkage).tree() for linkage in found]
    return []


def _staircase(rows: list[Row], n: int | None = None) -> list[Row]:
    """A triangle without labels, with its missing row and columns put back."""
    widths, size = [len(row.cells) for row in rows], len(rows)
    lower = widths == list(range(1, size + 1))
    if not lower and widths != list(range(size, 0, -1)):
        return rows
    diagonal = [row.cells[-1 if lower else 0] for row in rows]
    zeros = all(cell in BLANKS or re.fullmatch(r"[0.,]+(?:[eE].*)?", cell) for cell in diagonal)
    strict = not zeros if n is None else n > size
    empty = [rows[0]._replace(cells=[])] * strict
    if lower:
        return empty + rows
    return [r._replace(cells=[""] * (i + strict) + r.cells) for i, r in enumerate(rows)] + empty


def _matrix(lines: Sequence[str]) -> "DistanceMatrix":
    rows = split_rows(lines, _delimiter(lines))
    if not rows:
        raise ParseError("this matrix has no entries", 1)
    rows = _without_titles(rows)
    rows[0].cells[0] = rows[0].cells[0].removeprefix("# ")
    if not any(_has_words(row.cells) for row in rows[1:]):
        named = _has_words(rows[0].cells)
        numbers = rows[named:]
        if (
            numbers
            and (filled := _staircase(numbers, len(rows[0].cells) if named else None))
            is not numbers
        ):
            if not named:
                return matrix_of(filled, None)
            if len(filled) == len(rows[0].cells):
                return matrix_of(filled, list(map(unguarded, rows[0].cells)))
    first, header = rows[0].cells, None
    # Numbers can be labels too: then the corner or the shape gives the header away.
    cornered = len(first) == len(rows) and not is_number(first[0])
    if len(rows) > 1 and (_has_words(first[1:]) or cornered or len(first) == len(rows) - 1 > 1):
        header, *rows = rows
    n = len(rows)
    columns = None if header is None else header.cells[len(header.cells) > n :]
    if header is not None:
        _refuse_margins(header, rows)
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
    # Between blanks, an upper triangle has lost its empty cells.
    if [len(row.cells) for row in rows] in (list(range(n, 0, -1)), list(range(n - 1, -1, -1))):
        rows = [row._replace(cells=[""] * (n - len(row.cells)) + row.cells) for row in rows]
    if header is not None and columns is not None:
        # A data frame without row names has them numbered.
        labels = columns if _count_up(labels) and _has_words(columns) else labels
        rows = _in_order_of_rows(rows, labels, header._replace(cells=columns))
    return matrix_of(rows, list(map(unguarded, labels)))


def _refuse_margins(header: Row, rows: list[Row]) -> None:
    """Name a row or column, such as one of totals, that is all that keeps a matrix from square."""
    labels, columns = [row.cells[0] for row in rows], header.cells
    known = set(columns)
    extra = [row for row in rows if row.cells[0] not in known]
    if extra and len(extra) < len(rows) / 2 and set(columns[1:]) <= set(labels):
        shared = len(rows) - len(extra)
        if all(len(row.cells) == shared + 1 for row in rows[:shared]):
            name = quoted(extra[0].cells[0])
            raise extra[0].error(f"the matrix is not square: the row {name} has no column")
    surplus = set(columns[1:]).difference(labels)
    if surplus and not extra:
        name = min(surplus, key=columns.index)
        raise header.error(f"the matrix is not square: the column {quoted(name)} has no row", name)


def _in_order_of_rows(rows: list[Row], labels: list[str], header: Row) -> list[Row]:
    """R rewrites column names (`X1`, `Homo.sapiens`, `V1`), so they are compared loosely."""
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
        if not loosely_equal(label, column):
            cause = f"the column {quoted(column)} stands where the row {quoted(label)} does"
            raise header.error(cause, column)
    return rows
