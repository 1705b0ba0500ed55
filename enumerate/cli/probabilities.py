"""The commands that answer with a probability."""

from argparse import Namespace
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from gmpy2 import mpq

from enumerate.cli.command import (
    DIGITS,
    FILE,
    SIZED_FAMILY,
    STATISTIC,
    Argument,
    command,
    family_of,
    number,
    switch,
    variant_of,
)
from enumerate.cli.console import Console, decimal
from enumerate.cli.counting import print_magnitude
from enumerate.cli.inputs import ROOTING, about, as_asked, note_zero_edges, trees_of
from enumerate.cli.workers import WORKERS, sharing_primes
from enumerate.drawing.plots import plot, plot_format
from enumerate.exact.distribution import Distribution
from enumerate.exact.magnitude import Magnitude, checked_digits
from enumerate.exact.progress import track
from enumerate.families.family import Family
from enumerate.probability import models
from enumerate.probability.events import approx_probability, event_probability
from enumerate.probability.limit_laws import limit_law
from enumerate.probability.repeats import repeats
from enumerate.structures.statistics import statistic_name

_BAR = 40
_LONGEST_FRACTION = 10**200
_PLOT = Argument("--plot", "also draw the distribution, as .png, .svg or .pdf", metavar="FILE")


def _null(*names: str) -> Argument:
    return Argument("--null", "default uniform", choices=names, default="uniform", type=str.lower)


def _print_probability(console: Console, chance: mpq, digits: int) -> None:
    rounded = decimal(chance, digits)
    console.result(chance, rounded, probability=chance, decimal=rounded)


@command(
    "trees 20 'colless>=100'",
    *SIZED_FAMILY,
    Argument("event", "such as cherries<=3, or duplication-tree", metavar="EVENT", nargs="+"),
    switch("--approx", "only the decimal; duplication-tree then works at any size"),
    DIGITS,
    *WORKERS,
)
def prob_command(args: Namespace, console: Console) -> None:
    """The probability of an event, as a fraction and a decimal."""
    family, event, digits = family_of(args), " ".join(args.event), checked_digits(args.digits)
    with sharing_primes(args, console):
        if args.approx:
            print_magnitude(console, approx_probability(family, event, digits), digits)
        else:
            _print_probability(console, event_probability(family, event), digits)


@command("ranked-trees 10 cherries", *SIZED_FAMILY, STATISTIC, _PLOT, DIGITS, *WORKERS)
def dist_command(args: Namespace, console: Console) -> None:
    """The value, count and probability of each value of a statistic."""
    if args.plot:
        plot_format(args.plot)
    with sharing_primes(args, console):
        distribution = family_of(args).distribution(args.statistic)
    if args.plot:
        title = f"{variant_of(args.family, args)}, n = {args.n}"
        plot(distribution, args.plot, args.statistic, title)
    console.heading(args.statistic, "count", "probability")
    _print_distribution(console, distribution, args.digits)


def _print_distribution(console: Console, distribution: Distribution, digits: int) -> None:
    tallest = max(distribution.counts.values())
    for value, count in track(distribution.counts.items(), "values"):
        chance = distribution.pmf(value) if console.json else None
        rounded = Magnitude._of_ratio(count, distribution.total, digits).decimal()
        columns: Sequence[object] = (value, count, rounded)
        if console.is_terminal:
            bar = "█" * int((2 * _BAR * count + tallest) // (2 * tallest))
            columns = (
                value,
                str(count).rjust(tallest.num_digits()),
                rounded.ljust(digits + 6),
                bar,
            )
        console.result(*columns, value=value, count=count, probability=chance, decimal=rounded)


@command("strong-schroeder 100 root-leaves", *SIZED_FAMILY, STATISTIC, DIGITS)
def moments_command(args: Namespace, console: Console) -> None:
    """The exact mean and variance of a statistic, at sizes past those of `dist`.

    For Schröder trees the asymptotic form and its value stand beside each.
    """
    family = family_of(args)
    console.announce("computing")
    exact = {"mean": family.mean(args.statistic), "variance": family.variance(args.statistic)}
    law = limit_law(family, args.statistic)
    for name, value in exact.items():
        fields = {"exact": value, "decimal": decimal(value, args.digits)}
        if (form := getattr(law, name, None)) is not None:
            fields |= {
                "asymptotic": form,
                "asymptotic_decimal": form.subs("n", args.n).n(args.digits),
            }
        console.result(name, *fields.values(), moment=name, **fields)
    if law and law.law:
        console.note(f"the limit law is {law.law}")


@command(
    "trees 50 --unlabeled --draws 100",
    *SIZED_FAMILY,
    number("--draws", "the number of uniform draws", "K", required=True),
    DIGITS,
)
def repeats_command(args: Namespace, console: Console) -> None:
    """The chance that one given member is drawn twice or more, and that any is.

    A short fraction follows the decimal. --json gives fractions of up to 2000 digits.
    """
    for name, chance in repeats(family_of(args), args.draws, args.digits)._asdict().items():
        rounded, exact = chance.approx.decimal(), chance.exact
        is_short = exact is not None and exact.denominator < _LONGEST_FRACTION
        columns = (name, rounded, exact) if is_short else (name, rounded)
        console.result(*columns, member=name, decimal=rounded, probability=exact)


@command(
    "trees.nwk --statistic colless --null yule",
    FILE,
    Argument(
        "--statistic", ", ".join(models.TESTED), metavar="S", required=True, type=statistic_name
    ),
    _null(*models.MODELS),
    ROOTING,
    _PLOT,
    DIGITS,
    *WORKERS,
)
def test_command(args: Namespace, console: Console) -> None:
    """For each tree, a statistic and its exact one-sided p-values under a null model.

    The columns are the value, p_lower and p_upper as fractions, and both as decimals.
    """

    @lru_cache(maxsize=64)
    def distribution_of(family: Family[Any]) -> Distribution:
        with sharing_primes(args, console):
            return family.distribution(args.statistic)

    models.check_tested(args.statistic)
    if args.plot:
        plot_format(args.plot)
    console.heading(args.statistic, "p_lower", "p_upper", "p_lower", "p_upper")
    observed: dict[Family[Any], list[int]] = {}
    for item, given in trees_of(args.file, console):
        with about(args.file, item):
            given = as_asked(given, args, console, binary=True)
            tree, family = models.null_family(given, args.statistic, args.null)
            note_zero_edges(given, item, console)
            value, lower, upper = models.against(
                distribution_of(family), tree.statistic(args.statistic)
            )
        if not tree.rooted:
            console.note("an unrooted tree is compared with uniform unrooted trees")
        observed.setdefault(family, []).append(value)
        decimals = decimal(lower, args.digits), decimal(upper, args.digits)
        console.result(
            *(value, lower, upper, *decimals),
            leaves=tree.n,
            observed=value,
            p_lower=lower,
            p_upper=upper,
            p_lower_decimal=decimals[0],
            p_upper_decimal=decimals[1],
        )
    if args.plot:
        family, values = next(iter(observed.items()))
        if len(observed) > 1:
            console.note(f"the trees differ in size; the plot is of those with {family.n} leaves")
        title = f"{args.null} model, n = {family.n}"
        plot(distribution_of(family), args.plot, args.statistic, title, values)


@command(
    "trees.nwk --shape --null yule",
    FILE,
    switch("--shape", "of its shape, whatever the labels"),
    _null(*models.MODELS),
    ROOTING,
    DIGITS,
)
def topology_command(args: Namespace, console: Console) -> None:
    """For each tree, the probability of its topology under a null model."""
    chance_of = models.shape_probability if args.shape else models.topology_probability
    if args.null == "shapes" and not args.shape:
        raise ValueError("the shapes model has no labels, so it needs --shape")
    for item, tree in trees_of(args.file, console):
        with about(args.file, item):
            chance = chance_of(as_asked(tree, args, console, binary=True), args.null)
        note_zero_edges(tree, item, console)
        _print_probability(console, chance, args.digits)


@command(
    "20 5 --null yule",
    number("n", "the number of leaves", "N", least=1),
    number("size", "the number of leaves in the clade", "K", least=1),
    _null("uniform", "yule"),
    DIGITS,
)
def clade_command(args: Namespace, console: Console) -> None:
    """The probability that K given leaves out of N form a clade."""
    _print_probability(console, models.clade_probability(args.n, args.size, args.null), args.digits)
