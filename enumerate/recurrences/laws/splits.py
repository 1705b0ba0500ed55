"""Statistics of rooted binary trees that add up over the nodes, by the split at the root."""

from array import array
from collections.abc import Callable, Sequence
from functools import cache, partial
from itertools import pairwise
from math import comb
from operator import mul
from typing import Any, NamedTuple

from gmpy2 import divm, fac, lcm, mpq, mpz

from enumerate.exact.cache import growing, memoised
from enumerate.exact.polynomials import PowerSums
from enumerate.exact.progress import track
from enumerate.exact.series import binomials, dot, multiply
from enumerate.kernels import kernels
from enumerate.recurrences.laws.law import Counts, Moments
from enumerate.recurrences.laws.models import INCREASING, SHAPES, SplitChances, SplitModel

# A call of the kernel takes about a tenth of a second, so that Ctrl-C gets through.
_PRODUCTS_AT_ONCE = 10**9


def _total(model: SplitModel, n: int) -> mpz:
    """The trees of a model that counts them; else a common denominator of the chances."""
    if model.parameter is None:
        return fac(n - 1) if model == INCREASING else mpz(model.units(n, 1)[n])
    chances, denominators = SplitChances(model, n), [mpz(1)] * 2
    for m in range(2, n + 1):
        own = lcm(chances.scales[m].denominator, chances.size_scales[m].denominator)
        below = (denominators[a] * denominators[m - a] for a in range(1, m // 2 + 1))
        denominators.append(own * lcm(*below))
    return mpz(denominators[n] * chances.units[n])


class Toll(NamedTuple):
    """A node with a ≤ b leaves on its two sides adds smaller(a) + larger(b) to the statistic."""

    smaller: Callable[[int], int]
    larger: Callable[[int], int]
    maximum: Callable[[int], int]

    def sides(self, n: int) -> list[list[int]]:
        return [[side(size) for size in range(n + 1)] for side in (self.smaller, self.larger)]


CHERRIES = Toll(lambda a: 0, lambda b: int(b == 1), lambda n: n // 2)
SACKIN = Toll(lambda a: a, lambda b: b, lambda n: comb(n + 1, 2) - 1)
COLLESS = Toll(lambda a: -a, lambda b: b, lambda n: comb(n - 1, 2))
COPHENETIC = Toll(lambda a: comb(a, 2), lambda b: comb(b, 2), lambda n: comb(n, 3))
TOLLS = {"cherries": CHERRIES, "sackin": SACKIN, "colless": COLLESS, "cophenetic": COPHENETIC}


def extremes(statistic: str, n: int, binary: bool = True) -> tuple[int, int]:
    """The least and the greatest value. The least balance index is that of halving at each node."""
    if statistic == "height":
        return (n - 1).bit_length() if binary else min(n - 1, 1), n - 1
    toll = TOLLS[statistic]

    @cache
    def halved(m: int) -> int:
        a, b = m // 2, m - m // 2
        return toll.smaller(a) + toll.larger(b) + halved(a) + halved(b) if a else 0

    if statistic == "cherries":
        return int(n > 1 if binary else n == 2), n // 2
    return halved(n) if binary else n * toll.smaller(1) * (n > 1), toll.maximum(n)


def _values(
    tolls: Sequence[Sequence[int]],
    scales: Sequence[Sequence[mpq]],
    twins: bool,
    powers: Any,
    prime: int,
) -> Any:
    """The last polynomial of `kernels.modular.split_values` at the points."""
    size, tile = len(powers), kernels.modular.TILE
    arguments = (
        *(array("q", [toll % size for toll in side]) for side in tolls),
        *(
            array("I", [divm(s.numerator << 32, s.denominator, prime) for s in own])
            for own in scales
        ),
        twins,
    )
    values, tiles = array("I"), max(1, _PRODUCTS_AT_ONCE // (tile * len(tolls[0]) ** 2))
    while (left := (size - len(values)) // tile) > 0:
        values += kernels.modular.split_values(
            powers, len(values), min(tiles, left), prime, *arguments
        )
    return values


@memoised
def counts(n: int, toll: Toll, model: SplitModel) -> Counts:
    from enumerate.exact.modular import interpolated

    scales, size_scales = model.scales(n, mpq(1))
    tables = scales, size_scales[: n + 1] if any(size_scales) else []
    evaluate = partial(_values, toll.sides(n), tables, model == SHAPES)
    total, avoided = _total(model, n), lcm(*(s.denominator for s in (*scales, *size_scales)))
    scale = total / model.units(n, mpq(1))[n]
    return tuple(interpolated(evaluate, toll.maximum(n), total, n + 1, avoided, scale))


@memoised
def moments(n: int, toll: Toll, model: SplitModel) -> Moments:
    sums = PowerSums.one()
    smaller, larger = [sums], [sums]
    for size in track(range(2, n + 1), "moments"):
        smaller.append(sums.shifted(toll.smaller(size - 1)))
        larger.append(sums.shifted(toll.larger(size - 1)))
        # Increasing trees also interleave the nodes of their two sides.
        orders = binomials(size - 2) if model == INCREASING else [1] * size
        sums = sums.times(0)
        for a, ways in zip(range(1, size // 2 + 1), orders):
            sums += smaller[a].times(ways if 2 * a == size else 2 * ways) * larger[size - a]
        if model == SHAPES:
            if size % 2 == 0:
                half = size // 2
                sums += larger[half].stretched(2).shifted(toll.smaller(half) - toll.larger(half))
            sums = sums.over(2)
    return sums.moments()


@growing
def as_high_as(last: int, n: int, model: SplitModel) -> Counts:
    """The trees of at least each height up to `last`.

    With z_h the series of those higher than h, z_(h+1) comes from z_h·(2y − z_h).
    """
    # Increasing trees go by their probabilities, times (n − 1)! to keep them whole.
    scale = fac(n - 1)
    every = [scale if model == INCREASING else count for count in model.units(n, mpz(1))[1:]]
    # higher[i] belongs to h + 2 + i leaves, the fewest that can be higher than h.
    higher, tails = every[1:], [every[-1]]
    for h in track(range(min(last, n - 1)), "heights"):
        tails.append(higher[-1])
        other = [2 * count for count in every[: h + 1]]
        other += [2 * count - high for count, high in zip(every[h + 1 :], higher)]
        grown = multiply(higher, other, len(higher) - 1) if len(higher) > 1 else []
        if model == INCREASING:
            grown = [count // (scale * (h + 2 + i)) for i, count in enumerate(grown)]
        elif model == SHAPES:
            for i, count in zip(range(h + 1, len(grown), 2), higher):
                grown[i] += count
            grown = [count // 2 for count in grown]
        higher = grown
    return tails + [mpz(0)] * (last + 1 - len(tails))


def heights(n: int, model: SplitModel) -> Counts:
    return tuple(above - beyond for above, beyond in pairwise(as_high_as(n, n, model)))


@memoised
def heights_by_chances(n: int, model: SplitModel) -> Counts:
    """For any model without twins, over a common denominator."""
    chances, total = SplitChances(model, n), _total(model, n)
    splits = [[chances(a, m - a) for a in range(1, m)] for m in range(n + 1)]
    # For each size, the chance of a height up to h.
    low, reached = [mpq(m == 1) for m in range(n + 1)], [mpq(n == 1)]
    for h in track(range(1, n), "heights"):
        low = [
            dot(splits[m], map(mul, low[1:m], low[m - 1 : 0 : -1])) if m > h + 1 else mpq(1)
            for m in range(n + 1)
        ]
        reached.append(low[n])
    return tuple(mpz((b - a) * total) for a, b in pairwise([0, *reached]))
