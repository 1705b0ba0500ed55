"""The distribution of the number of cherries in closed form, for each family that has one.

The forms under the uniform and Yule models are those of McKenzie and Steel. The tests check each
against the general recurrence, or against brute force.
"""

from math import comb

from gmpy2 import divexact, fac, mpq, mpz

from enumerate.laws import additive
from enumerate.laws.law import Counts, Law, Moments, constant, from_sums
from enumerate.null_models.yule import YULE
from enumerate.recurrences import dendrogram
from enumerate.statistics.cherries import CHERRIES

# Moments in closed form need no real limit on n.
_ANY_SIZE = 10**100


def _uniform_cherries(n: int, caterpillars: mpz) -> Counts:
    """Return each count from the one before, starting with the trees of one cherry."""
    counts = [mpz(0), caterpillars]
    for k in range(1, n // 2):
        counts.append(divexact(counts[-1] * ((n - 2 * k) * (n - 2 * k - 1)), 4 * k * (k + 1)))
    return counts if n > 1 else [mpz(1)]


def labeled_cherries(n: int) -> Counts:
    """Count the rooted labeled binary trees on n leaves by their number of cherries."""
    return _uniform_cherries(n, fac(n) // 2)


def _plane_cherries(n: int) -> Counts:
    """Count the plane binary trees on n leaves by their number of cherries."""
    return _uniform_cherries(n, mpz(1) << max(n - 2, 0))


def _uniform_cherry_moments(n: int) -> Moments:
    variance = mpq(n * (n - 1) * (n - 2) * (n - 3), 2 * (2 * n - 3) ** 2 * (2 * n - 5))
    return mpq(n * (n - 1), 2 * (2 * n - 3)), variance


def _unrooted_cherries(n: int) -> Counts:
    """Count the unrooted labeled binary trees on n leaves by their number of cherries."""
    if n < 4:
        return [mpz(0)] * comb(n, 2) + [mpz(1)]
    counts = [mpz(0), mpz(0), fac(n) // 8]
    for k in range(2, n // 2):
        counts.append(divexact(counts[-1] * ((n - 2 * k) * (n - 2 * k - 1)), 4 * (k * k - 1)))
    return counts


def _unrooted_cherry_moments(n: int) -> Moments:
    if n < 4:
        return constant(comb(n, 2))
    variance = mpq(n * (n - 1) * (n - 4) * (n - 5), 2 * (2 * n - 5) ** 2 * (2 * n - 7))
    return mpq(n * (n - 1), 2 * (2 * n - 5)), variance


def _ranked_shape_cherries(n: int) -> Counts:
    """Count the ranked shapes on n leaves by their number of cherries."""
    return (mpz(0), *dendrogram.ANDRE.row(n)) if n > 1 else [mpz(1)]


def _ranked_shape_cherry_moments(n: int) -> Moments:
    """Return the mean and the variance of the number of cherries of a ranked shape.

    A shape with c cherries has n − c successors, so the counts at n + 1 and n + 2 give both.
    """
    count, successors, second = (dendrogram.unlabeled(n + i) for i in range(3))
    total = n * count - successors
    return from_sums(count, total, second - n * n * count + (2 * n - 1) * total)


def _yule_cherries(n: int) -> Counts:
    """Count the ranked labeled trees by cherries. A shape with k cherries has n!/2^k labelings."""
    labelings = fac(n)
    return [count * labelings >> k for k, count in enumerate(_ranked_shape_cherries(n))]


def _yule_cherry_moments(n: int) -> Moments:
    if n < 5:
        return additive.moments(n, CHERRIES, YULE)
    return mpq(n, 3), mpq(2 * n, 45)


PLANE = Law(_plane_cherries, 50_000, _uniform_cherry_moments, _ANY_SIZE)
LABELED = Law(labeled_cherries, 20_000, _uniform_cherry_moments, _ANY_SIZE)
UNROOTED_LABELED = Law(_unrooted_cherries, 20_000, _unrooted_cherry_moments, _ANY_SIZE)
RANKED = Law(_yule_cherries, 5_000, _yule_cherry_moments, _ANY_SIZE)
RANKED_SHAPES = Law(_ranked_shape_cherries, 5_000, _ranked_shape_cherry_moments, 150_000)
