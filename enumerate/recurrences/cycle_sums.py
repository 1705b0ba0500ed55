"""Sums of Π weight / z_λ over the cycle types λ whose parts are a unit times powers of two.

With the parts in rising order, each weighs something that depends only on its size and on the
sum of the parts before it. Such a sum factors level by level, one level to a part size.
"""

from collections.abc import Callable
from itertools import pairwise

from gmpy2 import divexact, fac, mpq, mpz

from enumerate.exact.progress import track

# (size of a part, sum of the parts before it) → its factor
Weight = Callable[[int, int], int]


def scale(n: int, unit: int = 1) -> mpz:
    """A multiple of z_λ for every λ of n units."""
    return fac(n) * mpz(unit) ** n


def tails(n: int, weight: Weight, unit: int = 1, lowest: int = 1) -> tuple[tuple[mpz, ...], ...]:
    """levels[h][j]: `scale` times the sum over the ways to finish a type of n units, when what
    is left is j·2^h units, in parts of 2^h units or more. This is the paper's r(h, j, s).

    The levels below `lowest` are left empty. Horner's rule keeps each step big × small.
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
    total, square = coarser[0], size * size
    for rest in range(1, j // 2 + 1):
        used = j - 2 * rest
        pair = factors[2 * rest] * factors[2 * rest - 1]
        total = divexact(total * pair, square * (used + 1) * (used + 2)) + coarser[rest]
    return divexact(total * factors[j], size) if j % 2 else total


def cycle_sum(n: int, weight: Weight, unit: int = 1) -> mpq:
    """The sum over the types of n units, from the largest parts down."""
    factors = [0, *(weight(unit, (n - j) * unit) for j in range(1, n + 1))]
    return mpq(_tail(n, unit, factors, tails(n, weight, unit)[1]), scale(n, unit))


def ones_and_twos(
    n: int, one: int, two: Callable[[int], int], ratio: Callable[[int], int], degree: int
) -> list[mpz]:
    """n! times the sums over the types of 1s and 2s alone, for the totals n mod 2, ..., n − 2, n.

    A first 1 weighs `one`. After m leaves a 2 weighs two(m), and two 1s weigh ratio(m) times that,
    a polynomial of this degree. So the 1s are a hypergeometric series and the 2s an exponential,
    whose product obeys a recurrence of order degree + 1: docs/methods.md derives it.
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
    """`scale` times the sums over the types of 0 to n units, in one pass from the small parts."""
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
