"""Counts of tandem duplication trees and histories.

The notation and the numbers of equations are those of Gascuel, Hendy, Jean-Marie and McLachlan
(2003). A history is a sequence of events, each of which copies a block of adjacent segments. An
event is visible if none of the segments that it made has been duplicated since.
"""

from collections import deque
from collections.abc import Iterable, Iterator
from itertools import accumulate, islice
from operator import iadd

from gmpy2 import comb, divexact, mpz, xmpz

from enumerate.exact.arguments import checked_int
from enumerate.exact.cache import memoised, memoised_table
from enumerate.exact.limits import Limit, limited
from enumerate.exact.progress import track
from enumerate.exact.triangle import Row, Triangle, entry

__all__ = ["DH", "DT", "RDT", "a", "m", "p"]

_ROW_LIMIT = Limit("a row of the duplication triangles", 20_000)


def _next_row(n: int, row: Row) -> Iterable[mpz]:
    """Return row n of p or a: p(n, k) = p(n − 1, 0) + ... + p(n − 1, k + 1) (equation 5)."""
    sums = list(accumulate(row))
    return sums[1:] + sums[-1:] * 2


ROOTED = Triangle(2, [1], _next_row)
CANONICAL = Triangle(2, [1], lambda n, row: (mpz(0), mpz(1)) if n == 3 else _next_row(n, row))


def _lookup(triangle: Triangle, n: int, k: int) -> mpz:
    n, k = checked_int(n, "n", 1), checked_int(k, "k", None)
    _ROW_LIMIT.check(n)
    return entry(triangle.row(n), k)


def p(n: int, k: int) -> mpz:
    """Count the rooted duplication trees by the position of their leftmost visible event.

    Parameters
    ----------
    n : int
        The number of segments, at least 1.
    k : int
        The number of segments to the right of that event. Outside 0 to n − 2 the count is 0.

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
    Gascuel, Hendy, Jean-Marie and McLachlan (2003), Theorem 2 and equation 5.

    Examples
    --------
    >>> [int(p(6, k)) for k in range(5)]
    [10, 16, 22, 22, 22]
    """
    return _lookup(ROOTED, n, k)


def a(n: int, k: int) -> mpz:
    """Count the canonically rooted duplication trees by their leftmost visible event.

    The canonical root is as near to the last segment as possible, so each unrooted tree is counted
    once.

    Parameters
    ----------
    n : int
        The number of segments, at least 1.
    k : int
        The number of segments to the right of that event. Outside 0 to n − 2 the count is 0.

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
    Gascuel, Hendy, Jean-Marie and McLachlan (2003), Theorem 3.

    Examples
    --------
    >>> [int(a(6, k)) for k in range(5)]
    [5, 8, 11, 11, 11]
    """
    return _lookup(CANONICAL, n, k)


def completion_rows(f: int, n: int) -> Iterator[list[mpz]]:
    """Yield the row m(f, size, 0), ..., m(f, size, size) for each size from f down to n."""
    row = [mpz(1)] * (f + 1)
    yield row
    for size in track(range(f - 1, n - 1, -1), "rows"):
        tails = list(accumulate(reversed(row[:size])))[::-1]
        row = tails[:1] + tails
        yield row


@memoised
def _completions(f: int, n: int) -> Row:
    """Return m(f, n, k) for k from 0 to n."""
    return tuple(deque(completion_rows(f, n), maxlen=1)[0])


def m(f: int, n: int, k: int) -> mpz:
    """Count the rooted trees on f segments that grow from one tree counted by p(n, k).

    The recurrence is m(f, n, k) = Σ m(f, n + 1, j) over max(0, k − 1) ≤ j < n.

    Parameters
    ----------
    f : int
        The final number of segments, at least n.
    n : int
        The number of segments of the starting tree, at least 2.
    k : int
        The number of segments to the right of its leftmost visible event. As in the paper, k may go
        up to n.

    Returns
    -------
    mpz
        The number of trees.

    Raises
    ------
    ValueError
        If an argument is too small, or the job exceeds its size limit (`LimitError`).

    References
    ----------
    Gascuel, Hendy, Jean-Marie and McLachlan (2003), the unnumbered recurrence for uniform sampling.

    Examples
    --------
    >>> m(7, 2, 0), m(7, 3, 1)
    (mpz(420), mpz(210))
    """
    n = checked_int(n, "n", 2)
    f, k = checked_int(f, "f", n), checked_int(k, "k", None)
    _ROW_LIMIT.check(f)
    return entry(_completions(f, n), k)


@limited("a table of duplication trees", 20_000)
@memoised_table
def rooted_table(n: int) -> list[mpz]:
    """Count the rooted duplication trees of 0 to n segments, as the row sums of p."""
    terms, row = [mpz(0), mpz(1)], [xmpz(1)]
    for _ in track(range(1, n), "rows"):
        # Prefix sums in place are over twice as fast as making each row anew.
        deque(map(iadd, islice(row, 1, None), row), maxlen=0)
        terms.append(mpz(row[-1]))
        row = [*row[1:], xmpz(terms[-1]), xmpz(terms[-1])]
    return terms


@limited("counting duplication trees", 40_000)
@memoised
def RDT(n: int) -> mpz:
    """Count the rooted duplication trees on n segments.

    A tree corresponds to a walk that stays under a slanting line. We count all walks, and subtract
    those that cross the line by where they first do. That needs the table only as far as n/2.

    Parameters
    ----------
    n : int
        The number of segments, at least 1.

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
    Gascuel, Hendy, Jean-Marie and McLachlan (2003), Theorem 2, give these numbers by a recurrence.

    Examples
    --------
    >>> RDT(9)
    mpz(10404)
    """
    if n < 4:
        return rooted_table(n)[n]
    total = comb(3 * n, n - 1) - 5 * comb(3 * n - 1, n - 2) + 6 * comb(3 * n - 2, n - 3)
    top, bottom = 3 * n - 3, n - 4
    binomial = comb(top, bottom)
    for count in rooted_table(n // 2 - 1)[1:]:
        total += count * divexact(binomial * (top - 3 * bottom), top)
        falling = top * (top - 1) * (top - 2)
        binomial = divexact(binomial * (bottom * (bottom - 1) * (top - bottom)), falling)
        top, bottom = top - 3, bottom - 2
    return total


@limited("counting duplication trees", 40_000)
def DT(n: int) -> mpz:
    """Count the unrooted duplication trees on n segments: half of RDT(n) from n = 3 on.

    Parameters
    ----------
    n : int
        The number of segments, at least 1.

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
    Gascuel, Hendy, Jean-Marie and McLachlan (2003), Theorem 3 and Table 1.

    Examples
    --------
    >>> DT(9)
    mpz(5202)
    """
    return RDT(n) // 2 if n > 2 else mpz(1)


@limited("a table of duplication trees", 20_000)
def unrooted_table(n: int) -> tuple[mpz, ...]:
    """Count the unrooted duplication trees of 0 to n segments."""
    return tuple(count // 2 if i > 2 else count for i, count in enumerate(rooted_table(n)))


def _histories() -> Iterator[mpz]:
    """Yield DH(1), DH(2), ..., from DH(n + 1) = (n + 1)·DH(n) − Σ DH(j) over n/2 ≤ j < n.

    That is the difference of equation 1 at n + 1 and at n. The terms that leave the window of the
    sum come from a second copy at half the speed, not from a table.
    """
    yield mpz(1)
    leaving = _histories()
    count, window, n = mpz(1), xmpz(1), 2
    while True:
        yield count
        following = (n + 1) * count - window
        window += count
        if n % 2 == 0:
            window -= next(leaving)
        count, n = following, n + 1


@limited("counting duplication histories", 200_000)
@memoised
def DH(n: int) -> mpz:
    """Count the duplication histories: DH(n) = Σ (n − 2r + 1)·DH(n − r) over 1 ≤ r ≤ n/2.

    Parameters
    ----------
    n : int
        The number of segments, at least 1.

    Returns
    -------
    mpz
        The number of histories.

    Raises
    ------
    ValueError
        If an argument is too small, or the job exceeds its size limit (`LimitError`).

    References
    ----------
    Gascuel, Hendy, Jean-Marie and McLachlan (2003), equation 1.

    Examples
    --------
    >>> [int(DH(n)) for n in range(1, 9)]
    [1, 1, 2, 7, 32, 183, 1240, 9698]
    """
    return next(islice(track(_histories(), "histories", n), n - 1, None))


@limited("a table of duplication histories", 20_000)
@memoised_table
def history_table(n: int) -> list[mpz]:
    """Count the duplication histories of 0 to n segments."""
    return [mpz(0), *islice(_histories(), n)]
