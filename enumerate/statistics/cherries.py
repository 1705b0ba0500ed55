"""The number of cherries: nodes whose children are two leaves.

In an unrooted tree a cherry is a pair of leaves at a node of three neighbours, so the tree of three
leaves has three. `laws/cherries.py` has the closed forms of its distributions.
"""

from collections.abc import Sequence
from math import comb

from enumerate.kernels import kernels
from enumerate.statistics.additive import QuadraticStatistic
from enumerate.statistics.statistic import Shapes


class Cherries(QuadraticStatistic):
    name = "cherries"
    definition = "the nodes whose children are two leaves"
    needs_root = needs_binary = False
    largest_exact_with_polytomies = 200
    is_inverted = True

    @staticmethod
    def toll_of(a: int, b: int) -> int:
        return int(a + b == 2)

    def values(self, shapes: Shapes) -> Sequence[int]:
        # A cherry shows in the arities alone, which is quicker than counting leaves.
        return kernels.measures.cherries(shapes.arities, shapes.starts, shapes.rooted)

    def known_extremes(self, n: int, binary: bool, rooted: bool) -> tuple[int, int] | None:
        if rooted:
            return int(n > 1 if binary else n == 2), n // 2
        if not binary:
            return None
        return (2, n // 2) if n > 3 else (comb(n, 2), comb(n, 2))


CHERRIES = Cherries()
