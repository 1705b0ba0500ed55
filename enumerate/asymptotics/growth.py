"""The natural logarithm of each family's count at large n.

Closed forms are evaluated with the log-gamma function, and meromorphic generating functions at
their nearest pole. The other counts are a `Series`, whose rate comes from the singularity of its
generating function. Call these functions inside a `precision` block.
"""

from collections.abc import Callable

import gmpy2
from gmpy2 import mpfr

from enumerate.asymptotics.series import EXACT_UP_TO, Series
from enumerate.exact.cache import memoised
from enumerate.exact.magnitude import Estimate
from enumerate.recurrences import (
    dendrogram,
    duplication,
    labeled,
    moved_leaves,
    planar,
    plane,
    shapes,
)
from enumerate.recurrences.arities import Arities
from enumerate.recurrences.tanglegram import Tangling

# A function of n and of the number of digits wanted, which estimates the logarithm of a count.
Growth = Callable[[int, int], Estimate]

# Burnside's sum is cut after the symmetries that move twice this many leaves.
_MOST_TANGLEGRAM_TERMS = 120
# The secant method stops when all but this many bits of the working precision have settled.
_GUARD_BITS = 16


def log_factorial(n: int) -> mpfr:
    """Return log n!."""
    return gmpy2.lngamma(mpfr(n + 1))


def unrooted_from_rooted(rooted: Growth) -> Growth:
    """Derive the growth of unrooted labeled trees from that of rooted ones on n − 1 leaves."""
    return lambda n, digits: rooted(n - 1, digits)


def labeled_binary(n: int, digits: int) -> Estimate:
    """Return the logarithm of (2n − 3)!!, the number of rooted labeled binary trees."""
    return Estimate(log_factorial(2 * n - 2) - log_factorial(n - 1) - (n - 1) * gmpy2.log(2))


def plane_binary(n: int, digits: int) -> Estimate:
    """Return the logarithm of the Catalan number C(n − 1), which counts plane binary trees."""
    return Estimate(log_factorial(2 * n - 2) - log_factorial(n - 1) - log_factorial(n))


def ranked_labeled(n: int, digits: int) -> Estimate:
    """Return the logarithm of n!·(n − 1)!/2^(n − 1), the number of ranked labeled trees."""
    return Estimate(log_factorial(n) + log_factorial(n - 1) - (n - 1) * gmpy2.log(2))


def ranked_unlabeled(n: int, digits: int) -> Estimate:
    """Estimate the logarithm of the number of ranked shapes from the nearest pole of sec + tan.

    The other poles change the count by a fraction of less than 2·3^−n.
    """
    log = gmpy2.log(2) + log_factorial(n - 1) + n * gmpy2.log(2 / gmpy2.const_pi())
    return Estimate(log, _less_than_power_of_two(-n))


def strong_schroeder(n: int, digits: int) -> Estimate:
    """Return the logarithm of n!/2, the number of strongly increasing Schröder trees."""
    return Estimate(log_factorial(n) - gmpy2.log(2))


def weak_schroeder(n: int, digits: int) -> Estimate:
    """Estimate the logarithm of the number of weakly increasing Schröder trees.

    The estimate comes from the real pole of 1/(2 − e^x). The other poles change the count by a
    fraction of less than 4·9^−n.
    """
    log = log_factorial(n - 1) - gmpy2.log(2) - n * gmpy2.log(gmpy2.log(2))
    return Estimate(log, _less_than_power_of_two(-3 * n))


def _less_than_power_of_two(exponent: int) -> mpfr:
    """Return 2^exponent as an error bound, raised to the working precision to avoid underflow."""
    return gmpy2.exp2(max(exponent, -gmpy2.get_context().precision))


def tangled(n: int, digits: int, tangling: Tangling) -> Estimate:
    """Estimate the logarithm of the number of tanglegrams or tangled chains by Burnside's lemma.

    The identity's term is multiplied by the relative weights of the symmetries that move few
    leaves. The remaining symmetries are bounded in the error.
    """
    log_trees = labeled_binary(n if tangling.rooted else n - 1, digits).log
    log = tangling.length * log_trees - log_factorial(n) - gmpy2.log(tangling.side_symmetries)
    # Each tree past the second divides every weight but the identity's by 2n − 3 or more.
    damping = (tangling.length - 2) * ((2 * n - 3).bit_length() - 1)
    negligible = damping > gmpy2.get_context().precision
    # About 2.1 terms are taken for each digit; `tail_bound` accounts for the rest.
    terms = 0 if negligible else min(n // 2, 25 + digits * 21 // 10, _MOST_TANGLEGRAM_TERMS)
    weights = sum(moved_leaves.relative_weight(n, j, tangling) for j in range(1, terms + 1))
    error = moved_leaves.tail_bound(terms) * _less_than_power_of_two(-damping)
    if not (tangling.rooted and tangling.ordered):
        log_rare = gmpy2.log(mpfr(4 * n)) + log_factorial(n) - log_trees + gmpy2.log(mpfr(2 * n))
        error += _less_than_power_of_two(int(log_rare / gmpy2.log(2)) + 1)
    return Estimate(log + gmpy2.log(1 + mpfr(weights)), error)


def _secant_root(function: Callable[[mpfr], mpfr], low: str, high: str) -> mpfr:
    """Find a simple root of a smooth function by the secant method, from two points near it."""
    x, y = mpfr(low), mpfr(high)
    at_x, at_y = function(x), function(y)
    while abs(x - y) > gmpy2.exp2(_GUARD_BITS - gmpy2.get_context().precision):
        x, y = y, y - at_y * (y - x) / (at_y - at_x)
        at_x, at_y = at_y, function(y)
    return y


def _binary_shape_rate() -> mpfr:
    """Return 1/ρ, where 2ρ + B(ρ²) = 1 and so the square root in the series B(x) vanishes."""
    counts = list(enumerate(shapes.binary_table(EXACT_UP_TO)))
    return 1 / _secant_root(
        lambda x: 2 * x + sum(b * x ** (2 * m) for m, b in counts) - 1, "0.40", "0.41"
    )


def _multifurcating_shape_rate() -> mpfr:
    """Return 1/ρ, where (1 + ρ)/2 + A(ρ²)/2 + A(ρ³)/3 + ... = ln 2 for the series A of shapes."""
    counts = shapes.multifurcating_table(EXACT_UP_TO)
    # m times the coefficient of x^m in that sum of A's; it falls as 0.53^m at ρ.
    sums = [0] * (2 * EXACT_UP_TO + 1)
    for size in range(1, EXACT_UP_TO + 1):
        for m in range(2 * size, len(sums), size):
            sums[m] += size * counts[size]

    def excess(x: mpfr) -> mpfr:
        total = mpfr(0)
        for m in range(len(sums) - 1, 0, -1):
            total = (total + mpfr(sums[m]) / m) * x
        return (1 + x) / 2 + total - gmpy2.log(2)

    return 1 / _secant_root(excess, "0.28", "0.29")


def _planar_rate() -> mpfr:
    """Return the rate of growth 1/ρ of planar tanglegrams.

    At ρ, the inner series G reaches 1/16, the radius of A, and F(ρ) = A(1/16) = 1/π − 1/4.
    """
    counts = list(enumerate(planar.table(EXACT_UP_TO // 2)))
    # This is F(ρ) + G(ρ).
    value = 1 / gmpy2.const_pi() - 3 / 16
    return 1 / _secant_root(
        lambda x: 2 * x + sum(f * x ** (2 * m) for m, f in counts) - value, "0.06", "0.07"
    )


def _planar_constant() -> mpfr:
    """Return the constant factor in the leading term for planar tanglegrams.

    The terms of A are asymptotic to 16^(k − 1)/(π·k³), and its slope at its radius is 4/π. With s =
    16ρ·G′(ρ), the constant is therefore s²/(16π + 64).
    """
    x, pi = 1 / _planar_rate(), gmpy2.const_pi()
    twins = sum(2 * m * f * x ** (2 * m) for m, f in enumerate(planar.table(EXACT_UP_TO // 2)))
    return (16 * (2 * x + twins) / (1 + 4 / pi)) ** 2 / (16 * pi + 64)


def _rooted_exponent() -> mpfr:
    return mpfr(-3) / 2


def _unrooted_exponent() -> mpfr:
    return mpfr(-5) / 2


def _duplication_rate() -> mpfr:
    return mpfr(27) / 4


labeled_multifurcating = Series(
    labeled.multifurcating_table, lambda: 1 / (2 * gmpy2.log(2) - 1), _rooted_exponent, factorials=1
)
binary_shapes = Series(shapes.binary_table, _binary_shape_rate, _rooted_exponent)
unrooted_binary_shapes = Series(
    shapes.unrooted_binary_table, _binary_shape_rate, _unrooted_exponent
)
multifurcating_shapes = Series(
    shapes.multifurcating_table, _multifurcating_shape_rate, _rooted_exponent
)
unrooted_multifurcating_shapes = Series(
    shapes.unrooted_multifurcating_table, _multifurcating_shape_rate, _unrooted_exponent
)
plane_multifurcating = Series(
    plane.multifurcating_table, lambda: 3 + gmpy2.sqrt(8), _rooted_exponent
)
ranked_with_ties = Series(
    dendrogram.with_ties_table,
    lambda: 1 / (2 * gmpy2.log(2)),
    lambda: -1 - gmpy2.log(2) / 3,
    factorials=2,
)
duplication_trees = Series(duplication.rooted_table, _duplication_rate, _rooted_exponent)
unrooted_duplication_trees = Series(duplication.unrooted_table, _duplication_rate, _rooted_exponent)
duplication_histories = Series(
    duplication.history_table, lambda: mpfr(1), lambda: mpfr(0), factorials=1
)
planar_tanglegrams = Series(
    planar.table,
    _planar_rate,
    lambda: mpfr(-3),
    nodes=range(EXACT_UP_TO, 138, -6),
    constant=_planar_constant,
)


@memoised
def mergers(arities: Arities, ties: bool) -> Series:
    """Return the series of ranked trees whose arities include 2.

    Of the other arities only 3 is common enough to change the leading term. Without ties, mergers
    of k out of m lineages have a relative weight of order m^(2 − k), so they first show in c_(k−3).
    """
    allows_triples = arities.allows(3)
    next_arity = next((k for k in range(3, EXACT_UP_TO) if arities.allows(k)), EXACT_UP_TO)

    def exponent() -> mpfr:
        if ties:
            return -1 - gmpy2.log(2) / (3 if allows_triples else 1)
        return mpfr(2) / 3 - 1 if allows_triples else mpfr(-1)

    return Series(
        lambda n: dendrogram.merger_table(n, arities, ties),
        lambda: 1 / (2 * gmpy2.log(2)) if ties else mpfr(0.5),
        exponent,
        factorials=2,
        known_zeros=0 if ties else max(next_arity - 4, 0),
    )
