"""The laws of strongly and weakly increasing Schröder trees."""

from collections.abc import Iterator
from itertools import accumulate, pairwise

from gmpy2 import fac, mpq, mpz

from enumerate.exact.polynomials import Marked, Packed, PowerSums
from enumerate.exact.progress import track
from enumerate.exact.series import harmonic, three_term_value
from enumerate.laws.law import Law, Moments, constant, from_sums
from enumerate.laws.multifurcating import last_of
from enumerate.recurrences import schroeder
from enumerate.statistics.binary_nodes import BINARY_NODES
from enumerate.statistics.internal_nodes import INTERNAL_NODES
from enumerate.statistics.levels import LEVELS
from enumerate.statistics.root_arity import ROOT_ARITY
from enumerate.statistics.root_leaves import ROOT_LEAVES
from enumerate.statistics.statistic import Statistic

_ROWS = schroeder.ROW_LIMIT.size


def _strong_node_moments(n: int) -> Moments:
    """Leaf i ≥ 3 brings a new node with probability 1 − 1/i, independently of the others."""
    if n == 1:
        return constant(0)
    first = harmonic(n)
    return n - first + mpq(1, 2), first - harmonic(n, 2) - mpq(1, 4)


def _root_arity_moments(n: int) -> Moments:
    """The root has k children or more with probability 2/k!, for 2 ≤ k ≤ n."""
    if n == 1:
        return constant(0)
    # n!·(1/0! + ... + 1/n!)
    arrangements, count = three_term_value([1, 2], lambda i: (i + 1, 1 - i, 1), n), fac(n)
    return from_sums(count, 2 * arrangements - 3 * count, 2 * arrangements + count - 4)


def _root_leaf_moments(n: int) -> Moments:
    """The recurrence of the triangle, differentiated once and twice at u = 1."""
    if n == 1:
        return constant(0)
    total, falling = mpz(2), mpz(2)
    for m in track(range(3, n + 1), "moments"):
        total, falling = (m - 1) * total + 1, (m - 2) * falling + 2 * (m - 1)
    return from_sums(schroeder.strong(n), total, falling + total)


def _binary_node_moments(n: int) -> Moments:
    """The recurrence of `schroeder.binary_node_rows`, on power sums."""
    if n == 1:
        return constant(0)
    before, sums = PowerSums.one(), PowerSums.one().shifted()
    for m in track(range(3, n + 1), "moments"):
        widened = sums + (before - before.shifted()).times(m - 2)
        before, sums = sums, widened + sums.shifted().times(m - 1)
    return sums.moments()


def _weak_level_moments(n: int) -> Moments:
    """A tree of k steps has 2k + 1 successors, so the next two totals hold the moments."""
    count, successors, second = (schroeder.weak(n + i) for i in range(3))
    total = (successors - count) // 2
    return from_sums(count, total, (second - 6 * total - 3 * count) // 4)


def _weak_by_nodes(n: int, one: Marked) -> Iterator[Marked]:
    """G(x) = x + G(φ) − G(x) with φ = x + u·x²/(1 − x), by the antidiagonals of Horner's rule."""
    yield one
    diagonal: list[Marked] = [one, one]
    for _ in track(range(2, n + 1), "Schröder trees"):
        gains: list[Marked] = [own + later.shifted() - later for own, later in pairwise(diagonal)]
        total: Marked = sum(gains[1:], gains[0])
        diagonal = list(accumulate(reversed(gains), initial=total))[::-1]
        diagonal.append(total)
        yield total


STRONG: dict[Statistic, Law] = {
    INTERNAL_NODES: Law(schroeder.INTERNAL_NODES.row, _ROWS, _strong_node_moments, 1_000_000),
    ROOT_ARITY: Law(schroeder.ROOT_ARITY.row, _ROWS, _root_arity_moments, 200_000),
    ROOT_LEAVES: Law(schroeder.ROOT_LEAVES.row, _ROWS, _root_leaf_moments, 100_000),
    BINARY_NODES: Law(schroeder.binary_node_row, 3_000, _binary_node_moments, 50_000),
}
WEAK: dict[Statistic, Law] = {
    LEVELS: Law(schroeder.STEPS.row, _ROWS, _weak_level_moments, 30_000),
    INTERNAL_NODES: Law(
        lambda n: last_of(_weak_by_nodes(n, Packed.one(schroeder.weak(n)))).coefficients(),
        500,
        lambda n: last_of(_weak_by_nodes(n, PowerSums.one())).moments(),
        3_000,
    ),
}
