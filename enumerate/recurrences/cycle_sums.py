"""Sums of Π weight / z_λ over the cycle types λ whose parts are a unit times powers of two.

With the parts in increasing order, the weight of a part depends only on its size and on the sum of
the parts before it. Such a sum factors into one level for each part size. This generalises the
recurrence of Billey, Konvalinka and Matsen (2017), Lemma 9 and equations 20 to 22.
"""

from collections.abc import Callable
from itertools import pairwise

from gmpy2 import divexact, fac, mpq, mpz

from enumerate.exact.progress import track

# Takes the size of a part and the sum of the parts before it, and returns the factor of the part.
Weight = Callable[[int, int], int]


def scale(n: int, unit: int = 1) -> mpz:
    """Return a common multiple of z_λ for all the cycle types λ of n units."""
    return fac(n) * mpz(unit) ** n


def tails(n: int, weight: Weight, unit: int = 1, lowest: int = 1) -> tuple[tuple[mpz, ...], ...]:
    """Return the table of sums over the ways to finish a cycle type of n units.

    Entry [h][j] is `scale` times the sum when j·2^h units are left, to be filled with parts of at
    least 2^h units. It corresponds to r(h, j, s) in equation 21 of the paper. The levels below
    `lowest` are left empty.
    """
    levels = [(scale(n, unit),)]
    for h in range(n.bit_length() - 1, lowest - 1, -1):
        size, most = unit << h, n >> h
        # factors[j] belongs to the part that is placed when j such parts would fill the rest.
        factors = [0, *(weight(size, n * unit - j * size) for j in range(1, most + 1))]
        coarser = levels[-1]
        states = track(range(most + 1), f"cycles of length {size}")
        levels.append(tuple(_tail(j, size, factors, coarser) for j in states))
    return (*[()] * lowest, *reversed(levels))


def _tail(j: int, size: int, factors: list[int], coarser: tuple[mpz, ...]) -> mpz:
    """Return entry j of one level, from the next coarser level.

    Horner's rule makes every product one of a big number and a small one.
    """
    total, square = coarser[0], size * size
    for rest in range(1, j // 2 + 1):
        used = j - 2 * rest
        pair = factors[2 * rest] * factors[2 * rest - 1]
        total = divexact(total * pair, square * (used + 1) * (used + 2)) + coarser[rest]
    return divexact(total * factors[j], size) if j % 2 else total


def cycle_sum(n: int, weight: Weight, unit: int = 1) -> mpq:
    """Return the sum over the cycle types of n units, working down from the largest parts."""
    factors = [0, *(weight(unit, (n - j) * unit) for j in range(1, n + 1))]
    return mpq(_tail(n, unit, factors, tails(n, weight, unit)[1]), scale(n, unit))


def ones_and_twos(
    n: int, one: int, two: Callable[[int], int], ratio: Callable[[int], int], degree: int
) -> list[mpz]:
    """Return n! times the sums over the types of 1s and 2s, for totals n mod 2, ..., n − 2, n.

    The first 1 has the weight `one`. After m leaves, a 2 has the weight two(m), and a pair of 1s
    has ratio(m) times that, where `ratio` is a polynomial of the given `degree`. So the 1s form a
    hypergeometric series and the 2s an exponential. Their product obeys a recurrence of order
    degree + 1, which docs/methods.md derives.
    """
    sums = [scale(n) * one ** (n % 2)]
    for total in range(n % 2 + 2, n + 1, 2):
        differences = [ratio(total - 2 - 2 * i) for i in range(degree + 1)]
        value, twos = mpz(0), 1
        for t in range(1, min(max(degree + 1, 2), len(sums)) + 1):
            coefficient = sum(differences[:1]) + {1: 2 * total - 3, 2: -1}.get(t, 0)
            differences = [(b - a) // (2 * t) for a, b in pairwise(differences)]
            twos *= two(total - 2 * t)
            value += coefficient * twos * sums[-t]
        sums.append(divexact(value, total * (total - 1)))
    return sums


def cycle_sums(n: int, weight: Weight, unit: int = 1) -> list[mpz]:
    """Return `scale` times the sums for 0 to n units, in one pass up from the smallest parts."""
    sums = [scale(n, unit)] + [mpz(0)] * n
    for h in range(n.bit_length()):
        step, size = 1 << h, unit << h
        factors = [weight(size, start * unit) for start in range(n - step + 1)]
        for start in track(range(n - step, -1, -1), f"cycles of length {size}"):
            term, divisor = sums[start], 0
            for end in range(start + step, n + 1, step) if term else ():
                divisor += size
                term = divexact(term * factors[end - step], divisor)
                sums[end] += term
    return sums
