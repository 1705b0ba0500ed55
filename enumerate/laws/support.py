"""Which values near its extremes a statistic can take, by the root recurrence on bit sets.

A balance index skips values near its extremes: no tree of 65 leaves has a Colless index of 8. The
inversion cannot tell such a probability from a tiny one. Every model gives each tree a positive
probability, so the possible values depend only on whether the trees are binary.

The values of one size are a `base`, which is the least, and a word whose bit i says that base + i
occurs. Values near the greatest are those of the negated statistic. Importing this loads NumPy.
"""

from typing import Any

import numpy as np

from enumerate.exact.progress import track
from enumerate.laws.extremes import extremes
from enumerate.statistics.statistic import Statistic
from enumerate.statistics.tolls import Sides

# The bits of a word, and so the greatest distance from an extreme that is examined.
_WORD_BITS = 64


def is_impossible(statistic: Statistic, n: int, binary: bool, low: int, high: int) -> bool:
    """Return True if it is established that no rooted tree has a value from `low` to `high`.

    Both lie within the range of the statistic. Values far from its extremes give False.

    >>> from enumerate.statistics.colless import COLLESS
    >>> [value for value in range(6, 12) if is_impossible(COLLESS, 65, True, value, value)]
    [8]
    """
    sides, bounds = statistic.toll and statistic.toll.sides(n), extremes(statistic, n, binary)
    if not sides or not bounds:
        return False
    least, greatest = bounds
    for sign, first, last in (
        (1, low - least, high - least),
        (-1, greatest - high, greatest - low),
    ):
        if last < _WORD_BITS:
            return first > 0 and not _least_values(sides, n, binary, sign, last + 1) >> first
    return False


def _least_values(sides: Sides, n: int, binary: bool, sign: int, width: int) -> int:
    """Return the first `width` bits of the word of sign·statistic at size n."""
    tolls = sides[:2] if binary else (sides.smaller, sides.smaller)
    # The two sides of a split, with their tolls. If not binary, the right one is a forest.
    left_bases, right_bases = np.zeros((2, n + 1), dtype=np.int64)
    left_words, right_words = np.zeros((2, n + 1), dtype=np.uint64)
    base, word = 0, 1
    for m in track(range(1, n + 1), "possible values"):
        if m > 1:
            last = m // 2 if binary else m - 1
            left, right = slice(1, last + 1), slice(m - 1, m - last - 1, -1)
            bases = left_bases[left] + right_bases[right]
            if m % 2 == 0:
                bases[-1] += sign * sides.tie
            base, word = _union_of_sums(bases, left_words[left], right_words[right], width)
        left_bases[m], right_bases[m] = (base + sign * toll[m] for toll in tolls)
        left_words[m] = right_words[m] = word
        if not binary and m > 1:
            # A forest is one tree, or else the children of a root.
            bases, words = (
                np.array([base, right_bases[m]], dtype=np.int64),
                np.full(2, word, dtype=np.uint64),
            )
            right_bases[m], right_words[m] = _union_of_sums(
                bases, np.ones_like(words), words, width
            )
    return word


def _union_of_sums(bases: Any, first: Any, second: Any, width: int) -> tuple[int, int]:
    """Return the base and word of all bases[k] + i + j, for bits i of first[k], j of second[k]."""
    base = int(bases.min())
    near = np.flatnonzero(bases < base + width)
    first, shifted = first[near], second[near] << (bases[near] - base).astype(np.uint64)
    word, mask = 0, (1 << width) - 1
    for bit in range(width):
        word |= int(np.bitwise_or.reduce(shifted[first & np.uint64(1 << bit) != 0])) << bit
    return base, word & mask
