"""The ranks of a few shapes together, as a multiset."""

from collections.abc import Sequence
from itertools import groupby
from math import prod

from gmpy2 import mpz

from enumerate.exact.ranking import multisets, rank_multiset, unrank_multiset

# A rooted shape as (leaves, rank). Children always stand in falling order.
Shape = tuple[int, int]


def _groups(sizes: Sequence[int]) -> list[tuple[int, int]]:
    return [(size, len(list(same))) for size, same in groupby(sizes)]


def forests(counts: Sequence[mpz], sizes: Sequence[int]) -> mpz:
    """The number of multisets of shapes with these falling sizes."""
    return prod((multisets(counts[size], times) for size, times in _groups(sizes)), start=mpz(1))


def unrank_forest(counts: Sequence[mpz], sizes: Sequence[int], rank: mpz) -> list[Shape]:
    """Each size is a digit, the largest the most significant; equal sizes form a multiset."""
    forest: list[Shape] = []
    for size, times in reversed(_groups(sizes)):
        rank, digit = divmod(rank, multisets(counts[size], times))
        forest += [(size, element) for element in unrank_multiset(digit, times)]
    return forest[::-1]


def rank_forest(counts: Sequence[mpz], forest: Sequence[Shape]) -> mpz:
    rank = mpz(0)
    for size, same in groupby(forest, key=lambda shape: shape[0]):
        ranks = [element for _, element in same][::-1]
        rank = rank * multisets(counts[size], len(ranks)) + rank_multiset(ranks)
    return rank
