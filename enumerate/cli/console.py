"""The output of a run: results on standard output, and notes and progress on standard error."""

import re
import sys
import time
from collections.abc import Iterable, Sequence
from itertools import islice
from typing import Any

from enumerate.cli.accuracy import Accuracy
from enumerate.cli.columns import MEMBERS, TERMINAL, Row, Table
from enumerate.cli.layouts import JsonLayout, PipeLayout, TerminalLayout

_SECONDS_BEFORE_PROGRESS = 0.5
_SECONDS_BETWEEN_PROGRESS = 0.1
# The rows that `rows` measures together, so that their columns need not grow on a terminal.
_ROWS_PER_BATCH = 1000
_CLEAR_LINE = "\r\x1b[K"
# A tab, and every line break of `str.splitlines`, with its escape.
_ESCAPES = {ord(mark): ascii(mark)[1:-1] for mark in "\t\n\v\f\r\x1c\x1d\x1e\x85\u2028\u2029"}


class Console:
    """Where a command sends its rows, notes and progress.

    A command calls `start` with one of its tables, and then `row`, `rows` or `members`.
    """

    def __init__(self, json: bool, header: bool = False) -> None:
        self.json, self.header = json, header
        self.is_terminal = sys.stdout.isatty()
        self.shows_progress = sys.stderr.isatty()
        self.accuracy = Accuracy()
        self._table = Table()
        self._layout: JsonLayout | PipeLayout | TerminalLayout = self._layout_of(self._table)
        self._next_progress = time.monotonic() + _SECONDS_BEFORE_PROGRESS
        self._is_progress_shown = False
        self._noted: set[str] = set()

    def _layout_of(self, table: Table) -> JsonLayout | PipeLayout | TerminalLayout:
        if self.json:
            return JsonLayout(table)
        columns = table.columns_for(TERMINAL)
        # A lone value, such as a count or a tree, needs no heading.
        if self.is_terminal and (len(columns) > 1 or any(c.cell_heading for c in columns)):
            return TerminalLayout(table, self._on_one_line)
        return PipeLayout(table, self._on_one_line, self.header)

    def start(self, table: Table) -> None:
        """Choose the table of the next rows. Its headings wait for the first of them."""
        if table is not self._table:
            self._table, self._layout = table, self._layout_of(table)

    def row(self, **fields: Any) -> None:
        """Print one row of the current table at once."""
        self._print([fields])

    def rows(self, rows: Iterable[Row]) -> None:
        """Print rows that take no time to compute, and so can be measured before they are shown."""
        remaining = iter(rows)
        while batch := list(islice(remaining, _ROWS_PER_BATCH if self.is_terminal else 1)):
            self._print(batch)

    def _print(self, rows: Sequence[Row]) -> None:
        for row in rows:
            if not self._table.names.issuperset(row):
                raise KeyError(f"the table has no column for {row.keys() - self._table.names}")
        self.write(self._layout.text(rows))

    def write_header(self) -> None:
        """Print the line of --header if no row has brought it yet."""
        if self.header:
            self._print([])

    def write(self, text: str) -> None:
        """Print text as it is, such as a file in a format of its own."""
        if self.is_terminal:
            self.clear_progress()
        sys.stdout.write(text)

    def members(self, members: Iterable[object]) -> None:
        """Print each member of a family on a line."""
        self.start(MEMBERS)
        for member in members:
            text = str(member)
            if self.json:
                self.row(member=text)
                continue
            text = self._on_one_line(text)
            if text.startswith(("+", "-")):
                # A spreadsheet would run the label of this lone leaf as a formula.
                text = re.sub(r"^[^:;]+", r"'\g<0>'", text)
            self.write_header()
            self.write(text + "\n")

    def member_texts(self, texts: Sequence[str]) -> None:
        """Print the texts of many members, in one write unless some need escapes or quotes."""
        if self.json or "(" not in texts[0] or not "".join(texts).isprintable():
            self.members(texts)
        else:
            self.start(MEMBERS)
            self.write_header()
            self.write("\n".join(texts) + "\n")

    def _on_one_line(self, text: str) -> str:
        """Escape the tabs and line breaks of a cell, with a note if there are any."""
        if text.isprintable() or (escaped := text.translate(_ESCAPES)) == text:
            return text
        self.note("a tab or line break in a label is shown as its escape; --json keeps it exactly")
        return escaped

    def note(self, text: str, topic: str = "") -> None:
        """Print a note, unless the same one or one on the same topic has been printed."""
        if (topic or text) not in self._noted:
            self._noted.add(topic or text)
            self.clear_progress()
            sys.stdout.flush()
            print(f"note: {text}", file=sys.stderr)

    def note_accuracy(self) -> None:
        """Print the note about all the inexact results of the run, if there were any."""
        if text := self.accuracy.note():
            self.note(text)

    def announce(self, job: str) -> None:
        """Show the name of a job at once, because it may be one long call that cannot report."""
        if self.shows_progress:
            sys.stderr.write(f"{_CLEAR_LINE}{job}")
            sys.stderr.flush()
            self._is_progress_shown = True

    def progress(self, job: str, done: int, total: int) -> None:
        """Show how far a long job is: as a percentage, or as a count if `total` is 0."""
        if (now := time.monotonic()) >= self._next_progress:
            self._next_progress = now + _SECONDS_BETWEEN_PROGRESS
            self.announce(f"{job}: {100 * done // total}%" if total else f"{job}: {done}")

    def clear_progress(self) -> None:
        """Erase the line of progress, if one is shown."""
        if self._is_progress_shown:
            sys.stderr.write(_CLEAR_LINE)
            sys.stderr.flush()
            self._is_progress_shown = False
