import random

import pytest
from gmpy2 import mpz

from enumerate.exact.series import hypergeometric_sum, multiply
from enumerate.recurrences import plane


@pytest.mark.parametrize("n", [0, 1, 31, 32, 33, 64, 257, 1000])
def test_a_sum_with_either_sign_obeys_the_binomial_theorem(n):
    ratios = [(-3 * (n - k), k + 1) for k in range(n)]
    assert hypergeometric_sum(mpz(5), ratios) == 5 * (-2) ** n


def test_the_sum_for_little_schroeder_numbers_agrees_with_their_recurrence():
    table = plane.multifurcating_table(1500)
    for n in [*range(1, 140), 515, 516, 1499, 1500]:
        assert plane.multifurcating(n) == table[n]


@pytest.mark.parametrize("signs", [(1,), (1, -1), (-1,), (0, 0, 1)])
def test_short_and_long_products_agree_with_the_schoolbook_method(signs):
    rng = random.Random(1)

    def series():
        sizes = rng.choices([1, 7, 5000, 5001], k=rng.randint(1, 12))
        # Terms whose bits are all set come nearest to overflowing.
        return [mpz(rng.choice(signs) * (2**size - 1)) for size in sizes]

    for _ in range(150):
        left, length = series(), rng.randint(1, 26)
        right = rng.choice([left, series()])
        expected = [0] * 26
        for i, a in enumerate(left):
            for j, b in enumerate(right):
                expected[i + j] += a * b
        assert multiply(left, right, length) == expected[:length]
