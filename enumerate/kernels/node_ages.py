"""Draw the ages of the nodes of binary ranked trees, and turn them into branch lengths.

A row of `ages` has n entries: 0 for the leaves, and then the age of each level from the lowest up.
`words` has 64 random bits for each level of each tree. `words.py` describes a block.
"""

from math import nan
from typing import Any

import cython
from cython.cimports.libc.math import expm1, log, log1p

from enumerate.kernels.decimals import short_value
from enumerate.kernels.words import Constant, Int, Ints, Real, Reals, Text, Word, zeros

_WORD_BYTES = cython.declare(Constant, 8)
# A uniform real number is the midpoint of one of 2^52 equal intervals, so it is never 0 or 1.
_SPARE_BITS = cython.declare(Constant, 64 - 52)
_INTERVAL = cython.declare(Real, 2.0**-52)
# Lengths are rounded to 15 digits, so their sum is within 10^−14 of the age, relatively. Ages that
# differ by this factor therefore keep their order when the tree is read back.
_LEAST_RATIO = cython.declare(Real, 1 + 1e-13)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _exponential(words: Text, index: Int) -> Real:
    """Return an exponential variate of rate 1, by inverting the word with this index."""
    word: Word = 0
    for i in range(_WORD_BYTES):
        word = word << 8 | words[_WORD_BYTES * index + i]
    return -log(((word >> _SPARE_BITS) + 0.5) * _INTERVAL)


def coalescent_ages(words: Text, n: Int, rows: Int) -> Any:
    """Return rows of ages in which k lineages wait an exponential time of rate C(k, 2)."""
    result = zeros("d", rows * n)
    ages: Reals = result
    with cython.nogil:
        for row in range(rows):
            age: Real = 0
            for level in range(1, n):
                lineages: Real = n + 1 - level
                rate: Real = lineages * (lineages - 1) / 2
                age += _exponential(words, row * (n - 1) + level - 1) / rate
                ages[row * n + level] = age
    return result


def birth_death_ages(words: Text, n: Int, rows: Int, birth: Real, survival: Real) -> Any:
    """Return rows of ages under the birth-death model, where `survival` is 1 − death/birth.

    The ages are the n − 1 least of n independent values. Sums of waiting times of rates n, n − 1,
    ..., 2 are the least of n exponential variates, already sorted. They are the ages under the
    Yule model, and an increasing map takes them to the ages for any other rates.
    """
    result = zeros("d", rows * n)
    ages: Reals = result
    with cython.nogil:
        for row in range(rows):
            yule_age: Real = 0
            for level in range(1, n):
                yule_age += _exponential(words, row * (n - 1) + level - 1) / (n + 1 - level)
                age: Real = yule_age
                if survival < 1:
                    age = log1p(survival * expm1(yule_age)) / survival
                ages[row * n + level] = age / birth
    return result


def separate(ages: Reals) -> None:
    """Raise each age that is too near to the one below it for their order to survive rounding."""
    with cython.nogil:
        for i in range(1, len(ages)):
            if ages[i]:
                ages[i] = max(ages[i], ages[i - 1] * _LEAST_RATIO)


def lengths_of(arities: Ints, levels: Ints, ages: Reals, n: Int) -> Any:
    """Return the length above each node of a block of binary trees, and NaN above each root."""
    size: Int = 2 * n - 1
    result = zeros("d", len(arities))
    lengths: Reals = result
    # The age of the parent of each node that is announced but not yet reached.
    stack: Reals = zeros("d", n + 1)
    missing: Real = nan
    with cython.nogil:
        for row in range(len(arities) // size):
            stack[0] = missing
            top: Int = 0
            for node in range(row * size, (row + 1) * size):
                age: Real = ages[row * n + levels[node]] if arities[node] else 0.0
                lengths[node] = short_value(stack[top] - age)
                stack[top] = stack[top + 1] = age
                top += arities[node] - 1
    return result
