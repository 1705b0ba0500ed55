"""Compute the real-valued indices of balance on a block of trees, in linear time.

A block is the number of children of each node in preorder, and the node at which each tree starts.
`sizes` has the number of leaves below each node. The modules in `statistics/` define the indices.

With `every_root`, the first node of each tree has three children or more, and the result has a
value for a root on the edge above each of the other nodes. Such a root turns the ancestors of the
node upside down: each loses the child on the path, and gains its parent as a child if it has one.
"""

from typing import Any

import cython
from cython.cimports.libc.math import log2

from enumerate.kernels.words import Flag, Int, Ints, Long, Nothing, Real, Reals, zeros


@cython.final
@cython.cclass
class _Sum:
    """A sum that carries its rounding error along, so the error does not grow with the tree."""

    total: Real
    excess: Real

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def restart(self) -> Nothing:
        self.total, self.excess = 0.0, 0.0

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def add(self, term: Real) -> Nothing:
        corrected: Real = term - self.excess
        total: Real = self.total + corrected
        self.excess = (total - self.total) - corrected
        self.total = total


@cython.cfunc
def _parents(arities: Ints, starts: Ints) -> Any:
    """Return the parent of each node but the first of each tree."""
    result = zeros("i", len(arities))
    parents: Ints = result
    # A stack with the parent of each node that is still to come.
    pending: Ints = zeros("i", len(arities) + 2)
    with cython.nogil:
        for row in range(len(starts) - 1):
            top: Int = 0
            for node in range(starts[row], starts[row + 1]):
                parents[node] = pending[top]
                # Writing two entries even for a leaf spares a branch that cannot be predicted.
                pending[top], pending[top + 1] = node, node
                for child in range(2, arities[node]):
                    pending[top + child] = node
                top += arities[node] - 1
    return result


@cython.cfunc
def _logarithms(numbers: Ints) -> Any:
    """Return the table of log₂ k up to the greatest of the numbers, with 0 for k = 0."""
    greatest: Int = 0
    with cython.nogil:
        for index in range(len(numbers)):
            greatest = max(greatest, numbers[index])
    result = zeros("d", greatest + 1)
    logs: Reals = result
    with cython.nogil:
        for k in range(2, greatest + 1):
            logs[k] = log2(k)
    return result


@cython.cfunc
def _room_for_values(arities: Ints, starts: Ints, every_root: Flag) -> Any:
    rows: Int = len(starts) - 1
    return zeros("d", len(arities) - rows if every_root else rows)


def s_shape(arities: Ints, starts: Ints, sizes: Ints, every_root: Flag) -> Any:
    """Sum log₂(size − 1) over the internal nodes."""
    result = _room_for_values(arities, starts, every_root)
    values: Reals = result
    logs: Reals = _logarithms(sizes)
    parents: Ints = _parents(arities, starts) if every_root else arities
    # What the ancestors of each node add to the sum by turning over.
    changes: Reals = zeros("d", len(arities) if every_root else 0)
    terms: _Sum = _Sum()
    with cython.nogil:
        for row in range(len(starts) - 1):
            start: Int = starts[row]
            terms.restart()
            for node in range(start, starts[row + 1]):
                terms.add(logs[sizes[node] - 1])
            if not every_root:
                values[row] = terms.total
                continue
            n: Int = sizes[start]
            for node in range(start + 1, starts[row + 1]):
                parent: Int = parents[node]
                change: Real = logs[n - sizes[node] - 1] - logs[sizes[parent] - 1]
                changes[node] = changes[parent] + change
                values[node - row - 1] = terms.total + changes[node] + logs[n - 1]
    return result


def b1(arities: Ints, starts: Ints, every_root: Flag) -> Any:
    """Sum 1/height over the internal nodes other than the root."""
    result = _room_for_values(arities, starts, every_root)
    values: Reals = result
    parents: Ints = _parents(arities, starts)
    heights: Ints = zeros("i", len(arities))
    # The height of each node without its highest child, the height of its parent when that is
    # turned over, and what its ancestors add to the sum by turning over.
    runners_up: Ints = zeros("i", len(arities))
    turned: Ints = zeros("i", len(arities) if every_root else 0)
    changes: Reals = zeros("d", len(turned))
    terms: _Sum = _Sum()
    parent: Int
    with cython.nogil:
        for row in range(len(starts) - 1):
            start: Int = starts[row]
            terms.restart()
            for node in range(starts[row + 1] - 1, start, -1):
                parent = parents[node]
                height: Int = heights[node]
                terms.add(cython.cast(Real, height > 0) / max(height, 1))
                runners_up[parent] = max(runners_up[parent], min(heights[parent], height + 1))
                heights[parent] = max(heights[parent], height + 1)
            if not every_root:
                values[row] = terms.total
                continue
            for node in range(start + 1, starts[row + 1]):
                parent = parents[node]
                is_highest: Flag = heights[node] + 1 == heights[parent]
                sideways: Int = runners_up[parent] if is_highest else heights[parent]
                turned[node] = max(turned[parent] + 1, sideways)
                before: Real = 1.0 / heights[parent] if parent > start else 0.0
                changes[node] = changes[parent] + (1.0 / turned[node] - before)
                values[node - row - 1] = terms.total + changes[node]
    return result


def b2(arities: Ints, starts: Ints, every_root: Flag) -> Any:
    """Find the entropy of a walk from the root: log₂(arity) plus the mean over the children.

    This recurrence never forms the probability of a leaf, which could underflow.
    """
    result = _room_for_values(arities, starts, every_root)
    values: Reals = result
    logs: Reals = _logarithms(arities)
    parents: Ints = _parents(arities, starts)
    # The entropy from each node, the sum of those from its children, and the entropy from its
    # parent when that is turned over.
    entropies: Reals = zeros("d", len(arities))
    sums: Reals = zeros("d", len(arities))
    turned: Reals = zeros("d", len(arities) if every_root else 0)
    # A large polytomy has many terms, so each sum carries its rounding error.
    excesses: Reals = zeros("d", len(arities))
    terms: _Sum = _Sum()
    parent: Int
    with cython.nogil:
        for row in range(len(starts) - 1):
            start: Int = starts[row]
            for node in range(starts[row + 1] - 1, start - 1, -1):
                entropies[node] = logs[arities[node]] + sums[node] / max(arities[node], 1)
                if node > start:
                    parent = parents[node]
                    terms.total, terms.excess = sums[parent], excesses[parent]
                    terms.add(entropies[node])
                    sums[parent], excesses[parent] = terms.total, terms.excess
            if not every_root:
                values[row] = entropies[start]
                continue
            for node in range(start + 1, starts[row + 1]):
                parent = parents[node]
                arity: Int = arities[parent] - (parent == start)
                others: Real = sums[parent] - entropies[node] + turned[parent]
                turned[node] = logs[arity] + others / arity
                values[node - row - 1] = 1 + (entropies[node] + turned[node]) / 2
    return result


def j1(arities: Ints, starts: Ints, sizes: Ints, every_root: Flag) -> Any:
    """Divide the sum of the nodes' weighted scores by the sum of their sizes.

    With g(m) = m·log₂ m, the weighted score of a node is (g(size) − Σ g(child's size))/log₂(arity).
    Rounding may not lift the result above its bound of 1.
    """
    result = _room_for_values(arities, starts, every_root)
    values: Reals = result
    logs: Reals = _logarithms(sizes)
    parents: Ints = _parents(arities, starts)
    # The sum of g over the children of each node, with its rounding error.
    sums: Reals = zeros("d", len(arities))
    excesses: Reals = zeros("d", len(arities))
    scores: Reals = zeros("d", len(arities))
    # What the ancestors of each node add to the scores and to the sizes by turning over.
    changes: Reals = zeros("d", len(arities) if every_root else 0)
    size_changes: Reals = zeros("d", len(changes))
    terms: _Sum = _Sum()
    siblings: _Sum = _Sum()
    parent: Int
    below: Real
    with cython.nogil:
        for row in range(len(starts) - 1):
            start: Int = starts[row]
            n: Int = sizes[start]
            # Each leaf is counted in the loop, but is no internal node.
            total_size: Long = -n
            terms.restart()
            for node in range(starts[row + 1] - 1, start - 1, -1):
                below = sizes[node] * logs[sizes[node]]
                scores[node] = (below - sums[node]) / max(logs[arities[node]], 1.0)
                terms.add(scores[node])
                total_size += sizes[node]
                if node > start:
                    parent = parents[node]
                    siblings.total, siblings.excess = sums[parent], excesses[parent]
                    siblings.add(below)
                    sums[parent], excesses[parent] = siblings.total, siblings.excess
            if not every_root:
                values[row] = min(terms.total / max(total_size, 1), 1.0)
                continue
            for node in range(start + 1, starts[row + 1]):
                parent = parents[node]
                rest: Int = n - sizes[node]
                outside: Int = n - sizes[parent]
                below = sizes[node] * logs[sizes[node]]
                above: Real = rest * logs[rest]
                children: Real = sums[parent] - below + outside * logs[outside]
                score: Real = (above - children) / logs[arities[parent] - (parent == start)]
                changes[node] = changes[parent] + (score - scores[parent])
                size_changes[node] = size_changes[parent] + (rest - sizes[parent])
                total: Real = terms.total + changes[node] + (n * logs[n] - below - above)
                values[node - row - 1] = min(total / (total_size + size_changes[node] + n), 1.0)
    return result
