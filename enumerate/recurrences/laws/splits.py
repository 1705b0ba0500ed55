"""Statistics of rooted binary trees that add up over the nodes, by the split at the root."""

from array import array
from collections.abc import Callable, Sequence
from enum import Enum
from functools import partial
from math import comb
from typing import Any, NamedTuple

from gmpy2 import divm, fac, mpq, mpz

from enumerate.exact.cache import memoised
from enumerate.exact.polynomials import PowerSums
from enumerate.exact.progress import track
from enumerate.exact.series import binomials, multiply
from enumerate.kernels import kernels
from enumerate.recurrences import plane, shapes
from enumerate.recurrences.laws.law import Counts, Moments

# A call of the kernel takes about a tenth of a second, so that Ctrl-C gets through.
_PRODUCTS_AT_ONCE = 10**9


class Model(Enum):
    """Labeled trees have the law of plane trees, and ranked ones that of increasing plane trees."""

    PLANE = "plane"
    INCREASING = "increasing"
    SHAPES = "shapes"

    def count(self, n: int) -> mpz:
        if self is Model.INCREASING:
            return fac(n - 1)
        return plane.binary(n) if self is Model.PLANE else shapes.binary(n)

    def scale(self, n: int) -> mpq:
        """The factor of the sum over the splits. Increasing trees go by their probabilities."""
        return mpq(1, {Model.PLANE: 1, Model.INCREASING: n - 1, Model.SHAPES: 2}[self])


class Toll(NamedTuple):
    """A node with a ≤ b leaves on its two sides adds smaller(a) + larger(b) to the statistic."""

    smaller: Callable[[int], int]
    larger: Callable[[int], int]
    maximum: Callable[[int], int]


CHERRIES = Toll(lambda a: 0, lambda b: int(b == 1), lambda n: n // 2)
SACKIN = Toll(lambda a: a, lambda b: b, lambda n: comb(n + 1, 2) - 1)
COLLESS = Toll(lambda a: -a, lambda b: b, lambda n: comb(n - 1, 2))
COPHENETIC = Toll(lambda a: comb(a, 2), lambda b: comb(b, 2), lambda n: comb(n, 3))


def _values(
    tolls: Sequence[Sequence[int]], scales: Sequence[mpq], twins: bool, powers: Any, prime: int
) -> Any:
    """The last polynomial of `kernels.modular.split_values` at the points."""
    size, tile = len(powers), kernels.modular.TILE
    arguments = (
        *(array("q", [toll % size for toll in side]) for side in tolls),
        array("I", [divm(s.numerator << 32, s.denominator, prime) for s in scales]),
        array("I"),
        twins,
    )
    values, tiles = array("I"), max(1, _PRODUCTS_AT_ONCE // (tile * len(scales) ** 2))
    while (left := (size - len(values)) // tile) > 0:
        values += kernels.modular.split_values(
            powers, len(values), min(tiles, left), prime, *arguments
        )
    return values


@memoised
def counts(n: int, toll: Toll, model: Model) -> Counts:
    from enumerate.exact.modular import interpolated

    tolls = [[side(size) for size in range(n + 1)] for side in toll[:2]]
    scales = [mpq(1), mpq(1), *map(model.scale, range(2, n + 1))]
    evaluate = partial(_values, tolls, scales, model is Model.SHAPES)
    scale = model.count(n) if model is Model.INCREASING else 1
    return tuple(interpolated(evaluate, toll.maximum(n), model.count(n), n + 1, scale=scale))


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
