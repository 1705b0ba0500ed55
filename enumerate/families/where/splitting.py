"""Trees with one value of a balance index, of cherries or of height, by the split at the root.

A tree is its first child and the rest. The first holds the least label; or is the larger side of a
shape; or stands on the left. The rest of a multifurcating tree is one child, or is as a tree.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from itertools import count
from typing import Any

from gmpy2 import comb, mpz

from enumerate.exact.decomposition import Branch, Bunch, Decomposition
from enumerate.exact.limits import unlimited
from enumerate.exact.ranking import digit_of_split, from_both_ends, split_by
from enumerate.exact.recursion import Call, unwound
from enumerate.families.trees.labeled import LabeledBinary
from enumerate.recurrences.laws.models import SHAPES
from enumerate.recurrences.laws.multifurcating import FOREST_TOLLS
from enumerate.recurrences.laws.splits import TOLLS
from enumerate.structures.blocks import Block
from enumerate.structures.canonical import hung_from_first
from enumerate.structures.nodes import children_of

# A state is one of these, the leaves, and the value. A tree that hangs from a leaf has one more
# cherry if a child of its root is a leaf.
_TREE, _HUNG, _REST, _CHILD = range(4)


class _Splits(Decomposition):
    def __init__(self, trees: Any, statistic: str) -> None:
        super().__init__()
        self._statistic, self._binary, self._labeled = statistic, trees.binary, trees.labeled
        self._ranked, self._twins = trees.has_levels, trees.split_model == SHAPES
        law = (trees if trees.rooted else LabeledBinary(True)).laws[statistic]
        self._law: Callable[[int], Sequence[mpz]] = cache(lambda m: unlimited(law.counts, m))
        self._values = cache(self._values_of)

    def as_child(self, m: int) -> int:
        """What a tree adds by being a child."""
        if self._statistic == "height":
            return 1
        # The law of a cherry counts it already.
        return (
            0 if self._binary or self._statistic == "cherries" else FOREST_TOLLS[self._statistic](m)
        )

    def as_rest(self, m: int) -> int:
        """Two leaves beside other children are no cherry."""
        return -(m == 2 and self._statistic == "cherries")

    def toll(self, role: int, a: int, b: int) -> int:
        if not self._binary or self._statistic == "height":
            return a == b == 1 and self._statistic == "cherries"
        toll = TOLLS[self._statistic]
        return toll.smaller(min(a, b)) + toll.larger(max(a, b)) + (role == _HUNG and min(a, b) == 1)

    def known(self, state: tuple[int, int, int]) -> mpz | None:
        role, m, v = state
        if role == _HUNG or role == _REST:  # noqa: SIM109
            return None
        v -= self.as_child(m) if role == _CHILD else 0
        return self._law(m)[v] if 0 <= v < len(self._law(m)) else mpz(0)

    def _values_of(self, role: int, m: int) -> list[int]:
        own = [v for v, ways in enumerate(self._law(m)) if ways]
        values = {v + self.as_child(m) for v in own}
        return sorted(
            values.union(v + self.as_rest(m) for v in own) if role == _REST and m > 1 else values
        )

    def _pairs(self, a: int, b: int, v: int) -> Iterator[tuple[int, int]]:
        rest = self._values(_CHILD if self._binary else _REST, b)
        for first in self._values(_CHILD, a):
            if first > v:
                return
            if self._statistic != "height":
                yield from [(first, v - first)] * (rest[0] <= v - first <= rest[-1])
            else:
                yield from (
                    ((first, other) for other in rest if other <= v) if first == v else [(first, v)]
                )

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
            if (left := v - self.toll(role, a, b)) < 0:
                continue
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
                    yield (a, first, other), ways, (Bunch(parts[0], 2),)

    def notes(self, state: Any, key: Any, digit: mpz) -> Iterable[Any]:
        if state[0] in (_CHILD, _REST):
            return ("more",) * (key == "more")
        return (key and (key[0], digit),)


class Splitting:
    def __init__(self, trees: Any, n: int, statistic: str) -> None:
        self._trees, self._n, self._splits = trees, n, _Splits(trees, statistic)
        self._height = statistic == "height"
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
        if trees.split_model == SHAPES:
            return block.in_order()
        if trees.has_levels:
            return block._replace(inner="levels")
        return block if trees.rooted else block.hung()

    def rank(self, accepted: Any, value: int) -> mpz:
        trees, splits = self._trees, self._splits
        if not trees.rooted and self._n < 4:
            return mpz(0)
        nodes, levels = accepted if trees.has_levels else (accepted, None)
        nodes = nodes if trees.rooted else hung_from_first(nodes)
        children, places = children_of(nodes.arities), count()

        def ranked(node: int, role: int) -> Call:
            """Its leaves, value and rank, and its labels and levels, rising."""
            if not children[node]:
                return 1, 0, mpz(0), [int(nodes.names[node]) if trees.labeled else next(places)], []
            parts = []
            for child in children[node]:
                m, v, *rest = yield ranked(child, _TREE)
                parts.append((m, v + splits.as_child(m), *rest))
            parts.sort(
                key=lambda p: (-p[0], -p[1], -p[2]) if trees.split_model == SHAPES else p[3][0]
            )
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
                are_twins = trees.split_model == SHAPES and (a, first) == (b, other)
                rank = splits.rank(
                    (role, a + b, v),
                    (a, first, other),
                    digit,
                    [[own, rank]] if are_twins else [own, rank],
                )
                b, other, labels, times = a + b, v, union, all_times
            return b, other, rank, labels, [*times, levels[node]] if levels else []

        return unwound(ranked(0, self._top[0]))[2]
