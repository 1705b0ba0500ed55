"""The options `--jobs` and `--scheduler`."""

from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from types import ModuleType
from typing import TYPE_CHECKING, Any

from enumerate.cli.command import Argument
from enumerate.cli.console import Console
from enumerate.cli.options import (
    JOBS,
)
from enumerate.exact.workers import spread_over

if TYPE_CHECKING:
    from concurrent.futures import Executor

WORKERS = (
    JOBS,
    Argument("--scheduler", "Run on the Dask cluster at this address.", metavar="ADDRESS"),
)

_SECONDS_TO_CONNECT = 10


@contextmanager
def executor_of(
    args: Namespace, console: Console
) -> Iterator[tuple["Executor | None", int | None]]:
    """Yield the cluster's executor, or None without --scheduler, and the number of workers."""
    if args.scheduler is None:
        yield None, args.jobs
        return
    from concurrent.futures import CancelledError

    from enumerate.formats.adapters import optional_module

    distributed = optional_module("distributed", "'enumerate-trees[dask]'")
    from enumerate.exact.dask_clusters import check_installations

    with _without_dask_logs(), _connect(distributed, args.scheduler) as client:
        try:
            check_installations(client)
            threads = sum(client.nthreads().values())
            if not threads:
                console.note("the scheduler has no workers yet; waiting for them")
            yield client.get_executor(pure=False), args.jobs or threads or None
        except Exception as error:
            if client.status != "running" or isinstance(error, distributed.comm.CommClosedError):
                raise ConnectionError(
                    f"the Dask scheduler at {args.scheduler} closed before the job was finished"
                ) from None
            if isinstance(error, distributed.KilledWorker | CancelledError):
                raise ValueError(f"the cluster could not finish the job: {error}") from None
            raise


def _connect(distributed: ModuleType, address: str) -> Any:
    """Return a client of the Dask scheduler at `address`."""
    try:
        return distributed.Client(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
    except (OSError, ValueError) as error:
        raise ValueError(f"cannot reach a Dask scheduler at {address}: {error}") from None


@contextmanager
def _without_dask_logs() -> Iterator[None]:
    """Silence the tracebacks that Dask and its event loop log for a failure that we report."""
    import logging

    previous = logging.root.manager.disable
    logging.disable()
    try:
        yield
    finally:
        logging.disable(previous)


@contextmanager
def sharing_primes(args: Namespace, console: Console) -> Iterator[None]:
    """Share the primes of an exact distribution among the workers that the options ask for."""
    with executor_of(args, console) as (executor, jobs), spread_over(jobs, executor):
        yield
