"""Tandem duplication trees, ranked by the bijection of Gascuel et al. (2003), Theorem 1.

An event (k, r) duplicates r adjacent segments that have k segments to their right. By the theorem,
a rooted tree grows one segment at a time. It is encoded by k_2, ..., k_n, where k_i is the k of its
leftmost visible event at size i: k_2 = 0 and k_(i−1) − 1 ≤ k_i ≤ i − 2. The triangle p(n, k) counts
the trees with k_n = k.

Trees are ordered by k_n, then by k_(n−1), and so on. The unrooted trees are those with k_3 = 1,
which are the rooted trees of odd rank.
"""

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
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
from enumerate.laws import root_positions
from enumerate.recurrences import duplication
from enumerate.statistics.statistic import Statistic
from enumerate.structures.blocks import Block, WordArray, ints
from enumerate.structures.duplication import (
    ROOT_POSITIONS,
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

# Up to this n, all the rows of running sums are kept in memory.
_LARGEST_TABULATED = 300


@memoised
def _edges_of_triangle(n: int) -> tuple[Row, Row]:
    """Return the first column of the triangle p, and its row n."""
    column, row = [], Row()
    for row in duplication.ROOTED.rows(n):
        column.append(row[0])
    return tuple(column), row


def _derived_sums(n: int) -> Iterator[Row]:
    """Yield the running sums of rows n, n − 1, ..., 3 of the triangle p.

    The recurrence is run backwards, so that only one row is in memory at a time.
    """
    column, row = _edges_of_triangle(n)
    sums = tuple(accumulate(row))
    for size in track(range(n, 2, -1), "rows"):
        yield sums
        sums = (column[size - 3], sums[0], *map(sub, sums[1 : size - 3], sums))[: size - 2]


@memoised
def _tabulated_sums(n: int) -> tuple[Row, ...]:
    return tuple(_derived_sums(n))


def _running_sums(n: int) -> Iterable[Row]:
    """Return the running sums of rows n, n − 1, ..., 3 of p, from a table if n is small."""
    return _tabulated_sums(n) if n <= _LARGEST_TABULATED else _derived_sums(n)


class _Duplication(BySuccessors, TreeClass):
    """The class of rooted, or of unrooted, duplication trees."""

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
            self.laws = {ROOT_POSITIONS: root_positions.LAW}
            self.counting = Counting(
                duplication.DT,
                duplication.unrooted_table,
                growth.unrooted_duplication_trees.estimate,
            )

    @property
    def statistics(self) -> tuple[Statistic, ...]:
        return (*super().statistics, *self.laws)

    def statistic(self, given: str | Statistic) -> Statistic:
        if self.rooted and given in (ROOT_POSITIONS, ROOT_POSITIONS.name):
            raise ValueError(
                f"the statistic {given} applies only to unrooted duplication trees:"
                " add --unrooted (in Python, rooted=False)"
            )
        return super().statistic(given)

    def values(self, block: Block, statistic: Statistic) -> Sequence[Any]:
        if statistic == ROOT_POSITIONS:
            return [len(tree.root_positions()) for tree in duplication_trees_of(block, self.rooted)]
        return super().values(block, statistic)

    def forms(self) -> "Forms":
        from sympy import Eq, Rational, Sum, binomial

        from enumerate.asymptotics.symbolic import ROOTED, F, a, fitted_forms, k, n, x

        series = growth.duplication_trees if self.rooted else growth.unrooted_duplication_trees
        rooted = F if self.rooted else lambda y: 2 * F(y) - y - y**2
        left = (1 - x) ** 2 * rooted(x * (1 - x) ** 2) - x**2 * rooted(x**2 * (1 - x))
        forms = fitted_forms(series, ROOTED, Eq(left, x * (1 - x) * (1 - 2 * x)), Rational(27, 4))
        # Compare the coefficients of x^n. An unrooted count is half the rooted one, except for
        # a(1) and a(2), which have the weight 0 from n = 9 on.
        weight = binomial(k, n - 2 * k - 2) - (-1) ** k * binomial(2 * k + 2, n - k)
        total = Sum((-1) ** n * weight * a(k), (k, 1 if self.rooted else 3, n - 1))
        return forms._replace(summation=(total, 4 if self.rooted else 9), is_ordinary=True)

    def members(self, n: int, block: Block) -> Iterable[DuplicationTree]:
        return duplication_trees_of(block, self.rooted)

    def _built(self, n: int, sequences: WordArray, rows: int) -> Block:
        """Return the trees that `rows` sequences k_2, ..., k_n encode."""
        events = kernels.growth.duplication_events(sequences, n, rows)
        return duplication_block(events, n, rows, self.rooted)

    def listed(self, n: int, start: mpz, rows: int) -> Block:
        rank = start if self.rooted else 2 * start + 1
        sequence = []
        for sums in _running_sums(n) if n > 2 else ():
            k = bisect_right(sums, rank)
            rank -= sums[k - 1] if k else 0
            sequence.append(k)
        first = ints([0, *sequence[::-1]][: n - 1])
        sequences = kernels.successors.duplication_sequences(first, rows, self.rooted)
        return self._built(n, sequences, rows)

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
    """The binary trees that tandem duplications can build, with leaves numbered along the locus.

    Parameters
    ----------
    n : int
        The number of leaves, at least 1.
    rooted : bool, default True
        Whether the trees have a root.

    References
    ----------
    Gascuel, Hendy, Jean-Marie and McLachlan (2003), "The combinatorics of tandem duplication
    trees".

    Examples
    --------
    >>> DuplicationTrees(9, rooted=False).count(), "((1,3),(2,4));" in DuplicationTrees(4)
    (mpz(5202), True)
    """

    __slots__ = ()

    def __init__(self, n: int, rooted: bool = True) -> None:
        rooted = checked_bool(rooted, "rooted")
        super().__init__(n, _CLASSES[rooted], rooted=rooted)

    rooted = option("rooted")
