"""Unlabeled binary trees."""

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


# The arities of the shapes of up to so many leaves are kept: most subtrees are small.
_SMALL = 12
# While the exact table is quick, a kernel draws from it at five times the speed of the rules.
DRAWN_BY_COUNTS = 2_000
# The uniform real has 32 bits, and the floats are off by far less.
MARGIN = 2.0**-31


def _children(counts: Sequence[mpz], size: int, rank: mpz) -> Sequence[Shape]:
    """By the leaves of the smaller side, fewest first; then as a forest."""
    for smaller in range(1, (size + 1) // 2):
        block = counts[smaller] * counts[size - smaller]
        if rank < block:
            high, low = divmod(rank, counts[smaller])
            return (size - smaller, high), (smaller, low)
        rank -= block
    return unrank_forest(counts, [size // 2] * 2, rank) if size > 1 else ()


def _parent(counts: Sequence[mpz], children: Sequence[Shape]) -> Shape:
    """The inverse of `_children`."""
    (larger, _), (smaller, _) = children
    size = larger + smaller
    return size, dot(counts[1:smaller], counts[size - 1 : larger : -1]) + rank_forest(
        counts, children
    )


def _arities(
    counts: Sequence[mpz], forest: Sequence[Shape], known: Sequence[Sequence[WordArray]]
) -> WordArray:
    """Of the tree with these children. known[size][rank] spares the small ones."""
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
    counts, known = shapes.binary_table(largest), list[list[WordArray]]()
    for size in range(largest + 1):
        known.append(
            [_arities(counts, _children(counts, size, r), known) for r in range(counts[size])]
        )
    return known


def _root_children(counts: Sequence[mpz], arities: Sequence[int]) -> list[Shape]:
    done: list[Shape] = []
    for arity in arities[:0:-1]:
        done[len(done) - arity :] = [
            _parent(counts, sorted(done[-2:], reverse=True)) if arity else (1, 0)
        ]
    return sorted(done, reverse=True)


class _Splits:
    """For `kernels.draws.binary_shapes`."""

    def __init__(self, n: int) -> None:
        self._counts = shapes.binary_table(n)
        # Over (5/2)^m they stay within the range of floats.
        self.units = array("d", (int(own << m) / 5**m for m, own in enumerate(self._counts)))

    def settle(self, bits: "Bits", m: int, word: int) -> int:
        counts = self._counts
        chances = (
            (a, mpq(counts[a] * counts[m - a], counts[m] << (2 * a == m)), 1)
            for a in range(1, m // 2 + 1)
        )
        return ExactChoice.settled(chances, bits, word, 32)


_splits = memoised(_Splits)


class _Shapes(TreeClass):
    largest_drawn = 1_000_000

    def at_root(self, counts: Sequence[mpz], n: int, rank: mpz) -> Sequence[Shape]:
        return _children(counts, n, rank)

    def unranked(self, n: int, ranks: Sequence[mpz]) -> Block:
        counts, known, arities = shapes.binary_table(n), _small_shapes(min(n, _SMALL)), ints(())
        for rank in ranks:
            arities += _arities(counts, self.at_root(counts, n, rank), known)
        return Block.of(arities, rows=len(ranks))

    def drawn(self, n: int, bits: "Bits", rows: int) -> Block:
        from enumerate.families.trees.by_arities import of_arities

        return of_arities("MSET", BINARY, self.rooted).drawn(n, bits, rows)


class BinaryShapes(_Shapes):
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
    """Of three branches with less than half of the leaves each."""
    return range(max(least, n - least - (n - 1) // 2), (n - least) // 2 + 1)


def _triples(counts: Sequence[mpz], n: int, least: int) -> Iterator[tuple[Sequence[int], mpz]]:
    for middle in _middle_sizes(n, least):
        sizes = (n - least - middle, middle, least)
        yield sizes, forests(counts, sizes)


@memoised
def _by_least_branch(n: int) -> tuple[tuple[int, mpz], ...]:
    counts, half, blocks = shapes.binary_table(n), (n - 1) // 2, []
    # Below about n/4 only the bound of half restricts the other two, so one square counts them.
    falling = counts[half : half // 2 : -1]
    square = multiply(falling, falling, len(falling))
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


def _halved(counts: Sequence[mpz], n: int) -> mpz:
    return mpz(0) if n % 2 else forests(counts, [n // 2] * 2)


class UnrootedBinaryShapes(_Shapes):
    """First the shapes with an edge that halves the leaves, as pairs of halves. The others have
    three branches of less than half, and go by the leaves of the least, then of the middle one;
    then as a forest."""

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
        if rank < _halved(counts, n):
            first, second = unrank_forest(counts, [n // 2] * 2, rank)
            return [second, *_children(counts, *first)]
        least, rank = locate(rank - _halved(counts, n), _by_least_branch(n))
        return unrank_forest(counts, *locate(rank, _triples(counts, n, least)))

    def rank(self, n: int, accepted: Nodes) -> mpz:
        if n < 3:
            return mpz(0)
        counts = shapes.binary_table(n)
        branches = _root_children(counts, rooted_at_centre(accepted).arities)
        rank, sizes = rank_forest(counts, branches), tuple(size for size, _ in branches)
        if len(branches) == 2:
            return rank
        before = first_rank_of(sizes[-1], _by_least_branch(n)) + first_rank_of(
            sizes, _triples(counts, n, sizes[-1])
        )
        return _halved(counts, n) + before + rank
