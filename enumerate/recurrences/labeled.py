"""Counts of trees with labeled leaves. Tables are indexed by the number of leaves, from 0."""

from itertools import accumulate
from operator import mul

from gmpy2 import double_fac, mpz

from enumerate.exact.cache import memoised, memoised_table
from enumerate.exact.limits import limited
from enumerate.exact.online import Convolution
from enumerate.exact.progress import track
from enumerate.exact.triangle import PathTriangle, Ways

# Rooted trees with n leaves and k internal nodes. The last leaf either joins one of the k
# nodes, or is grafted above one of the n + k − 2 nodes and leaves of the tree without it.
WARD = PathTriangle(1, stay=Ways(per_k=1), rise=Ways(-2, per_n=1, per_k=1))


@limited("counting labeled binary trees", 30_000_000)
@memoised
def binary(n: int) -> mpz:
    """Count the rooted binary trees on n leaves: (2n − 3)!!."""
    return double_fac(max(2 * n - 3, 0))


@limited("a table of labeled binary trees", 20_000)
@memoised_table
def binary_table(n: int) -> list[mpz]:
    """Count the rooted binary trees of 0 to n leaves."""
    return [mpz(0), *accumulate(range(1, 2 * n - 2, 2), mul, initial=mpz(1))]


@limited("a table of labeled multifurcating trees", 10_000)
@memoised_table
def multifurcating_table(n: int) -> list[mpz]:
    """Count the rooted trees of any arity (Schröder's fourth problem), for 0 to n leaves.

    Their exponential generating function obeys (1 + x)·T′ − (T²)′ = 1.
    """
    terms = [mpz(0), mpz(1)]
    square = Convolution(terms, terms, n, labeled=True)
    square.middle(1)
    for m in track(range(2, n + 1), "trees"):
        terms.append(square.middle(m) - (m - 1) * terms[-1])
    return terms


@limited("counting labeled multifurcating trees", multifurcating_table.limit.size)
def multifurcating(n: int) -> mpz:
    """Count the rooted trees of any arity on n leaves."""
    return multifurcating_table(n)[n]


# Rooting an unrooted tree at its first leaf gives a rooted tree on the other leaves.


@limited("counting labeled binary trees", binary.limit.size)
def unrooted_binary(n: int) -> mpz:
    """Count the unrooted binary trees on n leaves."""
    return binary(max(n - 1, 1))


@limited("a table of labeled binary trees", binary_table.limit.size)
def unrooted_binary_table(n: int) -> tuple[mpz, ...]:
    """Count the unrooted binary trees of 0 to n leaves."""
    return (mpz(0), mpz(1), *binary_table(n)[1:n])


@limited("counting labeled multifurcating trees", multifurcating.limit.size)
def unrooted_multifurcating(n: int) -> mpz:
    """Count the unrooted trees of any arity on n leaves."""
    return multifurcating(max(n - 1, 1))


@limited("a table of labeled multifurcating trees", multifurcating_table.limit.size)
def unrooted_multifurcating_table(n: int) -> tuple[mpz, ...]:
    """Count the unrooted trees of any arity, for 0 to n leaves."""
    return (mpz(0), mpz(1), *multifurcating_table(n)[1:n])
