"""The commands that hold a file's trees against a null model: `test` and `topology`."""

import sys
from argparse import Namespace
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

from gmpy2 import mpq

from enumerate.cli.command import (
    DIGITS,
    FILE,
    NULL,
    SEED,
    Argument,
    OneOf,
    command,
    number,
    switch,
)
from enumerate.cli.console import Console, decimal, sampled_decimal, span
from enumerate.cli.inputs import ROOTING, SHAPE, TREE_OPTIONS, modelled_trees_of
from enumerate.cli.probabilities import PLOT, print_probability
from enumerate.cli.workers import WORKERS, sharing_primes
from enumerate.drawing.plots import plot, plot_format
from enumerate.exact.threads import threaded_map
from enumerate.families.family import class_of
from enumerate.formats.decoding import errors_about
from enumerate.null_models.registry import model_named
from enumerate.probability.applicability import HOW_TO_ROOT, as_modelled
from enumerate.probability.methods import outline_of, quick_mean
from enumerate.probability.null_laws import Measure, NullLaw
from enumerate.probability.sampled_laws import SampledLaw
from enumerate.probability.shape_tests import Outcome, ShapeTest
from enumerate.probability.topologies import shape_probability, topology_probability
from enumerate.statistics.height import HEIGHT
from enumerate.statistics.registry import OVERVIEW, TESTED, names
from enumerate.statistics.statistic import statistic_name
from enumerate.structures.tree import Tree

_FEWEST_LEAVES_FOR_THREADS = 500
_OVERVIEW = ("statistic", "null", "value", "p_lower", "p_upper", "mean", "least", "greatest")


def _rounded(p_value: Any, law: NullLaw, digits: int) -> str:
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
    _, result, law, single_law = outcome
    tails = {"p_lower": result.p_lower, "p_upper": result.p_upper}
    fields = {"observed": result.observed}
    fields |= {name: _shown(tail, law, digits) for name, tail in tails.items()}
    fields |= {f"{name}_decimal": _rounded(tail, law, digits) for name, tail in tails.items()}
    fields |= {"method": result.method, "proven": result.proven}
    if result.draws:
        keys = "draws", "p_lower_interval", "p_upper_interval"
        fields |= {name: getattr(result, name) for name in keys}
    if result.observed_range:
        fields["observed_range"] = result.observed_range
        for name in ("p_lower_range", "p_upper_range"):
            ends = getattr(result, name)
            fields[name] = [_shown(end, single_law, digits) for end in ends]
            fields[f"{name}_decimal"] = [_rounded(end, single_law, digits) for end in ends]
    return fields


def _note_method(fields: dict[str, Any], item: str, args: Namespace, console: Console) -> None:
    if fields["method"] == "sampled":
        console.note(
            f"{item}: sampled from {fields['draws']} draws; with 95% confidence, p_lower is"
            f" {span(fields['p_lower_interval'])} and p_upper {span(fields['p_upper_interval'])}"
        )
    if "mean_error" in fields:
        console.note(
            f"{item}: the mean is sampled too, with a standard error of {fields['mean_error']:.2g}"
        )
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
    law = outcome.law
    if not isinstance(law, SampledLaw):
        return {"mean": decimal(law.mean(), digits)}
    # The mean of a median is not that of the statistic.
    if law is outcome.single_law and (exact := quick_mean(law.family, law.statistic)) is not None:
        return {"mean": decimal(exact, digits)}
    mean = law.mean()
    return {"mean": decimal(mean.value, mean.digits(digits)), "mean_error": mean.error}


def _context(outcome: Outcome, digits: int) -> dict[str, Any]:
    family = outcome.law.family
    least, greatest = class_of(family).extremes(family.n, outcome.law.statistic)
    return _mean_fields(outcome, digits) | {"least": least, "greatest": greatest}


def _aligned(*cells: object) -> str:
    return "".join(str(cell).ljust(13) + " " for cell in cells).rstrip()


def _tests(args: Namespace) -> list[ShapeTest]:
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
    test, statistic = row
    [outcome] = test.outcomes(tree, [statistic])
    # The mean height is the longest part of its row, and its terms are kept.
    outcome.law.mean()
    return test, outcome


@command(
    "trees.nwk --statistic colless --null yule",
    FILE,
    Argument("--statistic", ", ".join(names(TESTED)), metavar="S", type=statistic_name),
    NULL,
    OneOf(
        [
            switch("--exact", "compute exact p-values, and fail if the tree is too large"),
            switch("--approx", "decimals, by inversion"),
            number("--draws", "estimate the p-values from K draws", "K", least=1),
        ]
    ),
    ROOTING,
    *TREE_OPTIONS,
    switch("--every-root", "test the median of all rootings, and give their range"),
    number(
        "--resolve", "resolve the polytomies at random K times, and test the median", "K", least=1
    ),
    SEED,
    PLOT,
    DIGITS,
    *WORKERS,
)
def test_command(args: Namespace, console: Console) -> None:
    """For each tree, a statistic and its one-sided p-values under a null model.

    The columns are the value, p_lower and p_upper as fractions, and both as decimals. Without
    --statistic there is a row for each, under yule and uniform: it starts with the statistic and
    the model, and ends with the mean, the least and the greatest value.
    """
    tests, observed = _tests(args), dict[Any, tuple[NullLaw, list[Any]]]()
    if args.plot:
        plot_format(args.plot)
    heading = args.statistic, "p_lower", "p_upper"
    if args.statistic:
        console.heading(*heading)
    else:
        console.heading(_aligned(*_OVERVIEW))
    with sharing_primes(args, console):
        for item, tree in modelled_trees_of(args, console, tests[0].null):
            with errors_about(args.file, item):
                for test, outcome in _outcomes(tests, tree, console):
                    statistic, result, law, _ = outcome
                    if args.plot:
                        observed.setdefault(law.family, (law, []))[1].append(result.observed)
                    if not class_of(law.family).rooted:
                        console.note("an unrooted tree is compared with uniform unrooted trees")
                    fields = _fields(outcome, args.digits)
                    if not args.statistic:
                        labels = {"statistic": str(statistic), "null": test.null}
                        fields = labels | fields | _context(outcome, args.digits)
                    _print_test(fields, law, args, console)
                    console.how_sure(result[1:], args.digits, "estimated from the inversion")
                    row = item if args.statistic else f"{item}, {statistic} under {test.null}"
                    _note_method(fields, row, args, console)
    if args.plot:
        law, values = next(iter(observed.values()))
        if len(observed) > 1:
            console.note(
                f"the trees differ in size; the plot is of those with {law.family.n} leaves"
            )
        title = f"{tests[0].null} model, n = {law.family.n}" + ", sampled" * (law.method != "exact")
        plot(outline_of(law), args.plot, args.statistic, title, values)


def _print_test(fields: dict[str, Any], law: NullLaw, args: Namespace, console: Console) -> None:
    decimals = fields["p_lower_decimal"], fields["p_upper_decimal"]
    columns = [
        _value_text(fields["observed"], args.digits),
        *console.numbers([fields["p_lower"], fields["p_upper"]], decimals),
    ]
    if not args.statistic:
        labels = fields["statistic"], fields["null"]
        context = fields["mean"], fields["least"], fields["greatest"]
        aligned = _aligned(*labels, *columns[:3], *context)
        columns = [aligned] if console.is_terminal else [*labels, *columns, *context]
    console.result(*columns, leaves=law.family.n, **fields)
    # The next row may take a while, and a pipe would hold this one back until then.
    sys.stdout.flush()


@command("trees.nwk --shape --null yule", FILE, SHAPE, NULL, ROOTING, *TREE_OPTIONS, DIGITS)
def topology_command(args: Namespace, console: Console) -> None:
    """For each tree, the probability of its topology under a null model."""
    null = args.null or "uniform"
    if not model_named(null).has_labels and not args.shape:
        raise ValueError("the shapes model has no labels, so it needs --shape")
    for item, tree in modelled_trees_of(args, console, null):
        with errors_about(args.file, item):
            chance = (shape_probability if args.shape else topology_probability)(tree, null)
        print_probability(console, chance, args.digits)
