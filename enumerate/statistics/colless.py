"""Colless's index: the sum over the nodes of the difference between their two sides' leaves.

The caterpillar has the greatest value, and halving at each node gives the least. The closed forms
of the moments are those of Cardona, Mir and Rosselló; the tests check them against the recurrence.
"""

from math import comb
from types import MappingProxyType

from gmpy2 import mpq

from enumerate.exact.series import harmonic
from enumerate.null_models.yule import YULE
from enumerate.statistics.additive import QuadraticStatistic


def _yule_moments(n: int) -> tuple[mpq, mpq]:
    half, quarter = n // 2, (n + 2) // 4
    variance = (
        mpq(5 * n * n + 7 * n, 2)
        + (6 * n + 1 - 4 * half) * half
        + 8 * (quarter - n - 1) * quarter
        - 6 * n * harmonic(n)
        + (2 * half - n * (n - 3)) * harmonic(half)
        - n * n * harmonic(half, 2)
        + (n * n + 3 * n - 2 * half) * harmonic(quarter)
        - 2 * n * harmonic(n // 4)
    )
    return n % 2 + n * (harmonic(half) - 1), variance


class Colless(QuadraticStatistic):
    name = "colless"
    definition = "the sum over the nodes of the difference between their two sides' leaves"
    largest_exact, largest_exact_with_parameter = 300, 100
    is_inverted = True
    closed_moments = MappingProxyType({YULE: _yule_moments})

    @staticmethod
    def toll_of(a: int, b: int) -> int:
        return b - a

    def known_extremes(self, n: int, binary: bool, rooted: bool) -> tuple[int, int]:
        return self.value_when_halved(n), comb(n - 1, 2)


COLLESS = Colless()
