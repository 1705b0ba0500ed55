"""Correlate a fixed dendrogram with many arrangements of another, for permutation tests.

A row of `orders` is an arrangement. Its first n − 1 entries say which entry of `levels` stands in
each gap between adjacent leaves. The other n give the place of each leaf in the fixed dendrogram.
`levels` numbers the distinct heights from 0, and `values` has the heights themselves. A matrix is
stored by rows.

For additive trees a row has n more entries, which say which entry of `star` each leaf gets. The
distance of two leaves is then their level plus both of their entries.
"""

from typing import Any

import cython
from cython.cimports.libc.math import sqrt

from enumerate.kernels.words import Flag, Int, Ints, Nothing, Real, Reals, zeros

# No correlation has this value. It marks a row that the caller must compute pair by pair.
IMPRECISE = 2.0
# A variance that cancels to this share of its terms has lost two digits.
_LEAST_VARIANCE_SHARE = 0.01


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


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _star_products(heights: Reals, before: Ints, after: Ints, star_sums: Reals) -> Real:
    """Sum over all pairs of leaves their height times the sum of their entries of the star.

    `star_sums[k]` is the sum of the entries of the first k leaves.
    """
    total: Real = 0
    for gap in range(len(heights)):
        left: Real = star_sums[gap + 1] - star_sums[before[gap] + 1]
        right: Real = star_sums[after[gap] + 1] - star_sums[gap + 1]
        total += heights[gap] * (left * (after[gap] - gap) + right * (gap - before[gap]))
    return total


def correlations(
    fixed: Reals, levels: Ints, values: Reals, orders: Ints, ranked: Flag, star: Reals
) -> Any:
    """Return the correlation of each arrangement's cophenetic distances with the matrix `fixed`.

    The entries of `fixed` over the pairs of leaves must have mean 0 and norm 1. If `ranked`, the
    `values` of the levels are overwritten with their ranks.

    Seen from one leaf, the level only rises along the row, so each of its steps takes one sum of
    entries.

    `star` is empty for a dendrogram. Otherwise it has mean 0, its unit is the range of `values`,
    and the diagonal of `fixed` is 0. It adds only O(n) steps to a row. Where it cancels nearly all
    the variance of the levels, too few digits are left, and the result is `IMPRECISE`.
    """
    n: Int = len(levels) + 1
    width: Int = 2 * n - 1 + len(star)
    rows: Int = len(orders) // width
    imprecise: Real = IMPRECISE
    least_share: Real = _LEAST_VARIANCE_SHARE
    result = zeros("d", rows)
    found: Reals = result
    gaps: Ints = zeros("i", n - 1)
    before: Ints = zeros("i", n - 1)
    after: Ints = zeros("i", n - 1)
    heights: Reals = zeros("d", n - 1)
    line_sums: Reals = zeros("d", n)
    star_sums: Reals = zeros("d", n + 1)
    with cython.nogil:
        star_squares: Real = 0
        for leaf in range(len(star)):
            star_squares += (n - 2) * star[leaf] * star[leaf]
            for other in range(n):
                line_sums[leaf] += fixed[n * leaf + other]
        for row in range(rows):
            leaves: Int = row * width + n - 1
            for gap in range(n - 1):
                gaps[gap] = levels[orders[leaves - n + 1 + gap]]
            _find_walls(gaps, before, after)
            if ranked:
                _put_midranks(gaps, before, after, values)
            # Many pairs are at the top level, so with that at 0 the variance loses few digits.
            top: Real = values[len(values) - 1]
            span: Real = top - values[0] if top > values[0] else 1.0
            sums: Real = 0
            squares: Real = 0
            for gap in range(n - 1):
                heights[gap] = (values[gaps[gap]] - top) / span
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
            variance: Real = squares - sums * sums / (n * (n - 1) // 2)
            if len(star):
                for leaf in range(n):
                    offset: Real = star[orders[leaves + n + leaf]]
                    products += offset * line_sums[orders[leaves + leaf]]
                    star_sums[leaf + 1] = star_sums[leaf] + offset
                apart: Real = variance + star_squares
                variance = apart + 2 * _star_products(heights, before, after, star_sums)
                if variance <= least_share * apart:
                    found[row] = imprecise
                    continue
            value: Real = products / sqrt(variance)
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


def link_correlations(first: Reals, second: Reals, ends: Ints, orders: Ints, n: Int, m: Int) -> Any:
    """Correlate an n × n and an m × m matrix over all pairs of links, for each arrangement.

    Here a row of `orders` has the places of the n leaves, and then those of the m leaves. `ends`
    has two indices into such a row for each link. Where the distances of one side are all the
    same, the correlation is 0.
    """
    links: Int = len(ends) // 2
    result = zeros("d", len(orders) // (n + m))
    found: Reals = result
    left: Ints = zeros("i", links)
    right: Ints = zeros("i", links)
    with cython.nogil:
        for row in range(len(found)):
            for link in range(links):
                left[link] = orders[row * (n + m) + ends[2 * link]]
                right[link] = orders[row * (n + m) + ends[2 * link + 1]]
            # Taken from one of the distances, the mean of equal distances has no rounding error.
            x_mean: Real = first[n * left[0] + left[1]]
            y_mean: Real = second[m * right[0] + right[1]]
            x: Real = 0
            y: Real = 0
            for link in range(links):
                for other in range(link):
                    x += first[n * left[link] + left[other]] - x_mean
                    y += second[m * right[link] + right[other]] - y_mean
            x_mean += x / (links * (links - 1) // 2)
            y_mean += y / (links * (links - 1) // 2)
            products: Real = 0
            x_squares: Real = 0
            y_squares: Real = 0
            for link in range(links):
                for other in range(link):
                    x = first[n * left[link] + left[other]] - x_mean
                    y = second[m * right[link] + right[other]] - y_mean
                    products += x * y
                    x_squares += x * x
                    y_squares += y * y
            if x_squares > 0 and y_squares > 0:
                found[row] = max(-1.0, min(1.0, products / (sqrt(x_squares) * sqrt(y_squares))))
    return result
