"""The model in which every labeled tree, with any polytomies, is equally likely.

Its recurrence splits off one child of the root, and leaves the forest of the others:
Q_m = Σ scale(m)·a·S_a·(Q_b + S_b), where S_a is Q_a with the toll that a child of a leaves adds.
"""

from collections.abc import Sequence
from typing import Any

from gmpy2 import fac, mpq, mpz

from enumerate.null_models.model import NullModel, plain_scales
from enumerate.recurrences import labeled


class Multifurcating(NullModel):
    name = "multifurcating"
    is_binary = False
    is_uniform = counts_trees = True

    def units(self, n: int, one: Any) -> list[Any]:
        return [one * count / fac(m) for m, count in enumerate(labeled.multifurcating_table(n))]

    def scales(self, n: int, one: Any) -> tuple[list[Any], list[Any]]:
        return plain_scales((one / m for m in range(2, n + 1)), one)

    def total(self, n: int) -> mpz:
        return labeled.multifurcating(n)

    def tree_probability(self, arities: Sequence[int], rooted: bool) -> mpq:
        count = labeled.multifurcating if rooted else labeled.unrooted_multifurcating
        return mpq(1, count(arities.count(0)))

    def clade_probability(self, n: int, size: int, rooted: bool, digits: int) -> mpq:
        # An unrooted tree hangs from a leaf outside the group.
        leaves = n if rooted else n - 1
        counts = labeled.multifurcating_table(leaves)
        return mpq(counts[size] * counts[leaves - size + 1], counts[leaves])


MULTIFURCATING = Multifurcating()
