"""The Yule model: each lineage is equally likely to split next.

Every labeled ranked tree is then equally likely, as it is under the coalescent, and the left side
of m leaves has 1, ..., m − 1 of them with equal probabilities.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from random import Random
from typing import Any

from gmpy2 import comb, fac, mpq, mpz

from enumerate.exact.series import balanced_product, binomials
from enumerate.kernels import kernels
from enumerate.null_models.model import plain_scales
from enumerate.null_models.splitting import SplitModel


class Yule(SplitModel):
    name = "yule"
    aliases = ("coalescent",)
    counts_trees = True

    def units(self, n: int, one: Any) -> list[Any]:
        return [0 * one, *[one] * n]

    def scales(self, n: int, one: Any) -> tuple[list[Any], list[Any]]:
        return plain_scales((one / (m - 1) for m in range(2, n + 1)), one)

    def total(self, n: int) -> mpz:
        return fac(n - 1)

    def split_weights(self, n: int) -> Iterable[Sequence[Any]]:
        # These count the ways to interleave the nodes of the two sides in time.
        for m in range(2, n + 1):
            orders = zip(range(1, m // 2 + 1), binomials(m - 2))
            yield [ways if 2 * a == m else 2 * ways for a, ways in orders]

    def _plane_probability(self, n: int, splits: Counter[tuple[int, int]]) -> mpq:
        choices = [mpz(a + b - 1) ** times for (a, b), times in splits.items()]
        return mpq(1, balanced_product(choices))

    def clade_probability(self, n: int, size: int, rooted: bool, digits: int) -> mpq:
        def mean_clades(leaves: int) -> mpq:
            return mpq(2 * n, leaves * (leaves + 1))

        groups = mean_clades(size)
        if not rooted:
            # A group and its complement are both clades if the root separates them.
            groups += mean_clades(n - size) - mpq(2, n - 1)
        return groups / comb(n, size)

    def draw_shapes(self, rng: Random, n: int, rows: int) -> Any:
        return kernels.shape_draws.yule_shapes(kernels.shape_draws.Bits(rng), n, rows)


YULE = Yule()
