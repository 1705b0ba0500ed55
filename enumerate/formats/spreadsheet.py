"""Distance matrices in CSV or TSV, as R, NumPy, pandas and spreadsheets write them."""

import re
from array import array
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import pairwise
from typing import TYPE_CHECKING

from enumerate.exact.arguments import ParseError, quoted
from enumerate.exact.limits import Limit
from enumerate.formats.cells import BLANKS, Row, is_number, matrix_of, without_margin
from enumerate.formats.long_form import Attempt, pair_readings, titles_note
from enumerate.formats.table import (
    DELIMITERS,
    Reading,
    TableLimits,
    only_reading,
    rows_in,
)
from enumerate.formats.writing import unguarded
from enumerate.structures.dendrogram import Dendrogram
from enumerate.structures.labels import loosely_equal
from enumerate.structures.tree import Tree

if TYPE_CHECKING:
    from enumerate.structures.matrices import DistanceMatrix

# One triangle of the largest matrix has 12.5 million pairs, and its square has 5,000 columns.
_LIMITS = TableLimits(
    rows=Limit("a table of distances", 13_000_000, "rows"),
    columns=Limit("a table of distances", 5_100, "columns"),
)
NO_COLUMNS = "a column can be chosen only from a table of trees, or of pairs and their distances"
# How much of each end of a text is looked at to tell what it is.
_SAMPLE_CHARACTERS = 500_000
_LINE_WITH_A_DIGIT = re.compile(r"\d.*+")
# Only a mark that stands alone starts a comment, because a label may be `#1`.
_LEADING_COMMENTS = re.compile(r"(?:#(?:[ \t,;].*+)?\n|[^\S\n]*+\n)*+")


def _delimiters(text: str) -> list[str]:
    """Return the delimiters that set numbers apart in a few lines, the likeliest first."""
    head, tail = (
        [line for line in part.split("\n") if re.search(r"\d", line)]
        for part in (text[:_SAMPLE_CHARACTERS], text[-_SAMPLE_CHARACTERS:])
    )
    sample = head[:3] + head[len(head) // 2 :][:1] + tail[-2:]

    def numbers(delimiter: str) -> int:
        return sum(is_number(cell.strip('" ')) for line in sample for cell in line.split(delimiter))

    likeliest, *others = sorted(DELIMITERS, key=numbers, reverse=True)
    # In "a, 0, 1" the spaces are padding, although "0," is a number with a decimal comma.
    if likeliest == "\t" or any(re.search(r"[,;]\s|\s[,;]", line) for line in sample):
        others = [other for other in others if other != " "]
    # Commas that are all inside the numbers of another delimiter are decimal commas.
    cells = (cell.strip('" ') for line in sample for cell in line.split(likeliest))
    if all(is_number(cell) for cell in cells if "," in cell):
        others = [other for other in others if other != ","]
    return [likeliest, *(other for other in others if other in text and numbers(other))]


def _has_words(cells: Sequence[str]) -> bool:
    return any(cell not in BLANKS and not is_number(cell) for cell in cells)


def _count_up(cells: list[str]) -> bool:
    return any(cells == [str(first + i) for i in range(len(cells))] for first in (0, 1))


def _title_count(rows: list[Row]) -> int:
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
    return start


def _last_lines(text: str) -> list[str]:
    return [line for line in text[-_SAMPLE_CHARACTERS:].split("\n") if line.strip(' \t,;"')][-20:]


def looks_like_a_matrix(text: str) -> bool:
    """Return whether enough of the last lines end in numbers for a matrix to be worth trying."""
    rows = [re.findall(r"""[^\s,;"]++""", line) for line in _last_lines(text)]
    numeric = [words for words in rows if any(map(is_number, words[-2:]))]
    return bool(numeric) and 3 * len(numeric) >= min(len(rows), 6) - 1


def is_tabular(text: str) -> bool:
    """Tell a faulty table of distances from a program's report, which has a few numbers too."""
    lines = _last_lines(text)
    rows = [
        re.split(r"[\t,;]", line) if re.search(r"[\t,;]", line) else line.split()
        for line in lines[1:] or lines
    ]
    cells = [cell for row in rows for word in row[1:] if (cell := word.strip('" '))]
    is_listing = all(re.search(r"[:=]\s", line) for line in lines[-2:])
    is_grid = len(rows) > 1 and all(len(row) == len(rows[0]) > 2 for row in rows)
    return not is_listing and (is_grid or 2 * sum(map(is_number, cells)) >= len(cells) > 0)


def spreadsheet_contents(
    text: str, note: Callable[[str], None], column: str | None
) -> list["DistanceMatrix | Tree"]:
    """Return the one matrix of a table, square or in pairs, or else the tree of each linkage."""
    comments = _LEADING_COMMENTS.match(text)
    assert comments is not None
    bare = "\n" * comments[0].count("\n") + text[comments.end() :]
    if column is None and (linkages := _linkages(_rows(bare, _delimiters(bare)[0]))):
        return list(linkages)
    # NumPy's savetxt writes its header as a comment, of which the last line may hold the labels.
    headed = None
    if header := re.search(r"^#(.*[^#\s].*)[#\s]*+\Z", comments[0], re.MULTILINE):
        before = comments[0].count("\n", 0, header.start())
        headed = "\n" * before + header[1] + bare[before:]
    faults: list[ValueError] = []
    attempts = (
        attempt
        for delimiter in _delimiters(headed or bare)
        for attempt in _attempts(bare, headed, delimiter, column, faults)
    )
    reading = only_reading(
        attempts, "--column, or by tabs between the cells", show=_first_distances
    )
    if reading is None:
        raise faults[0] if faults else ValueError(NO_COLUMNS)
    for remark in reading.notes:
        note(remark)
    return [reading.result]


def _rows(text: str, delimiter: str) -> Iterator[Row]:
    return rows_in(text, delimiter, _LIMITS, comments="data")


def _attempts(
    bare: str, headed: str | None, delimiter: str, column: str | None, faults: list[ValueError]
) -> Iterator[Callable[[], "Reading[DistanceMatrix] | None"]]:
    """Yield the ways to read a table. Their errors go to `faults`, the most telling one first."""
    # The second cell of a matrix's last row is a number, where a pair has a label.
    last = [row.cells for row in _rows("".join(_last_lines(bare)[-1:]), delimiter)]
    is_paired = column is not None or any(_has_words(cells[1:2]) for cells in last)
    pair_faults = faults if is_paired else []
    try:
        for attempt in pair_readings(_rows(headed or bare, delimiter), column):
            yield partial(_recording_faults, attempt, pair_faults)
    except ValueError as fault:
        pair_faults.append(fault.with_traceback(None))
    if column is None:
        yield partial(_recording_faults, partial(_square_reading, bare, headed, delimiter), faults)


def _recording_faults(
    attempt: Attempt, faults: list[ValueError]
) -> "Reading[DistanceMatrix] | None":
    try:
        return attempt()
    except ValueError as fault:
        faults.append(fault.with_traceback(None))
        return None


def _first_distances(matrix: "DistanceMatrix") -> str:
    shown = ", ".join(f"{distance:g}" for distance in matrix.values[0, 1:4])
    return f"{len(matrix.labels)} objects, with {quoted(matrix.labels[0])} at {shown} from the next"


def _square_reading(bare: str, headed: str | None, delimiter: str) -> "Reading[DistanceMatrix]":
    # Counting comes first, so that a table with too many rows is never stored.
    most_rows = _LIMITS.columns._replace(job="the table of a matrix", measure="rows")
    if not most_rows.allows(bare.count("\n")):
        most_rows.check(sum(1 for _ in _LINE_WITH_A_DIGIT.finditer(bare)))
    if headed is not None:
        rows = list(_rows(headed, delimiter))
        try:
            return _titled_reading(rows, delimiter, comment=rows[0] if rows else None)
        except ParseError:
            # A comment with a word for each column is the header, so the fault is real.
            if len({len(row.cells) for row in rows}) == 1:
                raise
    return _titled_reading(list(_rows(bare, delimiter)), delimiter)


def _titled_reading(
    rows: list[Row], delimiter: str, comment: Row | None = None
) -> "Reading[DistanceMatrix]":
    if not rows:
        raise ParseError("this matrix has no entries", 1)
    start = _title_count(rows)
    titles = [row for row in rows[:start] if row is not comment]
    return Reading(
        _matrix(without_margin(rows[start:])),
        f"as a matrix whose cells are separated by {delimiter!r}",
        [titles_note(titles)] if titles else [],
    )


def _linkages(rows: Iterator[Row]) -> list[Tree]:
    """Read rows of four numbers. The last of a linkage counts its leaves, where a matrix has 0."""
    numbers, starts, previous_line = array("d"), [0], 0
    for row in rows:
        cells = [cell for cell in row.cells if cell]
        if len(cells) != 4 or not all(map(is_number, cells)):
            return []
        if numbers and row.line > previous_line + 1:
            starts.append(len(numbers))
        numbers.extend(row._replace(cells=cells).numbers())
        previous_line = row.line
    if not numbers:
        return []
    # An empty line separates two linkages, unless it has strayed into one.
    for bounds in ([0, len(numbers)], [*starts, len(numbers)]):
        if all(numbers[end - 1] == (end - start) // 4 + 1 for start, end in pairwise(bounds)):
            linkages = (
                [numbers[i : i + 4] for i in range(start, end, 4)]
                for start, end in pairwise(bounds)
            )
            return [Dendrogram.from_linkage(linkage).tree() for linkage in linkages]
    return []


def _staircase(rows: list[Row], n: int | None = None) -> list[Row]:
    """Put back the missing row and columns of a triangle without labels."""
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


def _matrix(rows: list[Row]) -> "DistanceMatrix":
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
