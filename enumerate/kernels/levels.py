"""Build blocks of unlabeled trees whose nodes are marked with levels or steps.

`words.py` describes a block. Levels increase towards the root, and steps increase away from it. A
row of `steps` has, for each of the n − 1 gaps between adjacent leaves, the step of their lowest
common ancestor.
"""

from typing import Any

import cython

from enumerate.kernels.words import Int, Ints, Longs, zeros

_Block = tuple[Any, Any, Any]


def stepped(steps: Ints, n: Int, rows: Int) -> _Block:
    """Build the plane trees that have these rows of steps in the gaps between their leaves."""
    at: Int = rows * (2 * n - 1)
    block = zeros("i", at), zeros("i", at), zeros("i", rows + 1)
    arities: Ints = block[0]
    marks: Ints = block[1]
    starts: Ints = block[2]
    open_steps: Ints = zeros("i", n + 1)
    open_arities: Ints = zeros("i", n + 1)
    with cython.nogil:
        # Backwards, a node is complete when an earlier step comes.
        starts[rows] = at
        for row in range(rows - 1, -1, -1):
            top: Int = 0
            for leaf in range(n - 1, -1, -1):
                at -= 1
                step: Int = steps[row * (n - 1) + leaf - 1] if leaf else 0
                while open_steps[top] > step:
                    at -= 1
                    arities[at], marks[at] = open_arities[top], open_steps[top]
                    top -= 1
                if open_steps[top] < step:
                    top += 1
                    open_steps[top], open_arities[top] = step, 1
                open_arities[top] += 1
            starts[row] = at
        for row in range(rows + 1):
            starts[row] -= at
    return block[0][at:], block[1][at:], block[2]


def strong_steps(digits: Longs, n: Int, rows: Int) -> Any:
    """Return the rows of steps that Algorithm 1 of Bodini et al. makes from rows of digits.

    A row has one digit for each leaf from the third. For the i-th leaf, a digit below i − 1 splits
    that leaf, and i − 1 widens the latest node. Going back in time, each gap takes the free place
    at which it was inserted, which is found in a Fenwick tree.
    """
    result = zeros("i", rows * (n - 1))
    steps: Ints = result
    span: Int = 1
    while span < n:
        span *= 2
    places: Ints = zeros("i", n)
    gap_steps: Ints = zeros("i", n)
    free: Ints = zeros("i", span)
    with cython.nogil:
        gap_steps[0] = 1
        for row in range(rows):
            for gap in range(1, n - 1):
                digit: Int = digits[row * (n - 2) + gap - 1]
                gap_steps[gap] = gap_steps[gap - 1] + (digit <= gap)
                places[gap] = digit if digit <= gap else places[gap - 1] + 1
            # free[i] counts the free places under the first child of node i of a heap.
            half: Int = span
            for node in range(1, span):
                # A new level of the heap starts at each power of two.
                half >>= (node & (node - 1)) == 0
                free[node] = half
            for gap in range(n - 2, -1, -1):
                skipped: Int = places[gap]
                node = 1
                while node < span:
                    later: Int = skipped >= free[node]
                    skipped -= later * free[node]
                    free[node] -= 1 - later
                    node = 2 * node + later
                steps[row * (n - 1) + node - span] = gap_steps[gap]
    return result


def packed_steps(boxes: Longs, count: Int) -> Any:
    """Replace each box, out of `count`, by its number from 1 among the boxes that are used."""
    result = zeros("i", len(boxes))
    steps: Ints = result
    used: Ints = zeros("i", count + 1)
    with cython.nogil:
        for i in range(len(boxes)):
            used[boxes[i] + 1] = 1
        for box in range(count):
            used[box + 1] += used[box]
        for i in range(len(boxes)):
            steps[i] = used[boxes[i] + 1]
    return result


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _pop(items: Ints, size: Int, place: Int) -> Int:
    """Remove and return the item at `place` among the first `size` items."""
    item: Int = items[place]
    for i in range(place, size - 1):
        items[i] = items[i + 1]
    return item


def ranked_shapes(moves: Ints, n: Int, rows: Int) -> _Block:
    """Build ranked binary shapes from rows of n − 2 moves, with higher children first.

    From the root down, the next node splits a leaf of cherry c (move 2c), or the only leaf of node
    c among those that have one (move 2c + 1). Both are counted from the highest.
    """
    size: Int = 2 * n - 1
    block = zeros("i", rows * size), zeros("i", rows * size), zeros("i", rows + 1)
    arities: Ints = block[0]
    marks: Ints = block[1]
    starts: Ints = block[2]
    cherries: Ints = zeros("i", n)
    others: Ints = zeros("i", n)
    parents: Ints = zeros("i", n)
    sizes: Ints = zeros("i", n)
    # Where the next child of each node goes.
    free: Ints = zeros("i", n)
    with cython.nogil:
        for row in range(rows):
            cherries[0], sizes[0] = 0, 3
            cherry_count: Int = 1
            for node in range(1, n - 1):
                move: Int = moves[row * (n - 2) + node - 1]
                i: Int = node + 1 - 2 * cherry_count
                if move & 1:
                    parents[node] = _pop(others, i, move >> 1)
                    cherry_count += 1
                else:
                    parents[node] = _pop(cherries, cherry_count, move >> 1)
                    while i and others[i - 1] > parents[node]:
                        others[i] = others[i - 1]
                        i -= 1
                    others[i] = parents[node]
                cherries[cherry_count - 1], sizes[node] = node, 3
            for node in range(n - 2, 0, -1):
                sizes[parents[node]] += sizes[node] - 1
            for node in range(n - 1):
                place: Int = free[parents[node]] if node else row * size
                free[parents[node]] += sizes[node]
                arities[place], marks[place], free[node] = 2, n - 1 - node, place + 1
            starts[row + 1] = (row + 1) * size
    return block


def leveled(sizes: Ints, order: Ints) -> tuple[Any, Any]:
    """Return the arities and levels of one binary tree, given the leaf counts of its nodes.

    Higher children come first. `order` is a permutation with an entry for each internal node in
    preorder, and it is overwritten. Each node in turn takes the highest entry in its subtree, so
    that a uniform permutation gives a uniform ranking.
    """
    size: Int = len(sizes)
    result = zeros("i", size), zeros("i", size)
    arities: Ints = result[0]
    marks: Ints = result[1]
    levels: Ints = zeros("i", size)
    pending: Ints = zeros("i", size + 1)
    inner: Int = 0
    top: Int = 0
    with cython.nogil:
        for node in range(size):
            if sizes[node] > 1:
                highest: Int = inner
                for i in range(inner + 1, inner + sizes[node] - 1):
                    highest = i if order[i] > order[highest] else highest
                levels[node] = order[highest] + 1
                order[highest] = order[inner]
                inner += 1
        for at in range(size):
            node = pending[top]
            top -= 1
            if levels[node]:
                arities[at], marks[at] = 2, levels[node]
                first: Int = node + 1
                second: Int = node + 2 * sizes[first]
                if levels[first] <= levels[second]:
                    first, second = second, first
                pending[top + 1], pending[top + 2] = second, first
                top += 2
    return result
