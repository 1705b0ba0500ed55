"""Unlabeled binary trees (shapes), ranked by the recursive method.

A rooted shape is identified by its number of leaves and its rank. Shapes are ordered by the size of
the smaller side of the root, and then by the two sides as a forest (see `shapes`). An unrooted
shape is first rooted at its centroid. Throughout, `counts[m]` is the number of rooted shapes with m
leaves, the Wedderburn-Etherington number.
"""

from array import array
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from gmpy2 import mpq, mpz

from enumerate.asymptotics import growth
from enumerate.exact.cache import memoised
from enumerate.exact.progress import track
from enumerate.exact.randomness import ExactChoice
from enumerate.exact.ranking import first_rank_of, locate
from enumerate.exact.series import dot, multiply
from enumerate.families.combinatorial_class import Counting
from enumerate.families.tree_class import TreeClass
from enumerate.families.trees.shapes import (
    Shape,
    forests,
    rank_forest,
    unrank_forest,
)
from enumerate.kernels import kernels
from enumerate.null_models.shapes import SHAPES
from enumerate.recurrences import shapes
from enumerate.recurrences.arities import BINARY
from enumerate.structures.blocks import Block, WordArray, ints
from enumerate.structures.canonical import rooted_at_centre
from enumerate.structures.nodes import Nodes

if TYPE_CHECKING:
    from enumerate.asymptotics.symbolic import Forms
    from enumerate.kernels.bits import Bits


# Shapes with at most this many leaves are cached, because most subtrees are small.
_MAX_CACHED_LEAVES = 12
# Up to this size the exact counts are cheap, and sampling from them is five times as fast as
# sampling from the grammar.
DRAWN_BY_COUNTS = 2_000
# The kernel chooses each split by a uniform real number of this many bits.
_UNIFORM_BITS = 32
# A choice this close to a boundary is settled exactly. The rounding errors are far smaller.
MARGIN = 2.0**-31


def _children(counts: Sequence[mpz], size: int, rank: mpz) -> Sequence[Shape]:
    """Return the two sides of a rooted shape, the larger first, or nothing for a leaf."""
    for smaller in range(1, (size + 1) // 2):
        block = counts[smaller] * counts[size - smaller]
        if rank < block:
            high, low = divmod(rank, counts[smaller])
            return (size - smaller, high), (smaller, low)
        rank -= block
    return unrank_forest(counts, [size // 2] * 2, rank) if size > 1 else ()


def _parent(counts: Sequence[mpz], children: Sequence[Shape]) -> Shape:
    """Return the shape that has these two sides. This is the inverse of `_children`."""
    (larger, _), (smaller, _) = children
    size = larger + smaller
    with_smaller_side = dot(counts[1:smaller], counts[size - 1 : larger : -1])
    return size, with_smaller_side + rank_forest(counts, children)


def _arities(
    counts: Sequence[mpz], forest: Sequence[Shape], known: Sequence[Sequence[WordArray]]
) -> WordArray:
    """Return the arities, in preorder, of the tree whose root has the children `forest`.

    `known[size][rank]` holds the arities of the small shapes.
    """
    arities, pending = ints([len(forest)]), list(forest[::-1])
    while pending:
        size, rank = pending.pop()
        if size < len(known):
            arities += known[size][rank]
        else:
            arities.append(2)
            pending += _children(counts, size, rank)[::-1]
    return arities


@memoised
def _small_shapes(largest: int) -> list[list[WordArray]]:
    """Return the arities of every shape with at most `largest` leaves, by size and rank."""
    counts, known = shapes.binary_table(largest), list[list[WordArray]]()
    for size in range(largest + 1):
        known.append(
            [_arities(counts, _children(counts, size, r), known) for r in range(counts[size])]
        )
    return known


def _root_children(counts: Sequence[mpz], arities: Sequence[int]) -> list[Shape]:
    """Return the shapes of the children of the root, in decreasing order."""
    done: list[Shape] = []
    for arity in arities[:0:-1]:
        if arity:
            done[-2:] = [_parent(counts, sorted(done[-2:], reverse=True))]
        else:
            done.append((1, 0))
    return sorted(done, reverse=True)


class _Splits:
    """The weights of the root splits, as `kernels.draws.binary_shapes` needs them."""

    def __init__(self, n: int) -> None:
        self._counts = shapes.binary_table(n)
        # Divided by (5/2)^m, the counts stay within the range of floats.
        self.units = array("d", (int(count << m) / 5**m for m, count in enumerate(self._counts)))

    def settle(self, bits: "Bits", m: int, word: int) -> int:
        """Choose the smaller side of m leaves exactly, when floats are too close to call."""
        counts = self._counts
        probabilities = (
            (a, mpq(counts[a] * counts[m - a], counts[m] << (2 * a == m)), 1)
            for a in range(1, m // 2 + 1)
        )
        return ExactChoice.settled(probabilities, bits, word, _UNIFORM_BITS)


_splits = memoised(_Splits)


class _Shapes(TreeClass):
    """The unranking and sampling that rooted and unrooted binary shapes share."""

    largest_drawn = 1_000_000

    def at_root(self, counts: Sequence[mpz], n: int, rank: mpz) -> Sequence[Shape]:
        """Return the children of the root of the member that has this rank."""
        return _children(counts, n, rank)

    def unranked(self, n: int, ranks: Sequence[mpz]) -> Block:
        counts, known, arities = (
            shapes.binary_table(n),
            _small_shapes(min(n, _MAX_CACHED_LEAVES)),
            ints(()),
        )
        for rank in ranks:
            arities += _arities(counts, self.at_root(counts, n, rank), known)
        return Block.of(arities, rows=len(ranks))

    def drawn(self, n: int, bits: "Bits", rows: int) -> Block:
        from enumerate.families.trees.by_arities import of_arities

        return of_arities("MSET", BINARY, self.rooted).drawn(n, bits, rows)


class BinaryShapes(_Shapes):
    """Rooted binary shapes."""

    name = "binary shapes"
    counting = Counting(shapes.binary, shapes.binary_table, growth.binary_shapes.estimate)
    null_model = SHAPES
    largest_ranked = 20_000

    def forms(self) -> "Forms":
        from sympy import Eq

        from enumerate.asymptotics.symbolic import ROOTED, F, fitted_forms, x

        return fitted_forms(growth.binary_shapes, ROOTED, Eq(F(x), x + (F(x) ** 2 + F(x**2)) / 2))

    def drawn(self, n: int, bits: "Bits", rows: int) -> Block:
        if n > DRAWN_BY_COUNTS:
            return super().drawn(n, bits, rows)
        return Block.of(kernels.draws.binary_shapes(bits, n, rows, _splits(n), MARGIN), rows=rows)

    def rank(self, n: int, accepted: Nodes) -> mpz:
        counts = shapes.binary_table(n)
        return _parent(counts, _root_children(counts, accepted.arities))[1] if n > 1 else mpz(0)


def _middle_sizes(n: int, least: int) -> range:
    """Return the sizes that the middle of three branches can have, if each is below n/2."""
    return range(max(least, n - least - (n - 1) // 2), (n - least) // 2 + 1)


def _triples(counts: Sequence[mpz], n: int, least: int) -> Iterator[tuple[Sequence[int], mpz]]:
    """Yield the sizes of three branches whose smallest is `least`, and their forest count."""
    for middle in _middle_sizes(n, least):
        sizes = (n - least - middle, middle, least)
        yield sizes, forests(counts, sizes)


@memoised
def _by_least_branch(n: int) -> tuple[tuple[int, mpz], ...]:
    """Count the shapes that have a central node, by the size of their smallest branch."""
    counts, half, blocks = shapes.binary_table(n), (n - 1) // 2, []
    # Below about n/4 only the bound of half restricts the other two, so one square counts them.
    decreasing = counts[half : half // 2 : -1]
    square = multiply(decreasing, decreasing, len(decreasing))
    for least in track(range(1, n // 3 + 1), "branches"):
        middles, rest = _middle_sizes(n, least), n - least
        if middles and middles[0] > least:
            twins = 0 if rest % 2 else counts[rest // 2]
            blocks.append((least, counts[least] * (square[2 * half - rest] + twins) // 2))
            continue
        # Only at the two ends of the range can two sizes be equal.
        ends = {(rest - middle, middle, least) for middle in (*middles[:1], *middles[-1:])}
        inner = middles[1:-1]
        pairs = dot((counts[b] for b in inner), (counts[rest - b] for b in inner))
        blocks.append((least, counts[least] * pairs + sum(forests(counts, end) for end in ends)))
    return tuple(blocks)


def _count_with_central_edge(counts: Sequence[mpz], n: int) -> mpz:
    """Count the unrooted shapes in which an edge divides the leaves into equal halves."""
    return mpz(0) if n % 2 else forests(counts, [n // 2] * 2)


class UnrootedBinaryShapes(_Shapes):
    """Unrooted binary shapes, ranked at their centroid.

    The shapes with an edge that halves the leaves come first, as pairs of halves. Every other shape
    has a node whose three branches each hold less than half of the leaves. Those are ordered by the
    size of the smallest branch, then by that of the middle one, and then as forests.
    """

    name = "unrooted binary shapes"
    counting = Counting(
        shapes.unrooted_binary, shapes.unrooted_binary_table, growth.unrooted_binary_shapes.estimate
    )
    rooted = False
    largest_ranked = 12_000

    def forms(self) -> "Forms":
        from sympy import Eq

        from enumerate.asymptotics.symbolic import UNROOTED, B, F, fitted_forms, x

        function = ((2 * x - 1 + B(x**2)) * B(x) + 2 * B(x**2) + B(x**3) + 4 * x) / 3
        return fitted_forms(growth.unrooted_binary_shapes, UNROOTED, Eq(F(x), function))

    def at_root(self, counts: Sequence[mpz], n: int, rank: mpz) -> Sequence[Shape]:
        if n < 3:
            return _children(counts, n, rank)
        if rank < _count_with_central_edge(counts, n):
            first, second = unrank_forest(counts, [n // 2] * 2, rank)
            return [second, *_children(counts, *first)]
        least, rank = locate(rank - _count_with_central_edge(counts, n), _by_least_branch(n))
        return unrank_forest(counts, *locate(rank, _triples(counts, n, least)))

    def rank(self, n: int, accepted: Nodes) -> mpz:
        if n < 3:
            return mpz(0)
        counts = shapes.binary_table(n)
        branches = _root_children(counts, rooted_at_centre(accepted).arities)
        rank, sizes = rank_forest(counts, branches), tuple(size for size, _ in branches)
        if len(branches) == 2:
            return rank
        rank += first_rank_of(sizes[-1], _by_least_branch(n))
        rank += first_rank_of(sizes, _triples(counts, n, sizes[-1]))
        return _count_with_central_edge(counts, n) + rank
