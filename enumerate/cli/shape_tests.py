"""The commands that hold a file's trees against a null model: `test`, `topology` and `fit`."""

import math
from argparse import Namespace
from collections.abc import Iterator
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
from enumerate.cli.console import Console, decimal
from enumerate.cli.inputs import REROOTING, ROOTING, as_asked, note_zero_edges, trees_of
from enumerate.cli.probabilities import PLOT, print_probability
from enumerate.cli.workers import WORKERS, sharing_primes
from enumerate.drawing.plots import plot, plot_format
from enumerate.families.family import class_of
from enumerate.families.nulls import model_named
from enumerate.formats.decoding import about
from enumerate.probability.beta import estimate_beta
from enumerate.probability.fit import goodness_of_fit
from enumerate.probability.models import (
    HOW_TO_ROOT,
    TESTED,
    ShapeTest,
    Significance,
    as_modelled,
)
from enumerate.probability.null_laws import NullLaw
from enumerate.probability.topologies import shape_probability, topology_probability
from enumerate.recurrences.laws.models import FORESTS, SHAPES
from enumerate.recurrences.laws.splits import extremes
from enumerate.structures.labels import are_distinct
from enumerate.structures.statistics import statistic_name
from enumerate.structures.tree import Tree

_SHAPE = switch("--shape", "of shapes, whatever the labels")
_OVERVIEW = ("statistic", "null", "value", "p_lower", "p_upper", "mean", "least", "greatest")


def _trees(args: Namespace, console: Console, null: str) -> Iterator[tuple[str, Tree]]:
    is_binary = model_named(null) != FORESTS
    for item, tree in trees_of(args.file, args, console):
        if not getattr(args, "every_root", False):
            tree = as_asked(tree, args, console, is_binary)
        note_zero_edges(tree, item, console)
        yield item, tree


def _sampled(p_value: mpq, draws: int) -> str:
    """To the digit of its standard error, and one more."""
    steps = math.sqrt(p_value * draws / (1 - p_value)) if p_value < 1 else 1
    return decimal(p_value, len(str(int(steps))) + 1)


def _span(ends: Any) -> str:
    return " to ".join(f"{end:.3g}" if isinstance(end, float) else str(end) for end in ends)


def _fields(result: Significance, digits: int) -> dict[str, Any]:
    def rounded(p_value: Any) -> str:
        return _sampled(p_value, result.draws) if result.draws else decimal(p_value, digits)

    def shown(p_value: Any) -> Any:
        return p_value if result.method == "exact" else rounded(p_value)

    fields = {"observed": result.observed, "p_lower": shown(result[1]), "p_upper": shown(result[2])}
    fields |= {"p_lower_decimal": rounded(result[1]), "p_upper_decimal": rounded(result[2])}
    fields |= {"method": result.method, "proven": result.proven}
    if result.draws:
        names = "draws", "p_lower_interval", "p_upper_interval"
        fields |= {name: getattr(result, name) for name in names}
    for name in ("p_lower_range", "p_upper_range") if result.observed_range else ():
        fields["observed_range"] = result.observed_range
        fields[name] = list(map(shown, getattr(result, name)))
        fields[f"{name}_decimal"] = list(map(rounded, getattr(result, name)))
    return fields


def _note_method(fields: dict[str, Any], item: str, args: Namespace, console: Console) -> None:
    if fields["method"] == "sampled":
        console.note(
            f"{item}: sampled from {fields['draws']} draws; with 95% confidence, p_lower is"
            f" {_span(fields['p_lower_interval'])} and p_upper {_span(fields['p_upper_interval'])}"
        )
    if "observed_range" in fields:
        over = ["all rootings"] * args.every_root
        over += [f"{args.resolve} resolutions"] * bool(args.resolve)
        console.note(
            f"{item}: the row is the median of {' of '.join(over)}. The value ranges from"
            f" {_span(fields['observed_range'])}, p_lower from"
            f" {_span(fields['p_lower_range_decimal'])}, and p_upper from"
            f" {_span(fields['p_upper_range_decimal'])}"
        )


def _context(law: NullLaw, digits: int) -> dict[str, Any]:
    trees, n = class_of(law.family), law.family.n
    least, greatest = extremes(str(law.statistic), n, trees.binary)
    if not trees.rooted:
        least, greatest = (2, n // 2) if n > 3 else (math.comb(n, 2),) * 2
    return {"mean": decimal(law.mean(), digits), "least": least, "greatest": greatest}


def _aligned(*cells: object) -> str:
    return "".join(str(cell).ljust(13) + " " for cell in cells).rstrip()


def _tests(args: Namespace) -> list[ShapeTest]:
    method = "exact" if args.exact else "inversion" if args.approx else None
    settings = method, args.draws, args.seed, args.digits, args.every_root, args.resolve
    if args.statistic:
        return [ShapeTest(args.statistic, args.null or "uniform", *settings)]
    if args.plot:
        raise ValueError("a plot is of one statistic, so --plot needs --statistic")
    return [
        ShapeTest(statistic, null, *settings, prefers_fractions=False)
        for null in ([args.null] if args.null else ["yule", "uniform"])
        for statistic in TESTED
        if statistic != "colless" or model_named(null) != FORESTS
    ]


def _applying(tests: list[ShapeTest], tree: Tree, console: Console) -> list[ShapeTest]:
    rootless = [test for test in tests if not test.needs_root]
    if not 0 < len(rootless) < len(tests) or as_modelled(tree, tests[0].null).rooted:
        return tests
    console.note(f"the other tests depend on the root. {HOW_TO_ROOT}; or use --every-root")
    return rootless


@command(
    "trees.nwk --statistic colless --null yule",
    FILE,
    Argument("--statistic", ", ".join(TESTED), metavar="S", type=statistic_name),
    NULL,
    OneOf(
        [
            switch("--exact", "fractions, or a refusal"),
            switch("--approx", "decimals, by inversion"),
            number("--draws", "estimate from so many draws", "K", least=1),
        ]
    ),
    ROOTING,
    *REROOTING,
    switch("--every-root", "test the median of all rootings, and give their range"),
    number("--resolve", "likewise of so many uniform resolutions of the polytomies", "K", least=1),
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
    tests, observed = _tests(args), dict[Any, tuple[NullLaw, list[int]]]()
    if args.plot:
        plot_format(args.plot)
    heading = args.statistic, "p_lower", "p_upper"
    if args.statistic:
        console.heading(*heading)
    else:
        console.heading(_aligned(*_OVERVIEW))
    with sharing_primes(args, console):
        for item, tree in _trees(args, console, tests[0].null):
            for test in _applying(tests, tree, console):
                with about(args.file, item):
                    result, law = test(tree)
                if args.plot:
                    observed.setdefault(law.family, (law, []))[1].append(result.observed)
                if not class_of(law.family).rooted:
                    console.note("an unrooted tree is compared with uniform unrooted trees")
                fields = _fields(result, args.digits)
                _print_test(fields, test, law, args, console)
                console.how_sure(result[1:], args.digits, "estimated from the inversion")
                row = item if args.statistic else f"{item}, {test.statistic} under {test.null}"
                _note_method(fields, row, args, console)
    if args.plot:
        law, values = next(iter(observed.values()))
        if len(observed) > 1:
            console.note(
                f"the trees differ in size; the plot is of those with {law.family.n} leaves"
            )
        title = f"{tests[0].null} model, n = {law.family.n}" + ", sampled" * (law.method != "exact")
        plot(law.outline(), args.plot, args.statistic, title, values)


def _print_test(
    fields: dict[str, Any], test: ShapeTest, law: NullLaw, args: Namespace, console: Console
) -> None:
    decimals = fields["p_lower_decimal"], fields["p_upper_decimal"]
    columns = [
        fields["observed"],
        *console.numbers([fields["p_lower"], fields["p_upper"]], decimals),
    ]
    if not args.statistic:
        names, context = (test.statistic, test.null), _context(law, args.digits)
        fields = {"statistic": test.statistic, "null": test.null, **fields, **context}
        aligned = _aligned(*names, *columns[:3], *context.values())
        columns = [aligned] if console.is_terminal else [*names, *columns, *context.values()]
    console.result(*columns, leaves=law.family.n, **fields)


@command("trees.nwk --shape --null yule", FILE, _SHAPE, NULL, ROOTING, *REROOTING, DIGITS)
def topology_command(args: Namespace, console: Console) -> None:
    """For each tree, the probability of its topology under a null model."""
    null = args.null or "uniform"
    if model_named(null) == SHAPES and not args.shape:
        raise ValueError("the shapes model has no labels, so it needs --shape")
    for item, tree in _trees(args, console, null):
        with about(args.file, item):
            chance = (shape_probability if args.shape else topology_probability)(tree, null)
        print_probability(console, chance, args.digits)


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
    _SHAPE,
    NULL,
    number("--draws", "sample the p-value from so many sets of trees", "K", least=1),
    ROOTING,
    *REROOTING,
    SEED,
    DIGITS,
)
def fit_command(args: Namespace, console: Console) -> None:
    """Whether the topologies in a file are as frequent as a model says.

    Each topology that is met has a row: its frequency, the expected one, and its Newick. A note
    gives Pearson's test. `--null beta` first estimates β; if the trees differ in size or taxa, the
    one row is then β and its interval.
    """
    null, estimate = args.null or "uniform", dict[str, Any]()
    estimates = null.strip().lower() == "beta"
    trees = [tree for _, tree in _trees(args, console, "yule" if estimates else null)]
    with about(args.file):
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
    p_value = _sampled(fit.p_value, fit.draws) if fit.draws else decimal(fit.p_value, args.digits)
    how = f"by chi-square with {fit.degrees_of_freedom} degrees of freedom"
    if fit.draws:
        how = f"sampled from {fit.draws} draws; with 95% confidence, {_span(fit.interval)}"
    console.note(
        f"Pearson's statistic of {len(trees)} trees under {null} is {statistic}, and p = {p_value}"
        f" ({'exact' if fit.method == 'exact' else how})"
    )
    if console.json:
        fields = fit._replace(statistic=statistic, p_value=p_value)._asdict()
        fields["p_value_fraction"] = fit.p_value if fit.method == "exact" else None
        del fields["rows"]
        console.result(trees=len(trees), null=null, **fields, **estimate)
