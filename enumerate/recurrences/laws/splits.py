"""Statistics of rooted binary trees that add up over the nodes, by the split at the root."""

from collections.abc import Callable
from enum import Enum
from math import comb
from typing import TYPE_CHECKING, NamedTuple

from gmpy2 import fac, mpz

from enumerate.exact.cache import memoised
from enumerate.exact.marking import PowerSums
from enumerate.exact.progress import track
from enumerate.exact.series import binomials, multiply
from enumerate.recurrences import plane, shapes
from enumerate.recurrences.laws.law import Counts, Moments

if TYPE_CHECKING:
    from enumerate.exact.modular import Points, Residues


class Model(Enum):
    """Labeled trees have the law of plane trees, and ranked ones that of increasing plane trees."""

    PLANE = "plane"
    INCREASING = "increasing"
    SHAPES = "shapes"

    def count(self, n: int) -> mpz:
        if self is Model.INCREASING:
            return fac(n - 1)
        return plane.binary(n) if self is Model.PLANE else shapes.binary(n)


class Toll(NamedTuple):
    """A node with a ≤ b leaves on its two sides adds smaller(a) + larger(b) to the statistic."""

    smaller: Callable[[int], int]
    larger: Callable[[int], int]
    maximum: Callable[[int], int]


CHERRIES = Toll(lambda a: 0, lambda b: int(b == 1), lambda n: n // 2)
SACKIN = Toll(lambda a: a, lambda b: b, lambda n: comb(n + 1, 2) - 1)
COLLESS = Toll(lambda a: -a, lambda b: b, lambda n: comb(n - 1, 2))
COPHENETIC = Toll(lambda a: comb(a, 2), lambda b: comb(b, 2), lambda n: comb(n, 3))


def _values(n: int, toll: Toll, model: Model, points: "Points") -> "Residues":
    """The polynomial of size n at the points. Increasing trees go by their probabilities."""
    import numpy as np

    smaller = np.empty((n // 2 + 1, points.size), dtype=np.uint64)
    larger = np.empty((n, points.size), dtype=np.uint64)
    values: Residues = np.ones(points.size, dtype=np.uint64)
    for size in range(2, n + 1):
        larger[size - 1] = points.shifted(values, toll.larger(size - 1))
        if size - 1 <= n // 2:
            smaller[size - 1] = points.shifted(values, toll.smaller(size - 1))
        half, unequal = size // 2, (size - 1) // 2
        sides = smaller[1 : unequal + 1], larger[size - 1 : half : -1]
        values = 2 * points.reduced(np.einsum("ij,ij->j", *sides))
        if size % 2 == 0:
            values += points.reduced(smaller[half] * larger[half])
        if size % 2 == 0 and model is Model.SHAPES:
            twins = points.stretched(larger[half], 2)
            values += points.shifted(twins, toll.smaller(half) - toll.larger(half))
        divisor = {Model.PLANE: 1, Model.INCREASING: size - 1, Model.SHAPES: 2}[model]
        values = points.scaled(values, pow(divisor, -1, points.prime))
    return points.scaled(values, int(fac(n - 1))) if model is Model.INCREASING else values


@memoised
def counts(n: int, toll: Toll, model: Model) -> Counts:
    from enumerate.exact.modular import interpolated

    def evaluate(points: "Points") -> "Residues":
        return _values(n, toll, model, points)

    return tuple(interpolated(evaluate, toll.maximum(n), model.count(n), n // 2 + 4))


@memoised
def moments(n: int, toll: Toll, model: Model) -> Moments:
    sums = PowerSums.one()
    smaller, larger = [sums], [sums]
    for size in track(range(2, n + 1), "moments"):
        smaller.append(sums.shifted(toll.smaller(size - 1)))
        larger.append(sums.shifted(toll.larger(size - 1)))
        # Increasing trees also interleave the nodes of their two sides.
        orders = binomials(size - 2) if model is Model.INCREASING else [1] * size
        sums = sums.times(0)
        for a, ways in zip(range(1, size // 2 + 1), orders):
            sums += smaller[a].times(ways if 2 * a == size else 2 * ways) * larger[size - a]
        if model is Model.SHAPES:
            if size % 2 == 0:
                half = size // 2
                sums += larger[half].stretched(2).shifted(toll.smaller(half) - toll.larger(half))
            sums = sums.over(2)
    return sums.moments()


@memoised
def heights(n: int, model: Model) -> Counts:
    """By the series z_h of the trees higher than h: z_(h+1) comes from z_h·(2y − z_h)."""
    # Increasing trees go by their probabilities, times (n − 1)! to keep them whole.
    scale = fac(n - 1)
    sizes = range(1, n + 1)
    every = [scale if model is Model.INCREASING else model.count(size) for size in reversed(sizes)]
    every.reverse()
    # higher[i] belongs to h + 2 + i leaves, the fewest that can be higher than h.
    higher, tails = every[1:], [every[-1]]
    for h in track(range(n - 1), "heights"):
        tails.append(higher[-1])
        other = [2 * count for count in every[: h + 1]]
        other += [2 * count - high for count, high in zip(every[h + 1 :], higher)]
        grown = multiply(higher, other, len(higher) - 1) if len(higher) > 1 else []
        if model is Model.INCREASING:
            grown = [count // (scale * (h + 2 + i)) for i, count in enumerate(grown)]
        elif model is Model.SHAPES:
            for i, count in zip(range(h + 1, len(grown), 2), higher):
                grown[i] += count
            grown = [count // 2 for count in grown]
        higher = grown
    return tuple(above - beyond for above, beyond in zip(tails, [*tails[1:], 0]))
