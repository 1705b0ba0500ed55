"""The three ways to write the rows of a table: as JSON, for a pipe, and for a terminal."""

from collections.abc import Callable, Sequence
from typing import Any

from gmpy2 import mpq

from enumerate.cli.columns import JSON, PIPE, TERMINAL, Column, Formatted, Row, Table

# A terminal leaves out a fraction with this denominator or a larger one, which nobody would read.
_LONG_DENOMINATOR = 10**15
# Line breaks to `str.splitlines` that JSON leaves unescaped.
_JSON_BREAKS = {ord(mark): f"\\u{ord(mark):04x}" for mark in "\x85\u2028\u2029"}
_GAP = "  "
# A column that has to grow gets this much to spare, so that it seldom grows again.
_SPARE_WIDTH = 2


class JsonLayout:
    """One JSON object on each line. A key is left out if the row lacks it."""

    def __init__(self, table: Table) -> None:
        from json import JSONEncoder

        self._names = [column.name for column in table.columns_for(JSON)]
        self._encode = JSONEncoder(default=str, ensure_ascii=False).encode

    def text(self, rows: Sequence[Row]) -> str:
        """Return the lines of the rows, with exact numbers as strings."""
        return "".join(map(self._line, rows))

    def _line(self, row: Row) -> str:
        fields = {
            name: value.value if type(value := row[name]) is Formatted else value
            for name in self._names
            if name in row
        }
        line = self._encode(fields)
        return (line if line.isascii() else line.translate(_JSON_BREAKS)) + "\n"


def _cell(value: Any) -> str:
    """Return the text of a value, which is empty for None."""
    if type(value) is Formatted:
        value = value.text
    if value is None:
        return ""
    if type(value) is bool:
        return "yes" if value else "no"
    return str(value)


class _TextLayout:
    """What the layouts for a pipe and a terminal share: the cells of a row, and their headings."""

    def __init__(self, columns: list[Column], escape: Callable[[str], str]) -> None:
        self._columns, self._escape = columns, escape

    def _cells(self, values: list[Any]) -> list[str]:
        if self._columns[-1].cell_heading:
            values[-1:] = values[-1]
        cells = list(map(_cell, values))
        return cells if "".join(cells).isprintable() else list(map(self._escape, cells))

    def _headings(self, cell_count: int) -> list[str]:
        headings = [column.heading or column.name for column in self._columns]
        if cell_heading := self._columns[-1].cell_heading:
            headings[-1:] = map(cell_heading, range(cell_count - len(headings) + 1))
        return headings


class PipeLayout(_TextLayout):
    """Cells separated by tabs. Under a header, every row has all of its columns."""

    def __init__(self, table: Table, escape: Callable[[str], str], has_header: bool) -> None:
        super().__init__(table.columns_for(PIPE), escape)
        self._names = [column.name for column in self._columns]
        self._is_header_due = has_header
        self._drops_empty_end = not has_header and any(c.is_optional for c in self._columns)

    def text(self, rows: Sequence[Row]) -> str:
        """Return the lines of the rows, after the header if that is still due."""
        if not self._columns:
            return ""
        lines = [self._cells(self._values(row)) for row in rows]
        if self._is_header_due:
            self._is_header_due = False
            lines.insert(0, self._headings(len(lines[0] if lines else self._columns)))
        return "".join(["\t".join(cells) + "\n" for cells in lines])

    def _values(self, row: Row) -> list[Any]:
        values = list(map(row.get, self._names))
        while self._drops_empty_end and self._columns[len(values) - 1].is_optional:
            last = values[-1]
            if (last.text if type(last) is Formatted else last) is not None:
                break
            values.pop()
        return values


def _display_width(text: str) -> int:
    """Return the columns that a text fills: two for a wide character and none for an accent."""
    if text.isascii():
        return len(text)
    from unicodedata import combining, east_asian_width

    return sum(2 if east_asian_width(mark) in "WF" else 1 for mark in text if not combining(mark))


class TerminalLayout(_TextLayout):
    """Cells aligned under their headings, without waiting for the rows that are still to come.

    The first rows set the widths. If a later row does not fit, the columns grow and the headings
    are printed again. An optional column or a fraction appears once it has something to show.
    """

    def __init__(self, table: Table, escape: Callable[[str], str]) -> None:
        super().__init__(table.columns_for(TERMINAL), escape)
        # The width of each visible column, by the index of its cell.
        self._widths: dict[int, int] = {}

    def text(self, rows: Sequence[Row]) -> str:
        """Return the lines of the rows, after the headings if these are new or have moved."""
        if not rows:
            return ""
        lines = [self._cells(self._values(row)) for row in rows]
        headings = self._headings(max(map(len, lines)))
        is_first = not self._widths
        if not self._make_room(headings, lines):
            return "".join(map(self._aligned, lines))
        return ("" if is_first else "\n") + "".join(map(self._aligned, [headings, *lines]))

    def _values(self, row: Row) -> list[Any]:
        values = []
        for column in self._columns:
            value = row.get(column.name)
            if column.is_fraction:
                value = value.text if type(value) is Formatted else value
                if not isinstance(value, mpq) or value.denominator >= _LONG_DENOMINATOR:
                    value = None
            values.append(value)
        return values

    def _column_at(self, index: int) -> Column:
        return self._columns[min(index, len(self._columns) - 1)]

    def _make_room(self, headings: list[str], lines: list[list[str]]) -> bool:
        """Widen the columns to fit the lines, and tell whether any heading is new or has moved."""
        grown, added = [], False
        for index, heading in enumerate(headings):
            column = self._column_at(index)
            needed = max(_display_width(cells[index]) for cells in lines if index < len(cells))
            if index not in self._widths:
                if needed or not (column.is_optional or column.is_fraction):
                    self._widths[index] = max(needed, _display_width(heading), column.width)
                    added = True
            elif needed > self._widths[index]:
                self._widths[index] = needed + _SPARE_WIDTH
                grown.append(index)
        self._widths = dict(sorted(self._widths.items()))
        # Nothing follows the last column, so it may grow freely.
        last = max(self._widths)
        return added or any(i != last or self._column_at(i).is_right_aligned for i in grown)

    def _aligned(self, cells: list[str]) -> str:
        padded = []
        for index, width in self._widths.items():
            cell = (cells[index] if index < len(cells) else "") or "-"
            padding = " " * (width - _display_width(cell))
            is_right_aligned = self._column_at(index).is_right_aligned
            padded.append(padding + cell if is_right_aligned else cell + padding)
        return _GAP.join(padded).rstrip() + "\n"
