"""The exactly uniform choices of `randomness`, by the million. Importing this loads NumPy."""

from random import Random

import numpy as np
from numpy.typing import NDArray

from enumerate.exact.randomness import WORD, below, digit_of_word

Integers = NDArray[np.int64]


def _words(rng: Random, rows: int, columns: int) -> NDArray[np.uint64]:
    return np.frombuffer(rng.randbytes(8 * rows * columns), "<u8").reshape(rows, columns)


def digit_rows(rng: Random, radices: Integers, rows: int) -> Integers:
    """What `rows` calls of `uniform_digits` give, as one array."""
    words = _words(rng, rows, len(radices))
    digits = (words % radices.astype(np.uint64)).astype(np.int64)
    for row, column in zip(*np.nonzero(words >= np.uint64(WORD - int(radices.max())))):
        digits[row, column] = digit_of_word(rng, int(words[row, column]), int(radices[column]))
    return digits


def permutation_rows(rng: Random, size: int, rows: int) -> Integers:
    """Uniform permutations of range(size), one a row: the orders of distinct random keys."""
    keys = _words(rng, rows, size)
    orders = keys.argsort(axis=1)
    rising = np.take_along_axis(keys, orders, axis=1)
    for row in np.flatnonzero((rising[:, 1:] == rising[:, :-1]).any(axis=1)):
        orders[row] = permutation_rows(rng, size, 1)[0]
    return orders


def uniform_subset(rng: Random, size: int, chosen: int) -> NDArray[np.bool_]:
    """A uniform subset of `chosen` out of `size` places, as a mask.

    Independent coins come near the wanted number, and flips of uniform places close the gap.
    Neither step tells the places apart, so all subsets are equally likely.
    """
    coins = np.frombuffer(rng.randbytes(2 * size), "<u2")
    mask = coins < min(65535, (chosen << 16) // size)
    surplus = int(mask.sum()) - chosen
    while surplus:
        place = below(rng, size)
        if mask[place] == (surplus > 0):
            mask[place] = surplus < 0
            surplus += 1 if surplus < 0 else -1
    return mask


def excursion(rng: Random, rises: int, rise: int) -> tuple[NDArray[np.bool_], Integers]:
    """A uniform walk of `rises` steps +rise, and steps −1, that is first negative at its end.

    Returns which steps rise, and the height before each step. By the cycle lemma, exactly one
    rotation of any arrangement of these steps is such a walk.
    """
    rising = uniform_subset(rng, rises * (rise + 1) + 1, rises)
    heights = np.cumsum(rising * (rise + 1) - 1, dtype=np.int64)
    lowest = int(heights.argmin())
    before = np.concatenate((heights[lowest:], heights[:lowest] - 1)) - heights[lowest]
    return np.roll(rising, -lowest - 1), before
