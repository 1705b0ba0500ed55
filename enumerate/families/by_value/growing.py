"""Ranking of ranked Schröder trees within one value of a statistic, by their growth steps.

The two growth processes are those of Bodini, Genitrini and Naima, "Ranked Schröder trees". A
strongly increasing tree gains one leaf in each step. In a weakly increasing tree, one step may turn
several leaves into internal nodes. Each process is a `Decomposition` whose states carry the value
of the statistic, so the recursive method ranks the trees of one value.
"""

from array import array
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, groupby, pairwise
from typing import Any

from gmpy2 import comb, mpz

from enumerate.exact.decomposition import Branch, Decomposition
from enumerate.exact.ranking import rank_subset, unrank_subset
from enumerate.statistics.binary_nodes import BINARY_NODES
from enumerate.statistics.levels import LEVELS
from enumerate.statistics.root_arity import ROOT_ARITY
from enumerate.statistics.root_leaves import ROOT_LEAVES
from enumerate.statistics.statistic import Statistic
from enumerate.structures.blocks import Block, ints
from enumerate.structures.ranked import schroeder_block, strong_block, strong_digits

# The moves: add a leaf to the latest node, split a leaf of the root, or split another leaf.
_WIDEN, _AT_ROOT, _ELSEWHERE = range(3)
# The latest node is the root, a binary node, or a wider one. The last two are told apart only
# when binary nodes are counted.
_ROOT, _BINARY, _WIDER = range(3)


class _StrongSteps(Decomposition):
    """The growth of a strongly increasing tree, one leaf at a time.

    The next leaf widens the latest node, or splits a leaf. A state is (number of leaves, value so
    far, kind of the latest node, final value wanted).
    """

    def __init__(self, n: int, statistic: Statistic) -> None:
        super().__init__()
        self._n, self._is_of_root = n, statistic in (ROOT_ARITY, ROOT_LEAVES)
        self._of_root_leaves = statistic == ROOT_LEAVES
        self._of_binary_nodes = statistic == BINARY_NODES

    def first(self, wanted: int) -> tuple[int, int, int, int]:
        """Return the state of the tree with two leaves, from which every tree grows."""
        return 2, 2 if self._is_of_root else 1, _ROOT, wanted

    def known(self, state: tuple[int, int, int, int]) -> mpz | None:
        m, value, _, wanted = state
        return mpz(value == wanted) if m == self._n or abs(wanted - value) > self._n - m else None

    def branches(self, state: tuple[int, int, int, int]) -> Iterator[Branch]:
        m, value, latest, wanted = state
        if m == self._n:
            yield None, 1, ()
            return
        was_binary = self._of_binary_nodes and (latest == _BINARY or m == 2)
        widened = value + (latest == _ROOT and self._is_of_root) - was_binary
        yield _WIDEN, 1, ((m + 1, widened, _ROOT if latest == _ROOT else _WIDER, wanted),)
        at_root = value if self._of_root_leaves else 0
        split = _BINARY if self._of_binary_nodes else _WIDER
        if at_root:
            yield _AT_ROOT, at_root, ((m + 1, value - 1, split, wanted),)
        yield _ELSEWHERE, m - at_root, ((m + 1, value + (not self._is_of_root), split, wanted),)


class _Leaves:
    """A record of which leaves are children of the root, while a tree grows by its digits.

    Unless `matters` is true, no leaf counts as a child of the root.
    """

    def __init__(self, matters: bool) -> None:
        self._at_root, self._last = [matters] * 2, 1

    def places(self, move: int) -> list[int]:
        """Return the digits that make this move."""
        if move == _WIDEN:
            return [len(self._at_root)]
        return [i for i, is_at_root in enumerate(self._at_root) if is_at_root == (move == _AT_ROOT)]

    def grow(self, digit: int) -> tuple[int, int]:
        """Apply a digit, and return its move and its position among the digits of that move."""
        leaves = self._at_root
        if digit == len(leaves):
            move = _WIDEN
        elif leaves[digit]:
            move = _AT_ROOT
        else:
            move = _ELSEWHERE
        choice = self.places(move).index(digit)
        if move != _WIDEN:
            leaves[digit], self._last = False, digit
        leaves.insert(self._last, leaves[self._last])
        self._last += 1
        return move, choice


class StrongByValue:
    """The ranks of strongly increasing Schröder trees within each value of a statistic."""

    def __init__(self, combinatorial_class: Any, n: int, statistic: Statistic) -> None:
        self._n = n
        self._steps = _StrongSteps(n, statistic)
        self._of_root_leaves = statistic == ROOT_LEAVES

    def __sizeof__(self) -> int:
        # An estimate of the bytes that the memoised counts take, for the cache.
        return 400 * self._n**2

    def _digits(self, value: int, rank: mpz) -> Iterator[int]:
        """Yield the growth digits of the tree that has this rank within this value."""
        if self._n <= 2:
            return
        leaves = _Leaves(self._of_root_leaves)
        for _, move, choice in self._steps.unrank(self._steps.first(value), rank)[:-1]:
            leaves.grow(digit := leaves.places(move)[choice])
            yield digit

    def unranked(self, located: Sequence[tuple[int, mpz]]) -> Block:
        digits = chain.from_iterable(self._digits(value, rank) for value, rank in located)
        return strong_block(array("q", digits), self._n, len(located))

    def rank(self, accepted: list[int], value: int) -> mpz:
        state, steps, rank = self._steps.first(value), [], mpz(0)
        for move, choice in map(_Leaves(self._of_root_leaves).grow, strong_digits(accepted)):
            steps.append((state, move, choice))
            [state] = next(parts for key, _, parts in self._steps.branches(state) if key == move)
        for step in reversed(steps):
            rank = self._steps.rank(*step, [rank])
        return rank


class _WeakSteps(Decomposition):
    """The growth of a weakly increasing tree, from its last step backwards.

    A state is (number of leaves, value). The branch (k, j) says that the last step turned j of k
    leaves into internal nodes. When levels are counted j does not matter, and is written as 0.
    """

    def __init__(self, of_levels: bool) -> None:
        super().__init__()
        self._of_levels = of_levels

    def known(self, state: tuple[int, int]) -> mpz | None:
        m, value = state
        return mpz(m == 1 and not value) if m == 1 or not 0 < value < m else None

    def branches(self, state: tuple[int, int]) -> Iterator[Branch]:
        m, value = state
        if m == 1:
            yield None, 1, ()
        for k in range(m - 1, 0, -1):
            if self._of_levels:
                yield (k, 0), comb(m - 1, k - 1), ((k, value - 1),)
                continue
            for j in range(max(value - k + 1, 1), min(k, m - k, value) + 1):
                yield (k, j), comb(k, j) * comb(m - k - 1, j - 1), ((k, value - j),)

    def notes(self, state: Any, key: Any, digit: mpz) -> Iterable[list[int]]:
        """Return how many leaves each of the k old leaves gains in this step."""
        if key is None:
            return ()
        m, (k, j) = state[0], key
        if not j:
            return ([part - 1 for part in _composition(digit, m, k)],)
        which, parts = divmod(digit, comb(m - k - 1, j - 1))
        grown = dict(zip(unrank_subset(which, j), _composition(parts, m - k, j)))
        return ([grown.get(leaf, 0) for leaf in range(k)],)


def _composition(rank: mpz, total: int, parts: int) -> list[int]:
    """Return the composition of `total` into positive parts that has this rank."""
    return [b - a for a, b in pairwise([-1, *unrank_subset(rank, parts - 1), total - 1])]


def _composition_rank(parts: Sequence[int]) -> mpz:
    """Return the rank of a composition. This is the inverse of `_composition`."""
    return rank_subset(sum(parts[:i]) - 1 for i in range(1, len(parts)))


class WeakByValue:
    """The ranks of weakly increasing Schröder trees, by levels or by internal nodes."""

    def __init__(self, combinatorial_class: Any, n: int, statistic: Statistic) -> None:
        self._n, self._of_levels = n, statistic == LEVELS
        self._steps = _WeakSteps(self._of_levels)

    def _gaps(self, value: int, rank: mpz) -> list[int]:
        """Return the step at which each gap between adjacent leaves arose, from left to right."""
        gaps: list[int] = []
        for step, grown in enumerate(reversed(self._steps.unrank((self._n, value), rank)), 1):
            gaps = [gap for new, old in zip(grown, [*gaps, 0]) for gap in (*[step] * new, old)][:-1]
        return gaps

    def unranked(self, located: Sequence[tuple[int, mpz]]) -> Block:
        gaps = chain.from_iterable(self._gaps(value, rank) for value, rank in located)
        return schroeder_block(ints(gaps), self._n, len(located))

    def rank(self, accepted: list[int], value: int) -> mpz:
        value_so_far, rank = 0, mpz(0)
        for step in range(1, max(accepted, default=0) + 1):
            gaps, grown = [gap for gap in accepted if gap <= step], [0]
            for is_new, run in groupby(gaps, step.__eq__):
                length = len(list(run))
                grown[-1:] = [length] if is_new else [grown[-1], *[0] * length]
            m, k, split_leaves = (
                len(gaps) + 1,
                len(grown),
                [leaf for leaf, new in enumerate(grown) if new],
            )
            if self._of_levels:
                j, digit = 0, _composition_rank([new + 1 for new in grown])
            else:
                j = len(split_leaves)
                sizes_rank = _composition_rank([grown[i] for i in split_leaves])
                digit = rank_subset(split_leaves) * comb(m - k - 1, j - 1) + sizes_rank
            value_so_far += j or 1
            rank = self._steps.rank((m, value_so_far), (k, j), digit, [rank])
        return rank
