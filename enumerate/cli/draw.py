"""The command `draw`."""

import os
import re
from argparse import Namespace
from collections.abc import Iterator
from itertools import islice
from typing import Any

from enumerate.cli.command import (
    FAMILY_OPTIONS,
    Argument,
    command,
    labels_of,
    number,
    variant_of,
)
from enumerate.cli.console import Console
from enumerate.cli.inputs import TREE_OPTIONS, histories_of, trees_of
from enumerate.cli.tree_files import ORDER
from enumerate.cli.untangle import LINKS, layouts_of
from enumerate.drawing.pictures import draw
from enumerate.exact.arguments import parse_int
from enumerate.families.registry import FAMILIES, Variant
from enumerate.formats.decoding import errors_about
from enumerate.formats.jane import jane_file
from enumerate.formats.links import links_between
from enumerate.formats.sources import load
from enumerate.structures.duplication import NotADuplicationTree, recognize
from enumerate.structures.layouts import Layout, best_layout
from enumerate.structures.member import Member
from enumerate.structures.newick.lexer import Masked
from enumerate.structures.ranked import SchroederTree
from enumerate.structures.tanglegram import TangledChain, Tanglegram
from enumerate.structures.tree import Tree, counts_as_rooted, with_rooting


def _trees_per_line(text: str) -> int:
    """More than one only if every line is as `list` prints a tanglegram or chain."""
    if not text.lstrip().startswith("("):
        return 1
    lines = Masked(text).text.strip().split("\n")
    counts = {line.count("; (") + 1 for line in lines}
    return counts.pop() if len(counts) == 1 else 1


def _single(tree: Tree, order: list[str] | None, args: Namespace) -> Member:
    rooted = tree.rooted and not args.unrooted
    if args.kind == "duplication" or args.order:
        found = recognize(tree, order, rooted and tree.binary)
        if found is None:
            raise NotADuplicationTree
        return found
    if args.kind == "schroeder":
        return SchroederTree(tree.newick())
    return tree if rooted else tree.unrooted()


def _pair(sides: list[Tree], args: Namespace, console: Console) -> Tanglegram | Layout:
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
    """Unless both are files, the name of a family says so, and so does a number of leaves."""
    if all(name == "-" or os.path.isfile(name) for name in (source, second)):
        return False
    return source.lower() in FAMILIES or bool(re.fullmatch(r"[+.-]?\d[\d_e.+-]*", second))


def _members(loaded: Any, args: Namespace, console: Console) -> Iterator[Member | Layout]:
    text = loaded if isinstance(loaded, str) else ""
    if args.kind is None and text.lstrip().startswith("(0,1)") and ";" not in text:
        yield from (history for _, history in histories_of(args.source, text))
        return
    length = args.length or (2 if args.kind == "tanglegram" else 1)
    guessing = args.kind is None and args.length is None
    length = _trees_per_line(text) if guessing else length
    trees, order = (
        trees_of(args.source, args, console, loaded, length),
        labels_of(args.order, args, console),
    )
    while group := list(islice(trees, length)):
        sides = [tree for _, tree in group]
        with errors_about(args.source, "from " * (length > 1) + group[0][0]):
            if length == 1:
                members: list[Member | Layout] = [_single(sides[0], order, args)]
            elif guessing and len({frozenset(tree.labels) for tree in sides}) > 1:
                members = list(sides)
            elif length == 2:
                members = [_pair(sides, args, console)]
            else:
                members = [TangledChain(sides)]
        yield from members


def _of_files(args: Namespace, console: Console) -> Iterator[Member | Layout]:
    text = None
    if not (args.second or args.links or args.links_format):
        text = load(args.source)
        with errors_about(args.source):
            is_linked = isinstance(text, str) and jane_file(text) is not None
        if not is_linked:
            return _members(text, args, console)
    layouts = list(layouts_of(args.source, args.second, args, console, text))
    for layout in layouts:
        how = "the fewest possible" if layout.proven else "the fewest that a bounded search found"
        console.note(f"crossings: {layout.crossings}, {how}")
    return iter(layouts)


@command(
    "tanglegrams 4 --output tanglegrams.svg",
    Argument("source", "a file (- is standard input), or a family", metavar="FILE|FAMILY"),
    Argument(
        "second", "the file of a tree to face it; or a family's leaves", metavar="B|N", nargs="?"
    ),
    *LINKS,
    *FAMILY_OPTIONS,
    Argument(
        "--kind",
        "what the trees of a file are; two on each line are taken as a tanglegram",
        choices=["tree", "duplication", "tanglegram", "schroeder"],
    ),
    ORDER,
    *TREE_OPTIONS,
    number("--columns", "of the grid", "C", least=1),
    Argument("--output", "the SVG file (by default, standard output)", metavar="X.svg"),
)
def draw_command(args: Namespace, console: Console) -> None:
    """A picture of each member of a file or of a small family, or of two linked trees, as SVG."""
    output = None if args.output == "-" else args.output
    if output and output.lower().endswith((".png", ".pdf", ".jpg", ".jpeg")):
        raise ValueError(f"pictures are SVG, so {output} would be misnamed; end its name in .svg")
    if args.second is not None and _asks_for_a_family(args.source, args.second):
        svg = draw(variant_of(args.source, args)(parse_int(args.second, "N")), output, args.columns)
    elif args.source in FAMILIES and not os.path.exists(args.source):
        raise ValueError(f"give the number of leaves too, as in `draw {args.source} 4`")
    elif variant_of("", args)._replace(length=None) not in (
        Variant(""),
        Variant("", ("unrooted",)),
    ):
        raise ValueError("of the options of families, a file takes only --unrooted and --length")
    else:
        svg = draw(_of_files(args, console), output, args.columns)
    if output is None:
        if console.json:
            console.result(svg=svg)
        else:
            console.write(svg)
