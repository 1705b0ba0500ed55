"""The tanglegrams on one left tree, in the order of their least forms, by orderly generation.

A right tree is the rising list of its clusters as bit masks, which is also an order of merges.
A list whose start is not the least under the symmetries of the left tree is passed over.
"""

from typing import Any

import cython

from enumerate.kernels.words import Flag, Int, Ints, Long, Longs, Nothing, zeros


@cython.final
@cython.cclass
class Orbits:
    """`images` has 2^n masks for each symmetry, the identity first, and `inverses` pairs them.

    `sides` is None if the tanglegrams are ordered, and else as `_is_least_side` says.
    """

    _n: Int
    _first: Int
    _length: Int
    _images: Ints
    _inverses: Ints
    _is_in: Ints
    # For each depth: the subtrees so far by rising mask, the two that merge, and their cluster.
    _parts: Ints
    _lower: Ints
    _upper: Ints
    _masks: Ints
    _ordered: Flag
    _joined: Ints
    _verdicts: Ints
    _places: Ints
    _own: Ints
    _shapes: Ints
    _rows: Longs
    _other: Ints

    def __init__(self, n: Int, rooted: Flag, images: Ints, inverses: Ints, sides: Any) -> None:
        self._n, self._first, self._length = n, not rooted, n - 3 + rooted
        self._images, self._inverses, self._is_in = images, inverses, zeros("i", 1 << n)
        self._parts, self._masks = zeros("i", n * n), zeros("i", n)
        self._lower, self._upper = zeros("i", n), zeros("i", n)
        self._shapes = zeros("i", 1 << n)
        self._rows = zeros("q", 1 << n)
        self._other = zeros("i", 2 * n)
        self._ordered = sides is None
        if sides is not None:
            self._joined, self._verdicts, self._places, self._own = sides
        for leaf in range(self._first, n):
            self._parts[leaf - self._first], self._rows[1 << leaf] = 1 << leaf, leaf

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _is_least(self, size: Int) -> Flag:
        """Of two sets, the lesser is the one that holds the least mask that is not in both."""
        for g in range(1, len(self._inverses)):
            back: Int = self._inverses[g] << self._n
            own: Int = 0
            while own < size and self._is_in[self._images[back + self._masks[own]]]:
                own += 1
            for i in range(size if own < size else 0):
                image: Int = self._images[(g << self._n) + self._masks[i]]
                if image < self._masks[own] and not self._is_in[image]:
                    return False
        return True

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _join(self, a: Int, b: Int) -> Nothing:
        """The shape of a union, and its leaves in order, four bits each. A shape is its number
        times 16, plus its leaves less one."""
        if self._shapes[a] < self._shapes[b]:
            a, b = b, a
        high: Int = self._shapes[a] >> 4
        self._shapes[a | b] = self._joined[(high * (high + 1) >> 1) + (self._shapes[b] >> 4)]
        self._rows[a | b] = self._rows[a] | self._rows[b] << 4 * (self._shapes[a] & 15) + 4

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _is_least_side(self) -> Flag:
        """`verdicts` says for the shape of the right tree whether it is before that of the left
        (−1), after (1) or the same (0). Then `places` maps it to the left tree, whose clusters are
        `own`, and the two sides are compared."""
        n: Int = self._n
        length: Int = self._length
        self._join(self._parts[length * n], self._parts[length * n + 1])
        whole: Int = (1 << n) - 1 - self._first
        shape: Int = self._shapes[whole] >> 4
        if self._verdicts[shape]:
            return self._verdicts[shape] > 0
        row: Long = self._rows[whole] << 4 * self._first
        for i in range(length):
            self._other[i] = 0
            for at in range(n):
                self._other[i] |= (self._own[i] >> (row >> 4 * at & 15) & 1) << self._places[
                    shape * n + at
                ]
        for g in range(len(self._inverses)):
            least: Int = 1 << n
            for i in range(length):
                image: Int = self._images[(g << n) + self._other[i]]
                self._other[n + i] = image
                least = least if self._is_in[image] else min(least, image)
            lower: Int = 0
            for i in range(length):
                lower += (self._masks[i] < least) - (self._other[n + i] < least)
            if least < 1 << n and not lower:
                return False
        return True

    def walk(self, start: Ints, count: Long, step: Long) -> Any:
        """The masks of every `step`-th form from `start` on, to the end or to `count` of them."""
        n: Int = self._n
        length: Int = self._length
        result = zeros("i", count * length)
        found: Ints = result
        met: Long = 0
        kept: Long = 0
        depth: Int = 0
        is_seeking: Flag = True
        with cython.nogil:
            for i in range(len(self._is_in)):
                self._is_in[i] = 0
            self._lower[0], self._upper[0], self._masks[0] = -1, 1, 0
            while depth >= 0 and kept < count:
                self._is_in[self._masks[depth]] = 0
                self._lower[depth] += 1
                if self._lower[depth] == self._upper[depth]:
                    self._lower[depth], self._upper[depth] = 0, self._upper[depth] + 1
                lower: Int = self._lower[depth]
                upper: Int = self._upper[depth]
                parts: Int = length + 2 - depth
                if upper == parts:
                    depth -= 1
                    continue
                at: Int = depth * n
                mask: Int = self._parts[at + lower] | self._parts[at + upper]
                if is_seeking and mask < start[depth]:
                    continue
                is_seeking = is_seeking and mask == start[depth]
                self._masks[depth], self._is_in[mask] = mask, 1
                if not self._is_least(depth + 1):
                    continue
                if depth + 1 < length or not self._ordered:
                    for i in range(parts - 1):
                        self._parts[at + n + i] = self._parts[at + i + (i >= lower)]
                    self._parts[at + n + upper - 1] = mask
                if not self._ordered:
                    self._join(self._parts[at + lower], self._parts[at + upper])
                if depth + 1 < length:
                    depth += 1
                    self._lower[depth], self._upper[depth] = -1, max(upper - 1, 1)
                    self._masks[depth] = 0
                elif self._ordered or self._is_least_side():
                    if met == kept * step:
                        for i in range(length):
                            found[kept * length + i] = self._masks[i]
                        kept += 1
                    met += 1
        return result[: kept * length]
