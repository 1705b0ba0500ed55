"""Counting, ranking and unranking by the recursive method, for any sums and products.

A *state* stands for a set of objects, which is the disjoint union of its *branches*. An object of a
branch consists of a digit and one object from each of the branch's *parts*. Objects are ordered by
branch, then by digit, and then by the object of each part in turn.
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

# A branch is its key, the number of its digits, and its parts, which are states or multisets.
Branch = tuple[Hashable, Any, Sequence[Any]]
# The first rank of a branch, the rank after its last, its key and its parts.
_RankRange = tuple[mpz, mpz, Hashable, Sequence[Any]]


class Multiset(NamedTuple):
    """A part that consists of `times` objects of one state, all different if `distinct`.

    Multisets are ranked in colexicographic order, and list their greatest object first.
    """

    state: Any
    times: int
    distinct: bool = False


class Decomposition(ABC):
    """A recurrence that subclasses define by `branches`, with its counts and its ranking."""

    def __init__(self) -> None:
        self._counts: dict[Any, mpz] = {}
        self._small_records: dict[tuple[Any, int], list[Any]] = {}
        self._latest_branch: dict[Any, _RankRange] = {}
        # The tables above grow on demand, so threads must take turns.
        self.lock = threading.RLock()

    @abstractmethod
    def branches(self, state: Any) -> Iterable[Branch]:
        """Yield the branches of a state, in the order of their ranks."""

    def known(self, state: Any) -> mpz | None:
        """Return the count of a state if there is a quicker way than summing, or else None."""
        return None

    def notes(self, state: Any, key: Any, digit: mpz) -> Iterable[Any]:
        """Return the records that `unrank` emits for one step."""
        return ((state, key, digit),)

    def is_small(self, state: Any) -> bool:
        """Return whether the state has so few objects that their records are worth caching."""
        return False

    def count(self, state: Any) -> mpz:
        """Return the number of objects of a state or multiset."""
        count = self._counts.get(state)
        if count is not None:
            return count
        if type(state) is Multiset:
            kinds = self.count(state.state)
            count = comb(kinds, state.times) if state.distinct else multisets(kinds, state.times)
        elif (count := self.known(state)) is None:
            return run_without_recursion(self._sum_branches(state))
        self._counts[state] = count
        return count

    def _sum_branches(self, state: Any) -> Call:
        """Sum the counts of a state's branches, as a call for `run_without_recursion`."""
        total, counts = mpz(0), self._counts
        for _, ways, parts in self.branches(state):
            for part in parts:
                count = counts.get(part)
                if count is None:
                    count = self.count(part) if type(part) is Multiset else self.known(part)
                if count is None:
                    count = yield self._sum_branches(part)
                ways = ways * count
                if not ways:
                    break
            total += ways
        counts[state] = total
        return total

    def size_of(self, ways: Any, parts: Sequence[Any]) -> mpz:
        """Return the number of objects of a branch with `ways` digits and these parts."""
        for part in parts:
            if not (ways := ways * self.count(part)):
                break
        return ways

    def _branch_at(self, state: Any, rank: mpz) -> _RankRange:
        """Return the branch that holds `rank`. In a listing it is nearly always the latest one."""
        latest = self._latest_branch.get(state)
        if latest is not None and latest[0] <= rank < latest[1]:
            return latest
        stop = mpz(0)
        for key, ways, parts in self.branches(state):
            start, stop = stop, stop + self.size_of(ways, parts)
            if rank < stop:
                self._latest_branch[state] = found = start, stop, key, parts
                return found
        raise IndexError(f"the rank {rank} is past the last branch")

    def unrank(self, state: Any, rank: mpz, keeps_small: bool = True) -> list[Any]:
        """Return the records of the steps that build the object of this rank, in preorder."""
        notes: list[Any] = []
        pending = [(state, rank)]
        with self.lock:
            while pending:
                state, rank = state_and_rank = pending.pop()
                if keeps_small and self.is_small(state):
                    if state_and_rank not in self._small_records:
                        self._small_records[state_and_rank] = self.unrank(state, rank, False)
                    notes += self._small_records[state_and_rank]
                    continue
                start, _, key, parts = self._branch_at(state, rank)
                rank -= start
                for part in reversed(parts):
                    rank, part_rank = divmod(rank, self.count(part))
                    if type(part) is Multiset:
                        unrank_part = unrank_subset if part.distinct else unrank_multiset
                        pending += [(part.state, r) for r in unrank_part(part_rank, part.times)]
                    else:
                        pending.append((part, part_rank))
                notes += self.notes(state, key, rank)
        return notes

    def rank(self, state: Any, key: Hashable, digit: Any = 0, ranks: Sequence[Any] = ()) -> mpz:
        """Return the rank of an object from its branch, its digit and the ranks of its parts.

        The entry of `ranks` for a multiset is the list of the ranks of its objects.
        """
        before = mpz(0)
        with self.lock:
            for branch_key, ways, parts in self.branches(state):
                if branch_key == key:
                    break
                before += self.size_of(ways, parts)
            else:
                raise ValueError(f"there is no branch {key!r}")
            for part, part_rank in zip(parts, ranks, strict=True):
                if type(part) is Multiset:
                    part_rank = (rank_subset if part.distinct else rank_multiset)(sorted(part_rank))
                digit = digit * self.count(part) + part_rank
        return before + digit
