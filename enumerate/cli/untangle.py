"""The command `untangle`, and the layouts that it shares with `draw`."""

from argparse import Namespace
from collections.abc import Iterator
from itertools import islice

from enumerate.cli.command import Argument, command, switch
from enumerate.cli.console import Console
from enumerate.cli.inputs import TREE_OPTIONS, first_tree, trees_of
from enumerate.formats.decoding import name_of
from enumerate.formats.links import LINK_FORMATS, links_between, read_links, trees_and_links
from enumerate.formats.sources import load
from enumerate.structures.layouts import Layout, best_layout

LINKS = (
    Argument("--links", "two columns, a:b lines, or a table of 0 and 1", metavar="FILE"),
    Argument("--links-format", "a link on each row, or a table of 0 and 1", choices=LINK_FORMATS),
)


def layouts_of(
    first: str, second: str | None, args: Namespace, console: Console, text: str | None = None
) -> Iterator[Layout]:
    """Of the tree of one file with each of another, or of the trees of one file in pairs."""
    included = None
    if second is None:
        text = load(first) if text is None else text
        if isinstance(text, str):
            text, included = trees_and_links(text, name_of(first))
    group = 1 if second else 2
    trees = (tree for _, tree in trees_of(second or first, args, console, text, group))
    left = [first_tree(first, args, console)] if second else []
    source = read_links(args.links, args.links_format, args.table_columns) or included
    while len(pair := left + list(islice(trees, 2 - len(left)))) > len(left):
        if len(pair) == 1:
            raise ValueError(f"{name_of(first)} has a tree without a partner; give a second file")
        links = links_between(pair[0], pair[1], source, console.note)
        yield best_layout(pair[0], pair[1], links, not args.unrooted)


@command(
    "first.nwk second.nwk",
    Argument("first", "the left tree; or, without B, pairs of trees", metavar="A"),
    Argument("second", "the right tree", metavar="B", nargs="?"),
    *LINKS,
    switch("--unrooted", "let the roots move too"),
    *TREE_OPTIONS,
)
def untangle_command(args: Namespace, console: Console) -> None:
    """The layout of two linked trees with the fewest crossings.

    The columns are the crossings, whether they are proven the fewest, and both trees with their
    leaves from top to bottom. Without --links, equal labels are linked.
    """
    console.heading("crossings", "proven", "left", "right")
    for crossings, proven, left, right, _ in layouts_of(args.first, args.second, args, console):
        word = "yes" if proven else "no"
        console.result(
            crossings, word, left, right, crossings=crossings, proven=proven, left=left, right=right
        )
