"""The methods of `Distribution`."""

from gmpy2 import mpq

from enumerate import (
    Distribution,
)


def test_a_distribution_is_exact():
    law = Distribution({1: 1, 4: 2, 5: 7})
    assert [law.cdf(x) for x in (0, 1, 4.5, 5)] == [0, mpq(1, 10), mpq(3, 10), 1]
    assert (law.pmf(2), law.sf(4), law.mean()) == (0, mpq(7, 10), mpq(22, 5))
    assert [law.quantile(p) for p in (0, 0.1, 0.3, mpq(31, 100), 1)] == [1, 1, 4, 5, 5]
    assert law.polynomial().subs("u", 2) == 2 + 32 + 224
