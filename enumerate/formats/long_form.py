"""Distances with one pair on each row, as Mash, `snp-dists -m` and R's `melt` write them."""

import re
from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain, islice
from typing import TYPE_CHECKING, NamedTuple

from enumerate.exact.arguments import quoted
from enumerate.formats.cells import BLANKS, Row, is_number, matrix_of
from enumerate.formats.table import Reading, Table
from enumerate.formats.writing import unguarded

if TYPE_CHECKING:
    from enumerate.structures.matrices import DistanceMatrix

Attempt = Callable[[], "Reading[DistanceMatrix]"]

# These keep a wide matrix, or a text that ends in "Run time 5", from being tried as pairs.
_MOST_COLUMNS = 50
_MOST_TITLES = 50
_FEWEST_PAIRS = 3
# Mash writes two names, the distance, its p-value, and the shared hashes as a fraction.
_SHARED_HASHES = re.compile(r"\d++/\d++")


class _Pairs(NamedTuple):
    """The labels in order of appearance, and the row of the file for each ordered pair of them."""

    labels: list[str]
    first_rows: list[Row]
    rows: dict[tuple[int, int], Row]


def pair_readings(rows: Iterator[Row], column: str | None) -> list[Attempt]:
    """Return an attempt for each column that may hold the distances, if the rows may be pairs."""
    leading: list[Row] = []
    for first in islice(rows, _MOST_TITLES):
        if len(first.cells) > 2 and first.cells[0] and any(map(is_number, first.cells[2:])):
            break
        leading.append(first)
    else:
        return []
    if len(first.cells) > _MOST_COLUMNS:
        return []
    # Below a heading, a row with one of the labels is a pair whose distance is faulty.
    faulty: list[Row] = []
    if (
        len(leading) > 1
        and all(len(row.cells) == len(first.cells) for row in leading[-2:])
        and set(leading[-1].cells[:2]) & set(first.cells[:2])
    ):
        faulty.append(leading.pop())
    table = Table(None, [first])
    if leading and len(first.cells) - len(leading[-1].cells) in (0, 1):
        table = Table.with_heading([leading.pop(), first])
    start = 1 if table.has_row_names and table.width > 3 else 0
    pairs = _pairs(chain(faulty, [first], rows), start, table.width)
    if len(pairs.rows) < _FEWEST_PAIRS:
        return []
    notes = [titles_note(leading)] if leading else []
    if column is not None:
        return [partial(_reading, pairs, table, table.column(column), notes)]
    others = range(start + 2, len(first.cells))
    candidates = [i for i in others if is_number(first.cells[i]) or first.cells[i] in BLANKS]
    if len(others) == 3 and _SHARED_HASHES.fullmatch(first.cells[-1]):
        candidates = [start + 2]
    return [
        partial(_reading, pairs, table, i, notes + _columns_note(table, i, others))
        for i in candidates
    ]


def titles_note(titles: list[Row]) -> str:
    """Return the note that says which lines were left out as titles."""
    if len(titles) == 1:
        return f"line {titles[0].line} was taken for a title, and left out"
    return f"lines {titles[0].line} to {titles[-1].line} were taken for titles, and left out"


def _columns_note(table: Table, used: int, columns: range) -> list[str]:
    unused = ", ".join(table.title(i) for i in columns if i != used)
    if not unused:
        return []
    return [f"the distances are those of the column {table.title(used)}; left out: {unused}"]


def _pairs(rows: Iterator[Row], start: int, width: int) -> _Pairs:
    """Index the rows by the labels in their columns `start` and `start + 1`."""
    from enumerate.structures.matrices import MATRIX_LIMIT

    places: dict[str, int] = {}
    first_rows: list[Row] = []
    found: dict[tuple[int, int], Row] = {}
    for row in rows:
        names = row.cells[start : start + 2]
        if len(names) < 2 or not all(names):
            raise row.error("this row does not start with two labels")
        if len(row.cells) > width:
            raise row.error(f"this row has {len(row.cells)} cells, and the first has {width}")
        for name in names:
            if name not in places:
                places[name] = len(places)
                first_rows.append(row)
                MATRIX_LIMIT.check(len(places))
        earlier = found.setdefault((places[names[0]], places[names[1]]), row)
        if earlier is not row:
            pair = " and ".join(map(quoted, names))
            raise row.error(f"the pair {pair} is also on line {earlier.line}")
    lacking = [name for name, i in places.items() if (i, i) not in found]
    # Without this rule, the square matrix of three equal distances would be pairs too.
    if 0 < len(lacking) < len(places) and all(map(is_number, places)):
        raise first_rows[places[lacking[0]]].error(
            f"other labels are paired with themselves, but {quoted(lacking[0])} is not"
        )
    return _Pairs(list(map(unguarded, places)), first_rows, found)


def _reading(
    pairs: _Pairs, table: Table, column: int, notes: list[str]
) -> "Reading[DistanceMatrix]":
    labels = pairs.labels
    # This comes first, so that a short list of many labels does not fill a large square.
    for i, row in enumerate(pairs.first_rows):
        for j in range(i):
            if (i, j) not in pairs.rows and (j, i) not in pairs.rows:
                raise row.error(f"no row pairs {quoted(labels[i])} with {quoted(labels[j])}")
    square = [row._replace(cells=[""] * len(labels)) for row in pairs.first_rows]
    for (i, j), row in pairs.rows.items():
        cell = row.cells[column] if column < len(row.cells) else ""
        if cell not in BLANKS and not is_number(cell):
            raise row.error(f"{quoted(cell)} is not a number", cell)
        square[i].cells[j] = cell
    return Reading(matrix_of(square, labels), f"as pairs, --column {table.title(column)}", notes)
