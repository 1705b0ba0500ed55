"""Unlabeled binary trees."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from gmpy2 import mpz

from enumerate.asymptotics import growth
from enumerate.exact.cache import memoised
from enumerate.exact.progress import track
from enumerate.exact.ranking import locate, offset
from enumerate.exact.series import dot, multiply
from enumerate.families.combinatorial_class import Counting
from enumerate.families.trees.shapes import (
    Numbering,
    Shape,
    Shapes,
    UnrootedShapes,
    forests,
    rank_forest,
    unrank_forest,
)
from enumerate.recurrences import shapes
from enumerate.recurrences.laws import binary, models

if TYPE_CHECKING:
    from enumerate.asymptotics.symbolic import Forms


class _BinaryNumbering(Numbering):
    """By the leaves of the smaller side, fewest first; then as a forest."""

    small = 12

    def __init__(self, n: int) -> None:
        self.counts = shapes.binary_table(n)

    def children(self, size: int, rank: mpz) -> Sequence[Shape]:
        counts = self.counts
        for smaller in range(1, (size + 1) // 2):
            block = counts[smaller] * counts[size - smaller]
            if rank < block:
                high, low = divmod(rank, counts[smaller])
                return (size - smaller, high), (smaller, low)
            rank -= block
        return unrank_forest(counts, [size // 2] * 2, rank)

    def parent(self, children: Sequence[Shape]) -> Shape:
        (larger, _), (smaller, _) = children
        size, counts = larger + smaller, self.counts
        before = dot(counts[1:smaller], counts[size - 1 : larger : -1])
        return size, before + rank_forest(counts, children)


class BinaryShapes(Shapes):
    name = "binary shapes"
    counting = Counting(shapes.binary, shapes.binary_table, growth.binary_shapes.estimate)
    laws = binary.SHAPES
    split_model = models.SHAPES
    numbering = _BinaryNumbering
    largest_ranked = largest_drawn = 20_000

    def forms(self) -> "Forms":
        from sympy import Eq

        from enumerate.asymptotics.symbolic import ROOTED, F, Forms, leading, x

        return Forms(leading(growth.binary_shapes, ROOTED), Eq(F(x), x + (F(x) ** 2 + F(x**2)) / 2))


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


class UnrootedBinaryShapes(UnrootedShapes):
    """Three branches go by the leaves of the least, then of the middle one; then as a forest."""

    name = "unrooted binary shapes"
    counting = Counting(
        shapes.unrooted_binary, shapes.unrooted_binary_table, growth.unrooted_binary_shapes.estimate
    )
    numbering = _BinaryNumbering
    largest_ranked = largest_drawn = 12_000

    def forms(self) -> "Forms":
        from sympy import Eq

        from enumerate.asymptotics.symbolic import UNROOTED, B, F, Forms, leading, x

        function = ((2 * x - 1 + B(x**2)) * B(x) + 2 * B(x**2) + B(x**3) + 4 * x) / 3
        return Forms(leading(growth.unrooted_binary_shapes, UNROOTED), Eq(F(x), function))

    def branches(self, numbering: Numbering, n: int, rank: mpz) -> Sequence[Shape]:
        least, rank = locate(rank, _by_least_branch(n))
        sizes, rank = locate(rank, _triples(numbering.counts, n, least))
        return unrank_forest(numbering.counts, sizes, rank)

    def rank_branches(self, numbering: Numbering, n: int, branches: Sequence[Shape]) -> mpz:
        sizes = tuple(size for size, _ in branches)
        return (
            offset(sizes[-1], _by_least_branch(n))
            + offset(sizes, _triples(numbering.counts, n, sizes[-1]))
            + rank_forest(numbering.counts, branches)
        )
