"""One memo for the whole package: bounded in bytes, and safe across threads and Ctrl-C.

A value is stored only when it is complete, and is never changed afterwards. So an interrupted
computation leaves nothing behind. Reading reorders the entries, so it takes the lock too.
"""

import os
import sys
import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable, Iterable
from functools import wraps
from typing import Any, ParamSpec, TypeVar

from enumerate.exact.arguments import parse_int

Arguments = ParamSpec("Arguments")
Value = TypeVar("Value")

_VARIABLE = "ENUMERATE_CACHE_MB"
_DEFAULT_MEGABYTES = "512"
_MOST_ENTRIES = 2048

_entries: OrderedDict[Hashable, tuple[Any, int]] = OrderedDict()
_lock = threading.RLock()
if hasattr(os, "register_at_fork"):
    # A child must not inherit a lock that another thread holds.
    os.register_at_fork(
        before=_lock.acquire, after_in_parent=_lock.release, after_in_child=_lock.release
    )


def clear_caches() -> None:
    """Forget every memoised count and table.

    >>> clear_caches()
    """
    with _lock:
        _entries.clear()


def cached_bytes() -> int:
    # Summed afresh, because Ctrl-C could part a running total from the entries.
    with _lock:
        return sum(size for _, size in _entries.values())


def recall(key: Hashable) -> Any:
    """The value stored under `key`, or None."""
    with _lock:
        entry = _entries.get(key)
        if entry is None:
            return None
        _entries.move_to_end(key)
        return entry[0]


def remember(key: Hashable, value: Value) -> Value:
    """Store `value` if it fits, at the cost of the entries that were used longest ago."""
    budget = parse_int(os.environ.get(_VARIABLE) or _DEFAULT_MEGABYTES, _VARIABLE) << 20
    size = _bytes(value)
    if size <= budget:
        with _lock:
            _entries.pop(key, None)
            excess = cached_bytes() + size - budget
            while _entries and (excess > 0 or len(_entries) >= _MOST_ENTRIES):
                excess -= _entries.popitem(last=False)[1][1]
            _entries[key] = (value, size)
    return value


def _bytes(value: Any) -> int:
    if isinstance(value, tuple | list):
        return sys.getsizeof(value) + sum(map(_bytes, value))
    return sys.getsizeof(value)


def memoised(function: Callable[Arguments, Value]) -> Callable[Arguments, Value]:
    """Decorate a pure function whose results are immutable."""

    @wraps(function)
    def wrapper(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Value:
        key = (function, args, *kwargs.items())
        value = recall(key)
        return remember(key, function(*args, **kwargs)) if value is None else value

    return wrapper


def memoised_table(terms: Callable[..., Iterable[Value]]) -> Callable[..., tuple[Value, ...]]:
    """Decorate `terms(n, ...)`, which gives terms 0 to n, so that one table serves every n.

    A table that is too short grows by at least a quarter, so asking for each n in turn
    costs a constant factor more than asking for the last.
    """

    @wraps(terms)
    def wrapper(n: int, *args: Hashable) -> tuple[Value, ...]:
        key = (terms, args)
        table = recall(key) or ()
        if len(table) <= n:
            table = remember(key, tuple(terms(max(n, len(table) * 5 // 4), *args)))
        return table[: n + 1]

    return wrapper
