"""What all unlabeled trees share: a shape is the multiset of the shapes of its children."""

from abc import abstractmethod
from collections.abc import Sequence
from itertools import groupby
from math import prod

from gmpy2 import mpz

from enumerate.exact.cache import memoised
from enumerate.exact.ranking import multisets, rank_multiset, unrank_multiset
from enumerate.families.tree_class import TreeClass
from enumerate.structures.blocks import Array, Block, ints
from enumerate.structures.canonical import centred
from enumerate.structures.nodes import Nodes

# A rooted shape as (leaves, rank). Children always stand in falling order.
Shape = tuple[int, int]


def _groups(sizes: Sequence[int]) -> list[tuple[int, int]]:
    return [(size, len(list(same))) for size, same in groupby(sizes)]


def forests(counts: Sequence[mpz], sizes: Sequence[int]) -> mpz:
    """The number of multisets of shapes with these falling sizes."""
    return prod((multisets(counts[size], times) for size, times in _groups(sizes)), start=mpz(1))


def unrank_forest(counts: Sequence[mpz], sizes: Sequence[int], rank: mpz) -> list[Shape]:
    """Each size is a digit, the largest the most significant; equal sizes form a multiset."""
    forest: list[Shape] = []
    for size, times in reversed(_groups(sizes)):
        rank, digit = divmod(rank, multisets(counts[size], times))
        forest += [(size, element) for element in unrank_multiset(digit, times)]
    return forest[::-1]


def rank_forest(counts: Sequence[mpz], forest: Sequence[Shape]) -> mpz:
    rank = mpz(0)
    for size, same in groupby(forest, key=lambda shape: shape[0]):
        ranks = [element for _, element in same][::-1]
        rank = rank * multisets(counts[size], len(ranks)) + rank_multiset(ranks)
    return rank


class Numbering:
    """The rooted shapes of up to n leaves, with the tables that their ranks need."""

    # The arities of the shapes of up to so many leaves are kept: most subtrees are small.
    small: int
    counts: Sequence[mpz]

    @abstractmethod
    def __init__(self, n: int) -> None: ...

    @abstractmethod
    def children(self, size: int, rank: mpz) -> Sequence[Shape]: ...

    @abstractmethod
    def parent(self, children: Sequence[Shape]) -> Shape:
        """The inverse of `children`."""

    def put(
        self, forest: Sequence[Shape], known: Sequence[Sequence[Array]], arities: Array
    ) -> None:
        """Append the tree with these children. known[size][rank] spares the small ones."""
        arities.append(len(forest))
        pending = list(forest[::-1])
        while pending:
            size, rank = pending.pop()
            if size < len(known):
                arities += known[size][rank]
            else:
                children = self.children(size, rank)
                arities.append(len(children))
                pending += children[::-1]

    def root_children(self, arities: Sequence[int]) -> list[Shape]:
        done: list[Shape] = []
        for arity in arities[:0:-1]:
            shape = self.parent(sorted(done[-arity:], reverse=True)) if arity else (1, 0)
            done[len(done) - arity :] = [shape]
        return sorted(done, reverse=True)


@memoised
def _small_shapes(numbering_class: type[Numbering], largest: int) -> list[list[Array]]:
    numbering, known = numbering_class(largest), [[], [ints([0])]]
    for size in range(2, largest + 1):
        shapes = [ints(()) for _ in range(numbering.counts[size])]
        for rank, arities in enumerate(shapes):
            numbering.put(numbering.children(size, rank), known, arities)
        known.append(shapes)
    return known


class Shapes(TreeClass):
    numbering: type[Numbering]

    def at_root(self, numbering: Numbering, n: int, rank: mpz) -> Sequence[Shape]:
        return numbering.children(n, rank) if n > 1 else ()

    def unranked(self, n: int, ranks: Sequence[mpz]) -> Block:
        numbering, arities = self.numbering(n), ints(())
        known = _small_shapes(self.numbering, min(n, numbering.small))
        for rank in ranks:
            numbering.put(self.at_root(numbering, n, rank), known, arities)
        return Block.of(arities, rows=len(ranks))

    def rank(self, n: int, accepted: Nodes) -> mpz:
        numbering = self.numbering(n)
        return numbering.parent(numbering.root_children(accepted.arities))[1] if n > 1 else mpz(0)


class UnrootedShapes(Shapes):
    """First the shapes with an edge that halves the leaves, as pairs of halves; then the others,
    by the branches at the node where each has less than half."""

    rooted = False

    @abstractmethod
    def branches(self, numbering: Numbering, n: int, rank: mpz) -> Sequence[Shape]: ...

    @abstractmethod
    def rank_branches(self, numbering: Numbering, n: int, branches: Sequence[Shape]) -> mpz: ...

    @staticmethod
    def _halved(numbering: Numbering, n: int) -> mpz:
        return mpz(0) if n % 2 else multisets(numbering.counts[n // 2], 2)

    def at_root(self, numbering: Numbering, n: int, rank: mpz) -> Sequence[Shape]:
        if n < 3:
            return super().at_root(numbering, n, rank)
        halved = self._halved(numbering, n)
        if rank >= halved:
            return self.branches(numbering, n, rank - halved)
        first, second = unrank_forest(numbering.counts, [n // 2] * 2, rank)
        return [second, *numbering.children(*first)]

    def rank(self, n: int, accepted: Nodes) -> mpz:
        if n < 3:
            return mpz(0)
        numbering = self.numbering(n)
        branches = numbering.root_children(centred(accepted).arities)
        if len(branches) == 2:
            return rank_forest(numbering.counts, branches)
        return self._halved(numbering, n) + self.rank_branches(numbering, n, branches)
