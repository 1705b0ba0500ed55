"""List the tanglegrams on one left tree, in order of their least forms, by orderly generation.

A *form* is a right tree, written as the increasing list of its clusters as bit masks, which is also
an order of merges. A list is skipped as soon as its beginning is not the least under the symmetries
of the left tree.
"""

from typing import Any

import cython

from enumerate.kernels.words import Constant, Flag, Int, Ints, Long, Longs, Nothing, zeros

# A leaf, or a number of leaves less one, is packed into this many bits.
_LEAF_BITS = cython.declare(Constant, 4)
_LEAF_MASK = cython.declare(Constant, 15)


@cython.final
@cython.cclass
class Orbits:
    """The orbits of the right trees under the symmetries of one left tree.

    `images` has the image of each of the 2^n masks under each symmetry, with the identity first,
    and `inverses` has the inverse of each symmetry. `sides` is None if the tanglegrams are ordered,
    and otherwise holds the tables `_joined`, `_verdicts`, `_places` and `_left_clusters`.
    """

    _n: Int
    # The first leaf that can be in a cluster, and the number of clusters in a form.
    _first: Int
    _length: Int
    _images: Ints
    _inverses: Ints
    # For each mask, whether it is a cluster of the present right tree.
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
    _left_clusters: Ints
    # For each mask, the packed shape and the packed leaves of its subtree, as `_join` makes them.
    _shapes: Ints
    _rows: Longs
    # The form with the two trees exchanged, and from entry n on its image under a symmetry.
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
            self._joined, self._verdicts, self._places, self._left_clusters = sides
        for leaf in range(self._first, n):
            self._parts[leaf - self._first], self._rows[1 << leaf] = 1 << leaf, leaf

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _is_least(self, size: Int) -> Flag:
        """Tell whether no symmetry makes the set of the first `size` masks smaller.

        Of two sets, the smaller is the one that holds the least mask that is not in both.
        """
        for g in range(1, len(self._inverses)):
            back: Int = self._inverses[g] << self._n
            missing: Int = 0
            while missing < size and self._is_in[self._images[back + self._masks[missing]]]:
                missing += 1
            for i in range(size if missing < size else 0):
                image: Int = self._images[(g << self._n) + self._masks[i]]
                if image < self._masks[missing] and not self._is_in[image]:
                    return False
        return True

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _join(self, a: Int, b: Int) -> Nothing:
        """Record the shape and the order of the leaves of the subtree that joins masks a and b.

        A shape is packed as its number, followed by its number of leaves less one. `_joined` is a
        triangular table of the shape that each pair of shapes makes.
        """
        if self._shapes[a] < self._shapes[b]:
            a, b = b, a
        high: Int = self._shapes[a] >> _LEAF_BITS
        self._shapes[a | b] = self._joined[
            (high * (high + 1) >> 1) + (self._shapes[b] >> _LEAF_BITS)
        ]
        leaves_of_a: Int = (self._shapes[a] & _LEAF_MASK) + 1
        self._rows[a | b] = self._rows[a] | self._rows[b] << (_LEAF_BITS * leaves_of_a)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _is_least_side(self) -> Flag:
        """Tell whether exchanging the two trees gives no smaller form.

        `_verdicts` says whether the shape of the right tree comes before that of the left (−1),
        after it (1), or is the same (0). If it is the same, `_places` maps it to the left tree, and
        the two forms are compared.
        """
        n: Int = self._n
        length: Int = self._length
        self._join(self._parts[length * n], self._parts[length * n + 1])
        all_leaves: Int = (1 << n) - 1 - self._first
        shape: Int = self._shapes[all_leaves] >> _LEAF_BITS
        if self._verdicts[shape]:
            return self._verdicts[shape] > 0
        row: Long = self._rows[all_leaves] << (_LEAF_BITS * self._first)
        for i in range(length):
            self._other[i] = 0
            for at in range(n):
                leaf: Int = (row >> (_LEAF_BITS * at)) & _LEAF_MASK
                is_member: Int = (self._left_clusters[i] >> leaf) & 1
                self._other[i] |= is_member << self._places[shape * n + at]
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
        """Return the masks of every `step`th form from `start` on, for at most `count` forms."""
        n: Int = self._n
        length: Int = self._length
        result = zeros("i", count * length)
        found: Ints = result
        visited: Long = 0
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
                    if visited == kept * step:
                        for i in range(length):
                            found[kept * length + i] = self._masks[i]
                        kept += 1
                    visited += 1
        return result[: kept * length]
