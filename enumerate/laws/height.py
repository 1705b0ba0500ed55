"""The exact distribution of the height of a binary tree, by raising the height step by step."""

from itertools import pairwise
from operator import mul

from gmpy2 import fac, mpq, mpz

from enumerate.exact.cache import memoised, memoised_table
from enumerate.exact.progress import track
from enumerate.exact.series import dot, multiply
from enumerate.laws.law import Counts
from enumerate.null_models.model import NullModel
from enumerate.null_models.shapes import SHAPES
from enumerate.null_models.splitting import SplitChances
from enumerate.null_models.uniform import UNIFORM
from enumerate.null_models.yule import YULE

# Under these models, each step is one product of integer series.
BY_SERIES = (UNIFORM, YULE, SHAPES)


@memoised_table
def as_high_as(last: int, n: int, model: NullModel) -> Counts:
    """Count the trees of at least each height up to `last`, under a model of `BY_SERIES`.

    With z_h the series of those higher than h, z_(h+1) comes from z_h·(2y − z_h).
    """
    # Under Yule the series holds probabilities, times (n − 1)! to keep them integers.
    scale = fac(n - 1)
    every = [scale if model == YULE else count for count in model.units(n, mpz(1))[1:]]
    # higher[i] belongs to h + 2 + i leaves, the fewest that can be higher than h.
    higher, tails = every[1:], [every[-1]]
    for h in track(range(min(last, n - 1)), "heights"):
        tails.append(higher[-1])
        other = [2 * count for count in every[: h + 1]]
        other += [2 * count - high for count, high in zip(every[h + 1 :], higher)]
        grown = multiply(higher, other, len(higher) - 1) if len(higher) > 1 else []
        if model == YULE:
            grown = [count // (scale * (h + 2 + i)) for i, count in enumerate(grown)]
        elif model == SHAPES:
            for i, count in zip(range(h + 1, len(grown), 2), higher):
                grown[i] += count
            grown = [count // 2 for count in grown]
        higher = grown
    return tails + [mpz(0)] * (last + 1 - len(tails))


def counts_by_series(n: int, model: NullModel) -> Counts:
    """Count the trees of each height, under a model of `BY_SERIES`."""
    return tuple(above - beyond for above, beyond in pairwise(as_high_as(n, n, model)))


@memoised
def counts_by_chances(n: int, model: NullModel) -> Counts:
    """Return the probability of each height under any splitting model, times the model's total."""
    chances, total = SplitChances(model, n), model.total(n)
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
