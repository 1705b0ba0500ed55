"""Counts of plane trees, whose children are ordered. Tables are indexed by leaves, from 0."""

from itertools import accumulate

from gmpy2 import comb, divexact, mpz

from enumerate.exact.cache import memoised, memoised_table
from enumerate.exact.limits import limited
from enumerate.exact.series import hypergeometric_sum, three_term_table


def _little_schroeder_rule(n: int) -> tuple[int, int, int]:
    """Return the coefficients of n·s(n) = (6n − 9)·s(n − 1) + (3 − n)·s(n − 2)."""
    return 6 * n - 9, 3 - n, n


@limited("counting plane binary trees", 100_000_000)
@memoised
def binary(n: int) -> mpz:
    """Count the plane binary trees on n leaves: the Catalan number C(n − 1)."""
    return divexact(comb(2 * n - 2, n - 1), n)


@limited("a table of plane binary trees", 50_000)
@memoised_table
def binary_table(n: int) -> list[mpz]:
    """Count the plane binary trees of 0 to n leaves."""
    return three_term_table([0, 1], lambda i: (4 * i - 6, 0, i), n)


@limited("counting plane multifurcating trees", 5_000_000)
@memoised
def multifurcating(n: int) -> mpz:
    """Count the plane trees of any arity on n leaves: the little Schröder number s(n).

    Their series is x + x²·M, where M = 1 + 3x·M + 2x²·M² counts Motzkin paths with weights. So
    s(m + 2) = Σ C(m, 2k)·Catalan(k)·2^k·3^(m − 2k), a sum over the paths with k rises.
    """
    if n < 2:
        return mpz(n)
    m = n - 2
    ratios = [(2 * (m - 2 * k) * (m - 2 * k - 1), 9 * (k + 1) * (k + 2)) for k in range(m // 2)]
    return hypergeometric_sum(mpz(3) ** m, ratios)


@limited("a table of plane multifurcating trees", 50_000)
@memoised_table
def multifurcating_table(n: int) -> list[mpz]:
    """Count the plane trees of any arity, for 0 to n leaves."""
    return three_term_table([0, 1, 1], _little_schroeder_rule, n)


@memoised_table
def forest_table(n: int) -> list[tuple[mpz, ...]]:
    """Count, at [m][s], the sequences of s plane multifurcating trees with m leaves in total.

    The first tree is either a leaf, or is replaced by its two or more children.
    """
    table: list[tuple[mpz, ...]] = [(mpz(1),)]
    for _ in range(n):
        tails = accumulate(reversed(table[-1][1:]), lambda tail, leaf: 2 * tail + leaf, initial=0)
        row = [leaf + tail for leaf, tail in zip(reversed(table[-1]), tails)]
        table.append((mpz(0), *reversed(row)))
    return table


@limited("a table of ranked plane binary trees with ties", 2_000)
@memoised_table
def tied_binary_table(n: int) -> list[mpz]:
    """Count the ranked plane binary trees with ties, for 0 to n leaves.

    To reach m leaves, the last level splits m − k of the k leaves before it.
    """
    terms = [mpz(0), mpz(1)]
    for m in range(2, n + 1):
        terms.append(sum(comb(k, m - k) * terms[k] for k in range((m + 1) // 2, m)))
    return terms
