"""Ranking of forests, which are multisets of rooted shapes with given sizes.

The shapes of one size form a multiset, whose rank is one digit of a mixed-radix number. The largest
size gives the most significant digit. Throughout, `counts[m]` is the number of shapes with m
leaves.
"""

from collections.abc import Sequence
from itertools import groupby
from math import prod

from gmpy2 import mpz

from enumerate.exact.ranking import multisets, rank_multiset, unrank_multiset

# A rooted shape as (leaves, rank). Children are always listed in decreasing order.
Shape = tuple[int, int]


def _multiplicities(sizes: Sequence[int]) -> list[tuple[int, int]]:
    """Return each distinct size with its multiplicity, given sorted sizes."""
    return [(size, len(list(same))) for size, same in groupby(sizes)]


def forests(counts: Sequence[mpz], sizes: Sequence[int]) -> mpz:
    """Count the multisets of shapes that have these sizes, given in decreasing order."""
    return prod(
        (multisets(counts[size], multiplicity) for size, multiplicity in _multiplicities(sizes)),
        start=mpz(1),
    )


def unrank_forest(counts: Sequence[mpz], sizes: Sequence[int], rank: mpz) -> list[Shape]:
    """Return the forest that has this rank among those with these decreasing sizes."""
    forest: list[Shape] = []
    for size, multiplicity in reversed(_multiplicities(sizes)):
        rank, digit = divmod(rank, multisets(counts[size], multiplicity))
        forest += [(size, element) for element in unrank_multiset(digit, multiplicity)]
    return forest[::-1]


def rank_forest(counts: Sequence[mpz], forest: Sequence[Shape]) -> mpz:
    """Return the rank of a forest among those whose shapes have the same sizes."""
    rank = mpz(0)
    for size, same in groupby(forest, key=lambda shape: shape[0]):
        ranks = [element for _, element in same][::-1]
        rank = rank * multisets(counts[size], len(ranks)) + rank_multiset(ranks)
    return rank
