"""Strongly and weakly increasing Schröder trees (Bodini, Genitrini and Naima 2019)."""

from collections.abc import Iterator
from itertools import accumulate
from operator import mul

from gmpy2 import fac, mpz

from enumerate.exact.arguments import checked_int
from enumerate.exact.cache import memoised, memoised_table
from enumerate.exact.limits import Limit, limited
from enumerate.exact.online import Convolution
from enumerate.exact.progress import track
from enumerate.exact.series import binomials, power_sum
from enumerate.exact.triangle import PathTriangle, Row, Triangle, Ways, entry

__all__ = ["binary_nodes", "g", "root_arity", "root_leaves", "t"]

ROW_LIMIT = Limit("a row of the Schröder triangles", 5_000)

# A leaf widens the latest node, if there is one, or splits one of the n − 1 leaves.
INTERNAL_NODES = Triangle(
    1, [1], lambda n, row: (mpz(0), *(a + (n - 1) * b for a, b in zip((*row[1:], 0), row)))
)
STEPS = PathTriangle(1, stay=Ways(per_k=1), rise=Ways(per_k=1))


def _next_root_arity(n: int, row: Row) -> list[mpz]:
    """t_n(u) = n·t_(n−1)(u) + u^n − u^(n−1)."""
    if n == 2:
        return [mpz(0), mpz(0), mpz(1)]
    return [*(n * count for count in row[:-1]), mpz(n - 1), mpz(1)]


def _next_root_leaves(n: int, row: Row) -> list[mpz]:
    """t_n(u) = n·t_(n−1)(u) + (1 − u)·t'_(n−1)(u) + u^n − u^(n−1)."""
    if n == 2:
        return [mpz(0), mpz(0), mpz(1)]
    return [*((n - k) * row[k] + (k + 1) * row[k + 1] for k in range(n - 1)), mpz(0), mpz(1)]


ROOT_ARITY = Triangle(1, [1], _next_root_arity)
ROOT_LEAVES = Triangle(1, [1], _next_root_leaves)


def binary_node_rows(last: int) -> Iterator[Row]:
    """Rows 1 to `last`, from t_n(u) = (1 + (n − 1)u)·t_(n−1)(u) + (n − 2)(1 − u)·t_(n−2)(u)."""
    # `fresh` counts the trees whose latest node is binary; `row` counts all.
    row: Row = (mpz(1),)
    fresh: Row = ()
    yield row
    for n in track(range(2, last + 1), "rows"):
        widened = [
            entry(row, k) - entry(fresh, k) + entry(fresh, k + 1) if n > 2 else 0 for k in range(n)
        ]
        fresh = (mpz(0), *((n - 1) * count for count in row))
        row = tuple(old + new for old, new in zip(widened, fresh))
        yield row


@memoised
def binary_node_row(n: int) -> Row:
    for row in binary_node_rows(n):
        last = row
    return last


def _checked(n: int, k: int) -> tuple[int, int]:
    n, k = checked_int(n, "n", 1), checked_int(k, "k", None)
    ROW_LIMIT.check(n)
    return n, k


@limited("counting strong Schröder trees", 30_000_000)
@memoised
def strong(n: int) -> mpz:
    return fac(n) // 2 if n > 1 else mpz(1)


@limited("a table of strong Schröder trees", 20_000)
@memoised_table
def strong_table(n: int) -> list[mpz]:
    return [mpz(0), mpz(1), *accumulate(range(3, n + 1), mul, initial=mpz(1))]


@limited("counting weak Schröder trees", 50_000)
@memoised
def weak(n: int) -> mpz:
    """The Fubini number of m = n − 1, as Σ c_j·j^m with Σ c_j·x^j = Σ (x − 1)^k over k ≤ m."""
    if n == 1:
        return mpz(1)
    coefficients = [mpz(0)]
    for i, binomial in zip(range(n), binomials(n)):
        coefficients.append(2 * coefficients[-1] + (-binomial if i % 2 else binomial))
    return power_sum(coefficients[:0:-1], n - 1)


@limited("a table of weak Schröder trees", 15_000)
@memoised_table
def weak_table(n: int) -> list[mpz]:
    """The Fubini numbers, from F′ = 2F² − F."""
    terms = [mpz(1), mpz(1)]
    square = Convolution(terms, terms, n, labeled=True)
    for m in track(range(1, n - 1), "Fubini numbers"):
        terms.append(2 * square.middle(m) + 3 * terms[m])
    return [mpz(0), *terms]


def t(n: int, k: int | None = None) -> mpz:
    """The strongly increasing trees with n leaves, n!/2; or those with k internal nodes.

    >>> t(6), [int(t(6, k)) for k in range(6)]
    (mpz(360), [0, 1, 14, 71, 154, 120])
    """
    if k is None:
        return strong(n)
    n, k = _checked(n, k)
    return entry(INTERNAL_NODES.row(n), k)


def g(n: int, k: int | None = None) -> mpz:
    """The weakly increasing trees with n leaves; or those built in k steps, k!·S(n − 1, k).

    >>> g(5), [int(g(5, k)) for k in range(5)]
    (mpz(75), [0, 1, 14, 36, 24])
    """
    if k is None:
        return weak(n) if checked_int(n, "n") else mpz(0)
    n, k = _checked(n, k)
    return entry(STEPS.row(n), k)


def root_arity(n: int, k: int) -> mpz:
    """The strongly increasing trees with n leaves whose root has k children.

    >>> [int(root_arity(5, k)) for k in range(6)]
    [0, 0, 40, 15, 4, 1]
    """
    n, k = _checked(n, k)
    return entry(ROOT_ARITY.row(n), k)


def root_leaves(n: int, k: int) -> mpz:
    """The strongly increasing trees with n leaves, k of which are children of the root.

    >>> [int(root_leaves(4, k)) for k in range(5)]
    [2, 6, 3, 0, 1]
    """
    n, k = _checked(n, k)
    return entry(ROOT_LEAVES.row(n), k)


def binary_nodes(n: int, k: int) -> mpz:
    """The strongly increasing trees with n leaves and k nodes that have exactly two children.

    >>> [int(binary_nodes(4, k)) for k in range(4)]
    [1, 5, 0, 6]
    """
    n, k = _checked(n, k)
    return entry(binary_node_row(n), k)
