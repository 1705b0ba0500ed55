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
_COMMAND = re.compile(r"^[ \t]*+(?:![^;!]*+;|title\b.*)", re.IGNORECASE | re.MULTILINE)
_FORMAT = re.compile(r"!\s*+format\b([^;!]*+);", re.IGNORECASE)
_NAME = re.compile(r"^[ \t]*+#(.*)", re.MULTILINE)
_GROUP = re.compile(r"_?\{[^{}]*+\}$")
_DISTANCES = re.compile(r"^[ \t]*+[^#\s].*", re.MULTILINE)


def is_mega(text: str) -> bool:
    return _START.match(text) is not None


def mega_matrix(text: str) -> "DistanceMatrix":
    """Read the matrix of a MEGA file, whose triangle is declared or shown by its lines."""
    from enumerate.structures.matrices import MATRIX_LIMIT

    text = _without_comments(text)
    declared = " ".join(_FORMAT.findall(text)).lower()
    settings = dict(re.findall(r"\b(datatype|dataformat)\s*+=\s*+(\w++)", declared))
    if not settings.get("datatype", "distance").startswith("distance"):
        raise ParseError("this MEGA file holds sequences, and no tree or distances", 1)
    text = _COMMAND.sub(_line_ends, _START.sub(_line_ends, text, count=1))
    names: list[str] = []
    for name in _NAME.finditer(text):
        names.append(_GROUP.sub("", name[1].strip()).strip())
        MATRIX_LIMIT.check(len(names))
    lines = _distance_lines(text, len(names))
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


def _line_ends(match: re.Match[str]) -> str:
    return "\n" * match[0].count("\n")


def _without_comments(text: str) -> str:
    """Remove the comments, which may be nested, and keep their line ends."""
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


def _distance_lines(text: str, n: int) -> list[Row]:
    """Split the lines of distances, and stop as soon as there are too many for `n` names."""
    needed, found = n * (n - 1) // 2, 0
    lines, number, position = [], 1, 0
    for line in _DISTANCES.finditer(text):
        number += text.count("\n", position, line.start())
        position = line.start()
        cells = line[0].split(None, needed - found)
        lines.append(Row(number, line[0], ["" if cell == "?" else cell for cell in cells]))
        found += len(cells)
        if found > needed:
            break
    if not n or found != needed:
        amount = "more" if found > needed else found
        raise ParseError(
            f"{n} names need {needed} distances, and this MEGA file has {amount}", number
        )
    return lines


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
