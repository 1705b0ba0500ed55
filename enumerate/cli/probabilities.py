"""The commands that answer with a probability."""

from argparse import Namespace
from collections.abc import Sequence

from gmpy2 import mpq

from enumerate.cli.command import (
    DIGITS,
    NULL,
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
from enumerate.cli.workers import WORKERS, sharing_primes
from enumerate.drawing.plots import plot, plot_format
from enumerate.exact.distribution import Distribution
from enumerate.exact.magnitude import Magnitude, checked_digits
from enumerate.exact.progress import track
from enumerate.families.family import with_null_model
from enumerate.probability.events import DUPLICATION_TREE, approx_probability, event_probability
from enumerate.probability.limit_laws import limit_law
from enumerate.probability.repeats import repeats
from enumerate.probability.topologies import clade_probability
from enumerate.statistics.statistic import statistic_name

_BAR = 40
_LONGEST_FRACTION = 10**200
PLOT = Argument("--plot", "also draw the distribution, as .png, .svg or .pdf", metavar="FILE")


def print_probability(console: Console, chance: mpq | Magnitude, digits: int) -> None:
    rounded = decimal(chance, digits)
    shown = chance if isinstance(chance, mpq) else rounded
    console.result(*console.numbers([chance], [rounded]), probability=shown, decimal=rounded)


@command(
    "trees 20 'colless>=100'",
    *SIZED_FAMILY,
    Argument("event", "such as cherries<=3, or duplication-tree", metavar="EVENT", nargs="+"),
    switch("--approx", "only the decimal, which reaches far larger trees"),
    NULL,
    DIGITS,
    *WORKERS,
)
def prob_command(args: Namespace, console: Console) -> None:
    """The probability of an event, as a fraction and a decimal."""
    family, event = with_null_model(family_of(args), args.null), " ".join(args.event)
    digits = checked_digits(args.digits)
    how = "an asymptotic series" if statistic_name(event) == DUPLICATION_TREE else "the inversion"
    with sharing_primes(args, console):
        if args.approx:
            print_magnitude(console, approx_probability(family, event, digits), digits, how)
        else:
            print_probability(console, event_probability(family, event), digits)


@command("ranked-trees 10 cherries", *SIZED_FAMILY, STATISTIC, NULL, PLOT, DIGITS, *WORKERS)
def dist_command(args: Namespace, console: Console) -> None:
    """The value, count and probability of each value of a statistic."""
    if args.plot:
        plot_format(args.plot)
    with sharing_primes(args, console):
        distribution = family_of(args).distribution(args.statistic, null=args.null)
    if args.plot:
        title = f"{args.null or variant_of(args.family, args)}, n = {args.n}"
        plot(distribution, args.plot, args.statistic, title)
    console.heading(args.statistic, "count", "probability")
    print_distribution(console, distribution, args.digits)


def print_distribution(console: Console, distribution: Distribution, digits: int) -> None:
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


@command("strong-schroeder 100 root-leaves", *SIZED_FAMILY, STATISTIC, NULL, DIGITS)
def moments_command(args: Namespace, console: Console) -> None:
    """The exact mean and variance of a statistic, at sizes past those of `dist`.

    For Schröder trees the asymptotic form and its value stand beside each.
    """
    family = with_null_model(family_of(args), args.null)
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
        columns = *console.numbers([value], [fields["decimal"]]), *list(fields.values())[2:]
        console.result(name, *columns, moment=name, **fields)
    if law and law.law:
        console.note(f"the limit law is {law.law}")


@command(
    "trees 50 --unlabeled --draws 100",
    *SIZED_FAMILY,
    number("--draws", "the number of draws", "K", required=True),
    NULL,
    DIGITS,
)
def repeats_command(args: Namespace, console: Console) -> None:
    """The chance that one given member is drawn twice or more, and that any is.

    Under a model, the given member is its likeliest. A short fraction follows the decimal. --json
    gives fractions of up to 2000 digits.
    """
    chances = repeats(family_of(args), args.draws, args.digits, null=args.null)
    for name, chance in chances._asdict().items():
        rounded, exact = chance.approx.decimal(), chance.exact
        is_short = exact is not None and exact.denominator < _LONGEST_FRACTION
        columns = (name, rounded, exact) if is_short else (name, rounded)
        console.result(*columns, member=name, decimal=rounded, probability=exact)


@command(
    "20 5 --null yule",
    number("n", "the number of leaves", "N", least=1),
    number("size", "the number of leaves in the clade", "K", least=1),
    NULL,
    switch("--unrooted", "that they are one side of an edge, once the root is dropped"),
    DIGITS,
)
def clade_command(args: Namespace, console: Console) -> None:
    """The probability that K given leaves out of N form a clade."""
    chance = clade_probability(
        args.n, args.size, args.null or "uniform", rooted=not args.unrooted, digits=args.digits
    )
    print_probability(console, chance, args.digits)
    console.how_sure([chance], args.digits, "estimated from the rounding of floats")
