"""Count the clusters or splits that trees share, by Day's method, in linear time for each pair.

With the leaves numbered in the order in which one tree has them, each of its clusters is an
interval. A cluster of another tree is shared if it is an interval too, and is in a table of those.
"""

from typing import Any

import cython

from enumerate.kernels.words import Flag, Int, Ints, Nothing, zeros


@cython.final
@cython.cclass
class Clusters:
    """The clusters of a block of trees whose leaves are marked 1 to n.

    An unrooted tree is hung from leaf 1. In `_parents` and `_sizes`, each tree has a row of 2n
    entries: its leaves by mark, and then its internal nodes, with children before parents.
    """

    # For each tree, the number of its clusters that are not trivial.
    counts = cython.declare(object, visibility="readonly")
    _n: Int
    _parents: Ints
    # For a leaf, its place from the left. For a node, its number of leaves, or 0 if it is trivial.
    _sizes: Ints
    # For each tree, the entry of its root, which is the last one.
    _tops: Ints
    # The least and the greatest place below each node of the tree that was last spanned.
    _spans: Ints
    # For each place, the last of a cluster that starts there, and the first of one that ends there.
    _table: Ints

    def __init__(self, arities: Ints, marks: Ints, starts: Ints, n: Int, rooted: Flag) -> None:
        rows: Int = len(starts) - 1
        self._n, self.counts, self._tops = n, zeros("i", rows), zeros("i", rows)
        self._parents, self._sizes = zeros("i", 2 * n * rows), zeros("i", 2 * n * rows)
        self._spans, self._table = zeros("i", 4 * n), zeros("i", 2 * n)
        counts: Ints = self.counts
        above: Ints = zeros("i", 2 * n)
        numbers: Ints = zeros("i", 2 * n)
        with cython.nogil:
            for row in range(rows if n > 1 else 0):
                self._link(row, arities, marks, starts, above, numbers, rooted)
                at: Int = 2 * n * row
                for node in range(self._tops[row]):
                    size: Int = 1 if node < n else self._sizes[at + node]
                    self._sizes[at + self._parents[at + node]] += size
                for node in range(n, self._tops[row]):
                    size = self._sizes[at + node]
                    if (
                        size == self._sizes[at + self._parents[at + node]]
                        or size == 1
                        or (size == n - 1 and not rooted)
                    ):
                        self._sizes[at + node] = 0
                    else:
                        counts[row] += 1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _link(
        self,
        row: Int,
        arities: Ints,
        marks: Ints,
        starts: Ints,
        above: Ints,
        numbers: Ints,
        rooted: Flag,
    ) -> Nothing:
        """Fill in the parents of one tree and the places of its leaves.

        `above` and `numbers` are room for the parent and the entry of each node in preorder.
        """
        n: Int = self._n
        start: Int = starts[row]
        size: Int = starts[row + 1] - start
        top: Int = 0
        leaves: Int = 0
        first: Int = 0
        held: Int = 0
        numbers[0] = -1
        for node in range(size):
            above[node] = numbers[top]
            for _ in range(arities[start + node]):
                numbers[top] = node
                top += 1
            top -= 1
            if marks[start + node] == 1 and not arities[start + node] and not rooted:
                held, first = above[node], leaves
            leaves += arities[start + node] == 0
        for node in range(size):
            numbers[node] = 0
        # The path from the held node to the root is turned, and comes last.
        free: Int = size - 1
        below: Int = -1
        while held >= 0:
            numbers[held], free = free, free - 1
            parent: Int = above[held]
            above[held], below, held = below, held, parent
        for node in range(size):
            if arities[start + node] and not numbers[node]:
                numbers[node], free = free, free - 1
        leaves = 0
        for node in range(size):
            if not arities[start + node]:
                numbers[node] = marks[start + node] - 1
                self._sizes[2 * n * row + numbers[node]] = leaves - first + n * (leaves < first)
                leaves += 1
        for node in range(size):
            self._parents[2 * n * row + numbers[node]] = numbers[max(above[node], 0)]
        self._tops[row] = size - 1

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _span(self, row: Int, placed: Int) -> Nothing:
        """Fill `_spans` for the tree `row`, with the leaves in their places in tree `placed`."""
        n: Int = self._n
        for node in range(n, self._tops[row] + 1):
            self._spans[2 * node], self._spans[2 * node + 1] = n, 0
        for node in range(self._tops[row]):
            low: Int = self._sizes[2 * n * placed + node] if node < n else self._spans[2 * node]
            high: Int = low if node < n else self._spans[2 * node + 1]
            parent: Int = 2 * self._parents[2 * n * row + node]
            self._spans[parent] = min(self._spans[parent], low)
            self._spans[parent + 1] = max(self._spans[parent + 1], high)

    def shared(self, first: Int, start: Int, stop: Int) -> Any:
        """Count the clusters that tree `first` shares with each tree in range(start, stop)."""
        n: Int = self._n
        result = zeros("i", stop - start)
        found: Ints = result
        with cython.nogil:
            self._span(first, first)
            for i in range(2 * n):
                self._table[i] = -1
            for node in range(n, self._tops[first]):
                low: Int = self._spans[2 * node]
                high: Int = self._spans[2 * node + 1]
                if not self._sizes[2 * n * first + node]:
                    continue
                if high == self._spans[2 * self._parents[2 * n * first + node] + 1]:
                    self._table[2 * low] = high
                else:
                    self._table[2 * high + 1] = low
            for row in range(start, stop):
                self._span(row, first)
                common: Int = 0
                for node in range(n, self._tops[row]):
                    low, high = self._spans[2 * node], self._spans[2 * node + 1]
                    is_kept: Int = self._table[2 * low] == high
                    is_kept |= self._table[2 * high + 1] == low
                    common += is_kept & (high - low + 1 == self._sizes[2 * n * row + node])
                found[row - start] = common
        return result
