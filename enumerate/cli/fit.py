"""The command `fit`, which tests all the trees of a file together against a null model."""

import math
from argparse import Namespace
from typing import Any

from enumerate.cli.columns import (
    TEXT,
    Column,
    Formatted,
    Table,
    json_only,
)
from enumerate.cli.command import command, number
from enumerate.cli.console import Console
from enumerate.cli.decimals import decimal, sampled_decimal, span
from enumerate.cli.inputs import ROOTING, SHAPE, TREE_OPTIONS, as_asked, note_zero_edges, trees_of
from enumerate.cli.options import (
    DIGITS,
    FILE,
    SEED,
    null_option,
)
from enumerate.formats.decoding import errors_about
from enumerate.null_models.registry import model_named
from enumerate.probability.beta import estimate_beta
from enumerate.probability.fit import check_unweighted, goodness_of_fit
from enumerate.probability.topologies import modelled_tree
from enumerate.structures.labels import are_distinct
from enumerate.structures.tree import Tree, nodes_of, stated_rooting, with_rooting

# The model that is tested has its β in this range, even if the estimate is -2 or infinite.
_LEAST_BETA, _GREATEST_BETA = -1.999, 20

_FREQUENCIES = Table(
    Column("frequency", "the number of trees with this topology or shape"),
    Column("expected", "the number that the model expects"),
    Column("newick", "the topology or shape"),
)
_BETA_INTERVAL = json_only("beta_interval", "the 95% interval of β, with null for infinity")
_TEST = Table(
    json_only("trees", "their number"),
    json_only("null", "the model"),
    json_only("statistic", "Pearson's statistic"),
    json_only("p_value", "as a decimal"),
    json_only("method", "chi-square, exact or sampled"),
    json_only("degrees_of_freedom", "of chi-square"),
    json_only("draws", "if sampled"),
    json_only("interval", "the 95% interval of a sampled p-value"),
    json_only("p_value_fraction", "if exact"),
    json_only("test", "pearson or combined"),
    json_only("parts", "the p-value of each part of the combined test"),
    json_only("beta", "the estimate, with --null beta"),
    _BETA_INTERVAL,
    when="on its last line",
)
_BETA = Table(
    json_only("p_value", "null"),
    Column("beta", "the likeliest β"),
    Column("beta_lower", "the lower end of its 95% interval", TEXT),
    Column("beta_upper", "the upper end of that interval", TEXT),
    _BETA_INTERVAL,
    when="with --null beta, if the trees differ in size or taxa",
)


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


def _estimated_model(trees: list[Tree], console: Console) -> tuple[str, dict[str, Any]]:
    """Return the name of the model with the likeliest β, and the JSON fields of the estimate."""
    beta, interval = estimate_beta(trees)
    # Adding 0.0 turns -0.0 into 0.0.
    shown = [round(value, 3) + 0.0 for value in (beta, *interval)]
    console.note(
        f"the likeliest β is {shown[0]}; its 95% interval is {shown[1]} to {shown[2]}, if the trees"
        " are independent"
    )
    estimate, *ends = (None if value == math.inf else value for value in shown)
    tested_beta = min(max(shown[0], _LEAST_BETA), _GREATEST_BETA)
    return f"beta:{tested_beta}", {"beta": estimate, "beta_interval": ends}


def _print_estimate(estimate: dict[str, Any], console: Console) -> None:
    """Print β and its interval as the only row."""
    values = estimate["beta"], *estimate["beta_interval"]
    beta, lower, upper = (Formatted(value, "inf" if value is None else value) for value in values)
    console.start(_BETA)
    console.row(
        p_value=None,
        beta=beta,
        beta_lower=lower,
        beta_upper=upper,
        beta_interval=estimate["beta_interval"],
    )


def _are_comparable(trees: list[Tree], by_shape: bool) -> bool:
    """Tell whether the trees have one size and, unless only shapes count, the same taxa."""
    if by_shape:
        return len({tree.n for tree in trees}) == 1
    return len({frozenset(tree.labels) for tree in trees}) == 1 and are_distinct(trees[0].labels)


@command(
    "trees.nwk --null yule --shape",
    FILE,
    SHAPE,
    null_option("The default is uniform. Write beta alone to estimate β from the trees first."),
    number("--draws", "Sample the p-value from K sets of trees.", "K", least=1),
    ROOTING,
    *TREE_OPTIONS,
    SEED,
    DIGITS,
    prints=[_FREQUENCIES, _TEST, _BETA],
)
def fit_command(args: Namespace, console: Console) -> None:
    """Test whether the topologies in a file are as frequent as a null model says.

    Each topology that occurs has a row. A note gives Pearson's test or, where the expected counts
    are small, the combined test of balance and repeats. `--null beta` first estimates β.
    """
    null, estimate = args.null or "uniform", dict[str, Any]()
    is_estimated = null.strip().lower() == "beta"
    trees = _checked_trees(args, console, "yule" if is_estimated else null, null)
    with errors_about(args.file):
        check_unweighted(trees)
        if is_estimated:
            null, estimate = _estimated_model(trees, console)
            if not _are_comparable(trees, args.shape):
                _print_estimate(estimate, console)
                return
        fit = goodness_of_fit(
            trees, null, shape=args.shape, draws=args.draws, seed=args.seed, fitted=is_estimated
        )
    console.start(_FREQUENCIES)
    console.rows(
        {"frequency": frequency, "expected": decimal(expected, args.digits), "newick": tree}
        for frequency, expected, tree in fit.rows
    )
    statistic = decimal(fit.statistic, args.digits)
    p_value = (
        sampled_decimal(fit.p_value, fit.draws) if fit.draws else decimal(fit.p_value, args.digits)
    )
    if fit.method == "exact":
        how = "exact"
    elif fit.draws:
        how = f"sampled from {fit.draws} draws; with 95% confidence, {span(fit.interval)}"
    else:
        degrees = "degree" if fit.degrees_of_freedom == 1 else "degrees"
        how = f"by chi-square with {fit.degrees_of_freedom} {degrees} of freedom"
    sample = f"{len(trees)} {'tree' if len(trees) == 1 else 'trees'} under {null}"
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
    console.start(_TEST)
    console.row(
        trees=len(trees),
        null=null,
        statistic=statistic,
        p_value=p_value,
        method=fit.method,
        degrees_of_freedom=fit.degrees_of_freedom,
        draws=fit.draws,
        interval=fit.interval,
        p_value_fraction=fit.p_value if fit.method == "exact" else None,
        test=fit.test,
        parts=parts,
        **estimate,
    )
