"""The options `--jobs` and `--scheduler`."""

from argparse import Namespace
from collections.abc import Iterator
from concurrent.futures import CancelledError, Executor
from contextlib import contextmanager

from enumerate.cli.command import JOBS, Argument
from enumerate.cli.console import Console
from enumerate.exact.workers import spread_over
from enumerate.formats.adapters import optional_module

WORKERS = (JOBS, Argument("--scheduler", "run on this Dask cluster", metavar="ADDRESS"))

_SECONDS_TO_CONNECT = 10


@contextmanager
def executor_of(args: Namespace, console: Console) -> Iterator[tuple[Executor | None, int | None]]:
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
            raise ValueError(f"the cluster could not finish the job: {error}") from None


@contextmanager
def sharing_primes(args: Namespace, console: Console) -> Iterator[None]:
    with executor_of(args, console) as (executor, jobs), spread_over(jobs, executor):
        yield
