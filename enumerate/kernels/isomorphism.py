"""Which subtrees of a block are equal, and one order of children for all the ways to write a tree.

Subtrees go by their leaves, and then as docs/families.md orders shapes. Children stand falling.
"""

from typing import Any

import cython

from enumerate.kernels.words import Constant, Flag, Int, Ints, Long, Nothing, Text, zeros

# What the mark of a node says about its children.
UNORDERED, ORDERED, CYCLIC = range(3)
_UNORDERED = cython.declare(Constant, 0)
_CYCLIC = cython.declare(Constant, 2)


@cython.final
@cython.cclass
class Sorted:
    """`kinds` has one of those for each mark, or is empty if no order matters."""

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
                    self._turn(used, arity, done, top - arity)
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
        arity: Int = self._arities[node]
        first: Int = self._firsts[node]
        code: Long = self._marks[node]
        for i in range(first, first + arity):
            code = (code * 1540483477 + self._children[i] + 1) & 2147483647
        slot: Int = (code * 1540483477 >> 20) & len(table) - 1
        while table[slot]:
            other: Int = table[slot] - 1
            if self._arities[other] == arity and self._marks[other] == self._marks[node]:
                same: Int = 0
                start: Int = self._firsts[other]
                while same < arity and self._children[first + same] == self._children[start + same]:
                    same += 1
                if same == arity:
                    return other
            slot = slot + 1 & len(table) - 1
        table[slot] = node + 1
        return node

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _run(self, node: Int, at: Int) -> Int:
        """How many children from this one on have its size."""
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
        """Of two classes."""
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
                    end += self._run(u, at)
                    if end - at != self._run(v, at):
                        return end - at < self._run(v, at)
                if a != b:
                    break
                at += 1
            u, v = a, b
        return False

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _sort(self, first: Int, count: Int) -> Nothing:
        """Shell's method, as nearly all nodes have few children."""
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
    def _turn(self, first: Int, count: Int, spare: Ints, at: Int) -> Nothing:
        """To the greatest rotation."""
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
        """The arities and marks of the trees in order."""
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
