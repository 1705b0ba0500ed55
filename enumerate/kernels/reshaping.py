"""Collapse the edges of a block of trees at random, and resolve their polytomies at random.

A block is three arrays: the number of children of each node in preorder, the mark of each node,
and the node at which each tree starts. The marks of the leaves are kept, and the others are 0.
"""

from typing import Any

import cython

from enumerate.kernels.words import Flag, Int, Ints, Longs, zeros

_Block = tuple[Any, Any, Any]


def without_roots(arities: Ints, marks: Ints, starts: Ints) -> _Block:
    """Merge each root of two children into its first child that is not a leaf."""
    removed: Ints = zeros("i", len(arities))
    with cython.nogil:
        for row in range(len(starts) - 1):
            root: Int = starts[row]
            if arities[root] == 2 and starts[row + 1] - root > 3:
                removed[root + 1 if arities[root + 1] else root + 2] = 1
    return _without_nodes(arities, marks, starts, removed)


def collapsed(arities: Ints, marks: Ints, starts: Ints, digits: Longs) -> _Block:
    """Collapse the same number of inner edges in each tree.

    `digits` has a row for each tree. Its i-th digit picks one of the inner edges that are left
    after i picks, so uniform digits give a uniform set of edges (Fisher and Yates).
    """
    rows: Int = len(starts) - 1
    picks: Int = len(digits) // rows
    removed: Ints = zeros("i", len(arities))
    candidates: Ints = zeros("i", len(arities))
    with cython.nogil:
        for row in range(rows):
            remaining: Int = 0
            for node in range(starts[row] + 1, starts[row + 1]):
                candidates[remaining] = node
                remaining += arities[node] > 0
            for pick in range(row * picks, (row + 1) * picks):
                removed[candidates[digits[pick]]] = 1
                remaining -= 1
                candidates[digits[pick]] = candidates[remaining]
    return _without_nodes(arities, marks, starts, removed)


@cython.cfunc
def _without_nodes(arities: Ints, marks: Ints, starts: Ints, removed: Ints) -> _Block:
    """Hand the children of each removed node to its nearest ancestor that is kept."""
    block = zeros("i", len(arities)), zeros("i", len(arities)), zeros("i", len(starts))
    new_arities: Ints = block[0]
    new_marks: Ints = block[1]
    new_starts: Ints = block[2]
    # A stack with the new parent of each node that is still to come.
    parents: Ints = zeros("i", len(arities) + 1)
    kept: Int = 0
    with cython.nogil:
        for row in range(len(starts) - 1):
            top: Int = 0
            for node in range(starts[row], starts[row + 1]):
                parent: Int = parents[top]
                if not removed[node]:
                    if node > starts[row]:
                        new_arities[parent] += 1
                    new_marks[kept] = 0 if arities[node] else marks[node]
                    parent = kept
                    kept += 1
                for _ in range(arities[node]):
                    parents[top] = parent
                    top += 1
                top -= 1
            new_starts[row + 1] = kept
    return block[0][:kept], block[1][:kept], block[2]


def grafting_radices(arities: Ints, starts: Ints, copies: Int, rooted: Flag) -> Any:
    """Return the number of choices for each digit that `resolved` reads, in the same order."""
    result = zeros("q", len(arities) * copies)
    radices: Longs = result
    count: Int = 0
    with cython.nogil:
        for row in range(len(starts) - 1):
            first: Int = count
            for node in range(starts[row], starts[row + 1]):
                is_bare_root: Flag = node == starts[row] and not rooted
                for placed in range(2, arities[node] - is_bare_root):
                    radices[count] = 2 * placed - 1
                    count += 1
            width: Int = count - first
            for _ in range((copies - 1) * width):
                radices[count] = radices[count - width]
                count += 1
    return result[:count]


def resolved(
    arities: Ints, marks: Ints, starts: Ints, n: Int, copies: Int, rooted: Flag, digits: Longs
) -> _Block:
    """Return `copies` binary resolutions of each tree of n > 2 leaves, by Rémy's grafting.

    Each child of a polytomy after the second is grafted onto the edge that its digit names. The
    root of an unrooted tree must have three children or more, and it keeps three.

    A node of d children owns 2d − 1 consecutive slots, one for each edge of its resolution, from
    the edge above it on. A slot holds the first of the two slots below its edge, or the complement
    ~v of the original node v in which the edge ends. Nodes count from the start of their tree.
    """
    size: Int = 2 * n - 1 if rooted else 2 * n - 2
    rows: Int = (len(starts) - 1) * copies
    block = zeros("i", rows * size), zeros("i", rows * size), zeros("i", rows + 1)
    new_arities: Ints = block[0]
    new_marks: Ints = block[1]
    new_starts: Ints = block[2]
    ends: Ints = zeros("i", 2 * n)
    first_slots: Ints = zeros("i", 2 * n)
    slots: Ints = zeros("i", 3 * n)
    pending: Ints = zeros("i", n + 2)
    digit: Int = 0
    written: Int = 0
    child: Int
    last_of_root: Int = 0
    with cython.nogil:
        for row in range(len(starts) - 1):
            start: Int = starts[row]
            nodes: Int = starts[row + 1] - start
            for node in range(nodes - 1, -1, -1):
                child = node + 1
                for _ in range(arities[start + node]):
                    child = ends[child]
                ends[node] = child
            for copy in range(copies):
                slot: Int = 0
                for node in range(nodes):
                    arity: Int = arities[start + node] - (node == 0 and not rooted)
                    if not arity:
                        continue
                    first_slots[node] = slot
                    child = ends[node + 1]
                    slots[slot], slots[slot + 1], slots[slot + 2] = slot + 1, ~(node + 1), ~child
                    for placed in range(2, arity):
                        child = ends[child]
                        host: Int = slot + digits[digit]
                        fork: Int = slot + 2 * placed - 1
                        slots[fork], slots[fork + 1] = slots[host], ~child
                        slots[host] = fork
                        digit += 1
                    if node == 0:
                        last_of_root = ends[child]
                    slot += 2 * arity - 1
                top: Int = 0
                if not rooted:
                    pending[0] = ~last_of_root
                    top = 1
                pending[top] = slots[0]
                root: Int = written
                while top >= 0:
                    entry: Int = pending[top]
                    if entry < 0 and not arities[start + ~entry]:
                        new_marks[written] = marks[start + ~entry]
                        top -= 1
                    else:
                        if entry < 0:
                            entry = slots[first_slots[~entry]]
                        new_arities[written] = 2
                        pending[top], pending[top + 1] = slots[entry + 1], slots[entry]
                        top += 1
                    written += 1
                new_arities[root] += not rooted
                new_starts[row * copies + copy + 1] = written
    return block
