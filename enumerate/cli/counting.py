"""The commands `families` and `count`."""

from argparse import Namespace

from enumerate.cli.columns import Column, Formatted, Row, Table, json_only
from enumerate.cli.command import command
from enumerate.cli.console import Console
from enumerate.cli.family_options import SIZED_FAMILY, family_of
from enumerate.cli.options import APPROXIMATE_COUNT
from enumerate.cli.results import APPROXIMATION, COUNT, print_count
from enumerate.families.family import class_of
from enumerate.families.registry import Variant, variants

_FAMILIES = Table(
    Column("family", "the name of the family, with its options"),
    json_only("options", "the options, apart from the name"),
    Column("statistics", "the statistics with an exact distribution, each with its largest n"),
    Column("oeis", "the A-numbers of its counts"),
    Column("limits", "the largest n of each job"),
)


def _sizes(sizes: dict[str, int]) -> Formatted:
    return Formatted(sizes, " ".join(f"{name}:{size}" for name, size in sizes.items()) or "-")


def _family_row(variant: Variant) -> Row:
    from enumerate.oeis.registry import SEQUENCES

    combinatorial_class = class_of(variant(1))
    laws = combinatorial_class.exact_laws()
    # One row stands for the chains of every length.
    a_numbers = [
        name
        for name, entry in SEQUENCES.items()
        if entry.variant and entry.variant._replace(length=variant.length) == variant
    ]
    return {
        "family": Formatted(variant.name, variant),
        "options": variant.options(),
        "statistics": _sizes({statistic.name: law.largest for statistic, law in laws.items()}),
        "oeis": Formatted(a_numbers, " ".join(a_numbers) or "-"),
        "limits": _sizes(combinatorial_class.limits()),
    }


@command("", prints=[_FAMILIES])
def families_command(args: Namespace, console: Console) -> None:
    """List the families, with their options, statistics, OEIS ids and size limits."""
    console.start(_FAMILIES)
    console.rows(map(_family_row, variants()))


@command("trees 2000000 --approx", *SIZED_FAMILY, *APPROXIMATE_COUNT, prints=[COUNT, APPROXIMATION])
def count_command(args: Namespace, console: Console) -> None:
    """Count the members of a family."""
    print_count(family_of(args), args, console)
