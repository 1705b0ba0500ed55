"""Ranking and sampling of planar tanglegrams, by the recursive method.

A layout without crossings is a pair of plane trees whose leaves face each other. A *stretch* is a
run of consecutive leaves. The *parts* of a pair are the maximal proper stretches that are clades of
both trees. Contracting each part to one leaf leaves the *core*. So a planar tanglegram is a core
with a smaller planar tanglegram at each of its leaves, and the generating function F satisfies
2F(x) = 2x + F(x²) + Σ layouts(k)·F(x)^k.
"""

import math
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import accumulate
from operator import not_
from typing import TYPE_CHECKING, Any, NamedTuple

from gmpy2 import mpfr, mpz

from enumerate.exact.cache import memoised
from enumerate.exact.magnitude import precision
from enumerate.exact.randomness import enclosed_choice
from enumerate.exact.ranking import first_rank_of, locate
from enumerate.families.plane import PlaneTrees
from enumerate.families.renewal import renewal_block
from enumerate.families.trees.shapes import Shape, forests, rank_forest, unrank_forest
from enumerate.recurrences import planar
from enumerate.recurrences.arities import BINARY
from enumerate.structures.blocks import Block
from enumerate.structures.nodes import leaf_counts
from enumerate.structures.tree import nodes_of

if TYPE_CHECKING:
    from enumerate.kernels.bits import Bits

Arities = Sequence[int]
# The first leaf and the one past the last.
Stretch = tuple[int, int]
_CHERRY = (2, 0, 0)
# The largest core of a uniform pair of plane trees has about this fraction of their leaves.
_CORE_FRACTION = 4 - math.pi


class _Piece(NamedTuple):
    """A core, and the number of the piece at each of its leaves."""

    sides: Sequence[Arities]
    parts: Sequence[int]


def _assembled(pieces: Sequence[_Piece | None]) -> list[Block]:
    """Return the two trees that the pieces make. Piece 0 is the outermost, and None is a leaf."""
    trees = []
    for side in (0, 1):
        # The stack holds the numbers of pieces, and -1 for an internal node of a core.
        arities, pending = [], [0]
        while pending:
            if (at := pending.pop()) < 0 or (piece := pieces[at]) is None:
                arities.append(2 if at < 0 else 0)
            else:
                parts = iter(piece.parts)
                pending += [-1 if arity else next(parts) for arity in piece.sides[side]][::-1]
        trees.append(Block.of(arities).numbered())
    return trees


def _stretches(arities: Arities) -> list[Stretch]:
    """Return the stretch of leaves below each node, in preorder."""
    firsts = accumulate(map(not_, arities), initial=0)
    return [(first, first + size) for first, size in zip(firsts, leaf_counts(arities))]


def _parts(stretches: Sequence[Sequence[Stretch]]) -> dict[Stretch, list[Stretch]]:
    """Map each stretch that is a clade of both trees, in preorder, to its parts."""
    common, path = set(stretches[1]), list[Stretch]()
    parts: dict[Stretch, list[Stretch]] = {
        stretch: [] for stretch in stretches[0] if stretch in common
    }
    for stretch in parts:
        while path and path[-1][1] <= stretch[0]:
            path.pop()
        if path:
            parts[path[-1]].append(stretch)
        path.append(stretch)
    return parts


def _core(stretches: Sequence[Sequence[Stretch]], parts: Sequence[Stretch]) -> list[list[int]]:
    """Return the arities of both trees of the core that has these parts."""
    cuts, leaves = {end for part in parts for end in part}, set(parts)
    return [
        [0 if stretch in leaves else 2 for stretch in side if cuts.issuperset(stretch)]
        for side in stretches
    ]


class _Cores:
    """The cores with k > 2 leaves, ordered by the ranks of their two plane trees.

    A core and its mirror image are the same tanglegram, so only the earlier of the two is listed.
    """

    def __init__(self, k: int) -> None:
        self.trees = [tuple(nodes_of(tree).arities) for tree in PlaneTrees(k)]
        self.ranks = {tree: rank for rank, tree in enumerate(self.trees)}
        inner = [[(a, b) for a, b in _stretches(tree) if 1 < b - a < k] for tree in self.trees]
        self._masks = [sum(1 << a * k + b for a, b in clades) for clades in inner]
        with_mask = {mask: rank for rank, mask in enumerate(self._masks)}
        self.mirrors = [
            with_mask[sum(1 << (k - b) * k + k - a for a, b in clades)] for clades in inner
        ]
        self.blocks = [(left, len(self.partners(left))) for left in range(len(self.trees))]

    def partners(self, left: int) -> list[int]:
        """Return the ranks of the right trees that make a listed core with this left tree."""
        mask, mirror = self._masks[left], self.mirrors[left]
        if mirror < left:
            return []
        found = [right for right, other in enumerate(self._masks) if not mask & other]
        return found if left < mirror else [right for right in found if right < self.mirrors[right]]


_cores = memoised(_Cores)


def _by_core(n: int) -> Iterator[tuple[tuple[int, int], mpz]]:
    """Yield the number of tanglegrams for each size of core.

    The key is (2, size of the smaller part) for a core with two leaves, and otherwise (k, 0).
    """
    yield from (((2, a), forests(planar.table(n), [n - a, a])) for a in range(1, n // 2 + 1))
    yield from (
        ((k, 0), planar.layout_table(n)[k] // 2 * planar.powers(n)[k][n]) for k in range(3, n + 1)
    )


def _by_first(powers: Sequence[Sequence[mpz]], n: int, k: int) -> Iterator[tuple[int, mpz]]:
    """Yield the number of sequences of k parts with n leaves in all, by the size of the first."""
    return ((size, powers[1][size] * powers[k - 1][n - size]) for size in range(1, n - k + 2))


def unranked(n: int, rank: mpz) -> list[Block]:
    """Return the two trees of the planar tanglegram that has this rank."""
    waiting: list[Shape] = [(n, rank)]
    pieces: list[_Piece | None] = []
    for size, rank in waiting:
        if size == 1:
            pieces.append(None)
            continue
        (k, smaller), rank = locate(rank, _by_core(size))
        numbers, powers = range(len(waiting), len(waiting) + k), planar.powers(size)
        if k == 2:
            waiting += unrank_forest(powers[1], [size - smaller, smaller], rank)
            pieces.append(_Piece([_CHERRY] * 2, numbers))
            continue
        cores, (core, rank) = _cores(k), divmod(rank, powers[k][size])
        left, place = locate(core, cores.blocks)
        pieces.append(
            _Piece([cores.trees[left], cores.trees[cores.partners(left)[place]]], numbers)
        )
        for others in range(k - 1, -1, -1):
            first, rank = locate(rank, _by_first(powers, size, others + 1))
            size -= first
            part_rank, rank = divmod(rank, powers[others][size])
            waiting.append((first, part_rank))
    return _assembled(pieces)


def rank_of(sides: Sequence[Arities]) -> mpz:
    """Return the rank of a planar tanglegram, given a layout without crossings."""
    stretches, ranks = list(map(_stretches, sides)), dict[Stretch, mpz]()
    for (first, end), parts in reversed(_parts(stretches).items()):
        size, k = end - first, len(parts)
        ranked_parts = [(b - a, ranks[a, b]) for a, b in parts]
        if k <= 2:
            ranked_parts.sort(reverse=True)
            before = first_rank_of((2, ranked_parts[1][0]), _by_core(size)) if k else mpz(0)
            ranks[first, end] = before + rank_forest(planar.table(size), ranked_parts)
            continue
        cores, powers = _cores(k), planar.powers(size)
        pair = [cores.ranks[tuple(tree)] for tree in _core(stretches, parts)]
        if (mirrored := [cores.mirrors[tree] for tree in pair]) < pair:
            pair, ranked_parts = mirrored, ranked_parts[::-1]
        core = first_rank_of(pair[0], cores.blocks) + cores.partners(pair[0]).index(pair[1])
        rank = first_rank_of((k, 0), _by_core(size)) + core * powers[k][size]
        for others, (leaves, part) in zip(range(k - 1, -1, -1), ranked_parts):
            rank += first_rank_of(leaves, _by_first(powers, size, others + 1))
            size -= leaves
            rank += part * powers[others][size]
        ranks[first, end] = rank
    return ranks[stretches[0][0]]


def _drawn_core(k: int, bits: "Bits") -> Sequence[Arities]:
    """Draw a uniform core with k leaves, by finding one in a random pair of plane trees.

    Given their sizes, the cores of a uniform pair are uniform.
    """
    while k > 2:
        pair = renewal_block(round(k / _CORE_FRACTION), BINARY, False, bits, 2)
        stretches = [_stretches(pair.row(side).arities) for side in (0, 1)]
        for parts in _parts(stretches).values():
            if len(parts) == k:
                return _core(stretches, parts)
    return [_CHERRY] * 2


@memoised
def _floats(n: int) -> tuple[Any, Any, Any]:
    """Return the coefficients of F^k, the layout counts and those of F(x²), as scaled floats."""
    import numpy as np

    with precision(20):
        # Size m is scaled by rate^m and each part by 1/step. The scales cancel in every choice.
        rate, step = mpfr(1) / 16, mpfr(17) / 256
        counts = [float(count * rate**m / step) for m, count in enumerate(planar.table(n))]
        layouts = [float(count * step**k) for k, count in enumerate(planar.layout_table(n))]
        twins = [
            float(count * rate ** (2 * m)) for m, count in enumerate(planar.table(n)[: n // 2 + 1])
        ]
    powers = np.zeros((n + 1, n + 1))
    powers[0, 0] = 1
    for k in range(1, n + 1):
        powers[k, k:] = np.convolve(powers[k - 1, k - 1 : n], counts[1 : n - k + 2])[: n - k + 1]
    return powers, np.array(layouts, dtype=np.float64), twins


def _exactly_by_core(size: int) -> list[mpz]:
    """Return the exact weights of two equal parts, and then of each size of core."""
    twins = 0 if size % 2 else planar.count(size // 2)
    return [
        twins,
        *(a * power[size] for a, power in zip(planar.layout_table(size), planar.powers(size))),
    ]


def _exactly_by_first(size: int, k: int) -> list[mpz]:
    """Return the exact weight of each size of the first of k parts."""
    return [ways for _, ways in _by_first(planar.powers(size), size, k)]


def drawn(n: int, bits: "Bits") -> list[Block]:
    """Draw the two trees of a uniform planar tanglegram.

    Each choice follows the equation for 2F, in which two equal parts arise in two ways. It is made
    in floating point, and exactly only if the rounding error could change it.
    """
    import numpy as np

    powers, layouts, twins = _floats(n)
    # A bound on the relative error of the weights, in which 2^-52 is the machine epsilon.
    error = (n + 4) ** 2 * 2.0**-52
    waiting, pieces = [n], list[_Piece | None]()
    for size in waiting:
        if size == 1:
            pieces.append(None)
            continue
        by_core = np.append(
            0 if size % 2 else twins[size // 2], (layouts * powers[:, size])[: size + 1]
        )
        k = enclosed_choice(bits, by_core, error, partial(_exactly_by_core, size)) - 1
        if k < 0:
            pieces.append(_Piece([_CHERRY] * 2, [len(waiting)] * 2))
            waiting.append(size // 2)
            continue
        pieces.append(_Piece(_drawn_core(k, bits), range(len(waiting), len(waiting) + k)))
        for parts_left in range(k, 0, -1):
            by_first = (
                powers[1, 1 : size - parts_left + 2]
                * powers[parts_left - 1, parts_left - 1 : size][::-1]
            )
            waiting.append(
                1
                + enclosed_choice(
                    bits, by_first, error, partial(_exactly_by_first, size, parts_left)
                )
            )
            size -= waiting[-1]
    return _assembled(pieces)
