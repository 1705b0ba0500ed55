"""A weight, which gives each member the factor W^value, for its value of one statistic."""

import re
from collections.abc import Collection, Mapping
from decimal import Decimal
from fractions import Fraction
from numbers import Rational
from typing import Any, NamedTuple, TypeAlias

from gmpy2 import mpq, mpz

from enumerate.exact.limits import Limit
from enumerate.families.combinatorial_class import CombinatorialClass
from enumerate.statistics.statistic import Statistic

# A weight as a user gives it: a statistic and W.
GivenWeight: TypeAlias = tuple[str | Statistic, int | float | str | Fraction | Decimal | mpq]

_POWER_LIMIT = Limit("a power of W", 10**8, "bits", "Write W with fewer digits.")
_TABLE_LIMIT = Limit(
    "a table of exact weights", 4 * 10**9, "bits", "Write W with fewer digits, or use --draws K."
)
# Reading a number with a longer exponent than this could take all the memory.
_LONG_EXPONENT = re.compile(r"e[-+]?[\d_]{7}", re.IGNORECASE)


class Weight(NamedTuple):
    """A statistic of a class, and the positive `factor` W that each unit of its value brings."""

    statistic: Statistic
    factor: mpq

    def bits_of_power(self, exponent: int) -> int:
        """Return a bound on the bits of W^exponent, or refuse a power that is too large."""
        bits = exponent * (max(self.factor.numerator, self.factor.denominator) - 1).bit_length()
        _POWER_LIMIT.check(bits)
        return bits

    def integer_powers(self, values: Collection[int]) -> dict[int, mpz]:
        """Return W^value for each value, times one number that clears all the denominators."""
        if any(value != int(value) for value in values):
            raise not_integer_error(self.statistic)
        least, greatest = int(min([0, *values])), int(max([0, *values]))
        _TABLE_LIMIT.check(len(values) * self.bits_of_power(greatest - least))
        top, bottom = self.factor.numerator, self.factor.denominator
        return {v: top ** (int(v) - least) * bottom ** (greatest - int(v)) for v in values}

    def applied_to(self, counts: Mapping[int, mpz]) -> dict[int, mpz]:
        """Return the total weight of each value, given the number of members that have it."""
        powers = self.integer_powers(counts)
        return {value: count * powers[value] for value, count in counts.items()}


def not_integer_error(statistic: Statistic) -> ValueError:
    """Return the error for a statistic whose powers of W would not be rational."""
    return ValueError(f"a weight needs a statistic with integer values, and {statistic} is not one")


def _checked_factor(given: Any) -> mpq:
    """Return W as a fraction. A float stands for the decimal that Python prints for it."""
    factor = None
    if isinstance(given, Rational) and not isinstance(given, bool):
        factor = mpq(int(given.numerator), int(given.denominator))
    elif not _LONG_EXPONENT.search(str(given)):
        try:
            factor = mpq(Fraction(str(given)))
        except (ValueError, ZeroDivisionError):
            factor = None
    if factor is None or factor <= 0:
        raise ValueError(
            f"a weight must be a positive rational number, such as 2, 0.5 or 3/2, not {given!r}"
        )
    return factor


def checked_weight(
    combinatorial_class: CombinatorialClass, given: GivenWeight, null: str | None
) -> Weight:
    """Return the weight that a user has given, which cannot be combined with a null model."""
    if not isinstance(given, tuple | list) or len(given) != 2:
        raise TypeError(f'weight must be a pair such as ("cherries", 2), not {given!r}')
    factor = _checked_factor(given[1])
    if null is not None:
        raise ValueError(
            "a weight biases the uniform distribution, so it cannot be combined with a null model."
            " To bias the Yule model, weight `ranked-trees`, whose topologies follow it"
        )
    statistic = combinatorial_class.statistic(given[0])
    if not statistic.is_integer:
        raise not_integer_error(statistic)
    return Weight(statistic, factor)
