"""The commands about the distribution of a statistic: `dist` and `moments`."""

from argparse import Namespace

from enumerate.cli.columns import Column, Table
from enumerate.cli.command import command
from enumerate.cli.console import Console
from enumerate.cli.decimals import decimal
from enumerate.cli.family_options import SIZED_FAMILY, family_of, variant_of
from enumerate.cli.options import DIGITS, EXACT_STATISTIC, FAMILY_NULL, PLOT
from enumerate.cli.plotting import check_plot_name, write_plot
from enumerate.cli.results import DISTRIBUTION_COLUMNS, distribution_rows
from enumerate.cli.weights import WEIGHT, weight_of
from enumerate.cli.workers import WORKERS, sharing_primes
from enumerate.families.family import with_null_model
from enumerate.probability.limit_laws import limit_law

_DISTRIBUTION = Table(*DISTRIBUTION_COLUMNS)
_MOMENTS = Table(
    Column("moment", "mean or variance"),
    Column("exact", "its value as a fraction", is_fraction=True),
    Column("decimal", "its value as a decimal"),
    Column("asymptotic", "its asymptotic form, for Schröder trees", is_optional=True),
    Column("asymptotic_decimal", "the value of that form at N", is_optional=True),
)


@command(
    "ranked-trees 10 cherries",
    *SIZED_FAMILY,
    EXACT_STATISTIC,
    FAMILY_NULL,
    WEIGHT,
    PLOT,
    DIGITS,
    *WORKERS,
    prints=[_DISTRIBUTION],
)
def dist_command(args: Namespace, console: Console) -> None:
    """Compute the exact distribution of a statistic."""
    check_plot_name(args)
    with sharing_primes(args, console):
        distribution = family_of(args).distribution(
            args.statistic, null=args.null, weight=weight_of(args)
        )
    if args.plot:
        title = f"{args.null or variant_of(args.family, args)}, n = {args.n}"
        if args.weight:
            title += f", weight {args.weight[0]}"
        write_plot(args, distribution, title)
    console.start(_DISTRIBUTION.with_heading("value", args.statistic))
    console.rows(distribution_rows(distribution, args.digits, console))


@command(
    "strong-schroeder 100 root-leaves",
    *SIZED_FAMILY,
    EXACT_STATISTIC,
    FAMILY_NULL,
    DIGITS,
    prints=[_MOMENTS],
)
def moments_command(args: Namespace, console: Console) -> None:
    """Compute the exact mean and variance of a statistic, at sizes past those of `dist`."""
    family = with_null_model(family_of(args), args.null)
    console.announce("computing")
    moments = {"mean": family.mean(args.statistic), "variance": family.variance(args.statistic)}
    limit = limit_law(family, args.statistic)
    rows = []
    for name, value in moments.items():
        row = {"moment": name, "exact": value, "decimal": decimal(value, args.digits)}
        if (form := getattr(limit, name, None)) is not None:
            row["asymptotic"] = form
            row["asymptotic_decimal"] = form.subs("n", args.n).n(args.digits)
        rows.append(row)
    console.start(_MOMENTS)
    console.rows(rows)
    if limit and limit.law:
        console.note(f"the limit law is {limit.law}")
