"""Strongly and weakly increasing Schröder trees (Bodini, Genitrini and Naima 2019).

A tree grows by steps, each of which turns leaves into internal nodes. It is encoded by a step for
each of the n − 1 gaps between adjacent leaves: that of their last common ancestor. Strong trees are
ranked by the paper's Algorithm 1 and weak trees by its Algorithm 2. A weak tree is an ordered
partition of its gaps, so Stam's urn method draws it.
"""

import math
from array import array
from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial
from itertools import chain, count, cycle
from typing import TYPE_CHECKING, Any

from gmpy2 import comb, divexact, mpq, mpz

from enumerate.asymptotics import growth
from enumerate.asymptotics.corrections import stirling
from enumerate.exact.cache import memoised
from enumerate.exact.limits import Limit
from enumerate.exact.linear_recurrence import LinearRecurrence
from enumerate.exact.progress import track
from enumerate.exact.randomness import ExactChoice, Source, below, heads_before_tails
from enumerate.exact.ranking import (
    first_rank_of,
    locate,
    rank_digits,
    rank_subset,
    unrank_subset,
)
from enumerate.families.by_value.strategies import Ranking
from enumerate.families.combinatorial_class import ByDigits, Counting
from enumerate.families.family import Family
from enumerate.families.tree_class import TreeClass
from enumerate.kernels import kernels
from enumerate.laws.schroeder import STRONG, WEAK
from enumerate.recurrences import schroeder
from enumerate.statistics.internal_nodes import INTERNAL_NODES
from enumerate.statistics.statistic import Statistic
from enumerate.structures.blocks import Block, WordArray, ints
from enumerate.structures.labels import Labels
from enumerate.structures.ranked import (
    SchroederTree,
    check_strong,
    schroeder_block,
    steps_of,
    strong_block,
    strong_digits,
)
from enumerate.structures.tree import as_tree, nodes_of

if TYPE_CHECKING:
    from enumerate.asymptotics.symbolic import Forms
    from enumerate.kernels.bits import Bits

# Up to this size, the probabilities of all likely numbers of boxes are tabulated.
_MOST_TABULATED_BALLS = 300
# The kernels draw digits up to this radix.
_LARGEST_RADIX = 2**62
# Each leaf of a weighted tree draws an integer that is as long as the weight.
_TICKET_LIMIT = Limit(
    "a weighted draw", 10**11, "leaves times bits of W", "Write W with fewer digits."
)


class _Schroeder(TreeClass):
    """The base of both classes, which reads a candidate as the steps of its gaps."""

    member_class = SchroederTree
    binary = False
    has_levels = True

    def accept(self, n: int, candidate: Any, labels: Labels | None) -> list[int]:
        tree = as_tree(candidate)
        self.checked_nodes(n, tree, labels)
        return steps_of(nodes_of(tree))


def _weighted_by_nodes(n: int, factor: mpq, bits: "Bits", rows: int) -> Block:
    """Draw strong trees with the weight factor^(internal nodes), one independent digit at a time.

    After m leaves, m digits make a new node and one does not. If the factor is p/q, each of the
    former gets p tickets, and the latter gets q.
    """
    p, q = int(factor.numerator), int(factor.denominator)
    _TICKET_LIMIT.check(n * max(p, q).bit_length())
    radices = range(2 * p + q, n * p + q, p)
    if n * p + q <= _LARGEST_RADIX:
        tickets = bits.digits(array("q", radices), rows)
    else:
        tickets = (below(bits, radix) for _ in range(rows) for radix in radices)
    digits = [
        ticket // p if ticket < m * p else m for ticket, m in zip(tickets, cycle(range(2, n)))
    ]
    return strong_block(array("q", digits), n, rows)


class Strong(ByDigits, _Schroeder):
    """The strong trees. Their digits are the choices of Algorithm 1, with leaves from the left."""

    name = "strong Schröder trees"
    counting = Counting(schroeder.strong, schroeder.strong_table, growth.strong_schroeder)
    laws = STRONG
    largest_ranked = 300_000
    largest_drawn = 10_000_000

    def ranking_by(self, statistic: Statistic) -> Ranking:
        from enumerate.families.by_value.growing import StrongByValue

        weighted = _weighted_by_nodes if statistic == INTERNAL_NODES else None
        return Ranking(StrongByValue, 500, weighted)

    def recurrence(self) -> LinearRecurrence:
        """Return a(n) = n·a(n − 1), since the count is n!/2 from two leaves on."""
        return LinearRecurrence(((1,), (0, -1)), 3)

    def forms(self) -> "Forms":
        from sympy import E, factorial, pi, sqrt

        from enumerate.asymptotics.symbolic import Forms, n, x

        return Forms(
            sqrt(pi * n / 2) * (n / E) ** n,
            x + x**2 / (2 * (1 - x)),
            factorial(n) / 2,
            partial(stirling, above=[1]),
        )

    def radices(self, n: int) -> WordArray:
        return kernels.successors.progression(3, 1, 0, max(n - 2, 0))

    def built(self, n: int, digits: WordArray, rows: int) -> Block:
        return strong_block(digits, n, rows)

    def accept(self, n: int, candidate: Any, labels: Labels | None) -> list[int]:
        tree = as_tree(candidate)
        steps = super().accept(n, tree, labels)
        check_strong(steps, nodes_of(tree))
        return steps

    def rank(self, n: int, accepted: list[int]) -> mpz:
        return rank_digits(strong_digits(accepted), range(3, n + 1))


def _by_earlier_size(counts: Sequence[mpz], n: int) -> Iterator[tuple[int, mpz]]:
    """Yield each k with the number of weak trees that had k leaves before their last step."""
    compositions = mpz(1)
    for k in range(n - 1, 0, -1):
        compositions = divexact(compositions * k, n - k)
        yield k, compositions * counts[k]


@memoised
def _box_choice(balls: int) -> ExactChoice:
    """Return an exact choice of k with probability k^balls/2^(k + 1) over the Fubini number."""

    def probabilities() -> Iterator[tuple[int, mpq, mpq]]:
        rest, total = mpq(1), schroeder.weak(balls + 1)
        for k in count(1):
            probability = mpq(mpz(k) ** balls, total << k + 1)
            yield k, probability, (rest := rest - probability)

    return ExactChoice(probabilities)


def _draw_boxes(rng: Source, balls: int) -> int:
    """Draw k with probability proportional to k^balls/2^k, by exact rejection.

    The weights are log-concave, so once they halve within `width` of the mode, they halve again
    within each further `width`.
    """
    power = cache(lambda k: mpz(k) ** balls)
    # The mode is near balls/ln 2, and the two loops make it exact.
    mode = max(1, int(balls / math.log(2)))
    while power(mode + 1) > 2 * power(mode):
        mode += 1
    while 2 * power(mode - 1) > power(mode):
        mode -= 1

    def ratio(k: int, doublings: int) -> tuple[mpz, mpz]:
        """Return 2^doublings times the weight of k over that of the mode, as a fraction."""
        shift = mode - k + doublings
        return power(max(k, 0)) << max(shift, 0), power(mode) << max(-shift, 0)

    width = 2 * math.isqrt(balls) + 2
    while any(top > bottom for top, bottom in (ratio(mode + side * width, 1) for side in (-1, 1))):
        width *= 2
    while True:
        band = heads_before_tails(rng)
        distance = band * width + below(rng, width)
        k = mode + distance if rng.getrandbits(1) else mode - distance - 1
        top, bottom = ratio(k, band)
        if below(rng, bottom) < top:
            return k


class Weak(_Schroeder):
    """The weak trees, in the order of Algorithm 2."""

    name = "weak Schröder trees"
    counting = Counting(schroeder.weak, schroeder.weak_table, growth.weak_schroeder)
    laws = WEAK
    largest_ranked = 10_000
    largest_drawn = 2_000_000

    def ranking_by(self, statistic: Statistic) -> Ranking:
        from enumerate.families.by_value.growing import WeakByValue

        return Ranking(WeakByValue, 300 if statistic.needs_levels else 100)

    def forms(self) -> "Forms":
        from sympy import Sum, binomial, exp, factorial, log

        from enumerate.asymptotics.symbolic import Forms, a, j, k, n, no_corrections, x

        return Forms(
            factorial(n - 1) / (2 * log(2) ** n),
            (x - log(2 - exp(x))) / 2,
            Sum((-1) ** (k - j) * binomial(k, j) * j ** (n - 1), (j, 0, n - 1), (k, 0, n - 1)),
            no_corrections,
            # The first step takes k of the n − 1 gaps between the leaves.
            (Sum(binomial(n - 1, k) * a(n - k), (k, 1, n - 1)), 2),
        )

    def unranked(self, n: int, ranks: Sequence[mpz]) -> Block:
        steps = ints(chain.from_iterable(self._steps(n, rank) for rank in ranks))
        return schroeder_block(steps, n, len(ranks))

    def _steps(self, n: int, rank: mpz) -> list[int]:
        """Return the step of each gap of the tree with this rank, undoing the last step first."""
        counts, older, ages, age = self.table(n), list(range(n - 1)), [0] * (n - 1), 0
        while older:
            n = len(older) + 1
            k, rank = locate(rank, _by_earlier_size(counts, n))
            composition, rank = divmod(rank, counts[k])
            # The new gaps, usually few, have the reverse order of the composition's cuts.
            for place in reversed(unrank_subset(comb(n - 1, k - 1) - 1 - composition, n - k)):
                ages[older.pop(place)] = age
            age += 1
        return [age - gap_age for gap_age in ages]

    def rank(self, n: int, accepted: list[int]) -> mpz:
        counts, older, rank = self.table(n), list(range(n - 1)), mpz(0)
        by_step: list[list[int]] = [[] for _ in range(max(accepted, default=0))]
        for gap, step in enumerate(accepted):
            by_step[step - 1].append(gap)
        for gaps in track(by_step[::-1], "steps"):
            places, k = [bisect_left(older, gap) for gap in gaps], n - len(gaps)
            composition = comb(n - 1, k - 1) - 1 - rank_subset(places)
            rank += first_rank_of(k, _by_earlier_size(counts, n)) + composition * counts[k]
            for place in reversed(places):
                del older[place]
            n = k
        return rank

    def drawn(self, n: int, bits: "Bits", rows: int) -> Block:
        if 1 < n <= _MOST_TABULATED_BALLS:
            return self._thrown(n, bits, rows, _box_choice(n - 1).draw)
        if n == 1:
            return self.unranked(1, [0] * rows)
        return self.drawn_by_rejection(n, bits, rows)

    def drawn_by_rejection(self, n: int, bits: "Bits", rows: int) -> Block:
        """Draw uniform trees without a table of the probabilities of the numbers of boxes."""
        return self._thrown(n, bits, rows, lambda bits: _draw_boxes(bits, n - 1))

    def _thrown(self, n: int, bits: "Bits", rows: int, boxes_of: Callable[["Bits"], int]) -> Block:
        """Draw by Stam's method: throw the gaps into a row of boxes, and drop the empty boxes."""
        steps = ints(())
        for _ in range(rows):
            boxes = boxes_of(bits)
            steps += kernels.levels.packed_steps(bits.digits(array("q", [boxes]), n - 1), boxes)
        return schroeder_block(steps, n, rows)


_STRONG, _WEAK = Strong(), Weak()


class StrongSchroederTrees(Family[SchroederTree]):
    """Plane trees whose internal nodes have distinct steps that increase from the root.

    Parameters
    ----------
    n : int
        The number of leaves, at least 1.

    References
    ----------
    Bodini, Genitrini and Naima (2019), "Ranked Schröder trees".

    Examples
    --------
    >>> [str(tree) for tree in StrongSchroederTrees(3)]
    ['((,)2,)1;', '(,(,)2)1;', '(,,)1;']
    """

    __slots__ = ()

    def __init__(self, n: int) -> None:
        super().__init__(n, _STRONG)


class WeakSchroederTrees(Family[SchroederTree]):
    """Plane trees whose internal nodes have steps that increase from the root, and may be shared.

    Parameters
    ----------
    n : int
        The number of leaves, at least 1.

    References
    ----------
    Bodini, Genitrini and Naima (2019), "Ranked Schröder trees".

    Examples
    --------
    >>> WeakSchroederTrees(4).count(), "((,)2,(,)2)1;" in WeakSchroederTrees(4)
    (mpz(13), True)
    """

    __slots__ = ()

    def __init__(self, n: int) -> None:
        super().__init__(n, _WEAK)
