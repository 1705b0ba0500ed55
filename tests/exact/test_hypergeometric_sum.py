import pytest
from gmpy2 import mpz

from enumerate.exact.series import hypergeometric_sum
from enumerate.recurrences import plane


@pytest.mark.parametrize("n", [0, 1, 31, 32, 33, 64, 257, 1000])
def test_a_sum_with_either_sign_obeys_the_binomial_theorem(n):
    ratios = [(-3 * (n - k), k + 1) for k in range(n)]
    assert hypergeometric_sum(mpz(5), ratios) == 5 * (-2) ** n


def test_the_sum_for_little_schroeder_numbers_agrees_with_their_recurrence():
    table = plane.multifurcating_table(1500)
    for n in [*range(1, 140), 515, 516, 1499, 1500]:
        assert plane.multifurcating(n) == table[n]
