"""Sackin's index: the sum of the depths of the leaves, in edges.

Each node adds its number of leaves. The caterpillar has the greatest value, and among binary trees
halving at each node gives the least. The closed forms of the moments are those of Cardona, Mir and
Rosselló; the tests check them against the recurrence.
"""

from math import comb
from types import MappingProxyType

from gmpy2 import mpq

from enumerate.exact.series import harmonic
from enumerate.null_models.uniform import UNIFORM, double_factorial_ratio
from enumerate.null_models.yule import YULE
from enumerate.statistics.additive import QuadraticStatistic


def _uniform_moments(n: int) -> tuple[mpq, mpq]:
    ratio = double_factorial_ratio(n)
    variance = mpq(n * (10 * n * n - 3 * n - 1), 3) - (comb(n + 1, 2) + n * n * ratio) * ratio
    return n * (ratio - 1), variance


def _yule_moments(n: int) -> tuple[mpq, mpq]:
    first, second = harmonic(n), harmonic(n, 2)
    return 2 * n * (first - 1), 7 * n * n - 4 * n * n * second - 2 * n * first - n


class Sackin(QuadraticStatistic):
    name = "sackin"
    definition = "the sum of the depths of the leaves"
    needs_binary = False
    largest_exact, largest_exact_with_parameter, largest_exact_with_polytomies = 300, 100, 70
    is_inverted = True
    closed_moments = MappingProxyType({UNIFORM: _uniform_moments, YULE: _yule_moments})

    @staticmethod
    def toll_of(a: int, b: int) -> int:
        return a + b

    def known_extremes(self, n: int, binary: bool, rooted: bool) -> tuple[int, int]:
        least = self.value_when_halved(n) if binary or n == 1 else n
        return least, comb(n + 1, 2) - 1


SACKIN = Sackin()
