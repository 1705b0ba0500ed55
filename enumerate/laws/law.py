"""What is known exactly about one statistic on one kind of tree."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from gmpy2 import mpq, mpz

Counts = Sequence[mpz]
Moments = tuple[mpq, mpq]


class Law(NamedTuple):
    """The exact distribution of a statistic at each size n, and its mean and variance.

    `counts(n)[k]` trees have the value `first(n) + k`, and `largest` is the limit on n. `check(n)`
    refuses the distribution at once if something other than n puts it out of reach. Without
    `moments`, the mean and variance come from the counts.
    """

    counts: Callable[[int], Counts]
    largest: int
    moments: Callable[[int], Moments] | None = None
    largest_for_moments: int = 0
    first: Callable[[int], int] = lambda n: 0
    check: Callable[[int], None] = lambda n: None

    def frequencies(self, n: int) -> dict[int, mpz]:
        """Return the count of each value that occurs, in rising order of value."""
        return {value: count for value, count in enumerate(self.counts(n), self.first(n)) if count}


def from_sums(count: mpz, total: mpz, squares: mpz) -> Moments:
    """Return the moments of `count` values with this sum and this sum of squares."""
    mean = mpq(total) / count
    return mean, mpq(squares) / count - mean * mean


def constant(value: int) -> Moments:
    """Return the moments of a statistic that has one value."""
    return mpq(value), mpq(0)
