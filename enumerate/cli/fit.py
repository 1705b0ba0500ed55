"""The command `fit`, which tests all the trees of a file together against a null model."""

import math
from argparse import Namespace
from typing import Any

from enumerate.cli.command import (
    DIGITS,
    FILE,
    NULL,
    SEED,
    command,
    number,
)
from enumerate.cli.console import Console, decimal, sampled_decimal, span
from enumerate.cli.inputs import ROOTING, SHAPE, TREE_OPTIONS, as_asked, note_zero_edges, trees_of
from enumerate.formats.decoding import errors_about
from enumerate.null_models.registry import model_named
from enumerate.probability.beta import estimate_beta
from enumerate.probability.fit import check_unweighted, goodness_of_fit
from enumerate.probability.topologies import modelled_tree
from enumerate.structures.labels import are_distinct
from enumerate.structures.tree import Tree, nodes_of, stated_rooting, with_rooting


def _checked_trees(args: Namespace, console: Console, null: str, name: str) -> list[Tree]:
    """Read the trees, and refuse by name the first one that the model does not apply to."""
    trees, is_binary = [], model_named(null).is_binary
    for item, tree in trees_of(args.file, args, console):
        if args.rooted or args.unrooted:
            checked = with_rooting(tree, args.rooted)
        elif is_binary and stated_rooting(tree) is None and nodes_of(tree).arities[0] == 3:
            # A polytomy elsewhere is then the fault to report, and not this root.
            checked = with_rooting(tree, False)
        else:
            checked = tree
        with errors_about(args.file, item):
            trees.append(modelled_tree(checked, model_named(null), name or null))
        as_asked(tree, args, console, is_binary)
        note_zero_edges(tree, item, console)
    return trees


def _estimated(trees: list[Tree], console: Console) -> tuple[str, dict[str, Any]]:
    """The model with the likeliest β, and the fields that tell it."""
    beta, interval = estimate_beta(trees)
    shown = [round(value, 3) + 0.0 for value in (beta, *interval)]
    console.note(
        f"the likeliest β is {shown[0]}; its 95% interval is {shown[1]} to {shown[2]}, if the trees"
        " are independent"
    )
    ends = [None if value == math.inf else value for value in shown]
    return f"beta:{min(max(shown[0], -1.999), 20)}", {"beta": ends[0], "beta_interval": ends[1:]}


def _are_comparable(trees: list[Tree], by_shape: bool) -> bool:
    if by_shape:
        return len({tree.n for tree in trees}) == 1
    return len({frozenset(tree.labels) for tree in trees}) == 1 and are_distinct(trees[0].labels)


@command(
    "trees.nwk --null yule --shape",
    FILE,
    SHAPE,
    NULL,
    number("--draws", "sample the p-value from so many sets of trees", "K", least=1),
    ROOTING,
    *TREE_OPTIONS,
    SEED,
    DIGITS,
)
def fit_command(args: Namespace, console: Console) -> None:
    """Whether the topologies in a file are as frequent as a model says.

    Each topology that is met has a row: its frequency, the expected one, and its Newick. A note
    gives Pearson's test or, where the expected counts are small, the combined test of balance and
    repeats. `--null beta` first estimates β; if the trees differ in size or taxa, the one row is
    then β and its interval.
    """
    null, estimate = args.null or "uniform", dict[str, Any]()
    estimates = null.strip().lower() == "beta"
    trees = _checked_trees(args, console, "yule" if estimates else null, null)
    with errors_about(args.file):
        check_unweighted(trees)
        if estimates:
            null, estimate = _estimated(trees, console)
            if not _are_comparable(trees, args.shape):
                row = [estimate["beta"], *estimate["beta_interval"]]
                console.result(*("inf" if x is None else x for x in row), p_value=None, **estimate)
                return
        fit = goodness_of_fit(
            trees, null, shape=args.shape, draws=args.draws, seed=args.seed, fitted=estimates
        )
    console.heading("frequency", "expected", "shape" if args.shape else "topology")
    for frequency, expected, tree in fit.rows:
        rounded = decimal(expected, args.digits)
        console.result(frequency, rounded, tree, frequency=frequency, expected=rounded, newick=tree)
    statistic = decimal(fit.statistic, args.digits)
    p_value = (
        sampled_decimal(fit.p_value, fit.draws) if fit.draws else decimal(fit.p_value, args.digits)
    )
    how = f"by chi-square with {fit.degrees_of_freedom} degrees of freedom"
    if fit.draws:
        how = f"sampled from {fit.draws} draws; with 95% confidence, {span(fit.interval)}"
    how = "exact" if fit.method == "exact" else how
    sample = f"{len(trees)} trees under {null}"
    parts = {name: sampled_decimal(part, fit.draws or 1) for name, part in fit.parts.items()}
    if fit.test == "pearson":
        console.note(f"Pearson's statistic of {sample} is {statistic}, and p = {p_value} ({how})")
    else:
        console.note(
            f"the expected counts are small, so the combined test of balance and repeats is used:"
            f" for {sample}, p = {p_value} ({how})"
        )
        listed = ", ".join(f"{name} {part}" for name, part in parts.items())
        console.note(f"its parts, each taken alone, give: {listed}")
    if console.json:
        fields = fit._replace(statistic=statistic, p_value=p_value)._asdict()
        fields["p_value_fraction"] = fit.p_value if fit.method == "exact" else None
        del fields["rows"]
        console.result(
            trees=len(trees), null=null, **fields, test=fit.test, parts=parts, **estimate
        )
