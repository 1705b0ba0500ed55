"""Running blocks of work in other processes, with only a few in flight."""

import os
import signal
import sys
import threading
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import islice
from typing import TYPE_CHECKING, Any, TypeVar

from enumerate.exact.arguments import checked_int
from enumerate.exact.limits import Limit, limit_factor, raised_limits
from enumerate.exact.progress import reporting_to

if TYPE_CHECKING:
    from concurrent.futures import Executor, Future

Block = TypeVar("Block")
Result = TypeVar("Result")

JOBS_LIMIT = Limit("running local processes", 256, "jobs")

# Windows waits for at most 63 handles at once, and a pool needs two for itself.
_MOST_ON_WINDOWS = 61

_SECONDS_BETWEEN_CONNECTION_CHECKS = 1

# The number of workers that an executor is assumed to have, unless `jobs` is given.
_DEFAULT_EXECUTOR_JOBS = 32

_shared: ContextVar[tuple[int | None, Any]] = ContextVar("workers", default=(None, None))

# In a local worker, the function that it runs.
_work: Callable[[Any], Any]


def _start_worker(work: Callable[[Any], Any]) -> None:
    """Install `work` in a new local worker, and make the worker exit when its parent does."""
    from multiprocessing import parent_process

    global _work
    _work = work
    # Ctrl-C reaches the whole group; the parent alone answers it, and ends the workers.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)

    def leave_with_parent() -> None:
        if parent := parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=leave_with_parent, daemon=True).start()


def _run_installed(block: Any) -> Any:
    return _work(block)


def _run(work: Callable[[Block], Result], factor: float, block: Block) -> Result:
    """Run one block in a worker, under the caller's limit factor and without progress reports."""
    with raised_limits(factor), reporting_to(None):
        return work(block)


@contextmanager
def _local_pool(jobs: int, work: Callable[[Any], Any]) -> Iterator["Executor"]:
    """Open a pool of processes that run `work`, and kill them if the block fails.

    Where processes fork, `work` is inherited, so it does not have to be picklable.
    """
    from concurrent.futures import ProcessPoolExecutor

    jobs = min(jobs, _MOST_ON_WINDOWS) if sys.platform == "win32" else jobs
    pool = ProcessPoolExecutor(jobs, initializer=_start_worker, initargs=(work,))
    try:
        yield pool
    except BaseException:
        # Python 3.14 has kill_workers() for this.
        for process in list(pool._processes.values()):
            process.kill()
        raise
    finally:
        pool.shutdown(cancel_futures=True)


def results(
    work: Callable[[Block], Result],
    blocks: Iterable[Block],
    jobs: int | None = None,
    executor: "Executor | None" = None,
) -> Generator[Result, None, None]:
    """Yield work(block) for each block, in any order, with at most 2·`jobs` blocks in flight.

    With an executor, `jobs` is its number of workers, which is 32 by default.
    """
    if jobs is None:
        jobs = 1 if executor is None else _DEFAULT_EXECUTOR_JOBS
    jobs = checked_int(jobs, "jobs", 1)
    if executor is None and jobs == 1:
        yield from map(work, blocks)
    elif executor is None:
        JOBS_LIMIT.check(jobs)
        with _local_pool(jobs, work) as pool:
            yield from _bounded(pool, _run_installed, iter(blocks), 2 * jobs)
    elif type(executor).__module__.startswith("distributed."):
        from enumerate.exact.dask_clusters import GuardedExecutor

        guarded = GuardedExecutor(executor)
        with guarded.explaining_failures():
            yield from _bounded(guarded, work, iter(blocks), 2 * jobs, guarded.check_connection)
    else:
        yield from _bounded(executor, work, iter(blocks), 2 * jobs)


@contextmanager
def spread_over(jobs: int | None, executor: Any = None) -> Iterator[None]:
    """Make `shared_results` use these workers inside the block."""
    token = _shared.set((jobs, executor) if jobs is not None or executor else _shared.get())
    try:
        yield
    finally:
        _shared.reset(token)


def shared_jobs() -> int | None:
    """Return the `jobs` of the enclosing `spread_over`, if there is one."""
    return _shared.get()[0]


def shared_results(
    work: Callable[[Block], Result], blocks: Iterable[Block]
) -> Generator[Result, None, None]:
    """Yield work(block) for each block, on the workers of the enclosing `spread_over`."""
    return results(work, blocks, *_shared.get())


def _bounded(
    executor: "Executor",
    work: Callable[[Block], Result],
    blocks: Iterator[Block],
    max_in_flight: int,
    check_connection: Callable[[], None] = lambda: None,
) -> Iterator[Result]:
    """Yield results as they finish, keeping at most `max_in_flight` blocks submitted."""
    from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, wait

    in_flight: set[Future[Result]] = set()
    factor = limit_factor()
    try:
        while True:
            for block in islice(blocks, max_in_flight - len(in_flight)):
                in_flight.add(executor.submit(_run, work, factor, block))
            if not in_flight:
                return
            done, in_flight = wait(in_flight, _SECONDS_BETWEEN_CONNECTION_CHECKS, FIRST_COMPLETED)
            if not done:
                check_connection()
            yield from (future.result() for future in done)
    except BrokenExecutor:
        raise ChildProcessError("a worker process died, perhaps for lack of memory") from None
    finally:
        for future in in_flight:
            future.cancel()
