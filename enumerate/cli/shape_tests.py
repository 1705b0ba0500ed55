"""The command `test`, which compares each tree's statistics with a null model."""

import sys
from argparse import Namespace
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

from gmpy2 import mpq

from enumerate.cli.columns import (
    JSON,
    PIPE,
    Column,
    Formatted,
    Table,
    json_only,
)
from enumerate.cli.command import Argument, OneOf, command, note_unused, number, switch
from enumerate.cli.console import Console
from enumerate.cli.decimals import DECIMAL_WIDTH, decimal, sampled_decimal, span
from enumerate.cli.inputs import ROOTING, TREE_OPTIONS, modelled_trees_of
from enumerate.cli.options import (
    DIGITS,
    FILE,
    PLOT,
    SEED,
    null_option,
)
from enumerate.cli.plotting import check_plot_name, write_plot
from enumerate.cli.significance import (
    DECIMALS,
    FRACTIONS,
    METHOD_DETAILS,
    record_accuracy,
    tail_fields,
)
from enumerate.cli.workers import WORKERS, sharing_primes
from enumerate.exact.threads import threaded_map
from enumerate.families.family import class_of
from enumerate.formats.decoding import errors_about
from enumerate.null_models.registry import model_named
from enumerate.probability.applicability import HOW_TO_ROOT, as_modelled
from enumerate.probability.methods import outline_of, quick_mean
from enumerate.probability.null_laws import Measure, NullLaw
from enumerate.probability.sampled_laws import SampledLaw
from enumerate.probability.shape_tests import Outcome, ShapeTest
from enumerate.statistics.height import HEIGHT
from enumerate.statistics.registry import OVERVIEW, TESTED, names
from enumerate.statistics.statistic import statistic_name
from enumerate.structures.tree import Tree

_FEWEST_LEAVES_FOR_THREADS = 500

_LEAVES = json_only("leaves", "their number")
_OBSERVED = Column("observed", "the tree's value of the statistic")
_DETAILS = (
    *METHOD_DETAILS,
    json_only("observed_range", "over the rootings or resolutions"),
    json_only("p_lower_range", "likewise"),
    json_only("p_lower_range_decimal", "likewise"),
    json_only("p_upper_range", "likewise"),
    json_only("p_upper_range_decimal", "likewise"),
)
_ONE_STATISTIC = Table(
    _LEAVES, _OBSERVED, *FRACTIONS, *DECIMALS, *_DETAILS, when="with --statistic"
)
_OVERVIEW = Table(
    _LEAVES,
    Column("statistic", "the name of the statistic", width=len("internal-nodes")),
    Column("null", "the null model", width=len("uniform")),
    _OBSERVED,
    # With the fractions, these rows would be too wide for a terminal.
    *(column._replace(forms=(PIPE, JSON)) for column in FRACTIONS),
    *DECIMALS,
    *_DETAILS,
    Column("mean", "the mean of the statistic under the model", width=DECIMAL_WIDTH),
    json_only("mean_error", "the standard error of a sampled mean"),
    Column("least", "the least value that a tree of this size can have", width=7),
    Column("greatest", "the greatest such value"),
    when="without --statistic",
)


def _rounded(p_value: Any, law: NullLaw, digits: int) -> str:
    """Write a p-value as a decimal, with no more digits than its method supports."""
    if isinstance(law, SampledLaw):
        return sampled_decimal(p_value, law.draws)
    return decimal(p_value, digits)


def _shown(p_value: Any, law: NullLaw, digits: int) -> Any:
    """Return the fraction if it is exact, and otherwise the decimal."""
    return p_value if law.method == "exact" else _rounded(p_value, law, digits)


def _value_text(value: Any, digits: int) -> Any:
    """Return an integer as it is, and a real value rounded to `digits` digits."""
    return decimal(mpq(value), digits) if isinstance(value, float) else value


def _fields(outcome: Outcome, digits: int) -> dict[str, Any]:
    """Return the fields that every row has: the p-values, and how they were found."""
    _, result, _, single_law = outcome
    fields = tail_fields(result, digits)
    if result.observed_range:
        fields["observed_range"] = result.observed_range
        for name in ("p_lower_range", "p_upper_range"):
            ends = getattr(result, name)
            fields[name] = [_shown(end, single_law, digits) for end in ends]
            fields[f"{name}_decimal"] = [_rounded(end, single_law, digits) for end in ends]
    return fields


def _note_median(fields: dict[str, Any], item: str, args: Namespace, console: Console) -> None:
    """Say that a row tests a median over rootings or resolutions, if so, and give their range."""
    if "observed_range" in fields:
        values = [_value_text(end, args.digits) for end in fields["observed_range"]]
        steps = ["all rootings"] if args.every_root else []
        if args.resolve:
            steps.append(f"{args.resolve} resolutions")
        console.note(
            f"each row tests the median of {' of '.join(steps)}, against the medians of the"
            " model's trees after the same steps"
        )
        console.note(
            f"{item}: if they were tested one by one, the value would range from"
            f" {span(values)}, p_lower from"
            f" {span(fields['p_lower_range_decimal'])}, and p_upper from"
            f" {span(fields['p_upper_range_decimal'])}"
        )


def _mean_fields(outcome: Outcome, digits: int) -> dict[str, Any]:
    """Return the mean under the model, with its standard error if it is sampled."""
    law = outcome.law
    if not isinstance(law, SampledLaw):
        return {"mean": decimal(law.mean(), digits)}
    # The mean of a median is not that of the statistic.
    if law is outcome.single_law and (exact := quick_mean(law.family, law.statistic)) is not None:
        return {"mean": decimal(exact, digits)}
    mean = law.mean()
    return {"mean": decimal(mean.value, mean.digits(digits)), "mean_error": mean.error}


def _overview_fields(outcome: Outcome, digits: int) -> dict[str, Any]:
    """Return the mean and the extremes, with which the overview puts a value in context."""
    family = outcome.law.family
    least, greatest = class_of(family).extremes(family.n, outcome.law.statistic)
    return _mean_fields(outcome, digits) | {"least": least, "greatest": greatest}


def _tests(args: Namespace) -> list[ShapeTest]:
    """Return the test of --statistic, or else one test of the usual statistics for each model."""
    method = "exact" if args.exact else "inversion" if args.approx else None
    settings = method, args.draws, args.seed, args.digits, args.every_root, args.resolve
    if args.statistic:
        return [ShapeTest([args.statistic], args.null or "uniform", *settings)]
    if args.plot:
        raise ValueError("a plot is of one statistic, so --plot needs --statistic")
    tests = []
    for null in [args.null] if args.null else ["yule", "uniform"]:
        is_binary = model_named(null).is_binary
        statistics = [
            statistic for statistic in OVERVIEW if is_binary or not statistic.needs_binary
        ]
        tests.append(ShapeTest(statistics, null, *settings, prefers_fractions=False))
    return tests


def _outcomes(
    tests: list[ShapeTest], tree: Tree, console: Console
) -> Iterator[tuple[ShapeTest, Outcome]]:
    """Run the tests. An unrooted tree gets only those that need no root, if there are any."""
    chosen: list[Sequence[Measure]] = [list(test.measures) for test in tests]
    rootless = [[name for name in test.measures if not test.needs_root(name)] for test in tests]
    if any(rootless) and rootless != chosen and not as_modelled(tree, tests[0].model).rooted:
        console.note(f"the other tests depend on the root. {HOW_TO_ROOT}; or use --every-root")
        chosen = list(rootless)
    rows = [(test, statistic) for test, group in zip(tests, chosen) for statistic in group]
    is_worth_threads = len(rows) > 1 and tree.n >= _FEWEST_LEAVES_FOR_THREADS
    if is_worth_threads and all(test.inverts(tree, statistic) for test, statistic in rows):
        work = partial(_inverted_row, tree)
        yield from threaded_map(work, rows, ahead=len(rows), is_long=lambda row: row[1] == HEIGHT)
        return
    for test, statistics in zip(tests, chosen):
        if statistics:
            yield from ((test, outcome) for outcome in test.outcomes(tree, statistics))


def _inverted_row(tree: Tree, row: tuple[ShapeTest, Measure]) -> tuple[ShapeTest, Outcome]:
    """Compute one row of the overview by inversion, in a thread."""
    test, statistic = row
    [outcome] = test.outcomes(tree, [statistic])
    # The mean height is the longest part of its row, and its terms are kept.
    outcome.law.mean()
    return test, outcome


@command(
    "trees.nwk --statistic colless --null yule",
    FILE,
    Argument(
        "--statistic",
        f"Test only this one of: {', '.join(names(TESTED))}.",
        metavar="S",
        type=statistic_name,
    ),
    null_option("The default is uniform with --statistic, and otherwise both yule and uniform."),
    OneOf(
        [
            switch("--exact", "Compute exact p-values, and fail if the tree is too large."),
            switch("--approx", "Compute only decimal p-values, which reaches far larger trees."),
            number("--draws", "Estimate the p-values from K draws.", "K", least=1),
        ]
    ),
    ROOTING,
    *TREE_OPTIONS,
    switch("--every-root", "Test the median of all rootings, and give their range."),
    number(
        "--resolve", "Resolve the polytomies at random K times, and test the median.", "K", least=1
    ),
    SEED,
    PLOT,
    DIGITS,
    *WORKERS,
    prints=[_ONE_STATISTIC, _OVERVIEW],
)
def test_command(args: Namespace, console: Console) -> None:
    """Compute one-sided p-values for each tree's statistics under a null model.

    Without --statistic, each of the usual statistics has a row, under yule and under uniform. A
    terminal shows the decimals first, and leaves out long fractions.
    """
    tests = _tests(args)
    if args.exact and not args.resolve:
        note_unused(args, console, "with --exact, which draws nothing", "--seed")
    # For the plot: the law and the observed values of each family, and so of each size.
    observed: dict[Any, tuple[NullLaw, list[Any]]] = {}
    check_plot_name(args)
    console.start(_ONE_STATISTIC if args.statistic else _OVERVIEW)
    with sharing_primes(args, console):
        for item, tree in modelled_trees_of(args, console, tests[0].null):
            with errors_about(args.file, item):
                for test, outcome in _outcomes(tests, tree, console):
                    _print_outcome(outcome, test.null, item, args, console)
                    if args.plot:
                        _, values = observed.setdefault(outcome.law.family, (outcome.law, []))
                        values.append(outcome.result.observed)
    if args.plot:
        law, values = next(iter(observed.values()))
        if len(observed) > 1:
            console.note(
                f"the trees differ in size; the plot is of those with {law.family.n} leaves"
            )
        title = f"{tests[0].null} model, n = {law.family.n}"
        if law.method != "exact":
            title += ", sampled"
        write_plot(args, outline_of(law), title, values)


def _print_outcome(
    outcome: Outcome, null: str, item: str, args: Namespace, console: Console
) -> None:
    """Print the row of one statistic of one tree, and the notes that go with it."""
    statistic, result, law, _ = outcome
    if not class_of(law.family).rooted:
        console.note("an unrooted tree is compared with uniform unrooted trees")
    fields = _fields(outcome, args.digits)
    if not args.statistic:
        fields |= {"statistic": str(statistic), "null": null}
        fields |= _overview_fields(outcome, args.digits)
        item = f"{item}, {statistic} under {null}"
    observed = Formatted(result.observed, _value_text(result.observed, args.digits))
    console.row(leaves=law.family.n, observed=observed, **fields)
    # The next row may take a while, and a pipe would hold this one back until then.
    sys.stdout.flush()
    record_accuracy(result, item, args.digits, console)
    if "mean_error" in fields:
        console.accuracy.add_sampled_mean(fields["mean_error"])
    _note_median(fields, item, args, console)
