"""Labeled ranked trees with ties or with any set of arities.

A tree is ranked as a chain of set partitions, one for each level (see `partitions`). A draw first
chooses the arities and levels of the nodes, and then the lineages that each node merges.
"""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import count, groupby, zip_longest
from math import factorial
from typing import TYPE_CHECKING, Any

import gmpy2
from gmpy2 import comb, fac, mpfr, mpq, mpz

from enumerate.asymptotics import growth
from enumerate.asymptotics.series import EXACT_UP_TO
from enumerate.exact.cache import memoised
from enumerate.exact.limits import Limit, Limited
from enumerate.exact.linear_recurrence import LinearRecurrence
from enumerate.exact.magnitude import Estimate
from enumerate.exact.randomness import ExactChoice, uniform_rank
from enumerate.families.by_value.strategies import Ranking, graded
from enumerate.families.combinatorial_class import Counting
from enumerate.families.partitions import (
    AnyPartitions,
    Chains,
    OneMerge,
    SizedPartitions,
    stream_of,
)
from enumerate.families.ranked_class import Leveled, RankedClass, nodes_by_level
from enumerate.kernels import kernels
from enumerate.laws import multifurcating
from enumerate.recurrences import dendrogram
from enumerate.recurrences.arities import ANY, BINARY, Arities
from enumerate.statistics.statistic import Statistic
from enumerate.structures.blocks import Block, WordArray, from_parent_arrays, ints
from enumerate.structures.labels import Labels
from enumerate.structures.nodes import children_of

if TYPE_CHECKING:
    from enumerate.asymptotics.symbolic import Forms
    from enumerate.kernels.bits import Bits

# An asymptotic series is fitted only if the exact counts reach this n.
_COUNTS_FOR_SERIES = 600
# A greater arity gives polynomials that are too long to read, so they are left as a sum.
_LARGEST_ARITY_IN_RECURRENCE = 50


@memoised
def _chains(n: int, arities: Arities, ties: bool) -> Chains:
    """Return the ranking of the chains of partitions that these options allow."""
    if arities == ANY and ties:
        return Chains(AnyPartitions(n), dendrogram.with_ties_table(n))
    partitions = SizedPartitions(n, arities) if ties else OneMerge(arities)
    return Chains(partitions, dendrogram.merger_table(n, arities, ties))


@memoised
def _closed_gaps() -> ExactChoice:
    """Return an exact choice of j > 0 with probability λ^j/j!, for a λ just below ln 2."""
    # This is ln 2 rounded down to 30 bits, so the probabilities add up to just under 1.
    rate = mpq(744_261_117, 2**30)

    def probabilities() -> Iterator[tuple[int, mpq, mpq]]:
        for j in count(1):
            probability = rate**j / fac(j)
            # Each term also bounds the sum of all the later ones.
            yield j, probability, probability

    return ExactChoice(probabilities)


class ByLevels(RankedClass):
    """The labeled ranked trees with any set of arities, with or without ties.

    The lowest level is a partition of the lineages, which are numbered by their least leaf. Trees
    are ordered by its number of blocks, decreasing; then by its rank; and then by the tree above.
    """

    labeled = True

    def __init__(self, arities: Arities, ties: bool) -> None:
        self._arities, self._ties, self.binary = arities, ties, arities == BINARY
        self.name = f"ranked trees of arities {arities}"
        # The table of counts is quicker to fill when only a few arities are allowed.
        has_few_arities = not arities.onwards and len(arities.listed) < 10
        if ties:
            self.name += " with ties"
            largest = 700 if has_few_arities else 300
        else:
            largest = 10_000 if has_few_arities else 1_500
        table = Limited(
            partial(_merger_table, arities, ties), Limit(f"counting {self.name}", largest), 1
        )
        self._series = (
            growth.mergers(arities, ties)
            if arities.allows(2) and largest >= _COUNTS_FOR_SERIES
            else None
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

    def recurrence(self) -> LinearRecurrence | None:
        """Return a(n) = Σ C(n, k)·a(n − k + 1) over the arities k of the lowest node."""
        arities = self._arities.listed
        if self._ties or self._arities.onwards or arities[-1] > _LARGEST_ARITY_IN_RECURRENCE:
            return None
        scale = factorial(arities[-1])
        # The coefficients of the falling factorial n(n − 1)...(n − k + 1), at first for k = 1.
        falling = [0, 1]
        polynomials: list[tuple[int, ...]] = [(scale,)]
        for k in range(2, arities[-1] + 1):
            falling = [low - (k - 1) * high for low, high in zip([0, *falling], [*falling, 0])]
            weight = -scale // factorial(k)
            polynomials.append(tuple(weight * c for c in falling) if k in arities else ())
        return LinearRecurrence(tuple(polynomials), arities[-1])

    def forms(self) -> "Forms":
        from sympy import Sum, binomial

        from enumerate.asymptotics.symbolic import a, k, n

        if self._ties:
            return self._fitted_forms()
        runs = [(low, high or n) for low, high in self._arities.runs()]
        total = sum(Sum(binomial(n, k) * a(n - k + 1), (k, *run)) for run in runs)
        start = self._arities.onwards or self._arities.listed[-1]
        return self._fitted_forms()._replace(summation=(total, start))

    def _fitted_forms(self) -> "Forms":
        from sympy import Rational, S, log

        from enumerate.asymptotics.symbolic import Forms, fitted_forms

        if self._series is None:
            return Forms(None)
        triples = self._arities.allows(3)
        if self._ties:
            return fitted_forms(
                self._series, -1 - log(2) / (3 if triples else 1), rate=1 / (2 * log(2))
            )
        return fitted_forms(self._series, Rational(-1, 3) if triples else -S.One, rate=S.Half)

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
        """Return the trees with these ranks, each within its number of levels if that is given."""
        chains = _chains(n, self._arities, self._ties)
        stream = ints(())
        for rank, levels in zip_longest(ranks, values):
            stream.extend(stream_of(chains.unrank((n, levels), rank)))
        return _merged(n, stream, len(ranks))

    def listed(self, n: int, start: mpz, rows: int) -> Block:
        if not Chains.can_list(start, rows):
            return super().listed(n, start, rows)
        stream, _ = _chains(n, self._arities, self._ties).listed((n, None), start, rows)
        return _merged(n, stream, rows)

    def rank(self, n: int, accepted: Leveled, statistic: Statistic | None = None) -> mpz:
        nodes, levels = accepted
        chain: list[list[list[int]]] = []
        children, lineages = children_of(nodes.arities), list(range(1, n + 1))
        least_leaf = [0 if arity else int(name) for arity, name in zip(nodes.arities, nodes.names)]
        for _, at_one_level in groupby(nodes_by_level(nodes, levels), levels.__getitem__):
            chain.append([])
            for node in at_one_level:
                least_leaf[node] = min(leaves := [least_leaf[child] for child in children[node]])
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
    """Draw the arities and levels of a uniform tree on m lineages that has no ties.

    This unranks a uniform rank, but skips the choice of the lineages that each node merges.
    """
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


def _merged(n: int, stream: WordArray, rows: int) -> Block:
    """Return the block of the trees that `rows` chains of partitions encode."""
    parents, levels = kernels.derivations.parents_of_chains(stream, n, rows)
    block = from_parent_arrays(parents, n, range(n + 1, 2 * n))
    kernels.derivations.mark_levels(block.marks, block.starts, levels, n)
    return block._replace(inner="levels")


class WithTies(ByLevels):
    """The ranked trees with ties and any arities, which have faster counts and known laws."""

    laws = multifurcating.TIES

    def __init__(self) -> None:
        super().__init__(ANY, True)
        self.name = "ranked trees with ties"
        self._series = growth.ranked_with_ties
        self.largest_ranked = 1_000
        self.counting = Counting(dendrogram.with_ties, dendrogram.with_ties_table, self._growth)

    def forms(self) -> "Forms":
        from sympy import Eq, Function, Sum, exp

        from enumerate.asymptotics.symbolic import F, a, k, n, x

        by_lowest_level = Sum(Function("Stirling2")(n, k) * a(k), (k, 1, n - 1))
        equation = Eq(2 * F(x), x + F(exp(x) - 1))
        return (
            super().forms()._replace(generating_function=equation, summation=(by_lowest_level, 2))
        )
