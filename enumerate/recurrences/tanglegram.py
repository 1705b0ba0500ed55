"""Tanglegrams and tangled chains (Billey, Konvalinka and Matsen 2017).

By Burnside's lemma each count is a sum over the cycle types λ of the leaves, of the structures
that one permutation of type λ fixes, over z_λ. With P_a = Π (2s − a) over the partial sums s of
the rising parts but the last, a permutation fixes
- P_1 rooted trees, if its parts are powers of two;
- 2·P_2 − P_3 unrooted trees likewise, or P_3 if its parts are three times powers of two.
"""

from collections.abc import Iterator
from math import isqrt, prod
from typing import NamedTuple

from gmpy2 import iroot, mpq, mpz

from enumerate.exact.arguments import checked_int
from enumerate.exact.cache import memoised, memoised_table
from enumerate.exact.limits import Limit, limited
from enumerate.exact.series import dot, three_term_table
from enumerate.recurrences.cycle_sums import cycle_sum, cycle_sums, ones_and_twos, scale, tails

__all__ = ["binary_partitions", "r", "t", "t_by_partitions", "z"]

COUNT_LIMIT = Limit("counting tanglegrams and tangled chains", 10_000)
TABLE_LIMIT = Limit("a table of tanglegrams or tangled chains", 3_000)
_PARTITION_LIMIT = Limit("the sum over binary partitions", 300)


class Term(NamedTuple):
    """coefficient · Σ Π P_a^power / z_λ, over the types whose least possible part is `unit`.

    A twisted term swaps the two trees, and so counts what λ² fixes.
    """

    coefficient: int
    powers: tuple[tuple[int, int], ...]
    unit: int = 1
    twisted: bool = False

    def weight(self, size: int, start: int) -> int:
        starts = (start, start + size // 2) if self.twisted and size % 2 == 0 else (start,)
        return prod(self.factor(s) for s in starts if s)

    def factor(self, start: int) -> int:
        return prod(mpz(2 * start - a) ** power for a, power in self.powers)

    @property
    def degree(self) -> int:
        return sum(power for _, power in self.powers)

    def by_levels(self, n: int) -> mpq:
        """The sum for n leaves, as the paper's r(h, n, s) finds it."""
        return cycle_sum(n // self.unit, self.weight, self.unit) if n % self.unit == 0 else mpq(0)

    def by_short_recurrence(self, n: int) -> mpq:
        """The same for a unit of 1, with the 1s and 2s, most of the work, in linear time."""
        factor = self.factor
        # Here the first part takes factor(0) like any other, which is divided out.
        if self.twisted:
            heads = ones_and_twos(n, factor(0), lambda m: factor(m) * factor(m + 1), lambda m: 1, 0)
        else:
            heads = ones_and_twos(n, factor(0), factor, lambda m: factor(m + 1), self.degree)
        heads[0] *= 1 if n % 2 else factor(0)
        total = dot(heads[::-2], tails(n, self.weight, lowest=2)[2])
        return mpq(total, factor(0) * scale(n) ** 2)


class Tangling(NamedTuple):
    """Which tangled structures are meant. Only pairs of trees may be unrooted or unordered."""

    length: int = 2
    rooted: bool = True
    ordered: bool = True

    def terms(self) -> list[Term]:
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
    """The work grows as n³·length², so longer chains are allowed only on fewer leaves."""
    limit.check(n)
    longest = max(2, isqrt(4 * limit.size**3 // n**3))
    Limit(f"{limit.job} on {n} leaves", longest, "length").check(length)


def largest_size(limit: Limit, length: int) -> int:
    """The largest n that `check_size` lets through."""
    return min(limit.size, int(iroot(4 * limit.size**3 // length**2, 3)[0]))


@memoised
def _term_sum(term: Term, n: int) -> mpq:
    # The recurrence costs degree² steps a leaf, and the level that it spares n/16.
    is_short = term.unit == 1 and 16 * term.degree**2 < n
    return term.by_short_recurrence(n) if is_short else term.by_levels(n)


def count(n: int, tangling: Tangling) -> mpz:
    check_size(COUNT_LIMIT, n, tangling.length)
    total = sum(term.coefficient * _term_sum(term, n) for term in tangling.terms())
    return mpz(total / tangling.side_symmetries)


@memoised_table
def _table(n: int, tangling: Tangling) -> list[mpz]:
    common = scale(n)
    totals = [mpz(0)] * (n + 1)
    for term in tangling.terms():
        units = n // term.unit
        factor = term.coefficient * (common // scale(units, term.unit))
        for i, value in enumerate(cycle_sums(units, term.weight, term.unit)[1:], 1):
            totals[i * term.unit] += factor * value
    return [total // (common * tangling.side_symmetries) for total in totals]


def table(n: int, tangling: Tangling) -> tuple[mpz, ...]:
    check_size(TABLE_LIMIT, n, tangling.length)
    return _table(n, tangling)


def t(n: int, k: int = 2) -> mpz:
    """The number of tangled chains of k trees on n leaves: tanglegrams, for k = 2.

    >>> t(4), t(4, k=3), t(8, k=1)
    (mpz(13), mpz(151), mpz(23))
    """
    return count(checked_int(n, "n", 1), Tangling(checked_int(k, "k", 1)))


@memoised
def _r(h: int, n: int, s: int, k: int) -> mpq:
    return cycle_sum(n, lambda size, start: mpz(2 * (s + start + size) - 1) ** k, 1 << h)


def r(h: int, n: int, s: int, k: int = 2) -> mpq:
    """The paper's equation 21: the share of the parts from 2^h up, which add up to n·2^h and
    follow smaller parts that add up to s. So t(n, k) = r(0, n, 0, k)/(2n − 1)^k.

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
    """The partitions of n into powers of two, each with its largest part first.

    >>> list(binary_partitions(4))
    [(4,), (2, 2), (2, 1, 1), (1, 1, 1, 1)]
    """
    n = checked_int(n, "n")
    for ones in range(n % 2, n + 1, 2):
        for halved in binary_partitions((n - ones) // 2) if ones < n else [()]:
            yield (*(2 * part for part in halved), *[1] * ones)


def z(partition: tuple[int, ...]) -> mpz:
    """The number of permutations that commute with one of this cycle type.

    >>> z((4, 4, 2, 1, 1))
    mpz(128)
    """
    return prod((scale(partition.count(part), part) for part in set(partition)), start=mpz(1))


@memoised
def t_by_partitions(n: int, k: int = 2) -> mpz:
    """t(n, k) as the paper's Theorem 3 states it, one binary partition at a time.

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
    """The number of terms in that sum, for 0 to n leaves."""
    terms = [mpz(1)]
    for i in range(1, n + 1):
        terms.append(terms[-1] if i % 2 else terms[-1] + terms[i // 2])
    return terms


@limited("a table of Baxter numbers", 50_000, least=0)
@memoised_table
def baxter_table(n: int) -> list[mpz]:
    """Twin binary trees, the plane cousins of tanglegrams."""
    return three_term_table(
        [1, 1], lambda i: (7 * i * i + 7 * i - 2, 8 * (i - 1) * (i - 2), (i + 2) * (i + 3)), n
    )
