"""Ranked trees: dendrograms of which only the order of the levels matters."""

from array import array
from bisect import bisect_left, insort
from collections.abc import Iterable, Iterator, Sequence
from math import isqrt
from random import Random
from typing import Any

from gmpy2 import mpz

from enumerate.asymptotics import growth
from enumerate.exact.randomness import uniform_digits
from enumerate.exact.ranking import digits_from, locate, offset, rank_digits, unrank_digits
from enumerate.exact.triangle import Move, Row
from enumerate.families.family import Family, flag, option
from enumerate.families.kind import Counting
from enumerate.families.tree_kind import TreeKind
from enumerate.recurrences import dendrogram
from enumerate.recurrences.laws import binary, multifurcating
from enumerate.structures.joining import joined_text
from enumerate.structures.labels import Labels, numerals
from enumerate.structures.newick_writer import write
from enumerate.structures.nodes import Nodes, assembled, children_of, parents_of, preorder
from enumerate.structures.ranked import RankedTree, levels_of
from enumerate.structures.tree import as_tree

Leveled = tuple[Nodes, list[int]]


def _leveled_text(children: Sequence[Sequence[int]], names: list[str], levels: list[int]) -> str:
    root = levels.index(max(levels))
    lengths: list[float | None] = [None] * len(children)
    for node in preorder(children, root):
        for child in children[node]:
            lengths[child] = levels[node] - levels[child]
    return write(assembled(children, root, names, lengths))


def _upwards(nodes: Nodes, levels: Sequence[int]) -> list[int]:
    """The internal nodes by rising level."""
    return sorted((node for node, a in enumerate(nodes.arities) if a), key=levels.__getitem__)


class _Ranked(TreeKind):
    member_class = RankedTree
    has_levels = True

    def accept(self, n: int, candidate: Any, labels: Labels | None) -> Leveled:
        candidate = as_tree(candidate)
        nodes = self.checked_nodes(n, candidate, labels)
        levels = levels_of(candidate._nodes)
        if self.binary and max(levels) < n - 1:
            raise ValueError("the tree has ties: two nodes are at the same level")
        return nodes, levels


def _pair_counts(n: int) -> list[int]:
    return [m * (m - 1) // 2 for m in range(n, 1, -1)]


def merges_of(n: int, digits: Iterable[int]) -> Iterator[tuple[int, int]]:
    """Lineages stand in slots. The digit C(j, 2) + i merges slots i < j into slot i, and the
    lineage in the last slot moves to slot j. Each lineage is named by its least leaf."""
    slots = array("i", range(n))
    for digit in digits:
        j = isqrt(8 * digit + 1) + 1 >> 1
        i = digit - (j * (j - 1) >> 1)
        left, right = slots[i], slots[j]
        if right < left:
            slots[i] = right
            left, right = right, left
        slots[j] = slots[-1]
        slots.pop()
        yield left, right


class _LabeledRanked(_Ranked):
    name = "labeled ranked trees"
    counting = Counting(dendrogram.labeled, dendrogram.labeled_table, growth.ranked_labeled)
    laws = binary.RANKED
    labeled = True
    largest_ranked = 1_000_000
    largest_drawn = 4_000_000

    def _text(self, n: int, digits: Iterable[int]) -> str:
        return joined_text(n, merges_of(n, digits), levels=True)

    def text(self, n: int, rank: mpz) -> str:
        return self._text(n, unrank_digits(rank, _pair_counts(n)))

    def texts(self, n: int, start: mpz) -> Iterator[str]:
        return (self._text(n, digits) for digits in digits_from(start, _pair_counts(n)))

    def draws(self, n: int, rng: Random, draws: int) -> Iterator[str]:
        radices = _pair_counts(n)
        return (self._text(n, uniform_digits(rng, radices)) for _ in range(draws))

    def rank(self, n: int, accepted: Leveled) -> mpz:
        nodes, levels = accepted
        children, digits = children_of(nodes.arities), []
        slot_of = {v: int(nodes.names[v]) - 1 for v, below in enumerate(children) if not below}
        slots = sorted(slot_of, key=slot_of.__getitem__)
        for node in _upwards(nodes, levels):
            i, j = sorted(slot_of[child] for child in children[node])
            digits.append(j * (j - 1) // 2 + i)
            slots[i], slot_of[node] = node, i
            slots[j], slot_of[slots[-1]] = slots[-1], j
            slots.pop()
        return rank_digits(digits, _pair_counts(n))


class _UnlabeledRanked(_Ranked):
    """A path through the André triangle, from the root down. The next node splits a leaf of a
    cherry, or the one leaf of another node; both are counted from the highest."""

    name = "unlabeled ranked trees"
    counting = Counting(dendrogram.unlabeled, dendrogram.unlabeled_table, growth.ranked_unlabeled)
    laws = binary.RANKED_SHAPES
    largest_ranked = largest_drawn = 1_000

    def text(self, n: int, rank: mpz) -> str:
        if n == 1:
            return ";"
        children: list[list[int]] = [[] for _ in range(2 * n - 1)]
        cherries, others = [0], list[int]()
        for node, (rises, choice) in enumerate(dendrogram.ANDRE.unrank_in_row(n, rank), 1):
            parent = (others if rises else cherries).pop(choice)
            if not rises:
                insort(others, parent)
            children[parent].append(node)
            cherries.append(node)
        leaves = iter(range(n - 1, 2 * n - 1))
        for below in children[: n - 1]:
            below += [next(leaves) for _ in range(2 - len(below))]
        return _leveled_text(children, [""] * (2 * n - 1), [*range(n - 1, 0, -1), *[0] * n])

    def rank(self, n: int, accepted: Leveled) -> mpz:
        nodes, levels = accepted
        parents, moves = parents_of(nodes.arities), []
        cherries, others = [0], list[int]()
        for node in _upwards(nodes, levels)[-2::-1]:
            parent = n - 1 - levels[parents[node]]
            rises = parent not in cherries
            choices = others if rises else cherries
            moves.append(Move(rises, bisect_left(choices, parent)))
            choices.remove(parent)
            if not rises:
                insort(others, parent)
            cherries.append(n - 1 - levels[node])
        return dendrogram.ANDRE.rank_in_row(moves)


def _by_blocks(stirling: Row, counts: Sequence[mpz]) -> Iterator[tuple[int, mpz]]:
    return ((k, stirling[k] * counts[k]) for k in range(len(stirling) - 2, 0, -1))


class _RankedWithTies(_Ranked):
    """The lowest level is a partition of the lineages, taken by least leaf. Trees go by its number
    of blocks, falling; by its path through Stirling's triangle; and then by the tree above."""

    name = "ranked trees with ties"
    counting = Counting(
        dendrogram.with_ties, dendrogram.with_ties_table, growth.ranked_with_ties.estimate
    )
    laws = multifurcating.TIES
    binary = False
    labeled = True
    largest_ranked = largest_drawn = 1_000

    def text(self, n: int, rank: mpz) -> str:
        table, counts = dendrogram.STIRLING.table(n), self.table(n)
        children: list[Sequence[int]] = [()] * n
        lineages, levels = list(range(n)), [0] * n
        while (size := len(lineages)) > 1:
            k, rank = locate(rank, _by_blocks(table[size], counts))
            partition, rank = divmod(rank, counts[k])
            blocks: list[list[int]] = []
            moves = dendrogram.STIRLING.unrank(table, size, k, partition)
            for lineage, (rises, choice) in zip(lineages, moves):
                if rises:
                    blocks.append([lineage])
                else:
                    blocks[choice].append(lineage)
            level, lineages = levels[-1] + 1, []
            for block in blocks:
                lineages.append(len(children) if len(block) > 1 else block[0])
                if len(block) > 1:
                    children.append(block)
                    levels.append(level)
        return _leveled_text(children, numerals(n) + [""] * (len(children) - n), levels)

    def rank(self, n: int, accepted: Leveled) -> mpz:
        table, counts = dendrogram.STIRLING.table(n), self.table(n)
        nodes, levels = accepted
        parents, rank = parents_of(nodes.arities), mpz(0)
        lineages = [node for node, arity in enumerate(nodes.arities) if not arity]
        lineages.sort(key=lambda node: int(nodes.names[node]))
        for level in range(1, levels[0] + 1):
            blocks: dict[int, int] = {}
            moves = []
            for lineage in lineages:
                block = parents[lineage] if levels[parents[lineage]] == level else lineage
                moves.append(Move(block not in blocks, blocks.get(block, 0)))
                blocks.setdefault(block, len(blocks))
            k, partition = dendrogram.STIRLING.rank(table, moves)
            rank += offset(k, _by_blocks(table[len(lineages)], counts)) + partition * counts[k]
            lineages = list(blocks)
        return rank


# By (labeled, ties).
_KINDS = {
    (True, False): _LabeledRanked(),
    (False, False): _UnlabeledRanked(),
    (True, True): _RankedWithTies(),
}


class RankedTrees(Family[RankedTree]):
    """Rooted trees whose nodes are ordered in time. With `ties`, nodes may share a level, and may
    have more than two children. The uniform law on the default kind is the Yule model.

    >>> RankedTrees(4).count(), RankedTrees(3)[0]
    (mpz(18), RankedTree('((1:1,2:1):1,3:2);'))
    """

    __slots__ = ()

    def __init__(self, n: int, labeled: bool = True, ties: bool = False) -> None:
        labeled, ties = flag(labeled, "labeled"), flag(ties, "ties")
        if ties and not labeled:
            raise ValueError("ranked trees with ties are labeled: ask for unlabeled or for ties")
        super().__init__(n, _KINDS[labeled, ties], labeled=labeled, ties=ties)

    labeled = option("labeled")
    ties = option("ties")
