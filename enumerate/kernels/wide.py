"""The product of two series of positive floats whose terms span more than a double does."""

from array import array
from typing import Any

import cython

from enumerate.kernels.words import Int, Long, Longs, Real, Reals, zeros

# So many neighbours share a power of two.
BLOCK = 16
_BLOCK = cython.declare(Int, 16)
_HALVES = cython.declare(Reals, array("d", [0.5**k for k in range(1000)]))


def product(
    first: Reals, first_tops: Longs, first_spans: Longs, second: Reals, tops: Longs, spans: Longs
) -> tuple[Any, Any]:
    """For each block of the product, the 2·BLOCK terms that start there, and their exponent.

    Each block of a factor has its exponent, and how many halvings lie between its terms. Pairs of
    blocks are left out if they add less than 2^−80 to every term.
    """
    blocks: Int = len(first_tops)
    result = zeros("d", 2 * _BLOCK * blocks), zeros("q", blocks)
    sums: Reals = result[0]
    exponents: Longs = result[1]
    padded: Reals = zeros("d", 2 * _BLOCK)
    with cython.nogil:
        for block in range(blocks):
            best: Int = 0
            top: Long = first_tops[0] + tops[block]
            for i in range(1, block + 1):
                if first_tops[i] + tops[block - i] > top:
                    best, top = i, first_tops[i] + tops[block - i]
            reach: Long = min(80 + first_spans[best] + spans[block - best], 999)
            for k in range(2 * _BLOCK):
                padded[k] = 0
            for i in range(block + 1 if top > -(1 << 29) else 0):
                below: Long = top - first_tops[i] - tops[block - i]
                if below > reach:
                    continue
                start: Int = (block - i) * _BLOCK
                for j in range(_BLOCK // 4):
                    at: Int = i * _BLOCK + j
                    # Four rows at once, so far apart that their sums seldom wait for each other.
                    for row in range(0, _BLOCK, 4):
                        factor: Real = first[at + row] * _HALVES[below]
                        for k in range(_BLOCK):
                            padded[j + row + k] += factor * second[start + k]
            for k in range(2 * _BLOCK):
                sums[2 * _BLOCK * block + k] = padded[k]
            exponents[block] = top
    return result
