"""The total cophenetic index: the sum over the pairs of leaves of their common ancestor's depth.

Each node but the root adds its number of pairs of leaves. The caterpillar has the greatest value,
and among binary trees halving at each node gives the least. The closed forms of the moments are
those of Cardona, Mir, Rosselló and Rotger; the tests check them against the recurrence.
"""

from math import comb
from types import MappingProxyType

from gmpy2 import mpq

from enumerate.exact.series import harmonic
from enumerate.null_models.uniform import UNIFORM, double_factorial_ratio
from enumerate.null_models.yule import YULE
from enumerate.statistics.additive import QuadraticStatistic


def _uniform_moments(n: int) -> tuple[mpq, mpq]:
    ratio, pairs = double_factorial_ratio(n), comb(n, 2)
    variance = (
        mpq((2 * n - 1) * (7 * n * n - 3 * n - 2), 30)
        - mpq(5 * n * n - n - 2, 32) * ratio
        - pairs * ratio * ratio / 4
    )
    return pairs * (ratio - 2) / 2, pairs * variance


def _yule_moments(n: int) -> tuple[mpq, mpq]:
    first, second = harmonic(n), harmonic(n, 2)
    polynomial = mpq(n**4 - 10 * n**3 + 131 * n**2 - 2 * n, 12)
    return n * (n + 1) - 2 * n * first, polynomial - 4 * n * n * second - 6 * n * first


class Cophenetic(QuadraticStatistic):
    name = "cophenetic"
    definition = "the sum over the pairs of leaves of the depth of their common ancestor"
    needs_binary = False
    largest_exact, largest_exact_with_parameter, largest_exact_with_polytomies = 110, 60, 40
    is_inverted = True
    closed_moments = MappingProxyType({UNIFORM: _uniform_moments, YULE: _yule_moments})

    @staticmethod
    def toll_of(a: int, b: int) -> int:
        return comb(a, 2) + comb(b, 2)

    def known_extremes(self, n: int, binary: bool, rooted: bool) -> tuple[int, int]:
        return self.value_when_halved(n) if binary else 0, comb(n, 3)


COPHENETIC = Cophenetic()
