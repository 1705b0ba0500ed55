"""The probability that random trees pass for duplication trees: a tail of a sum of binomials."""

from collections.abc import Mapping

import gmpy2
from gmpy2 import mpfr, mpq

from enumerate.exact.magnitude import DEFAULT_DIGITS, Estimate, precision, rounded
from enumerate.exact.progress import track
from enumerate.families.duplication import DuplicationTrees
from enumerate.families.family import log_count
from enumerate.families.trees import Trees
from enumerate.probability.repeats import Chance

# The fraction is given if all the trees together have no more leaves than this.
_MOST_LEAVES_FOR_FRACTION = 200
# The result is only printed as a note, so it is skipped if it needs more steps than this.
_MOST_STEPS = 5_000_000
# The share of duplication trees is found to this many digits.
_DIGITS = 30


def probability_of_passing(sizes: Mapping[int, int], passed: int, rooted: bool) -> Chance | None:
    """Return the probability that `passed` or more uniform trees are duplication trees.

    The trees are independent, and sizes[n] of them have n leaves. The result is None if it would
    take long to find.

    Examples
    --------
    >>> probability_of_passing({7: 4}, 1, rooted=False).exact
    mpq(4160,6561)
    """
    families = {n: (DuplicationTrees(n, rooted), Trees(n, rooted)) for n in sizes}
    if sum(n * tree_count for n, tree_count in sizes.items()) <= _MOST_LEAVES_FOR_FRACTION:
        shares = {
            n: mpq(passing.count(), all_trees.count())
            for n, (passing, all_trees) in families.items()
        }
        return Chance.of(_upper_tail(sizes, shares, passed, mpq(1)), DEFAULT_DIGITS)
    if passed * (sum(sizes.values()) - next(iter(sizes.values()))) > _MOST_STEPS:
        return None
    with precision(2 * _DIGITS):
        logs = {
            n: log_count(passing, _DIGITS).over(log_count(all_trees, _DIGITS))
            for n, (passing, all_trees) in families.items()
        }
        # Up to 3 or 4 leaves every tree passes, and rounding must not take a share past 1.
        shares = {n: min(gmpy2.exp(log.log), 1) for n, log in logs.items()}
        tail = _upper_tail(sizes, shares, passed, mpfr(1))
        rounding_error = mpfr(f"1e-{_DIGITS}")
        error = sum(logs[n].error * tree_count for n, tree_count in sizes.items()) + rounding_error
        estimate = Estimate(gmpy2.log(tail), error, all(log.proven for log in logs.values()))
        return Chance(rounded(estimate, DEFAULT_DIGITS)) if tail else None


def _upper_tail(sizes: Mapping[int, int], shares: Mapping[int, mpq], passed: int, one: mpq) -> mpq:
    """Return the probability of at least `passed` passes, by convolving the binomial laws.

    Only positive terms are added, so floats lose no digits.
    """
    # The probability of each number of passes so far; all from `passed` up count as that.
    probabilities = {0: one}
    for n, tree_count in track(sizes.items(), "chances"):
        share, binomial, grown = shares[n], one, dict[int, mpq]()
        for j in range(tree_count + 1):
            probability = binomial * share**j * (1 - share) ** (tree_count - j)
            binomial = binomial * (tree_count - j) / (j + 1)
            for before, earlier in probabilities.items():
                total = min(before + j, passed)
                grown[total] = grown.get(total, 0) + earlier * probability
        probabilities = grown
    return probabilities[passed]
