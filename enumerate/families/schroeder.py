"""Strongly and weakly increasing Schröder trees (Bodini, Genitrini and Naima 2019)."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from functools import cache
from math import isqrt
from random import Random
from typing import Any

from gmpy2 import comb, divexact, mpz

from enumerate.asymptotics import growth
from enumerate.exact.progress import track
from enumerate.exact.randomness import below, heads_before_tails, uniform_digits
from enumerate.exact.ranking import (
    digits_from,
    locate,
    offset,
    rank_digits,
    rank_subset,
    unrank_digits,
    unrank_subset,
)
from enumerate.families.family import Family
from enumerate.families.kind import Counting
from enumerate.families.tree_kind import TreeKind
from enumerate.recurrences import schroeder
from enumerate.recurrences.laws import increasing
from enumerate.structures.labels import Labels
from enumerate.structures.ranked import (
    SchroederTree,
    check_strong,
    schroeder_text,
    steps_of,
    strong_digits,
    strong_steps,
)
from enumerate.structures.tree import as_tree

# Past these sizes the linear samplers are quicker than a draw by rank.
_LARGEST_STRONG_BY_DIGITS = 5_000
_LARGEST_WEAK_BY_RANK = 30


class _Schroeder(TreeKind):
    member_class = SchroederTree
    binary = False
    has_levels = True

    def accept(self, n: int, candidate: Any, labels: Labels | None) -> list[int]:
        tree = as_tree(candidate)
        self.checked_nodes(n, tree, labels)
        return steps_of(tree._nodes)


class _Strong(_Schroeder):
    """The choices of the paper's Algorithm 1 are the digits, with leaves taken left to right."""

    name = "strong Schröder trees"
    counting = Counting(schroeder.strong, schroeder.strong_table, growth.strong_schroeder)
    laws = increasing.STRONG
    largest_ranked = 300_000
    largest_drawn = 4_000_000

    def _text(self, n: int, digits: Sequence[int]) -> str:
        return schroeder_text(strong_steps(digits)[: n - 1])

    def text(self, n: int, rank: mpz) -> str:
        return self._text(n, unrank_digits(rank, range(3, n + 1)))

    def texts(self, n: int, start: mpz) -> Iterator[str]:
        return (self._text(n, digits) for digits in digits_from(start, range(3, n + 1)))

    def accept(self, n: int, candidate: Any, labels: Labels | None) -> list[int]:
        tree = as_tree(candidate)
        steps = super().accept(n, tree, labels)
        check_strong(steps, tree._nodes)
        return steps

    def rank(self, n: int, accepted: list[int]) -> mpz:
        return rank_digits(strong_digits(accepted), range(3, n + 1))

    def draws(self, n: int, rng: Random, draws: int) -> Iterator[str]:
        method = self.draws_by_digits if n <= _LARGEST_STRONG_BY_DIGITS else self.draws_by_age
        return method(n, rng, draws)

    def draws_by_digits(self, n: int, rng: Random, draws: int) -> Iterator[str]:
        return (self._text(n, uniform_digits(rng, range(3, n + 1))) for _ in range(draws))

    def draws_by_age(self, n: int, rng: Random, draws: int) -> Iterator[str]:
        """Algorithm 1 with the leaves taken as they arose, so that the gaps are a linked list."""
        for _ in range(draws):
            following, steps = [1, 0], [0, 1]
            for gap, digit in enumerate(uniform_digits(rng, range(3, n + 1)), 2):
                steps.append(steps[-1] + (digit < gap))
                before = min(digit, gap - 1)
                following.append(following[before])
                following[before] = gap
            word, gap = [], 0
            while gap := following[gap]:
                word.append(steps[gap])
            yield schroeder_text(word)


def _by_earlier_size(counts: Sequence[mpz], n: int) -> Iterator[tuple[int, mpz]]:
    compositions = mpz(1)
    for k in range(n - 1, 0, -1):
        compositions = divexact(compositions * k, n - k)
        yield k, compositions * counts[k]


def _boxes(rng: Random, balls: int) -> int:
    """k with probability proportional to k^balls/2^k, by exact rejection.

    The weights are log-concave, so once they halve within `width` of the mode, they halve again
    within each further `width`.
    """
    power = cache(lambda k: mpz(k) ** balls)
    # 1/ln 2, nearly; the two loops make the mode exact.
    mode = max(1, balls * 1442695040889 // 10**12)
    while power(mode + 1) > 2 * power(mode):
        mode += 1
    while 2 * power(mode - 1) > power(mode):
        mode -= 1

    def ratio(k: int, doublings: int) -> tuple[mpz, mpz]:
        """The weight of k over that of the mode, times 2^doublings."""
        shift = mode - k + doublings
        return power(max(k, 0)) << max(shift, 0), power(mode) << max(-shift, 0)

    width = 2 * isqrt(balls) + 2
    while any(top > bottom for top, bottom in (ratio(mode + side * width, 1) for side in (-1, 1))):
        width *= 2
    while True:
        band = heads_before_tails(rng)
        distance = band * width + below(rng, width)
        k = mode + distance if rng.getrandbits(1) else mode - distance - 1
        top, bottom = ratio(k, band)
        if below(rng, bottom) < top:
            return k


class _Weak(_Schroeder):
    """The order of the paper's Algorithm 2."""

    name = "weak Schröder trees"
    counting = Counting(schroeder.weak, schroeder.weak_table, growth.weak_schroeder)
    laws = increasing.WEAK
    largest_ranked = 10_000
    largest_drawn = 2_000_000

    def text(self, n: int, rank: mpz) -> str:
        counts, older, ages, age = self.table(n), list(range(n - 1)), [0] * (n - 1), 0
        while older:
            n = len(older) + 1
            k, rank = locate(rank, _by_earlier_size(counts, n))
            composition, rank = divmod(rank, counts[k])
            # The new gaps, usually few, have the reverse order of the composition's cuts.
            for place in reversed(unrank_subset(comb(n - 1, k - 1) - 1 - composition, n - k)):
                ages[older.pop(place)] = age
            age += 1
        return schroeder_text([age - own for own in ages])

    def rank(self, n: int, accepted: list[int]) -> mpz:
        counts, older, rank = self.table(n), list(range(n - 1)), mpz(0)
        by_step: list[list[int]] = [[] for _ in range(max(accepted, default=0))]
        for gap, step in enumerate(accepted):
            by_step[step - 1].append(gap)
        for gaps in track(by_step[::-1], "steps"):
            places, k = [bisect_left(older, gap) for gap in gaps], n - len(gaps)
            composition = comb(n - 1, k - 1) - 1 - rank_subset(places)
            rank += offset(k, _by_earlier_size(counts, n)) + composition * counts[k]
            for place in reversed(places):
                del older[place]
            n = k
        return rank

    def draws(self, n: int, rng: Random, draws: int) -> Iterator[str]:
        method = self.draws_by_rank if n <= _LARGEST_WEAK_BY_RANK else self.draws_by_boxes
        return method(n, rng, draws)

    def draws_by_boxes(self, n: int, rng: Random, draws: int) -> Iterator[str]:
        """Stam's urn method: throw the gaps into a row of boxes, and drop the empty ones."""
        for _ in range(draws):
            thrown = uniform_digits(rng, [_boxes(rng, n - 1)] * (n - 1))
            steps = {box: step for step, box in enumerate(sorted(set(thrown)), 1)}
            yield schroeder_text([steps[box] for box in thrown])


_STRONG, _WEAK = _Strong(), _Weak()


class StrongSchroederTrees(Family[SchroederTree]):
    """Plane trees whose internal nodes have distinct steps, rising from the root.

    >>> [str(tree) for tree in StrongSchroederTrees(3)]
    ['((,)2,)1;', '(,(,)2)1;', '(,,)1;']
    """

    __slots__ = ()

    def __init__(self, n: int) -> None:
        super().__init__(n, _STRONG)


class WeakSchroederTrees(Family[SchroederTree]):
    """Plane trees whose internal nodes have steps that rise from the root, and may be shared.

    >>> WeakSchroederTrees(4).count(), "((,)2,(,)2)1;" in WeakSchroederTrees(4)
    (mpz(13), True)
    """

    __slots__ = ()

    def __init__(self, n: int) -> None:
        super().__init__(n, _WEAK)
