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


def _checked_count(count: Any) -> mpz:
    if not hasattr(count, "__index__") and not (abs(count) < math.inf and count == int(count)):
        raise ValueError(f"a count must be an integer, not {count!r}")
    return count if isinstance(count, mpz) else mpz(int(count))


def _checked_value(value: float) -> float:
    if value != value:
        raise ValueError("the value of a statistic cannot be nan")
    return value


class Distribution:
    """The number of members that have each value of a statistic.

    Every result is exact. The probabilities are those of a member that is drawn uniformly.

    Parameters
    ----------
    counts : mapping of int to int
        The number of members with each value. Values with a count of 0 are dropped.

    Raises
    ------
    ValueError
        If a count is negative or not an integer, or if no count is positive.

    Examples
    --------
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
            checked_int(value, "a value", None): _checked_count(count)
            for value, count in sorted(counts.items())
            if count
        }
        if min(self._counts.values(), default=-1) < 0:
            raise ValueError("a distribution needs a positive count, and no negative one")
        self._values = list(self._counts)
        self._below = list(accumulate(self._counts.values(), initial=mpz(0)))

    @property
    def counts(self) -> Mapping[int, mpz]:
        """The count of each value that occurs, in increasing order of value."""
        return MappingProxyType(self._counts)

    @property
    def total(self) -> mpz:
        """The sum of all the counts."""
        return self._below[-1]

    def pmf(self, value: float) -> mpq:
        """Return the probability P(X = value).

        Parameters
        ----------
        value : int or float
            The value to compare the statistic X with.

        Returns
        -------
        mpq
            The exact probability.

        Raises
        ------
        ValueError
            If `value` is NaN.

        Examples
        --------
        >>> Distribution({1: 12, 2: 3}).pmf(2)
        mpq(1,5)
        """
        count = self._counts.get(_checked_value(value), 0)  # type: ignore[call-overload]
        return mpq(count, self.total)

    def cdf(self, value: float) -> mpq:
        """Return the probability P(X ≤ value).

        Parameters
        ----------
        value : int or float
            The value to compare the statistic X with.

        Returns
        -------
        mpq
            The exact probability.

        Raises
        ------
        ValueError
            If `value` is NaN.

        Examples
        --------
        >>> Distribution({1: 12, 2: 3}).cdf(1)
        mpq(4,5)
        """
        return mpq(self._below[bisect_right(self._values, _checked_value(value))], self.total)

    def sf(self, value: float) -> mpq:
        """Return the probability P(X > value). The inequality is strict, as in SciPy.

        Parameters
        ----------
        value : int or float
            The value to compare the statistic X with.

        Returns
        -------
        mpq
            The exact probability.

        Raises
        ------
        ValueError
            If `value` is NaN.

        Examples
        --------
        >>> Distribution({1: 12, 2: 3}).sf(1)
        mpq(1,5)
        """
        return 1 - self.cdf(value)

    def quantile(self, probability: Any) -> int:
        """Return the least value whose cumulative probability reaches `probability`.

        Parameters
        ----------
        probability : float, Fraction or mpq
            A number from 0 to 1. A float is read as its decimal, so 0.8 means exactly 4/5.

        Returns
        -------
        int
            A value that occurs.

        Raises
        ------
        ValueError
            If `probability` is not between 0 and 1.

        Examples
        --------
        >>> Distribution({1: 12, 2: 3}).quantile(0.8)
        1
        """
        if not 0 <= probability <= 1:
            raise ValueError(f"a probability must be between 0 and 1, not {probability}")
        exact = Fraction(str(probability)) if isinstance(probability, float) else probability
        return self._values[bisect_left(self._below, mpq(exact) * self.total, 1) - 1]

    def _moment(self, power: int) -> mpq:
        return mpq(sum(count * value**power for value, count in self._counts.items()), self.total)

    def mean(self) -> mpq:
        """Return the mean of the statistic.

        Returns
        -------
        mpq
            The exact mean.

        Examples
        --------
        >>> Distribution({1: 12, 2: 3}).mean()
        mpq(6,5)
        """
        return self._moment(1)

    def variance(self) -> mpq:
        """Return the variance of the statistic.

        Returns
        -------
        mpq
            The exact population variance.

        Examples
        --------
        >>> Distribution({1: 12, 2: 3}).variance()
        mpq(4,25)
        """
        return self._moment(2) - self._moment(1) ** 2

    def polynomial(self, variable: Any = "u") -> Any:
        """Return the generating polynomial Σ count·u^value.

        Parameters
        ----------
        variable : str or sympy.Expr, default "u"
            The variable of the polynomial, or its name.

        Returns
        -------
        sympy.Expr
            The polynomial, with one term for each value that occurs.

        Examples
        --------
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
