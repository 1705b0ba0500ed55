"""Ranked trees: dendrograms in which only the order of the levels matters.

Levels are numbered from 1 at the lowest internal node. This module has the public family and the
two binary classes without ties. The classes with ties or other arities are in `ranked_levels`.
"""

from bisect import bisect_left, insort
from functools import partial
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

from gmpy2 import mpz

from enumerate.asymptotics import growth
from enumerate.asymptotics.corrections import stirling
from enumerate.exact.cache import memoised
from enumerate.exact.linear_recurrence import LinearRecurrence
from enumerate.exact.ranking import rank_digits
from enumerate.exact.triangle import Move
from enumerate.families.by_value.strategies import InOrder, Ranking
from enumerate.families.combinatorial_class import ByDigits, BySuccessors, Counting
from enumerate.families.family import Family, checked_bool, option
from enumerate.families.ranked_class import Leveled, RankedClass, nodes_by_level
from enumerate.families.ranked_levels import ByLevels, WithTies
from enumerate.kernels import kernels
from enumerate.laws import cherries
from enumerate.null_models.yule import YULE
from enumerate.recurrences import dendrogram
from enumerate.recurrences.arities import ANY, BINARY, arities_of
from enumerate.statistics.cherries import CHERRIES
from enumerate.statistics.statistic import Statistic
from enumerate.structures.blocks import Block, WordArray
from enumerate.structures.nodes import children_of, parents_of
from enumerate.structures.ranked import RankedTree

if TYPE_CHECKING:
    from enumerate.asymptotics.symbolic import Forms
    from enumerate.kernels.bits import Bits


class LabeledRanked(ByDigits, RankedClass):
    """The labeled binary ranked trees, with one digit for each merge from the lowest up.

    The lineages stand in numbered slots. The digit C(j, 2) + i merges the slots i < j into slot i,
    and the lineage in the last slot then moves to slot j.
    """

    name = "labeled ranked trees"
    counting = Counting(dendrogram.labeled, dendrogram.labeled_table, growth.ranked_labeled)
    laws = MappingProxyType({CHERRIES: cherries.RANKED})
    null_model = YULE
    labeled = True
    largest_ranked = 1_000_000
    largest_drawn = 10_000_000

    def recurrence(self) -> LinearRecurrence:
        """Return 2·a(n) = n(n − 1)·a(n − 1): the lowest node joins any two of the n leaves."""
        return LinearRecurrence(((2,), (0, 1, -1)), 2)

    def forms(self) -> "Forms":
        from sympy import E, factorial, hyper, pi

        from enumerate.asymptotics.symbolic import Forms, n, x

        return Forms(
            4 * pi * n ** (2 * n) / (2 * E**2) ** n,
            x * hyper((1, 1), (), x / 2),
            factorial(n) * factorial(n - 1) / 2 ** (n - 1),
            partial(stirling, above=[1, 0]),
        )

    def radices(self, n: int) -> WordArray:
        return kernels.successors.progression(n * (n - 1) // 2, 1 - n, 1, n - 1)

    def built(self, n: int, digits: WordArray, rows: int) -> Block:
        merges = kernels.growth.slot_merges(digits, n, rows)
        return Block(*kernels.growth.merged(merges, n, rows, True))._replace(inner="levels")

    def rank(self, n: int, accepted: Leveled) -> mpz:
        nodes, levels = accepted
        children, digits = children_of(nodes.arities), []
        slot_of = {
            leaf: int(nodes.names[leaf]) - 1 for leaf, below in enumerate(children) if not below
        }
        slots = sorted(slot_of, key=slot_of.__getitem__)
        for node in nodes_by_level(nodes, levels):
            i, j = sorted(slot_of[child] for child in children[node])
            digits.append(j * (j - 1) // 2 + i)
            slots[i], slot_of[node] = node, i
            slots[j], slot_of[slots[-1]] = slots[-1], j
            slots.pop()
        return rank_digits(digits, self.radices(n))


class UnlabeledRanked(BySuccessors, RankedClass):
    """The unlabeled binary ranked trees, encoded as paths through the André triangle.

    A tree grows from the root down. Each new node splits either a leaf of a cherry or the only leaf
    of another node. In both cases the candidates are numbered from the highest.
    """

    name = "unlabeled ranked trees"
    counting = Counting(dendrogram.unlabeled, dendrogram.unlabeled_table, growth.ranked_unlabeled)
    laws = MappingProxyType({CHERRIES: cherries.RANKED_SHAPES})
    largest_ranked = 1_000
    largest_drawn = 1_000_000

    def ranking_by(self, statistic: Statistic) -> Ranking:
        return Ranking(InOrder, self.largest_ranked)

    def forms(self) -> "Forms":
        from sympy import Sum, andre, binomial, factorial, log, pi, sin

        from enumerate.asymptotics.symbolic import Forms, a, k, n, no_corrections, x

        return Forms(
            2 * factorial(n - 1) * (2 / pi) ** n,
            -log(1 - sin(x)),
            andre(n - 1),
            no_corrections,
            # The two sides of the root interleave their levels, and may be swapped.
            (Sum(binomial(n - 2, k - 1) * a(k) * a(n - k) / 2, (k, 1, n - 1)), 3),
        )

    def drawn(self, n: int, bits: "Bits", rows: int) -> Block:
        from enumerate.families.ranked_shapes import drawn_ranked_shape

        return Block.joined([drawn_ranked_shape(n, bits) for _ in range(rows)])

    def listed(self, n: int, start: mpz, rows: int) -> Block:
        if n == 1:
            return Block.of([0])
        moves = dendrogram.ANDRE.paths(n, start, rows)
        return Block(*kernels.levels.ranked_shapes(moves, n, rows))._replace(inner="levels")

    def rank(self, n: int, accepted: Leveled) -> mpz:
        nodes, levels = accepted
        parents, moves = parents_of(nodes.arities), []
        cherries, others = [0], list[int]()
        for node in nodes_by_level(nodes, levels)[-2::-1]:
            parent = n - 1 - levels[parents[node]]
            rises = parent not in cherries
            choices = others if rises else cherries
            moves.append(Move(rises, bisect_left(choices, parent)))
            choices.remove(parent)
            if not rises:
                insort(others, parent)
            cherries.append(n - 1 - levels[node])
        return dendrogram.ANDRE.rank_in_row(moves)


# By (labeled, ties).
_CLASSES = {
    (True, False): LabeledRanked(),
    (False, False): UnlabeledRanked(),
    (True, True): WithTies(),
}
_by_levels = memoised(ByLevels)


class RankedTrees(Family[RankedTree]):
    """Rooted trees whose internal nodes are ordered in time.

    With the default arguments, the topology of a uniform member follows the Yule model.

    Parameters
    ----------
    n : int
        The number of leaves, at least 1.
    labeled : bool, default True
        Whether the leaves are labeled 1 to n.
    ties : bool, default False
        Whether nodes may share a level. Unless `arities` is given, they may then also have more
        than two children.
    arities : str or iterable of int, optional
        The numbers of children that a node may have, such as "2,3", "2-4" or "3-".

    Raises
    ------
    ValueError
        If unlabeled trees are asked for with ties, or with arities other than 2.

    Examples
    --------
    >>> RankedTrees(4).count(), RankedTrees(3)[0]
    (mpz(18), RankedTree('((1:1,2:1):1,3:2);'))
    """

    __slots__ = ()

    def __init__(
        self, n: int, labeled: bool = True, ties: bool = False, arities: Any = None
    ) -> None:
        labeled, ties = checked_bool(labeled, "labeled"), checked_bool(ties, "ties")
        if ties and not labeled:
            raise ValueError("ranked trees with ties are labeled: ask for unlabeled or for ties")
        if (allowed := arities_of(arities, not ties)) == (ANY if ties else BINARY):
            super().__init__(n, _CLASSES[labeled, ties], labeled=labeled, ties=ties)
        elif labeled:
            super().__init__(
                n, _by_levels(allowed, ties), labeled=True, ties=ties, arities=str(allowed)
            )
        else:
            raise ValueError("unlabeled ranked trees are binary: ask for unlabeled or for arities")

    labeled = option("labeled")
    ties = option("ties")
    arities = property(lambda self: self._options.get("arities", "2-" if self.ties else "2"))
