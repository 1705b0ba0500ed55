"""The uniform model, or PDA: every labeled binary tree is equally likely.

Its shapes are distributed as those of uniform plane binary trees, so its units are the Catalan
numbers.
"""

from collections.abc import Iterable, Sequence
from random import Random
from typing import Any

from gmpy2 import comb, mpq, mpz

from enumerate.kernels import kernels
from enumerate.null_models.model import plain_scales
from enumerate.null_models.splitting import SplitModel
from enumerate.recurrences import labeled, plane


class Uniform(SplitModel):
    name = "uniform"
    aliases = ("pda",)
    is_uniform = counts_trees = True

    def units(self, n: int, one: Any) -> list[Any]:
        return [one * count for count in plane.binary_table(n)]

    def scales(self, n: int, one: Any) -> tuple[list[Any], list[Any]]:
        return plain_scales([one] * (n - 1), one)

    def total(self, n: int) -> mpz:
        return plane.binary(n)

    def split_weights(self, n: int) -> Iterable[Sequence[Any]]:
        for m in range(2, n + 1):
            yield [1 if 2 * a == m else 2 for a in range(1, m // 2 + 1)]

    def tree_probability(self, arities: Sequence[int], rooted: bool) -> mpq:
        count = labeled.binary if rooted else labeled.unrooted_binary
        return mpq(1, count(arities.count(0)))

    def clade_probability(self, n: int, size: int, rooted: bool, digits: int) -> mpq:
        # An unrooted tree hangs from a leaf outside the group.
        leaves = n if rooted else n - 1
        return mpq(comb(leaves - 1, size - 1), comb(2 * leaves - 2, 2 * size - 2))

    def draw_shapes(self, rng: Random, n: int, rows: int) -> Any:
        return kernels.shape_draws.uniform_shapes(kernels.shape_draws.Bits(rng), n, rows)


UNIFORM = Uniform()


def double_factorial_ratio(n: int) -> mpq:
    """Return (2n − 2)!!/(2n − 3)!!, which the moments under this model are written in."""
    return mpq(mpz(1) << 2 * n - 2, n * plane.binary(n))
