"""A ranked tree as a chain of set partitions: each level merges some of the lineages below it.

The m lineages below a level are numbered from 0. The level partitions them into k < m blocks, which
are the lineages above it. `Partitions` ranks one level, and `Chains` ranks a sequence of levels by
the recursive method.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from typing import Any

from gmpy2 import comb, mpz

from enumerate.exact.decomposition import Branch
from enumerate.exact.listing import Instruction, Listable
from enumerate.exact.ranking import (
    first_rank_of,
    locate,
    rank_split,
    rank_subset,
    unrank_split,
    unrank_subset,
)
from enumerate.exact.triangle import Move, entry
from enumerate.recurrences import dendrogram
from enumerate.recurrences.arities import Arities

# The blocks of several lineages. Each is sorted, and they are ordered by their first lineage.
Merges = Sequence[Sequence[int]]

# The number of recently unranked levels that a listing keeps.
_CACHED_LEVELS = 1024


class Partitions(ABC):
    """The partitions of m lineages into k blocks that one level is allowed to make."""

    @abstractmethod
    def counts(self, m: int) -> Iterable[tuple[int, mpz]]:
        """Yield each k, in decreasing order, with the number of partitions into k blocks."""

    @abstractmethod
    def unrank(self, m: int, k: int, rank: mpz) -> Merges:
        """Return the partition with this rank among those into k blocks."""

    @abstractmethod
    def rank(self, m: int, merges: Merges) -> mpz:
        """Return the rank of a partition among those with as many blocks."""


class AnyPartitions(Partitions):
    """All partitions, ordered by their paths through Stirling's triangle."""

    def __init__(self, n: int) -> None:
        self._table = dendrogram.STIRLING.table(n)

    def counts(self, m: int) -> Iterator[tuple[int, mpz]]:
        return ((k, self._table[m][k]) for k in range(m - 1, 0, -1))

    def unrank(self, m: int, k: int, rank: mpz) -> Merges:
        blocks: list[list[int]] = []
        moves = dendrogram.STIRLING.unrank(self._table, m, k, rank)
        for lineage, (rises, choice) in enumerate(moves):
            if rises:
                blocks.append([lineage])
            else:
                blocks[choice].append(lineage)
        return [block for block in blocks if len(block) > 1]

    def rank(self, m: int, merges: Merges) -> mpz:
        firsts = {i: block[0] for block in merges for i in block}
        numbers = dict[int, int]()
        moves = []
        for lineage in range(m):
            first = firsts.get(lineage, lineage)
            moves.append(Move(first not in numbers, numbers.get(first, 0)))
            numbers.setdefault(first, len(numbers))
        return dendrogram.STIRLING.rank(self._table, moves)[1]


class SizedPartitions(Partitions):
    """The partitions whose merges have allowed sizes.

    They are ordered by the size of the first lineage's block, then by that block's other lineages,
    and then by the partition of the rest.
    """

    def __init__(self, n: int, arities: Arities) -> None:
        self._table, self._arities = dendrogram.partition_table(n, arities), arities

    def counts(self, m: int) -> Iterator[tuple[int, mpz]]:
        return ((k, self._table[m][k]) for k in range(m - 1, 0, -1))

    def _counts_by_first_block(self, m: int, k: int) -> Iterator[tuple[int, mpz]]:
        """Yield each size of the first lineage's block with its number of partitions."""
        sizes = (1, *self._arities.up_to(m - k + 1))
        return (
            (size, comb(m - 1, size - 1) * entry(self._table[m - size], k - 1)) for size in sizes
        )

    def unrank(self, m: int, k: int, rank: mpz) -> Merges:
        remaining, merges = list(range(m)), []
        while len(remaining) > k:
            size, rank = locate(rank, self._counts_by_first_block(len(remaining), k))
            k -= 1
            digit, rank = divmod(rank, self._table[len(remaining) - size][k])
            block, remaining = unrank_split(remaining, size, digit, True)
            if size > 1:
                merges.append(block)
        return merges

    def rank(self, m: int, merges: Merges) -> mpz:
        remaining, k, rank = list(range(m)), m - sum(len(block) - 1 for block in merges), mpz(0)
        with_first = {block[0]: list(block) for block in merges}
        while len(remaining) > k:
            block = with_first.get(remaining[0], remaining[:1])
            rest = sorted(set(remaining).difference(block))
            rank += first_rank_of(len(block), self._counts_by_first_block(len(remaining), k))
            k -= 1
            rank += rank_split(block, rest, remaining, True) * self._table[len(rest)][k]
            remaining = rest
        return rank


class OneMerge(Partitions):
    """The partitions with a single merge, in the colexicographic order of that block."""

    def __init__(self, arities: Arities) -> None:
        self._arities = arities

    def counts(self, m: int) -> Iterator[tuple[int, mpz]]:
        return ((m - arity + 1, comb(m, arity)) for arity in self._arities.up_to(m))

    def unrank(self, m: int, k: int, rank: mpz) -> Merges:
        return [unrank_subset(rank, m - k + 1)]

    def rank(self, m: int, merges: Merges) -> mpz:
        return rank_subset(merges[0])


def stream_of(chain: Iterable[Merges]) -> list[int]:
    """Encode levels for `kernels.derivations.parents_of_chains`."""
    stream = []
    for merges in chain:
        stream.append(len(merges))
        for block in merges:
            stream += (len(block), *block)
    return stream


class Chains(Listable):
    """The chains of partitions that end in one lineage.

    A state holds the number of lineages, and the number of levels to come or None for any number.
    """

    def __init__(self, partitions: Partitions, counts: Sequence[mpz]) -> None:
        super().__init__()
        self.partitions, self._totals = partitions, counts
        # Neighbours in a listing share most of their levels.
        self._merges = lru_cache(_CACHED_LEVELS)(partitions.unrank)

    def __sizeof__(self) -> int:
        # A rough size for the cache: a square table, at about 100 bytes for each entry.
        return len(self._totals) ** 2 * 100

    def known(self, state: tuple[int, int | None]) -> mpz | None:
        m, levels = state
        if levels is None:
            return self._totals[m]
        if m == 1:
            return mpz(levels == 0)
        return None if 0 < levels < m else mpz(0)

    def branches(self, state: tuple[int, int | None]) -> Iterator[Branch]:
        m, levels = state
        if m == 1:
            yield None, 1, ()
        for k, ways in self.partitions.counts(m):
            if k < (levels or 0):
                break
            levels_left = levels - 1 if levels else levels
            yield k, ways, ((k, levels_left),)

    def notes(self, state: Any, key: Any, digit: mpz) -> Iterable[Merges]:
        return () if key is None else (self._merges(state[0], key, digit),)

    def instruction(self, state: Any, key: Any, parts: Sequence[Any]) -> Instruction | None:
        return Instruction() if key is None else None

    def digit_instructions(self, state: Any, key: Any, digits: range) -> Iterator[Instruction]:
        for digit in digits:
            yield Instruction(stream_of(self.notes(state, key, mpz(digit))))

    def rank_of(self, levels: Sequence[Merges], is_counted: bool) -> mpz:
        """Return the rank of a chain, among those with as many levels if `is_counted`."""
        m, rank = 1, mpz(0)
        for done, merges in enumerate(reversed(levels), 1):
            k, m = m, m + sum(len(block) - 1 for block in merges)
            state = (m, done if is_counted else None)
            rank = self.rank(state, k, self.partitions.rank(m, merges), [rank])
        return rank
