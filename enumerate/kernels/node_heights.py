"""Compute depths and heights from the branch lengths of one tree.

Each array has one item for each node, in preorder. The length of the root is ignored.
"""

from bisect import bisect_left
from math import inf
from typing import Any

import cython

from enumerate.kernels.decimals import shortest_decimal
from enumerate.kernels.words import Int, Ints, Long, Longs, Real, Reals, zeros

# Lengths that are rounded differences of floats add up to a height within 2^−52 of it.
_FLOAT_NOISE = cython.declare(Real, 2.0**-50)
# A sum of lengths is rounded to this many significant digits.
_SUM_DIGITS = 60
# Ten to this power stands in for an infinite length, as it is beyond every float.
_BEYOND_FLOATS = 400


def first_missing(lengths: Reals) -> int:
    """Return the first node after the root whose length is NaN, or 0."""
    for node in range(1, len(lengths)):
        if lengths[node] != lengths[node]:
            return node
    return 0


def zero_inner_edges(arities: Ints, lengths: Reals) -> int:
    """Count the edges of length 0 that do not end in a leaf."""
    total: Int = 0
    for node in range(1, len(lengths)):
        total += (arities[node] > 0) & (lengths[node] == 0)
    return total


def extremes(arities: Ints, parents: Ints, lengths: Reals) -> Any:
    """Find the extremes of the depths and lengths in a tree. The first node wins a tie.

    Return the nearest leaf, its depth, the farthest leaf, its depth, the most edges on a path from
    the root, and the node with the most negative length (or 0).
    """
    depths: Reals = zeros("d", len(arities))
    edges: Ints = zeros("i", len(arities))
    near: Int = 0
    far: Int = 0
    most_edges: Int = 0
    shortest: Int = 0
    least_length: Real = 0
    with cython.nogil:
        for node in range(1, len(arities)):
            depths[node] = depths[parents[node]] + lengths[node]
            edges[node] = edges[parents[node]] + 1
            most_edges = max(most_edges, edges[node])
            if lengths[node] < least_length:
                shortest, least_length = node, lengths[node]
            if not arities[node]:
                if not near or depths[node] < depths[near]:
                    near = node
                if not far or depths[node] > depths[far]:
                    far = node
    return near, depths[near], far, depths[far], most_edges, shortest


@cython.cfunc
def _decimal_of(value: Real) -> tuple[Long, Int]:
    """Return the figures and places of the shortest decimal for a positive value."""
    figures, places = shortest_decimal(value)
    if figures < 0:
        if value == inf:
            return 1, -_BEYOND_FLOATS
        mantissa, _, exponent = repr(value).partition("e")
        integer, _, fraction = mantissa.partition(".")
        figures, places = int(integer + fraction), len(fraction) - int(exponent or "0")
    while figures % 10 == 0:
        figures, places = figures // 10, places - 1
    return figures, places


def shortest_precision(values: Reals) -> Any:
    """Return the most decimal places, and the most significant digits, that a value needs."""
    most_places: Int = 0
    largest: Long = 0
    for i in range(len(values)):
        if abs(values[i]) > 0:
            figures, places = _decimal_of(abs(values[i]))
            most_places, largest = max(most_places, places), max(largest, figures)
    return most_places, len(str(largest)) if largest else 0


def decimal_heights(parents: Ints, lengths: Reals) -> Any:
    """Return the longest path down from each node. A negative length counts as 0.

    Sums of the decimals as written keep ties that sums of floats would split. They are taken in
    integers, whose unit is the finest decimal place of any length.
    """
    size: Int = len(parents)
    figures: Longs = zeros("q", size)
    places: Longs = zeros("q", size)
    finest: Int = 0
    coarsest: Int = 0
    for node in range(1, size):
        if lengths[node] > 0:
            figures[node], places[node] = _decimal_of(lengths[node])
            finest, coarsest = max(finest, places[node]), min(coarsest, places[node])
    tens: list[Any] = [1]
    for power in range(finest - coarsest):
        tens.append(tens[power] * 10)
    too_long = 10**_SUM_DIGITS
    sums: list[Any] = [0] * size
    for node in range(size - 1, 0, -1):
        reach = sums[node] + tens[finest - places[node]] * figures[node]
        if reach >= too_long:
            reach = round(reach, _SUM_DIGITS - len(str(reach)))
        if reach > sums[parents[node]]:
            sums[parents[node]] = reach
    result = zeros("d", size)
    heights: Reals = result
    for node in range(size):
        if sums[node]:
            try:
                heights[node] = sums[node] / tens[finest]
            except OverflowError:
                heights[node] = inf
    return result


def remove_noise(arities: Ints, parents: Ints, lengths: Reals, heights: Reals) -> None:
    """Make equal the heights that only the rounding of floats has separated.

    The edge to a leaf states the height of its parent. Any other height is a sum, which is
    replaced by a stated height, or else by a lower sum, that is as near as the noise.
    """
    last_leaves: Ints = zeros("i", len(arities))
    for node in range(1, len(arities)):
        if not arities[node]:
            last_leaves[parents[node]] = node
    stated: list[float] = []
    sums: list[tuple[float, int]] = []
    height: Real
    for node in range(len(arities)):
        leaf: Int = last_leaves[node]
        height = heights[node]
        if leaf and height and abs(lengths[leaf] - height) <= _FLOAT_NOISE * height:
            heights[node] = lengths[leaf]
            stated.append(heights[node])
        elif height:
            sums.append((height, node))
        elif leaf:
            stated.append(0.0)
    stated.sort()
    sums.sort()
    lower: Real = 0
    summed: Int
    for height, summed in sums:
        above: Int = bisect_left(stated, height)
        nearest: Real = lower
        # In a tie the lower stated height wins, and the lower sum loses.
        for i in range(min(above, len(stated) - 1), max(above - 1, 0) - 1, -1):
            candidate: Real = stated[i]
            if abs(candidate - height) <= abs(nearest - height):
                nearest = candidate
        lower = nearest if abs(nearest - height) <= _FLOAT_NOISE * height else height
        heights[summed] = lower
    for node in range(len(arities) - 1, 0, -1):
        heights[parents[node]] = max(heights[parents[node]], heights[node])
