"""The distance matrices of MEGA: `#mega`, commands after `!`, names after `#`, then a triangle."""

import re
from typing import TYPE_CHECKING

from enumerate.exact.arguments import ParseError
from enumerate.formats.cells import Row, matrix_of

if TYPE_CHECKING:
    from enumerate.structures.matrices import DistanceMatrix

_START = re.compile(r"\s*+#mega\b", re.IGNORECASE)
_ASIDE = re.compile(r"\[[^][]*+\]|^[ \t]*+(?:![^;!]*+;|title\b.*)", re.IGNORECASE | re.MULTILINE)
_GROUP = re.compile(r"_?\{[^{}]*+\}$")


def is_mega(text: str) -> bool:
    return _START.match(text) is not None


def mega_matrix(text: str) -> "DistanceMatrix":
    settings = dict(re.findall(r"\b(datatype|dataformat)\s*+=\s*+(\w++)", text.lower()))
    if not settings.get("datatype", "distance").startswith("distance"):
        raise ParseError("this MEGA file holds sequences, and no tree or distances", 1)
    bare = _ASIDE.sub(lambda aside: "\n" * aside[0].count("\n"), _START.sub("", text, 1))
    names: list[str] = []
    cells: list[tuple[int, str]] = []
    for number, line in enumerate(bare.split("\n"), 1):
        if line.lstrip().startswith("#"):
            names.append(_GROUP.sub("", line.strip()[1:]).strip())
        else:
            cells += ((number, "" if cell == "?" else cell) for cell in line.split())
    n = len(names)
    if not n or len(cells) != n * (n - 1) // 2:
        cause = f"{n} names need {n * (n - 1) // 2} distances, and this MEGA file has {len(cells)}"
        raise ParseError(cause, cells[-1][0] if cells else 1)
    upper, rows, at = settings.get("dataformat", "").startswith("upper"), [], 0
    for i in range(n):
        own = cells[at : (at := at + (n - 1 - i if upper else i))]
        before = [""] * (i + 1) * upper
        rows.append(Row(own[0][0] if own else 1, "", before + [cell for _, cell in own]))
    return matrix_of(rows, names)
