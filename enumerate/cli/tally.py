"""The command `tally`."""

from argparse import Namespace

from enumerate.cli.command import (
    NULL,
    SEED,
    SIZED_FAMILY,
    STATISTIC,
    command,
    family_of,
    number,
)
from enumerate.cli.console import Console
from enumerate.cli.workers import WORKERS, executor_of
from enumerate.probability.tally import tally


@command(
    "trees 7 colless --jobs 2",
    *SIZED_FAMILY,
    STATISTIC,
    number("--draws", "over so many uniform draws, instead of the whole family", "K"),
    SEED,
    NULL,
    *WORKERS,
)
def tally_command(args: Namespace, console: Console) -> None:
    """The frequency of each value of a statistic, over a whole family or over draws.

    The result does not depend on the number of workers.
    """
    family = family_of(args)
    with executor_of(args, console) as (executor, jobs):
        frequencies = tally(
            family,
            args.statistic,
            args.draws,
            null=args.null,
            seed=args.seed,
            jobs=jobs,
            executor=executor,
        )
    console.heading(args.statistic, "frequency")
    for value, frequency in frequencies.items():
        console.result(value, frequency, value=value, frequency=str(frequency))
