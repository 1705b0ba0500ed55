"""For each class and statistic with an exact law, the ranks among the members with one value."""

from collections.abc import Sequence
from typing import Any, Protocol

from gmpy2 import mpz

from enumerate.exact.cache import memoised
from enumerate.families.derived import ByRules
from enumerate.families.plane import PlaneMultifurcating
from enumerate.families.ranked import ByLevels, UnlabeledRanked
from enumerate.families.schroeder import Strong, Weak
from enumerate.families.trees.by_arities import of_arities
from enumerate.families.trees.labeled import LabeledMultifurcating
from enumerate.families.where.growing import StrongByValue, WeakByValue
from enumerate.families.where.splitting import Splitting
from enumerate.recurrences.arities import ANY
from enumerate.structures.blocks import Block
from enumerate.structures.tree import tree_of

# A value, and a rank among the members that have it.
Located = tuple[int, mpz]


class ByValue(Protocol):
    def unranked(self, located: Sequence[Located]) -> Block: ...

    def rank(self, accepted: Any, value: int) -> mpz: ...


class _InOrder:
    """The family's own order goes by this statistic first."""

    def __init__(self, trees: Any, n: int, statistic: str) -> None:
        self._trees, self._n, self._counts = trees, n, trees.laws[statistic].counts(n)

    def unranked(self, located: Sequence[Located]) -> Block:
        return self._trees.unranked(
            self._n, [sum(self._counts[:value], rank) for value, rank in located]
        )

    def rank(self, accepted: Any, value: int) -> mpz:
        return self._trees.rank(self._n, accepted) - sum(self._counts[:value])


class _Graded:
    """The class ranks by the statistic itself, when it is told to."""

    def __init__(self, trees: Any, n: int, statistic: str) -> None:
        self._trees, self._n, self._statistic = trees, n, statistic

    def unranked(self, located: Sequence[Located]) -> Block:
        values, ranks = zip(*located)
        return self._trees.unranked(self._n, ranks, self._statistic, values)

    def rank(self, accepted: Any, value: int) -> mpz:
        return self._trees.rank(self._n, accepted, self._statistic)


class _PlaneByNodes(_Graded):
    def __init__(self, trees: Any, n: int, statistic: str) -> None:
        super().__init__(of_arities("SEQ", ANY), n, statistic)

    def rank(self, accepted: Any, value: int) -> mpz:
        return super().rank(self._trees.accept(self._n, tree_of(accepted), None), value)


def _method(trees: Any, statistic: str) -> tuple[Any, int]:
    """And its largest n."""
    largest = trees.laws[statistic].largest
    if isinstance(trees, UnlabeledRanked) or (
        isinstance(trees, LabeledMultifurcating) and statistic == "internal-nodes"
    ):
        return _InOrder, trees.largest_ranked
    if isinstance(trees, ByRules | ByLevels):
        return _Graded, min(largest, 200)
    if isinstance(trees, PlaneMultifurcating):
        return _PlaneByNodes, 200
    if isinstance(trees, Strong):
        return StrongByValue, 500
    if isinstance(trees, Weak):
        return WeakByValue, 300 if statistic == "levels" else 100
    # It needs the law at every smaller size too.
    return Splitting, min(2 * largest // 3, 1_000)


def largest_by_value(trees: Any, statistic: str) -> int:
    return _method(trees, statistic)[1]


@memoised
def by_value(trees: Any, n: int, statistic: str) -> ByValue:
    return _method(trees, statistic)[0](trees, n, statistic)
