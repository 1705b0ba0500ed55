"""Duplication histories: the sequences of events that turn one segment into n.

An event (k, r) duplicates r adjacent segments that have k segments to their right (Gascuel et al.
2003). Histories are ordered by the r of their last event, then by its k, and then by the history
before it. A block stores the events as k, r, k, r, ... from the earliest on.
"""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any, NoReturn

from gmpy2 import mpz

from enumerate.asymptotics import growth
from enumerate.exact.ranking import first_rank_of, locate
from enumerate.families.combinatorial_class import (
    CombinatorialClass,
    Counting,
)
from enumerate.families.family import Family
from enumerate.families.tree_class import check_size
from enumerate.recurrences import duplication
from enumerate.structures.blocks import Block, ints
from enumerate.structures.duplication import (
    Duplication,
    DuplicationHistory,
    duplication_block,
    history_text,
)
from enumerate.structures.labels import Labels

if TYPE_CHECKING:
    from enumerate.asymptotics.symbolic import Forms


def _by_width(counts: Sequence[mpz], n: int) -> Iterator[tuple[int, mpz]]:
    """Yield each r with the number of histories of n segments whose last event copies r."""
    return ((r, (n - 2 * r + 1) * counts[n - r]) for r in range(1, n // 2 + 1))


def _histories_in(n: int, block: Block) -> Iterator[list[Duplication]]:
    """Yield the events of each history in a block."""
    words = iter(block.events or ())
    for _ in range(block.rows):
        events, size = [], 1
        while size < n:
            events.append((next(words), next(words)))
            size += events[-1][1]
        yield events


class _Histories(CombinatorialClass):
    """The class of duplication histories."""

    name = "duplication histories"
    counting = Counting(
        duplication.DH, duplication.history_table, growth.duplication_histories.estimate
    )
    largest_ranked = largest_drawn = 10_000

    def forms(self) -> "Forms":
        from sympy import S, Sum, floor

        from enumerate.asymptotics.symbolic import a, fitted_forms, k, n

        forms = fitted_forms(growth.duplication_histories, S.Zero, rate=S.One)
        by_last_event = Sum((n - 2 * k + 1) * a(n - k), (k, 1, floor(n / 2)))
        return forms._replace(summation=(by_last_event, 2))

    def members(self, n: int, block: Block) -> Iterator[DuplicationHistory]:
        return map(DuplicationHistory, _histories_in(n, block))

    def texts(self, n: int, block: Block) -> list[str]:
        return list(map(history_text, _histories_in(n, block)))

    def naming(self, n: int, labels: Labels) -> NoReturn:
        raise ValueError(f"{self.name} take no labels")

    def unranked(self, n: int, ranks: Sequence[mpz]) -> Block:
        counts, backwards = self.table(n), list[int]()
        for rank in reversed(ranks):
            size = n
            while size > 1:
                r, rank = locate(rank, _by_width(counts, size))
                size -= r
                k, rank = divmod(rank, counts[size])
                backwards += (r, k)
        events = ints(backwards[::-1])
        return duplication_block(events, n, len(ranks))._replace(events=events)

    def accept(self, n: int, candidate: Any, labels: Labels | None) -> Sequence[Duplication]:
        if not isinstance(candidate, DuplicationHistory):
            candidate = DuplicationHistory(candidate)
        check_size(n, candidate.n, "the history makes", "segments")
        return candidate.events

    def rank(self, n: int, accepted: Sequence[Duplication]) -> mpz:
        counts, rank, size = self.table(n), mpz(0), 1
        for k, r in accepted:
            rank += first_rank_of(r, _by_width(counts, size + r)) + k * counts[size]
            size += r
        return rank


_CLASS = _Histories()


class DuplicationHistories(Family[DuplicationHistory]):
    """The sequences of tandem duplication events that turn one segment into n.

    Parameters
    ----------
    n : int
        The final number of segments, at least 1.

    References
    ----------
    Gascuel, Hendy, Jean-Marie and McLachlan (2003), "The combinatorics of tandem duplication
    trees".

    Examples
    --------
    >>> [str(history) for history in DuplicationHistories(3)]
    ['(0,1) (0,1)', '(0,1) (1,1)']
    """

    __slots__ = ()

    def __init__(self, n: int) -> None:
        super().__init__(n, _CLASS)
