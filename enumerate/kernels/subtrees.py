"""Count the triplets or quartets on which two trees agree, over all pairs of internal nodes.

A pair of nodes, one of each tree, has a matrix: the cell (i, j) is the number of leaves that are in
branch i of the first node and in branch j of the second. The branches are the children and, for
quartets, the rest of the tree. Every count is a polynomial in these cells.

A resolved triplet ab|c is counted at the nodes where a and b meet. A resolved quartet ab|cd has two
anchors in a tree: the node where a and b part while c and d share a third branch, and its mirror.

No value exceeds n⁴ in size, so nothing overflows up to 50,000 leaves.
"""

from typing import Any

import cython

from enumerate.kernels.words import Flag, Int, Ints, Long, Longs, Nothing, zeros


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _find_spans(arities: Ints, start: Int, size: Int, before: Ints, ends: Ints) -> Nothing:
    """Find the number of leaves before each node, and the first node after its subtree."""
    before[0] = 0
    for node in range(size):
        before[node + 1] = before[node] + (arities[start + node] == 0)
    for node in range(size - 1, -1, -1):
        end: Int = node + 1
        for _ in range(arities[start + node]):
            end = ends[end]
        ends[node] = end


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _pairs(count: Long) -> Long:
    return count * (count - 1) >> 1


@cython.final
@cython.cclass
class Overlaps:
    """A tree without unary nodes, with leaves marked 1 to n, to compare with others like it.

    `widest` is the greatest arity in the other trees.
    """

    _n: Int
    _arities: Ints
    _before: Ints
    _ends: Ints
    # For each mark, the place of its leaf from the left.
    _places: Ints
    _other_before: Ints
    _other_ends: Ints
    # Row i, entry k: how many of the other tree's first k leaves are below child i of the current
    # node. The row after those of the children is for the node itself.
    _prefixes: Ints
    _cells: Ints
    # The lines of the matrix are its rows and then its columns. For each line, these are the sum
    # of its cells, of their squares, and of each cell times the sum of the line that crosses it.
    _sums: Longs
    _squares: Longs
    _weighted: Longs
    _products: Longs
    _shared: Long
    _further: Long

    def __init__(self, arities: Ints, marks: Ints, n: Int, widest: Int) -> None:
        self._n, self._arities, self._places = n, arities, zeros("i", n + 1)
        self._before, self._ends = zeros("i", 2 * n), zeros("i", 2 * n)
        self._other_before, self._other_ends = zeros("i", 2 * n), zeros("i", 2 * n)
        _find_spans(arities, 0, len(arities), self._before, self._ends)
        rows: Int = 1
        for node in range(len(arities)):
            rows = max(rows, arities[node] + 1)
            if not arities[node]:
                self._places[marks[node]] = self._before[node]
        self._prefixes, self._cells = zeros("i", rows * (n + 1)), zeros("i", rows * (widest + 1))
        lines: Int = rows + widest + 1
        self._sums, self._squares = zeros("q", lines), zeros("q", lines)
        self._weighted, self._products = zeros("q", lines), zeros("q", lines)

    def counts(
        self,
        arities: Ints,
        marks: Ints,
        starts: Ints,
        quartets: Flag,
        with_further: Flag,
        first_node: Int,
        stop_node: Int,
    ) -> tuple[Any, Any]:
        """Compare the nodes in range(first_node, stop_node) with each tree of a block.

        Return two arrays with an entry for each tree, to be summed over all nodes. For triplets
        they count those that are resolved alike, and those that neither tree resolves. For
        quartets they count twice those that are resolved alike, and four times those that are
        resolved differently. The second array is only filled if `with_further` is set.
        """
        rows: Int = len(starts) - 1
        result = zeros("q", rows), zeros("q", rows)
        shared: Longs = result[0]
        further: Longs = result[1]
        places: Ints = zeros("i", self._n)
        internal: Ints = zeros("i", self._n)
        with cython.nogil:
            for row in range(rows):
                start: Int = starts[row]
                size: Int = starts[row + 1] - start
                _find_spans(arities, start, size, self._other_before, self._other_ends)
                for other in range(size):
                    if arities[start + other]:
                        internal[other - self._other_before[other]] = other
                    else:
                        places[self._other_before[other]] = self._places[marks[start + other]]
                self._shared = self._further = 0
                for node in range(first_node, stop_node):
                    arity: Int = self._arities[node]
                    if not arity:
                        continue
                    self._fill_prefixes(node, places)
                    for index in range(size - self._n):
                        other = internal[index]
                        if self._common(arity, other):
                            width: Int = arities[start + other]
                            self._add(node, other, width, quartets, with_further)
                shared[row] = self._shared
                if with_further:
                    further[row] = self._further
        return result

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _fill_prefixes(self, node: Int, places: Ints) -> Nothing:
        child: Int = node + 1
        for row in range(self._arities[node] + 1):
            if row == self._arities[node]:
                child = node
            low: Int = self._before[child]
            high: Int = self._before[self._ends[child]]
            at: Int = row * (self._n + 1) + 1
            count: Int = 0
            for leaf in range(self._n):
                count += (low <= places[leaf]) & (places[leaf] < high)
                self._prefixes[at + leaf] = count
            child = self._ends[child]

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _common(self, row: Int, other: Int) -> Long:
        """Count the leaves of a row of the prefixes that are below a node of the other tree."""
        at: Int = row * (self._n + 1)
        high: Int = self._other_before[self._other_ends[other]]
        return self._prefixes[at + high] - self._prefixes[at + self._other_before[other]]

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _size(self, node: Int) -> Long:
        return self._before[self._ends[node]] - self._before[node]

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _other_size(self, other: Int) -> Long:
        return self._other_before[self._other_ends[other]] - self._other_before[other]

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _add(self, node: Int, other: Int, width: Int, quartets: Flag, further: Flag) -> Nothing:
        """Add the counts of two nodes that have leaves in common. Other pairs have none."""
        height: Int = self._arities[node]
        common: Long = self._common(height, other)
        outside: Long = self._n - self._size(node) - self._other_size(other) + common
        if height == 2 and width == 2:
            self._add_binary(node, other, outside, quartets)
            return
        self._fill_cells(node, other, width, outside, quartets)
        if quartets:
            self._sum_lines(height + 1, width + 1)
            self._add_quartets(height + 1, width + 1, further)
        else:
            self._sum_lines(height, width)
            self._add_triplets(height, width, common, outside, further)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _add_binary(self, node: Int, other: Int, outside: Long, quartets: Flag) -> Nothing:
        """Add the counts of two binary nodes, with the matrix [a b c; d e f; g h outside]."""
        left: Int = other + 1
        right: Int = self._other_ends[left]
        a: Long = self._common(0, left)
        b: Long = self._common(0, right)
        d: Long = self._common(1, left)
        e: Long = self._common(1, right)
        if not quartets:
            self._shared += (a * e + b * d) * outside
            return
        c: Long = self._size(node + 1) - a - b
        f: Long = self._size(self._ends[node + 1]) - d - e
        g: Long = self._other_size(left) - a - d
        h: Long = self._other_size(right) - b - e
        self._add_cell(a, b + c, e * outside + f * h)
        self._add_cell(b, a + c, d * outside + f * g)
        self._add_cell(c, a + b, d * h + e * g)
        self._add_cell(d, e + f, b * outside + c * h)
        self._add_cell(e, d + f, a * outside + c * g)
        self._add_cell(f, d + e, a * h + b * g)
        self._add_cell(g, h + outside, b * f + c * e)
        self._add_cell(h, g + outside, a * f + c * d)
        self._add_cell(outside, g + h, a * e + b * d)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _add_cell(self, cell: Long, rest_of_row: Long, avoiding: Long) -> Nothing:
        """Add the quartets that have a leaf in a cell of a 3 by 3 matrix, and a pair `avoiding` it.

        The pair takes the two other rows and the two other columns. The trees agree if the fourth
        leaf is in the same cell, and conflict if it is elsewhere in its row.
        """
        self._shared += _pairs(cell) * avoiding
        self._further += cell * rest_of_row * avoiding

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _fill_cells(
        self, node: Int, other: Int, width: Int, outside: Long, with_rest: Flag
    ) -> Nothing:
        """Fill the matrix, with a last row and column for the rest of each tree if `with_rest`."""
        height: Int = self._arities[node]
        at: Int = 0
        child: Int = node + 1
        for row in range(height + with_rest):
            other_child: Int = other + 1
            for _ in range(width):
                cell: Long = self._common(row, other_child)
                self._cells[at] = cell if row < height else self._other_size(other_child) - cell
                other_child = self._other_ends[other_child]
                at += 1
            if row == height:
                self._cells[at] = outside
            elif with_rest:
                self._cells[at] = self._size(child) - self._common(row, other)
                child = self._ends[child]
                at += 1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _sum_lines(self, height: Int, width: Int) -> Nothing:
        for line in range(height + width):
            self._sums[line] = self._squares[line] = self._weighted[line] = 0
        for i in range(height):
            for j in range(width):
                cell: Long = self._cells[i * width + j]
                self._sums[i] += cell
                self._sums[height + j] += cell
                self._squares[i] += cell * cell
                self._squares[height + j] += cell * cell
        for i in range(height):
            for j in range(width):
                cell = self._cells[i * width + j]
                self._weighted[i] += cell * self._sums[height + j]
                self._weighted[height + j] += cell * self._sums[i]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _pairs_apart(self, height: Int, width: Int, total: Long) -> Long:
        """Count the ordered pairs of leaves that share neither a row nor a column."""
        count: Long = total * total
        for line in range(height + width):
            count -= self._sums[line] * self._sums[line]
        for i in range(height):
            count += self._squares[i]
        return count

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _pairs_avoiding(self, apart: Long, total: Long, row: Int, column: Int, cell: Long) -> Long:
        """Count those of the `apart` ordered pairs that avoid two lines, which cross in `cell`."""
        across: Long = self._sums[row]
        down: Long = self._sums[column]
        # These count the unordered pairs that have a leaf in the row, in the column, and in both.
        in_row: Long = across * (total - across) - self._weighted[row] + self._squares[row]
        in_column: Long = down * (total - down) - self._weighted[column] + self._squares[column]
        in_both: Long = cell * (total - across - down + cell) + (across - cell) * (down - cell)
        return apart - 2 * (in_row + in_column - in_both)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _add_triplets(
        self, height: Int, width: Int, common: Long, outside: Long, further: Flag
    ) -> Nothing:
        apart: Long = self._pairs_apart(height, width, common)
        self._shared += apart // 2 * outside
        if further and height > 2 and width > 2:
            # Neither tree resolves three leaves in different rows and columns, in any of 6 orders.
            ordered: Long = 0
            for i in range(height):
                for j in range(width):
                    cell: Long = self._cells[i * width + j]
                    ordered += cell * self._pairs_avoiding(apart, common, i, height + j, cell)
            self._further += ordered // 6

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _add_quartets(self, height: Int, width: Int, further: Flag) -> Nothing:
        apart: Long = self._pairs_apart(height, width, self._n)
        conflicts: Long = 0
        for i in range(height):
            for j in range(width):
                cell: Long = self._cells[i * width + j]
                if not cell:
                    continue
                column: Int = height + j
                avoiding: Long = self._pairs_avoiding(apart, self._n, i, column, cell)
                self._shared += _pairs(cell) * (avoiding >> 1)
                if not further:
                    continue
                # A conflict has a leaf in this cell, one elsewhere in its row, one elsewhere in its
                # column, and a fourth in none of their lines. The cell opposite to this one is
                # subtracted twice here, and `_rectangles` adds it back.
                across: Long = self._sums[i] - cell
                down: Long = self._sums[column] - cell
                conflicts += cell * (
                    across * down * (self._n - across - down - cell)
                    - across * (self._weighted[column] - self._squares[column] - cell * across)
                    - down * (self._weighted[i] - self._squares[i] - cell * down)
                )
        if further:
            if height <= width:
                self._further += conflicts + self._rectangles(height, width, width, 1)
            else:
                self._further += conflicts + self._rectangles(width, height, 1, width)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _rectangles(self, lines: Int, length: Int, line_step: Int, cell_step: Int) -> Long:
        """Sum the products of the four corners of each rectangle of cells, once for each corner."""
        total: Long = 0
        for first in range(lines):
            for second in range(first):
                self._products[second] = 0
            for k in range(length):
                cell: Long = self._cells[first * line_step + k * cell_step]
                if cell:
                    for second in range(first):
                        product: Long = cell * self._cells[second * line_step + k * cell_step]
                        total += product * self._products[second]
                        self._products[second] += product
        return 4 * total
