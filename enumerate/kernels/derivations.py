"""Turn the streams of derivations into the arrays of a block. `words.py` describes a block."""

from typing import Any

import cython

from enumerate.kernels.words import Constant, Int, Ints, Long, Longs, zeros

# The kinds of steps. A named leaf is written as a node above a plain leaf.
_CHOICE = cython.declare(Constant, 0)
_LEAF = cython.declare(Constant, 1)
_NAMED_LEAF = cython.declare(Constant, 2)
_PRODUCT = cython.declare(Constant, 3)
_COLLECTION = cython.declare(Constant, 4)
_EMPTY = cython.declare(Constant, 5)
CHOICE, LEAF, NAMED_LEAF = _CHOICE, _LEAF, _NAMED_LEAF
PRODUCT, COLLECTION, EMPTY = _PRODUCT, _COLLECTION, _EMPTY

# A link is keyed by a step and a signal of 32 bits, which is at least this.
_LEAST_SIGNAL = cython.declare(Long, -(1 << 31))
# The signal that follows the last part of a fold. That of part i of a node is −2 − i.
_FOLD_END = cython.declare(Constant, -1)
# Odd multipliers that scatter the links over their table.
_STEP_SCATTER = cython.declare(Long, 40_503)
_SIGNAL_SCATTER = cython.declare(Long, 92_821)
_FIRST_ROOM = cython.declare(Constant, 64)


@cython.cfunc
def _with_room(items: Ints, size: Int) -> object:
    """Return a copy of an array that has room for twice `size` entries."""
    result = zeros("i", 2 * size)
    copy: Ints = result
    for i in range(len(items)):
        copy[i] = items[i]
    return result


@cython.final
@cython.cclass
class Reader:
    """An automaton that reads the streams of one grammar, and is built as it reads.

    Its steps are numbered from 1, and each has a meaning that only `notation` understands. A link
    leads from a step by a signal: a choice, the place of a part, or the next part of a fold, which
    is a step if it has no leaves and 0 otherwise. `notation` supplies the links that are missing.
    Threads must take turns.
    """

    # The number of links.
    size = cython.declare(Int, visibility="readonly")
    _notation: Any
    _meanings: list  # type: ignore[type-arg]
    _numbers: dict  # type: ignore[type-arg]
    # The kind of each step, and then its number of parts.
    _facts: Ints
    # A hash table with linear probing. Each key is followed by its step, or by 0 if it is free.
    _links: Longs

    def __init__(self, notation: Any, root: Any) -> None:
        self.size, self._notation, self._meanings, self._numbers = 0, notation, [None], {}
        self._facts, self._links = zeros("i", _FIRST_ROOM), zeros("q", _FIRST_ROOM)
        self._step_of(root)

    @cython.cfunc
    def _step_of(self, meaning: Any) -> Int:
        """Return the step that has this meaning, which may be new."""
        if meaning not in self._numbers:
            step: Int = len(self._meanings)
            if 2 * step + 2 > len(self._facts):
                self._facts = _with_room(self._facts, 2 * step + 2)
            self._facts[2 * step], self._facts[2 * step + 1] = self._notation.facts_of(meaning)
            self._meanings.append(meaning)
            self._numbers[meaning] = step
        return self._numbers[meaning]

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _place(self, step: Long, signal: Long) -> Int:
        """Return where in the table a link's step is, or would be."""
        key: Long = (step << 32) + signal - _LEAST_SIGNAL
        mask: Int = len(self._links) - 1
        place: Int = (2 * (step * _STEP_SCATTER + signal * _SIGNAL_SCATTER) + 1) & mask
        while self._links[place] and self._links[place - 1] != key:
            place = (place + 2) & mask
        return place

    @cython.cfunc
    def _link(self, step: Long, signal: Long, target: Int) -> Int:
        """Add a link, and return its target. At most a quarter of the table is ever in use."""
        if 8 * self.size >= len(self._links):
            old: Longs = self._links
            self._links, self.size = zeros("q", 2 * len(old)), 0
            for i in range(0, len(old), 2):
                if old[i + 1]:
                    self._link(old[i] >> 32, (old[i] & 0xFFFFFFFF) + _LEAST_SIGNAL, old[i + 1])
        place: Int = self._place(step, signal)
        self._links[place - 1] = (step << 32) + signal - _LEAST_SIGNAL
        self._links[place] = target
        self.size += 1
        return target

    @cython.cfunc
    def _after(self, step: Int, signal: Int) -> Int:
        """Return the step to which a choice, or the place of a part, leads."""
        target: Int = self._links[self._place(step, signal)]
        if target:
            return target
        if signal < 0:
            meaning = self._notation.part_of(self._meanings[step], -2 - signal)
        else:
            meaning = self._notation.after_choice(self._meanings[step], signal)
        return self._link(step, signal, self._step_of(meaning))

    @cython.cfunc
    def _folded(self, step: Int, below: Ints, first: Int, parts: Int) -> Int:
        """Return what a node becomes, given its parts in reverse order from `below[first]` on."""
        at: Int = step
        target: Int
        for i in range(first, first + parts):
            target = self._links[self._place(at, below[i])]
            if not target:
                self._meanings.append(None)
                target = self._link(at, below[i], len(self._meanings) - 1)
            at = target
        target = self._links[self._place(at, _FOLD_END)]
        if target:
            return target
        empties = []
        for i in range(first + parts - 1, first - 1, -1):
            empties.append(self._meanings[below[i]])
        meaning = self._notation.fold_empty_parts(self._meanings[step], *empties)
        return self._link(at, _FOLD_END, self._step_of(meaning))

    def trees(self, stream: Ints, rows: Int) -> tuple[Any, Any, Any]:
        """Return the arities and marks of `rows` members, and the meanings of the marks 1, 2, ....

        The parts without leaves are folded into their parents. A leaf has the mark 0.
        """
        # Each node's step and then its arity, in preorder, including the nodes without leaves.
        nodes: Ints = zeros("i", 2 * len(stream) + 2)
        # A stack of steps. The complement ~i stands for the open collection at `nodes[i]`.
        pending: Ints = zeros("i", _FIRST_ROOM)
        at: Int = 0
        used: Int = 0
        for _ in range(rows):
            pending[0] = 1
            top: Int = 1
            while top:
                top -= 1
                step: Int = pending[top]
                if step < 0:
                    at += 1
                    if not stream[at - 1]:
                        continue
                    nodes[~step + 1] += 1
                    top += 1
                    step = self._after(nodes[~step], -2)
                while self._facts[2 * step] == _CHOICE:
                    step = self._after(step, stream[at])
                    at += 1
                parts: Int = self._facts[2 * step + 1]
                if top + parts >= len(pending):
                    pending = _with_room(pending, top + parts)
                if used == len(nodes):
                    nodes = _with_room(nodes, used)
                if self._facts[2 * step] == _COLLECTION:
                    pending[top] = ~used
                    top += 1
                for i in range(parts):
                    pending[top + i] = self._after(step, i - parts - 1)
                nodes[used], nodes[used + 1] = step, parts
                top, used = top + parts, used + 2
        return self._without_empties(nodes, used)

    @cython.cfunc
    def _without_empties(self, nodes: Ints, used: Int) -> tuple[Any, Any, Any]:
        """Fold the first `used` entries of the nodes from the leaves up, and number their steps."""
        result = zeros("i", used), zeros("i", used)
        arities: Ints = result[0]
        marks: Ints = result[1]
        # A stack of the finished parts: the step of one without leaves, and 0 for any other.
        below: Ints = zeros("i", used // 2)
        at: Int = used
        top: Int = 0
        for node in range(used - 2, -1, -2):
            step: Int = nodes[node]
            parts: Int = nodes[node + 1]
            arity: Int = 0
            top -= parts
            for i in range(top, top + parts):
                arity += below[i] == 0
            if self._facts[2 * step] <= _NAMED_LEAF:
                at -= 1
                arity = self._facts[2 * step] == _NAMED_LEAF
            elif arity < parts or not parts:
                step = self._folded(step, below, top, parts)
            below[top] = step if self._facts[2 * step] == _EMPTY else 0
            top += 1
            if arity:
                at -= 1
                arities[at], marks[at] = arity, step
        numbers: Ints = zeros("i", len(self._meanings))
        meanings = []
        for node in range(at, used):
            if marks[node] and not numbers[marks[node]]:
                meanings.append(self._meanings[marks[node]])
                numbers[marks[node]] = len(meanings)
            marks[node] = numbers[marks[node]]
        return result[0][at:], result[1][at:], meanings


def renumber(marks: Ints, numbers: Ints, labels: Ints) -> None:
    """Replace each mark m > 0 by `numbers[m − 1]`, and each 0 by the next label, if any."""
    leaf: Int = 0
    with cython.nogil:
        for node in range(len(marks)):
            if marks[node]:
                marks[node] = numbers[marks[node] - 1]
            elif leaf < len(labels):
                marks[node] = labels[leaf]
                leaf += 1


def sums_by_tree(marks: Ints, starts: Ints, weights: Ints) -> Any:
    """Return for each tree the sum of the weights of its marks."""
    result = zeros("i", len(starts) - 1)
    sums: Ints = result
    with cython.nogil:
        for row in range(len(sums)):
            for node in range(starts[row], starts[row + 1]):
                sums[row] += weights[marks[node]]
    return result


def plain_trees(arities: Ints, marks: Ints) -> tuple[Any, Any]:
    """Drop the nodes of one child, and the marks of the other internal nodes."""
    result = zeros("i", len(arities)), zeros("i", len(arities))
    new_arities: Ints = result[0]
    new_marks: Ints = result[1]
    kept: Int = 0
    with cython.nogil:
        for node in range(len(arities)):
            new_arities[kept], new_marks[kept] = arities[node], 0 if arities[node] else marks[node]
            kept += arities[node] != 1
    return result[0][:kept], result[1][:kept]


def without_halving_roots(arities: Ints, marks: Ints, starts: Ints) -> tuple[Any, Any]:
    """Remove each root that has two children, by making the second the first child of the first."""
    result = zeros("i", len(arities)), zeros("i", len(arities))
    new_arities: Ints = result[0]
    new_marks: Ints = result[1]
    at: Int = 0
    with cython.nogil:
        for row in range(len(starts) - 1):
            root: Int = starts[row]
            end: Int = starts[row + 1]
            is_halved: Int = arities[root] == 2
            root += is_halved
            second: Int = root + 1
            unread: Int = arities[root] * is_halved
            while unread:
                unread += arities[second] - 1
                second += 1
            new_arities[at], new_marks[at] = arities[root] + is_halved, marks[root]
            at += 1
            for node in range(second, end):
                new_arities[at], new_marks[at] = arities[node], marks[node]
                at += 1
            for node in range(root + 1, second):
                new_arities[at], new_marks[at] = arities[node], marks[node]
                at += 1
    return result[0][:at], result[1][:at]


def parents_of_chains(stream: Ints, n: Int, rows: Int) -> tuple[Any, Any]:
    """Return rows of 2n − 1 parents, and of the levels of those nodes, from chains of partitions.

    The stream gives each level as its number of merges, and each merge as its number of lineages
    followed by their places in increasing order.
    """
    width: Int = 2 * n - 1
    result = zeros("i", rows * width), zeros("i", rows * width)
    parents: Ints = result[0]
    levels: Ints = result[1]
    lineages: Ints = zeros("i", n)
    at: Int = 0
    with cython.nogil:
        for row in range(rows):
            start: Int = row * width
            for i in range(width):
                parents[start + i] = -1
            for i in range(n):
                lineages[i] = i
            left: Int = n
            node: Int = n
            level: Int = 0
            while left > 1:
                merges: Int = stream[at]
                at, level = at + 1, level + 1
                for _ in range(merges):
                    for i in range(at + 1, at + 1 + stream[at]):
                        parents[start + lineages[stream[i]]] = node
                        lineages[stream[i]] = -1
                    lineages[stream[at + 1]] = node
                    levels[start + node] = level
                    at, node = at + 1 + stream[at], node + 1
                kept: Int = 0
                for i in range(left):
                    lineages[kept] = lineages[i]
                    kept += lineages[i] >= 0
                left = kept
    return result


def mark_levels(marks: Ints, starts: Ints, levels: Ints, n: Int) -> None:
    """Replace each mark above n, which is a column counted from 1, by its level in that row."""
    with cython.nogil:
        for row in range(len(starts) - 1):
            for node in range(starts[row], starts[row + 1]):
                if marks[node] > n:
                    marks[node] = levels[row * (2 * n - 1) + marks[node] - 1]
