"""Build blocks of labeled trees from the choices by which they grow.

`words.py` describes a block. Children are ordered by their least leaf. A leaf is marked with its
number from 1, and a node with its level or with 0.

A row of `merges` has n − 1 pairs, in order of time. A pair holds the least leaves, from 0, of the
two subtrees that merge, with the smaller first.
"""

from typing import Any

import cython
from cython.cimports.libc.math import sqrt

from enumerate.kernels.words import Constant, Flag, Int, Ints, Longs, Real, zeros

_Block = tuple[Any, Any, Any]

# The number of fields of a node in a table of links, and the position of each.
_LINKS = cython.declare(Constant, 4)
_ARITY = cython.declare(Constant, 0)
_FIRST_CHILD = cython.declare(Constant, 1)
_LAST_CHILD = cython.declare(Constant, 2)
_NEXT_SIBLING = cython.declare(Constant, 3)


def grafted(digits: Longs, n: Int, rows: Int) -> _Block:
    """Build binary trees by grafting one leaf at a time, from rows of n − 1 digits.

    Leaf j, counted from 0, has the number 2j, and the node that comes with it has 2j − 1. Its digit
    is the number above which it is grafted.

    A pass back in time counts the nodes that come to stand before and after each number in
    preorder. A pass forward then turns those two counts into the ends of its stretch.
    """
    size: Int = 2 * n - 1
    block = zeros("i", rows * size), zeros("i", rows * size), zeros("i", rows + 1)
    arities: Ints = block[0]
    marks: Ints = block[1]
    starts: Ints = block[2]
    # Entries 2v and 2v + 1 belong to the number v, so those from 4j − 2 to 4j + 1 come with leaf j.
    ends: Ints = zeros("i", 2 * size)
    with cython.nogil:
        for row in range(rows):
            start: Int = row * size
            before: Int = row * (n - 1) - 1
            for i in range(2 * size):
                ends[i] = 0
            for j in range(n - 1, 0, -1):
                host: Int = 2 * digits[before + j]
                ends[host] += 1 + ends[4 * j - 2]
                ends[host + 1] += ends[4 * j - 1] + 1 + ends[4 * j] + ends[4 * j + 1]
            marks[start + ends[0]] = 1
            ends[0], ends[1] = start, start + size
            for j in range(1, n):
                host = 2 * digits[before + j]
                low: Int = ends[host]
                high: Int = ends[host + 1]
                stop: Int = high - ends[4 * j - 1]
                first: Int = stop - 1 - ends[4 * j] - ends[4 * j + 1]
                marks[first + ends[4 * j]] = j + 1
                ends[host], ends[host + 1] = low + ends[4 * j - 2] + 1, first
                ends[4 * j - 2], ends[4 * j - 1] = low, high
                ends[4 * j], ends[4 * j + 1] = first, stop
            starts[row + 1] = start + size
        for i in range(rows * size):
            arities[i] = 2 * (marks[i] == 0)
    return block


def merged(merges: Ints, n: Int, rows: Int, with_levels: Flag) -> _Block:
    """Build binary trees from rows of merges, marking the nodes with levels if `with_levels`."""
    size: Int = 2 * n - 1
    block = zeros("i", rows * size), zeros("i", rows * size), zeros("i", rows + 1)
    arities: Ints = block[0]
    marks: Ints = block[1]
    starts: Ints = block[2]
    # First the size of the subtree of each least leaf, and then its place.
    subtrees: Ints = zeros("i", n)
    first_sizes: Ints = zeros("i", n)
    with cython.nogil:
        for row in range(rows):
            at: Int = 2 * row * (n - 1)
            for leaf in range(n):
                subtrees[leaf] = 1
            for i in range(n - 1):
                first_sizes[i] = subtrees[merges[at + 2 * i]]
                subtrees[merges[at + 2 * i]] += subtrees[merges[at + 2 * i + 1]] + 1
            subtrees[0] = row * size
            for i in range(n - 2, -1, -1):
                place: Int = subtrees[merges[at + 2 * i]]
                arities[place], marks[place] = 2, i + 1 if with_levels else 0
                subtrees[merges[at + 2 * i]] = place + 1
                subtrees[merges[at + 2 * i + 1]] = place + 1 + first_sizes[i]
            for leaf in range(n):
                marks[subtrees[leaf]] = leaf + 1
            starts[row + 1] = (row + 1) * size
    return block


def slot_merges(digits: Longs, n: Int, rows: Int) -> Any:
    """Decode rows of n − 1 digits into merges.

    Lineages stand in slots. The digit C(j, 2) + i merges slots i < j into slot i, and the lineage
    in the last slot moves to slot j.
    """
    result = zeros("i", 2 * rows * (n - 1))
    merges: Ints = result
    slots: Ints = zeros("i", n)
    with cython.nogil:
        for row in range(rows):
            for slot in range(n):
                slots[slot] = slot
            for step in range(n - 1):
                at: Int = row * (n - 1) + step
                # Between two odd squares, this is far enough from both for a rounded root.
                root: Real = sqrt(8.0 * digits[at] + 5)
                j: Int = (cython.cast(Int, root) + 1) >> 1
                i: Int = digits[at] - (j * (j - 1) >> 1)
                merges[2 * at] = min(slots[i], slots[j])
                merges[2 * at + 1] = max(slots[i], slots[j])
                slots[i] = merges[2 * at]
                slots[j] = slots[n - 1 - step]
    return result


def duplication_events(sequences: Ints, n: Int, rows: Int) -> Any:
    """Convert rows k_2, ..., k_n to duplication events (k, r), end to end.

    An event copies r segments and has k segments to its right. A k that is one less than the one
    before it widens the latest event.
    """
    result = zeros("i", 2 * len(sequences))
    events: Ints = result
    end: Int = 0
    with cython.nogil:
        for row in range(rows):
            for i in range(row * (n - 1), (row + 1) * (n - 1)):
                end += 2 * (i == row * (n - 1) or sequences[i] != sequences[i - 1] - 1)
                events[end - 2] = sequences[i]
                events[end - 1] += 1
    return result[:end]


def duplication_merges(events: Ints, n: Int, rows: Int) -> Any:
    """Undo the events (k, r) of each duplication history, and return the merges.

    `segments` is a gap buffer, whose gap from `left` to `right` follows the latest copies.
    """
    result = zeros("i", 2 * rows * (n - 1))
    merges: Ints = result
    segments: Ints = zeros("i", n)
    event: Int = len(events)
    with cython.nogil:
        for row in range(rows - 1, -1, -1):
            for i in range(n):
                segments[i] = i
            at: Int = 2 * row * (n - 1)
            left: Int = n
            right: Int = n
            while left + n - right > 1:
                event -= 2
                while n - right < events[event]:
                    left, right = left - 1, right - 1
                    segments[right] = segments[left]
                while n - right > events[event]:
                    segments[left] = segments[right]
                    left, right = left + 1, right + 1
                for _ in range(events[event + 1]):
                    left -= 1
                    merges[at], merges[at + 1] = segments[left - events[event + 1]], segments[left]
                    at += 2
    return result


def without_first_leaf(merges: Ints, n: Int, rows: Int) -> Any:
    """Return the merges of the rooted trees that hang from the first leaf.

    The other leaves are renumbered from 0. The subtrees that merged with the first leaf now merge
    in reverse order.
    """
    result = zeros("i", 2 * rows * (n - 2))
    kept: Ints = result
    at: Int = 0
    with cython.nogil:
        for row in range(rows):
            for i in range(row * (n - 1), (row + 1) * (n - 1)):
                if merges[2 * i]:
                    kept[at], kept[at + 1] = merges[2 * i] - 1, merges[2 * i + 1] - 1
                    at += 2
            least: Int = merges[2 * (row + 1) * (n - 1) - 1] - 1
            for i in range((row + 1) * (n - 1) - 2, row * (n - 1) - 1, -1):
                if not merges[2 * i]:
                    branch: Int = merges[2 * i + 1] - 1
                    kept[at], kept[at + 1] = min(least, branch), max(least, branch)
                    least = kept[at]
                    at += 2
    return result


def attach_leaf_at_root(arities: Ints, marks: Ints, starts: Ints) -> _Block:
    """Return the unrooted trees in which a new first leaf joins each root."""
    rows: Int = len(starts) - 1
    size: Int = len(arities) + rows * (1 + (arities[0] == 0))
    block = zeros("i", size), zeros("i", size), zeros("i", rows + 1)
    new_arities: Ints = block[0]
    new_marks: Ints = block[1]
    new_starts: Ints = block[2]
    node: Int
    at: Int = 0
    with cython.nogil:
        for row in range(rows):
            root: Int = starts[row]
            new_arities[at], new_marks[at + 1] = max(arities[root], 1) + 1, 1
            at += 2
            for node in range(root + (arities[root] > 0), starts[row + 1]):
                new_arities[at], new_marks[at] = arities[node], marks[node] + (marks[node] > 0)
                at += 1
            new_starts[row + 1] = at
    return block


def ward_parents(moves: Ints, n: Int, rows: Int) -> Any:
    """Convert rows of n − 1 moves to rows of 2n − 1 parents, leaves first and −1 for none.

    With the move 2c a leaf joins node c, and with 2c + 1 it is grafted above leaf or node c. They
    are counted in the order in which they arose, each node just before its leaf.
    """
    width: Int = 2 * n - 1
    result = zeros("i", rows * width)
    parents: Ints = result
    arisen: Ints = zeros("i", width)
    with cython.nogil:
        for row in range(rows):
            start: Int = row * width
            for i in range(width):
                parents[start + i] = -1
            node: Int = n
            for leaf in range(1, n):
                move: Int = moves[row * (n - 1) + leaf - 1]
                parents[start + leaf] = node if move & 1 else n + (move >> 1)
                if move & 1:
                    below: Int = start + arisen[move >> 1]
                    parents[start + node], parents[below] = parents[below], node
                    arisen[leaf + node - n] = node
                    node += 1
                arisen[leaf + node - n] = leaf
    return result


def resolved_parents(base: Ints, children: Ints, ends: Ints, digits: Longs, rows: Int) -> Any:
    """Resolve the polytomies of the parent array `base`, once for each row of `digits`.

    `children` lists the groups of siblings end to end, and `ends` has their boundaries. Each group
    is grafted anew as in `grafted`. The new nodes follow the old ones in a row of the result, and
    the highest new node of each group is replaced by the old parent.
    """
    width: Int = len(base) + len(children) - len(ends) + 1
    result = zeros("i", rows * width)
    parents: Ints = result
    digit: Int = 0
    j: Int
    with cython.nogil:
        for row in range(rows):
            start: Int = row * width
            for i in range(len(base)):
                parents[start + i] = base[i]
            for group in range(len(ends) - 1):
                first: Int = ends[group]
                before: Int = len(base) + first - group - 1
                top: Int = children[first]
                for j in range(1, ends[group + 1] - first):
                    half: Int = (digits[digit] + 1) >> 1
                    host: Int = before + half if digits[digit] & 1 else children[first + half]
                    parents[start + before + j] = parents[start + host]
                    parents[start + host] = parents[start + children[first + j]] = before + j
                    top = before + j if host == top else top
                    digit += 1
                for j in range(ends[group + 1] - first):
                    if parents[start + children[first + j]] == top:
                        parents[start + children[first + j]] = base[children[first]]
                    if j and parents[start + before + j] == top:
                        parents[start + before + j] = base[children[first]]
                parents[start + top] = -1
    return result


def arranged(parents: Ints, n: Int, column_marks: Ints) -> _Block:
    """Build a block from rows of parents, which have the leaves first and −1 for no parent.

    `column_marks` has the mark of the node in each column.
    """
    width: Int = len(column_marks)
    rows: Int = len(parents) // width
    block = zeros("i", rows * width), zeros("i", rows * width), zeros("i", rows + 1)
    arities: Ints = block[0]
    marks: Ints = block[1]
    starts: Ints = block[2]
    links: Ints = zeros("i", _LINKS * width)
    at: Int = 0
    with cython.nogil:
        for row in range(rows):
            start: Int = row * width
            for i in range(width):
                links[_LINKS * i + _ARITY], links[_LINKS * i + _NEXT_SIBLING] = 0, -1
            root: Int = 0
            for leaf in range(n):
                node: Int = leaf
                while parents[start + node] >= 0:
                    parent: Int = parents[start + node]
                    links[_LINKS * parent + _ARITY] += 1
                    if links[_LINKS * parent + _ARITY] > 1:
                        sibling: Int = links[_LINKS * parent + _LAST_CHILD]
                        links[_LINKS * sibling + _NEXT_SIBLING] = node
                        links[_LINKS * parent + _LAST_CHILD] = node
                        break
                    links[_LINKS * parent + _FIRST_CHILD] = links[_LINKS * parent + _LAST_CHILD] = (
                        node
                    )
                    node = parent
                root = root if leaf else node
            node = root
            while node >= 0:
                arities[at], marks[at] = links[_LINKS * node + _ARITY], column_marks[node]
                at += 1
                if links[_LINKS * node + _ARITY]:
                    node = links[_LINKS * node + _FIRST_CHILD]
                    continue
                while node != root and links[_LINKS * node + _NEXT_SIBLING] < 0:
                    node = parents[start + node]
                node = links[_LINKS * node + _NEXT_SIBLING]
            starts[row + 1] = at
    return block[0][:at], block[1][:at], block[2]
