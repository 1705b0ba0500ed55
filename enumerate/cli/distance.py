"""The command `distance`."""

from argparse import Namespace
from collections.abc import Iterator
from typing import Any

from gmpy2 import mpq

from enumerate.cli.accuracy import FLOAT_ROUNDING
from enumerate.cli.columns import (
    Column,
    Table,
    json_only,
)
from enumerate.cli.command import Argument, OneOf, command, note_unused, number, switch
from enumerate.cli.console import Console
from enumerate.cli.decimals import DECIMAL_WIDTH, decimal
from enumerate.cli.inputs import SHARED, TREE_OPTIONS, first_tree, note_pruned, trees_of
from enumerate.cli.options import (
    DIGITS,
    SEED,
)
from enumerate.cli.results import (
    DISTRIBUTION_COLUMNS,
    distribution_rows,
)
from enumerate.formats.decoding import errors_about, name_of
from enumerate.probability.distances import (
    DECIMAL_LIMIT,
    FRACTION_LIMIT,
    Closeness,
    DistanceLaw,
    closeness,
    comparable_nodes,
    distance_matrix,
    fewest_informative_taxa,
    subtree_law,
)
from enumerate.probability.subtree_laws import SAMPLING_LIMIT, SubtreeCloseness, SubtreeLaw
from enumerate.structures.metrics import (
    LENGTH_METRICS,
    METRICS,
    SUBTREE_METRICS,
    check_has_null,
    distances_among,
    uses_roots,
)
from enumerate.structures.nodes import Nodes
from enumerate.structures.pairs import common_taxa
from enumerate.structures.subtree_distances import SubtreeDistances
from enumerate.structures.tree import Tree, nodes_of, stated_rooting, with_rooting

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
_TESTED = Table(
    json_only("leaves", "their number"),
    Column("distance", "the distance from A to a tree of B"),
    Column("maximum", "the number of triplets or quartets, or the greatest possible rf"),
    *_DISTANCES.columns[-2:],
    Column("method", "how the p-value was found: exact, approx or sampled"),
    json_only("draws", "the number of random trees"),
    json_only("interval", "the 95% interval of a sampled p-value"),
    when="with --metric rf, triplet or quartet",
)
_LENGTHS = Table(*_TESTED.columns[:2], when="with --metric weighted-rf or branch-score")
_METRIC_MATRIX = Table(
    json_only("tree", "the number of the row"),
    Column(
        "distance",
        "the distances to all trees, in the columns distance_1, distance_2, ...",
        cell_heading=lambda index: f"distance_{index + 1}",
    ),
    when="with --metric and without B",
)
_DISTRIBUTION = Table(*DISTRIBUTION_COLUMNS, when="with --distribution")


def _as_written(tree: Tree, args: Namespace, console: Console) -> Tree:
    """Return the tree with its root where it is written, and say if a stated root is ignored."""
    is_chosen = args.rooted or args.unrooted
    if args.metric == "triplet":
        if stated_rooting(tree) is False and not is_chosen:
            raise ValueError(
                "a tree is unrooted, so it has no triplets; use --metric quartet, or --rooted to"
                " take the root where it is written"
            )
        if nodes_of(tree).arities[0] == 3 and not (is_chosen or stated_rooting(tree)):
            console.note(
                "a root has three children, and is taken as a polytomy; if the tree is unrooted,"
                " use --metric quartet"
            )
    elif stated_rooting(tree) and not is_chosen and args.metric != "quartet":
        console.note(
            "a tree is rooted, but the distance counts splits and so ignores the root;"
            " --rooted counts clusters"
        )
    return with_rooting(tree, True)


def _print_distribution(tree: Tree, args: Namespace, console: Console) -> None:
    """Print the distribution of the distance from a tree to a uniform binary tree."""
    [nodes] = comparable_nodes([tree], ["the tree"], args.rooted, False)
    if args.metric in SUBTREE_METRICS:
        distribution = subtree_law(nodes, args.metric, "exact").distribution()
        console.start(_DISTRIBUTION.with_heading("value", "distance"))
        console.rows(distribution_rows(distribution, args.digits, console))
        return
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


def _rounded_length(value: float, digits: int) -> float:
    return float(f"{value:.{digits}g}")


def _print_matrix(trees: list[Tree], args: Namespace, console: Console) -> None:
    """Print the distances between all pairs of trees."""
    with errors_about(args.first):
        if len(trees) == 1:
            raise ValueError("it holds one tree; give a second file, or --distribution")
        matrix = distance_matrix(
            trees, rooted=args.rooted, shared=args.shared, metric=args.metric or "rf"
        )
    if args.shared:
        kept = len(common_taxa([tree.labels for tree in trees])[0])
        pruned = len({label for tree in trees for label in tree.labels}) - kept
        console.note(f"{pruned} taxa were pruned, and the {kept} that all trees have are left")
    console.start(_METRIC_MATRIX if args.metric else _MATRIX)
    for row, distances in enumerate(matrix, 1):
        values = distances.tolist()
        if args.metric in LENGTH_METRICS:
            values = [_rounded_length(value, args.digits) for value in values]
        console.row(tree=row, **{"distance" if args.metric else "rf": values})


def _pairs(
    first: Tree, others: Iterator[tuple[str, Tree]], args: Namespace, console: Console
) -> Iterator[tuple[Tree, list[Nodes], tuple[str, str]]]:
    """Yield each other tree, the pair that it forms with the first, and the names of the two."""
    for item, tree in others:
        names = name_of(args.first), f"{item} of {name_of(args.second)}"
        pair = comparable_nodes([first, tree], names, args.rooted, args.shared)
        if args.shared:
            kept = pair[0].leaf_count()
            note_pruned(names, (first.n, tree.n), kept, console)
            if kept < fewest_informative_taxa(args.rooted) and args.metric not in LENGTH_METRICS:
                console.note(f"{names[1]} shares too few taxa for its distance to say anything")
        yield tree, pair, names


def _print_lengths(
    first: Tree, others: Iterator[tuple[str, Tree]], args: Namespace, console: Console
) -> None:
    """Print the distance by branch lengths from the first tree to each of the others."""
    console.start(_LENGTHS)
    for _, pair, names in _pairs(first, others, args, console):
        distance = distances_among(pair, names, args.metric, args.rooted).between(0, 1)
        console.row(leaves=pair[0].leaf_count(), distance=_rounded_length(distance, args.digits))


def _note_p_value(result: Closeness | SubtreeCloseness, args: Namespace, console: Console) -> None:
    """Say how accurate a p-value is, or why there is none."""
    console.accuracy.add_rounded([result.p_value], args.digits, FLOAT_ROUNDING)
    if result.method == "sampled":
        low, high = result.interval
        description = (
            f"sampled from {result.draws} draws; with 95% confidence, the p-value is between"
            f" {low:.2g} and {high:.2g}"
        )
        margin = max(abs(end - float(result.p_value)) for end in result.interval)
        console.accuracy.add_sampled(description, result.draws, margin)
    elif result.p_value is None and args.metric in SUBTREE_METRICS:
        console.note(f"p-values are left out past {SAMPLING_LIMIT.size} leaves (see --draws)")
    elif result.p_value is None:
        console.note(f"p-values are left out past {DECIMAL_LIMIT.size} leaves (see --limit-factor)")


def _print_distances(
    first: Tree, others: Iterator[tuple[str, Tree]], args: Namespace, console: Console
) -> None:
    """Print the distance from the first tree to each of the others, with its p-value."""
    console.start(_TESTED if args.metric else _DISTANCES)
    # The law depends only on the shape of the first tree, which --shared may change.
    law: Any = None
    law_arities = None
    result: Closeness | SubtreeCloseness
    for tree, pair, names in _pairs(first, others, args, console):
        is_new_shape = law_arities != pair[0].arities
        law_arities = pair[0].arities
        if args.metric in SUBTREE_METRICS:
            quartets, parts = args.metric == "quartet", f"resolved {args.metric}s"
            distances = SubtreeDistances(pair, names, quartets)
            if is_new_shape:
                law = SubtreeLaw(distances.trees[0], quartets, None, args.draws, args.seed)
            result = law.closeness(distances)
        else:
            parts = "splits or clusters"
            if is_new_shape:
                law = DistanceLaw(pair[0], args.rooted, args.digits)
            result = closeness(pair, names, args.rooted, law, args.approx)
        if not with_rooting(tree, args.rooted).binary:
            console.note(
                "where B has polytomies, p_value is the probability that a uniform binary tree"
                f" shares at least as many {parts} with A"
            )
        _note_p_value(result, args, console)
        distance, maximum, p_value = result
        rounded = None if p_value is None else decimal(p_value, args.digits)
        shown = p_value if isinstance(p_value, mpq) else rounded
        row = {"leaves": law.n, "maximum": maximum, "p_value": shown, "decimal": rounded}
        if args.metric:
            details = {"method": result.method, "draws": result.draws, "interval": result.interval}
            console.row(distance=distance, **row, **details)
        else:
            console.row(rf=distance, **row)


def _check_options(args: Namespace) -> None:
    """Refuse the options that contradict each other, or that the metric has no use for."""
    if args.distribution and args.second:
        raise ValueError("--distribution is of one tree, so it takes no B")
    if args.distribution:
        check_has_null(args.metric)
    if args.metric == "triplet" and args.unrooted:
        raise ValueError("triplets need a root; the metric for unrooted trees is quartet")
    if args.approx and args.metric in SUBTREE_METRICS + LENGTH_METRICS:
        raise ValueError(f"--approx is only for --metric rf, not for {args.metric}")
    if args.draws and not (args.metric in SUBTREE_METRICS and args.second):
        raise ValueError("--draws is for the p-value of A and B with --metric triplet or quartet")


def _note_unused_options(args: Namespace, console: Console) -> None:
    """Name the options that are accepted, but that do not change this result."""
    if not (args.metric in SUBTREE_METRICS and args.second):
        note_unused(args, console, "unless a triplet or quartet p-value is sampled", "--seed")
    if args.distribution:
        note_unused(args, console, "with --distribution, which is of one tree", "--shared")
    elif not args.second:
        note_unused(args, console, "on a matrix, which has no p-values", "--approx")


@command(
    "first.nwk second.nwk --rooted",
    Argument("first", "The file of one tree or, without B, of all the trees.", metavar="A"),
    Argument("second", "The file of the trees to compare with it.", metavar="B", nargs="?"),
    Argument(
        "--metric", f"Choose the distance: {', '.join(METRICS)} (default rf).", metavar="NAME"
    ),
    OneOf(
        [
            switch("--rooted", "Keep the roots where they are written, and count clusters."),
            switch("--unrooted", "Ignore the roots, which is the default except for triplets."),
        ]
    ),
    SHARED,
    switch("--distribution", "Print the distribution of the distance from A to all binary trees."),
    switch("--approx", "Compute only decimals, as for large trees."),
    number("--draws", "Sample a triplet or quartet p-value from K trees.", "K", least=1),
    SEED,
    *TREE_OPTIONS,
    DIGITS,
    prints=[_DISTANCES, _MATRIX, _DISTRIBUTION, _TESTED, _LENGTHS, _METRIC_MATRIX],
)
def distance_command(args: Namespace, console: Console) -> None:
    """Compute distances between trees, and test whether they are smaller than by chance.

    Each tree of B is compared with the tree of A. One file gives the matrix of all its pairs.
    """
    _check_options(args)
    _note_unused_options(args, console)
    # In these settings, triplets count as --rooted. `_as_written` needs what the user typed.
    settings = Namespace(**vars(args) | {"rooted": uses_roots(args.metric or "rf", args.rooted)})
    trees = trees_of(args.second or args.first, args, console)
    others = ((item, _as_written(tree, args, console)) for item, tree in trees)
    if not (args.distribution or args.second):
        _print_matrix([tree for _, tree in others], settings, console)
        return
    first = _as_written(first_tree(args.first, args, console), args, console)
    if args.distribution:
        _print_distribution(first, settings, console)
    elif args.metric in LENGTH_METRICS:
        _print_lengths(first, others, settings, console)
    else:
        _print_distances(first, others, settings, console)
