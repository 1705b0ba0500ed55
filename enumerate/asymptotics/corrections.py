"""Exact corrections c_i for counts that equal a leading term times 1 + c₁/n + c₂/n² + ...

A series in 1/n is encoded as the list of its first coefficients, starting with the constant.
"""

from collections.abc import Sequence
from itertools import pairwise
from math import comb
from typing import Any

from gmpy2 import fac, mpq

from enumerate.exact.series import dot
from enumerate.recurrences.tanglegram import Tangling, binary_partitions, z


def times(first: Sequence[Any], second: Sequence[Any]) -> list[Any]:
    """Multiply two series, to the length of the shorter one."""
    return [dot(first, second[k::-1]) for k in range(min(len(first), len(second)))]


def exponential(log: Sequence[Any]) -> list[Any]:
    """Return the exponential of a series, ignoring its constant term."""
    series, slopes = [mpq(1)], [k * term for k, term in enumerate(log)][1:]
    for k in range(1, len(log)):
        series.append(dot(slopes, reversed(series)) / k)
    return series


def stirling(terms: int, above: Sequence[Any], below: Sequence[Any] = ()) -> list[mpq]:
    """Return 1 and the first `terms` corrections of Π Γ(n + a) / Π Γ(n + b).

    The a are the shifts in `above`, and the b those in `below`. By Stirling's series, log Γ(n + a)
    has the coefficient (−1)^(k+1)·B_(k+1)(a)/(k(k + 1)) at n^−k, where B_k is a Bernoulli
    polynomial.
    """
    bernoulli = [mpq(1)]
    for m in range(1, terms + 2):
        bernoulli.append(
            -sum(comb(m + 1, k) * number for k, number in enumerate(bernoulli)) / (m + 1)
        )

    def polynomial_sum(m: int, shifts: Sequence[Any]) -> mpq:
        """Sum the Bernoulli polynomial of degree m over the shifts."""
        return sum(
            comb(m, k) * bernoulli[k] * mpq(a) ** (m - k) for a in shifts for k in range(m + 1)
        )

    log = [
        mpq(
            polynomial_sum(k + 1, above) - polynomial_sum(k + 1, below),
            (-1) ** (k + 1) * k * (k + 1),
        )
        for k in range(1, terms + 1)
    ]
    return exponential([0, *log])


def with_a_leaf_fewer(series: Sequence[Any]) -> list[Any]:
    """Substitute n − 1 for n in a series, and expand the result in 1/n again."""
    return [
        series[0],
        *(
            sum(comb(k - 1, i - 1) * series[i] for i in range(1, k + 1))
            for k in range(1, len(series))
        ),
    ]


def _relative_weight_series(j: int, terms: int, tangling: Tangling) -> list[mpq]:
    """Expand in 1/n the `moved_leaves.relative_weight` of the symmetries that move 2j leaves."""
    total, length = [mpq(0)] * (terms + 1), tangling.length
    for halves in binary_partitions(j):
        cycles = [2 * half for half in reversed(halves)]
        inner = 2 * j - len(cycles)
        if (order := length * inner - 2 * j) > terms:
            continue
        series = [mpq(0)] * (terms + 1)
        series[order] = mpq(1, z(tuple(cycles)) << (length * inner))
        # Multiply by 1 − i/n for each factor of the falling factorial of n.
        for i in range(2 * j):
            series[1:] = [term - i * before for before, term in pairwise(series)]
        start = 2 * j if tangling.rooted else 2 * j + 1
        for cycle in cycles:
            for place in [*range(1, cycle)] * length:
                for k in range(1, terms + 1):
                    series[k] += series[k - 1] * mpq(2 * (start - place) + 1, 2)
            start -= cycle
        total = [a + b for a, b in zip(total, series)]
    return total


def tangled(terms: int, tangling: Tangling) -> list[mpq]:
    """Return 1 and the first `terms` corrections of the number of tanglegrams or tangled chains.

    For two trees, the coefficients of n^−k in the weights for j = 0, 1, ... are those of e^(x/8)
    times a polynomial of degree 2k. Dividing by that exponential therefore leaves a finite sum.
    """
    length = min(tangling.length, terms + 3)
    weights = [
        _relative_weight_series(j, terms, tangling._replace(length=length))
        for j in range(2 * terms + 1)
    ]
    if length == 2:
        inverse = [mpq(-1, 8) ** j / fac(j) for j in range(2 * terms + 1)]
    else:
        inverse = [mpq(1)] + [mpq(0)] * (2 * terms)
    return [sum(times(column, inverse)) for column in zip(*weights)]
