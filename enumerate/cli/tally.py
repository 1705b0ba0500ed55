"""The command `tally`."""

from argparse import Namespace
from collections.abc import Iterator
from concurrent.futures import CancelledError, Executor
from contextlib import contextmanager

from enumerate.cli.command import (
    JOBS,
    SEED,
    SIZED_FAMILY,
    STATISTIC,
    Argument,
    command,
    family_of,
    number,
)
from enumerate.cli.console import Console
from enumerate.formats.adapters import optional_module
from enumerate.probability.tally import tally

_SECONDS_TO_CONNECT = 10


@contextmanager
def _executor(args: Namespace, console: Console) -> Iterator[tuple[Executor | None, int | None]]:
    """The executor, and its number of workers."""
    if args.scheduler is None:
        yield None, args.jobs
        return
    distributed = optional_module("distributed", "'enumerate-trees[dask]'")
    try:
        client = distributed.Client(
            args.scheduler, timeout=_SECONDS_TO_CONNECT, set_as_default=False
        )
    except (OSError, ValueError) as error:
        raise ValueError(f"cannot reach a Dask scheduler at {args.scheduler}: {error}") from None
    with client:
        threads = sum(client.nthreads().values())
        if not threads:
            console.note("the scheduler has no workers yet; waiting for them")
        try:
            yield client.get_executor(pure=False), args.jobs or threads or None
        except (distributed.KilledWorker, CancelledError) as error:
            raise ValueError(f"the cluster could not finish the tally: {error}") from None


@command(
    "trees 7 colless --jobs 2",
    *SIZED_FAMILY,
    STATISTIC,
    number("--draws", "over so many uniform draws, instead of the whole family", "K"),
    SEED,
    JOBS,
    Argument("--scheduler", "run on this Dask cluster", metavar="ADDRESS"),
)
def tally_command(args: Namespace, console: Console) -> None:
    """The frequency of each value of a statistic, over a whole family or over draws.

    The result does not depend on the number of workers.
    """
    family = family_of(args)
    with _executor(args, console) as (executor, jobs):
        frequencies = tally(
            family, args.statistic, args.draws, seed=args.seed, jobs=jobs, executor=executor
        )
    console.heading(args.statistic, "frequency")
    for value, frequency in frequencies.items():
        console.result(value, frequency, value=value, frequency=str(frequency))
