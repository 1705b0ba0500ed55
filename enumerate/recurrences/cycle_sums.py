"""Sums of Π weight / z_λ over the cycle types λ whose parts are a unit times powers of two.

With the parts in increasing order, the weight of a part depends only on its size and on the sum of
the parts before it. Such a sum factors into one level for each part size. This generalises the
recurrence of Billey, Konvalinka and Matsen (2017), Lemma 9 and equations 20 to 22.

A sum over j parts of size s is kept as an integer by its own scale s^j·j!. Each level is then a
weighted binomial transform of the one before, which needs no division.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from math import perm

from gmpy2 import divexact, fac, mpq, mpz, xmpz

from enumerate.exact.progress import track

# Takes the size of a part and the sum of the parts before it, and returns the factor of the part.
Weight = Callable[[int, int], int]


def scale(n: int, unit: int = 1) -> mpz:
    """Return a common multiple of z_λ for all the cycle types λ of n units."""
    return fac(n) * mpz(unit) ** n


def binomial_transform(values: Sequence[mpz], factors: Sequence[int]) -> Iterator[mpz]:
    """Yield Σ C(j, i)·values[i]·factors[i]···factors[j − 1] over i ≤ j, for each index j.

    Pascal's rule makes every product one of a big number and a small one. An xmpz is changed in
    place, which spares an allocation at each step.
    """
    row, multipliers = list(map(xmpz, values)), list(map(mpz, factors))
    for j in range(len(values)):
        yield mpz(row[0])
        for entry, following, factor in zip(row, row[1:], multipliers[j:]):
            entry *= factor
            entry += following
        row.pop()


def _level_inputs(
    coarser: Sequence[mpz], most: int, size: int, leaves: int, weight: Weight
) -> tuple[list[mpz], list[int]]:
    """Return the values and the factors whose binomial transform is the level of this size.

    The values are those of the coarser level, brought to the scale of this one.
    """
    values, rescaling = [mpz(0)] * (most + 1), mpz(1)
    for pairs, value in enumerate(coarser):
        values[2 * pairs] = value * rescaling
        rescaling *= size * (2 * pairs + 1)
    return values, [weight(size, leaves - j * size) for j in range(1, most + 1)]


def levels(n: int, weight: Weight, unit: int = 1, lowest: int = 1) -> list[list[mpz]]:
    """Return the sums over the ways to finish a cycle type of n units, from level `lowest` up.

    Entry j of level h is scale(j, unit·2^h) times the sum when j·2^h units are left, to be filled
    with parts of at least 2^h units. That sum is r(h, j, s) in equation 21 of the paper.
    """
    found = [[mpz(1)]]
    for h in range(n.bit_length() - 1, lowest - 1, -1):
        size, most = unit << h, n >> h
        level = binomial_transform(*_level_inputs(found[-1], most, size, n * unit, weight))
        found.append(list(track(level, f"cycles of length {size}", most + 1)))
    return found[::-1]


def tails(n: int, weight: Weight, unit: int = 1) -> tuple[tuple[mpz, ...], ...]:
    """Return the `levels`, all at the one scale of n units. Level 0 is left empty."""
    table: list[tuple[mpz, ...]] = [()]
    for h, level in enumerate(levels(n, weight, unit), 1):
        rescaled, rescaling = [], scale(n, unit)
        for j, value in enumerate(level, 1):
            rescaled.append(value * rescaling)
            rescaling //= j * unit << h
        table.append(tuple(rescaled))
    return tuple(table)


def cycle_sum(n: int, weight: Weight, unit: int = 1) -> mpq:
    """Return the sum over the cycle types of n units, working down from the largest parts."""
    values, factors = _level_inputs(levels(n, weight, unit)[0], n, unit, n * unit, weight)
    # Only the last term of the transform is needed, which Horner's rule gives.
    total, binomial = values[0], mpz(1)
    for i in range(n):
        binomial = divexact(binomial * (n - i), i + 1)
        total = total * factors[i] + binomial * values[i + 1]
    return mpq(total, scale(n, unit))


def ones_and_twos(
    n: int, one: int, two: Callable[[int], int], ratio: Callable[[int], int], degree: int
) -> list[mpz]:
    """Return m! times the sum over the types of m leaves in 1s and 2s, for m = n mod 2, ..., n.

    The first 1 has the weight `one`. After m leaves, a 2 has the weight two(m), and a pair of 1s
    has ratio(m) times that, where `ratio` is a polynomial of the given `degree`. So the 1s form a
    hypergeometric series and the 2s an exponential. Their product obeys a recurrence of order
    degree + 1, which docs/methods.md derives.
    """
    sums = [mpz(one) ** (n % 2)]
    for total in range(n % 2 + 2, n + 1, 2):
        differences = [ratio(total - 2 - 2 * i) for i in range(degree + 1)]
        value, twos = mpz(0), 1
        for t in range(1, min(max(degree + 1, 2), len(sums)) + 1):
            coefficient = sum(differences[:1]) + {1: 2 * total - 3, 2: -1}.get(t, 0)
            differences = [(b - a) // (2 * t) for a, b in pairwise(differences)]
            twos *= two(total - 2 * t)
            value += coefficient * twos * perm(total - 2, 2 * t - 2) * sums[-t]
        sums.append(value)
    return sums


def cycle_sums(heads: Sequence[mpz], lowest: int, weight: Weight, unit: int = 1) -> list[mpz]:
    """Return scale(m, unit) times the sum for each number m of units, up from the smallest parts.

    `heads` holds the same for the cycle types whose parts have fewer than 2^lowest units.
    """
    sums, n = list(heads), len(heads) - 1
    for h in track(range(lowest, n.bit_length()), "lengths of cycles"):
        step, size = 1 << h, unit << h
        for first in range(min(step, n + 1 - step)):
            # Part i multiplies the scale by `step` consecutive numbers, of which one is i·step.
            factors = [
                weight(size, start * unit) * (perm(start + step, step) * unit**step // (i * size))
                for i, start in enumerate(range(first, n + 1 - step, step), 1)
            ]
            sums[first::step] = binomial_transform(sums[first::step], factors)
    return sums
