"""Counts of tanglegrams and tangled chains (Billey, Konvalinka and Matsen 2017).

By Burnside's lemma each count is a sum over the cycle types λ of the leaves, of the structures
that one permutation of type λ fixes, over z_λ. With P_a = Π (2s − a) over the partial sums s of
the parts in increasing order, except the last, a permutation fixes
- P_1 rooted trees, if its parts are powers of two (Proposition 4 of the paper);
- 2·P_2 − P_3 unrooted trees likewise, or P_3 if its parts are three times powers of two.
"""

from collections.abc import Iterator
from itertools import accumulate
from math import isqrt, perm, prod
from operator import mul
from typing import NamedTuple

from gmpy2 import divexact, iroot, mpq, mpz

from enumerate.exact.arguments import checked_int
from enumerate.exact.cache import memoised, memoised_table
from enumerate.exact.limits import Limit, limited
from enumerate.exact.series import three_term_table
from enumerate.recurrences.cycle_sums import cycle_sum, cycle_sums, levels, ones_and_twos, scale

__all__ = ["binary_partitions", "r", "t", "t_by_partitions", "z"]

COUNT_LIMIT = Limit("counting tanglegrams and tangled chains", 12_000)
TABLE_LIMIT = Limit("a table of tanglegrams or tangled chains", 3_500)
_PARTITION_LIMIT = Limit("the sum over binary partitions", 300)


class Term(NamedTuple):
    """One sum of the form coefficient · Σ Π P_a^power / z_λ.

    It runs over the cycle types whose parts are `unit` times powers of two, and `powers` holds the
    pairs (a, power). A twisted term swaps the two trees, and so counts what λ² fixes.
    """

    coefficient: int
    powers: tuple[tuple[int, int], ...]
    unit: int = 1
    twisted: bool = False

    def weight(self, size: int, start: int) -> int:
        """Return the factor of a part of this size, after parts that add up to `start`."""
        starts = (start, start + size // 2) if self.twisted and size % 2 == 0 else (start,)
        return prod(self.factor(s) for s in starts if s)

    def factor(self, start: int) -> int:
        """Return Π (2s − a)^power at the partial sum s = `start`."""
        return prod(mpz(2 * start - a) ** power for a, power in self.powers)

    @property
    def degree(self) -> int:
        return sum(power for _, power in self.powers)

    def by_levels(self, n: int) -> mpq:
        """Return the sum for n leaves, level by level as in equation 21 of the paper."""
        return cycle_sum(n // self.unit, self.weight, self.unit) if n % self.unit == 0 else mpq(0)

    def has_short_recurrence(self, n: int) -> bool:
        """Tell whether parts 1 and 2 are best handled by their linear recurrence."""
        # The recurrence costs degree² steps a leaf, and the level that it spares n/16.
        return self.unit == 1 and 16 * self.degree**2 < n

    def _ones_and_twos(self, n: int) -> list[mpz]:
        """Return m! times the sum over the types of 1s and 2s, for m = n mod 2, ..., n − 2, n."""
        factor = self.factor
        # Here the first part takes factor(0) like any other, which is divided out.
        first = factor(0)
        if self.twisted:
            heads = ones_and_twos(n, first, lambda m: factor(m) * factor(m + 1), lambda m: 1, 0)
        else:
            heads = ones_and_twos(n, first, factor, lambda m: factor(m + 1), self.degree)
        return [mpz(1), *(divexact(head, first) for head in heads[1:])]

    def by_short_recurrence(self, n: int) -> mpq:
        """Return the sum for n leaves and a unit of 1, handling parts 1 and 2 in linear time."""
        heads, tails = self._ones_and_twos(n)[::-2], levels(n, self.weight, lowest=2)[0]
        # `ways` is n! over the scales of the head, (n − 4j)!, and of the tail, 4^j·j!.
        total, ways = mpz(0), mpz(1)
        for j, (head, tail) in enumerate(zip(heads, tails)):
            total += ways * tail * head
            ways = divexact(ways * perm(n - 4 * j, 4), 4 * (j + 1))
        return mpq(total, scale(n))

    def table(self, n: int) -> list[mpz]:
        """Return scale(m, unit) times the sum for m units, for each m that fits in n leaves."""
        heads = [mpz(1)]
        if self.has_short_recurrence(n):
            heads *= n + 1
            for last in (n - 1, n):
                heads[last % 2 :: 2] = self._ones_and_twos(last)
            return cycle_sums(heads, 2, self.weight)
        for m in range(n // self.unit):
            heads.append(heads[-1] * self.weight(self.unit, m * self.unit))
        return cycle_sums(heads, 1, self.weight, self.unit)


class Tangling(NamedTuple):
    """A kind of tangled chain of `length` trees. Only pairs may be unrooted or unordered."""

    length: int = 2
    rooted: bool = True
    ordered: bool = True

    def terms(self) -> list[Term]:
        """Return the terms of Burnside's sum for this kind of chain."""
        if self.rooted:
            straight = [Term(1, ((1, self.length),))]
            twisted = [Term(1, ((1, 1),), twisted=True)]
        else:
            straight = [
                Term(4, ((2, 2),)),
                Term(-4, ((2, 1), (3, 1))),
                Term(1, ((3, 2),)),
                Term(1, ((3, 2),), unit=3),
            ]
            twisted = [
                Term(2, ((2, 1),), twisted=True),
                Term(-1, ((3, 1),), twisted=True),
                Term(1, ((3, 1),), unit=3, twisted=True),
            ]
        return straight if self.ordered else straight + twisted

    @property
    def side_symmetries(self) -> int:
        return 1 if self.ordered else 2


def check_size(limit: Limit, n: int, length: int) -> None:
    """Refuse a job that is too large. The work grows as n³·length², which limits long chains."""
    limit.check(n)
    longest = max(2, isqrt(4 * limit.size**3 // n**3))
    Limit(f"{limit.job} on {n} leaves", longest, "length").check(length)


def largest_size(limit: Limit, length: int) -> int:
    """Return the largest n that `check_size` accepts for chains of this length."""
    return min(limit.size, int(iroot(4 * limit.size**3 // length**2, 3)[0]))


@memoised
def _term_sum(term: Term, n: int) -> mpq:
    return term.by_short_recurrence(n) if term.has_short_recurrence(n) else term.by_levels(n)


def count(n: int, tangling: Tangling) -> mpz:
    """Count the tangled chains of this kind on n leaves."""
    check_size(COUNT_LIMIT, n, tangling.length)
    total = sum(term.coefficient * _term_sum(term, n) for term in tangling.terms())
    return mpz(total / tangling.side_symmetries)


@memoised_table
def _table(n: int, tangling: Tangling) -> list[mpz]:
    # totals[m] is m! times Burnside's sum for m leaves.
    totals = [mpz(0)] * (n + 1)
    for term in tangling.terms():
        rescaling = mpz(term.coefficient)
        for units, value in enumerate(term.table(n)[1:], 1):
            leaves = units * term.unit
            rescaling *= perm(leaves - 1, term.unit - 1)
            totals[leaves] += rescaling * value
    divisors = accumulate(range(1, n + 1), mul, initial=mpz(tangling.side_symmetries))
    return list(map(divexact, totals, divisors))


def table(n: int, tangling: Tangling) -> tuple[mpz, ...]:
    """Count the tangled chains of this kind for 0 to n leaves."""
    check_size(TABLE_LIMIT, n, tangling.length)
    return _table(n, tangling)


def t(n: int, k: int = 2) -> mpz:
    """Count the tangled chains of k binary trees on n leaves, which for k = 2 are tanglegrams.

    Parameters
    ----------
    n : int
        The number of leaves, at least 1.
    k : int, default 2
        The number of trees in the chain, at least 1.

    Returns
    -------
    mpz
        The number of chains.

    Raises
    ------
    ValueError
        If an argument is too small, or the job exceeds its size limit (`LimitError`).

    References
    ----------
    Billey, Konvalinka and Matsen (2017), Theorems 1 and 3, and Corollary 10.

    Examples
    --------
    >>> t(4), t(4, k=3), t(8, k=1)
    (mpz(13), mpz(151), mpz(23))
    """
    return count(checked_int(n, "n", 1), Tangling(checked_int(k, "k", 1)))


@memoised
def _r(h: int, n: int, s: int, k: int) -> mpq:
    return cycle_sum(n, lambda size, start: mpz(2 * (s + start + size) - 1) ** k, 1 << h)


def r(h: int, n: int, s: int, k: int = 2) -> mpq:
    """Return the factor that the parts of size 2^h or more contribute to the count of chains.

    In particular, t(n, k) = r(0, n, 0, k)/(2n − 1)^k.

    Parameters
    ----------
    h : int
        The level: every remaining part has size at least 2^h.
    n : int
        The sum of the remaining parts, divided by 2^h.
    s : int
        The sum of the smaller parts, which are already placed.
    k : int, default 2
        The number of trees in the chain, at least 1.

    Returns
    -------
    mpq
        The sum over all the ways to choose the remaining parts.

    Raises
    ------
    ValueError
        If an argument is too small, or the job exceeds its size limit (`LimitError`).

    References
    ----------
    Billey, Konvalinka and Matsen (2017), equation 21.

    Examples
    --------
    >>> r(0, 4, 0) / 7**2, r(1, 1, 2)
    (mpq(13,1), mpq(49,2))
    """
    h, n, s, k = (
        checked_int(h, "h"),
        checked_int(n, "n"),
        checked_int(s, "s"),
        checked_int(k, "k", 1),
    )
    Limit("r(h, n, s)", 64, "h").check(h)
    check_size(COUNT_LIMIT, max(n, 1), k)
    return _r(h, n, s, k)


def binary_partitions(n: int) -> Iterator[tuple[int, ...]]:
    """Yield the partitions of n into powers of two.

    Parameters
    ----------
    n : int
        The integer to partition, at least 0.

    Yields
    ------
    tuple of int
        The parts of one partition, in decreasing order.

    Raises
    ------
    ValueError
        If n is negative.

    Examples
    --------
    >>> list(binary_partitions(4))
    [(4,), (2, 2), (2, 1, 1), (1, 1, 1, 1)]
    """
    n = checked_int(n, "n")
    for ones in range(n % 2, n + 1, 2):
        for halved in binary_partitions((n - ones) // 2) if ones < n else [()]:
            yield (*(2 * part for part in halved), *[1] * ones)


def z(partition: tuple[int, ...]) -> mpz:
    """Count the permutations that commute with a given permutation of this cycle type.

    Parameters
    ----------
    partition : tuple of int
        The lengths of the cycles, in any order.

    Returns
    -------
    mpz
        The product of i^m·m! over the distinct parts i, where i occurs m times.

    References
    ----------
    Billey, Konvalinka and Matsen (2017), equation 1.

    Examples
    --------
    >>> z((4, 4, 2, 1, 1))
    mpz(128)
    """
    return prod((scale(partition.count(part), part) for part in set(partition)), start=mpz(1))


@memoised
def t_by_partitions(n: int, k: int = 2) -> mpz:
    """Count the tangled chains by summing over the binary partitions of n, one at a time.

    This equals `t(n, k)`. It follows the theorem literally, and is much slower.

    Parameters
    ----------
    n : int
        The number of leaves, at least 1.
    k : int, default 2
        The number of trees in the chain, at least 1.

    Returns
    -------
    mpz
        The number of chains.

    Raises
    ------
    ValueError
        If an argument is too small, or the job exceeds its size limit (`LimitError`).

    References
    ----------
    Billey, Konvalinka and Matsen (2017), Theorem 3.

    Examples
    --------
    >>> t_by_partitions(10)
    mpz(382728552)
    """
    n, k = checked_int(n, "n", 1), checked_int(k, "k", 1)
    check_size(_PARTITION_LIMIT, n, k)
    total = mpq(0)
    for partition in binary_partitions(n):
        fixed, rest = mpz(1), n
        for part in partition[:-1]:
            rest -= part
            fixed *= 2 * rest - 1
        total += mpq(fixed**k, z(partition))
    return mpz(total)


@limited("a table of binary partition numbers", 2_000_000, least=0)
@memoised_table
def binary_partition_table(n: int) -> list[mpz]:
    """Count the partitions into powers of two of each integer from 0 to n."""
    terms = [mpz(1)]
    for i in range(1, n + 1):
        terms.append(terms[-1] if i % 2 else terms[-1] + terms[i // 2])
    return terms


@limited("a table of Baxter numbers", 50_000, least=0)
@memoised_table
def baxter_table(n: int) -> list[mpz]:
    """Return the Baxter numbers 0 to n, which count twin binary trees."""
    return three_term_table(
        [1, 1], lambda i: (7 * i * i + 7 * i - 2, 8 * (i - 1) * (i - 2), (i + 2) * (i + 3)), n
    )
