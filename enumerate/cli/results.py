"""The results that several commands print: a count, a probability and a distribution."""

from argparse import Namespace
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from gmpy2 import mpq

from enumerate.cli.accuracy import ASYMPTOTIC_SERIES
from enumerate.cli.columns import TERMINAL, Column, Row, Table, json_only
from enumerate.cli.console import Console
from enumerate.cli.decimals import DECIMAL_WIDTH, decimal
from enumerate.exact.magnitude import DEFAULT_DIGITS, Magnitude
from enumerate.exact.progress import track

if TYPE_CHECKING:
    from enumerate.exact.distribution import Distribution
    from enumerate.families.family import Family

_LONGEST_BAR = 40

LEAVES = json_only("n", "the number of leaves")
MAGNITUDE_COLUMNS = (
    Column("approx", "the value, as a mantissa and an exponent"),
    json_only("mantissa", "its digits"),
    json_only("exponent", "its power of ten"),
    json_only("digits", "how many are sure"),
    json_only("proven", "whether the error bound is proven"),
)
COUNT = Table(LEAVES, Column("count", "the exact count"))
APPROXIMATION = Table(LEAVES, *MAGNITUDE_COLUMNS, when="with --approx")
PROBABILITY = Table(
    Column("probability", "the fraction if it is known, and else the decimal", is_fraction=True),
    Column("decimal", "the probability as a decimal", width=DECIMAL_WIDTH),
)
DISTRIBUTION_COLUMNS = (
    Column("value", "the value of the statistic, whose name heads the column"),
    Column("count", "the number, or the weight, of the members with it", is_right_aligned=True),
    json_only("probability", "the fraction"),
    Column("decimal", "its probability, as a decimal", heading="probability"),
    Column("bar", "a bar of the histogram", (TERMINAL,), heading="histogram", is_optional=True),
)


def print_magnitude(
    console: Console, magnitude: Magnitude, digits: int, source: str, **fields: Any
) -> None:
    """Print a row with `MAGNITUDE_COLUMNS`. Its error is estimated from `source`, or proven."""
    console.row(
        **fields,
        approx=str(magnitude),
        mantissa=str(magnitude).partition("e")[0],
        exponent=str(magnitude.exponent),
        digits=magnitude.digits,
        proven=magnitude.proven,
    )
    if not console.json:
        console.accuracy.add_rounded([magnitude], digits, source)


def print_count(family: "Family[Any]", args: Namespace, console: Console) -> None:
    """Print the count of a family, exactly or as --approx and --digits ask."""
    if args.approx:
        digits = args.digits or DEFAULT_DIGITS
        console.start(APPROXIMATION)
        print_magnitude(console, family.approx(digits), digits, ASYMPTOTIC_SERIES, n=family.n)
    elif args.digits:
        raise ValueError("--digits goes with --approx; the exact count has all of its digits")
    else:
        console.announce("counting")
        console.start(COUNT)
        console.row(n=family.n, count=str(family.count()))


def print_probability(console: Console, probability: mpq | Magnitude, digits: int) -> None:
    """Print a probability as a fraction and a decimal."""
    rounded = decimal(probability, digits)
    console.start(PROBABILITY)
    console.row(
        probability=probability if isinstance(probability, mpq) else rounded, decimal=rounded
    )


def distribution_rows(distribution: "Distribution", digits: int, console: Console) -> Iterator[Row]:
    """Yield a row with `DISTRIBUTION_COLUMNS` for each value."""
    tallest = max(distribution.counts.values())
    for value, count in track(distribution.counts.items(), "values"):
        rounded = Magnitude._of_ratio(count, distribution.total, digits).decimal()
        row = {"value": value, "count": count, "decimal": rounded}
        if console.json:
            # Reducing a fraction is slow, so it is done only where it is printed.
            row["probability"] = distribution.pmf(value)
        elif console.is_terminal:
            length = (2 * _LONGEST_BAR * count + tallest) // (2 * tallest)
            row["bar"] = "█" * int(length) or " "
        yield row
