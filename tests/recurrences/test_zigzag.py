"""The zigzag numbers from their Dirichlet series, against methods that round nothing."""

from itertools import accumulate

import pytest
from gmpy2 import const_pi, mpq, mpz

from enumerate.exact.online import Convolution
from enumerate.exact.series import binomials, power_sum
from enumerate.recurrences import zigzag


def by_power_sum(n):
    """Take the Abel sum of 1 − 3^n + 5^n − ..., or of 1 − 2^n + 3^n − ... for odd n."""
    tails = list(accumulate(binomials(n + 1)))[n::-1]
    step = 1 if n % 2 else 2
    coefficients = [mpz(0)] * (step * n + 2)
    coefficients[1::step] = [-tail if j % 2 else tail for j, tail in enumerate(tails)]
    total = abs(power_sum(coefficients, n))
    return total if n % 2 else total >> n


@pytest.fixture(scope="module")
def expected():
    """E(0) to E(1030), from 2E′ = 1 + E²."""
    terms = [mpz(1), mpz(1)]
    square = Convolution(terms, terms, 1030, labeled=True)
    for m in range(1, 1030):
        terms.append(square.middle(m) // 2 + terms[m])
    return terms


def test_each_number_agrees_with_the_differential_equation(expected):
    assert [zigzag.number(n) for n in range(len(expected))] == expected


@pytest.mark.parametrize("n", [0, 1, 2, *range(62, 70), 127, 128, 255, 256, 719, 1023, 1030])
def test_tables_agree_with_the_differential_equation(expected, n):
    assert zigzag.table(n) == expected[: n + 1]


@pytest.mark.parametrize("n", [2519, 3000, 4095])
def test_far_numbers_agree_with_the_power_sum(n):
    assert zigzag.number(n) == by_power_sum(n)


def test_half_of_the_guard_bits_are_enough(expected, monkeypatch):
    monkeypatch.setattr(zigzag, "_GUARD_BITS", 32)
    assert zigzag.table(1030) == expected
    assert [zigzag.number(n) for n in range(1000, 1031)] == expected[1000:]


def test_pi_is_within_two_units_of_that_of_mpfr():
    for precision in (*range(300), 50_000):
        assert abs(zigzag._fixed_pi(precision) - mpq(const_pi(precision + 64)) * 2**precision) < 2
