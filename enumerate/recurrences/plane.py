"""Trees whose children are ordered. Tables are indexed by the number of leaves, from 0."""

from itertools import accumulate

from gmpy2 import comb, divexact, mpz

from enumerate.exact.cache import memoised, memoised_table
from enumerate.exact.limits import limited
from enumerate.exact.series import three_term_table, three_term_value


def _little_schroeder_rule(n: int) -> tuple[int, int, int]:
    return 6 * n - 9, 3 - n, n


@limited("counting plane binary trees", 100_000_000)
@memoised
def binary(n: int) -> mpz:
    """The Catalan number C(n − 1)."""
    return divexact(comb(2 * n - 2, n - 1), n)


@limited("a table of plane binary trees", 50_000)
@memoised_table
def binary_table(n: int) -> list[mpz]:
    return three_term_table([0, 1], lambda i: (4 * i - 6, 0, i), n)


@limited("counting plane multifurcating trees", 5_000_000)
@memoised
def multifurcating(n: int) -> mpz:
    """The little Schröder number s(n)."""
    return three_term_value([0, 1, 1], _little_schroeder_rule, n)


@limited("a table of plane multifurcating trees", 50_000)
@memoised_table
def multifurcating_table(n: int) -> list[mpz]:
    return three_term_table([0, 1, 1], _little_schroeder_rule, n)


@memoised_table
def forest_table(n: int) -> list[tuple[mpz, ...]]:
    """table[m][s]: the sequences of s plane multifurcating trees with m leaves in all.

    The first tree is a leaf, or gives way to its two or more children.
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
    """The last level splits n − k of the k leaves before it."""
    terms = [mpz(0), mpz(1)]
    for m in range(2, n + 1):
        terms.append(sum(comb(k, m - k) * terms[k] for k in range((m + 1) // 2, m)))
    return terms
