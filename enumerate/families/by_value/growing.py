"""Schröder trees with one value of a statistic, by the steps in which they grow."""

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

_WIDEN, _AT_ROOT, _ELSEWHERE = range(3)
# What the latest node is.
_ROOT, _BINARY, _WIDER = range(3)


class _StrongSteps(Decomposition):
    """The next leaf widens the latest node, or splits a leaf: one at the root, where that matters,
    or another. A state is the leaves, the value so far, the latest node, and the value wanted."""

    def __init__(self, n: int, statistic: Statistic) -> None:
        super().__init__()
        self._n, self._is_of_root = n, statistic in (ROOT_ARITY, ROOT_LEAVES)
        self._of_root_leaves, self._of_binary_nodes = (
            statistic == ROOT_LEAVES,
            statistic == BINARY_NODES,
        )

    def first(self, wanted: int) -> tuple[int, int, int, int]:
        return 2, 2 if self._is_of_root else 1, _ROOT, wanted

    def known(self, state: tuple[int, int, int, int]) -> mpz | None:
        m, v, _, wanted = state
        return mpz(v == wanted) if m == self._n or abs(wanted - v) > self._n - m else None

    def branches(self, state: tuple[int, int, int, int]) -> Iterator[Branch]:
        m, v, latest, wanted = state
        if m == self._n:
            yield None, 1, ()
            return
        was_binary = self._of_binary_nodes and (latest == _BINARY or m == 2)
        widened = v + (latest == _ROOT and self._is_of_root) - was_binary
        yield _WIDEN, 1, ((m + 1, widened, _ROOT if latest == _ROOT else _WIDER, wanted),)
        at_root, split = v * self._of_root_leaves, _BINARY if self._of_binary_nodes else _WIDER
        if at_root:
            yield _AT_ROOT, at_root, ((m + 1, v - 1, split, wanted),)
        yield _ELSEWHERE, m - at_root, ((m + 1, v + (not self._is_of_root), split, wanted),)


class _Leaves:
    """Which leaves hang from the root, if that matters, while a tree grows by its digits."""

    def __init__(self, matters: bool) -> None:
        self._at_root, self._last = [matters] * 2, 1

    def places(self, move: int) -> list[int]:
        if move == _WIDEN:
            return [len(self._at_root)]
        return [i for i, own in enumerate(self._at_root) if own == (move == _AT_ROOT)]

    def grow(self, digit: int) -> tuple[int, int]:
        """The move, and the choice within it."""
        leaves = self._at_root
        move = _WIDEN if digit == len(leaves) else _AT_ROOT if leaves[digit] else _ELSEWHERE
        choice = self.places(move).index(digit)
        if move != _WIDEN:
            leaves[digit], self._last = False, digit
        leaves.insert(self._last, leaves[self._last])
        self._last += 1
        return move, choice


class StrongByValue:
    def __init__(self, trees: Any, n: int, statistic: Statistic) -> None:
        self._n = n
        self._steps = _StrongSteps(n, statistic)
        self._tracks = statistic == ROOT_LEAVES

    def __sizeof__(self) -> int:
        return 400 * self._n**2

    def _digits(self, value: int, rank: mpz) -> Iterator[int]:
        leaves = _Leaves(self._tracks)
        for _, move, choice in (
            self._steps.unrank(self._steps.first(value), rank)[:-1] if self._n > 2 else ()
        ):
            leaves.grow(digit := leaves.places(move)[choice])
            yield digit

    def unranked(self, located: Sequence[tuple[int, mpz]]) -> Block:
        return strong_block(
            array("q", chain.from_iterable(self._digits(*own) for own in located)),
            self._n,
            len(located),
        )

    def rank(self, accepted: list[int], value: int) -> mpz:
        state, steps, rank = self._steps.first(value), [], mpz(0)
        for move, choice in map(_Leaves(self._tracks).grow, strong_digits(accepted)):
            steps.append((state, move, choice))
            [state] = next(parts for key, _, parts in self._steps.branches(state) if key == move)
        for step in reversed(steps):
            rank = self._steps.rank(*step, [rank])
        return rank


class _WeakSteps(Decomposition):
    """The last step turns j of k leaves into nodes. A state is the leaves and the value.

    For levels j does not matter, and the key has 0 in its place.
    """

    def __init__(self, of_levels: bool) -> None:
        super().__init__()
        self._of_levels = of_levels

    def known(self, state: tuple[int, int]) -> mpz | None:
        m, v = state
        return mpz(m == 1 and not v) if m == 1 or not 0 < v < m else None

    def branches(self, state: tuple[int, int]) -> Iterator[Branch]:
        m, v = state
        if m == 1:
            yield None, 1, ()
        for k in range(m - 1, 0, -1):
            if self._of_levels:
                yield (k, 0), comb(m - 1, k - 1), ((k, v - 1),)
            for j in range(max(v - k + 1, 1), 0 if self._of_levels else min(k, m - k, v) + 1):
                yield (k, j), comb(k, j) * comb(m - k - 1, j - 1), ((k, v - j),)

    def notes(self, state: Any, key: Any, digit: mpz) -> Iterable[list[int]]:
        """The new gaps under each of the k leaves."""
        if key is None:
            return ()
        m, (k, j) = state[0], key
        if not j:
            return ([part - 1 for part in _composition(digit, m, k)],)
        which, parts = divmod(digit, comb(m - k - 1, j - 1))
        grown = dict(zip(unrank_subset(which, j), _composition(parts, m - k, j)))
        return ([grown.get(leaf, 0) for leaf in range(k)],)


def _composition(rank: mpz, total: int, parts: int) -> list[int]:
    return [b - a for a, b in pairwise([-1, *unrank_subset(rank, parts - 1), total - 1])]


def _composition_rank(parts: Sequence[int]) -> mpz:
    return rank_subset(sum(parts[:i]) - 1 for i in range(1, len(parts)))


class WeakByValue:
    def __init__(self, trees: Any, n: int, statistic: Statistic) -> None:
        self._n, self._of_levels = n, statistic == LEVELS
        self._steps = _WeakSteps(self._of_levels)

    def _gaps(self, value: int, rank: mpz) -> list[int]:
        gaps: list[int] = []
        for step, grown in enumerate(reversed(self._steps.unrank((self._n, value), rank)), 1):
            gaps = [gap for new, old in zip(grown, [*gaps, 0]) for gap in (*[step] * new, old)][:-1]
        return gaps

    def unranked(self, located: Sequence[tuple[int, mpz]]) -> Block:
        return schroeder_block(
            ints(chain.from_iterable(self._gaps(*own) for own in located)), self._n, len(located)
        )

    def rank(self, accepted: list[int], value: int) -> mpz:
        v, rank = 0, mpz(0)
        for step in range(1, max(accepted, default=0) + 1):
            gaps, grown = [gap for gap in accepted if gap <= step], [0]
            for is_new, run in groupby(gaps, step.__eq__):
                length = len(list(run))
                grown[-1:] = [length] if is_new else [grown[-1], *[0] * length]
            m, k, which = len(gaps) + 1, len(grown), [leaf for leaf, new in enumerate(grown) if new]
            if self._of_levels:
                j, digit = 0, _composition_rank([new + 1 for new in grown])
            else:
                j = len(which)
                digit = rank_subset(which) * comb(m - k - 1, j - 1) + _composition_rank(
                    [grown[i] for i in which]
                )
            v += j or 1
            rank = self._steps.rank((m, v), (k, j), digit, [rank])
        return rank
