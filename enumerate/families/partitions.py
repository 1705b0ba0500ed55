"""A ranked tree as a chain of partitions: each level merges some of the lineages below it."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from typing import Any

from gmpy2 import comb, mpz

from enumerate.exact.decomposition import Branch, Decomposition
from enumerate.exact.ranking import (
    digit_of_split,
    first_rank_of,
    locate,
    rank_subset,
    split_by,
    unrank_subset,
)
from enumerate.exact.triangle import Move, entry
from enumerate.recurrences import dendrogram
from enumerate.recurrences.arities import Arities

# The blocks of more than one lineage, each rising, in the order of their first.
Merges = Sequence[Sequence[int]]


class Partitions(ABC):
    """Those that a level may make of m lineages, into k blocks."""

    @abstractmethod
    def counts(self, m: int) -> Iterable[tuple[int, mpz]]:
        """By falling k."""

    @abstractmethod
    def unrank(self, m: int, k: int, rank: mpz) -> Merges: ...

    @abstractmethod
    def rank(self, m: int, merges: Merges) -> mpz: ...


class AnyPartitions(Partitions):
    """By their paths through Stirling's triangle."""

    def __init__(self, n: int) -> None:
        self._table = dendrogram.STIRLING.table(n)

    def counts(self, m: int) -> Iterator[tuple[int, mpz]]:
        return ((k, self._table[m][k]) for k in range(m - 1, 0, -1))

    def unrank(self, m: int, k: int, rank: mpz) -> Merges:
        blocks: list[list[int]] = []
        for lineage, (rises, choice) in enumerate(
            dendrogram.STIRLING.unrank(self._table, m, k, rank)
        ):
            if rises:
                blocks.append([lineage])
            else:
                blocks[choice].append(lineage)
        return [block for block in blocks if block[1:]]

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
    """By the size of the first lineage's block, rising; by its others; and then likewise."""

    def __init__(self, n: int, arities: Arities) -> None:
        self._table, self._arities = dendrogram.partition_table(n, arities), arities

    def counts(self, m: int) -> Iterator[tuple[int, mpz]]:
        return ((k, self._table[m][k]) for k in range(m - 1, 0, -1))

    def _by_first(self, m: int, k: int) -> Iterator[tuple[int, mpz]]:
        sizes = (1, *self._arities.up_to(m - k + 1))
        return (
            (size, comb(m - 1, size - 1) * entry(self._table[m - size], k - 1)) for size in sizes
        )

    def unrank(self, m: int, k: int, rank: mpz) -> Merges:
        left, merges = list(range(m)), []
        while len(left) > k:
            size, rank = locate(rank, self._by_first(len(left), k))
            digit, rank = divmod(rank, self._table[len(left) - size][k := k - 1])
            block, left = split_by(left, size, digit, True)
            merges += [block] * (size > 1)
        return merges

    def rank(self, m: int, merges: Merges) -> mpz:
        left, k, rank = list(range(m)), m - sum(len(block) - 1 for block in merges), mpz(0)
        with_first = {block[0]: list(block) for block in merges}
        while len(left) > k:
            block = with_first.get(left[0], left[:1])
            rest = sorted(set(left).difference(block))
            rank += first_rank_of(len(block), self._by_first(len(left), k))
            rank += digit_of_split(block, rest, left, True) * self._table[len(rest)][k := k - 1]
            left = rest
        return rank


class OneMerge(Partitions):
    """By the colexicographic rank of the one block."""

    def __init__(self, arities: Arities) -> None:
        self._arities = arities

    def counts(self, m: int) -> Iterator[tuple[int, mpz]]:
        return ((m - arity + 1, comb(m, arity)) for arity in self._arities.up_to(m))

    def unrank(self, m: int, k: int, rank: mpz) -> Merges:
        return [unrank_subset(rank, m - k + 1)]

    def rank(self, m: int, merges: Merges) -> mpz:
        return rank_subset(merges[0])


class Chains(Decomposition):
    """A state is the lineages, and the levels that are to come or None for any number."""

    def __init__(self, partitions: Partitions, counts: Sequence[mpz]) -> None:
        super().__init__()
        self.partitions, self._totals = partitions, counts
        # Neighbours in a listing share most of their levels.
        self._merges = lru_cache(1024)(partitions.unrank)

    def __sizeof__(self) -> int:
        return len(self._totals) ** 2 * 100

    def known(self, state: tuple[int, int | None]) -> mpz | None:
        m, levels = state
        if levels is None:
            return self._totals[m]
        return mpz(m == 1 and not levels) if m == 1 or not 0 < levels < m else None

    def branches(self, state: tuple[int, int | None]) -> Iterator[Branch]:
        m, levels = state
        if m == 1:
            yield None, 1, ()
        for k, ways in self.partitions.counts(m):
            if k < (levels or 0):
                break
            yield k, ways, ((k, levels and levels - 1),)

    def notes(self, state: Any, key: Any, digit: mpz) -> Iterable[Merges]:
        return () if key is None else (self._merges(state[0], key, digit),)

    def rank_of(self, levels: Sequence[Merges], is_counted: bool) -> mpz:
        m, rank = 1, mpz(0)
        for done, merges in enumerate(reversed(levels), 1):
            k, m = m, m + sum(len(block) - 1 for block in merges)
            rank = self.rank(
                (m, done if is_counted else None), k, self.partitions.rank(m, merges), [rank]
            )
        return rank
