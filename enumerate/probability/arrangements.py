"""The arrangements that a permutation test goes through: all of them, or random ones.

An arrangement is a row of integers that holds a few permutations, end to end.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import chain, islice, permutations as orders
from typing import Any, NamedTuple

from enumerate.exact.limits import Limit
from enumerate.exact.progress import track
from enumerate.exact.randomness import Seed, bits_of
from enumerate.families.dendrograms import ranked_gaps
from enumerate.families.ranked import RankedTrees
from enumerate.statistics.cherries import CHERRIES
from enumerate.structures.blocks import Block, WordArray, ints
from enumerate.structures.level_vectors import tree_of_gaps

# Rows of arrangements, and how many arrangements each stands for.
Batch = tuple[WordArray, int]

# A batch compares this many pairs of leaves, which takes some hundredths of a second.
_BATCH_PAIRS = 20_000_000
# To draw an arrangement costs about as much as this many pairs for each leaf.
_PAIRS_PER_DRAWN_LEAF = 100
_ORDERS_PER_BATCH = math.factorial(8)
_WORK_LIMIT = Limit("this permutation test", 10**12, "permutations·n²", "Ask for fewer draws.")


class PermutationTest(NamedTuple):
    """A statistic, and the arrangements that are equally likely under the null hypothesis."""

    # It takes rows of arrangements, end to end, and returns the statistic of each.
    measure: Callable[[Any], Sequence[float]]
    # The permutations that leave the data as they are.
    observed_orders: list[Sequence[int]]
    every_arrangement: Callable[[], Iterator[Batch]]
    # The number of leaves or links whose pairs the statistic compares.
    compared: int
    # A user's statistic may have any scale, so its ties are relative.
    has_relative_ties: bool
    # Whether `_WORK_LIMIT` applies. The tests of release 0.2.0 accept all that they did there.
    is_work_limited: bool = False

    @property
    def sizes(self) -> list[int]:
        """The size of each permutation of an arrangement."""
        return list(map(len, self.observed_orders))


def _batch_size(leaves: int) -> int:
    """Return the number of rows in a batch, if each compares all pairs of `leaves` leaves."""
    return max(1, _BATCH_PAIRS // (leaves * (leaves + _PAIRS_PER_DRAWN_LEAF)))


def random_arrangements(test: PermutationTest, permutations: int, seed: Seed) -> Iterator[Batch]:
    """Yield batches of random arrangements for a test."""
    bits, sizes = bits_of(seed), test.sizes
    n = max(*sizes, test.compared)
    if test.is_work_limited:
        _WORK_LIMIT.check(permutations * n * n)
    batch = _batch_size(n)
    for done in track(range(0, permutations, batch), "permutations"):
        yield bits.permutations(ints(sizes), min(batch, permutations - done)), 1


def every_order(n: int) -> Iterator[Batch]:
    """Yield all orders of n leaves, in batches."""
    every = orders(range(n))
    for _ in track(range(0, math.factorial(n), _ORDERS_PER_BATCH), "permutations"):
        yield ints(chain.from_iterable(islice(every, _ORDERS_PER_BATCH))), 1


def every_arrangement(levels: Sequence[float]) -> Iterator[Batch]:
    """Yield each ranked shape with every order of the leaves, weighted by its mirror images."""
    n, rising = len(levels) + 1, sorted(range(len(levels)), key=levels.__getitem__)
    rows = ints(i for leaves in orders(range(n)) for i in (*rising, *leaves))
    for gaps, _ in track(list(ranked_gaps(RankedTrees(n, labeled=False))), "ranked shapes"):
        for column, gap in enumerate(gaps):
            rows[column :: 2 * n - 1] = ints([rising[gap]]) * math.factorial(n)
        [cherries] = CHERRIES.values(Block.of(tree_of_gaps(gaps)[0]).shapes())
        yield rows, 2 ** (n - 1 - cherries)


def every_triple_arrangement(levels: Sequence[float]) -> Iterator[Batch]:
    """Yield each arrangement of the levels and the leaves with every order of the star."""
    import numpy as np

    n = len(levels) + 1
    stars = np.array(list(orders(range(n))), dtype=np.int32)
    for rows, weight in every_arrangement(levels):
        doubles = np.frombuffer(rows, dtype=np.int32).reshape(-1, 2 * n - 1)
        triples: Any = np.hstack(
            [doubles.repeat(len(stars), axis=0), np.tile(stars, (len(doubles), 1))]
        )
        flat: Any = memoryview(triples.ravel())
        yield flat, weight


def every_pair_of_orders(n: int, m: int) -> Iterator[Batch]:
    """Yield each order of n leaves with each order of m leaves."""
    import numpy as np

    left, right = (np.array(list(orders(range(size))), dtype=np.int32) for size in (n, m))
    total = len(left) * len(right)
    for start in track(range(0, total, _ORDERS_PER_BATCH), "permutations"):
        i, j = np.divmod(
            np.arange(start, min(start + _ORDERS_PER_BATCH, total), dtype=np.int64), len(right)
        )
        rows: Any = np.hstack([left[i], right[j]]).ravel()
        flat: Any = memoryview(rows)
        yield flat, 1
