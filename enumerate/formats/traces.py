"""The trees among the cells of a table, such as the trace that RevBayes writes."""

import re
from collections.abc import Callable, Iterator
from itertools import chain, islice

from enumerate.exact.arguments import ParseError
from enumerate.exact.limits import Limit
from enumerate.formats.cells import BLANKS, Row, is_number
from enumerate.formats.newick_file import Found, newick_trees
from enumerate.formats.table import Table, TableLimits, delimiters_in, rows_in
from enumerate.structures.newick.lexer import Masked

_LIMITS = TableLimits(
    rows=Limit("a table of trees", 13_000_000, "rows"),
    columns=Limit("a table of trees", 1_000_000, "columns"),
)
# The first tree must be within this many lines of the start.
_LINES_SEARCHED = 50
_LINE = re.compile(r"^.*+", re.MULTILINE)
_COMMENT = r"(?:\[[^]\n]*+\] ?)?"
_TREE_START = re.compile(rf"{_COMMENT}\(")
# A line that ends in trees without quotes, although they hold its delimiter.
_BARE_TREES = re.compile(rf"^([^(\n]*?[ ,])({_COMMENT}\(.*;)[ \t]*+$", re.MULTILINE)
_STATEMENT = re.compile(r"[\s,]*+([^;]*+;)")


def _is_a_tree(cell: str) -> bool:
    return "," in cell and _TREE_START.match(cell) is not None


def _rows(text: str, delimiter: str) -> Iterator[Row]:
    """Split the text into rows, first quoting any bare tree that contains the delimiter."""

    def with_quotes(line: re.Match[str]) -> str:
        if delimiter == "," and not line[1].rstrip().endswith(","):
            return line[0]
        spans = (tree.span(1) for tree in _STATEMENT.finditer(Masked(line[2]).text))
        trees = (line[2][start:end].replace('"', '""') for start, end in spans)
        return line[1] + delimiter.join(f'"{tree}"' for tree in trees)

    if delimiter in ", ":
        text = _BARE_TREES.sub(with_quotes, text)
    return rows_in(text, delimiter, _LIMITS, comments="data")


def trace_delimiter(masked: Masked) -> str | None:
    """Return the delimiter under which a tree fills one cell, or None if this is not a trace."""
    text = masked.original
    lines = [line for line in islice(_LINE.finditer(text), _LINES_SEARCHED) if "(" in line[0]]
    for delimiter in delimiters_in("".join(line[0] for line in lines)):
        for line in lines:
            # After a bracket that is still open, a line continues a tree.
            if masked.text.count("(", 0, line.start()) > masked.text.count(")", 0, line.start()):
                continue
            # Between semicolons, only quotes can tell a cell's end from a tree's.
            if delimiter == ";" and '"' not in line[0]:
                continue
            cells = (cell for row in _rows(line[0], delimiter) for cell in row.cells)
            # A label of a matrix may be in brackets too, but has no semicolon or second bracket.
            if any(_is_a_tree(c) and (c.endswith(";") or c.count("(") > 1) for c in cells):
                return delimiter
    return None


def trace_trees(
    text: str, delimiter: str, note: Callable[[str], None], column: str | None
) -> Iterator[Found]:
    """Yield the trees of one column, or of all columns row by row."""
    rows, leading = _rows(text, delimiter), []
    for first in rows:
        if any(map(_is_a_tree, first.cells)):
            break
        leading.append(first)
    else:
        raise ParseError("this table has no tree", 1)
    heading = next((row for row in reversed(leading) if _can_be_heading(row, first)), None)
    table = Table(None, [first])
    if heading:
        names = [heading.cells[0].lstrip("# "), *heading.cells[1:]]
        table = Table.with_heading([heading._replace(cells=names), first])
    chosen = None if column is None else table.column(column)
    skipped = [row.line for row in leading if row is not heading and not _is_comment(row)]
    most_trees = 0
    for row in chain([first], rows):
        places = [i for i, cell in enumerate(row.cells) if _is_a_tree(cell)]
        wanted = [i for i in places if chosen in (None, i)]
        if not wanted and not _is_comment(row):
            if not (places or _lacks_a_value(row, first)):
                raise row.error("this row of the table has no tree")
            skipped.append(row.line)
        if len(wanted) > most_trees:
            most_trees = len(wanted)
            if column is None and table.width > 1:
                note(_columns_note(table, wanted))
        for i in wanted:
            yield from _trees_of_cell(text, row, row.cells[i])
    if chosen is not None and not most_trees:
        raise first.error(f"the column {table.title(chosen)} holds no trees")
    if len(skipped) == 1:
        note(f"line {skipped[0]} has no tree, and was left out")
    elif skipped:
        note(f"{len(skipped)} rows have no tree, and were left out; the first is line {skipped[0]}")


def _is_comment(row: Row) -> bool:
    return row.text.startswith("#")


def _can_be_heading(row: Row, first: Row) -> bool:
    """Tell whether `row` names each column of `first`, except perhaps that of the row names."""
    has_values = any(cell and (cell in BLANKS or is_number(cell)) for cell in row.cells)
    return not has_values and len(first.cells) - len(row.cells) in (0, 1)


def _lacks_a_value(row: Row, first: Row) -> bool:
    """Tell whether `row` has NA, or the like, in each of its cells where `first` has a tree."""
    cells = [cell for cell, above in zip(row.cells, first.cells) if _is_a_tree(above)]
    return bool(cells) and BLANKS.issuperset(cells)


def _columns_note(table: Table, columns: list[int]) -> str:
    """Return the note that tells the user which columns the trees were read from."""
    titles = " and ".join(map(table.title, columns))
    if len(columns) > 1:
        return f"the trees of the columns {titles} are pooled, row by row; --column picks one"
    return f"the trees are those of the column {titles}; the other columns were left out"


def _trees_of_cell(text: str, row: Row, cell: str) -> Iterator[Found]:
    """Yield the trees of one cell, and report a syntax error at its position in the file."""
    try:
        yield from newick_trees(Masked(cell))
    except ParseError as error:
        # The text of the row may have quotes that the file has not.
        line = next(islice(_LINE.finditer(text), row.line - 1, None))[0]
        raise ParseError(error.cause, row.line, max(line.find(cell), 0) + error.column) from None
