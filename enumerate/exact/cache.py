"""The package's least-recently-used cache: bounded in bytes, and safe across threads and Ctrl-C.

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
    """Forget every cached count and table, to free their memory.

    Later calls give the same results, but compute them again. The cache holds at most 512 MB,
    unless the environment variable ENUMERATE_CACHE_MB sets another size.

    Examples
    --------
    >>> clear_caches()
    """
    with _lock:
        _entries.clear()


def cached_bytes() -> int:
    """Return the total size of the cached values, in bytes."""
    # A running total could fall out of step with the entries after Ctrl-C.
    with _lock:
        return sum(size for _, size in _entries.values())


def recall(key: Hashable) -> Any:
    """Return the value stored under `key`, or None if there is none."""
    with _lock:
        entry = _entries.get(key)
        if entry is None:
            return None
        _entries.move_to_end(key)
        return entry[0]


def remember(key: Hashable, value: Value) -> Value:
    """Store `value` if it fits, evicting the least recently used entries, and return it."""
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
    """Return the size of a value, including the items of nested tuples and lists."""
    if isinstance(value, tuple | list):
        return sys.getsizeof(value) + sum(map(_bytes, value))
    return sys.getsizeof(value)


def memoised(function: Callable[Arguments, Value]) -> Callable[Arguments, Value]:
    """Cache the results of a pure function. They must be immutable."""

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
