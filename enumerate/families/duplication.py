"""Tandem duplication trees.

By Theorem 1 of Gascuel et al. a rooted tree grows a segment at a time, and is the sequence k_2,
..., k_n of the k of its leftmost visible event at each size: k_2 = 0, k_(i−1) − 1 ≤ k_i ≤ i − 2.
Trees go by k_n, then by k_(n−1), and so on. The unrooted trees are those with k_3 = 1.
"""

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate
from operator import sub
from random import Random
from typing import Any

from gmpy2 import mpz

from enumerate.asymptotics import growth
from enumerate.exact.cache import memoised
from enumerate.exact.progress import track
from enumerate.exact.triangle import Row
from enumerate.families.family import Family, flag, option
from enumerate.families.kind import Counting
from enumerate.families.tree_kind import TreeKind
from enumerate.recurrences import duplication
from enumerate.structures.duplication import DuplicationTree, NotADuplicationTree, tree_text
from enumerate.structures.labels import Labels
from enumerate.structures.nodes import without_root
from enumerate.structures.recognition import Event, reduction

# Up to here all rows are kept, and a draw by rank is quicker than one by rejection.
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


def _events(sequence: Iterable[int]) -> list[Event]:
    """From k_3 on. A k that falls by one widens the latest event."""
    events = [(0, 1)]
    for k in sequence:
        events.append((k, events.pop()[1] + 1 if k == events[-1][0] - 1 else 1))
    return events


class _Duplication(TreeKind):
    member_class = DuplicationTree
    labeled = True
    largest_ranked = 10_000
    largest_drawn = 4_000_000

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

    def _text(self, sequence: Sequence[int]) -> str:
        return tree_text(_events(sequence), self.rooted)

    def text(self, n: int, rank: mpz) -> str:
        if n == 1:
            return "1;"
        rank, sequence = rank if self.rooted else 2 * rank + 1, []
        for sums in _running_sums(n):
            k = bisect_right(sums, rank)
            rank -= sums[k - 1] if k else 0
            sequence.append(k)
        return self._text(sequence[::-1])

    def accept(self, n: int, candidate: Any, labels: Labels | None) -> list[Event]:
        nodes = self.checked_nodes(n, candidate, labels)
        nodes = nodes if self.rooted else without_root(nodes)
        found = reduction(nodes, [int(name) - 1 for name in nodes.leaf_names()], self.rooted)
        if found is None:
            raise NotADuplicationTree
        return found.events

    def rank(self, n: int, accepted: list[Event]) -> mpz:
        backwards = (k + i for k, r in reversed(accepted) for i in range(r))
        rank = sum((sums[k - 1] for sums, k in zip(_running_sums(n), backwards) if k), mpz(0))
        return rank if self.rooted else rank // 2

    def draws(self, n: int, rng: Random, draws: int) -> Iterator[str]:
        method = self.draws_by_rank if n <= _LARGEST_TABULATED else self.draws_by_rejection
        return method(n, rng, draws)

    def draws_by_rejection(self, n: int, rng: Random, draws: int) -> Iterator[str]:
        """i − 2 − k_i is the height of a walk that codes a ternary tree. Over 9% have no k < 0."""
        import numpy as np

        from enumerate.exact.bulk_random import excursion

        while draws:
            rising, heights = excursion(rng, n - 1, 2)
            sequence = np.arange(n - 1, dtype=np.int64) - heights[rising]
            if sequence.min() >= 0:
                sequence[1] |= not self.rooted
                yield self._text(sequence[1:].tolist())
                draws -= 1


_KINDS = {rooted: _Duplication(rooted) for rooted in (True, False)}


class DuplicationTrees(Family[DuplicationTree]):
    """The binary trees that tandem duplications can build, leaves numbered along the locus.

    >>> DuplicationTrees(9, rooted=False).count(), "((1,3),(2,4));" in DuplicationTrees(4)
    (mpz(5202), True)
    """

    __slots__ = ()

    def __init__(self, n: int, rooted: bool = True) -> None:
        rooted = flag(rooted, "rooted")
        super().__init__(n, _KINDS[rooted], rooted=rooted)

    rooted = option("rooted")
