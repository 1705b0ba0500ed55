"""Files of labels: one a line, or all on one line."""

import csv
import re

from enumerate.formats.decoding import File, name_of, read_text
from enumerate.formats.writing import unguarded

_QUOTED = re.compile(r'"[^"]*+"')


def read_labels(file: File, n: int | None = None) -> list[str]:
    """The labels of a file. A file of one line is split, unless one label is expected."""
    lines = [line.strip() for line in read_text(file).split("\n") if line.strip()]
    if len(lines) == 1 and n != 1:
        delimiter = next((mark for mark in "\t,;" if mark in lines[0]), " ")
        try:
            [cells] = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
        except csv.Error as error:
            raise ValueError(f"the list of labels cannot be read: {error}") from None
        return [unguarded(cell.strip()) for cell in cells if cell.strip()]
    # A spreadsheet saves an empty row, and empty cells after the label, as bare delimiters.
    lines = [line for line in lines if line.strip(",;")]
    for mark in ",;":
        if all(line.endswith(mark) for line in lines[:-1]) and len(lines) > 1:
            lines = [line.rstrip(mark) for line in lines]
    for mark in "\t,;" if len(lines) > 1 else "":
        if all(mark in _QUOTED.sub("", line) for line in lines):
            raise ValueError(
                f"each line of {name_of(file)} has a {mark!r}, so it looks like a table: keep only"
                " its column of labels, or put each label in double quotes"
            )
    return [unguarded(_unquoted(line)) for line in lines]


def _unquoted(line: str) -> str:
    if len(line) > 1 and line[0] == line[-1] == '"':
        return line[1:-1].replace('""', '"')
    return line
