"""Correlate a fixed dendrogram with many arrangements of another, for permutation tests.

A row of `orders` is an arrangement. Its first n − 1 entries say which entry of `levels` stands in
each gap between adjacent leaves. The other n give the place of each leaf in the fixed dendrogram.
`levels` numbers the distinct heights from 0, and `values` has the heights themselves. A matrix is
stored by rows.
"""

from typing import Any

import cython
from cython.cimports.libc.math import sqrt

from enumerate.kernels.words import Flag, Int, Ints, Nothing, Real, Reals, zeros


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _find_walls(gaps: Ints, before: Ints, after: Ints) -> Nothing:
    """Find for each gap the last earlier one that is as high, and the first later, higher one."""
    size: Int = len(gaps)
    for gap in range(size):
        wall: Int = gap - 1
        while wall >= 0 and gaps[wall] < gaps[gap]:
            after[wall] = gap
            wall = before[wall]
        before[gap], after[gap] = wall, size


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _put_midranks(gaps: Ints, before: Ints, after: Ints, values: Reals) -> Nothing:
    """Set `values` to the midrank of each level among all the pairs of leaves."""
    for level in range(len(values)):
        values[level] = 0
    for gap in range(len(gaps)):
        values[gaps[gap]] += 1.0 * (gap - before[gap]) * (after[gap] - gap)
    lower: Real = 0
    for level in range(len(values)):
        lower, values[level] = lower + values[level], lower + values[level] / 2


def correlations(fixed: Reals, levels: Ints, values: Reals, orders: Ints, ranked: Flag) -> Any:
    """Return the correlation of each arrangement's cophenetic distances with the matrix `fixed`.

    The entries of `fixed` over the pairs of leaves must have mean 0 and norm 1. If `ranked`, the
    `values` of the levels are overwritten with their ranks.

    Seen from one leaf, the level only rises along the row, so each of its steps takes one sum of
    entries.
    """
    n: Int = len(levels) + 1
    rows: Int = len(orders) // (2 * n - 1)
    result = zeros("d", rows)
    found: Reals = result
    gaps: Ints = zeros("i", n - 1)
    before: Ints = zeros("i", n - 1)
    after: Ints = zeros("i", n - 1)
    heights: Reals = zeros("d", n - 1)
    with cython.nogil:
        for row in range(rows):
            leaves: Int = row * (2 * n - 1) + n - 1
            for gap in range(n - 1):
                gaps[gap] = levels[orders[leaves - n + 1 + gap]]
            _find_walls(gaps, before, after)
            if ranked:
                _put_midranks(gaps, before, after, values)
            # Many pairs are at the top level, so with that at 0 the variance loses few digits.
            top: Real = values[len(values) - 1]
            sums: Real = 0
            squares: Real = 0
            for gap in range(n - 1):
                heights[gap] = (values[gaps[gap]] - top) / (top - values[0])
                weight: Real = heights[gap] * (gap - before[gap]) * (after[gap] - gap)
                sums, squares = sums + weight, squares + weight * heights[gap]
            products: Real = 0
            for leaf in range(n - 1):
                line: Int = n * orders[leaves + leaf]
                gap = leaf
                while gap < n - 1 and heights[gap]:
                    # With two sums, an addition need not wait for the one before it.
                    even: Real = 0
                    odd: Real = 0
                    at: Int = leaves + gap + 1
                    stop: Int = leaves + after[gap]
                    while at < stop:
                        even += fixed[line + orders[at]]
                        odd += fixed[line + orders[at + 1]]
                        at += 2
                    if at == stop:
                        even += fixed[line + orders[at]]
                    products += heights[gap] * (even + odd)
                    gap = after[gap]
            value: Real = products / sqrt(squares - sums * sums / (n * (n - 1) // 2))
            found[row] = max(-1.0, min(1.0, value))
    return result


def matrix_correlations(fixed: Reals, moved: Reals, orders: Ints, n: Int) -> Any:
    """Return the correlation of two n × n matrices for each permutation of the leaves.

    The entries of each matrix over the pairs of leaves must have mean 0 and norm 1. Here a row of
    `orders` has only the n places of the leaves.
    """
    result = zeros("d", len(orders) // n)
    found: Reals = result
    with cython.nogil:
        for row in range(len(found)):
            for leaf in range(n - 1):
                line: Int = n * orders[row * n + leaf]
                even: Real = 0
                odd: Real = 0
                for other in range(leaf + 1, n - 1, 2):
                    even += moved[leaf * n + other] * fixed[line + orders[row * n + other]]
                    odd += moved[leaf * n + other + 1] * fixed[line + orders[row * n + other + 1]]
                if (n - leaf) % 2 == 0:
                    even += moved[leaf * n + n - 1] * fixed[line + orders[row * n + n - 1]]
                found[row] += even + odd
            found[row] = max(-1.0, min(1.0, found[row]))
    return result
