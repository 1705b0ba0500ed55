"""The command `untangle`, and the layouts that it shares with `draw`."""

from argparse import Namespace
from collections.abc import Iterator
from itertools import islice

from enumerate.cli.columns import (
    Column,
    Table,
)
from enumerate.cli.command import Argument, command, switch
from enumerate.cli.console import Console
from enumerate.cli.inputs import TREE_OPTIONS, first_tree, trees_of
from enumerate.formats.decoding import name_of
from enumerate.formats.links import LINK_FORMATS, links_between, read_links, trees_and_links
from enumerate.formats.sources import load
from enumerate.structures.layouts import Layout, best_layout

LINKS = (
    Argument(
        "--links",
        "Read the links from this file: two columns, a:b lines, or a table of 0 and 1.",
        metavar="FILE",
    ),
    Argument(
        "--links-format",
        "Read the links as one on each row, or as a table of 0 and 1.",
        choices=LINK_FORMATS,
    ),
)
_LAYOUTS = Table(
    Column("crossings", "the number of pairs of links that cross"),
    Column("proven", "whether that number is proven to be the least"),
    Column("left", "the left tree, with its leaves from top to bottom"),
    Column("right", "the right tree, with its leaves from top to bottom"),
)


def layouts_of(
    first: str, second: str | None, args: Namespace, console: Console, text: str | None = None
) -> Iterator[Layout]:
    """Yield the best layout of the tree in `first` against each tree in `second`.

    Without `second`, the trees of `first` are taken in pairs. `text` is the content of `first`, if
    that has been read already.
    """
    links_in_file = None
    if second is None:
        text = load(first) if text is None else text
        if isinstance(text, str):
            text, links_in_file = trees_and_links(text, name_of(first))
    group = 1 if second else 2
    trees = (tree for _, tree in trees_of(second or first, args, console, text, group))
    left = [first_tree(first, args, console)] if second else []
    source = read_links(args.links, args.links_format, args.table_columns) or links_in_file
    while len(pair := left + list(islice(trees, 2 - len(left)))) > len(left):
        if len(pair) == 1:
            raise ValueError(f"{name_of(first)} has a tree without a partner; give a second file")
        links = links_between(pair[0], pair[1], source, console.note)
        yield best_layout(pair[0], pair[1], links, not args.unrooted)


@command(
    "first.nwk second.nwk",
    Argument("first", "The file of the left tree or, without B, of pairs of trees.", metavar="A"),
    Argument("second", "The file of the right trees.", metavar="B", nargs="?"),
    *LINKS,
    switch("--unrooted", "Let the roots move too."),
    *TREE_OPTIONS,
    prints=[_LAYOUTS],
)
def untangle_command(args: Namespace, console: Console) -> None:
    """Lay out two linked trees with the fewest crossings.

    Without --links, equal labels are linked.
    """
    console.start(_LAYOUTS)
    for crossings, proven, left, right, _ in layouts_of(args.first, args.second, args, console):
        console.row(crossings=crossings, proven=proven, left=left, right=right)
