"""The product of two series of positive floats whose terms span more than a double does."""

from array import array
from typing import Any

import cython

from enumerate.kernels.words import Constant, Int, Long, Longs, Reals

# So many neighbours share a power of two.
BLOCK = 16
_BLOCK = cython.declare(Constant, 16)
_HALVES = cython.declare(Reals, array("d", [0.5**k for k in range(1000)]))


def product(factors: Any, sums: Reals, exponents: Longs, start: Int, step: Int) -> None:
    """Fill in every `step`th block of the product: the 2·BLOCK terms that start there, and their
    exponent.

    Each of the two factors comes as its terms, the exponent of each block, and how many halvings
    lie between the terms of each block. Pairs of blocks are left out if they add less than 2^−80 to
    every term.
    """
    first: Reals = factors[0]
    first_tops: Longs = factors[1]
    first_spans: Longs = factors[2]
    second: Reals = factors[3]
    tops: Longs = factors[4]
    spans: Longs = factors[5]
    blocks: Int = (len(first_tops) - start + step - 1) // step
    # Four pairs of blocks at a time, so that one store serves four products.
    pairs = cython.declare(cython.double[128])
    # Term j of the first blocks times term k of the second, summed over the pairs.
    grid = cython.declare(cython.double[256])
    with cython.nogil:
        for turn in range(blocks):
            block: Int = start + turn * step
            best: Int = 0
            top: Long = first_tops[0] + tops[block]
            for i in range(1, block + 1):
                if first_tops[i] + tops[block - i] > top:
                    best, top = i, first_tops[i] + tops[block - i]
            reach: Long = min(80 + first_spans[best] + spans[block - best], 999)
            for k in range(_BLOCK * _BLOCK):
                grid[k] = 0
            i = 0 if top > -(1 << 29) else block + 1
            while i <= block:
                at: Int = 0
                while i <= block and at < 8 * _BLOCK:
                    below: Long = top - first_tops[i] - tops[block - i]
                    if below <= reach:
                        for k in range(_BLOCK):
                            pairs[at + k] = first[i * _BLOCK + k] * _HALVES[below]
                            pairs[at + _BLOCK + k] = second[(block - i) * _BLOCK + k]
                        at += 2 * _BLOCK
                    i += 1
                for k in range(at, 8 * _BLOCK):
                    pairs[k] = 0
                for j in range(_BLOCK):
                    for k in range(_BLOCK):
                        for at in range(0, 8 * _BLOCK, 32):
                            grid[j * _BLOCK + k] += pairs[at + j] * pairs[at + _BLOCK + k]
            for j in range(_BLOCK):
                for k in range(_BLOCK):
                    sums[2 * _BLOCK * block + j + k] += grid[j * _BLOCK + k]
            exponents[block] = top
