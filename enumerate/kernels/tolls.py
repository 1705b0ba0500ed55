"""Evaluate any additive statistic on a block of trees, from a table of its tolls.

A block is the number of children of each node in preorder, and the node at which each tree starts.
`sizes` has the number of leaves below each node. `statistics/tolls.py` makes the tables.
"""

from typing import Any

import cython

from enumerate.kernels.words import Flag, Int, Ints, Long, Longs, Nothing, zeros

# A total below this still fits in a word after one more toll and all the tabled ones.
_SAFE_TOTAL = cython.declare(Long, 2**61)


@cython.final
@cython.cclass
class Tolls:
    """The toll of a node whose sides have a ≤ b leaves, as far as it fits in a machine word.

    Up to `tabled` leaves it is pairs[(a + b)·(tabled + 1) + a], which is also there with b for a.
    Up to `largest` leaves it is Σ form[3i + j]·C(a, i)·C(b, j), plus form[9] if a = b. A polytomy
    pays that sum with a = 0 for each child of b leaves.
    """

    pairs: Longs
    tabled: Int
    form: Longs
    largest: Int

    def __init__(self, table: Any) -> None:
        self.pairs, self.tabled, self.form, self.largest = table

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def by_form(self, a: Long, b: Long) -> Long:
        """Return the toll of a node whose sides have a ≤ b leaves, from the polynomial `form`."""
        pairs_in_a: Long = a * (a - 1) >> 1
        pairs_in_b: Long = b * (b - 1) >> 1
        toll: Long = self.form[9] * (a == b)
        toll += self.form[0] + self.form[1] * b + self.form[2] * pairs_in_b
        toll += a * (self.form[3] + self.form[4] * b + self.form[5] * pairs_in_b)
        return toll + pairs_in_a * (self.form[6] + self.form[7] * b + self.form[8] * pairs_in_b)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def of_fork(self, first: Int, second: Int) -> Long:
        """Return the toll of a node whose sides have these sizes, in either order."""
        if first + second <= self.tabled:
            return self.pairs[(first + second) * (self.tabled + 1) + first]
        return self.by_form(min(first, second), max(first, second))


@cython.final
@cython.cclass
class _Sums:
    """The total of each tree, and the sides a, b, a, b, ... of the nodes that it leaves out."""

    tolls: Tolls
    totals: Longs
    left_out: Ints
    used: Int

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def add(self, row: Int, a: Int, b: Int) -> Nothing:
        """Add a toll to the total of tree `row`, or record its sides if that could overflow."""
        if a + b <= self.tolls.largest and -_SAFE_TOTAL < self.totals[row] < _SAFE_TOTAL:
            self.totals[row] += self.tolls.by_form(a, b)
        else:
            self.left_out[self.used], self.left_out[self.used + 1] = a, b
            self.used += 2

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def add_polytomies(
        self, row: Int, arities: Ints, sizes: Ints, start: Int, end: Int, stack: Ints
    ) -> Nothing:
        """Add the toll of each child of a polytomy. `stack` tells that of each pending node."""
        top: Int = 0
        stack[0] = 0
        for node in range(start, end):
            if stack[top]:
                self.add(row, 0, sizes[node])
            for _ in range(arities[node]):
                stack[top] = arities[node] != 2
                top += 1
            top -= 1


def sums(arities: Ints, starts: Ints, sizes: Ints, table: Any) -> tuple[Any, Any, Any]:
    """Sum the tolls of each tree, leaving out those that the table lacks or that could overflow.

    Return the totals, the sides of the nodes that were left out, and where each tree's sides end.
    """
    rows: Int = len(starts) - 1
    tolls: Tolls = Tolls(table)
    pairs: Longs = tolls.pairs
    tabled: Int = tolls.tabled
    largest: Int = 0
    has_polytomies: Flag = False
    for row in range(rows):
        largest = max(largest, sizes[starts[row]])
        has_polytomies |= starts[row + 1] - starts[row] != 2 * sizes[starts[row]] - 1
    has_polytomies &= tolls.form[1] != 0 or tolls.form[2] != 0
    fits: Flag = largest <= tabled and not has_polytomies
    result = zeros("q", rows), zeros("i", 0 if fits else 2 * len(arities)), zeros("i", rows)
    found: _Sums = _Sums()
    found.tolls, found.totals, found.left_out, found.used = tolls, result[0], result[1], 0
    ends: Ints = result[2]
    stack: Ints = zeros("i", largest + 1 if has_polytomies else 0)
    with cython.nogil:
        for row in range(rows):
            total: Long = 0
            for node in range(starts[row], starts[row + 1] - 1):
                size: Int = sizes[node]
                first: Int = sizes[node + 1]
                if size <= tabled:
                    # Entry 0 is 0, which spares a branch that could not be predicted.
                    total += pairs[(size * (tabled + 1) + first) * (arities[node] == 2)]
                elif arities[node] == 2:
                    found.add(row, min(first, size - first), max(first, size - first))
            if has_polytomies:
                found.add_polytomies(row, arities, sizes, starts[row], starts[row + 1], stack)
            found.totals[row] += total
            ends[row] = found.used
    return result
