"""The command `rank`."""

from argparse import Namespace
from collections.abc import Iterator
from itertools import islice
from typing import Any

from enumerate.cli.columns import (
    Column,
    Table,
)
from enumerate.cli.command import Argument, command
from enumerate.cli.console import Console
from enumerate.cli.family_options import (
    FAMILY,
    unrestricted_class,
    variant_of,
)
from enumerate.cli.inputs import TREE_OPTIONS, derivations_of, histories_of, note_no_trees, trees_of
from enumerate.cli.options import (
    LABELS,
    labels_of,
)
from enumerate.cli.results import (
    LEAVES,
)
from enumerate.exact.arguments import first_few
from enumerate.families.family import (
    Family,
)
from enumerate.families.tree_class import TreeClass
from enumerate.formats.decoding import errors_about, read_text
from enumerate.structures.duplication import DuplicationHistory, DuplicationTree, numbered_order
from enumerate.structures.labels import are_distinct, are_numerals, naturally_sorted
from enumerate.structures.tanglegram import TangledChain, Tanglegram
from enumerate.structures.tree import Tree, with_rooting

_RANKS = Table(LEAVES, Column("rank", "the rank of the member, counted from 0"))


def _candidates(
    args: Namespace, family: Family[Any], console: Console
) -> Iterator[tuple[str, Any]]:
    """Yield each member in the file, read like those of `family`, and how to refer to it."""
    text = read_text(args.file)
    if args.family.lower() == "grammar":
        note_no_trees(args, console, "the members of a grammar")
        yield from derivations_of(args.file, text)
        return
    example = family.unrank(0)
    if isinstance(example, DuplicationHistory):
        note_no_trees(args, console, "duplication histories")
        yield from histories_of(args.file, text)
        return
    trees_per_member = 1 if isinstance(example, Tree) else len(example.trees)
    trees = trees_of(args.file, args, console, text, group=trees_per_member)
    if isinstance(example, Tree):
        yield from (
            (item, tree if example.rooted else with_rooting(tree, False)) for item, tree in trees
        )
        return
    while group := list(islice(trees, trees_per_member)):
        item, sides = f"from {group[0][0]}", [tree for _, tree in group]
        with errors_about(args.file, item):
            if isinstance(example, Tanglegram):
                left, right = sides[0], sides[1] if sides[1:] else None
                chain: TangledChain = Tanglegram(
                    left, right, rooted=example.rooted, ordered=example.ordered
                )
            else:
                chain = TangledChain(sides)
        yield item, chain


def _is_of_labeled_trees(family: Family[Any]) -> bool:
    combinatorial_class = unrestricted_class(family)
    return isinstance(combinatorial_class, TreeClass) and combinatorial_class.labeled


def _label_order(tree: Any, family: Family[Any], console: Console) -> list[str] | None:
    """Return the order in which the labels count, or None if they are 1 to n or do not matter."""
    if not (_is_of_labeled_trees(family) and are_distinct(tree.labels)):
        return None
    if are_numerals(tree.labels):
        return None
    if unrestricted_class(family).member_class is DuplicationTree:
        return numbered_order(tree.labels, "--labels FILE")
    console.note("the leaves are not 1 to n, so they count in sorted order; --labels gives another")
    return naturally_sorted(tree.labels)


def _note_other_taxa(
    first: tuple[str, set[str]], later: tuple[str, set[str]], console: Console
) -> None:
    """Warn if two trees, each given by its name and its taxa, differ in their taxa."""
    if first[1] != later[1]:
        only = "; ".join(
            f"only in {item}: {first_few(naturally_sorted(list(taxa - other_taxa)))}"
            for (item, taxa), (_, other_taxa) in ((first, later), (later, first))
            if taxa - other_taxa
        )
        console.note(
            f"the trees have different taxa, so equal ranks need not be equal trees ({only})",
            topic="other taxa",
        )


@command(
    "trees trees.nwk",
    *FAMILY,
    Argument("file", "A file of members, or - for standard input.", metavar="FILE"),
    LABELS,
    *TREE_OPTIONS,
    prints=[_RANKS],
)
def rank_command(args: Namespace, console: Console) -> None:
    """Find the rank of each member in a file."""
    variant = variant_of(args.family, args)
    labels = labels_of(args.labels, args, console)
    console.start(_RANKS)
    first: tuple[str, set[str]] | None = None
    for item, candidate in _candidates(args, variant._replace(where=None)(1), console):
        with errors_about(args.file, item):
            family = variant(candidate.n)
            order = _label_order(candidate, family, console) if labels is None else labels
            rank = family.rank(candidate, order)
        if _is_of_labeled_trees(family) and labels is None:
            first = first or (item, set(candidate.labels))
            _note_other_taxa(first, (item, set(candidate.labels)), console)
        console.row(n=family.n, rank=rank)
