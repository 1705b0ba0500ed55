"""Duplication histories, by the r of their last event, then its k, then the history before it."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from gmpy2 import mpz

from enumerate.asymptotics import growth
from enumerate.exact.ranking import locate, offset
from enumerate.families.family import Family
from enumerate.families.kind import Counting, Kind
from enumerate.families.tree_kind import check_size
from enumerate.recurrences import duplication
from enumerate.structures.duplication import DuplicationHistory, history_text
from enumerate.structures.labels import Labels
from enumerate.structures.recognition import Event


def _by_width(counts: Sequence[mpz], n: int) -> Iterator[tuple[int, mpz]]:
    return ((r, (n - 2 * r + 1) * counts[n - r]) for r in range(1, n // 2 + 1))


class _Histories(Kind):
    name = "duplication histories"
    counting = Counting(
        duplication.DH, duplication.history_table, growth.duplication_histories.estimate
    )
    largest_ranked = largest_drawn = 10_000
    takes_labels = False

    def members(self, texts: Iterable[str]) -> Iterator[DuplicationHistory]:
        return map(DuplicationHistory, texts)

    def text(self, n: int, rank: mpz) -> str:
        counts, events = self.table(n), []
        while n > 1:
            r, rank = locate(rank, _by_width(counts, n))
            n -= r
            k, rank = divmod(rank, counts[n])
            events.append((k, r))
        return history_text(reversed(events))

    def accept(self, n: int, candidate: Any, labels: Labels | None) -> Sequence[Event]:
        if not isinstance(candidate, DuplicationHistory):
            candidate = DuplicationHistory(candidate)
        check_size(n, candidate.n, "the history makes", "segments")
        return candidate.events

    def rank(self, n: int, accepted: Sequence[Event]) -> mpz:
        counts, rank, size = self.table(n), mpz(0), 1
        for k, r in accepted:
            rank += offset(r, _by_width(counts, size + r)) + k * counts[size]
            size += r
        return rank


_KIND = _Histories()


class DuplicationHistories(Family[DuplicationHistory]):
    """The sequences of duplication events that turn one segment into n.

    >>> [str(history) for history in DuplicationHistories(3)]
    ['(0,1) (0,1)', '(0,1) (1,1)']
    """

    __slots__ = ()

    def __init__(self, n: int) -> None:
        super().__init__(n, _KIND)
