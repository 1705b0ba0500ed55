"""Results on stdout; notes and progress on stderr."""

import math
import re
import sys
import time
from collections.abc import Iterable, Sequence
from typing import Any

from gmpy2 import mpq

from enumerate.exact.magnitude import Magnitude

_LONG_FRACTION = 10**15
_FIRST_PROGRESS = 0.5
_BETWEEN_PROGRESS = 0.1
_CLEAR_LINE = "\r\x1b[K"
_BREAKS = {ord(mark): ascii(mark)[1:-1] for mark in "\t\n\v\f\r\x1c\x1d\x1e\x85\u2028\u2029"}
_JSON_BREAKS = {code: f"\\u{code:04x}" for code in _BREAKS if code > 127}
_SIGNED_LEAF = re.compile(r"^[^:;]+")


def decimal(value: mpq | Magnitude, digits: int) -> str:
    if isinstance(value, Magnitude):
        return value.decimal()
    return "-" * (value < 0) + Magnitude.of(abs(value), digits).decimal()


def sampled_decimal(p_value: mpq, draws: int) -> str:
    """Write a sampled p-value to one digit beyond that of its standard error."""
    steps = math.sqrt(p_value * draws / (1 - p_value)) if p_value < 1 else 1
    return decimal(p_value, len(str(int(steps))) + 1)


def span(ends: Any) -> str:
    """Write the two ends of an interval."""
    return " to ".join(f"{end:.3g}" if isinstance(end, float) else str(end) for end in ends)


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
            line = line if line.isascii() else line.translate(_JSON_BREAKS)
        else:
            line = "\t".join(["" if c is None else self._on_one_line(str(c)) for c in columns])
        self.write(line + "\n")

    def numbers(self, exact: Sequence[Any], decimals: Sequence[str]) -> list[object]:
        """The columns of some numbers. A decimal stands in for a fraction that is not known.

        A reader at a terminal gets the decimals first, and no long fraction.
        """
        if not self.is_terminal:
            return [*(x if isinstance(x, mpq) else d for x, d in zip(exact, decimals)), *decimals]
        are_short = all(isinstance(x, mpq) and x.denominator < _LONG_FRACTION for x in exact)
        return [*decimals, *exact] if are_short else [*decimals]

    def how_sure(self, results: Iterable[Any], digits: int, how: str) -> None:
        """A note on those that are not exact."""
        if rounded := [result for result in results if isinstance(result, Magnitude)]:
            shown = min(result.digits for result in rounded)
            self.note(
                f"only {shown} digits are sure; " * (shown < digits)
                + "the error is at most half a unit of the last digit"
                + f" ({'proven' if all(result.proven for result in rounded) else how})"
            )

    def _on_one_line(self, text: str) -> str:
        if text.isprintable() or (escaped := text.translate(_BREAKS)) == text:
            return text
        self.note("a tab or line break in a label is shown as its escape; --json keeps it exactly")
        return escaped

    def write(self, text: str) -> None:
        if self.is_terminal:
            self.clear_progress()
        sys.stdout.write(text)

    def members(self, members: Iterable[object]) -> None:
        for member in members:
            if self.json:
                self.result(member=str(member))
            else:
                text = self._on_one_line(str(member))
                # A lone leaf would start the line, and a spreadsheet would run it.
                self.write(
                    (_SIGNED_LEAF.sub(r"'\g<0>'", text) if text[:1] in "+-" else text) + "\n"
                )

    def texts(self, texts: Sequence[str]) -> None:
        """As `members`, at once where nothing needs care."""
        if self.json or "(" not in texts[0] or not "".join(texts).isprintable():
            self.members(texts)
        else:
            self.write("\n".join(texts) + "\n")

    def note(self, text: str, topic: str = "") -> None:
        """The same note is given once, and so is a note on the same topic."""
        if (topic or text) not in self._noted:
            self._noted.add(topic or text)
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
