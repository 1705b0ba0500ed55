"""Size limits. GMP aborts the process when memory runs out, so jobs are refused beforehand."""

import math
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import update_wrapper
from typing import Generic, NamedTuple, TypeVar

from enumerate.exact.arguments import abbreviated_int, checked_int

Result = TypeVar("Result")

HOW_TO_RAISE = "To try anyway, raise the limits with --limit-factor (in Python, raised_limits)."

_VARIABLE = "ENUMERATE_LIMIT_FACTOR"
_factor: ContextVar[float | None] = ContextVar("limit_factor", default=None)
_is_lifted = ContextVar("limits_lifted", default=False)


class LimitError(ValueError):
    """The error for a job that is larger than its documented limit.

    Use `raised_limits` to attempt the job anyway.

    Examples
    --------
    >>> from enumerate import Trees
    >>> try:
    ...     Trees(10**12).count()
    ... except LimitError:
    ...     print("too large")
    too large
    """


def _checked_factor(value: float | str, name: str) -> float:
    try:
        factor = float(value)
    except ValueError:
        factor = math.nan
    if not factor > 0:
        raise ValueError(f"{name} must be a positive number such as 10, or inf, not {value!r}")
    return factor


def limit_factor(always: bool = False) -> float:
    """Return the current factor of the limits. With `always`, ignore any `unlimited` call."""
    if _is_lifted.get() and not always:
        return math.inf
    factor = _factor.get()
    if factor is None:
        return _checked_factor(os.environ.get(_VARIABLE) or 1, _VARIABLE)
    return factor


@contextmanager
def raised_limits(factor: float | str) -> Iterator[None]:
    """Multiply every size limit by `factor` inside a `with` block, in this thread.

    Parameters
    ----------
    factor : float or str
        A positive number, or "inf" to remove the limits. It overrides the environment variable
        ENUMERATE_LIMIT_FACTOR.

    Yields
    ------
    None
        The limits return to their earlier values when the block ends.

    Raises
    ------
    ValueError
        If `factor` is not a positive number.

    Examples
    --------
    >>> from enumerate import Trees
    >>> with raised_limits(10):
    ...     Trees(5).count()
    mpz(105)
    """
    token = _factor.set(_checked_factor(factor, "the limit factor"))
    try:
        yield
    finally:
        _factor.reset(token)


# Other measures are plurals, such as "rows".
_QUANTITIES = ("n", "h", "index", "length", "depth")


class Limit(NamedTuple):
    """The largest `size` of a `measure`, such as n, for which a `job` is accepted.

    The error message includes `advice`. A limit normally does not apply to the parts of a job that
    has passed its own check, but one that is marked `always` does.
    """

    job: str
    size: int
    measure: str = "n"
    advice: str = ""
    always: bool = False

    def allows(self, size: int) -> bool:
        """Return whether a job of this size is within the limit."""
        return size <= self.size * limit_factor(self.always)

    def check(self, size: int) -> None:
        """Raise a LimitError if a job of this size exceeds the limit."""
        if not self.allows(size):
            verb = "is" if self._is_quantity() else "has"
            raise self.error(f"this {verb} {abbreviated_int(size)}")

    def error(self, excess: str) -> LimitError:
        """Return the error for a job past the limit. `excess` is a clause that gives its size."""
        largest = int(self.size * limit_factor(self.always))
        bound = (
            f"{self.measure} = {largest}" if self._is_quantity() else f"{largest} {self.measure}"
        )
        advice = f" {self.advice}" if self.advice else ""
        return LimitError(f"{self.job} is limited to {bound}, and {excess}.{advice} {HOW_TO_RAISE}")

    def _is_quantity(self) -> bool:
        """Tell whether the measure is a quantity or a product, and not the things counted."""
        return self.measure in _QUANTITIES or " times " in self.measure or "·" in self.measure


def unlimited(function: Callable[[int], Result], n: int) -> Result:
    """Call a function whose job has passed its own limit, without the limits of its parts."""
    token = _is_lifted.set(True)
    try:
        return function(n)
    finally:
        _is_lifted.reset(token)


class Limited(Generic[Result]):
    """A function of a size n that checks n first. What it calls in turn is not checked again."""

    def __init__(self, function: Callable[[int], Result], limit: Limit, least: int) -> None:
        self._function = function
        self._least = least
        self.limit = limit
        update_wrapper(self, function)

    def __call__(self, n: int) -> Result:
        n = checked_int(n, "n", self._least)
        self.limit.check(n)
        return unlimited(self._function, n)

    def __reduce__(self) -> str:
        return self._function.__qualname__


def limited(
    job: str, size: int, *, least: int = 1
) -> Callable[[Callable[[int], Result]], Limited[Result]]:
    """Decorate a function of n so that it accepts only the integers from `least` to `size`."""
    return lambda function: Limited(function, Limit(job, size), least)
