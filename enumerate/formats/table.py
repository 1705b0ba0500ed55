"""The one reader of tables: links, lists of labels, traces and distances all go through it.

There are three steps. `rows_in` cuts a text into rows of cells, within limits. `Table` names the
columns. A file seldom says what its delimiter is, or whether it has a heading, so a format tries
each possibility, and `only_reading` accepts the result if all that fit the whole file agree.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from itertools import islice
from typing import Generic, Literal, NamedTuple, TypeVar

from enumerate.exact.arguments import ParseError, first_few, quoted
from enumerate.exact.limits import Limit, limit_factor
from enumerate.formats.cells import Row

Result = TypeVar("Result")

# A space stands for any run of spaces and tabs.
DELIMITERS = "\t,; "

# What a line that starts with `#` is. With "heading", the last such line before the data is a row
# without its mark, because NumPy's `savetxt` writes its header so, and the others are skipped.
Comments = Literal["skip", "heading", "data"]

_FILLED_LINE = re.compile(r"\S.*+")
_COMMENT_MARK = re.compile(r" *+# *+")
# Excel takes the delimiter from a first line such as `sep=;`.
_EXCEL_HINT = re.compile(r"sep=.\n")
_QUOTED_TEXT = {'"': r'"(?:[^"]++|"")*+"', "'": r"'(?:[^'\n]++|'')*+'"}
_MOST_READINGS_SHOWN = 4
_MOST_COLUMNS_SHOWN = 8


class TableLimits(NamedTuple):
    """The most rows, cells in a row, and cells in all. Headings and comments count as rows."""

    rows: Limit
    columns: Limit
    cells: Limit | None = None


def _largest(limit: Limit | None, text: str) -> int:
    """Return the size that `limit` allows now, or one that `text` cannot exceed."""
    unreachable = len(text) + 1
    if limit is None:
        return unreachable
    return int(min(limit.size * limit_factor(limit.always), unreachable))


def check_lines(text: str, limit: Limit) -> None:
    """Refuse a text with too many lines that are not blank, without storing any of them."""
    largest = _largest(limit, text)
    if text.count("\n") >= largest and any(islice(_FILLED_LINE.finditer(text), largest, None)):
        raise limit.error("this text has more")


@cache
def _cell_pattern(delimiter: str, quotes: str) -> re.Pattern[str]:
    """Match a cell and its delimiter. A quote counts only if it encloses the whole cell."""
    in_quotes = "|".join(_QUOTED_TEXT[quote] for quote in quotes)
    if delimiter == " ":
        return re.compile(rf"[ \t]*+(?:({in_quotes})|([^ \t\n]*+))(?:[ \t]++|$)", re.MULTILINE)
    mark = re.escape(delimiter)
    ending = "$" if delimiter == "\n" else f"(?:{mark}|$)"
    padding = " *+" if delimiter == "\t" else r"[ \t]*+"
    return re.compile(rf"{padding}(?:({in_quotes}){padding}|([^{mark}\n]*+)){ending}", re.MULTILINE)


def _line_end(text: str, start: int) -> int:
    end = text.find("\n", start)
    return len(text) if end < 0 else end


def _split_row(
    text: str, start: int, delimiter: str, quotes: str, most: int
) -> tuple[list[str], int]:
    """Return the cells of the row at `start`, and its end. Splitting stops past `most` cells."""
    cells: list[str] = []
    end = _line_end(text, start)
    # Cells are matched one by one only as far as the last quote; `str.split` does the rest.
    last_quote = max([text.rfind(quote, start, end) for quote in quotes], default=-1)
    while start <= last_quote and len(cells) <= most:
        cell = _cell_pattern(delimiter, quotes).match(text, start)
        assert cell is not None
        if cell[1]:
            quote = cell[1][0]
            cells.append(cell[1][1:-1].replace(2 * quote, quote).strip())
        else:
            cells.append(cell[2].strip())
        start = cell.end()
        if start > end:
            # The quotes held a line break.
            end = _line_end(text, start)
            last_quote = max(text.rfind(quote, start, end) for quote in quotes)
    if delimiter == " ":
        cells += text[start:end].split(None, most)
    else:
        cells += map(str.strip, text[start:end].rstrip(delimiter).split(delimiter, most))
    while cells and not cells[-1]:
        cells.pop()
    return cells, end


def rows_in(
    text: str,
    delimiter: str,
    limits: TableLimits,
    *,
    comments: Comments = "skip",
    quotes: str = '"',
) -> Iterator[Row]:
    """Yield the rows of `text` one by one, and raise `LimitError` as soon as a limit is passed.

    Cells lose their `quotes` and the spaces around them. Empty rows are skipped, and so are the
    empty cells at the end of a row. With the delimiter "\\n", each line is one cell.
    """
    check_lines(text, limits.rows)
    most_columns, most_cells = _largest(limits.columns, text), _largest(limits.cells, text)
    filled = re.compile(rf"[^\s{re.escape(delimiter)}]")
    end = hint.end() - 1 if (hint := _EXCEL_HINT.match(text)) else 0
    line, counted, cell_count = 1, 0, 0
    heading: Row | None = None
    while first := filled.search(text, end):
        start = text.rfind("\n", 0, first.start()) + 1
        line += text.count("\n", counted, start)
        counted = start
        if comments != "data" and (mark := _COMMENT_MARK.match(text, start)):
            end = _line_end(text, start)
            if comments == "heading" and not cell_count:
                cells, _ = _split_row(text[mark.end() : end], 0, delimiter, quotes, most_columns)
                heading = Row(line, text[start:end], cells) if cells else heading
            continue
        cells, end = _split_row(text, start, delimiter, quotes, most_columns)
        if len(cells) > most_columns:
            raise limits.columns.error(f"line {line} has more")
        cell_count += len(cells)
        if limits.cells and cell_count > most_cells:
            raise limits.cells.error("this text has more")
        if cells:
            if heading:
                yield heading
                heading = None
            yield Row(line, text[start:end], cells)


def delimiters_in(text: str, candidates: str = DELIMITERS) -> list[str]:
    """Return the candidates that occur in `text`, or the first one if none does."""
    return [delimiter for delimiter in candidates if delimiter in text] or [candidates[0]]


def comment_styles(text: str) -> list[Comments]:
    """Return the ways to take the lines that start with `#`, or just one if there are none."""
    if "#" in text and re.search(r"^ *+#", text, re.MULTILINE):
        return ["skip", "heading", "data"]
    return ["skip"]


class Table(NamedTuple):
    """Rows, perhaps under a heading whose cell i names cell i of each row."""

    heading: Row | None
    rows: Sequence[Row]

    @classmethod
    def with_heading(cls, rows: Sequence[Row]) -> "Table":
        """Take the first row as the heading. R's is one cell short, and gets an empty one first."""
        heading, body = rows[0], rows[1:]
        if max((len(row.cells) for row in body), default=0) == len(heading.cells) + 1:
            heading = heading._replace(cells=["", *heading.cells])
        return cls(heading, body)

    @property
    def has_row_names(self) -> bool:
        """Whether the first column has no heading, which is how R and pandas write row names."""
        return self.heading is not None and not self.heading.cells[0]

    @property
    def has_row_numbers(self) -> bool:
        """Whether the row names just count the rows, from 0 as in pandas or from 1 as in R."""
        return self.has_row_names and any(
            all(row.cells[0] == str(i) for i, row in enumerate(self.rows, first))
            for first in (0, 1)
        )

    @property
    def width(self) -> int:
        """The number of columns, with that of the row names."""
        widest = max((len(row.cells) for row in self.rows), default=0)
        return max(widest, len(self.heading.cells)) if self.heading else widest

    def cells(self, column: int) -> list[str]:
        """Return the cells of a column, which counts from 0. Short rows give empty cells."""
        return [row.cells[column] if column < len(row.cells) else "" for row in self.rows]

    def title(self, column: int) -> str:
        """Name a column for a message, as `--column` takes it: by its heading or its number."""
        headings = self.heading.cells if self.heading else []
        if column < len(headings) and headings[column]:
            return quoted(headings[column])
        return str(column + 1)

    def titles(self, columns: Sequence[int]) -> str:
        """Name the first few of several columns for a message."""
        shown = ", ".join(map(self.title, columns[:_MOST_COLUMNS_SHOWN]))
        more = len(columns) - _MOST_COLUMNS_SHOWN
        return f"{shown} and {more} more" if more > 0 else shown

    def column(self, choice: str | int) -> int:
        """Return the index of the column with this heading, or else this number, counted from 1."""
        headings = self.heading.cells if self.heading else []
        if isinstance(choice, str) and choice in headings:
            if headings.count(choice) > 1:
                raise ValueError(f"several columns are headed {quoted(choice)}; give a number")
            return headings.index(choice)
        if str(choice).isdecimal() and 1 <= int(choice) <= self.width:
            return int(choice) - 1
        known = (
            f", and the headings are {first_few(list(filter(None, headings)))}" if headings else ""
        )
        raise ValueError(
            f"there is no column {quoted(str(choice))}: they run from 1 to {self.width}{known}"
        )


class Reading(NamedTuple, Generic[Result]):
    """What a file means if it is read in one way.

    `description` says how it was read and which option asks for that. `notes` name the rows and
    columns that were left out.
    """

    result: Result
    description: str
    notes: Sequence[str] = ()


def only_reading(
    attempts: Iterable[Callable[[], Reading[Result] | None]],
    option: str,
    *,
    show: Callable[[Result], str] = str,
    key: Callable[[Result], object] = lambda result: result,
) -> Reading[Result] | None:
    """Return the first reading that fits the whole file, provided that all the others agree.

    An attempt returns None if it does not apply, and raises `ParseError` at a row that it does not
    fit. Results agree if their `key` is equal. If they do not, each is shown in a `ValueError` that
    names `option`. If no attempt fits, the error that lies furthest into the file is raised, and if
    none applies, the result is None.
    """
    distinct: list[tuple[object, Reading[Result]]] = []
    furthest: ParseError | None = None
    for attempt in attempts:
        try:
            reading = attempt()
        except ParseError as error:
            if furthest is None or error.line > furthest.line:
                furthest = error.with_traceback(None)
            continue
        if reading is None:
            continue
        meaning = key(reading.result)
        if all(meaning != known for known, _ in distinct):
            distinct.append((meaning, reading))
        if len(distinct) == _MOST_READINGS_SHOWN:
            break
    if len(distinct) > 1:
        shown = "".join(f"\n  {r.description}: {show(r.result)}" for _, r in distinct)
        raise ValueError(f"this can be read in more than one way; choose with {option}:{shown}")
    if distinct:
        return distinct[0][1]
    if furthest:
        raise furthest
    return None
