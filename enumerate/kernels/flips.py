"""The best order of the children of some nodes, by branch and bound.

Each pair of children of a node is a variable: +1 as they stand, and −1 if turned. The gain is
Σ weight·x·y, x being a variable of the first tree and y one of the second.
"""

from typing import Any

import cython

from enumerate.kernels.words import Flag, Int, Ints, Long, zeros


@cython.final
@cython.cclass
class Search:
    """The pair a < b of a node has the variable `offsets[node]` + a·arity + b. Those of the first
    tree come first, and each has its stretch of `others` and `weights`."""

    # The order of the children of each node, from its offset on.
    best = cython.declare(object, visibility="readonly")
    _best: Ints
    _order: Ints
    _arities: Ints
    _offsets: Ints
    _starts: Ints
    _others: Ints
    _weights: Ints
    # For each variable of the second tree, Σ weight·x over those of the first that are set.
    _fields: Ints
    _gain: Long
    _work: Long

    def __init__(self, arities: Ints, offsets: Ints, starts: Ints, others: Ints, weights: Ints):
        self._arities, self._offsets = arities, offsets
        self._starts, self._others, self._weights = starts, others, weights
        size: Int = offsets[len(arities)]
        best: Any = zeros("i", size)
        for node in range(len(arities)):
            for i in range(arities[node]):
                best[offsets[node] + i] = i
        self.best, self._best, self._order = best, best, best[:]
        self._fields, self._gain = zeros("i", size), sum(weights)

    def finishes(self, work: Long) -> bool:
        """Whether so many steps prove `best` the best."""
        bound: Long = sum(map(abs, self._weights))
        self._work = work
        with cython.nogil:
            self._branch(0, 0, bound)
        return self._work >= 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _place(self, node: Int, place: Int, direction: Int) -> Long:
        """Put a child before the later ones, or undo that. Returns the change of the bound."""
        at: Int = self._offsets[node]
        arity: Int = self._arities[node]
        a: Int = self._order[at + place]
        change: Long = 0
        for later in range(place + 1, arity):
            b: Int = self._order[at + later]
            x: Int = at + min(a, b) * arity + max(a, b)
            sign: Int = direction if a < b else -direction
            field: Int = self._fields[x]
            change += sign * field - max(field, -field)
            for i in range(self._starts[x], self._starts[x + 1]):
                weight: Int = self._weights[i]
                old: Int = self._fields[self._others[i]]
                field = old + sign * weight
                self._fields[self._others[i]] = field
                change += max(field, -field) - max(old, -old) - max(weight, -weight)
            self._work -= 3 + self._starts[x + 1] - self._starts[x]
        return change

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _branch(self, node: Int, place: Int, bound: Long) -> Flag:
        if bound <= self._gain or self._work < 0:
            return False
        if node == len(self._arities):
            self._gain = bound
            for i in range(len(self._order)):
                self._best[i] = self._order[i]
            return True
        at: Int = self._offsets[node] + place
        left: Int = self._arities[node] - place
        # A mirror image is as good, so a first node of two children stays.
        for i in range(at, at + (1 if node == place == 0 and left == 2 else left)):
            self._order[at], self._order[i] = self._order[i], self._order[at]
            change: Long = self._place(node, place, 1)
            self._branch(node + (left == 2), 0 if left == 2 else place + 1, bound + change)
            self._place(node, place, -1)
            self._order[at], self._order[i] = self._order[i], self._order[at]
        return True
