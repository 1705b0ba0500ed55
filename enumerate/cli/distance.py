"""The command `distance`."""

from argparse import Namespace
from collections.abc import Iterator

from gmpy2 import mpq

from enumerate.cli.accuracy import FLOAT_ROUNDING
from enumerate.cli.columns import (
    Column,
    Table,
    json_only,
)
from enumerate.cli.command import Argument, OneOf, command, switch
from enumerate.cli.console import Console
from enumerate.cli.decimals import DECIMAL_WIDTH, decimal
from enumerate.cli.inputs import SHARED, TREE_OPTIONS, first_tree, note_pruned, trees_of
from enumerate.cli.options import (
    DIGITS,
)
from enumerate.cli.results import (
    DISTRIBUTION_COLUMNS,
    distribution_rows,
)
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
from enumerate.structures.pairs import common_taxa
from enumerate.structures.tree import Tree, stated_rooting, with_rooting

_DISTANCES = Table(
    json_only("leaves", "their number"),
    Column("rf", "the distance from A to a tree of B", width=4),
    Column("maximum", "the greatest distance that these two trees could have"),
    Column("p_value", "the probability that a uniform binary tree is as close", is_fraction=True),
    Column(
        "decimal", "that probability as a decimal", heading="p_value_decimal", width=DECIMAL_WIDTH
    ),
)
_MATRIX = Table(
    json_only("tree", "the number of the row"),
    Column(
        "rf",
        "the distances to all trees, in the columns rf_1, rf_2, ...",
        cell_heading=lambda index: f"rf_{index + 1}",
    ),
    when="without B",
)
_DISTRIBUTION = Table(*DISTRIBUTION_COLUMNS, when="with --distribution")


def _as_written(tree: Tree, args: Namespace, console: Console) -> Tree:
    """Return the tree with its root where it is written, and say if a stated root is ignored."""
    if stated_rooting(tree) and not (args.rooted or args.unrooted):
        console.note(
            "a tree is rooted, but the distance counts splits and so ignores the root;"
            " --rooted counts clusters"
        )
    return with_rooting(tree, True)


def _print_distribution(tree: Tree, args: Namespace, console: Console) -> None:
    """Print the distribution of the distance from a tree to a uniform binary tree."""
    [nodes] = comparable_nodes([tree], ["the tree"], args.rooted, False)
    law = DistanceLaw(nodes, args.rooted, args.digits)
    console.start(_DISTRIBUTION.with_heading("value", "rf"))
    if FRACTION_LIMIT.allows(tree.n) and not args.approx:
        console.rows(distribution_rows(law.distribution, args.digits, console))
        return
    rows = []
    for value, (count, probability) in law.decimals().items():
        rounded = probability.decimal()
        rows.append(
            {"value": value, "count": count.decimal(), "probability": rounded, "decimal": rounded}
        )
        console.accuracy.add_rounded([count, probability], args.digits, FLOAT_ROUNDING)
    console.rows(rows)


def _print_matrix(trees: list[Tree], args: Namespace, console: Console) -> None:
    """Print the distances between all pairs of trees."""
    with errors_about(args.first):
        if len(trees) == 1:
            raise ValueError("it holds one tree; give a second file, or --distribution")
        matrix = distance_matrix(trees, rooted=args.rooted, shared=args.shared)
    if args.shared:
        kept = len(common_taxa([tree.labels for tree in trees])[0])
        pruned = len({label for tree in trees for label in tree.labels}) - kept
        console.note(f"{pruned} taxa were pruned, and the {kept} that all trees have are left")
    console.start(_MATRIX)
    for number, distances in enumerate(matrix, 1):
        console.row(tree=number, rf=distances.tolist())


def _print_distances(
    first: Tree, others: Iterator[tuple[str, Tree]], args: Namespace, console: Console
) -> None:
    """Print the distance from the first tree to each of the others, with its p-value."""
    console.start(_DISTANCES)
    # The law depends only on the shape of the first tree, which --shared may change.
    law: DistanceLaw | None = None
    law_arities = None
    for item, tree in others:
        names = name_of(args.first), f"{item} of {name_of(args.second)}"
        pair = comparable_nodes([first, tree], names, args.rooted, args.shared)
        if law is None or law_arities != pair[0].arities:
            law_arities = pair[0].arities
            law = DistanceLaw(pair[0], args.rooted, args.digits)
        rf, maximum, p_value = closeness(pair, names, args.rooted, law, args.approx)
        if args.shared:
            note_pruned(names, (first.n, tree.n), law.n, console)
            if law.n < fewest_informative_taxa(args.rooted):
                console.note(f"{names[1]} shares too few taxa for its distance to say anything")
        if not with_rooting(tree, args.rooted).binary:
            console.note(
                "where B has polytomies, p_value is the probability that a uniform binary tree"
                " shares at least as many splits or clusters with A"
            )
        if p_value is None:
            console.note(
                f"p-values are left out past {DECIMAL_LIMIT.size} leaves (see --limit-factor)"
            )
        rounded = None if p_value is None else decimal(p_value, args.digits)
        shown = p_value if isinstance(p_value, mpq) else rounded
        console.row(leaves=law.n, rf=rf, maximum=maximum, p_value=shown, decimal=rounded)
        console.accuracy.add_rounded([p_value], args.digits, FLOAT_ROUNDING)


@command(
    "first.nwk second.nwk --rooted",
    Argument("first", "The file of one tree or, without B, of all the trees.", metavar="A"),
    Argument("second", "The file of the trees to compare with it.", metavar="B", nargs="?"),
    OneOf(
        [
            switch("--rooted", "Count clusters, with the roots where they are written."),
            switch("--unrooted", "Count splits, and ignore the roots (the default)."),
        ]
    ),
    SHARED,
    switch("--distribution", "Print the distribution of the distance from A to all binary trees."),
    switch("--approx", "Compute only decimals, as for large trees."),
    *TREE_OPTIONS,
    DIGITS,
    prints=[_DISTANCES, _MATRIX, _DISTRIBUTION],
)
def distance_command(args: Namespace, console: Console) -> None:
    """Compute Robinson-Foulds distances, and test whether they are smaller than by chance.

    Each tree of B is compared with the tree of A. One file gives the matrix of all its pairs.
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
        _print_distribution(first, args, console)
    else:
        _print_distances(first, others, args, console)
