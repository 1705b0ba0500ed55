"""Files of labels: one a line, all on one line, or a column of a table."""

import re
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice

from enumerate.exact.arguments import quoted
from enumerate.exact.limits import Limit
from enumerate.formats.cells import Row
from enumerate.formats.decoding import File, errors_about, read_text
from enumerate.formats.table import (
    Comments,
    Reading,
    Table,
    TableLimits,
    check_lines,
    delimiters_in,
    only_reading,
    rows_in,
)
from enumerate.formats.writing import unguarded

# No family is sampled on more leaves.
_MOST_LABELS = 10_000_000
LABEL_LIMITS = TableLimits(
    Limit("a list of labels", _MOST_LABELS, "lines"),
    Limit("a list of labels", _MOST_LABELS, "labels"),
    Limit("a table of labels", 2 * _MOST_LABELS, "cells"),
)

# A heading is looked for in this many rows.
_MOST_TITLES = 20
_QUOTES = "\"'"
_NEEDS_CELLS = re.compile(r"""["'#,;\t]|^ *+\d++ """, re.MULTILINE)
_COMMENT = re.compile(r"^ *+#", re.MULTILINE)
# The heading that R gives a column without a name, and the label that would follow it in a list.
_HEADINGS_OF_R = {"x": "y", "V1": "V2"}
_USUAL_HEADING = re.compile(r"taxon|taxa|species|(?:tip.?)?labels?|names?|tips?|id", re.IGNORECASE)

Labels = Reading[list[str]]


def read_labels(
    file: File,
    n: int | None = None,
    column: str | int | None = None,
    note: Callable[[str], None] = warnings.warn,
) -> list[str]:
    """Return the labels of a file, or of its `column`. `n` is how many are expected, if known."""
    text = read_text(file)
    with errors_about(file):
        check_lines(text, LABEL_LIMITS.rows)
        reading = _listed(text, n) if column is None else _chosen(text, column)
    for remark in reading.notes:
        note(remark)
    if comment := _COMMENT.search(text):
        line = text.count("\n", 0, comment.start()) + 1
        note(f"lines of the labels that start with #, such as line {line}, are comments")
    return [unguarded(label) for label in reading.result]


def _rows(text: str, delimiter: str, comments: Comments = "skip") -> Iterator[Row]:
    return rows_in(text, delimiter, LABEL_LIMITS, comments=comments, quotes=_QUOTES)


def _listed(text: str, n: int | None) -> Labels:
    """Read a file that has nothing but labels, and perhaps a heading and row numbers."""
    lines = list(islice(_rows(text, "\n"), 2))
    if len(lines) == 1 and n != 1:
        splittings = (next(_rows(text, mark), None) for mark in delimiters_in(lines[0].text))
        row = next((row for row in splittings if row and len(row.cells) > 1), None)
        cells = row.cells if row else _column_of_lines(text)
        return Reading([cell for cell in cells if cell], "one line")
    if not _NEEDS_CELLS.search(text):
        labels = [label for line in text.split("\n") if (label := line.strip())]
        return _without_heading(labels, False, n)
    for delimiter in delimiters_in(text) if len(lines) > 1 else ():
        if not all(len(row.cells) > 1 for row in islice(_rows(text, delimiter), 1, None)):
            continue
        rows = list(_rows(text, delimiter))
        if len(rows) < 2:
            continue
        table = Table.with_heading(rows)
        if table.has_row_numbers and table.width == 2:
            return _column_reading(table, 1)
        if delimiter != " " and (len(rows[0].cells) > 1 or len(rows) > 2):
            raise ValueError(
                f"its lines have a {delimiter!r}, so it looks like a table: choose the column of"
                " labels with --column, or put each label in double quotes"
            )
    is_quoted = bool(lines) and lines[0].text.lstrip().startswith('"')
    return _without_heading(_column_of_lines(text), is_quoted, n)


def _column_of_lines(text: str) -> list[str]:
    """Return the label of each line. A spreadsheet saves its empty cells as bare delimiters."""
    for delimiter in ",;":
        if re.search(f"{delimiter} *+$", text, re.MULTILINE):
            rows = [row.cells for row in _rows(text, delimiter)]
            if all(len(cells) == 1 for cells in rows):
                return [cells[0] for cells in rows]
    return [row.cells[0] for row in _rows(text, "\n") if row.cells[0].strip(",;")]


def _without_heading(labels: list[str], is_quoted: bool, n: int | None) -> Labels:
    """Leave out the heading of a single column if there is evidence for one, and else warn."""
    if len(labels) < 2 or len(labels) == n:
        return Reading(labels, "a list")
    first, rest = labels[0], labels[1:]
    is_of_r = first in _HEADINGS_OF_R and _HEADINGS_OF_R[first] not in rest
    is_of_pandas = first == "0" and ("0" in rest or not any(map(str.isdecimal, rest)))
    if not (is_of_r or is_of_pandas or _USUAL_HEADING.fullmatch(first)):
        return Reading(labels, "a list")
    if (is_of_r and is_quoted) or len(rest) == n:
        remark = f"{quoted(first)} is taken as the heading of the labels; --column 1 keeps it"
        return Reading(rest, "a column", [remark])
    remark = f"{quoted(first)} is taken as a label; if it is a heading, give --column {first}"
    return Reading(labels, "a list", [remark])


def _delimiters_for(text: str, column: str | int) -> list[str]:
    """Return the delimiters under which to look for `column`. "\\n" leaves the lines whole."""
    starts = {mark: list(islice(_rows(text, mark), _MOST_TITLES)) for mark in delimiters_in(text)}
    splitting = {mark: [len(row.cells) > 1 for row in rows] for mark, rows in starts.items()}
    # Labels often hold spaces, so these separate columns only if nothing else does.
    marks = [mark for mark in splitting if mark != " " and any(splitting[mark])]
    if not str(column).isdecimal():
        lines = islice(_rows(text, "\n"), _MOST_TITLES)
        is_whole_line = any(row.cells == [column] for row in lines)
        if is_whole_line and '" ' not in text and not any(all(splitting[m][1:]) for m in marks):
            return ["\n"]
        return marks or [" "]
    if marks:
        return [mark for mark in marks if all(splitting[mark][1:])] or marks
    return ["\n"] if int(column) < 2 and '" ' not in text else [" "]


def _chosen(text: str, column: str | int) -> Labels:
    """Read one column under each delimiter that cuts the file into a table."""
    styles: list[Comments] = ["skip", "heading"] if _COMMENT.search(text) else ["skip"]
    attempts = [
        partial(_chosen_column, text, delimiter, comments, column)
        for delimiter in _delimiters_for(text, column)
        for comments in styles
    ]
    return only_reading(attempts, "the heading in --column", show=_shown) or Reading([], "empty")


def _shown(labels: list[str]) -> str:
    return f"{len(labels)} labels, from {quoted(labels[0]) if labels else 'nothing'}"


def _chosen_column(
    text: str, delimiter: str, comments: Comments, column: str | int
) -> Labels | None:
    rows = list(_rows(text, delimiter, comments))
    if not rows:
        return None
    is_number = str(column).isdecimal() and int(column) > 0
    naming = (i for i, row in enumerate(rows[:_MOST_TITLES]) if column in row.cells)
    table = Table.with_heading(rows if is_number else rows[next(naming, 0) :])
    if is_number and rows[0].is_comment:
        return None
    if is_number and not table.has_row_names:
        table = Table(None, rows)
    try:
        index = table.column(int(column) if is_number else str(column))
    except ValueError as error:
        raise rows[0].error(str(error)) from None
    return _column_reading(table, index)


def _column_reading(table: Table, column: int) -> Labels:
    labels, notes = table.cells(column), []
    if not any(labels):
        raise ValueError(f"column {table.title(column)} has no labels")
    if table.heading:
        notes.append(f"line {table.heading.line} is taken as the heading above the labels")
    elif table.width > 1:
        notes.append("the labels are taken to have no heading; --column NAME says that they do")
    if others := [other for other in range(table.width) if other != column]:
        notes.append(f"columns beside the labels are left out: {table.titles(others)}")
    if empty := labels.count(""):
        notes.append(f"rows without a label are left out: {empty}")
    return Reading([label for label in labels if label], f"column {table.title(column)}", notes)
