"""How well a fixed dendrogram agrees with many arrangements of another.

A row of `orders` is an arrangement: which level stands in each of the n − 1 gaps, and then the
place in the fixed dendrogram of each of the n leaves. `levels` numbers the distinct ones from 0.
"""

from typing import Any

import cython
from cython.cimports.libc.math import sqrt

from enumerate.kernels.words import Flag, Int, Ints, Nothing, Real, Reals, zeros


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _find_walls(gaps: Ints, before: Ints, after: Ints) -> Nothing:
    """The last gap before each that is as high, and the first after it that is higher."""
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
    """For each level, its middle rank among all the pairs of leaves."""
    for level in range(len(values)):
        values[level] = 0
    for gap in range(len(gaps)):
        values[gaps[gap]] += 1.0 * (gap - before[gap]) * (after[gap] - gap)
    lower: Real = 0
    for level in range(len(values)):
        lower, values[level] = lower + values[level], lower + values[level] / 2


def midranks(levels: Ints) -> Any:
    result = zeros("d", max(levels) + 1)
    before: Ints = zeros("i", len(levels))
    after: Ints = zeros("i", len(levels))
    _find_walls(levels, before, after)
    _put_midranks(levels, before, after, result)
    return result


def correlations(fixed: Reals, levels: Ints, values: Reals, orders: Ints, ranked: Flag) -> Any:
    """With a square matrix whose pairs have mean 0 and norm 1. If `ranked`, the values of the
    levels are overwritten with their ranks.

    From one leaf the level only rises along the row, so each step of it is one sum of entries.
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


def shared_clusters(fixed: Ints, levels: Ints, orders: Ints) -> Any:
    """How many clusters each arrangement shares with a dendrogram of these levels."""
    n: Int = len(levels) + 1
    rows: Int = len(orders) // (2 * n - 1)
    result = zeros("i", rows)
    found: Ints = result
    before: Ints = zeros("i", n - 1)
    after: Ints = zeros("i", n - 1)
    # Day's table: a cluster is kept at its last leaf, unless a larger one ends there.
    firsts: Ints = zeros("i", n)
    lasts: Ints = zeros("i", n)
    gaps: Ints = zeros("i", n - 1)
    # For each open run of leaves: the gap before it, and its least and greatest place.
    runs: Ints = zeros("i", 3 * n)
    with cython.nogil:
        _find_walls(fixed, before, after)
        for gap in range(n - 1):
            wall: Int = before[gap]
            if wall < 0 or fixed[wall] > fixed[gap]:
                if after[gap] < n - 1 and wall >= 0 and fixed[wall] <= fixed[after[gap]]:
                    lasts[wall + 1] = after[gap] + 1
                elif wall >= 0 and after[gap] == n - 1:
                    lasts[wall + 1] = n
                else:
                    firsts[after[gap]] = wall + 2
        for row in range(rows):
            leaves: Int = row * (2 * n - 1) + n - 1
            for gap in range(n - 1):
                gaps[gap] = levels[orders[leaves - n + 1 + gap]]
            top: Int = 0
            for leaf in range(n):
                least: Int = orders[leaves + leaf]
                greatest: Int = least
                wall = leaf - 1
                while top and (leaf == n - 1 or gaps[wall] < gaps[leaf]):
                    top -= 3
                    least, greatest = min(least, runs[top + 1]), max(greatest, runs[top + 2])
                    is_whole: Flag = runs[top] < 0 or gaps[runs[top]] > gaps[wall]
                    wall = runs[top]
                    if is_whole and greatest - least == leaf - wall - 1:
                        found[row] += lasts[least] == greatest + 1 or firsts[greatest] == least + 1
                runs[top], runs[top + 1], runs[top + 2] = wall, least, greatest
                top += 3
    return result
