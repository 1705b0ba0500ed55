"""An ordered, lazy map over threads, for work that releases the GIL."""

import os
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterable
from contextvars import copy_context
from itertools import chain, islice
from queue import SimpleQueue
from typing import Any, TypeVar

import gmpy2

from enumerate.exact.arguments import checked_int
from enumerate.exact.progress import reporting_to
from enumerate.exact.workers import shared_jobs, spread_over

Item = TypeVar("Item")
Result = TypeVar("Result")

# On Windows, Ctrl-C does not interrupt a wait that has no timeout.
_SECONDS_BETWEEN_SIGNALS = 0.1


def _available_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def thread_count() -> int:
    """Return how many threads `threaded_map` would use: the cores, limited by `spread_over`."""
    jobs, cores = shared_jobs(), _available_cores()
    return cores if jobs is None else min(checked_int(jobs, "jobs", 1), cores)


class _Task:
    """One call, which runs in a copy of the context that created it."""

    def __init__(self, work: Callable[[Any], Any], item: Any) -> None:
        self._work, self.item = work, item
        self._context, self._arithmetic = copy_context(), gmpy2.get_context().copy()
        self._done = threading.Event()
        self._result: Any = None
        self._error: BaseException | None = None
        self.is_cancelled = False

    def run(self) -> None:
        try:
            if not self.is_cancelled:
                self._result = self._context.run(self._call)
        except BaseException as error:
            self._error = error
        self._done.set()

    def _call(self) -> Any:
        gmpy2.set_context(self._arithmetic)
        with spread_over(1), reporting_to(None):
            return self._work(self.item)

    def result(self) -> Any:
        while not self._done.wait(_SECONDS_BETWEEN_SIGNALS):
            pass
        if self._error is not None:
            raise self._error
        return self._result


def _serve(tasks: "SimpleQueue[_Task | None]") -> None:
    """Run tasks from the queue until it gives None."""
    while task := tasks.get():
        task.run()


def threaded_map(
    work: Callable[[Item], Result],
    items: Iterable[Item],
    *,
    ahead: int = 2,
    is_long: Callable[[Item], bool] = lambda item: False,
) -> Generator[Result, None, None]:
    """Yield work(item) for each item, in order, with at most `ahead` items per thread in flight.

    The work sees the caller's context variables and gmpy2 precision, but reports no progress. A map
    inside it starts no further threads. Closing the generator cancels the items that have not
    started, and does not wait for the others. Among the items in flight, long ones start first.

    >>> list(threaded_map(abs, [-3, 1, -2]))
    [3, 1, 2]
    """
    items = iter(items)
    first = list(islice(items, thread_count()))
    count, items = len(first), chain(first, items)
    if count <= 1:
        yield from map(work, items)
        return
    tasks: SimpleQueue[_Task | None] = SimpleQueue()
    in_flight: deque[_Task] = deque()
    try:
        # ThreadPoolExecutor joins its threads at exit, which would keep Ctrl-C waiting.
        for _ in range(count):
            threading.Thread(target=_serve, args=(tasks,), daemon=True).start()
        while True:
            added = [_Task(work, item) for item in islice(items, ahead * count - len(in_flight))]
            in_flight += added
            for task in sorted(added, key=lambda task: not is_long(task.item)):
                tasks.put(task)
            if not in_flight:
                return
            yield in_flight.popleft().result()
    finally:
        for task in in_flight:
            task.is_cancelled = True
        for _ in range(count):
            tasks.put(None)
