"""Compute a statistic for all rootings of each unrooted tree of a block, or write them out.

A block is the number of children of each node in preorder, and the node at which each tree starts.
The first node of a tree has three children or more. Each of the other nodes stands for the rooting
on the edge above it, and the result has one value for each of those nodes, in the same order.
"""

from typing import Any

import cython

from enumerate.kernels.tolls import Tolls
from enumerate.kernels.words import Int, Ints, Long, Longs, zeros


def toll_sums(arities: Ints, starts: Ints, n: Int, table: Any) -> Any:
    """Sum the tolls of the nodes of each rooting.

    `table` is that of `Tolls`, and must cover n leaves. Moving the root changes the tolls only
    along the path to its new place.
    """
    tolls: Tolls = Tolls(table)
    result = zeros("q", len(arities) - len(starts) + 1)
    values: Longs = result
    ends: Ints = zeros("i", 2 * n)
    leaves: Ints = zeros("i", 2 * n)
    # The toll of each node as the tree is written, and the sum of all tolls but that of the new
    # root when the root moves above the node.
    written_tolls: Longs = zeros("q", 2 * n)
    sums: Longs = zeros("q", 2 * n)
    child: Int
    with cython.nogil:
        for row in range(len(starts) - 1):
            start: Int = starts[row]
            nodes: Int = starts[row + 1] - start
            total: Long = 0
            for node in range(nodes - 1, -1, -1):
                arity: Int = arities[start + node]
                child = node + 1
                toll: Long = 0
                below: Int = arity == 0
                if arity == 2:
                    below = leaves[child] + leaves[ends[child]]
                    toll = tolls.of_fork(leaves[child], leaves[ends[child]])
                    child = ends[ends[child]]
                else:
                    for _ in range(arity):
                        below += leaves[child]
                        toll += tolls.by_form(0, leaves[child])
                        child = ends[child]
                ends[node], leaves[node], written_tolls[node] = child, below, toll
                total += toll
            sums[0] = total
            for node in range(nodes):
                arity = arities[start + node]
                above: Int = n - leaves[node]
                if node:
                    toll = tolls.of_fork(leaves[node], above)
                    values[start - row + node - 1] = sums[node] + toll
                others: Long = sums[node] - written_tolls[node]
                child = node + 1
                if arity == 2:
                    second: Int = ends[child]
                    sums[child] = others + tolls.of_fork(leaves[second], above)
                    sums[second] = others + tolls.of_fork(leaves[child], above)
                elif arity == 3 and not node:
                    for _ in range(3):
                        sibling: Int = ends[child] if ends[child] < nodes else 1
                        rest: Int = n - leaves[child] - leaves[sibling]
                        sums[child] = others + tolls.of_fork(leaves[sibling], rest)
                        child = ends[child]
                else:
                    for _ in range(arity):
                        toll = tolls.by_form(0, above) if node else 0
                        sums[child] = sums[node] + toll - tolls.by_form(0, leaves[child])
                        child = ends[child]
    return result


def heights(arities: Ints, starts: Ints, n: Int) -> Any:
    """Find the greatest depth of a leaf in each rooting."""
    result = zeros("q", len(arities) - len(starts) + 1)
    values: Longs = result
    ends: Ints = zeros("i", 2 * n)
    # The longest path down from each node, the longest through another of its children, and the
    # longest from its parent that avoids the node.
    longest: Ints = zeros("i", 2 * n)
    runners_up: Ints = zeros("i", 2 * n)
    away: Ints = zeros("i", 2 * n)
    child: Int
    with cython.nogil:
        for row in range(len(starts) - 1):
            start: Int = starts[row]
            nodes: Int = starts[row + 1] - start
            for node in range(nodes - 1, -1, -1):
                child = node + 1
                best: Int = 0
                second: Int = 0
                for _ in range(arities[start + node]):
                    second = max(second, min(best, longest[child] + 1))
                    best = max(best, longest[child] + 1)
                    child = ends[child]
                ends[node], longest[node], runners_up[node] = child, best, second
            away[0] = -1
            for node in range(nodes):
                if node:
                    values[start - row + node - 1] = 1 + max(longest[node], away[node])
                child = node + 1
                for _ in range(arities[start + node]):
                    is_longest: Int = longest[child] + 1 == longest[node]
                    sideways: Int = runners_up[node] if is_longest else longest[node]
                    away[child] = max(away[node] + 1, sideways)
                    child = ends[child]
    return result


def rooted_copies(arities: Ints, marks: Ints, first: Int, last: Int) -> tuple[Any, Any, Any]:
    """Write the rootings of one tree above its nodes `first` to `last` − 1, as a block with marks.

    Each is the subtree of the node, followed by its ancestors from the nearest on. An ancestor
    keeps its other children, and has the next ancestor as its last child.
    """
    nodes: Int = len(arities)
    size: Int = (last - first) * (nodes + 1)
    block = zeros("i", size), zeros("i", size), zeros("i", last - first + 1)
    new_arities: Ints = block[0]
    new_marks: Ints = block[1]
    new_starts: Ints = block[2]
    ends: Ints = zeros("i", nodes)
    parents: Ints = zeros("i", nodes)
    written: Int = 0
    child: Int
    with cython.nogil:
        for node in range(nodes - 1, -1, -1):
            child = node + 1
            for _ in range(arities[node]):
                parents[child] = node
                child = ends[child]
            ends[node] = child
        for node in range(first, last):
            new_arities[written] = 2
            written = _copy(arities, marks, node, ends[node], new_arities, new_marks, written + 1)
            child = node
            while child:
                parent: Int = parents[child]
                new_arities[written] = arities[parent] - (parent == 0)
                written += 1
                written = _copy(arities, marks, parent + 1, child, new_arities, new_marks, written)
                after: Int = ends[child]
                child = parent
                written = _copy(arities, marks, after, ends[child], new_arities, new_marks, written)
            new_starts[node - first + 1] = written
    return block


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _copy(
    arities: Ints, marks: Ints, start: Int, end: Int, new_arities: Ints, new_marks: Ints, place: Int
) -> Int:
    """Copy the nodes from `start` to `end` − 1, and return the place that follows the copy."""
    for offset in range(end - start):
        new_arities[place + offset] = arities[start + offset]
        new_marks[place + offset] = marks[start + offset]
    return place + end - start


# Multiplying by about 2^32 divided by the golden ratio, modulo 2^32, scatters consecutive keys.
_SCATTER = cython.declare(Long, 2_654_435_761)
_MODULUS = cython.declare(Long, 2**32)
# A tree has fewer than 3n shapes on the two sides of its edges, so most slots stay free.
_SLOTS_PER_LEAF = cython.declare(Int, 8)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _shape_number(slots: Longs, first: Long, second: Long) -> Int:
    """Return the number of the shape that joins two shapes. A leaf has the number 0."""
    key: Long = min(first, second) * (len(slots) + 1) + max(first, second) + 1
    slot: Int = key % _SCATTER * _SCATTER % _MODULUS % len(slots)
    while slots[slot] and slots[slot] != key:
        slot = (slot + 1) % len(slots)
    slots[slot] = key
    return slot + 1


def symmetric_nodes(arities: Ints, starts: Ints, n: Int) -> Any:
    """Count the nodes whose two subtrees have the same shape, in each rooting of binary trees."""
    result = zeros("q", len(arities) - len(starts) + 1)
    values: Longs = result
    slots: Longs = zeros("q", _SLOTS_PER_LEAF * n)
    ends: Ints = zeros("i", 2 * n)
    # The shapes on the two sides of the edge above each node, and the symmetric nodes in both.
    below: Ints = zeros("i", 2 * n)
    above: Ints = zeros("i", 2 * n)
    counts: Ints = zeros("i", 2 * n)
    left: Int
    right: Int
    with cython.nogil:
        for row in range(len(starts) - 1):
            start: Int = starts[row]
            nodes: Int = starts[row + 1] - start
            total: Int = 0
            for slot in range(len(slots)):
                slots[slot] = 0
            for node in range(nodes - 1, 0, -1):
                ends[node], below[node] = node + 1, 0
                if arities[start + node]:
                    left, right = node + 1, ends[node + 1]
                    ends[node] = ends[right]
                    below[node] = _shape_number(slots, below[left], below[right])
                    total += below[left] == below[right]
            child: Int = 1
            left, right = ends[1], ends[ends[1]]
            for _ in range(3):
                above[child] = _shape_number(slots, below[left], below[right])
                counts[child] = total + (below[left] == below[right])
                child, left, right = left, right, child
            for node in range(1, nodes):
                values[start - row + node - 1] = counts[node] + (below[node] == above[node])
                if arities[start + node]:
                    left, right = node + 1, ends[node + 1]
                    others: Int = counts[node] - (below[left] == below[right])
                    for _ in range(2):
                        above[left] = _shape_number(slots, below[right], above[node])
                        counts[left] = others + (below[right] == above[node])
                        left, right = right, left
    return result
