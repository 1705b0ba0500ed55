"""The model in which every unlabeled binary tree is equally likely."""

from collections.abc import Iterable, Sequence
from typing import Any

from gmpy2 import mpq, mpz

from enumerate.null_models.model import NullModel, plain_scales
from enumerate.recurrences import shapes


class UniformShapes(NullModel):
    name = "shapes"
    has_labels = False
    is_uniform = counts_trees = True

    def units(self, n: int, one: Any) -> list[Any]:
        return [one * count for count in shapes.binary_table(n)]

    def scales(self, n: int, one: Any) -> tuple[list[Any], list[Any]]:
        return plain_scales([one / 2] * (n - 1), one)

    def total(self, n: int) -> mpz:
        return shapes.binary(n)

    def split_weights(self, n: int) -> Iterable[Sequence[Any]]:
        # Two sides of one size are an unordered pair, which is not a product.
        for m in range(2, n + 1):
            yield [0 if 2 * a == m else 1 for a in range(1, m // 2 + 1)]

    def tree_probability(self, arities: Sequence[int], rooted: bool) -> mpq:
        count = shapes.binary if rooted else shapes.unrooted_binary
        return mpq(1, count(arities.count(0)))

    def clade_probability(self, n: int, size: int, rooted: bool, digits: int) -> mpq:
        raise ValueError("a clade is a set of labels, and the shapes model has none")


SHAPES = UniformShapes()
