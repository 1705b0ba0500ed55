"""Tables that give each leaf a state, such as its host, site or tissue.

The column of labels is the one that names the most leaves, and the delimiter is the one under
which it does. The first row is a heading unless it names a leaf.
"""

import os
import warnings
from collections.abc import Iterator
from typing import Any, NamedTuple

from enumerate.exact.arguments import first_few, quoted
from enumerate.formats.cells import Row
from enumerate.formats.decoding import errors_about, read_text
from enumerate.formats.label_file import LABEL_LIMITS
from enumerate.formats.leaf_names import Leaves, integer_spelling
from enumerate.formats.sources import Note
from enumerate.formats.table import Table, comment_styles, delimiters_in, rows_in
from enumerate.structures.tree import Tree

# How R, pandas, spreadsheets and character matrices write a missing value.
_MISSING = frozenset(["", "?", "-", "NA", "N/A", "n/a", "#N/A", "<NA>", "NaN", "nan", "NaT"])


class _Layout(NamedTuple):
    """A table, its column of labels, and the number of leaves which that column names."""

    table: Table
    labels: int
    matches: int
    delimiter: str = ""


def read_states(
    source: Any,
    tree: Tree,
    column: str | int | None = None,
    note: Note = warnings.warn,
    *,
    must_vary: bool = False,
) -> dict[str, str]:
    """Return the state of each leaf that has one, by its label.

    `source` is a path, an open file, a mapping, or a pandas Series or DataFrame. `column` picks
    the states by heading or by number. With `must_vary`, a single state is an error.
    """
    if isinstance(source, str | os.PathLike) or hasattr(source, "read"):
        text = read_text(source)
        with errors_about(source):
            return states_in_text(text, tree, column, note, must_vary=must_vary)
    leaves = Leaves(tree, "the tree")
    # The labels of a mapping or a Series are its keys, even if its values name leaves too.
    layout = _layout_of(_table_of_object(source), leaves, not hasattr(source, "columns"))
    return _states(layout, leaves, column, note, must_vary)


def states_in_text(
    text: str, tree: Tree, column: str | int | None, note: Note, *, must_vary: bool = False
) -> dict[str, str]:
    """Do as `read_states` does, with the text of a file."""
    leaves = Leaves(tree, "the tree")

    def merit(layout: _Layout) -> tuple[bool, int, bool]:
        heading = layout.table.heading
        has_column = heading is not None and column in heading.cells
        return layout.table.width > 1 and layout.matches > 0, layout.matches, has_column

    layout = max(_layouts_in(text, leaves), key=merit, default=None)
    if layout is None:
        raise ValueError("the table of states is empty")
    if layout.delimiter == " ":
        _check_aligned(layout.table)
    if (heading := layout.table.heading) and layout.matches and column not in heading.cells:
        note(f"line {heading.line} of the states names no leaf, and is taken as their heading")
    return _states(layout, leaves, column, note, must_vary)


def _layouts_in(text: str, leaves: Leaves) -> Iterator[_Layout]:
    """Yield the table under each delimiter, and each way to take the lines that start with #."""
    for delimiter in delimiters_in(text):
        for comments in comment_styles(text):
            if rows := list(rows_in(text, delimiter, LABEL_LIMITS, comments=comments)):
                headed = _layout_of(Table.with_heading(rows), leaves)
                plain = _layout_of(Table(None, rows), leaves)
                starts_with_leaf = leaves.find(plain.table.cells(plain.labels)[0]) is not None
                is_plain = starts_with_leaf and not rows[0].is_comment
                yield (plain if is_plain else headed)._replace(delimiter=delimiter)


def _check_aligned(table: Table) -> None:
    """Refuse a table in which a space may be part of a cell, or an empty cell may be hidden."""
    rows = [row for row in table.rows if len(row.cells) > 1]
    for row in rows:
        if len(row.cells) != len(rows[0].cells):
            raise row.error(
                f"this line has {len(row.cells)} cells and line {rows[0].line} has"
                f" {len(rows[0].cells)}; separate the columns by tabs or commas"
            )


def _cell_of(value: Any) -> str:
    """Write a Python value as a cell. pandas turns integers into floats if some are missing."""
    if value is None:
        return ""
    return value if isinstance(value, str) else integer_spelling(str(value))


def _table_of_object(source: Any) -> Table:
    """Return the table of a mapping, a Series or a DataFrame. Its rows have no line or text."""
    if hasattr(source, "itertuples"):
        headings, records = source.columns, source.itertuples(name=None)
    elif hasattr(source, "items"):
        headings, records = ["state"], source.items()
    else:
        raise TypeError(
            "the states must be a mapping from labels to states, a Series, a DataFrame or a file,"
            f" not {type(source).__name__}"
        )
    rows = [Row(0, "", list(map(_cell_of, record))) for record in records]
    return Table(Row(0, "", ["", *map(str, headings)]), rows)


def _layout_of(table: Table, leaves: Leaves, is_keyed: bool = False) -> _Layout:
    """Find the column that names the most leaves."""
    columns = [table.cells(column) for column in range(table.width)]
    matches = [len(set(map(leaves.find, set(cells))) - {None}) for cells in columns]
    candidates = [0] if is_keyed else list(range(table.width))
    if table.has_row_numbers and table.width > 2:
        # Row numbers match the leaves of a numbered tree by chance, so they are the last resort.
        distinct = [i for i in candidates[1:] if len(set(columns[i])) == len(table.rows)]
        candidates = [i for i in distinct if matches[i]] or candidates
    best = max(candidates, key=matches.__getitem__)
    return _Layout(table, best, matches[best])


def _state_column(layout: _Layout, choice: str | int | None) -> int:
    """Return the chosen column, or else the only one that can hold states."""
    table = layout.table
    if choice is not None:
        # A DataFrame's index is not one of its columns.
        if not layout.delimiter and isinstance(choice, int) and table.heading:
            is_heading = str(choice) in table.heading.cells
            choice = str(choice) if is_heading else choice + 1
        if (column := table.column(choice)) == layout.labels:
            raise ValueError(f"column {table.title(column)} holds the labels, and not the states")
        return column
    first = 1 if table.has_row_numbers else 0
    others = [column for column in range(first, table.width) if column != layout.labels]
    if not others:
        raise ValueError(f"column {table.title(layout.labels)} has labels, but none has states")
    if len(others) > 1:
        raise ValueError(f"choose the column of states with --column: {table.titles(others)}")
    return others[0]


def _states(
    layout: _Layout, leaves: Leaves, choice: str | int | None, note: Note, must_vary: bool
) -> dict[str, str]:
    """Pair the labels with the states, and say what is left out."""
    table = layout.table
    if not layout.matches:
        first = 1 if table.has_row_numbers and table.width > 2 else 0
        raise ValueError(
            f"no label of the states is a leaf: column {table.title(first)} has"
            f" {first_few(table.cells(first), 3) or 'nothing'}, and the tree has"
            f" {first_few(leaves.labels, 3) or 'no labels'}"
        )
    column = _state_column(layout, choice)
    cells = table.cells(column)
    missing = _MISSING - {"-"} if "+" in cells else _MISSING
    states: dict[str, str] = {}
    strangers, marks = [], set()
    for row, name, state in zip(table.rows, table.cells(layout.labels), cells):
        if (label := leaves.find(name)) is None:
            strangers.append(name)
        elif state in missing:
            marks.add(state)
        elif states.setdefault(label, state) != state:
            cause = f"{quoted(label)} has two states, {quoted(states[label])} and {quoted(state)}"
            raise row.error(cause, name) if row.line else ValueError(cause)
    if strangers:
        note(f"labels of the states that are no leaf are left out: {first_few(strangers)}")
    if marks - {""}:
        note(f"these states are taken as missing: {first_few(sorted(marks - {''}))}")
    distinct = set(states.values())
    if not distinct:
        raise ValueError(f"column {table.title(column)} gives no leaf a state")
    if must_vary and len(distinct) == 1:
        raise ValueError(
            f"column {table.title(column)} gives the leaves a single state, {first_few(distinct)},"
            " and a test needs at least two"
        )
    return states
