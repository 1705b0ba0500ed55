"""Find the best order of the children of some nodes of two trees, by branch and bound.

Each pair of children of a node is a variable: +1 as they stand, and −1 if turned. The gain is
Σ weight·x·y, x being a variable of the first tree and y one of the second.
"""

from typing import Any

import cython

from enumerate.kernels.words import Constant, Flag, Int, Ints, Long, zeros

# Setting a variable is charged this many steps, and one more for each of its weights.
_STEPS_PER_PAIR = cython.declare(Constant, 3)


@cython.final
@cython.cclass
class Search:
    """A search over the orders of children, which leaves the best one that it finds in `best`.

    The children a < b of a node have the variable `offsets[node]` + a·arity + b. The variables of
    the first tree come first. Such a variable x has its partners y in `others`, and their weights
    in `weights`, from `starts[x]` to `starts[x + 1]`.
    """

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
    # The best gain so far, and the number of steps that the search may still take.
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
        """Search for at most `work` steps, and tell whether `best` is proved to be optimal."""
        bound: Long = sum(map(abs, self._weights))
        self._work = work
        with cython.nogil:
            self._branch(0, 0, bound)
        return self._work >= 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _place(self, node: Int, place: Int, direction: Int) -> Long:
        """Put a child before the later ones, or undo that. Return the change in the bound."""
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
            self._work -= _STEPS_PER_PAIR + self._starts[x + 1] - self._starts[x]
        return change

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _branch(self, node: Int, place: Int, bound: Long) -> Flag:
        """Try each remaining child at this place of a node. Return False if that is pruned."""
        if bound <= self._gain or self._work < 0:
            return False
        if node == len(self._arities):
            self._gain = bound
            for i in range(len(self._order)):
                self._best[i] = self._order[i]
            return True
        at: Int = self._offsets[node] + place
        unplaced: Int = self._arities[node] - place
        # A mirror image is as good, so a first node of two children stays.
        for i in range(at, at + (1 if node == place == 0 and unplaced == 2 else unplaced)):
            self._order[at], self._order[i] = self._order[i], self._order[at]
            change: Long = self._place(node, place, 1)
            self._branch(node + (unplaced == 2), 0 if unplaced == 2 else place + 1, bound + change)
            self._place(node, place, -1)
            self._order[at], self._order[i] = self._order[i], self._order[at]
        return True
