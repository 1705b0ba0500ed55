"""The members of a family for which an event holds. They go by the value, and then as its
recurrence has them."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, TypeVar

from gmpy2 import mpz

from enumerate.exact.cache import memoised
from enumerate.exact.limits import Limit
from enumerate.exact.ranking import locate, offset
from enumerate.families.combinatorial_class import CombinatorialClass
from enumerate.families.family import Family, class_of
from enumerate.families.tree_class import TreeClass
from enumerate.families.where.by_value import by_value, largest_by_value
from enumerate.recurrences.laws.law import Counts, Law
from enumerate.structures.blocks import Array, Block
from enumerate.structures.events import Event
from enumerate.structures.labels import Labels
from enumerate.structures.member import Member
from enumerate.structures.tree import as_tree

if TYPE_CHECKING:
    from enumerate.asymptotics.symbolic import Forms

Item = TypeVar("Item", bound=Member)


@memoised
def _by_value(family: Family[Any], events: tuple[Event, ...]) -> tuple[tuple[int, mpz], ...]:
    if class_of(family).is_empty(family.n):
        return ()
    counts = family.distribution(events[0].statistic).counts
    return tuple(
        (value, count) for value, count in counts.items() if all(e.holds(value) for e in events)
    )


class _Where(CombinatorialClass):
    def __init__(self, family: Family[Any], events: tuple[Event, ...], text: str) -> None:
        self._family, self._events, self._statistic = family, events, events[0].statistic
        self.whole = whole = class_of(family)
        self._law = whole.law_of(self._statistic)
        self.name, self._text = f"{whole.name} where {text}", text
        self.rooted, self.binary, self.has_levels = whole.rooted, whole.binary, whole.has_levels
        self.largest_ranked = self.largest_drawn = largest_by_value(whole, self._statistic)

    @cached_property
    def laws(self) -> Mapping[str, Law]:  # type: ignore[override]
        return {self._statistic: Law(self._counts, self._law.largest)}

    @property
    def statistics(self) -> tuple[str, ...]:
        return self.whole.statistics

    def _blocks(self, n: int) -> Sequence[tuple[int, mpz]]:
        kind, arguments = self._family.__reduce__()
        return _by_value(kind(n, *arguments[1:]), self._events)

    def _counts(self, n: int) -> Counts:
        counts = dict(self._blocks(n))
        return [counts.get(value, mpz(0)) for value in range(max(counts, default=0) + 1)]

    def count(self, n: int) -> mpz:
        return sum((count for _, count in self._blocks(n)), mpz(0))

    def table(self, n: int) -> Sequence[mpz]:
        Limit(f"a table of {self.name}", min(self._law.largest, 1_000)).check(n)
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
        self.whole.check_ranked(n)

    def check_drawn(self, n: int) -> None:
        super().check_drawn(n)
        self.whole.check_ranked(n)

    def members(self, n: int, block: Block) -> Iterable[Member]:
        return self.whole.members(n, block)

    def texts(self, n: int, block: Block) -> Sequence[str]:
        return self.whole.texts(n, block)

    def values(self, block: Block, statistic: str) -> Sequence[int]:
        return self.whole.values(block, statistic)

    def parent_rows(self, n: int, block: Block, width: int) -> Array:
        return self.whole.parent_rows(n, block, width)

    def naming(self, n: int, labels: Labels) -> Callable[[Block], Block]:
        return self.whole.naming(n, labels)

    def unranked(self, n: int, ranks: Sequence[mpz]) -> Block:
        located = map(partial(locate, blocks=self._blocks(n)), ranks)
        return by_value(self.whole, n, self._statistic).unranked(list(located))

    def accept(self, n: int, candidate: Any, labels: Labels | None) -> tuple[Any, int]:
        if isinstance(self.whole, TreeClass):
            # An open file can be read only once.
            candidate = as_tree(candidate)
        accepted = self.whole.accept(n, candidate, labels)
        value = self.whole.value_of(n, candidate, accepted, self._statistic)
        if not all(event.holds(value) for event in self._events):
            raise ValueError(f"its {self._statistic} is {value}, so {self._text} does not hold")
        return accepted, value

    def rank(self, n: int, accepted: tuple[Any, int]) -> mpz:
        within = by_value(self.whole, n, self._statistic).rank(*accepted)
        return offset(accepted[1], self._blocks(n)) + within


class Where(Family[Item]):
    """Internal: users call `Family.where`."""

    __slots__ = ("_family", "_texts")

    def __init__(self, family: Family[Item], *texts: str) -> None:
        self._family, self._texts = family, texts
        events = tuple(map(Event.parse, texts))
        if len({event.statistic for event in events}) > 1:
            raise ValueError(
                "no recurrence follows two statistics at once, so a family takes events on one"
            )
        super().__init__(family.n, _Where(family, events, " and ".join(texts)))

    def where(self, event: str) -> Family[Item]:
        return Where(self._family, *self._texts, event)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._family, *self._texts)

    def __repr__(self) -> str:
        return repr(self._family) + "".join(f".where({text!r})" for text in self._texts)
