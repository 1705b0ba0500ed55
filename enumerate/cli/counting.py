"""The commands `families` and `count`."""

from argparse import Namespace
from typing import Any

from enumerate.cli.command import SIZED_FAMILY, command, family_of, number, switch
from enumerate.cli.console import Console
from enumerate.exact.magnitude import DEFAULT_DIGITS, Magnitude
from enumerate.families.family import Family, class_of
from enumerate.families.registry import variants


@command("")
def families_command(args: Namespace, console: Console) -> None:
    """Each family with its options, statistics, OEIS ids and size limits.

    The statistics are those with an exact distribution, each with its largest n.
    """
    from enumerate.oeis.registry import SEQUENCES

    def listed(sizes: dict[str, int]) -> str:
        return " ".join(f"{name}:{size}" for name, size in sizes.items()) or "-"

    console.heading("family", "statistics", "OEIS", "largest n")
    for variant in variants():
        kind = class_of(variant(1))
        laws = {statistic.name: law.largest for statistic, law in kind.exact_laws().items()}
        limits = kind.limits()
        # One row stands for the chains of every length.
        ids = [
            name
            for name, entry in SEQUENCES.items()
            if entry.variant and entry.variant._replace(length=variant.length) == variant
        ]
        console.result(
            variant,
            listed(laws),
            " ".join(ids) or "-",
            listed(limits),
            family=variant.name,
            options=variant.options(),
            statistics=laws,
            oeis=ids,
            limits=limits,
        )


def print_magnitude(
    console: Console, size: Magnitude, digits: int, how: str = "an asymptotic series", **fields: Any
) -> None:
    console.result(
        size,
        **fields,
        approx=str(size),
        mantissa=str(size).partition("e")[0],
        exponent=str(size.exponent),
        digits=size.digits,
        proven=size.proven,
    )
    if not console.json:
        console.how_sure([size], digits, f"estimated from {how}")


def print_count(family: Family[Any], args: Namespace, console: Console) -> None:
    if args.approx:
        digits = args.digits or DEFAULT_DIGITS
        print_magnitude(console, family.approx(digits), digits, n=family.n)
    elif args.digits:
        raise ValueError("--digits goes with --approx; the exact count has all of its digits")
    else:
        console.announce("counting")
        count = str(family.count())
        console.result(count, n=family.n, count=count)


APPROX = (
    switch("--approx", "as mantissa and exponent, at any size"),
    number("--digits", f"significant digits for --approx (default {DEFAULT_DIGITS})", "D", 1),
)


@command("trees 2000000 --approx", *SIZED_FAMILY, *APPROX)
def count_command(args: Namespace, console: Console) -> None:
    """The number of members of a family."""
    print_count(family_of(args), args, console)
