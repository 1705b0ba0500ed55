"""Uniform plane and labeled trees of any arities, in linear time and without a table.

A node of d children weighs w(d): 1 in a plane tree, and 1/d! in a labeled one. Arities are drawn
with probabilities w(d)·t^(d − 1)/Z. Any t gives the exact law (docs/methods.md). The critical t,
at which Σ d·w(d)·t^(d − 1) = 1, wastes the fewest attempts.
"""

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from gmpy2 import fac, mpfr, mpq

from enumerate.exact.cache import memoised
from enumerate.exact.magnitude import precision
from enumerate.exact.randomness import ExactChoice
from enumerate.kernels import kernels
from enumerate.recurrences.arities import Arities
from enumerate.structures.blocks import Block, from_parent_arrays

if TYPE_CHECKING:
    from enumerate.kernels.bits import Bits

# The kernel takes the total weight Z as a multiple of 1/_SCALE.
_SCALE = 2**32
# The critical t affects only the speed, so it is found roughly.
_BISECTIONS = 24
_BISECTION_DIGITS = 10
_NEGLIGIBLE_WEIGHT = 1e-12


def _weights(n: int, arities: Arities, labeled: bool, t: Any) -> Iterator[tuple[int, Any, Any]]:
    """Yield each arity d, its weight w(d)·t^(d − 1), and a bound on the sum of later weights."""
    last = n if arities.onwards and arities.onwards <= n else max(arities.up_to(n))
    for d in arities.up_to(n):
        weight, ratio = (t ** (d - 1) / fac(d), t / (d + 1)) if labeled else (t ** (d - 1), t)
        if d == last:
            yield d, weight, 0
        elif ratio < 1:
            yield d, weight, weight * ratio / (1 - ratio)
        else:
            yield d, weight, math.inf


def _critical_t(n: int, arities: Arities, labeled: bool) -> mpq:
    """Return a t just below the critical one, by bisection."""

    def is_too_large(t: mpfr) -> bool:
        total = 0
        for d, weight, tail_bound in _weights(n, arities, labeled, t):
            total += d * weight
            if total > 1 or d * tail_bound < _NEGLIGIBLE_WEIGHT:
                break
        return total > 1

    with precision(_BISECTION_DIGITS):
        low, high = mpfr(0), mpfr(1)
        while not is_too_large(high):
            high *= 2
        for _ in range(_BISECTIONS):
            middle = (low + high) / 2
            low, high = (low, middle) if is_too_large(middle) else (middle, high)
        return mpq(low)


@memoised
def renewal_plan(n: int, arities: Arities, labeled: bool) -> tuple[ExactChoice, int, int]:
    """Return the sampler of arities, Z·2^32 rounded up, and the likeliest number of nodes."""
    t, total = _critical_t(n, arities, labeled), mpq(0)
    for _, weight, tail_bound in _weights(n, arities, labeled, t):
        total += weight
        if tail_bound < 0.25 / _SCALE:
            break
    scaled_total = int(math.ceil((total + tail_bound) * _SCALE))  # noqa: RUF046 (it is an mpz)

    def probabilities() -> Iterator[tuple[int, mpq, Any]]:
        scale = mpq(_SCALE, scaled_total)
        for d, weight, tail_bound in _weights(n, arities, labeled, t):
            yield d, weight * scale, tail_bound if tail_bound == math.inf else tail_bound * scale

    # This is (Z·n − 1)/(1 − Z), rounded up.
    likeliest_nodes = -((_SCALE - scaled_total * n) // (_SCALE - scaled_total))
    return ExactChoice(probabilities), scaled_total, max(0, likeliest_nodes)


def renewal_block(n: int, arities: Arities, labeled: bool, bits: "Bits", rows: int) -> Block:
    """Draw `rows` uniform plane trees, or labeled trees, with these arities."""
    if n == 1:
        return Block.of([0] * rows, [1 if labeled else 0] * rows, rows)
    block = Block(
        *kernels.draws.renewal_trees(bits, n, rows, *renewal_plan(n, arities, labeled), labeled)
    )
    return from_parent_arrays(block.parent_rows(n, 2 * n - 1), n) if labeled else block
