"""Strategies that rank the members of a class among those with the same value of a statistic.

A class chooses its strategy in `CombinatorialClass.ranking_by`.
"""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

from gmpy2 import mpq, mpz

from enumerate.statistics.statistic import Statistic
from enumerate.structures.blocks import Block

if TYPE_CHECKING:
    from enumerate.kernels.bits import Bits

# A value, and a rank among the members that have it.
Located = tuple[int, mpz]
# The size limit of `Graded`, which needs the counts of every value at every smaller size.
_MAX_GRADED_SIZE = 200


class ByValue(Protocol):
    """The ranks within each value, for one class, size and statistic."""

    def unranked(self, located: Sequence[Located]) -> Block:
        """Return the member that has each pair of a value and a rank within that value."""

    def rank(self, accepted: Any, value: int) -> mpz:
        """Return the rank of a member among those that share its value."""


class Ranking(NamedTuple):
    """A strategy, which is made from the class, n and the statistic, and its limit on n.

    If weighted draws need no ranks, `weighted` makes them from n, W, the bits and their number.
    """

    strategy: Callable[[Any, int, Statistic], ByValue]
    largest: int
    weighted: Callable[[int, mpq, "Bits", int], Block] | None = None


class InOrder:
    """The strategy for a class whose members are already sorted by the statistic."""

    def __init__(self, combinatorial_class: Any, n: int, statistic: Statistic) -> None:
        self._class, self._n = combinatorial_class, n
        self._counts = combinatorial_class.law_of(statistic).counts(n)

    def unranked(self, located: Sequence[Located]) -> Block:
        ranks = [sum(self._counts[:value], rank) for value, rank in located]
        return self._class.unranked(self._n, ranks)

    def rank(self, accepted: Any, value: int) -> mpz:
        return self._class.rank(self._n, accepted) - sum(self._counts[:value])


class Graded:
    """The strategy for a class whose `rank` and `unranked` can be restricted to one value."""

    def __init__(self, combinatorial_class: Any, n: int, statistic: Statistic) -> None:
        self._class, self._n, self._statistic = combinatorial_class, n, statistic

    def unranked(self, located: Sequence[Located]) -> Block:
        values, ranks = zip(*located)
        return self._class.unranked(self._n, ranks, self._statistic, values)

    def rank(self, accepted: Any, value: int) -> mpz:
        return self._class.rank(self._n, accepted, self._statistic)


def graded(largest_law: int) -> Ranking:
    """Return the ranking of a class that grades itself, given the limit of the statistic's law."""
    return Ranking(Graded, min(largest_law, _MAX_GRADED_SIZE))
