"""Counts of rooted binary trees by the number of clusters that they share with a given tree.

The trees that hold a set of clusters number Π (2k − 3)!! over the nodes of its tree, k being their
children. So each node of the given tree has a polynomial P in y, where y^k means that its open
component has k children, and close(y^k) = (2k − 3)!!. To its parent a leaf gives y, and a node
P + (z − 1)·y·close(P). The root closes to Σ count·z^shared.
"""

import math
from array import array
from collections.abc import Sequence
from functools import partial
from heapq import nlargest
from typing import Any

import gmpy2
from gmpy2 import double_fac, mpfr, mpz

from enumerate.exact.modular import interpolated
from enumerate.exact.progress import track
from enumerate.kernels import kernels

# The step of the trapezoid rule, and how far its sum goes past the peak of the integrand.
# docs/methods.md bounds the error that each causes.
_STEP, _REACH = 0.5, 7


def _values(arities: Any, powers: Any, prime: int) -> Any:
    return kernels.modular.shared_cluster_values(arities, powers, prime)


def counts(arities: Sequence[int]) -> list[mpz]:
    """Count the trees that share 0, 1, ... clusters with the tree of these arities in preorder."""
    n = arities.count(0)
    if n < 3:
        return [mpz(1)]
    evaluate = partial(_values, array("i", arities))
    # A product that is left unreduced may be twice the prime.
    return interpolated(evaluate, len(arities) - n - 1, double_fac(2 * n - 3), 4 * n)


def _weight(u: mpfr) -> tuple[float, int]:
    """Return the quadrature weight at u, as a mantissa and an exponent in base 2^64.

    The integral is close(y^k), which is the mean of u^(2k − 2) for a standard normal u.
    """
    weight = 2 * _STEP * gmpy2.exp(-u * u / 2) / gmpy2.sqrt(2 * gmpy2.const_pi()) / (u * u)
    exponent = int(gmpy2.floor(gmpy2.log2(weight) / 64))
    return float(weight / gmpy2.exp2(64 * exponent)), exponent


def float_counts(arities: Sequence[int], cap: int, of_shared: bool) -> list[mpfr]:
    """Count the trees in floating point, by their shared clusters or else by their missed ones.

    The last entry stands for `cap` or more clusters, and is correct only if `of_shared` is true.
    Call this inside a `precision` block.
    """
    n = arities.count(0)
    largest = n if of_shared else min(n, sum(nlargest(cap, arities)))
    size = int((math.sqrt(2 * largest) + _REACH) / _STEP)
    points = [(q + 0.5) * _STEP for q in range(size)]
    steps, pending, rows, max_rows = [], list[int](), 0, 0
    for arity in reversed(arities):
        below = [pending.pop() for _ in range(arity)]
        pending.append(min(sum(below) - sum(map(bool, below)) + 1, cap) + 1 if arity else 0)
        rows += pending[-1] - sum(below)
        max_rows = max(max_rows, rows)
        if arity:
            leaves = below.count(0)
            steps.append((arity - leaves, leaves))
    squares, weights = array("d", (u * u for u in points)), [_weight(mpfr(u)) for u in points]
    stack = kernels.quadrature.Polynomials(squares, weights, n, max_rows, cap, of_shared)
    for done, step in enumerate(track(steps, "clusters"), 1):
        stack.push(*step, done == len(steps))
    return [mantissa * gmpy2.exp2(exponent) for mantissa, exponent in stack.closed()]
