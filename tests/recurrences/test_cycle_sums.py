"""Sums over cycle types without division, against the sums that divide one common scale."""

import pytest
from gmpy2 import mpq, mpz

from enumerate.recurrences.cycle_sums import scale, tails
from enumerate.recurrences.tanglegram import Tangling

KINDS = [Tangling(1), Tangling(2, True, False), Tangling(2, False, False), Tangling(3)]
TERMS = list(dict.fromkeys(term for kind in KINDS for term in kind.terms()))


def sums_by_division(n, weight, unit):
    """Return the sums for 0 to n units, by adding one part at a time."""
    sums = [scale(n, unit)] + [mpz(0)] * n
    for h in range(n.bit_length()):
        step, size = 1 << h, unit << h
        factors = [weight(size, start * unit) for start in range(n)]
        for start in range(n - step, -1, -1):
            product = sums[start]
            for parts, end in enumerate(range(start + step, n + 1, step), 1):
                product = product * factors[end - step] // (parts * size)
                sums[end] += product
    return [mpq(total, scale(n, unit)) for total in sums]


@pytest.mark.parametrize("term", TERMS, ids=str)
def test_tables_and_single_sums_agree_with_division(term):
    expected = sums_by_division(150 // term.unit, term.weight, term.unit)
    for n in (1, 2, 3, 16, 17, 64, 65, 66, 147, 150):
        table = [mpq(value, scale(m, term.unit)) for m, value in enumerate(term.table(n))]
        assert table == expected[: n // term.unit + 1]
        assert term.by_levels(n) == (0 if n % term.unit else table[-1])
        if term.has_short_recurrence(n):
            assert term.by_short_recurrence(n) == table[-1]


@pytest.mark.parametrize("term", TERMS, ids=str)
def test_tails_share_one_scale(term):
    n, unit = 21, term.unit
    for h, level in enumerate(tails(n, term.weight, unit)):
        for j, value in enumerate(level):
            placed = (n - (j << h)) * unit

            def weight(size, start, placed=placed):
                return term.weight(size, placed + start)

            assert value == scale(n, unit) * sums_by_division(j, weight, unit << h)[j]
