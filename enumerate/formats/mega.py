"""The distance matrices of MEGA: `#mega`, commands after `!`, names after `#`, then a triangle.

The format is described in MEGA's help, under "General Considerations (Distance Data Formats)".
"""

import re
from itertools import accumulate, islice
from typing import TYPE_CHECKING

from enumerate.exact.arguments import ParseError
from enumerate.formats.cells import Row, matrix_of
from enumerate.structures.newick.lexer import error_at

if TYPE_CHECKING:
    from enumerate.structures.matrices import DistanceMatrix

_START = re.compile(r"\s*+#mega\b", re.IGNORECASE)
_BRACKET = re.compile(r"[][]")
_STATEMENT = re.compile(
    r"\s*+(?:(?P<command>![^;!]*+;|title\b.*+)|#(?P<name>.*+)|(?P<distances>.++))", re.IGNORECASE
)
_SETTING = re.compile(r"\b(datatype|dataformat)\s*+=\s*+(\w++)")
_GROUP = re.compile(r"_?\{[^{}]*+\}$")


def is_mega(text: str) -> bool:
    """Tell whether the text starts as a MEGA file does."""
    return _START.match(text) is not None


def mega_matrix(text: str) -> "DistanceMatrix":
    """Read the matrix of a MEGA file, whose triangle is declared or shown by its lines."""
    settings, names, lines = _parts(_without_comments(text))
    layout = settings.get("dataformat") or _triangle_of(lines, len(names))
    if layout:
        return _triangle(lines, names, is_upper=layout.startswith("upper"))
    lower, upper = (_triangle(lines, names, is_upper) for is_upper in (False, True))
    if lower != upper:
        raise lines[0].error(
            "these distances may be the lower left or the upper right triangle; add"
            " '!Format DataFormat=LowerLeft;' or '!Format DataFormat=UpperRight;'"
        )
    return lower


def _without_comments(text: str) -> str:
    """Remove the comments, which may be nested, and keep their line ends."""
    if "[" not in text:
        return text
    pieces, depth, start = [], 0, 0
    for bracket in _BRACKET.finditer(text):
        if bracket[0] == "[":
            if not depth:
                pieces.append(text[start : bracket.start()])
                start = bracket.start()
            depth += 1
        elif depth:
            depth -= 1
            if not depth:
                pieces.append("\n" * text.count("\n", start, bracket.end()))
                start = bracket.end()
    if depth:
        raise error_at(text, start, "this comment is never closed")
    return "".join([*pieces, text[start:]])


def _parts(text: str) -> tuple[dict[str, str], list[str], list[Row]]:
    """Return the settings, names and lines of distances. Stop as soon as there are too many."""
    from enumerate.structures.matrices import MATRIX_LIMIT

    settings: dict[str, str] = {}
    names: list[str] = []
    lines: list[Row] = []
    needed, found, number, counted = 0, 0, 1, 0
    position = text.index("#") + len("#mega")
    while found <= needed and (statement := _STATEMENT.match(text, position)):
        position = statement.end()
        if command := statement["command"]:
            settings.update(_SETTING.findall(command.lower()))
            if not settings.get("datatype", "distance").startswith("distance"):
                raise ParseError("this MEGA file holds sequences, and no tree or distances", 1)
        elif line := statement["distances"]:
            number += text.count("\n", counted, position)
            counted = position
            cells = line.split(None, needed - found)
            lines.append(Row(number, line, ["" if cell == "?" else cell for cell in cells]))
            found += len(cells)
        else:
            needed += len(names)
            names.append(_GROUP.sub("", statement["name"].strip()).strip())
            MATRIX_LIMIT.check(len(names))
    if not names or found != needed:
        amount = "more" if found > needed else found
        cause = f"{len(names)} names need {needed} distances, and this MEGA file has {amount}"
        raise ParseError(cause, number)
    return settings, names, lines


def _triangle_of(lines: list[Row], n: int) -> str | None:
    """Return the triangle whose rows all end where a line ends, if only one of the two does."""
    line_ends = set(accumulate(len(line.cells) for line in lines))
    is_lower = line_ends.issuperset(accumulate(range(1, n)))
    is_upper = line_ends.issuperset(accumulate(range(n - 1, 0, -1)))
    if is_lower == is_upper:
        return None
    return "upper" if is_upper else "lower"


def _triangle(lines: list[Row], names: list[str], is_upper: bool) -> "DistanceMatrix":
    cells = ((line, cell) for line in lines for cell in line.cells)
    rows = []
    for i in range(len(names)):
        taken = list(islice(cells, len(names) - 1 - i if is_upper else i))
        skipped = [""] * (i + 1) if is_upper else []
        first_line = taken[0][0] if taken else Row(1, "", [])
        rows.append(first_line._replace(cells=skipped + [cell for _, cell in taken]))
    return matrix_of(rows, names)
