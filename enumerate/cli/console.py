"""Results on stdout; notes and progress on stderr."""

import sys
import time
from collections.abc import Iterable
from typing import Any

from gmpy2 import mpq

from enumerate.exact.magnitude import Magnitude

_FIRST_PROGRESS = 0.5
_BETWEEN_PROGRESS = 0.1
_CLEAR_LINE = "\r\x1b[K"


def decimal(value: mpq, digits: int) -> str:
    return "-" * (value < 0) + Magnitude.of(abs(value), digits).decimal()


class Console:
    def __init__(self, json: bool) -> None:
        self.json = json
        self.is_terminal = sys.stdout.isatty()
        self.shows_progress = sys.stderr.isatty()
        self._next_progress = time.monotonic() + _FIRST_PROGRESS
        self._progress_shown = False
        self._noted: set[str] = set()

    def result(self, *columns: object, **fields: Any) -> None:
        """One result: its columns as text, or its fields as JSON, with exact numbers as strings."""
        if self.json:
            import json

            line = json.dumps(fields, default=str, ensure_ascii=False)
        else:
            line = "\t".join(["" if column is None else str(column) for column in columns])
        self.write(line + "\n")

    def write(self, text: str) -> None:
        if self.is_terminal:
            self.clear_progress()
        sys.stdout.write(text)

    def members(self, members: Iterable[object]) -> None:
        for member in members:
            if self.json:
                self.result(member=str(member))
            else:
                self.write(f"{member}\n")

    def note(self, text: str) -> None:
        """The same note is given once."""
        if text not in self._noted:
            self._noted.add(text)
            self.clear_progress()
            sys.stdout.flush()
            print(f"note: {text}", file=sys.stderr)

    def heading(self, *columns: str) -> None:
        """For a reader at a terminal, and for no program."""
        if self.is_terminal and not self.json:
            print("\t".join(columns), file=sys.stderr)

    def announce(self, job: str) -> None:
        """For a job that may be one long call, and so cannot report."""
        if self.shows_progress:
            sys.stderr.write(f"{_CLEAR_LINE}{job}")
            sys.stderr.flush()
            self._progress_shown = True

    def progress(self, job: str, done: int, total: int) -> None:
        if (now := time.monotonic()) >= self._next_progress:
            self._next_progress = now + _BETWEEN_PROGRESS
            self.announce(f"{job}: {100 * done // total}%" if total else f"{job}: {done}")

    def clear_progress(self) -> None:
        if self._progress_shown:
            sys.stderr.write(_CLEAR_LINE)
            sys.stderr.flush()
            self._progress_shown = False
