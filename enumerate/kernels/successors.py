"""List the codes of consecutive members of a family, by stepping from each to its successor.

Each listing function returns `rows` codes end to end, beginning with `first`. The caller makes sure
that the family has that many members left.
"""

from typing import Any

import cython

from enumerate.kernels.words import Flag, Int, Ints, Long, Longs, zeros


def progression(first: Long, step: Long, bend: Long, size: Int) -> Any:
    """Return `size` radices from `first`, whose differences start at `step` and grow by `bend`."""
    result = zeros("q", size)
    radices: Longs = result
    with cython.nogil:
        for i in range(size):
            radices[i] = first
            first, step = first + step, step + bend
    return result


def digit_strings(first: Any, radices: Longs, rows: Int) -> Any:
    """List numbers in mixed radix, whose last digit is the least significant."""
    result = first * rows
    digits: Longs = result
    width: Int = len(radices)
    with cython.nogil:
        for row in range(1, rows):
            carry: Int = 1
            for i in range(width - 1, -1, -1):
                digit: Long = digits[(row - 1) * width + i] + carry
                carry = digit == radices[i]
                digits[row * width + i] = 0 if carry else digit
    return result


def duplication_sequences(first: Any, rows: Int, rooted: Flag) -> Any:
    """List the sequences k_2, ..., k_n with k_i ≤ i − 2 and k_i ≤ k_(i+1) + 1.

    Unrooted trees keep k_3 = 1.
    """
    result = first * rows
    k: Ints = result
    width: Int = len(first)
    with cython.nogil:
        for row in range(1, rows):
            start: Int = row * width
            for i in range(start, start + width):
                k[i] = k[i - width]
            i = start + 2 - rooted
            while k[i] == i - start or (i + 1 < start + width and k[i] > k[i + 1]):
                k[i] = 0
                i += 1
            k[i] += 1
    return result


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _ways(rule: Longs, rises: Int, n: Int, k: Int) -> Long:
    """Count the ways to reach (n, k) by a move that raises k, or by one that keeps it."""
    return rule[3 * rises] + rule[3 * rises + 1] * n + rule[3 * rises + 2] * k


def paths(first: Any, rows: Int, top: Int, rule: Longs) -> Any:
    """List the paths down a triangle from row `top`. A move is 2·choice, plus 1 if k rises.

    `rule` has the ways to stay at (n, k), and to rise to it, as coefficients of 1, n and k.
    """
    result = first * rows
    moves: Ints = result
    width: Int = len(first)
    # The columns that paths of each length can reach.
    lowest: Ints = zeros("i", width + 1)
    highest: Ints = zeros("i", width + 1)
    with cython.nogil:
        for i in range(width):
            lowest[i + 1] = lowest[i] + (_ways(rule, 0, top + i + 1, lowest[i]) <= 0)
            highest[i + 1] = highest[i] + (_ways(rule, 1, top + i + 1, highest[i] + 1) > 0)
        for row in range(1, rows):
            start: Int = row * width
            for i in range(start, start + width):
                moves[i] = moves[i - width]
            k: Int = 0
            for i in range(width):
                rises: Int = moves[start + i] & 1
                k += rises
                if (moves[start + i] >> 1) + 1 < _ways(rule, rises, top + i + 1, k):
                    moves[start + i] += 2
                    k -= rises
                    break
                if not rises and k > lowest[i] and _ways(rule, 1, top + i + 1, k) > 0:
                    moves[start + i] = 1
                    k -= 1
                    break
            else:
                i, k = width, k + 1
            while i:
                i -= 1
                moves[start + i] = k > highest[i] or _ways(rule, 0, top + i + 1, k) <= 0
                k -= moves[start + i]
    return result


def plane_trees(first: Ints, n: Int, rows: Int, binary: Flag) -> Any:
    """List plane trees as their arities in preorder.

    The lexicographic order is decreasing for binary trees, and increasing otherwise.
    """
    result = zeros("i", rows * (2 * n - 1))
    arities: Ints = result
    start: Int = 0
    end: Int = len(first)
    with cython.nogil:
        for i in range(end):
            arities[i] = first[i]
        for _ in range(1, rows):
            # The numbers of subtrees and of leaves from node i on.
            trees: Int = 0
            leaves: Int = 0
            arity: Int = -1
            i = end
            while arity < 0:
                i -= 1
                trees, leaves = trees + 1 - arities[i], leaves + (arities[i] == 0)
                if binary and arities[i] and trees > 1:
                    arity = 0
                elif not binary and trees + max(arities[i], 1) <= leaves:
                    arity = max(arities[i], 1) + 1
            for node in range(start, i):
                arities[end + node - start] = arities[node]
            start, end = end, end + i - start
            while trees:
                arities[end] = arity
                end, trees, leaves = end + 1, trees - 1 + arity, leaves - (arity == 0)
                arity = 2 * (leaves > trees and (binary or trees == 1))
    return result[:end]
