"""What is known about one statistic on one kind of tree."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from gmpy2 import mpq, mpz

Counts = Sequence[mpz]
Moments = tuple[mpq, mpq]


class Law(NamedTuple):
    """`counts(n)[k]` trees on n leaves have the value k. `moments(n)` is the mean and variance.

    Each has a largest n. Without `moments` they come from the counts.
    """

    counts: Callable[[int], Counts]
    largest: int
    moments: Callable[[int], Moments] | None = None
    largest_for_moments: int = 0


def from_sums(count: mpz, total: mpz, squares: mpz) -> Moments:
    """The moments of `count` values with this sum and this sum of squares."""
    mean = mpq(total, count)
    return mean, mpq(squares, count) - mean * mean


def constant(value: int) -> Moments:
    return mpq(value), mpq(0)
