"""Progress reports from long loops to an optional listener."""

from collections.abc import Callable, Iterable, Iterator, Sized
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

Item = TypeVar("Item")
Listener = Callable[[str, int, int], None]

_listener: ContextVar[Listener | None] = ContextVar("progress_listener", default=None)


@contextmanager
def reporting_to(listener: Listener | None) -> Iterator[None]:
    """Call `listener(job, done, total)` as the tracked loops inside the block advance."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


def track(items: Iterable[Item], job: str, total: int = 0) -> Iterable[Item]:
    """Return the items, reporting each to the listener. Without a listener this costs nothing.

    `total` is the number of items, and is needed only if they have no length.
    """
    listener = _listener.get()
    if listener is None:
        return items
    return _reported(items, job, len(items) if isinstance(items, Sized) else total, listener)


def _reported(items: Iterable[Item], job: str, total: int, listener: Listener) -> Iterator[Item]:
    for done, item in enumerate(items):
        listener(job, done, total)
        yield item
