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
def counts_of_at_least_height(last: int, n: int, model: NullModel) -> Counts:
    """Count the trees of at least each height up to `last`, under a model of `BY_SERIES`.

    Let y be the series of all trees, and z_h that of the trees higher than h. A tree is higher than
    h + 1 if either side of its root is higher than h, so z_(h+1) comes from z_h·(2y − z_h).
    """
    # Under Yule the series holds probabilities, times (n − 1)! to keep them integers.
    scale = fac(n - 1)
    all_trees = [scale if model == YULE else count for count in model.units(n, mpz(1))[1:]]
    # higher[i] belongs to h + 2 + i leaves, the fewest that can be higher than h.
    higher, tails = all_trees[1:], [all_trees[-1]]
    for h in track(range(min(last, n - 1)), "heights"):
        tails.append(higher[-1])
        cofactor = [2 * count for count in all_trees[: h + 1]]
        cofactor += [2 * count - high for count, high in zip(all_trees[h + 1 :], higher)]
        next_higher = multiply(higher, cofactor, len(higher) - 1) if len(higher) > 1 else []
        if model == YULE:
            next_higher = [count // (scale * (h + 2 + i)) for i, count in enumerate(next_higher)]
        elif model == SHAPES:
            # Unordered pairs number (ordered pairs + pairs of equal sides)/2.
            for i, count in zip(range(h + 1, len(next_higher), 2), higher):
                next_higher[i] += count
            next_higher = [count // 2 for count in next_higher]
        higher = next_higher
    return tails + [mpz(0)] * (last + 1 - len(tails))


def counts_by_series(n: int, model: NullModel) -> Counts:
    """Count the trees of each height, under a model of `BY_SERIES`."""
    return tuple(
        above - beyond for above, beyond in pairwise(counts_of_at_least_height(n, n, model))
    )


@memoised
def counts_by_chances(n: int, model: NullModel) -> Counts:
    """Return the probability of each height under any splitting model, times the model's total."""
    split_probability, total = SplitChances(model, n), model.total(n)
    splits = [[split_probability(a, m - a) for a in range(1, m)] for m in range(n + 1)]
    # For each size, the probability of a height of at most h.
    at_most_h, cumulative = [mpq(m == 1) for m in range(n + 1)], [mpq(n == 1)]
    for h in track(range(1, n), "heights"):
        at_most_h = [
            dot(splits[m], map(mul, at_most_h[1:m], at_most_h[m - 1 : 0 : -1]))
            if m > h + 1
            else mpq(1)
            for m in range(n + 1)
        ]
        cumulative.append(at_most_h[n])
    return tuple(mpz((b - a) * total) for a, b in pairwise([0, *cumulative]))
