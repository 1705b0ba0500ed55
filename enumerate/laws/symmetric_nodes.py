"""The exact law of the number of symmetric nodes, for shapes and for uniform trees.

If x marks a leaf and u a symmetric node, the binary shapes obey

    F(x, u) = x + F(x, u)²/2 + (u − 1/2)·F(x², u²).

A shape of n leaves with k symmetric nodes is that of 2^(n − 1 − k) plane trees.
"""

from functools import partial

from gmpy2 import mpz

from enumerate.exact.cache import memoised
from enumerate.exact.polynomials import Marked, Packed, PowerSums
from enumerate.exact.progress import track
from enumerate.laws.law import Counts, Law, Moments
from enumerate.null_models.shapes import SHAPES
from enumerate.null_models.uniform import UNIFORM

# At these sizes the distribution and the moments each take about ten seconds.
_LARGEST, _LARGEST_FOR_MOMENTS = 450, 2_200


def _weighted_shapes(n: int, leaf: Marked, weight: int) -> list[Marked]:
    """Return the polynomial in u of each size, with a factor `weight` for each asymmetric node."""
    table = [leaf.times(0), leaf]
    # Two copies of one shape have the square of its weight.
    squared = table if weight == 1 or n == 1 else _weighted_shapes(n // 2, leaf, weight**2)
    for m in track(range(2, n + 1), "symmetric nodes"):
        unequal = sum((table[a] * table[m - a] for a in range(1, (m + 1) // 2)), table[0])
        equal = table[0]
        if m % 2 == 0:
            equal = squared[m // 2].stretched(2)
            unequal += (table[m // 2] * table[m // 2] - equal).over(2)
        table.append(unequal.times(weight) + equal.shifted())
    return table


@memoised
def shape_table(n: int) -> tuple[Counts, ...]:
    """Return, for each size up to n, the number of shapes with 0, 1, ... symmetric nodes."""
    table = _weighted_shapes(n, Packed.one(SHAPES.total(n)), 1)
    return tuple(tuple(polynomial.coefficients()) for polynomial in table)


def _shape_counts(n: int) -> Counts:
    return shape_table(n)[n]


def _plane_counts(n: int) -> Counts:
    return [mpz(count) << n - 1 - k for k, count in enumerate(_shape_counts(n))]


@memoised
def _moments(n: int, weight: int) -> Moments:
    return _weighted_shapes(n, PowerSums.one(), weight)[n].moments()


LAWS = {
    SHAPES: Law(_shape_counts, _LARGEST, partial(_moments, weight=1), _LARGEST_FOR_MOMENTS),
    UNIFORM: Law(_plane_counts, _LARGEST, partial(_moments, weight=2), _LARGEST_FOR_MOMENTS),
}
