"""The command `distance`."""

from argparse import Namespace
from collections.abc import Iterator

from gmpy2 import mpq

from enumerate.cli.command import DIGITS, Argument, command, switch
from enumerate.cli.console import Console, decimal
from enumerate.cli.inputs import SHARED, TREE_OPTIONS, first_tree, note_pruned, trees_of
from enumerate.cli.probabilities import print_distribution
from enumerate.formats.decoding import errors_about, name_of
from enumerate.probability.distances import (
    DECIMAL_LIMIT,
    FRACTION_LIMIT,
    DistanceLaw,
    closeness,
    comparable_nodes,
    distance_matrix,
    fewest_informative_taxa,
)
from enumerate.structures.nodes import Nodes
from enumerate.structures.pairs import common_taxa
from enumerate.structures.tree import Tree, stated_rooting, with_rooting

_HOW = "estimated from the rounding of floats"


def _as_written(tree: Tree, args: Namespace, console: Console) -> Tree:
    """Return the tree with its root where it is written, and say if a stated root is ignored."""
    if stated_rooting(tree) and not args.rooted:
        console.note(
            "a tree is rooted, but the distance counts splits and so ignores the root;"
            " --rooted counts clusters"
        )
    return with_rooting(tree, True)


def _print_law(tree: Tree, args: Namespace, console: Console) -> None:
    law = DistanceLaw(
        comparable_nodes([tree], ["the tree"], args.rooted, False)[0], args.rooted, args.digits
    )
    console.heading("rf", "count", "probability")
    if FRACTION_LIMIT.allows(tree.n) and not args.approx:
        print_distribution(console, law.distribution, args.digits)
        return
    rows = law.decimals()
    for value, (count, chance) in rows.items():
        size, share = count.decimal(), chance.decimal()
        console.result(
            value, size, share, value=value, count=size, probability=share, decimal=share
        )
    console.how_sure([x for row in rows.values() for x in row], args.digits, _HOW)


def _print_matrix(trees: list[Tree], args: Namespace, console: Console) -> None:
    with errors_about(args.first):
        if len(trees) == 1:
            raise ValueError("it holds one tree; give a second file, or --distribution")
        matrix = distance_matrix(trees, rooted=args.rooted, shared=args.shared)
    if args.shared:
        kept = len(common_taxa([tree.labels for tree in trees])[0])
        gone = len({label for tree in trees for label in tree.labels}) - kept
        console.note(f"{gone} taxa were pruned, and the {kept} that all trees have are left")
    for i, row in enumerate(matrix, 1):
        distances = row.tolist()
        console.result(*distances, tree=i, rf=distances)


def _print_distances(
    first: Tree, others: Iterator[tuple[str, Tree]], args: Namespace, console: Console
) -> None:
    console.heading("rf", "maximum", "p_value")
    law: tuple[Nodes, DistanceLaw] | None = None
    for item, tree in others:
        names = name_of(args.first), f"{item} of {name_of(args.second)}"
        pair = comparable_nodes([first, tree], names, args.rooted, args.shared)
        if law is None or law[0].arities != pair[0].arities:
            law = pair[0], DistanceLaw(pair[0], args.rooted, args.digits)
        rf, maximum, chance = closeness(pair, names, args.rooted, law[1], args.approx)
        if args.shared:
            note_pruned(names, (first.n, tree.n), law[1].n, console)
            if law[1].n < fewest_informative_taxa(args.rooted):
                console.note(f"{names[1]} shares too few taxa for its distance to say anything")
        if not with_rooting(tree, args.rooted).binary:
            console.note(
                "where B has polytomies, p_value is the chance that a uniform binary tree shares at"
                " least as many splits or clusters with A"
            )
        if chance is None:
            console.note(
                f"p-values are left out past {DECIMAL_LIMIT.size} leaves (see --limit-factor)"
            )
        rounded = None if chance is None else decimal(chance, args.digits)
        shown = chance if isinstance(chance, mpq) else rounded
        columns = console.numbers([chance], [rounded or ""])
        console.result(
            rf,
            maximum,
            *columns,
            leaves=law[1].n,
            rf=rf,
            maximum=maximum,
            p_value=shown,
            decimal=rounded,
        )
        console.how_sure([chance], args.digits, _HOW)


@command(
    "first.nwk second.nwk --rooted",
    Argument("first", "one tree; or, without B, the trees of a matrix", metavar="A"),
    Argument("second", "the trees to hold against it", metavar="B", nargs="?"),
    switch("--rooted", "count clusters, with the roots where they are written, and not splits"),
    SHARED,
    switch("--distribution", "of the distance from A to all binary trees"),
    switch("--approx", "decimals, as for large trees"),
    *TREE_OPTIONS,
    DIGITS,
)
def distance_command(args: Namespace, console: Console) -> None:
    """The Robinson-Foulds distance, and whether it is less than by chance.

    For each tree of B: its distance from A, the greatest that these two could have, and the chance
    that a uniform binary tree is as close, as a fraction and a decimal. One file gives the matrix
    of all its pairs.
    """
    if args.distribution and args.second:
        raise ValueError("--distribution is of one tree, so it takes no B")
    trees = trees_of(args.second or args.first, args, console)
    others = ((item, _as_written(tree, args, console)) for item, tree in trees)
    if not (args.distribution or args.second):
        _print_matrix([tree for _, tree in others], args, console)
        return
    first = _as_written(first_tree(args.first, args, console), args, console)
    if args.distribution:
        _print_law(first, args, console)
    else:
        _print_distances(first, others, args, console)
