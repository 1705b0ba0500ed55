"""Ways to rank the members of a class among those that have the same value of a statistic.

A class chooses its way in `CombinatorialClass.ranking_by`.
"""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, Protocol

from gmpy2 import mpz

from enumerate.statistics.statistic import Statistic
from enumerate.structures.blocks import Block

# A value, and a rank among the members that have it.
Located = tuple[int, mpz]


class ByValue(Protocol):
    """The ranks within each value, for one class, size and statistic."""

    def unranked(self, located: Sequence[Located]) -> Block: ...

    def rank(self, accepted: Any, value: int) -> mpz: ...


class Ranking(NamedTuple):
    """A strategy, which is made from the class, n and the statistic, and its limit on n."""

    strategy: Callable[[Any, int, Statistic], ByValue]
    largest: int


class InOrder:
    """For a class whose own order goes by this statistic first."""

    def __init__(self, combinatorial_class: Any, n: int, statistic: Statistic) -> None:
        self._class, self._n = combinatorial_class, n
        self._counts = combinatorial_class.law_of(statistic).counts(n)

    def unranked(self, located: Sequence[Located]) -> Block:
        ranks = [sum(self._counts[:value], rank) for value, rank in located]
        return self._class.unranked(self._n, ranks)

    def rank(self, accepted: Any, value: int) -> mpz:
        return self._class.rank(self._n, accepted) - sum(self._counts[:value])


class Graded:
    """For a class whose `rank` and `unranked` can be told to stay within a value."""

    def __init__(self, combinatorial_class: Any, n: int, statistic: Statistic) -> None:
        self._class, self._n, self._statistic = combinatorial_class, n, statistic

    def unranked(self, located: Sequence[Located]) -> Block:
        values, ranks = zip(*located)
        return self._class.unranked(self._n, ranks, self._statistic, values)

    def rank(self, accepted: Any, value: int) -> mpz:
        return self._class.rank(self._n, accepted, self._statistic)


def graded(largest_law: int) -> Ranking:
    """Return the ranking of a class that grades itself, given the limit of the statistic's law."""
    return Ranking(Graded, min(largest_law, 200))
