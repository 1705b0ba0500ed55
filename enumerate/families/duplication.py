"""Tandem duplication trees.

By Theorem 1 of Gascuel et al. a rooted tree grows a segment at a time, and is the sequence k_2,
..., k_n of the k of its leftmost visible event at each size: k_2 = 0, k_(i−1) − 1 ≤ k_i ≤ i − 2.
Trees go by k_n, then by k_(n−1), and so on. The unrooted trees are those with k_3 = 1.
"""

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from itertools import accumulate
from operator import sub
from typing import TYPE_CHECKING, Any

from gmpy2 import mpz

from enumerate.asymptotics import growth
from enumerate.exact.cache import memoised
from enumerate.exact.progress import track
from enumerate.exact.triangle import Row
from enumerate.families.combinatorial_class import BySuccessors, Counting
from enumerate.families.family import Family, checked_bool, option
from enumerate.families.tree_class import TreeClass
from enumerate.kernels import kernels
from enumerate.recurrences import duplication
from enumerate.structures.blocks import Block, WordArray, ints
from enumerate.structures.duplication import (
    Duplication,
    DuplicationTree,
    duplication_block,
    duplication_trees_of,
    reduction,
)
from enumerate.structures.labels import Labels
from enumerate.structures.nodes import without_root

if TYPE_CHECKING:
    from enumerate.asymptotics.symbolic import Forms
    from enumerate.kernels.bits import Bits

# Up to here all rows are kept.
_LARGEST_TABULATED = 300


@memoised
def _edges_of_triangle(n: int) -> tuple[Row, Row]:
    """The first column of p, and its row n."""
    column, row = [], Row()
    for row in duplication.ROOTED.rows(n):
        column.append(row[0])
    return tuple(column), row


def _derived_sums(n: int) -> Iterator[Row]:
    """The running sums of rows n, n − 1, ..., 3 of p. Each is nearly the row after it."""
    column, row = _edges_of_triangle(n)
    sums = tuple(accumulate(row))
    for size in track(range(n, 2, -1), "rows"):
        yield sums
        sums = (column[size - 3], sums[0], *map(sub, sums[1 : size - 3], sums))[: size - 2]


@memoised
def _tabulated_sums(n: int) -> tuple[Row, ...]:
    return tuple(_derived_sums(n))


def _running_sums(n: int) -> Iterable[Row]:
    return _tabulated_sums(n) if n <= _LARGEST_TABULATED else _derived_sums(n)


class _Duplication(BySuccessors, TreeClass):
    member_class = DuplicationTree
    labeled = True
    largest_ranked = 10_000
    largest_drawn = 10_000_000

    def __init__(self, rooted: bool) -> None:
        self.rooted = rooted
        if rooted:
            self.name = "duplication trees"
            self.counting = Counting(
                duplication.RDT, duplication.rooted_table, growth.duplication_trees.estimate
            )
        else:
            self.name = "unrooted duplication trees"
            self.counting = Counting(
                duplication.DT,
                duplication.unrooted_table,
                growth.unrooted_duplication_trees.estimate,
            )

    def forms(self) -> "Forms":
        from sympy import Eq, Rational

        from enumerate.asymptotics.symbolic import ROOTED, F, fitted_forms, x

        series = growth.duplication_trees if self.rooted else growth.unrooted_duplication_trees
        rooted = F if self.rooted else lambda y: 2 * F(y) - y - y**2
        left = (1 - x) ** 2 * rooted(x * (1 - x) ** 2) - x**2 * rooted(x**2 * (1 - x))
        return fitted_forms(series, ROOTED, Eq(left, x * (1 - x) * (1 - 2 * x)), Rational(27, 4))

    def members(self, n: int, block: Block) -> Iterable[DuplicationTree]:
        return duplication_trees_of(block, self.rooted)

    def _built(self, n: int, sequences: WordArray, rows: int) -> Block:
        events = kernels.growth.duplication_events(sequences, n, rows)
        return duplication_block(events, n, rows, self.rooted)

    def listed(self, n: int, start: mpz, rows: int) -> Block:
        rank, sequence = start if self.rooted else 2 * start + 1, []
        for sums in _running_sums(n) if n > 2 else ():
            k = bisect_right(sums, rank)
            rank -= sums[k - 1] if k else 0
            sequence.append(k)
        first = ints([0, *sequence[::-1]][: n - 1])
        return self._built(
            n, kernels.successors.duplication_sequences(first, rows, self.rooted), rows
        )

    def accept(self, n: int, candidate: Any, labels: Labels | None) -> list[Duplication]:
        nodes = self.checked_nodes(n, candidate, labels)
        nodes = nodes if self.rooted else without_root(nodes)
        return reduction(nodes, [int(name) - 1 for name in nodes.leaf_names()], self.rooted).events

    def rank(self, n: int, accepted: list[Duplication]) -> mpz:
        backwards = (k + i for k, r in reversed(accepted) for i in range(r))
        rank = sum((sums[k - 1] for sums, k in zip(_running_sums(n), backwards) if k), mpz(0))
        return rank if self.rooted else rank // 2

    def drawn(self, n: int, bits: "Bits", rows: int) -> Block:
        return self._built(n, kernels.draws.duplication_sequences(bits, n, rows, self.rooted), rows)


_CLASSES = {rooted: _Duplication(rooted) for rooted in (True, False)}


class DuplicationTrees(Family[DuplicationTree]):
    """The binary trees that tandem duplications can build, leaves numbered along the locus.

    >>> DuplicationTrees(9, rooted=False).count(), "((1,3),(2,4));" in DuplicationTrees(4)
    (mpz(5202), True)
    """

    __slots__ = ()

    def __init__(self, n: int, rooted: bool = True) -> None:
        rooted = checked_bool(rooted, "rooted")
        super().__init__(n, _CLASSES[rooted], rooted=rooted)

    rooted = option("rooted")
