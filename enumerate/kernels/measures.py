"""Find the boundaries, parents, sizes and simple statistics of trees from their arities.

`words.py` describes a block. Each function makes one or two linear passes over the nodes, which are
in preorder. A result has an entry for each node or for each tree.
"""

from typing import Any

import cython

from enumerate.kernels.words import Flag, Int, Ints, Long, Longs, Nothing, Reals, zeros


def starts_of(arities: Ints, rows: Int) -> Any:
    """Return the node at which each tree starts, and then the end of the last tree."""
    result = zeros("i", rows + 1)
    starts: Ints = result
    node: Int = 0
    with cython.nogil:
        for row in range(rows):
            pending: Int = 1
            while pending:
                pending += arities[node] - 1
                node += 1
            starts[row + 1] = node
    return result


def tally_of(items: Ints, value: Int) -> int:
    """Count the items that equal `value`."""
    total: Int = 0
    with cython.nogil:
        for i in range(len(items)):
            total += items[i] == value
    return total


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _find_parents(arities: Ints, start: Int, end: Int, parents: Ints, slots: Ints) -> Nothing:
    """Fill `parents` for one tree, counting nodes from `start`. `slots` is room for a stack."""
    top: Int = 0
    slots[0] = -1
    for node in range(end - start):
        parents[node] = slots[top]
        for _ in range(arities[start + node]):
            slots[top] = node
            top += 1
        top -= 1


def parents_of(arities: Ints) -> Any:
    """Return the parent of each node of one tree, with −1 for the root."""
    result = zeros("i", len(arities))
    parents: Ints = result
    slots: Ints = zeros("i", len(arities))
    with cython.nogil:
        _find_parents(arities, 0, len(arities), parents, slots)
    return result


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _count_leaves(arities: Ints, start: Int, end: Int, sizes: Ints, passed: Ints) -> Nothing:
    """Fill `sizes` with the number of leaves below each node, counting nodes from `start`.

    The pass runs backwards without a branch. `passed` is a stack with the number of leaves to the
    right of each finished subtree.
    """
    top: Int = 0
    leaves: Int = 0
    for node in range(end - 1, start - 1, -1):
        passed[top + 1] = leaves
        top += 1 - arities[node]
        leaves += arities[node] == 0
        sizes[node - start] = leaves - passed[top]


def leaf_counts(arities: Ints) -> Any:
    """Return the number of leaves below each node."""
    result = zeros("i", len(arities))
    sizes: Ints = result
    passed: Ints = zeros("i", len(arities) + 2)
    with cython.nogil:
        _count_leaves(arities, 0, len(arities), sizes, passed)
    return result


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _root_leaves(arities: Ints, start: Int, end: Int) -> Int:
    """Count the children of one tree's root that are leaves."""
    leaves: Int = 0
    # The nodes that are still to come in the subtree of the root's present child.
    pending: Int = 0
    for node in range(start + 1, end):
        leaves += (pending == 0) & (arities[node] == 0)
        pending = max(pending, 1) + arities[node] - 1
    return leaves


def root_leaves(arities: Ints, starts: Ints) -> Any:
    """Count the children of each tree's root that are leaves."""
    result = zeros("q", len(starts) - 1)
    values: Longs = result
    with cython.nogil:
        for row in range(len(values)):
            values[row] = _root_leaves(arities, starts[row], starts[row + 1])
    return result


def root_arities(arities: Ints, starts: Ints) -> Any:
    """Count the children of each tree's root."""
    result = zeros("q", len(starts) - 1)
    values: Longs = result
    with cython.nogil:
        for row in range(len(values)):
            values[row] = arities[starts[row]]
    return result


def cherries(arities: Ints, starts: Ints, rooted: Flag) -> Any:
    """Count the pairs of leaves at a node of two children, or at an unrooted tree's first node."""
    result = zeros("q", len(starts) - 1)
    values: Longs = result
    with cython.nogil:
        for row in range(len(values)):
            count: Long = 0
            if not rooted and arities[starts[row]] == 3:
                count = _root_leaves(arities, starts[row], starts[row + 1])
                count = count * (count - 1) >> 1
            for node in range(starts[row], starts[row + 1] - 2):
                count += (arities[node] == 2) & ((arities[node + 1] | arities[node + 2]) == 0)
            values[row] = count
    return result


def internal_nodes(arities: Ints, starts: Ints, rooted: Flag) -> Any:
    """Count the nodes of each tree that are not leaves."""
    result = zeros("q", len(starts) - 1)
    values: Longs = result
    with cython.nogil:
        for row in range(len(values)):
            # Two leaves without a root are one edge, with no node between them.
            count: Long = -1 if not rooted and arities[starts[row]] == 2 else 0
            for node in range(starts[row], starts[row + 1]):
                count += arities[node] > 0
            values[row] = count
    return result


def binary_nodes(arities: Ints, starts: Ints) -> Any:
    """Count the nodes of each tree that have two children."""
    result = zeros("q", len(starts) - 1)
    values: Longs = result
    with cython.nogil:
        for row in range(len(values)):
            count: Long = 0
            for node in range(starts[row], starts[row + 1]):
                count += arities[node] == 2
            values[row] = count
    return result


def greatest_inner_marks(arities: Ints, marks: Ints, starts: Ints) -> Any:
    """Find the greatest mark of an internal node of each tree."""
    result = zeros("q", len(starts) - 1)
    values: Longs = result
    with cython.nogil:
        for row in range(len(values)):
            greatest: Long = 0
            for node in range(starts[row], starts[row + 1]):
                greatest = max(greatest, marks[node] * (arities[node] > 0))
            values[row] = greatest
    return result


def heights(arities: Ints, starts: Ints) -> Any:
    """Find the greatest depth of a leaf in each tree."""
    result = zeros("q", len(starts) - 1)
    values: Longs = result
    largest: Int = 0
    for row in range(len(values)):
        largest = max(largest, starts[row + 1] - starts[row])
    # The depth of each node that is still to come.
    pending: Ints = zeros("i", largest + 2)
    with cython.nogil:
        for row in range(len(values)):
            top: Int = 0
            height: Int = 0
            pending[0] = 0
            for node in range(starts[row], starts[row + 1]):
                depth: Int = pending[top]
                height = max(height, depth)
                # Two entries are written even for a leaf, which spares an unpredictable branch.
                pending[top] = pending[top + 1] = depth + 1
                for child in range(2, arities[node]):
                    pending[top + child] = depth + 1
                top += arities[node] - 1
            values[row] = height
    return result


def parent_rows(arities: Ints, marks: Ints, starts: Ints, n: Int, width: Int, ranked: Flag) -> Any:
    """Return a row of `width` parents for each tree, with −1 for none.

    The leaves come first, ordered by their marks, or from the left if they have none. The internal
    nodes follow by level if `ranked`, and otherwise each comes after its children.
    """
    rows: Int = len(starts) - 1
    result = zeros("i", rows * width)
    table: Ints = result
    parents: Ints = zeros("i", 2 * n)
    places: Ints = zeros("i", 2 * n)
    stack: Ints = zeros("i", 2 * n)
    with cython.nogil:
        for row in range(rows):
            start: Int = starts[row]
            size: Int = starts[row + 1] - start
            _find_parents(arities, start, start + size, parents, stack)
            # A counting sort: stack[level] becomes the last place of that level.
            for level in range(n):
                stack[level] = 0
            for node in range(size):
                is_internal: Int = arities[start + node] > 0
                stack[ranked * marks[start + node] * is_internal] += is_internal
            stack[0] += n - 1
            for level in range(1, n):
                stack[level] += stack[level - 1]
            for i in range(size, width):
                table[row * width + i] = -1
            leaves: Int = 0
            for node in range(size):
                if arities[start + node]:
                    level = ranked * marks[start + node]
                    places[node] = stack[level]
                    stack[level] -= 1
                else:
                    places[node] = marks[start + node] - 1 if marks[start + node] else leaves
                    leaves += 1
                table[row * width + places[node]] = places[parents[node]] if node else -1
    return result


def numbered(arities: Ints, marks: Any, starts: Ints) -> Any:
    """Return a copy of the marks in which the leaves of each tree are numbered from the left."""
    result = marks[:]
    numbers: Ints = result
    with cython.nogil:
        for row in range(len(starts) - 1):
            leaves: Int = 0
            for node in range(starts[row], starts[row + 1]):
                leaves += arities[node] == 0
                numbers[node] = numbers[node] if arities[node] else leaves
    return result


def marks_of(arities: Ints, marks: Ints, of_leaves: Flag) -> Any:
    """Return the marks of only the leaves, or only the internal nodes, with 0 for the others."""
    result = zeros("i", len(arities))
    kept: Ints = result
    with cython.nogil:
        for node in range(len(arities)):
            kept[node] = marks[node] * ((arities[node] == 0) == of_leaves)
    return result


def level_lengths(arities: Ints, levels: Ints) -> Any:
    """Return how many levels each node of one tree lies below its parent, or NaN for the root."""
    parents: Ints = parents_of(arities)
    result = zeros("d", len(arities))
    lengths: Reals = result
    lengths[0] = float("nan")
    with cython.nogil:
        for node in range(1, len(arities)):
            lengths[node] = levels[parents[node]] - levels[node] * (arities[node] > 0)
    return result


def with_leaf_marks(arities: Ints, leaf_marks: Ints) -> Any:
    """Return marks for all nodes, given those of the leaves in order. Internal nodes get 0."""
    result = zeros("i", len(arities))
    marks: Ints = result
    leaf: Int = 0
    with cython.nogil:
        for node in range(len(arities)):
            marks[node] = leaf_marks[leaf] * (arities[node] == 0)
            leaf += arities[node] == 0
    return result
