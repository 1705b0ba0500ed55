"""The links between the leaves of two trees: two columns, `a:b` lines, or a table of 0 and 1."""

import os
import re
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import product
from typing import Any, NamedTuple

from enumerate.exact.arguments import quoted, some
from enumerate.formats.cells import BLANKS, Row, is_number, without_margin
from enumerate.formats.decoding import about, name_of, normalised, read_text
from enumerate.formats.sources import Note, read
from enumerate.formats.spreadsheet import split_rows
from enumerate.formats.writing import unguarded
from enumerate.structures.labels import check_distinct, loose, relaxed
from enumerate.structures.layouts import Layout, Link, laid_out
from enumerate.structures.tanglegram import Tanglegram, own_sides
from enumerate.structures.tree import Tree

_TRUTHS = {"true": True, "false": False, "yes": True, "no": False, "x": True}


class _Leaves:
    """The labels of one tree, found by any spelling that is not ambiguous."""

    def __init__(self, tree: Tree, owner: str) -> None:
        self.labels, self.owner = [label for label in tree.labels if label], owner
        check_distinct(self.labels, owner)
        self._spellings: list[tuple[Callable[[str], str], dict[str, str | None]]] = []
        for spelled in (str, relaxed, loose):
            known: dict[str, str | None] = {}
            for label in self.labels:
                known[spelled(label)] = None if spelled(label) in known else label
            self._spellings.append((spelled, known))

    def find(self, cell: str, is_heading: bool = False) -> str | None:
        """R rewrites the headings of columns."""
        for spelled, known in self._spellings[: 2 + is_heading]:
            for text in (cell, unguarded(cell), cell.strip("'")):
                if label := known.get(spelled(text)):
                    return label
        return None

    def named(self, cell: str, row: Row, is_heading: bool = False) -> str:
        if label := self.find(cell, is_heading):
            return label
        raise row.error(f"{quoted(cell)} is no leaf of {self.owner}", cell)


def _is_entry(cell: str) -> bool:
    return cell in BLANKS or cell.lower() in _TRUTHS or is_number(cell)


def _is_set(cell: str, row: Row) -> bool:
    if not _is_entry(cell):
        raise row.error(f"{quoted(cell)} is neither 0 nor 1", cell)
    return _TRUTHS.get(cell.lower(), is_number(cell) and float(cell.replace(",", ".")) != 0)


def _of_table(rows: list[Row], first: _Leaves, second: _Leaves) -> list[Link]:
    """The rows are of the first tree."""
    header, *body = rows
    headings = header.cells
    if (
        max(len(row.cells) for row in body) <= len(headings) and not second.find(headings[0], True)
    ) or not headings[0]:
        headings = headings[1:]
    links = []
    for row in body:
        if len(row.cells) > len(headings) + 1:
            raise row.error(
                f"this row has {len(row.cells) - 1} entries for {len(headings)} columns"
            )
        for cell, heading in zip(row.cells[1:], headings):
            if _is_set(cell, row):
                links.append((first.named(row.cells[0], row), second.named(heading, header, True)))
    return links


def _of_pairs(rows: list[Row], first: _Leaves, second: _Leaves, at: int) -> list[Link]:
    links = []
    for row in rows:
        cells = row.cells[at : at + 2]
        rest = row.cells[at + 2 :]
        if len(cells) < 2 or not all(cells):
            raise row.error("a link needs two labels")
        if any(second.find(cell) and not _is_entry(cell) for cell in rest):
            raise row.error("this line has more than two leaves; give each link its own line")
        if not (len(rest) == 1 and _is_entry(rest[0])) or _is_set(rest[0], row):
            links.append((first.named(cells[0], row), second.named(cells[1], row)))
    return links


def _links_in(tables: Iterable[list[Row]], left: _Leaves, right: _Leaves, note: Note) -> list[Link]:
    """By the reading under which most cells are leaves: as a table, or as two of the columns."""

    def score(reading: tuple[list[Row], int | None, bool]) -> float:
        rows, at, is_swapped = reading
        first, second = (right, left) if is_swapped else (left, right)
        if at is not None:
            pairs = (zip((first, second), row.cells[at:]) for row in rows[:200])
            found = [sum(bool(side.find(cell)) for side, cell in pair) for pair in pairs]
            return sum(k * k / 4 for k in found) / max(len(found), 1)
        body = rows[_header(rows, second) + 1 :][:200]
        if not body or not any(second.find(c, True) for c in rows[_header(rows, second)].cells):
            return 0
        fitting = sum(
            bool(first.find(row.cells[0])) + all(map(_is_entry, row.cells[1:])) for row in body
        )
        top = rows[_header(rows, second)].cells
        is_link = len(top) == 2 and first.find(top[0]) and second.find(top[1])
        return 0 if is_link else fitting / (2 * len(body)) - 0.01

    rows, at, is_swapped = best = max(product(tables, (0, 1, None), (False, True)), key=score)
    if score(best) <= 0:
        raise ValueError(
            f"no link names a leaf of the left tree ({some(left.labels, 3)}) or of the right one"
            f" ({some(right.labels, 3)})"
        )
    first, second = (right, left) if is_swapped else (left, right)
    if at is None:
        links = _of_table(rows[_header(rows, second) :], first, second)
    else:
        while not any(side.find(cell) for cell in rows[0].cells[at:] for side in (left, right)):
            note(f"line {rows[0].line} of the links names no leaf, so it is taken as a heading")
            rows = rows[1:]
        links = _of_pairs(rows, first, second, at)
    return [(b, a) if is_swapped else (a, b) for a, b in links]


def _header(rows: list[Row], side: _Leaves) -> int:
    naming = (i for i, row in enumerate(rows[:20]) if any(side.find(c, True) for c in row.cells))
    return next(naming, 0)


def _tables(text: str) -> Iterable[list[Row]]:
    """The cells under each delimiter. NumPy writes a header as a comment."""
    lines = text.split("\n")
    bare = ["" if re.match(r"\s*#|sep=.$", line) else line for line in lines]
    unmarked = [line.removeprefix("#").lstrip(" ") for line in lines]
    for kept in (bare, unmarked, lines) if bare != lines else (lines,):
        for delimiter in "\t,;: ":
            if rows := split_rows(kept, delimiter):
                yield without_margin(rows)


def _given_rows(links: Any) -> list[Sequence[object]]:
    if hasattr(links, "columns"):
        cells = links.values.tolist()
        if len(links.columns) == 2 and not all(_is_entry(str(c)) for row in cells for c in row):
            return cells
        return [["", *links.columns], *([name, *row] for name, row in zip(links.index, cells))]
    if not (isinstance(links, Mapping) or hasattr(links, "items")):
        return [[pair] if isinstance(pair, str) else list(pair) for pair in links]
    return [
        (key, end)
        for key, ends in links.items()
        for end in (ends if isinstance(ends, Iterable) and not isinstance(ends, str) else [ends])
    ]


class LinkTables(NamedTuple):
    """Each way to cut a source into cells. The trees decide which is meant."""

    name: str
    tables: list[list[Row]]


def read_links(links: Any) -> LinkTables | None:
    if links is None:
        return None
    name = "the links"
    if isinstance(links, str) and "\n" in links:
        tables = _tables(normalised(links))
    elif isinstance(links, str | os.PathLike) or hasattr(links, "readline"):
        tables, name = _tables(read_text(links)), name_of(links)
    else:
        cells = [list(map(str, row)) for row in _given_rows(links)]
        tables = [[Row(i, " ".join(row), row) for i, row in enumerate(cells, 1) if row]]
    with about(name):
        return LinkTables(name, [rows for rows in tables if rows] or [[]])


def links_between(left: Tree, right: Tree, links: LinkTables | None, note: Note) -> list[Link]:
    """Each once, the left end first. Without `links`, equal labels are linked."""
    sides = _Leaves(left, "the left tree"), _Leaves(right, "the right tree")
    if links is None:
        found = [(a, b) for a in sides[0].labels if (b := sides[1].find(a))]
        if not found:
            raise ValueError("the trees have no label in common, so they need --links FILE")
        for side, ends in zip(sides, zip(*found)):
            if only := sorted(set(side.labels).difference(ends)):
                note(f"only in {side.owner}, and so without a link: {some(only)}")
        return found
    with about(links.name):
        found = _links_in(links.tables, *sides, note)
        if not found:
            raise ValueError("there is no link")
    return list(dict.fromkeys(found))


def _one_tree(source: Any) -> Tree:
    found = [source] if isinstance(source, Tree) else read(source)
    if len(found) != 1 or not isinstance(found[0], Tree):
        raise ValueError("each side of a tanglegram must be one tree")
    return found[0]


def untangle(left: Any, right: Any = None, links: Any = None, *, rooted: bool = True) -> Layout:
    """The layout of two trees, or of a `Tanglegram`, with the fewest crossings.

    `links` is a file, pairs of labels, a mapping to one label or to several, or a data frame. By
    default equal labels are linked. Unless `rooted`, the roots may move too.

    >>> layout = untangle("((h1,h2),h3);", "((p3,p1),p2);", {"h1": "p1", "h3": ["p2", "p3"]})
    >>> layout.crossings, layout.proven, layout.right
    (0, True, Tree('((p1,p3),p2);'))
    """
    if isinstance(left, Tanglegram) and right is None:
        rooted, (left, right, own) = rooted and left.rooted, own_sides(left)
        links = own if links is None else links
    pair = read(left) if right is None else [left, right]
    if len(pair) != 2:
        raise ValueError(f"a tanglegram has two trees, not {len(pair)}")
    left, right = map(_one_tree, pair)
    return laid_out(
        left, right, links_between(left, right, read_links(links), warnings.warn), rooted
    )
