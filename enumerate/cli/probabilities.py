"""The commands that answer with a probability: `prob`, `repeats` and `clade`."""

import re
from argparse import ArgumentTypeError, Namespace

from enumerate.cli.accuracy import ASYMPTOTIC_SERIES, FLOAT_ROUNDING, INVERSION
from enumerate.cli.columns import Column, Formatted, Table
from enumerate.cli.command import Argument, command, number, switch
from enumerate.cli.console import Console
from enumerate.cli.family_options import SIZED_FAMILY, family_of
from enumerate.cli.options import DIGITS, FAMILY_NULL, LABELED_NULL
from enumerate.cli.results import MAGNITUDE_COLUMNS, PROBABILITY, print_magnitude, print_probability
from enumerate.cli.workers import WORKERS, sharing_primes
from enumerate.exact.arguments import checked_int, parse_int
from enumerate.exact.magnitude import checked_digits
from enumerate.families.family import with_null_model
from enumerate.probability.events import DUPLICATION_TREE, approx_probability, event_probability
from enumerate.probability.repeats import repeats
from enumerate.probability.topologies import clade_probability
from enumerate.statistics.statistic import statistic_name

# The text of `repeats` leaves out a fraction with this denominator or a larger one.
_LONG_DENOMINATOR = 10**200

_APPROXIMATION = Table(*MAGNITUDE_COLUMNS, when="with --approx")
_REPEATS = Table(
    Column("member", "which member is repeated: a given one, or any"),
    Column("decimal", "the probability as a decimal"),
    Column("probability", "the fraction, if it is short", is_fraction=True, is_optional=True),
)


@command(
    "trees 20 'colless>=100'",
    *SIZED_FAMILY,
    Argument(
        "event",
        "An event, such as 'cherries<=3' (in quotes) or duplication-tree.",
        metavar="EVENT",
        nargs="+",
    ),
    switch("--approx", "Compute only the decimal, which reaches far larger trees."),
    FAMILY_NULL,
    DIGITS,
    *WORKERS,
    prints=[PROBABILITY, _APPROXIMATION],
)
def prob_command(args: Namespace, console: Console) -> None:
    """Compute the probability of an event, as a fraction and a decimal."""
    family, event = with_null_model(family_of(args), args.null), " ".join(args.event)
    digits = checked_digits(args.digits)
    with sharing_primes(args, console):
        if args.approx:
            source = ASYMPTOTIC_SERIES if statistic_name(event) == DUPLICATION_TREE else INVERSION
            console.start(_APPROXIMATION)
            print_magnitude(console, approx_probability(family, event, digits), digits, source)
        else:
            print_probability(console, event_probability(family, event), digits)


@command(
    "trees 50 --unlabeled --draws 100",
    *SIZED_FAMILY,
    number("--draws", "The number of draws.", "K", required=True),
    FAMILY_NULL,
    DIGITS,
    prints=[_REPEATS],
)
def repeats_command(args: Namespace, console: Console) -> None:
    """Compute the probability that a given member, or any, is drawn twice or more.

    Under a null model, the given member is the likeliest one. --json gives fractions of up to
    2000 digits.
    """
    probabilities = repeats(family_of(args), args.draws, args.digits, null=args.null)
    rows = []
    for member, probability in (("given", probabilities.given), ("any", probabilities.any)):
        exact = probability.exact
        is_short = exact is not None and exact.denominator < _LONG_DENOMINATOR
        fraction = Formatted(exact, exact if is_short else None)
        rows.append(
            {"member": member, "decimal": probability.approx.decimal(), "probability": fraction}
        )
    console.start(_REPEATS)
    console.rows(rows)


def _sizes(text: str) -> list[int]:
    """Read the sizes of the groups, which are separated by commas."""
    # In 1,000 the comma may separate thousands, so that is not read as the sizes 1 and 0.
    if re.search(r",0\d", text):
        raise ArgumentTypeError(f"must be written without a comma for thousands, not {text!r}")
    try:
        return [checked_int(parse_int(part, "it"), "it", 1) for part in text.split(",")]
    except ValueError as error:
        raise ArgumentTypeError(str(error).removeprefix("it ")) from None


@command(
    "20 5 --null yule",
    number("n", "The number of leaves.", "N", least=1),
    Argument(
        "size",
        "The number of leaves in the clade, or K1,K2,... for several disjoint ones.",
        metavar="K",
        type=_sizes,
    ),
    LABELED_NULL,
    switch("--unrooted", "Drop the root, and ask whether the leaves are one side of an edge."),
    DIGITS,
    prints=[PROBABILITY],
)
def clade_command(args: Namespace, console: Console) -> None:
    """Compute the probability that K given leaves out of N form a clade, or several groups do."""
    probability = clade_probability(
        args.n, args.size, args.null or "uniform", rooted=not args.unrooted, digits=args.digits
    )
    print_probability(console, probability, args.digits)
    console.accuracy.add_rounded([probability], args.digits, FLOAT_ROUNDING)
