"""Ranked trees: dendrograms of which only the order of the levels matters."""

from bisect import bisect_left, insort
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import count, groupby, zip_longest
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

import gmpy2
from gmpy2 import comb, fac, mpfr, mpq, mpz

from enumerate.asymptotics import growth
from enumerate.asymptotics.corrections import stirling
from enumerate.asymptotics.series import EXACT_UP_TO
from enumerate.exact.cache import memoised
from enumerate.exact.limits import Limit, Limited
from enumerate.exact.magnitude import Estimate
from enumerate.exact.randomness import ExactChoice, uniform_rank
from enumerate.exact.ranking import rank_digits
from enumerate.exact.triangle import Move
from enumerate.families.by_value.strategies import InOrder, Ranking, graded
from enumerate.families.combinatorial_class import ByDigits, BySuccessors, Counting
from enumerate.families.family import Family, checked_bool, option
from enumerate.families.partitions import AnyPartitions, Chains, Merges, OneMerge, SizedPartitions
from enumerate.families.tree_class import TreeClass
from enumerate.kernels import kernels
from enumerate.laws import cherries, multifurcating
from enumerate.null_models.yule import YULE
from enumerate.recurrences import dendrogram
from enumerate.recurrences.arities import ANY, BINARY, Arities, arities_of
from enumerate.statistics.cherries import CHERRIES
from enumerate.statistics.statistic import Statistic
from enumerate.structures.blocks import Block, WordArray, from_parent_arrays, ints
from enumerate.structures.labels import Labels
from enumerate.structures.nodes import Nodes, children_of, parents_of
from enumerate.structures.ranked import RankedTree, levels_of
from enumerate.structures.tree import as_tree, nodes_of

if TYPE_CHECKING:
    from enumerate.asymptotics.symbolic import Forms
    from enumerate.kernels.bits import Bits

Leveled = tuple[Nodes, list[int]]


def _upwards(nodes: Nodes, levels: Sequence[int]) -> list[int]:
    """The internal nodes by rising level."""
    return sorted((node for node, a in enumerate(nodes.arities) if a), key=levels.__getitem__)


class _Ranked(TreeClass):
    member_class = RankedTree
    has_levels = True
    _ties = False

    def accept(self, n: int, candidate: Any, labels: Labels | None) -> Leveled:
        candidate = as_tree(candidate)
        nodes = self.checked_nodes(n, candidate, labels)
        levels = levels_of(nodes_of(candidate))
        if not self._ties and max(levels) < len(levels) - n:
            raise ValueError("the tree has ties: two nodes are at the same level")
        return nodes, levels


class LabeledRanked(ByDigits, _Ranked):
    """Lineages stand in slots. The digit C(j, 2) + i merges slots i < j into slot i, and the
    lineage in the last slot moves to slot j."""

    name = "labeled ranked trees"
    counting = Counting(dendrogram.labeled, dendrogram.labeled_table, growth.ranked_labeled)
    laws = MappingProxyType({CHERRIES: cherries.RANKED})
    null_model = YULE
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
        slot_of = {v: int(nodes.names[v]) - 1 for v, below in enumerate(children) if not below}
        slots = sorted(slot_of, key=slot_of.__getitem__)
        for node in _upwards(nodes, levels):
            i, j = sorted(slot_of[child] for child in children[node])
            digits.append(j * (j - 1) // 2 + i)
            slots[i], slot_of[node] = node, i
            slots[j], slot_of[slots[-1]] = slots[-1], j
            slots.pop()
        return rank_digits(digits, self.radices(n))


class UnlabeledRanked(BySuccessors, _Ranked):
    """A path through the André triangle, from the root down. The next node splits a leaf of a
    cherry, or the one leaf of another node; both are counted from the highest."""

    name = "unlabeled ranked trees"
    counting = Counting(dendrogram.unlabeled, dendrogram.unlabeled_table, growth.ranked_unlabeled)
    laws = MappingProxyType({CHERRIES: cherries.RANKED_SHAPES})
    largest_ranked = 1_000
    largest_drawn = 1_000_000

    def ranking_by(self, statistic: Statistic) -> Ranking:
        return Ranking(InOrder, self.largest_ranked)

    def forms(self) -> "Forms":
        from sympy import andre, factorial, log, pi, sin

        from enumerate.asymptotics.symbolic import Forms, n, no_corrections, x

        return Forms(
            2 * factorial(n - 1) * (2 / pi) ** n, -log(1 - sin(x)), andre(n - 1), no_corrections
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


@memoised
def _chains(n: int, arities: Arities, ties: bool) -> Chains:
    if arities == ANY and ties:
        return Chains(AnyPartitions(n), dendrogram.with_ties_table(n))
    partitions = SizedPartitions(n, arities) if ties else OneMerge(arities)
    return Chains(partitions, dendrogram.merger_table(n, arities, ties))


@memoised
def _closed_gaps() -> ExactChoice:
    """j > 0 with chance λ^j/j!, for a λ just below ln 2."""
    rate = mpq(744_261_117, 2**30)

    def chances() -> Iterator[tuple[int, mpq, mpq]]:
        return ((j, chance := rate**j / fac(j), chance) for j in count(1))

    return ExactChoice(chances)


class ByLevels(_Ranked):
    """The lowest level is a partition of the lineages, taken by least leaf. Trees go by its number
    of blocks, falling; by its rank among the partitions; and then by the tree above."""

    labeled = True

    def __init__(self, arities: Arities, ties: bool) -> None:
        self._arities, self._ties, self.binary = arities, ties, arities == BINARY
        self.name = f"ranked trees of arities {arities}" + " with ties" * ties
        few = not arities.onwards and len(arities.listed) < 10
        largest = (700 if few else 300) if ties else 10_000 if few else 1_500
        table = Limited(
            partial(_merger_table, arities, ties), Limit(f"counting {self.name}", largest), 1
        )
        self._series = (
            growth.mergers(arities, ties) if arities.allows(2) and largest >= 600 else None
        )
        self.counting = Counting(
            Limited(lambda n: table(n)[n], table.limit, 1), table, self._growth
        )
        self.largest_ranked = self.largest_drawn = largest
        if ties and arities.allows(2):
            self.largest_drawn = 1_000_000 if arities.allows(3) else 100_000

    def ranking_by(self, statistic: Statistic) -> Ranking:
        return graded(self.law_of(statistic).largest)

    def is_empty(self, n: int) -> bool:
        return not self._arities.reach(n)

    def is_quick_to_count(self, n: int) -> bool:
        return n <= (self.counting.count.limit.size if self._series is None else EXACT_UP_TO)

    def _growth(self, n: int, digits: int) -> Estimate:
        if self._series is None:
            return Estimate(gmpy2.log(mpfr(self.count(n))))
        return self._series.estimate(n, digits)

    def forms(self) -> "Forms":
        from sympy import Rational, S, log

        from enumerate.asymptotics.symbolic import Forms, fitted_forms

        if self._series is None:
            return Forms(None)
        triples = self._arities.allows(3)
        if self._ties:
            return fitted_forms(
                self._series, -1 - log(2) / (3 if triples else 1), rate=1 / (2 * log(2))
            )
        return fitted_forms(self._series, Rational(2 * triples, 3) - 1, rate=S.Half)

    def accept(self, n: int, candidate: Any, labels: Labels | None) -> Leveled:
        nodes, levels = super().accept(n, candidate, labels)
        for node, arity in enumerate(nodes.arities):
            if arity and not self._arities.allows(arity):
                raise ValueError(
                    f"{nodes.describe(node)} has {arity} children, and the arities are"
                    f" {self._arities}"
                )
        return nodes, levels

    def unranked(
        self,
        n: int,
        ranks: Sequence[mpz],
        statistic: Statistic | None = None,
        values: Sequence[int] = (),
    ) -> Block:
        """Given a statistic, which is `levels`, each rank is among the trees with its value."""
        chains = _chains(n, self._arities, self._ties)
        trees = (
            _merged(n, chains.unrank((n, levels), rank))
            for rank, levels in zip_longest(ranks, values)
        )
        return Block.joined(list(trees))._replace(inner="levels")

    def rank(self, n: int, accepted: Leveled, statistic: Statistic | None = None) -> mpz:
        (nodes, levels), chain = accepted, list[list[list[int]]]()
        children, lineages = children_of(nodes.arities), list(range(1, n + 1))
        least = [0 if arity else int(name) for arity, name in zip(nodes.arities, nodes.names)]
        for _, same in groupby(_upwards(nodes, levels), levels.__getitem__):
            chain.append([])
            for node in same:
                least[node] = min(leaves := [least[child] for child in children[node]])
                chain[-1].append(sorted(bisect_left(lineages, leaf) for leaf in leaves))
            for place in sorted(
                (place for block in chain[-1] for place in block[1:]), reverse=True
            ):
                del lineages[place]
        return _chains(n, self._arities, self._ties).rank_of(chain, statistic is not None)

    def drawn(self, n: int, bits: "Bits", rows: int) -> Block:
        if self.is_empty(n):
            raise self.emptiness(n)
        if not self._ties:
            counts = dendrogram.merger_table(n, self._arities, False)
            nodes_of_draw = partial(_untied_nodes, bits, n, self._arities, counts)
        elif self._arities.allows(2):
            last = self._arities.onwards or self._arities.listed[-1] + 1
            allowed = ints(map(self._arities.allows, range(last + 1)))
            nodes_of_draw = partial(kernels.draws.tied_nodes, bits, n, _closed_gaps(), allowed)
        else:
            return self.drawn_by_rank(n, bits, rows)
        trees = []
        for _ in range(rows):
            arities, levels = nodes_of_draw()
            parents = kernels.draws.joined_lineages(bits, n, arities, levels)
            trees.append(from_parent_arrays(parents, n, levels))
        return Block.joined(trees)._replace(inner="levels")


def _untied_nodes(
    bits: "Bits", m: int, allowed: Arities, counts: Sequence[mpz]
) -> tuple[WordArray, WordArray]:
    """The arities and levels of the tree with a uniform rank, whose lineages are passed over."""
    rank, arities = uniform_rank(bits, counts[m]), ints(())
    while m > 1:
        for arity in allowed.up_to(m):
            if rank < (trees := comb(m, arity) * counts[m - arity + 1]):
                break
            rank -= trees
        m -= arity - 1
        rank %= counts[m]
        arities.append(arity)
    return arities, ints(range(1, len(arities) + 1))


def _merger_table(arities: Arities, ties: bool, n: int) -> tuple[mpz, ...]:
    return dendrogram.merger_table(n, arities, ties)


def _merged(n: int, chain: Sequence[Merges]) -> Block:
    parents, lineages, levels = [-1] * (2 * n - 1), list(range(n)), list[int]()
    for level, merges in enumerate(chain, 1):
        for block in merges:
            for place in block:
                parents[lineages[place]] = n + len(levels)
            lineages[block[0]] = n + len(levels)
            levels.append(level)
        for place in sorted((place for block in merges for place in block[1:]), reverse=True):
            del lineages[place]
    return from_parent_arrays(ints(parents), n, levels)


class _WithTies(ByLevels):
    laws = multifurcating.TIES

    def __init__(self) -> None:
        super().__init__(ANY, True)
        self.name = "ranked trees with ties"
        self._series = growth.ranked_with_ties
        self.largest_ranked = 1_000
        self.counting = Counting(dendrogram.with_ties, dendrogram.with_ties_table, self._growth)

    def forms(self) -> "Forms":
        from sympy import Eq, exp

        from enumerate.asymptotics.symbolic import F, x

        return super().forms()._replace(generating_function=Eq(2 * F(x), x + F(exp(x) - 1)))


# By (labeled, ties).
_CLASSES = {
    (True, False): LabeledRanked(),
    (False, False): UnlabeledRanked(),
    (True, True): _WithTies(),
}
_by_levels = memoised(ByLevels)


class RankedTrees(Family[RankedTree]):
    """Rooted trees whose nodes are ordered in time. With `ties`, nodes may share a level, and may
    have more than two children. The uniform law on the default kind is the Yule model.

    `arities`, as for `Trees`, sets the numbers of children, with or without ties.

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
        if (own := arities_of(arities, not ties)) == (ANY if ties else BINARY):
            super().__init__(n, _CLASSES[labeled, ties], labeled=labeled, ties=ties)
        elif labeled:
            super().__init__(n, _by_levels(own, ties), labeled=True, ties=ties, arities=str(own))
        else:
            raise ValueError("unlabeled ranked trees are binary: ask for unlabeled or for arities")

    labeled = option("labeled")
    ties = option("ties")
    arities = property(lambda self: self._options.get("arities", "2-" if self.ties else "2"))
