"""The probability of drawing a tree twice."""

from itertools import product

import pytest
from gmpy2 import mpq

from enumerate import (
    Magnitude,
    Trees,
    repeats,
)


def test_repeats_by_brute_force():
    for draws in range(6):
        rows = list(product(range(3), repeat=draws))
        given, some = repeats(Trees(3), draws)
        assert given.exact == mpq(sum(row.count(0) > 1 for row in rows), len(rows))
        assert some.exact == mpq(sum(len(set(row)) < draws for row in rows), len(rows))


@pytest.mark.parametrize(("n", "draws"), [(8, 700), (40, 300), (900, 5)])
def test_repeats_without_fractions_have_the_digits_of_the_fractions(n, draws):
    total, distinct = Trees(n).count(), mpq(1)
    for i in range(draws):
        distinct *= 1 - mpq(i, total)
    once = (1 - mpq(1, total)) ** (draws - 1) * (1 + mpq(draws - 1, total))
    found = repeats(Trees(n), draws, digits=20)
    assert found.any.exact is None
    assert [c.approx for c in found] == [Magnitude.of(1 - p, 20) for p in (once, distinct)]


def test_the_repeats_of_the_ape_paper():
    """The questions are Paradis's, and docs/corrections.md compares the answers."""

    def decimals(n, draws):
        return [chance.approx.decimal() for chance in repeats(Trees(n, labeled=False), draws)]

    assert decimals(50, 100) == ["1.866232e-30", "9.611372e-14"]
    assert decimals(20, 10**5)[0] == "0.04638755"
    assert decimals(20, 10**12) == ["1.000000", "1"]
