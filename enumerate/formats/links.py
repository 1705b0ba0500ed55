"""The links between the leaves of two trees, from a file or a Python object, and `untangle`."""

import os
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import islice
from typing import Any, NamedTuple

from enumerate.exact.arguments import ParseError, first_few, unknown_name_error
from enumerate.exact.limits import Limit
from enumerate.formats.cells import Row, without_margin
from enumerate.formats.decoding import errors_about, name_of, normalised, read_text
from enumerate.formats.jane import jane_file, range_rows
from enumerate.formats.leaf_names import Leaves
from enumerate.formats.link_readings import Attempt, Sides, pair_attempts, table_attempts
from enumerate.formats.sources import Note, read, text_contents
from enumerate.formats.table import (
    DELIMITERS,
    Comments,
    TableLimits,
    check_lines,
    delimiters_in,
    only_reading,
    rows_in,
)
from enumerate.structures.layouts import Layout, Link, best_layout
from enumerate.structures.tanglegram import Tanglegram, original_sides
from enumerate.structures.tree import Tree

LINK_FORMATS = ("pairs", "table")
LINK_LIMITS = TableLimits(
    Limit("a table of links", 500_000, "rows"),
    Limit("a table of links", 200_000, "columns"),
    Limit("a table of links", 10_000_000, "cells"),
)
_MOST_LINKS_SHOWN = 4


class LinkSource(NamedTuple):
    """Links as they were given. Only the trees can tell which of the cells are leaves."""

    name: str
    content: str | list[Row]
    form: str | None
    columns: Sequence[str | int]


def _given_cells(links: Any) -> Iterable[Iterable[object]]:
    if hasattr(links, "columns"):
        if not hasattr(links, "index"):
            raise TypeError("a data frame of links must be one of pandas")
        return [["", *links.columns], *links.itertuples(name=None)]
    if not (isinstance(links, Mapping) or hasattr(links, "items")):
        return ([pair] if isinstance(pair, str) else pair for pair in links)
    return (
        (key, end)
        for key, ends in links.items()
        for end in (ends if isinstance(ends, Iterable) and not isinstance(ends, str) else [ends])
    )


def _given_rows(links: Any) -> list[Row]:
    rows = []
    for line, values in enumerate(_given_cells(links), 1):
        LINK_LIMITS.rows.check(line)
        if any(cells := ["" if value is None else str(value) for value in values]):
            rows.append(Row(line, " ".join(cells), cells))
    return rows


def read_links(
    links: Any, form: str | None = None, columns: Sequence[str | int] | None = None
) -> LinkSource | None:
    """Take in a file, a text or a Python object of links, with the choices of how to read it."""
    if form is not None and form not in LINK_FORMATS:
        raise unknown_name_error("format of links", form, LINK_FORMATS)
    if columns and (isinstance(columns, str) or len(columns) not in (2, 3) or form == "table"):
        raise ValueError(
            "--column chooses the columns of pairs: give it once for each tree, and perhaps a third"
            " time for a column in which 0 is no link"
        )
    if links is None:
        if form or columns:
            raise ValueError("--links-format and --column say how to read --links FILE")
        return None
    if isinstance(links, str) and "\n" in links:
        return LinkSource("the links", normalised(links), form, columns or ())
    if isinstance(links, str | os.PathLike) or hasattr(links, "readline"):
        return LinkSource(name_of(links), read_text(links), form, columns or ())
    return LinkSource("the links", _given_rows(links), form, columns or ())


def _splittings(text: str, sides: Sides) -> Iterator[list[Row]]:
    """Yield the rows of `text` under each delimiter, and as the entries of Jane's RANGE."""
    check_lines(text, LINK_LIMITS.rows)
    jane = jane_file(text)
    if jane is None:
        is_label = any(label.startswith("#") for side in sides for label in side.labels)
        comments: Comments = "data" if is_label else "heading"
        for delimiter in delimiters_in(text, DELIMITERS + ":"):
            yield list(rows_in(text, delimiter, LINK_LIMITS, comments=comments, quotes="\"'"))
    else:
        text = jane.links
    if jane or (":" in text and ("," in text or ";" in text)):
        LINK_LIMITS.rows.check(text.count(":"))
        # In a table, a bracket or a quote need not be closed.
        with suppress(ParseError):
            yield range_rows(text)


def _attempts(source: LinkSource, sides: Sides) -> Iterator[Attempt]:
    content = source.content
    for rows in _splittings(content, sides) if isinstance(content, str) else [content]:
        if not any(len(row.cells) > 1 for row in rows):
            continue
        rows = without_margin(rows)
        if source.form != "pairs" and not source.columns:
            yield from table_attempts(rows, sides)
        if source.form != "table":
            yield from pair_attempts(rows, sides, source.columns, isinstance(content, str))


def _shown(links: list[Link]) -> str:
    first = ", ".join(f"{left}:{right}" for left, right in islice(links, _MOST_LINKS_SHOWN))
    return f"{len(links)} links ({first}{', ...' if len(links) > _MOST_LINKS_SHOWN else ''})"


def _equal_labels(sides: Sides, note: Note) -> list[Link]:
    found = [(a, b) for a in sides[0].labels if (b := sides[1].find(a))]
    if not found:
        raise ValueError("the trees have no label in common, so they need --links FILE")
    for side, ends in zip(sides, zip(*found)):
        if only := sorted(set(side.labels).difference(ends)):
            note(f"only in {side.owner}, and so without a link: {first_few(only)}")
    return found


def links_between(left: Tree, right: Tree, source: LinkSource | None, note: Note) -> list[Link]:
    """Return each link once, its left end first. Without a source, equal labels are linked."""
    sides = Leaves(left, "the left tree"), Leaves(right, "the right tree")
    if source is None:
        return _equal_labels(sides, note)
    with errors_about(source.name):
        reading = only_reading(
            _attempts(source, sides), "--links-format or --column", show=_shown, key=frozenset
        )
        if reading is None:
            raise ValueError(
                f"no link joins a leaf of the left tree ({first_few(sides[0].labels, 3)})"
                " to one of the"
                f" right tree ({first_few(sides[1].labels, 3)})"
            )
        if not reading.result:
            raise ValueError("there is no link")
    for text in reading.notes:
        note(text)
    return list(dict.fromkeys(reading.result))


def trees_and_links(text: str, name: str) -> tuple[str, LinkSource | None]:
    """Return the text of a file's trees, and its links if it is a file of Jane or TreeMap."""
    with errors_about(name):
        jane = jane_file(text)
    if jane is None:
        return text, None
    return jane.trees, LinkSource(name, text, "pairs", ()) if jane.links else None


def _one_tree(source: Any) -> Tree:
    found = [source] if isinstance(source, Tree) else read(source)
    if len(found) != 1 or not isinstance(found[0], Tree):
        raise ValueError("each side of a tanglegram must be one tree")
    return found[0]


def _both_sides(source: Any) -> tuple[Sequence[Any], LinkSource | None]:
    """Return the trees of one source, and the links that it holds itself."""
    is_path = isinstance(source, str) and (source == "-" or os.path.exists(source))
    if is_path or isinstance(source, os.PathLike) or hasattr(source, "readline"):
        text, name = read_text(source), name_of(source)
    elif isinstance(source, str) and ";" in source:
        text, name = normalised(source), ""
    else:
        return read(source), None
    text, links = trees_and_links(text, name)
    return list(text_contents(text, name, warnings.warn)), links


def untangle(
    left: Any,
    right: Any = None,
    links: Any = None,
    *,
    rooted: bool = True,
    links_format: str | None = None,
    columns: Sequence[str | int] | None = None,
) -> Layout:
    """Find the layout of two linked trees that has the fewest crossings.

    Parameters
    ----------
    left, right : Tree, str or path
        One tree each, in any form that `read` takes. Without `right`, `left` is a `Tanglegram`, a
        source of two trees, or a file of Jane or TreeMap.
    links : path, iterable, mapping or data frame, optional
        A file, pairs of labels, a mapping to one label or to several, or a data frame. By default,
        equal labels are linked.
    rooted : bool
        If false, the roots may move too.
    links_format : {"pairs", "table"}, optional
        Whether `links` has a link on each row, or is a table of 0 and 1.
    columns : sequence of str or int, optional
        The two columns of labels, and perhaps a third in which 0 is no link. Each is a heading or
        a number from 1; the index of a data frame is column 1.

    Returns
    -------
    Layout
        The crossings, whether they are proven the fewest, both trees as laid out, and the links.

    Raises
    ------
    ValueError
        If a link names no leaf, or if the links can be read in two ways that disagree.

    Examples
    --------
    >>> layout = untangle("((h1,h2),h3);", "((p3,p1),p2);", {"h1": "p1", "h3": ["p2", "p3"]})
    >>> layout.crossings, layout.proven, layout.right
    (0, True, Tree('((p1,p3),p2);'))
    """
    if isinstance(left, Tanglegram) and right is None:
        rooted, (left, right, matching) = rooted and left.rooted, original_sides(left)
        links = matching if links is None else links
    pair, included = _both_sides(left) if right is None else ([left, right], None)
    if len(pair) != 2:
        raise ValueError(f"a tanglegram has two trees, not {len(pair)}")
    left, right = map(_one_tree, pair)
    source = read_links(links, links_format, columns) or included
    return best_layout(left, right, links_between(left, right, source, warnings.warn), rooted)
