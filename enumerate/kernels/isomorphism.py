"""Find the isomorphic subtrees of a block, and put the children of each node in canonical order.

Nodes are classified from the leaves up, with a hash table whose matches are checked exactly.
Subtrees are ordered by their number of leaves, and then as docs/families.md orders shapes. Children
are put in decreasing order. `words.py` describes a block.
"""

from typing import Any

import cython

from enumerate.kernels.words import Constant, Flag, Int, Ints, Long, Nothing, Text, zeros

# What the mark of a node says about its children.
_UNORDERED = cython.declare(Constant, 0)
_ORDERED = cython.declare(Constant, 1)
_CYCLIC = cython.declare(Constant, 2)
UNORDERED, ORDERED, CYCLIC = _UNORDERED, _ORDERED, _CYCLIC

# The hash of a node keeps 31 bits, so that its product with this odd multiplier fits in a word.
_MULTIPLIER = cython.declare(Constant, 0x5BD1E995)
_HASH_MASK = cython.declare(Constant, 0x7FFFFFFF)
# The low bits of that product are poorly mixed, so this many are dropped.
_DROPPED_BITS = cython.declare(Constant, 20)


@cython.final
@cython.cclass
class Sorted:
    """The trees of a block with their children in canonical order.

    `kinds` has UNORDERED, ORDERED or CYCLIC for each mark, or is empty if no order matters.
    """

    # For each node, the last node of the block that has an equal subtree.
    classes = cython.declare(object, visibility="readonly")
    # For each tree, how many children are equal to the sibling before them.
    twins = cython.declare(object, visibility="readonly")
    _arities: Ints
    _marks: Ints
    _starts: Ints
    _classes: Ints
    _sizes: Ints
    # The children of a node stand in `_children` from its entry of `_firsts` on.
    _firsts: Ints
    _children: Ints

    def __init__(self, arities: Ints, marks: Ints, starts: Ints, kinds: Text) -> None:
        total: Int = len(arities)
        self._arities, self._marks, self._starts = arities, marks, starts
        self.classes, self.twins = zeros("i", total), zeros("i", len(starts) - 1)
        self._classes, self._sizes = self.classes, zeros("i", total)
        self._firsts, self._children = zeros("i", total), zeros("i", total)
        twins: Ints = self.twins
        done: Ints = zeros("i", total)
        table: Ints = zeros("i", 2 << int(total).bit_length())
        top: Int = 0
        used: Int = 0
        row: Int = len(starts) - 2
        with cython.nogil:
            for node in range(total - 1, -1, -1):
                arity: Int = arities[node]
                size: Int = arity == 0
                for i in range(arity):
                    self._children[used + i] = done[top - 1 - i]
                    size += self._sizes[done[top - 1 - i]]
                self._firsts[node], self._sizes[node] = used, size
                kind: Int = kinds[marks[node]] if arity and len(kinds) else _UNORDERED
                if kind == _UNORDERED:
                    self._sort(used, arity)
                elif kind == _CYCLIC:
                    self._rotate(used, arity, done, top - arity)
                for i in range(used + 1, used + arity):
                    twins[row] += self._children[i] == self._children[i - 1]
                self._classes[node] = done[top - arity] = self._class_of(node, table)
                top, used = top - arity + 1, used + arity
                if node == starts[row]:
                    row, top = row - 1, 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _class_of(self, node: Int, table: Ints) -> Int:
        """Return the node that represents this node's class, entering it in `table` if new.

        The table uses linear probing. An entry is a node plus one, or 0 if it is free.
        """
        arity: Int = self._arities[node]
        first: Int = self._firsts[node]
        code: Long = self._marks[node]
        for i in range(first, first + arity):
            code = (code * _MULTIPLIER + self._children[i] + 1) & _HASH_MASK
        slot: Int = (code * _MULTIPLIER >> _DROPPED_BITS) & (len(table) - 1)
        while table[slot]:
            other: Int = table[slot] - 1
            if self._arities[other] == arity and self._marks[other] == self._marks[node]:
                same: Int = 0
                start: Int = self._firsts[other]
                while same < arity and self._children[first + same] == self._children[start + same]:
                    same += 1
                if same == arity:
                    return other
            slot = (slot + 1) & (len(table) - 1)
        table[slot] = node + 1
        return node

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _run_length(self, node: Int, at: Int) -> Int:
        """Count the consecutive children, from child `at` on, that have the same size."""
        first: Int = self._firsts[node]
        end: Int = at + 1
        size: Int = self._sizes[self._children[first + at]]
        while end < self._arities[node] and self._sizes[self._children[first + end]] == size:
            end += 1
        return end - at

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _is_less(self, u: Int, v: Int) -> Flag:
        """Tell whether the class u comes before the class v."""
        while u != v:
            if self._sizes[u] != self._sizes[v]:
                return self._sizes[u] < self._sizes[v]
            if self._marks[u] != self._marks[v]:
                return self._marks[u] > self._marks[v]
            left: Int = self._firsts[u]
            right: Int = self._firsts[v]
            at: Int = 0
            end: Int = 0
            while True:
                if at == self._arities[u] or at == self._arities[v]:
                    return at == self._arities[u]
                a: Int = self._children[left + at]
                b: Int = self._children[right + at]
                if self._sizes[a] != self._sizes[b]:
                    return self._sizes[a] > self._sizes[b]
                if at == end:
                    end += self._run_length(u, at)
                    if end - at != self._run_length(v, at):
                        return end - at < self._run_length(v, at)
                if a != b:
                    break
                at += 1
            u, v = a, b
        return False

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _sort(self, first: Int, count: Int) -> Nothing:
        """Sort a stretch of `_children` by Shell's method, as nearly all nodes have few."""
        gap: Int = 1
        while 9 * gap < count:
            gap = 3 * gap + 1
        while gap:
            for i in range(first + gap, first + count):
                child: Int = self._children[i]
                at: Int = i
                while at >= first + gap and self._is_less(self._children[at - gap], child):
                    self._children[at] = self._children[at - gap]
                    at -= gap
                self._children[at] = child
            gap //= 3

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _rotate(self, first: Int, count: Int, spare: Ints, at: Int) -> Nothing:
        """Turn a stretch of `_children` to its greatest rotation, using `spare` from `at` on."""
        best: Int = 0
        other: Int = 1
        same: Int = 0
        while other < count and same < count:
            a: Int = self._children[first + (best + same) % count]
            b: Int = self._children[first + (other + same) % count]
            if a == b:
                same += 1
            elif self._is_less(a, b):
                best = max(best + same + 1, other)
                other, same = best + 1, 0
            else:
                other, same = other + same + 1, 0
        for i in range(count):
            spare[at + i] = self._children[first + (best + i) % count]
        for i in range(count):
            self._children[first + i] = spare[at + i]

    def arrays(self) -> tuple[Any, Any]:
        """Return the arities and marks of the trees, with their children in canonical order."""
        result = zeros("i", len(self._arities)), zeros("i", len(self._arities))
        arities: Ints = result[0]
        marks: Ints = result[1]
        pending: Ints = zeros("i", len(self._arities) + 1)
        with cython.nogil:
            for row in range(len(self._starts) - 1):
                top: Int = 0
                pending[0] = self._starts[row]
                for at in range(self._starts[row], self._starts[row + 1]):
                    node: Int = pending[top]
                    arities[at], marks[at] = self._arities[node], self._marks[node]
                    top += arities[at] - 1
                    for i in range(arities[at]):
                        pending[top - i] = self._children[self._firsts[node] + i]
        return result
