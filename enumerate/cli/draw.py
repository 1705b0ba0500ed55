"""The command `draw`."""

import os
import re
from argparse import Namespace
from collections.abc import Iterator
from itertools import islice
from typing import Any

from enumerate.cli.columns import Table, json_only
from enumerate.cli.command import Argument, command, note_unused, number, switch
from enumerate.cli.console import Console
from enumerate.cli.family_options import FAMILY_OPTIONS, variant_of
from enumerate.cli.inputs import TREE_OPTIONS, histories_of, note_no_trees, trees_of
from enumerate.cli.options import ORDER, labels_of
from enumerate.cli.untangle import LINKS, layouts_of
from enumerate.drawing.pictures import document
from enumerate.drawing.style import MAX_LABELED
from enumerate.exact.arguments import parse_int
from enumerate.families.registry import FAMILIES, Variant
from enumerate.formats.decoding import errors_about
from enumerate.formats.jane import jane_file
from enumerate.formats.links import links_between
from enumerate.formats.sources import load
from enumerate.formats.writing import write_text
from enumerate.structures.duplication import NotADuplicationTree, recognize
from enumerate.structures.layouts import Layout, best_layout
from enumerate.structures.member import Member
from enumerate.structures.newick.lexer import Masked
from enumerate.structures.ranked import SchroederTree
from enumerate.structures.tanglegram import TangledChain, Tanglegram
from enumerate.structures.tree import Tree, counts_as_rooted, with_rooting

_PICTURE = Table(json_only("svg", "the text of the picture"), when="without --output")
_USE_COLUMNS = "--columns C arranges the pictures in C columns"


def _trees_per_line(text: str) -> int:
    """Return the number of trees on each line if all are tanglegrams or chains, and else 1."""
    if not text.lstrip().startswith("("):
        return 1
    lines = Masked(text).text.strip().split("\n")
    counts = {line.count("; (") + 1 for line in lines}
    return counts.pop() if len(counts) == 1 else 1


def _member_of_tree(tree: Tree, order: list[str] | None, args: Namespace) -> Member:
    """Return the member that a tree stands for under --kind, --order and --unrooted."""
    rooted = tree.rooted and not args.unrooted
    if args.kind == "duplication" or args.order:
        found = recognize(tree, order, rooted and tree.binary)
        if found is None:
            raise NotADuplicationTree
        return found
    if args.kind == "schroeder":
        return SchroederTree(tree.newick())
    return tree if rooted else tree.unrooted()


def _member_of_pair(sides: list[Tree], args: Namespace, console: Console) -> Tanglegram | Layout:
    """Return the tanglegram of two binary trees, or the best layout of two others."""
    if len(sides) != 2:
        raise ValueError(f"a tanglegram has two trees, not {len(sides)}")
    left, right = sides
    # Three children at a root are taken to mean that there is none.
    rooted = not args.unrooted and all(map(counts_as_rooted, sides))
    if all(with_rooting(tree, rooted).binary for tree in sides):
        return Tanglegram(left, right, rooted=rooted)
    return best_layout(
        left, right, links_between(left, right, None, console.note), not args.unrooted
    )


def _asks_for_a_family(source: str, second: str) -> bool:
    """Tell whether the two arguments are a family and its size, rather than two files."""
    if all(name == "-" or os.path.isfile(name) for name in (source, second)):
        return False
    return source.lower() in FAMILIES or bool(re.fullmatch(r"[+.-]?\d[\d_e.+-]*", second))


def _members(loaded: Any, args: Namespace, console: Console) -> Iterator[Member | Layout]:
    """Yield the members in one loaded file, and guess their kind if no option gives it."""
    text = loaded if isinstance(loaded, str) else ""
    if args.kind is None and text.lstrip().startswith("(0,1)") and ";" not in text:
        note_no_trees(args, console, "duplication histories")
        note_unused(args, console, "on duplication histories", "--order", "--unrooted", "--length")
        yield from (history for _, history in histories_of(args.source, text))
        return
    length = args.length or (2 if args.kind == "tanglegram" else 1)
    is_guessing = args.kind is None and args.length is None
    length = _trees_per_line(text) if is_guessing else length
    trees = trees_of(args.source, args, console, loaded, length)
    order = labels_of(args.order, args, console)
    if length > 1:
        note_unused(args, console, "on tanglegrams and chains", "--order")
    while group := list(islice(trees, length)):
        sides = [tree for _, tree in group]
        first_item = group[0][0]
        with errors_about(args.source, f"from {first_item}" if length > 1 else first_item):
            if length == 1:
                members: list[Member | Layout] = [_member_of_tree(sides[0], order, args)]
            elif is_guessing and len({frozenset(tree.labels) for tree in sides}) > 1:
                members = list(sides)
            elif length == 2:
                members = [_member_of_pair(sides, args, console)]
            else:
                members = [TangledChain(sides)]
        yield from members


def _members_of_files(args: Namespace, console: Console) -> Iterator[Member | Layout]:
    """Return what the files hold: members, or the layouts of linked trees."""
    text = None
    if not (args.second or args.links or args.links_format):
        text = load(args.source)
        with errors_about(args.source):
            is_linked = isinstance(text, str) and jane_file(text) is not None
        if not is_linked:
            return _members(text, args, console)
    layouts = list(layouts_of(args.source, args.second, args, console, text))
    note_unused(args, console, "on two linked trees", "--order", "--length")
    if args.kind != "tanglegram":
        note_unused(args, console, "on two linked trees", "--kind")
    for layout in layouts:
        how = "the fewest possible" if layout.proven else "the fewest that a bounded search found"
        console.note(f"crossings: {layout.crossings}, {how}")
    return iter(layouts)


def _has_options_only_for_families(args: Namespace) -> bool:
    """Tell whether any option of a family is given, other than --unrooted and --length."""
    variant = variant_of("", args)._replace(length=None)
    return variant not in (Variant(""), Variant("", ("unrooted",)))


@command(
    "tanglegrams 4 --output tanglegrams.svg",
    Argument("source", "A file (- is standard input) or a family.", metavar="FILE|FAMILY"),
    Argument(
        "second",
        "The file of a second tree, or the number of leaves of the family.",
        metavar="B|N",
        nargs="?",
    ),
    *LINKS,
    *FAMILY_OPTIONS,
    Argument(
        "--kind",
        "Draw the trees of a file as this kind. By default, two on a line are a tanglegram.",
        choices=["tree", "duplication", "tanglegram", "schroeder"],
    ),
    ORDER,
    *TREE_OPTIONS,
    Argument(
        "--states",
        "Colour the leaves by this table of labels and states. It takes the first --column.",
        metavar="FILE",
    ),
    switch(
        "--full-size",
        f"Keep the labels of a tree of more than {MAX_LABELED} leaves,"
        " instead of fitting it to a page.",
    ),
    number("--columns", "Arrange the pictures in C columns.", "C", least=1),
    Argument("--output", "Write the SVG to this file instead of standard output.", metavar="X.svg"),
    prints=[_PICTURE],
)
def draw_command(args: Namespace, console: Console) -> None:
    """Draw the members of a file or of a small family, or two linked trees, as SVG.

    Of the options of families, a file takes --unrooted, and --length for chains of K trees.
    """
    output = None if args.output == "-" else args.output
    if output and output.lower().endswith((".png", ".pdf", ".jpg", ".jpeg")):
        raise ValueError(f"pictures are SVG, so {output} would be misnamed; end its name in .svg")
    if args.states == "-" and "-" in (args.source, args.second, args.links, args.order):
        raise ValueError("only one of the files can be standard input")
    column = None
    if args.states is not None and args.table_columns:
        column, *args.table_columns = args.table_columns
    subject: Any
    if args.second is not None and _asks_for_a_family(args.source, args.second):
        if args.column is not None:
            raise ValueError(f"a family has no table for --column to read; {_USE_COLUMNS}")
        subject = variant_of(args.source, args)(parse_int(args.second, "N"))
        note_no_trees(args, console, "a family")
        note_unused(args, console, "on a family", "--links", "--links-format", "--kind", "--order")
    elif args.source in FAMILIES and not os.path.exists(args.source):
        raise ValueError(f"give the number of leaves too, as in `draw {args.source} 4`")
    elif _has_options_only_for_families(args):
        raise ValueError("of the options of families, a file takes only --unrooted and --length")
    else:
        if args.column is not None and args.column.isdecimal() and args.columns is None:
            console.note(f"--column chooses a column of a table of trees; {_USE_COLUMNS}")
        subject = _members_of_files(args, console)
    svg, is_fitted = document(
        subject, args.columns, args.states, column, args.full_size, console.note
    )
    if is_fitted:
        console.note(
            f"a tree of more than {MAX_LABELED} leaves is fitted to a page without its labels;"
            " --full-size keeps them"
        )
    if output is not None:
        write_text(output, svg)
    elif console.json:
        console.start(_PICTURE)
        console.row(svg=svg)
    else:
        console.write(svg)
