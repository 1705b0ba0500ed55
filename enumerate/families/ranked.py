"""Ranked trees: dendrograms of which only the order of the levels matters."""

from bisect import bisect_left, insort
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

from gmpy2 import mpz

from enumerate.asymptotics import growth
from enumerate.exact.ranking import locate, offset, rank_digits
from enumerate.exact.triangle import Move, Row
from enumerate.families.combinatorial_class import ByDigits, BySuccessors, Counting
from enumerate.families.family import Family, flag, option
from enumerate.families.tree_class import TreeClass
from enumerate.kernels import kernels
from enumerate.recurrences import dendrogram
from enumerate.recurrences.laws import binary, models, multifurcating
from enumerate.structures.blocks import Array, Block, arranged, ints
from enumerate.structures.labels import Labels
from enumerate.structures.nodes import Nodes, children_of, parents_of
from enumerate.structures.ranked import RankedTree, levels_of
from enumerate.structures.tree import as_tree, nodes_of

if TYPE_CHECKING:
    from enumerate.asymptotics.symbolic import Forms

Leveled = tuple[Nodes, list[int]]


def _upwards(nodes: Nodes, levels: Sequence[int]) -> list[int]:
    """The internal nodes by rising level."""
    return sorted((node for node, a in enumerate(nodes.arities) if a), key=levels.__getitem__)


class _Ranked(TreeClass):
    member_class = RankedTree
    has_levels = True

    def accept(self, n: int, candidate: Any, labels: Labels | None) -> Leveled:
        candidate = as_tree(candidate)
        nodes = self.checked_nodes(n, candidate, labels)
        levels = levels_of(nodes_of(candidate))
        if self.binary and max(levels) < n - 1:
            raise ValueError("the tree has ties: two nodes are at the same level")
        return nodes, levels


class LabeledRanked(ByDigits, _Ranked):
    """Lineages stand in slots. The digit C(j, 2) + i merges slots i < j into slot i, and the
    lineage in the last slot moves to slot j."""

    name = "labeled ranked trees"
    counting = Counting(dendrogram.labeled, dendrogram.labeled_table, growth.ranked_labeled)
    laws = binary.RANKED
    split_model = models.INCREASING
    labeled = True
    largest_ranked = 1_000_000
    largest_drawn = 10_000_000

    def forms(self) -> "Forms":
        from sympy import E, factorial, hyper, pi

        from enumerate.asymptotics.symbolic import Forms, n, x

        return Forms(
            4 * pi * n ** (2 * n) / (2 * E**2) ** n,
            x * hyper((1, 1), (), x / 2),
            factorial(n) * factorial(n - 1) / 2 ** (n - 1),
        )

    def radices(self, n: int) -> Array:
        return kernels.successors.progression(n * (n - 1) // 2, 1 - n, 1, n - 1)

    def built(self, n: int, digits: Array, rows: int) -> Block:
        merges = kernels.growth.slot_merges(digits, n, rows)
        return Block(*kernels.growth.merged(merges, n, rows, True))._replace(inner="levels")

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
        return rank_digits(digits, self.radices(n))


class _UnlabeledRanked(BySuccessors, _Ranked):
    """A path through the André triangle, from the root down. The next node splits a leaf of a
    cherry, or the one leaf of another node; both are counted from the highest."""

    name = "unlabeled ranked trees"
    counting = Counting(dendrogram.unlabeled, dendrogram.unlabeled_table, growth.ranked_unlabeled)
    laws = binary.RANKED_SHAPES
    largest_ranked = largest_drawn = 1_000

    def forms(self) -> "Forms":
        from sympy import andre, factorial, log, pi, sin

        from enumerate.asymptotics.symbolic import Forms, n, x

        return Forms(2 * factorial(n - 1) * (2 / pi) ** n, -log(1 - sin(x)), andre(n - 1))

    def listed(self, n: int, start: mpz, rows: int) -> Block:
        if n == 1:
            return Block.of([0])
        moves = dendrogram.ANDRE.paths(n, start, rows)
        return Block(*kernels.levels.ranked_shapes(moves, n, rows))._replace(inner="levels")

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

    def forms(self) -> "Forms":
        from sympy import Eq, exp, log

        from enumerate.asymptotics.symbolic import F, Forms, leading, x

        asymptotic = leading(growth.ranked_with_ties, -1 - log(2) / 3, 1 / (2 * log(2)))
        return Forms(asymptotic, Eq(2 * F(x), x + F(exp(x) - 1)))

    def unranked(self, n: int, ranks: Sequence[mpz]) -> Block:
        return Block.joined([self._tree(n, rank) for rank in ranks])._replace(inner="levels")

    def _tree(self, n: int, rank: mpz) -> Block:
        table, counts = dendrogram.STIRLING.table(n), self.table(n)
        parents, lineages, levels = [-1] * (2 * n - 1), list(range(n)), list[int]()
        while (size := len(lineages)) > 1:
            k, rank = locate(rank, _by_blocks(table[size], counts))
            partition, rank = divmod(rank, counts[k])
            moves = dendrogram.STIRLING.unrank(table, size, k, partition)
            level, first, above = (levels or [0])[-1] + 1, n + len(levels), []
            for lineage, (rises, choice) in zip(lineages, moves):
                if rises:
                    above.append(lineage)
                    continue
                if above[choice] < first:
                    parents[above[choice]] = n + len(levels)
                    above[choice] = n + len(levels)
                    levels.append(level)
                parents[lineage] = above[choice]
            lineages = above
        return arranged(ints(parents), n, levels)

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
_CLASSES = {
    (True, False): LabeledRanked(),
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
        super().__init__(n, _CLASSES[labeled, ties], labeled=labeled, ties=ties)

    labeled = option("labeled")
    ties = option("ties")
