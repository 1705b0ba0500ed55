"""The terms of the sequences that come from a statistic of binary trees, for all sizes at once."""

from collections.abc import Iterator
from itertools import pairwise

from gmpy2 import comb, double_fac, fac, mpz

from enumerate.exact.limits import Limit
from enumerate.exact.progress import track
from enumerate.exact.series import multiply
from enumerate.laws import symmetric_nodes
from enumerate.null_models.shapes import SHAPES
from enumerate.recurrences import dendrogram
from enumerate.statistics.quartets import QUARTETS

_AUTOMORPHISMS_LIMIT = Limit("this sequence", symmetric_nodes.LAWS[SHAPES].largest)
_SYMMETRIC_LIMIT = Limit("this sequence", 5_000_000)
_QUARTETS_LIMIT = Limit("this sequence", 5_000)
_HISTORIES_LIMIT = Limit("this sequence", 5_000)


def automorphisms(last: int) -> Iterator[mpz]:
    """Sum the automorphisms of the shapes of 1 to `last` leaves: k symmetric nodes give 2^k."""
    _AUTOMORPHISMS_LIMIT.check(last)
    for counts in symmetric_nodes.shape_table(last)[1:]:
        yield sum((count << k for k, count in enumerate(counts)), mpz(0))


def most_symmetric_shapes(last: int) -> Iterator[mpz]:
    """Count the shapes of 1 to `last` leaves that have the most symmetric nodes.

    Such a shape joins one complete tree for each of the w ones in the binary digits of n. These
    trees all differ, so they can be joined in (2w − 3)!! ways, like labeled leaves.
    """
    _SYMMETRIC_LIMIT.check(last)
    return (double_fac(max(2 * n.bit_count() - 3, 0)) for n in range(1, last + 1))


def most_quartets(last: int) -> list[mpz]:
    """Return the greatest quartet index for 1 to `last` leaves, from the best split of each."""
    _QUARTETS_LIMIT.check(last)
    greatest = [0]
    for n in track(range(2, last + 1), "extremes"):
        greatest.append(max(map(sum, zip(QUARTETS.toll.row(n), greatest, reversed(greatest)))))
    return list(map(mpz, greatest))


def halved_histories(last: int, step: int = 1) -> Iterator[mpz]:
    """Count the labeled histories whose root separates two given halves of the leaves.

    The sizes go from 2 to `last` by `step`. Each half has a history, and their nodes interleave.
    """
    _HISTORIES_LIMIT.check(last // step)
    histories = dendrogram.labeled_table((last + 1) // 2)
    for n in range(2, last + 1, step):
        half = n // 2
        yield histories[half] * histories[n - half] * comb(n - 2, half - 1)


def height_rows(last: int, ranked: bool) -> Iterator[list[mpz]]:
    """Count the plane binary trees of 1 to `last` leaves by their height, from 0 to n − 1.

    If y is the series of the trees of height at most h, then x + y² is that for h + 1. With
    `ranked`, the internal nodes are ordered in time, and term n of y² is divided by n − 1.
    """
    # The ranked series holds Yule probabilities, times (last − 1)! to keep them integers.
    scale = fac(last - 1) if ranked else mpz(1)
    at_most = [[mpz(0)] * (last + 1), [mpz(0), scale, *[mpz(0)] * (last - 1)]]
    for _ in track(range(1, last), "heights"):
        joined = multiply(at_most[-1], at_most[-1], last + 1)[2:]
        if ranked:
            joined = [count // (scale * nodes) for nodes, count in enumerate(joined, 1)]
        at_most.append([mpz(0), scale, *joined])
    for n in range(1, last + 1):
        divisor = scale // fac(n - 1) if ranked else 1
        yield [(upper[n] - lower[n]) // divisor for lower, upper in pairwise(at_most[: n + 1])]
