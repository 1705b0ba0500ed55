"""Unlabeled trees of any arity."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import TYPE_CHECKING

from gmpy2 import mpz

from enumerate.asymptotics import growth
from enumerate.exact.ranking import locate, multisets, offset, rank_multiset, unrank_multiset
from enumerate.families.combinatorial_class import Counting
from enumerate.families.trees.shapes import Numbering, Shape, Shapes, UnrootedShapes
from enumerate.recurrences import shapes
from enumerate.recurrences.laws import multifurcating

if TYPE_CHECKING:
    from enumerate.asymptotics.symbolic import Forms


class _ForestNumbering(Numbering):
    """A forest goes by the size of its largest trees, falling; by how many they are, rising; by
    their multiset; and then by the forest of the others."""

    small = 8

    def __init__(self, n: int) -> None:
        self.counts, self._forests = shapes.multifurcating_table(n), shapes.forest_table(n)

    def _by_number(self, leaves: int, size: int) -> Iterator[tuple[int, mpz]]:
        for times in range(1, leaves // size + 1):
            others = self._forests[size - 1][leaves - times * size]
            yield times, multisets(self.counts[size], times) * others

    def forest(self, leaves: int, largest: int, rank: mpz) -> list[Shape]:
        """The forest of this rank among those with no tree of more than `largest` leaves."""
        forest: list[Shape] = []
        while leaves:
            size = min(largest, leaves)
            from_end = self._forests[size][leaves] - rank
            while self._forests[size - 1][leaves] >= from_end:
                size -= 1
            rank = self._forests[size][leaves] - from_end
            times, rank = locate(rank, self._by_number(leaves, size))
            leaves, largest = leaves - times * size, size - 1
            chosen, rank = divmod(rank, self._forests[largest][leaves])
            forest += [(size, element) for element in reversed(unrank_multiset(chosen, times))]
        return forest

    def rank_forest(self, leaves: int, largest: int, forest: Sequence[Shape]) -> mpz:
        rank = mpz(0)
        for size, same in groupby(forest, key=lambda shape: shape[0]):
            ranks = [element for _, element in same][::-1]
            rank += self._forests[largest][leaves] - self._forests[size][leaves]
            rank += offset(len(ranks), self._by_number(leaves, size))
            leaves, largest = leaves - len(ranks) * size, size - 1
            rank += rank_multiset(ranks) * self._forests[largest][leaves]
        return rank

    def children(self, size: int, rank: mpz) -> Sequence[Shape]:
        return self.forest(size, size - 1, rank)

    def parent(self, children: Sequence[Shape]) -> Shape:
        size = sum(leaves for leaves, _ in children)
        return size, self.rank_forest(size, size - 1, children)


class MultifurcatingShapes(Shapes):
    name = "multifurcating shapes"
    counting = Counting(
        shapes.multifurcating, shapes.multifurcating_table, growth.multifurcating_shapes.estimate
    )
    laws = multifurcating.SHAPES
    numbering = _ForestNumbering
    binary = False
    largest_ranked = largest_drawn = 1_000

    def forms(self) -> "Forms":
        from sympy import Eq, Sum, exp, oo

        from enumerate.asymptotics.symbolic import ROOTED, F, Forms, k, leading, x

        equation = Eq(2 * F(x), x - 1 + exp(Sum(F(x**k) / k, (k, 1, oo))))
        return Forms(leading(growth.multifurcating_shapes, ROOTED), equation)


class UnrootedMultifurcatingShapes(UnrootedShapes):
    name = "unrooted multifurcating shapes"
    counting = Counting(
        shapes.unrooted_multifurcating,
        shapes.unrooted_multifurcating_table,
        growth.unrooted_multifurcating_shapes.estimate,
    )
    numbering = _ForestNumbering
    binary = False
    largest_ranked = largest_drawn = 1_000

    def forms(self) -> "Forms":
        from sympy import Eq

        from enumerate.asymptotics.symbolic import UNROOTED, A, F, Forms, leading, x

        equation = Eq(F(x), (1 + x) * A(x) - A(x) ** 2)
        return Forms(leading(growth.unrooted_multifurcating_shapes, UNROOTED), equation)

    def branches(self, numbering: Numbering, n: int, rank: mpz) -> Sequence[Shape]:
        assert isinstance(numbering, _ForestNumbering)
        return numbering.forest(n, (n - 1) // 2, rank)

    def rank_branches(self, numbering: Numbering, n: int, branches: Sequence[Shape]) -> mpz:
        assert isinstance(numbering, _ForestNumbering)
        return numbering.rank_forest(n, (n - 1) // 2, branches)
