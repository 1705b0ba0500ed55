"""The chance that random trees pass for duplication trees."""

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
# A file of many trees of many sizes would need more steps than its note is worth.
_MOST_STEPS = 5_000_000


def chance_of_passing(sizes: Mapping[int, int], passed: int, rooted: bool) -> Chance | None:
    """The chance that `passed` or more are duplication trees, among independent uniform trees of
    which sizes[n] have n leaves. None if it would take long to find.

    >>> chance_of_passing({7: 4}, 1, rooted=False).exact
    mpq(4160,6561)
    """
    families = {n: (DuplicationTrees(n, rooted), Trees(n, rooted)) for n in sizes}
    if sum(n * trees for n, trees in sizes.items()) <= _MOST_LEAVES_FOR_FRACTION:
        shares = {n: mpq(some.count(), every.count()) for n, (some, every) in families.items()}
        return Chance.of(_upper_tail(sizes, shares, passed, mpq(1)), DEFAULT_DIGITS)
    if passed * (sum(sizes.values()) - next(iter(sizes.values()))) > _MOST_STEPS:
        return None
    with precision(60):
        logs = {
            n: log_count(some, 30).over(log_count(every, 30))
            for n, (some, every) in families.items()
        }
        # Up to 3 or 4 leaves every tree passes, and rounding must not take a share past 1.
        shares = {n: min(gmpy2.exp(log.log), 1) for n, log in logs.items()}
        tail = _upper_tail(sizes, shares, passed, mpfr(1))
        error = sum(logs[n].error * trees for n, trees in sizes.items()) + mpfr("1e-30")
        estimate = Estimate(gmpy2.log(tail), error, all(log.proven for log in logs.values()))
        return Chance(rounded(estimate, DEFAULT_DIGITS)) if tail else None


def _upper_tail(sizes: Mapping[int, int], shares: Mapping[int, mpq], passed: int, one: mpq) -> mpq:
    """Only positive terms are added, so floating shares lose no digits."""
    # The chance of each number of passes so far; all from `passed` up count as that.
    chances = {0: one}
    for n, trees in track(sizes.items(), "chances"):
        share, binomial, grown = shares[n], one, dict[int, mpq]()
        for j in range(trees + 1):
            chance = binomial * share**j * (1 - share) ** (trees - j)
            binomial = binomial * (trees - j) / (j + 1)
            for before, earlier in chances.items():
                total = min(before + j, passed)
                grown[total] = grown.get(total, 0) + earlier * chance
        chances = grown
    return chances[passed]
