"""Counts of ranked trees, also called dendrograms (Lapointe and Legendre 1991).

A ranked tree orders its internal nodes by level. Tables are indexed by the number of leaves.
"""

from itertools import accumulate, repeat
from operator import add, mul

from gmpy2 import comb, fac, mpz

from enumerate.exact.cache import memoised, memoised_table
from enumerate.exact.limits import limited
from enumerate.exact.progress import track
from enumerate.exact.series import dot
from enumerate.exact.triangle import PathTriangle, Ways
from enumerate.recurrences import zigzag
from enumerate.recurrences.arities import Arities

__all__ = ["labeled", "unlabeled", "with_ties"]

# Ranked shapes with n leaves and k + 1 cherries. The latest split falls on a leaf of a cherry,
# or on one of the leaves that are in none.
ANDRE = PathTriangle(2, stay=Ways(1, per_k=1), rise=Ways(-1, per_n=1, per_k=-2))
# Partitions of n things into k blocks.
STIRLING = PathTriangle(0, stay=Ways(per_k=1), rise=Ways(1))


@limited("counting labeled ranked trees", 20_000_000)
@memoised
def labeled(n: int) -> mpz:
    """Count the binary dendrograms on n labeled leaves: n!·(n − 1)!/2^(n − 1).

    Parameters
    ----------
    n : int
        The number of leaves, at least 1.

    Returns
    -------
    mpz
        The number of trees.

    Raises
    ------
    ValueError
        If n is too small, or exceeds the size limit (`LimitError`).

    References
    ----------
    Lapointe and Legendre (1991), equation 2.

    Examples
    --------
    >>> labeled(4)
    mpz(18)
    """
    return fac(n - 1) ** 2 * n >> n - 1


@limited("a table of labeled ranked trees", 15_000)
@memoised_table
def labeled_table(n: int) -> list[mpz]:
    """Count the labeled binary dendrograms of 0 to n leaves, as products of C(m, 2)."""
    pairs = (m * (m - 1) // 2 for m in range(2, n + 1))
    return [mpz(0), *accumulate(pairs, mul, initial=mpz(1))]


@limited("counting unlabeled ranked trees", 200_000)
@memoised
def unlabeled(n: int) -> mpz:
    """Count the binary dendrograms on n unlabeled leaves: the zigzag number E(n − 1).

    Parameters
    ----------
    n : int
        The number of leaves, at least 1.

    Returns
    -------
    mpz
        The number of trees.

    Raises
    ------
    ValueError
        If n is too small, or exceeds the size limit (`LimitError`).

    Examples
    --------
    >>> unlabeled(6)
    mpz(16)
    """
    return zigzag.number(n - 1)


@limited("a table of unlabeled ranked trees", 20_000)
@memoised_table
def unlabeled_table(n: int) -> list[mpz]:
    """Count the unlabeled binary dendrograms of 0 to n leaves."""
    return [mpz(0), *zigzag.table(n - 1)]


@limited("counting ranked trees with ties", 5_000)
@memoised_table
def with_ties_table(n: int) -> list[mpz]:
    """Return Lengyel's numbers Z(0) to Z(n), where Z(n) = Σ S(n, k)·Z(k) over k < n.

    The Stirling transform is the n-th power of the map z(k) → k·z(k) + z(k + 1), and one
    antidiagonal of those powers gives the next. This avoids any product of two big numbers.
    """
    terms, diagonal = [mpz(0), mpz(1)], [mpz(1)]
    for m in track(range(2, n + 1), "levels"):
        weighted = list(map(mul, diagonal, range(m - 1, 0, -1)))
        terms.append(sum(weighted))
        diagonal = list(accumulate(weighted, initial=terms[-1]))
    return terms


@limited("counting ranked trees with ties", 5_000)
def with_ties(n: int) -> mpz:
    """Count the dendrograms on n labeled leaves in which several nodes may share a level.

    Nodes may have any number of children. These are Lengyel's numbers.

    Parameters
    ----------
    n : int
        The number of leaves, at least 1.

    Returns
    -------
    mpz
        The number of trees.

    Raises
    ------
    ValueError
        If n is too small, or exceeds the size limit (`LimitError`).

    Examples
    --------
    >>> with_ties(4)
    mpz(32)
    """
    return with_ties_table(n)[n]


@memoised_table
def partition_table(n: int, arities: Arities) -> list[tuple[mpz, ...]]:
    """Count the partitions of m lineages into k blocks, for every m up to n.

    The result is indexed by [m][k]. The size of each block is 1 or an allowed arity.
    """
    table: list[tuple[mpz, ...]] = [(mpz(1),)]
    for m in track(range(1, n + 1), "partitions"):
        row = [mpz(0), *table[-1]]
        for size in arities.up_to(m):
            ways = map(mul, table[m - size], repeat(comb(m - 1, size - 1)))
            row[1 : m - size + 2] = map(add, row[1:], ways)
        table.append(tuple(row))
    return table


@memoised_table
def merger_table(n: int, arities: Arities, ties: bool) -> list[mpz]:
    """Count the labeled ranked trees with these arities, for 0 to n leaves.

    The recurrence sums over the number of lineages that remain above the lowest level.
    """
    terms, partitions = [mpz(0), mpz(1)], partition_table(n, arities) if ties else ()
    for m in track(range(2, n + 1), "levels"):
        one_merger = (comb(m, arity) * terms[m - arity + 1] for arity in arities.up_to(m))
        terms.append(dot(terms, partitions[m]) if ties else sum(one_merger, mpz(0)))
    return terms
