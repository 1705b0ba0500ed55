"""Counts of strongly and weakly increasing Schröder trees (Bodini, Genitrini and Naima 2019).

A Schröder tree is a plane tree whose internal nodes have at least two children. It grows in steps,
each of which replaces one leaf (strongly increasing) or any nonempty set of leaves (weakly
increasing) by internal nodes. Each node is labeled with its step.
"""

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
    """Return row n, from t_n(u) = n·t_(n−1)(u) + u^n − u^(n−1)."""
    if n == 2:
        return [mpz(0), mpz(0), mpz(1)]
    return [*(n * count for count in row[:-1]), mpz(n - 1), mpz(1)]


def _next_root_leaves(n: int, row: Row) -> list[mpz]:
    """Return row n, from t_n(u) = n·t_(n−1)(u) + (1 − u)·t'_(n−1)(u) + u^n − u^(n−1)."""
    if n == 2:
        return [mpz(0), mpz(0), mpz(1)]
    return [*((n - k) * row[k] + (k + 1) * row[k + 1] for k in range(n - 1)), mpz(0), mpz(1)]


ROOT_ARITY = Triangle(1, [1], _next_root_arity)
ROOT_LEAVES = Triangle(1, [1], _next_root_leaves)


def binary_node_rows(last: int) -> Iterator[Row]:
    """Yield the counts of strong trees by their binary nodes, for 1 to `last` leaves.

    The recurrence is t_n(u) = (1 + (n − 1)u)·t_(n−1)(u) + (n − 2)(1 − u)·t_(n−2)(u).
    """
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
    """Count the strongly increasing trees on n leaves by their number of binary nodes."""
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
    """Count the strongly increasing trees on n leaves: n!/2 from n = 2 on."""
    return fac(n) // 2 if n > 1 else mpz(1)


@limited("a table of strong Schröder trees", 20_000)
@memoised_table
def strong_table(n: int) -> list[mpz]:
    """Count the strongly increasing trees of 0 to n leaves."""
    return [mpz(0), mpz(1), *accumulate(range(3, n + 1), mul, initial=mpz(1))]


@limited("counting weak Schröder trees", 50_000)
@memoised
def weak(n: int) -> mpz:
    """Count the weakly increasing trees on n leaves: the Fubini number of m = n − 1.

    It equals Σ c_j·j^m, where Σ c_j·x^j = Σ (x − 1)^k over k ≤ m.
    """
    if n == 1:
        return mpz(1)
    coefficients = [mpz(0)]
    for i, binomial in zip(range(n), binomials(n)):
        coefficients.append(2 * coefficients[-1] + (-binomial if i % 2 else binomial))
    return power_sum(coefficients[:0:-1], n - 1)


@limited("a table of weak Schröder trees", 15_000)
@memoised_table
def weak_table(n: int) -> list[mpz]:
    """Count the weakly increasing trees of 0 to n leaves, from F′ = 2F² − F."""
    terms = [mpz(1), mpz(1)]
    square = Convolution(terms, terms, n, labeled=True)
    for m in track(range(1, n - 1), "Fubini numbers"):
        terms.append(2 * square.middle(m) + 3 * terms[m])
    return [mpz(0), *terms]


def t(n: int, k: int | None = None) -> mpz:
    """Count the strongly increasing Schröder trees on n leaves, of which there are n!/2 for n ≥ 2.

    Parameters
    ----------
    n : int
        The number of leaves, at least 1.
    k : int, optional
        If given, count only the trees with k internal nodes.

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
    Bodini, Genitrini and Naima (2019), Corollary 3.

    Examples
    --------
    >>> t(6), [int(t(6, k)) for k in range(6)]
    (mpz(360), [0, 1, 14, 71, 154, 120])
    """
    if k is None:
        return strong(n)
    n, k = _checked(n, k)
    return entry(INTERNAL_NODES.row(n), k)


def g(n: int, k: int | None = None) -> mpz:
    """Count the weakly increasing Schröder trees on n leaves.

    Parameters
    ----------
    n : int
        The number of leaves. It may be 0 if k is omitted.
    k : int, optional
        If given, count only the trees that are built in k steps. There are k!·S(n − 1, k), where S
        is the Stirling number of the second kind.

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
    Bodini, Genitrini and Naima (2019), Theorem 13, which has n + 1 in place of n − 1.

    Examples
    --------
    >>> g(5), [int(g(5, k)) for k in range(5)]
    (mpz(75), [0, 1, 14, 36, 24])
    """
    if k is None:
        return weak(n) if checked_int(n, "n") else mpz(0)
    n, k = _checked(n, k)
    return entry(STEPS.row(n), k)


def root_arity(n: int, k: int) -> mpz:
    """Count the strongly increasing Schröder trees on n leaves whose root has k children.

    Parameters
    ----------
    n : int
        The number of leaves, at least 1.
    k : int
        The number of children of the root.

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
    Bodini, Genitrini and Naima (2019), Corollary 7.

    Examples
    --------
    >>> [int(root_arity(5, k)) for k in range(6)]
    [0, 0, 40, 15, 4, 1]
    """
    n, k = _checked(n, k)
    return entry(ROOT_ARITY.row(n), k)


def root_leaves(n: int, k: int) -> mpz:
    """Count the strongly increasing Schröder trees on n leaves with k leaves at the root.

    Parameters
    ----------
    n : int
        The number of leaves, at least 1.
    k : int
        The number of leaves that are children of the root.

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
    Bodini, Genitrini and Naima (2019), the distribution whose moments are in Theorem 9.

    Examples
    --------
    >>> [int(root_leaves(4, k)) for k in range(5)]
    [2, 6, 3, 0, 1]
    """
    n, k = _checked(n, k)
    return entry(ROOT_LEAVES.row(n), k)


def binary_nodes(n: int, k: int) -> mpz:
    """Count the strongly increasing Schröder trees on n leaves with k binary nodes.

    Parameters
    ----------
    n : int
        The number of leaves, at least 1.
    k : int
        The number of nodes that have exactly two children.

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
    Bodini, Genitrini and Naima (2019), the distribution whose moments are in Theorem 10.

    Examples
    --------
    >>> [int(binary_nodes(4, k)) for k in range(4)]
    [1, 5, 0, 6]
    """
    n, k = _checked(n, k)
    return entry(binary_node_row(n), k)
