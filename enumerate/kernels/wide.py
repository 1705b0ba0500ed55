"""Multiply two series of positive floats whose terms span a wider range than a double does.

The method is the schoolbook convolution in block floating point: each block of `BLOCK` consecutive
terms has one exponent.
"""

from array import array
from typing import Any

import cython

from enumerate.kernels.words import Constant, Int, Long, Longs, Reals

# This many neighbouring terms share a power of two.
_BLOCK = cython.declare(Constant, 16)
BLOCK = _BLOCK
# The room for four pairs of blocks, which go together so that one store serves four products.
_BATCH = cython.declare(Constant, 128)
# Cython takes only a literal as the size of a C array. These are the ones that are written below.
if (_BATCH, _BLOCK * _BLOCK) != (128, 256):
    raise RuntimeError("the sizes of the C arrays do not match the constants")
# A product that is this many powers of two below a term is left out of it.
_NEGLIGIBLE = cython.declare(Constant, 80)
# The greatest shift that is tabled, which is still clear of the subnormal doubles.
_MAX_SHIFT = cython.declare(Constant, 999)
# An exponent at or below this marks a block of zeros.
_ZERO_EXPONENT = cython.declare(Constant, -(1 << 29))
_HALVES = cython.declare(Reals, array("d", [0.5**k for k in range(_MAX_SHIFT + 1)]))


def product(factors: Any, sums: Reals, exponents: Longs, start: Int, step: Int) -> None:
    """Compute every `step`th block of the product, from block `start`.

    For each block, `sums` receives the 2·BLOCK terms that start there, and `exponents` their
    exponent. `factors` has three arrays for each factor: its terms, the exponent of each block, and
    the number of powers of two that each block spans. A pair of blocks is left out if it adds less
    than a fraction 2^−80 to every term.
    """
    first: Reals = factors[0]
    first_tops: Longs = factors[1]
    first_spans: Longs = factors[2]
    second: Reals = factors[3]
    second_tops: Longs = factors[4]
    second_spans: Longs = factors[5]
    blocks: Int = (len(first_tops) - start + step - 1) // step
    pairs = cython.declare(cython.double[128])  # _BATCH
    # Term j of the first blocks times term k of the second, summed over the pairs.
    grid = cython.declare(cython.double[256])  # _BLOCK * _BLOCK
    with cython.nogil:
        for turn in range(blocks):
            block: Int = start + turn * step
            best: Int = 0
            top: Long = first_tops[0] + second_tops[block]
            for i in range(1, block + 1):
                if first_tops[i] + second_tops[block - i] > top:
                    best, top = i, first_tops[i] + second_tops[block - i]
            reach: Long = min(
                _NEGLIGIBLE + first_spans[best] + second_spans[block - best], _MAX_SHIFT
            )
            for k in range(_BLOCK * _BLOCK):
                grid[k] = 0
            i = 0 if top > _ZERO_EXPONENT else block + 1
            while i <= block:
                at: Int = 0
                while i <= block and at < _BATCH:
                    below: Long = top - first_tops[i] - second_tops[block - i]
                    if below <= reach:
                        for k in range(_BLOCK):
                            pairs[at + k] = first[i * _BLOCK + k] * _HALVES[below]
                            pairs[at + _BLOCK + k] = second[(block - i) * _BLOCK + k]
                        at += 2 * _BLOCK
                    i += 1
                for k in range(at, _BATCH):
                    pairs[k] = 0
                for j in range(_BLOCK):
                    for k in range(_BLOCK):
                        # The step is 2·_BLOCK. Cython makes a C loop only if it is a literal.
                        for at in range(0, _BATCH, 32):
                            grid[j * _BLOCK + k] += pairs[at + j] * pairs[at + _BLOCK + k]
            for j in range(_BLOCK):
                for k in range(_BLOCK):
                    sums[2 * _BLOCK * block + j + k] += grid[j * _BLOCK + k]
            exponents[block] = top
