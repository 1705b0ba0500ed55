"""The exact laws of the matched cherries, and of the left tree's cherries, in a tanglegram.

The tanglegrams are rooted and ordered. Their count is a sum over the cycle types of the leaves
(Billey, Konvalinka and Matsen 2017, Theorem 1), which is refined here by inclusion and exclusion.
Mark some cherries, and contract each marked one to a leaf. A cycle of the contracted tree is then
made of k plain leaves, or of k marked cherries, which weigh u^k − 1. The coefficient of u^c in the
sum counts the tanglegrams with c cherries.

The cycles are added in rising order of length. The factor of each then depends only on the numbers
of leaves and of marked cherries before it, which are the state. A sum over m leaves is kept as an
integer by the scale m!, and a polynomial is packed in one integer. docs/methods.md has the factors.
"""

from collections import defaultdict
from collections.abc import Callable
from functools import partial
from math import comb, perm
from typing import NamedTuple

from gmpy2 import divexact, f_mod_2exp, fac, mpz, unpack

from enumerate.exact.progress import track
from enumerate.laws.law import Counts, Law, Moments, from_sums
from enumerate.recurrences import tanglegram
from enumerate.recurrences.cycle_sums import binomial_transform
from enumerate.statistics.cherries import CHERRIES
from enumerate.statistics.registry import OF_PAIRS, statistic_named

# The scaled sum of each state, by its number of marked cherries and then by its number of leaves.
_Sums = dict[int, dict[int, mpz]]
# Takes the numbers of leaves and of marked cherries so far, and the length of the next cycle.
_Factor = Callable[[int, int, int], int]
# Takes a packed polynomial and a length k, and multiplies the polynomial by u^k − 1.
_Marking = Callable[[mpz, int], mpz]
# The powers 0, 1 and 2 of u − 1 give the count, the mean and the variance.
_MOMENT_TERMS = 3


class _Cycles(NamedTuple):
    """The factor of a cycle of plain leaves, and of each kind of cycle of marked cherries."""

    plain: _Factor
    marked: tuple[_Factor, ...]


def _places(leaves: int) -> int:
    """Count the ways to add a cycle to a fixed tree, none of whose cycles is longer."""
    return max(2 * leaves - 1, 1)


def _both_contracted(leaves: int, cherries: int, length: int) -> int:
    """Return the factor of a cycle that is added to two contracted trees."""
    return _places(leaves - cherries) ** 2


def _matched_cherries(leaves: int, cherries: int, length: int) -> int:
    """Return the factor of a cycle of matched cherries, which may return flipped or not."""
    return 2 * _both_contracted(leaves, cherries, length)


def _left_contracted(leaves: int, cherries: int, length: int) -> int:
    """Return the factor of one cycle in the contracted left tree and one in the right tree."""
    return _places(leaves - cherries) * _places(leaves)


def _unflipped_cherries(leaves: int, cherries: int, length: int) -> int:
    """Return the factor of a cycle of left cherries whose leaves form two cycles on the right."""
    return _left_contracted(leaves, cherries, length) * _places(leaves + length)


_MATCHED = _Cycles(_both_contracted, (_matched_cherries,))
# The leaves of flipped cherries form one cycle of twice the length, so those cherries come last.
_LEFT = _Cycles(_left_contracted, (_unflipped_cherries, _left_contracted))


def _with_plain_cycles(sums: _Sums, n: int, length: int, factor: _Factor) -> _Sums:
    """Add any number of cycles of plain leaves, and keep the states that can still reach n."""
    sizes = range(n % length, n + 1, length)
    # Cycle i multiplies the scale by `length` consecutive numbers, of which one is i·length.
    rescalings = [perm(size, length) // (i * length) for i, size in enumerate(sizes[1:], 1)]
    extended: _Sums = {}
    for cherries, row in track(sums.items(), f"cycles of length {length}", len(sums)):
        factors = [
            factor(size, cherries, length) * rescaling for size, rescaling in zip(sizes, rescalings)
        ]
        totals = binomial_transform([row.get(size, mpz(0)) for size in sizes], factors)
        extended[cherries] = {
            size: total
            for size, total in zip(sizes, totals)
            if total and (n - size) % (2 * length) == 0
        }
    return extended


def _with_marked_cycles(sums: _Sums, n: int, length: int, factor: _Factor, mark: _Marking) -> _Sums:
    """Add any number of cycles of one kind, each of `length` marked cherries."""
    step = 2 * length
    extended: _Sums = defaultdict(lambda: defaultdict(mpz))
    for first_cherries, row in track(sums.items(), f"cycles of {length} cherries", len(sums)):
        for first_leaves, term in row.items():
            leaves, cherries, cycles = first_leaves, first_cherries, 0
            while term:
                extended[cherries][leaves] += term
                if leaves + step > n:
                    break
                cycles += 1
                weight = factor(leaves, cherries, length) * perm(leaves + step, step)
                term = mark(divexact(term * weight, step * cycles), length)
                leaves, cherries = leaves + step, cherries + length
    return extended


def _scaled_polynomial(n: int, cycles: _Cycles, mark: _Marking) -> mpz:
    """Return n! times the packed polynomial of the tanglegrams with n leaves."""
    sums: _Sums = {0: {0: mpz(1)}}
    for level in range(n.bit_length()):
        sums = _with_plain_cycles(sums, n, 1 << level, cycles.plain)
        for factor in cycles.marked:
            sums = _with_marked_cycles(sums, n, 1 << level, factor, mark)
    return sum((row.get(n, 0) for row in sums.values()), mpz(0))


def _counts(n: int, cycles: _Cycles) -> Counts:
    """Count the tanglegrams with each value, by evaluating their polynomial at u = 2^width."""
    width = tanglegram.t(n).bit_length()

    def mark(polynomial: mpz, length: int) -> mpz:
        return (polynomial << length * width) - polynomial

    return list(unpack(divexact(_scaled_polynomial(n, cycles, mark), fac(n)), width))


def _moments(n: int, cycles: _Cycles) -> Moments:
    """Return the mean and variance, from the first terms of the polynomial in powers of u − 1."""
    # No coefficient is negative, so none exceeds the final ones, which this width holds.
    labelings = fac(n)
    width = (labelings * tanglegram.t(n) * n * n).bit_length()

    def mark(polynomial: mpz, length: int) -> mpz:
        # With t = u − 1, the mark is k·t + C(k, 2)·t² and higher powers.
        product = (length * polynomial << width) + (comb(length, 2) * polynomial << 2 * width)
        return f_mod_2exp(product, _MOMENT_TERMS * width)

    coefficients = unpack(divexact(_scaled_polynomial(n, cycles, mark), labelings), width)
    count, total, pairs = [*coefficients, mpz(0), mpz(0)][:_MOMENT_TERMS]
    return from_sums(count, total, 2 * pairs + total)


def _law(cycles: _Cycles, largest: int, largest_for_moments: int) -> Law:
    counts, moments = partial(_counts, cycles=cycles), partial(_moments, cycles=cycles)
    return Law(counts, largest, moments, largest_for_moments)


# At these sizes the distribution and the moments each take about ten seconds or less.
LAWS = {
    statistic_named("matched-cherries", OF_PAIRS): _law(_MATCHED, 250, 2_000),
    CHERRIES: _law(_LEFT, 200, 2_000),
}
