"""What all unlabeled trees share: a shape is the multiset of the shapes of its children."""

from abc import abstractmethod
from collections.abc import Sequence
from itertools import groupby
from math import prod

from gmpy2 import mpz

from enumerate.exact.cache import memoised
from enumerate.exact.ranking import multisets, rank_multiset, unrank_multiset
from enumerate.families.tree_kind import TreeKind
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

    # The texts of the shapes of up to so many leaves are kept: most subtrees are small.
    small: int
    counts: Sequence[mpz]

    @abstractmethod
    def __init__(self, n: int) -> None: ...

    @abstractmethod
    def children(self, size: int, rank: mpz) -> Sequence[Shape]: ...

    @abstractmethod
    def parent(self, children: Sequence[Shape]) -> Shape:
        """The inverse of `children`."""

    def text(self, forest: Sequence[Shape], known: Sequence[Sequence[str]]) -> str:
        """The shapes as the children of one node. known[size][rank] spares the small ones."""
        parts: list[str] = []
        pending: list[Shape | str] = []
        children: Sequence[Shape] = forest
        while True:
            if children:
                pending.append(")")
                for child in children[:0:-1]:
                    pending += (child, ",")
                pending += (children[0], "(")
                children = ()
            if not pending:
                return "".join(parts)
            item = pending.pop()
            if isinstance(item, str):
                parts.append(item)
            elif item[0] < len(known):
                parts.append(known[item[0]][item[1]])
            else:
                children = self.children(*item)

    def root_children(self, arities: Sequence[int]) -> list[Shape]:
        done: list[Shape] = []
        for arity in arities[:0:-1]:
            shape = self.parent(sorted(done[-arity:], reverse=True)) if arity else (1, 0)
            done[len(done) - arity :] = [shape]
        return sorted(done, reverse=True)


@memoised
def _small_texts(numbering_class: type[Numbering], largest: int) -> tuple[tuple[str, ...], ...]:
    numbering = numbering_class(largest)
    known: list[tuple[str, ...]] = [(), ("",)]
    for size in range(2, largest + 1):
        forests = (numbering.children(size, rank) for rank in range(numbering.counts[size]))
        known.append(tuple(numbering.text(forest, known) for forest in forests))
    return tuple(known)


class Shapes(TreeKind):
    numbering: type[Numbering]

    def _text(self, numbering: Numbering, forest: Sequence[Shape]) -> str:
        largest = min(len(numbering.counts) - 1, numbering.small)
        return numbering.text(forest, _small_texts(self.numbering, largest)) + ";"

    def text(self, n: int, rank: mpz) -> str:
        numbering = self.numbering(n)
        return self._text(numbering, numbering.children(n, rank) if n > 1 else ())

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

    def text(self, n: int, rank: mpz) -> str:
        if n < 3:
            return super().text(n, rank)
        numbering = self.numbering(n)
        halved = self._halved(numbering, n)
        if rank >= halved:
            return self._text(numbering, self.branches(numbering, n, rank - halved))
        first, second = unrank_forest(numbering.counts, [n // 2] * 2, rank)
        return self._text(numbering, [second, *numbering.children(*first)])

    def rank(self, n: int, accepted: Nodes) -> mpz:
        if n < 3:
            return mpz(0)
        numbering = self.numbering(n)
        branches = numbering.root_children(centred(accepted).arities)
        if len(branches) == 2:
            return rank_forest(numbering.counts, branches)
        return self._halved(numbering, n) + self.rank_branches(numbering, n, branches)
