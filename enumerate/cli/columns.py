"""The declaration of what a command prints.

A command declares each kind of row that it prints as a `Table` of `Column`s. Piped text, JSON,
the line of `--header`, the table on a terminal and the list of columns in `--help` all come from
that declaration. A row is a mapping from the names of the columns to their values.
"""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

# The three forms of output.
PIPE, TERMINAL, JSON = "pipe", "terminal", "json"
TEXT = (PIPE, TERMINAL)

Row = Mapping[str, Any]


class Column(NamedTuple):
    """One field of a row.

    Attributes
    ----------
    name : str
        The key of the field in a row and in JSON.
    help : str
        What the field holds, for `--help`.
    forms : tuple of str
        The forms of output that have this column.
    heading : str
        The heading of the column in text, if that differs from its name.
    width : int
        The room to reserve on a terminal, where later rows may be wider than the first.
    is_right_aligned : bool
        Whether the cells end, rather than start, under the heading.
    is_fraction : bool
        Whether it holds the exact form of a decimal in another column. A terminal shows it last,
        and only if it is a short fraction.
    is_optional : bool
        Whether a piped row ends before this column if the column has no value.
    cell_heading : callable, optional
        For a last column whose value is a list, with one cell for each item: a function that
        returns the heading of the cell at an index.
    """

    name: str
    help: str
    forms: tuple[str, ...] = (*TEXT, JSON)
    heading: str = ""
    width: int = 0
    is_right_aligned: bool = False
    is_fraction: bool = False
    is_optional: bool = False
    cell_heading: Callable[[int], str] | None = None


def json_only(name: str, help: str) -> Column:
    """Declare a key of JSON that has no column in text."""
    return Column(name, help, (JSON,))


class Formatted(NamedTuple):
    """A value for JSON, together with the different text that its column shows."""

    value: Any
    text: Any


class Table:
    """The columns of one kind of row.

    If a command prints several kinds, `when` says which options give this one: "with --approx".
    """

    def __init__(self, *columns: Column, when: str = "") -> None:
        self.columns, self.when = columns, when
        self.names = {column.name for column in columns}

    def columns_for(self, form: str) -> list[Column]:
        """Return the columns of one form of output, in the order in which they are printed."""
        columns = [column for column in self.columns if form in column.forms]
        if form == TERMINAL:
            columns.sort(key=lambda column: column.is_fraction)
        return columns

    def with_heading(self, name: str, heading: str) -> "Table":
        """Return a copy in which the column called `name` has another heading."""
        columns = (
            column._replace(heading=heading) if column.name == name else column
            for column in self.columns
        )
        return Table(*columns, when=self.when)

    def described(self, width: int) -> str:
        """Return the part of `--help` that lists the columns, in lines of at most `width`."""
        from textwrap import fill

        lines = []
        piped = self.columns_for(PIPE)
        further = [column for column in self.columns_for(JSON) if column not in piped]
        if piped:
            lines.append(f"columns {self.when}".rstrip() + ":")
        for column in piped:
            heading, text = column.heading or column.name, column.help
            if JSON not in column.forms:
                text += " (not in JSON)"
            elif heading != column.name:
                text += f" (in JSON: {column.name})"
            lines.append(
                fill(text, width, initial_indent=f"  {heading:<21} ", subsequent_indent=" " * 24)
            )
        if further:
            opening = "  JSON also has" if piped else f"JSON {self.when} has"
            keys = "; ".join(f"{column.name} ({column.help})" for column in further)
            lines.append(fill(f"{opening}: {keys}.", width, subsequent_indent="  "))
        return "\n".join(lines)


MEMBERS = Table(Column("member", "the member, as Newick or in the notation of its family"))
