"""The laws of strongly and weakly increasing Schröder trees.

The trees and their statistics are those of Bodini, Genitrini and Naima (2019). The distributions
come mostly from `recurrences/schroeder.py`, and the moments here are exact at every size. The
integers in each `Law` are its limits on n, first for the distribution and then for the moments.
"""

from collections.abc import Iterator
from itertools import accumulate, pairwise

from gmpy2 import fac, mpq, mpz

from enumerate.exact.polynomials import Marked, Packed, PowerSums
from enumerate.exact.progress import track
from enumerate.exact.series import harmonic, three_term_value
from enumerate.laws.law import Counts, Law, Moments, constant, from_sums
from enumerate.laws.multifurcating import last_of
from enumerate.recurrences import schroeder
from enumerate.statistics.binary_nodes import BINARY_NODES
from enumerate.statistics.internal_nodes import INTERNAL_NODES
from enumerate.statistics.levels import LEVELS
from enumerate.statistics.root_arity import ROOT_ARITY
from enumerate.statistics.root_leaves import ROOT_LEAVES
from enumerate.statistics.statistic import Statistic

_LARGEST_ROW = schroeder.ROW_LIMIT.size


def _strong_node_moments(n: int) -> Moments:
    """Return the mean and the variance of the number of internal nodes of a strong tree.

    Leaf i ≥ 3 brings a new node with probability 1 − 1/i, independently of the other leaves. See
    Corollary 3 and Proposition 5 of the paper.
    """
    if n == 1:
        return constant(0)
    harmonic_sum = harmonic(n)
    return n - harmonic_sum + mpq(1, 2), harmonic_sum - harmonic(n, 2) - mpq(1, 4)


def _root_arity_moments(n: int) -> Moments:
    """Return the mean and the variance of the number of children of a strong tree's root.

    The root has at least k children with probability 2/k!, for 2 ≤ k ≤ n (from Theorem 8).
    """
    if n == 1:
        return constant(0)
    # n!·(1/0! + ... + 1/n!)
    arrangements, count = three_term_value([1, 2], lambda i: (i + 1, 1 - i, 1), n), fac(n)
    return from_sums(count, 2 * arrangements - 3 * count, 2 * arrangements + count - 4)


def _root_leaf_moments(n: int) -> Moments:
    """Return the mean and the variance of the number of leaves at a strong tree's root.

    The loop is the recurrence of `schroeder.ROOT_LEAVES`, differentiated once and twice at u = 1.
    """
    if n == 1:
        return constant(0)
    total, falling = mpz(2), mpz(2)
    for m in track(range(3, n + 1), "moments"):
        total, falling = (m - 1) * total + 1, (m - 2) * falling + 2 * (m - 1)
    return from_sums(schroeder.strong(n), total, falling + total)


def _binary_node_moments(n: int) -> Moments:
    """Return the mean and the variance of the number of binary nodes of a strong tree.

    The loop is the recurrence of `schroeder.binary_node_rows`, applied to power sums.
    """
    if n == 1:
        return constant(0)
    before, sums = PowerSums.one(), PowerSums.one().shifted()
    for m in track(range(3, n + 1), "moments"):
        widened = sums + (before - before.shifted()).times(m - 2)
        before, sums = sums, widened + sums.shifted().times(m - 1)
    return sums.moments()


def _weak_level_moments(n: int) -> Moments:
    """Return the mean and the variance of the number of steps that build a weak tree.

    A tree of k steps has 2k + 1 successors, so the counts at n + 1 and n + 2 give both.
    """
    count, successors, second = (schroeder.weak(n + i) for i in range(3))
    total = (successors - count) // 2
    return from_sums(count, total, (second - 6 * total - 3 * count) // 4)


def _weak_by_nodes(n: int, one: Marked) -> Iterator[Marked]:
    """Yield the counts of weak trees by their internal nodes, for 1 to n leaves.

    Their series obeys G(x) = x + G(φ) − G(x), where φ = x + u·x²/(1 − x). Horner's rule expands
    G(φ), and only the latest antidiagonal of its table is kept.
    """
    yield one
    diagonal: list[Marked] = [one, one]
    for _ in track(range(2, n + 1), "Schröder trees"):
        gains: list[Marked] = [term + later.shifted() - later for term, later in pairwise(diagonal)]
        total: Marked = sum(gains[1:], gains[0])
        diagonal = list(accumulate(reversed(gains), initial=total))[::-1]
        diagonal.append(total)
        yield total


def _weak_nodes(n: int) -> Counts:
    return last_of(_weak_by_nodes(n, Packed.one(schroeder.weak(n)))).coefficients()


def _weak_node_moments(n: int) -> Moments:
    return last_of(_weak_by_nodes(n, PowerSums.one())).moments()


STRONG: dict[Statistic, Law] = {
    INTERNAL_NODES: Law(
        schroeder.INTERNAL_NODES.row, _LARGEST_ROW, _strong_node_moments, 1_000_000
    ),
    ROOT_ARITY: Law(schroeder.ROOT_ARITY.row, _LARGEST_ROW, _root_arity_moments, 200_000),
    ROOT_LEAVES: Law(schroeder.ROOT_LEAVES.row, _LARGEST_ROW, _root_leaf_moments, 100_000),
    BINARY_NODES: Law(schroeder.binary_node_row, 3_000, _binary_node_moments, 50_000),
}
WEAK: dict[Statistic, Law] = {
    LEVELS: Law(schroeder.STEPS.row, _LARGEST_ROW, _weak_level_moments, 30_000),
    INTERNAL_NODES: Law(_weak_nodes, 500, _weak_node_moments, 3_000),
}
