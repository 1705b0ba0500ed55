"""The members of a class whose value of a statistic meets some conditions, for `Family.where`.

They are ordered by their value, and within a value by the strategy that the class chooses.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

from gmpy2 import mpz

from enumerate.exact.cache import memoised
from enumerate.exact.limits import Limit
from enumerate.exact.ranking import first_rank_of, locate
from enumerate.families.by_value.strategies import ByValue
from enumerate.families.combinatorial_class import CombinatorialClass
from enumerate.laws.law import Counts, Law
from enumerate.statistics.statistic import Statistic
from enumerate.structures.blocks import Block, WordArray
from enumerate.structures.events import Event
from enumerate.structures.labels import Labels
from enumerate.structures.member import Member

if TYPE_CHECKING:
    from enumerate.asymptotics.symbolic import Forms

# A table needs a whole distribution for each of its sizes.
_MAX_TABLE_SIZE = 1_000


@memoised
def frequencies(
    unconditioned: CombinatorialClass, n: int, statistic: Statistic, events: tuple[Event, ...]
) -> tuple[tuple[int, mpz], ...]:
    """Return each value for which all events hold, with the number of members that have it."""
    if unconditioned.is_empty(n):
        return ()
    counts = unconditioned.distribution(n, statistic).counts
    return tuple(pair for pair in counts.items() if all(event.holds(pair[0]) for event in events))


@memoised
def within_values(unconditioned: CombinatorialClass, n: int, statistic: Statistic) -> ByValue:
    """Return the cached strategy that ranks the members within each value."""
    return unconditioned.ranking_by(statistic).strategy(unconditioned, n, statistic)


class Conditioned(CombinatorialClass):
    """The members of `unconditioned` for which all `events` hold. `text` describes the events."""

    def __init__(
        self,
        unconditioned: CombinatorialClass,
        statistic: Statistic,
        events: tuple[Event, ...],
        text: str,
    ) -> None:
        self.unconditioned = unconditioned
        self.subject, self.events, self._text = statistic, events, text
        self.name = f"{unconditioned.name} where {text}"
        self.rooted, self.binary = unconditioned.rooted, unconditioned.binary
        self.has_levels = unconditioned.has_levels
        self._law = Law(
            self._counts, unconditioned.law_of(statistic).largest, first=self._least_value
        )
        self.laws = {statistic: self._law}
        self.largest_ranked = self.largest_drawn = unconditioned.ranking_by(statistic).largest

    @property
    def statistics(self) -> tuple[Statistic, ...]:
        others = self.unconditioned.statistics
        return others if self.subject in others else (self.subject, *others)

    def unrestricted(self) -> CombinatorialClass:
        return self.unconditioned

    def _blocks(self, n: int) -> Sequence[tuple[int, mpz]]:
        """Return each value for which the events hold, with the number of its members."""
        return frequencies(self.unconditioned, n, self.subject, self.events)

    def _least_value(self, n: int) -> int:
        return min(dict(self._blocks(n)), default=0)

    def _counts(self, n: int) -> Counts:
        """Return the number of members with each value, from the least value up."""
        counts = dict(self._blocks(n))
        return [
            counts.get(value, mpz(0))
            for value in range(self._least_value(n), max(counts, default=0) + 1)
        ]

    def count(self, n: int) -> mpz:
        return sum((count for _, count in self._blocks(n)), mpz(0))

    def table(self, n: int) -> Sequence[mpz]:
        Limit(f"a table of {self.name}", min(self._law.largest, _MAX_TABLE_SIZE)).check(n)
        return [mpz(0), *map(self.count, range(1, n + 1))]

    def is_empty(self, n: int) -> bool:
        return not self._blocks(n)

    def is_quick_to_count(self, n: int) -> bool:
        return True

    def quick_count(self, n: int) -> mpz:
        return self.count(n)

    def forms(self) -> "Forms":
        raise ValueError(f"{self.name} have no formula in n")

    def check_ranked(self, n: int) -> None:
        super().check_ranked(n)
        self.unconditioned.check_ranked(n)

    def check_drawn(self, n: int) -> None:
        super().check_drawn(n)
        self.unconditioned.check_ranked(n)

    def members(self, n: int, block: Block) -> Iterable[Member]:
        return self.unconditioned.members(n, block)

    def texts(self, n: int, block: Block) -> Sequence[str]:
        return self.unconditioned.texts(n, block)

    def values(self, block: Block, statistic: Statistic) -> Sequence[Any]:
        return self.unconditioned.values(block, statistic)

    def parent_rows(self, n: int, block: Block, width: int) -> WordArray:
        return self.unconditioned.parent_rows(n, block, width)

    def naming(self, n: int, labels: Labels) -> Callable[[Block], Block]:
        return self.unconditioned.naming(n, labels)

    def unranked(self, n: int, ranks: Sequence[mpz]) -> Block:
        located = map(partial(locate, blocks=self._blocks(n)), ranks)
        return within_values(self.unconditioned, n, self.subject).unranked(list(located))

    def accept(self, n: int, candidate: Any, labels: Labels | None) -> tuple[Any, int]:
        accepted, value = self.unconditioned.accept_with_value(n, candidate, labels, self.subject)
        if not all(event.holds(value) for event in self.events):
            raise ValueError(f"its {self.subject} is {value}, so {self._text} does not hold")
        return accepted, value

    def rank(self, n: int, accepted: tuple[Any, int]) -> mpz:
        within = within_values(self.unconditioned, n, self.subject).rank(*accepted)
        return first_rank_of(accepted[1], self._blocks(n)) + within
