"""One way to count, unrank and rank whatever a recurrence of sums and products describes.

A *state* stands for a set of objects. They go by its branches. Within a branch they go by a digit,
and then by the object of each part in turn.
"""

import threading
from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterable, Sequence
from typing import Any, NamedTuple

from gmpy2 import comb, mpz

from enumerate.exact.ranking import (
    multisets,
    rank_multiset,
    rank_subset,
    unrank_multiset,
    unrank_subset,
)
from enumerate.exact.recursion import Call, run_without_recursion

# Its key, the number of its digits, and its parts: states or bunches.
Branch = tuple[Hashable, Any, Sequence[Any]]
# The first rank of a branch, the one past its last, its key and its parts.
_Stretch = tuple[mpz, mpz, Hashable, Sequence[Any]]


class Multiset(NamedTuple):
    """A multiset or set of objects of one state, in colexicographic order, the greatest first."""

    state: Any
    times: int
    distinct: bool = False


class Decomposition(ABC):
    def __init__(self) -> None:
        self._counts: dict[Any, mpz] = {}
        self._small: dict[tuple[Any, int], list[Any]] = {}
        self._latest: dict[Any, _Stretch] = {}
        # Its tables grow as they are needed.
        self.lock = threading.RLock()

    @abstractmethod
    def branches(self, state: Any) -> Iterable[Branch]: ...

    def known(self, state: Any) -> mpz | None:
        """The count, if there is a quicker way to it than the sum over the branches."""
        return None

    def notes(self, state: Any, key: Any, digit: mpz) -> Iterable[Any]:
        """What `unrank` says about one step."""
        return ((state, key, digit),)

    def is_small(self, state: Any) -> bool:
        """Whether the notes of its objects are worth keeping."""
        return False

    def count(self, state: Any) -> mpz:
        count = self._counts.get(state)
        if count is not None:
            return count
        if type(state) is Multiset:
            kinds = self.count(state.state)
            count = comb(kinds, state.times) if state.distinct else multisets(kinds, state.times)
        elif (count := self.known(state)) is None:
            return run_without_recursion(self._summed(state))
        self._counts[state] = count
        return count

    def _summed(self, state: Any) -> Call:
        total, counts = mpz(0), self._counts
        for _, ways, parts in self.branches(state):
            for part in parts:
                count = counts.get(part)
                if count is None:
                    count = self.count(part) if type(part) is Multiset else self.known(part)
                if not (ways := ways * ((yield self._summed(part)) if count is None else count)):
                    break
            total += ways
        counts[state] = total
        return total

    def size_of(self, ways: Any, parts: Sequence[Any]) -> mpz:
        for part in parts:
            if not (ways := ways * self.count(part)):
                break
        return ways

    def _branch_at(self, state: Any, rank: mpz) -> _Stretch:
        """In a listing it is nearly always the one that this state took last."""
        latest = self._latest.get(state)
        if latest is not None and latest[0] <= rank < latest[1]:
            return latest
        stop = mpz(0)
        for key, ways, parts in self.branches(state):
            start, stop = stop, stop + self.size_of(ways, parts)
            if rank < stop:
                self._latest[state] = found = start, stop, key, parts
                return found
        raise IndexError(f"the rank {rank} is past the last branch")

    def unrank(self, state: Any, rank: mpz, keeps_small: bool = True) -> list[Any]:
        """The notes of its steps, in preorder."""
        notes: list[Any] = []
        pending = [(state, rank)]
        with self.lock:
            while pending:
                state, rank = own = pending.pop()
                if keeps_small and self.is_small(state):
                    if own not in self._small:
                        self._small[own] = self.unrank(state, rank, False)
                    notes += self._small[own]
                    continue
                start, _, key, parts = self._branch_at(state, rank)
                rank -= start
                for part in reversed(parts):
                    rank, inner = divmod(rank, self.count(part))
                    if type(part) is Multiset:
                        unranked = unrank_subset if part.distinct else unrank_multiset
                        pending += [(part.state, r) for r in unranked(inner, part.times)]
                    else:
                        pending.append((part, inner))
                notes += self.notes(state, key, rank)
        return notes

    def rank(self, state: Any, key: Hashable, digit: Any = 0, ranks: Sequence[Any] = ()) -> mpz:
        """From the rank of each part, which for a bunch is a list of them."""
        before = mpz(0)
        with self.lock:
            for own, ways, parts in self.branches(state):
                if own == key:
                    break
                before += self.size_of(ways, parts)
            else:
                raise ValueError(f"there is no branch {key!r}")
            for part, inner in zip(parts, ranks, strict=True):
                if type(part) is Multiset:
                    inner = (rank_subset if part.distinct else rank_multiset)(sorted(inner))
                digit = digit * self.count(part) + inner
        return before + digit
