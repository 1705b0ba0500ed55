"""Trees with one value of an additive statistic or of the height, by the split at the root.

A tree is its first child and the rest. The first holds the least label; or is the larger side of a
shape; or stands on the left. The rest of a multifurcating tree is one child, or is as a tree.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from itertools import count
from typing import Any

from gmpy2 import comb, mpz

from enumerate.exact.decomposition import Branch, Decomposition, Multiset
from enumerate.exact.limits import unlimited
from enumerate.exact.ranking import digit_of_split, from_both_ends, split_by
from enumerate.exact.recursion import Call, run_without_recursion
from enumerate.families.by_value.strategies import Ranking
from enumerate.families.by_value.symmetric import BySymmetricNodes
from enumerate.statistics.height import HEIGHT
from enumerate.statistics.statistic import Statistic
from enumerate.statistics.symmetric_nodes import SYMMETRIC_NODES
from enumerate.structures.blocks import Block
from enumerate.structures.canonical import rooted_at_first_leaf
from enumerate.structures.nodes import children_of

# A state is one of these, the leaves, and the value. A tree that hangs from a leaf has one more
# cherry if a child of its root is a leaf.
_TREE, _HUNG, _REST, _CHILD = range(4)
_NONE = mpz(0)


def _has_twins(trees: Any) -> bool:
    """Tell whether two equal subtrees come in one order only."""
    return trees.null_model is not None and not trees.null_model.has_labels


class _Splits(Decomposition):
    """The recurrence of an additive statistic, or of the height if `statistic` has no toll."""

    def __init__(self, trees: Any, statistic: Statistic) -> None:
        super().__init__()
        self._toll, self._binary, self._labeled = statistic.toll, trees.binary, trees.labeled
        self._ranked, self._twins = trees.has_levels, _has_twins(trees)
        law = (trees if trees.rooted else trees.rooted_class()).law_of(statistic)
        self._frequencies: Callable[[int], dict[int, mpz]] = cache(
            lambda m: unlimited(law.frequencies, m)
        )
        self._values, self.as_child = cache(self._values_of), cache(self._as_child)
        # Among polytomies, this is what a cherry adds beyond the tolls of its two children.
        self._cherry = 0
        if self._toll is not None and not self._binary:
            self._cherry = self._toll(1, 1) - 2 * self._toll.of_child(1)

    def _as_child(self, m: int) -> int:
        """Return what a tree of m leaves adds by being a child."""
        if self._toll is None:
            return 1
        return 0 if self._binary else self._toll.of_child(m)

    def as_rest(self, m: int) -> int:
        """Return what a tree adds if its children join others. Two leaves are then no cherry."""
        return -self._cherry if m == 2 else 0

    def toll(self, role: int, a: int, b: int) -> int:
        """Return what a split adds, beyond what its parts add as children."""
        if self._toll is None or not self._binary:
            return self._cherry if a == b == 1 else 0
        return self._toll(min(a, b), max(a, b)) + (role == _HUNG and min(a, b) == 1)

    def known(self, state: tuple[int, int, int]) -> mpz | None:
        role, m, v = state
        if role == _HUNG or role == _REST:  # noqa: SIM109
            return None
        return self._frequencies(m).get(v - self.as_child(m) if role == _CHILD else v, _NONE)

    def _values_of(self, role: int, m: int) -> list[int]:
        values = {v + self.as_child(m) for v in self._frequencies(m)}
        if role == _REST and m > 1:
            values.update(v + self.as_rest(m) for v in self._frequencies(m))
        return sorted(values)

    def _pairs(self, a: int, b: int, v: int) -> Iterator[tuple[int, int]]:
        """Yield the values of a first child of a leaves and of the rest that together give v."""
        firsts, rest = self._values(_CHILD, a), self._values(_CHILD if self._binary else _REST, b)
        if self._toll is not None:
            span = slice(bisect_left(firsts, v - rest[-1]), bisect_right(firsts, v - rest[0]))
            yield from ((first, v - first) for first in firsts[span])
            return
        for first in firsts[: bisect_right(firsts, v)]:
            if first < v:
                yield first, v
            else:
                yield from ((first, other) for other in rest if other <= v)

    def branches(self, state: tuple[int, int, int]) -> Iterator[Branch]:
        role, m, v = state
        if role == _CHILD:
            yield None, 1, ((_TREE, m, v - self.as_child(m)),)
        elif role == _REST:
            yield "one", 1, ((_CHILD, m, v),)
            if m > 1:
                yield "more", 1, ((_TREE, m, v - self.as_rest(m)),)
        elif m == 1:
            yield None, 1, ()
        else:
            yield from self._splits(role, m, v)

    def _splits(self, role: int, m: int, v: int) -> Iterator[Branch]:
        for a in from_both_ends(m, (m + 1) // 2 if self._twins else 1, m - 1):
            b = m - a
            left = v - self.toll(role, a, b)
            ways = (
                comb(m - 1, a - 1) * (comb(m - 2, a - 1) if self._ranked else 1)
                if self._labeled
                else 1
            )
            for first, other in self._pairs(a, b, left):
                parts = (_CHILD, a, first), (_CHILD if self._binary else _REST, b, other)
                if not self._twins or parts[0] > parts[1]:
                    yield (a, first, other), ways, parts
                elif parts[0] == parts[1]:
                    yield (a, first, other), ways, (Multiset(parts[0], 2),)

    def notes(self, state: Any, key: Any, digit: mpz) -> Iterable[Any]:
        if state[0] in (_CHILD, _REST):
            return ("more",) * (key == "more")
        return (key and (key[0], digit),)


class Splitting:
    def __init__(self, trees: Any, n: int, statistic: Statistic) -> None:
        self._trees, self._n, self._splits = trees, n, _Splits(trees, statistic)
        self._height = statistic == HEIGHT
        self._top = (_TREE, n) if trees.rooted else (_HUNG, n - 1)

    def __sizeof__(self) -> int:
        return 5 * self._n**3 // 2 if self._n <= 300 else 10**8

    def _block(self, value: int, rank: mpz) -> Block:
        trees, n = self._trees, self._top[1]
        notes = iter(self._splits.unrank((*self._top, value), rank))
        arities = list[int]()
        marks = list[int]()
        pending: list[tuple[list[int], list[int], int]] = [
            (list(range(1, n + 1)), list(range(1, n)), 0)
        ]
        while pending:
            (labels, levels, node), note = pending.pop(), next(notes)
            if note == "more":
                note = next(notes)
            else:
                node = len(arities)
                arities.append(int(note is not None))
                marks.append(
                    labels[0] * trees.labeled if note is None else levels[-1] * trees.has_levels
                )
            if note is not None:
                arities[node] += 1
                a, digit = note
                digit, order = divmod(
                    digit, comb(len(labels) - 2, a - 1) if trees.has_levels else 1
                )
                sides = zip(split_by(labels, a, digit, True), split_by(levels[:-1], a - 1, order))
                pending += [(*side, node) for side in sides][::-1]
        return Block.of(arities, marks)

    def unranked(self, located: Sequence[tuple[int, mpz]]) -> Block:
        trees = self._trees
        if not trees.rooted and self._n < 4:
            return trees.unranked(self._n, [rank for _, rank in located])
        block = Block.joined([self._block(*own) for own in located])
        if _has_twins(trees):
            return block.in_order()
        if trees.has_levels:
            return block._replace(inner="levels")
        return block if trees.rooted else block.attach_leaf_at_root()

    def rank(self, accepted: Any, value: int) -> mpz:
        trees, splits = self._trees, self._splits
        if not trees.rooted and self._n < 4:
            return mpz(0)
        nodes, levels = accepted if trees.has_levels else (accepted, None)
        nodes = nodes if trees.rooted else rooted_at_first_leaf(nodes)
        children, places = children_of(nodes.arities), count()

        def ranked(node: int, role: int) -> Call:
            """Its leaves, value and rank, and its labels and levels, rising."""
            if not children[node]:
                return 1, 0, mpz(0), [int(nodes.names[node]) if trees.labeled else next(places)], []
            parts = []
            for child in children[node]:
                m, v, *rest = yield ranked(child, _TREE)
                parts.append((m, v + splits.as_child(m), *rest))
            parts.sort(key=lambda p: (-p[0], -p[1], -p[2]) if _has_twins(trees) else p[3][0])
            b, other, rank, labels, times = parts.pop()
            for i, (a, first, own, own_labels, own_times) in enumerate(reversed(parts)):
                if i:
                    other += splits.as_rest(b)
                    rank = splits.rank((_REST, b, other), "more", 0, [rank])
                union, all_times = sorted(own_labels + labels), sorted(own_times + times)
                digit = digit_of_split(own_labels, labels, union, True) if trees.labeled else 0
                if levels:
                    digit = digit * comb(a + b - 2, a - 1) + digit_of_split(
                        own_times, times, all_times
                    )
                v = max(first, other) if self._height else first + other + splits.toll(role, a, b)
                are_twins = _has_twins(trees) and (a, first) == (b, other)
                rank = splits.rank(
                    (role, a + b, v),
                    (a, first, other),
                    digit,
                    [[own, rank]] if are_twins else [own, rank],
                )
                b, other, labels, times = a + b, v, union, all_times
            return b, other, rank, labels, [*times, levels[node]] if levels else []

        return run_without_recursion(ranked(0, self._top[0]))[2]


def by_splits(trees: Any, statistic: Statistic) -> Ranking:
    """Return the ranking by the split at the root, which needs the law at every smaller size."""
    if statistic == SYMMETRIC_NODES:
        return Ranking(BySymmetricNodes, trees.law_of(statistic).largest)
    if statistic.toll is None and statistic != HEIGHT:
        raise ValueError(f"{trees.name} cannot be ranked by {statistic}")
    return Ranking(Splitting, min(2 * trees.law_of(statistic).largest // 3, 1_000))
