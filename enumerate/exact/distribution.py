"""The exact distribution of an integer statistic over a finite set."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Mapping
from fractions import Fraction
from itertools import accumulate
from types import MappingProxyType
from typing import Any

from gmpy2 import mpq, mpz

from enumerate.exact.arguments import checked_int


def _count(count: Any) -> mpz:
    if not hasattr(count, "__index__") and not (abs(count) < math.inf and count == int(count)):
        raise ValueError(f"a count must be a whole number, not {count!r}")
    return count if isinstance(count, mpz) else mpz(int(count))


def _point(value: float) -> float:
    if value != value:
        raise ValueError("nan is no value of a statistic")
    return value


class Distribution:
    """How many members have each value. Every result is an exact `mpz` or `mpq`.

    >>> from enumerate import Trees
    >>> cherries = Trees(6).distribution("cherries")
    >>> dict(cherries.counts)
    {1: mpz(360), 2: mpz(540), 3: mpz(45)}
    >>> cherries.pmf(2), cherries.cdf(2), cherries.sf(2), cherries.quantile(0.5)
    (mpq(4,7), mpq(20,21), mpq(1,21), 2)
    >>> cherries.mean(), cherries.variance()
    (mpq(5,3), mpq(20,63))
    """

    def __init__(self, counts: Mapping[int, mpz]) -> None:
        self._counts = {
            checked_int(value, "a value", None): _count(count)
            for value, count in sorted(counts.items())
            if count
        }
        if min(self._counts.values(), default=-1) < 0:
            raise ValueError("a distribution needs a positive count, and no negative one")
        self._values = list(self._counts)
        self._below = list(accumulate(self._counts.values(), initial=mpz(0)))

    @property
    def counts(self) -> Mapping[int, mpz]:
        """The count of each value that occurs, in rising order of value."""
        return MappingProxyType(self._counts)

    @property
    def total(self) -> mpz:
        return self._below[-1]

    def pmf(self, value: float) -> mpq:
        """P(X = value)."""
        return mpq(self._counts.get(_point(value), 0), self.total)  # type: ignore[call-overload]

    def cdf(self, value: float) -> mpq:
        """P(X ≤ value)."""
        return mpq(self._below[bisect_right(self._values, _point(value))], self.total)

    def sf(self, value: float) -> mpq:
        """P(X > value), as in SciPy."""
        return 1 - self.cdf(value)

    def quantile(self, probability: Any) -> int:
        """The least value whose cdf reaches `probability`. A float counts as its decimal."""
        if not 0 <= probability <= 1:
            raise ValueError(f"a probability lies between 0 and 1, not at {probability}")
        exact = Fraction(str(probability)) if isinstance(probability, float) else probability
        return self._values[bisect_left(self._below, mpq(exact) * self.total, 1) - 1]

    def _moment(self, power: int) -> mpq:
        return mpq(sum(count * value**power for value, count in self._counts.items()), self.total)

    def mean(self) -> mpq:
        return self._moment(1)

    def variance(self) -> mpq:
        return self._moment(2) - self._moment(1) ** 2

    def polynomial(self, variable: Any = "u") -> Any:
        """Σ count·u^value, as a SymPy expression.

        >>> Distribution({1: 12, 2: 3}).polynomial()
        3*u**2 + 12*u
        """
        import sympy

        u = sympy.Symbol(variable) if isinstance(variable, str) else variable
        return sympy.Add(*(int(count) * u**value for value, count in self._counts.items()))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Distribution) and self._counts == other._counts

    def __hash__(self) -> int:
        return hash(tuple(self._counts.items()))

    def __repr__(self) -> str:
        values = self._values
        return f"<Distribution of {len(values)} values from {values[0]} to {values[-1]}>"
