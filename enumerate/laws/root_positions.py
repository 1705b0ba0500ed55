"""The exact law of the number of root positions of an unrooted duplication tree.

Gascuel, Hendy, Jean-Marie and McLachlan (2003, Corollary 1) prove that the mean is 2 for n ≥ 3.
They do not give the distribution, but it follows from their numbers m(f, n, k).

The root positions of a tree are consecutive edges. A root can move j edges towards the last
segment exactly when the next j events on that path each copy one segment. Under the bijection of
their Theorem 1, those trees grow from the history of j + 1 events (0, 1), so there are
R(j) = m(n, j + 2, 0) of them. An unrooted tree with x positions has max(x − j, 0) such rootings.
So R(x − 1) − 2·R(x) + R(x + 1) trees have exactly x positions.
"""

from gmpy2 import mpz

from enumerate.laws.law import Counts, Law
from enumerate.recurrences.duplication import completion_rows


def _counts(n: int) -> Counts:
    """Count the unrooted duplication trees with 0, 1, ..., n − 1 root positions."""
    if n == 1:
        # A single segment has no edge.
        return [mpz(1)]
    movable = [row[0] for row in completion_rows(n, 2)][::-1] + [mpz(0)] * 2
    return [mpz(0)] + [movable[x - 1] - 2 * movable[x] + movable[x + 1] for x in range(1, n)]


LAW = Law(_counts, 10_000)
