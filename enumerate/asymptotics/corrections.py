"""The c_i of a count that is its leading term times 1 + c₁/n + c₂/n² + ...

A series here is the list of its first coefficients, from that of n^0.
"""

from collections.abc import Sequence
from itertools import pairwise
from math import comb
from typing import Any

from gmpy2 import fac, mpq

from enumerate.exact.series import dot
from enumerate.recurrences.tanglegram import Tangling, binary_partitions, z


def times(first: Sequence[Any], second: Sequence[Any]) -> list[Any]:
    return [dot(first, second[k::-1]) for k in range(min(len(first), len(second)))]


def exponential(log: Sequence[Any]) -> list[Any]:
    """The constant of the logarithm is left out."""
    series, slopes = [mpq(1)], [k * term for k, term in enumerate(log)][1:]
    for k in range(1, len(log)):
        series.append(dot(slopes, reversed(series)) / k)
    return series


def stirling(terms: int, above: Sequence[Any], below: Sequence[Any] = ()) -> list[mpq]:
    """Of Π Γ(n + a) over Π Γ(n + b), by Bernoulli's polynomials."""
    numbers = [mpq(1)]
    for m in range(1, terms + 2):
        numbers.append(-sum(comb(m + 1, k) * own for k, own in enumerate(numbers)) / (m + 1))

    def at(m: int, shifts: Sequence[Any]) -> mpq:
        return sum(
            comb(m, k) * numbers[k] * mpq(a) ** (m - k) for a in shifts for k in range(m + 1)
        )

    log = [
        mpq(at(k + 1, above) - at(k + 1, below), (-1) ** (k + 1) * k * (k + 1))
        for k in range(1, terms + 1)
    ]
    return exponential([0, *log])


def with_a_leaf_fewer(series: Sequence[Any]) -> list[Any]:
    """With n − 1 in the place of n."""
    return [
        series[0],
        *(
            sum(comb(k - 1, i - 1) * series[i] for i in range(1, k + 1))
            for k in range(1, len(series))
        ),
    ]


def _moving(j: int, terms: int, tangling: Tangling) -> list[mpq]:
    """`moved_leaves.relative_weight` of the symmetries that move 2j leaves."""
    total, length = [mpq(0)] * (terms + 1), tangling.length
    for halves in binary_partitions(j):
        cycles = [2 * half for half in reversed(halves)]
        inner = 2 * j - len(cycles)
        if (order := length * inner - 2 * j) > terms:
            continue
        series = (
            [mpq(0)] * order
            + [mpq(1, z(tuple(cycles)) << length * inner)]
            + [mpq(0)] * (terms - order)
        )
        for i in range(2 * j):
            series[1:] = [own - i * before for before, own in pairwise(series)]
        start = 2 * j + (not tangling.rooted)
        for cycle in cycles:
            for place in [*range(1, cycle)] * length:
                for k in range(1, terms + 1):
                    series[k] += series[k - 1] * mpq(2 * (start - place) + 1, 2)
            start -= cycle
        total = [a + b for a, b in zip(total, series)]
    return total


def tangled(terms: int, tangling: Tangling) -> list[mpq]:
    """For two trees, the weights at n^−k are those of e^(x/8) times a polynomial of degree 2k."""
    length = min(tangling.length, terms + 3)
    weights = [_moving(j, terms, tangling._replace(length=length)) for j in range(2 * terms + 1)]
    inverse = [mpq(-1, 8) ** j / fac(j) * (length == 2 or not j) for j in range(2 * terms + 1)]
    return [sum(times(column, inverse)) for column in zip(*weights)]
