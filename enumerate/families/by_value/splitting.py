"""Ranking of trees within one value of an additive statistic or of the height.

This is the recursive method, applied to the split of a tree into its first child and the rest. The
first child is the one with the least label in a labeled tree, the larger side of a shape, and the
left side of a plane tree. In a multifurcating tree, the rest is either one child, or several that
are treated as the children of a tree of their own.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache, partial
from itertools import count
from typing import Any

from gmpy2 import comb, mpz

from enumerate.exact.decomposition import Branch, Decomposition, Multiset
from enumerate.exact.limits import unlimited
from enumerate.exact.ranking import from_both_ends, rank_split, unrank_split
from enumerate.exact.recursion import Call, run_without_recursion
from enumerate.families.by_value.strategies import Ranking
from enumerate.families.by_value.symmetric import BySymmetricNodes
from enumerate.laws.extremes import extremes
from enumerate.statistics.height import HEIGHT
from enumerate.statistics.statistic import Statistic
from enumerate.statistics.symmetric_nodes import SYMMETRIC_NODES
from enumerate.structures.blocks import Block
from enumerate.structures.canonical import rooted_at_first_leaf
from enumerate.structures.nodes import children_of

# A state is (role, number of leaves, value). The roles are: a tree; the rooted part of an unrooted
# tree, which has one more cherry if a child of its root is a leaf; the children after the first;
# and a tree as a child, whose value includes what it adds to its parent.
_TREE, _UNROOTED, _REST, _CHILD = range(4)
_ZERO = mpz(0)
# The size limit of this ranking, however far the statistic's law reaches.
_MAX_SIZE = 1_000


def _has_twins(combinatorial_class: Any) -> bool:
    """Tell whether two equal subtrees come in one order only."""
    return (
        combinatorial_class.null_model is not None and not combinatorial_class.null_model.has_labels
    )


class _Splits(Decomposition):
    """The recurrence of an additive statistic, or of the height if `statistic` has no toll."""

    def __init__(self, combinatorial_class: Any, statistic: Statistic) -> None:
        super().__init__()
        self._toll, self._binary, self._labeled = (
            statistic.toll,
            combinatorial_class.binary,
            combinatorial_class.labeled,
        )
        self._ranked, self._twins = combinatorial_class.has_levels, _has_twins(combinatorial_class)
        law = (
            combinatorial_class
            if combinatorial_class.rooted
            else combinatorial_class.rooted_class()
        ).law_of(statistic)
        self._frequencies: Callable[[int], dict[int, mpz]] = cache(
            lambda m: unlimited(law.frequencies, m)
        )
        self._values, self.as_child = cache(self._values_of), cache(self._as_child)
        self._extremes: Callable[[int], Any] = cache(
            lambda m: unlimited(partial(extremes, statistic), m)
        )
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
        return self._toll(min(a, b), max(a, b)) + (role == _UNROOTED and min(a, b) == 1)

    def known(self, state: tuple[int, int, int]) -> mpz | None:
        role, m, v = state
        if role == _UNROOTED or role == _REST:  # noqa: SIM109
            return None
        return self._frequencies(m).get(v - self.as_child(m) if role == _CHILD else v, _ZERO)

    def _values_of(self, role: int, m: int) -> list[int]:
        """Return the sorted values that m leaves can have as a child, or as the rest."""
        values = {v + self.as_child(m) for v in self._frequencies(m)}
        if role == _REST and m > 1:
            values.update(v + self.as_rest(m) for v in self._frequencies(m))
        return sorted(values)

    def _is_out_of_reach(self, a: int, b: int, v: int) -> bool:
        """Tell whether binary trees of a and b leaves cannot add up to v, without their laws."""
        if self._toll is None or not self._binary:
            return False
        least, greatest = map(sum, zip(self._extremes(a), self._extremes(b)))
        return not least <= v <= greatest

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
        """Yield each split of m leaves with value v, keyed by the first size and both values."""
        for a in from_both_ends(m, (m + 1) // 2 if self._twins else 1, m - 1):
            b = m - a
            remaining = v - self.toll(role, a, b)
            if self._is_out_of_reach(a, b, remaining):
                continue
            ways = comb(m - 1, a - 1) if self._labeled else 1
            if self._labeled and self._ranked:
                ways *= comb(m - 2, a - 1)
            for first_value, rest_value in self._pairs(a, b, remaining):
                parts = (_CHILD, a, first_value), (_CHILD if self._binary else _REST, b, rest_value)
                if not self._twins or parts[0] > parts[1]:
                    yield (a, first_value, rest_value), ways, parts
                elif parts[0] == parts[1]:
                    yield (a, first_value, rest_value), ways, (Multiset(parts[0], 2),)

    def notes(self, state: Any, key: Any, digit: mpz) -> Iterable[Any]:
        """Return None for a leaf, (first size, digit) for a split, or "more" for the rest."""
        if state[0] in (_CHILD, _REST):
            return ("more",) if key == "more" else ()
        return (key and (key[0], digit),)


class Splitting:
    """The ranks within each value of an additive statistic or of the height."""

    def __init__(self, combinatorial_class: Any, n: int, statistic: Statistic) -> None:
        self._class, self._n, self._splits = (
            combinatorial_class,
            n,
            _Splits(combinatorial_class, statistic),
        )
        self._height = statistic == HEIGHT
        self._top = (_TREE, n) if combinatorial_class.rooted else (_UNROOTED, n - 1)

    def __sizeof__(self) -> int:
        # An estimate of the bytes that the cached laws take, for the cache.
        return 5 * self._n**3 // 2 if self._n <= 300 else 10**8

    def _block(self, value: int, rank: mpz) -> Block:
        """Build the member that has this rank within this value."""
        combinatorial_class, n = self._class, self._top[1]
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
                if note is None:
                    marks.append(labels[0] if combinatorial_class.labeled else 0)
                else:
                    marks.append(levels[-1] if combinatorial_class.has_levels else 0)
            if note is not None:
                arities[node] += 1
                a, digit = note
                orders = comb(len(labels) - 2, a - 1) if combinatorial_class.has_levels else 1
                digit, order = divmod(digit, orders)
                sides = zip(
                    unrank_split(labels, a, digit, True), unrank_split(levels[:-1], a - 1, order)
                )
                pending += [(*side, node) for side in sides][::-1]
        return Block.of(arities, marks)

    def unranked(self, located: Sequence[tuple[int, mpz]]) -> Block:
        combinatorial_class = self._class
        if not combinatorial_class.rooted and self._n < 4:
            return combinatorial_class.unranked(self._n, [rank for _, rank in located])
        block = Block.joined([self._block(value, rank) for value, rank in located])
        if _has_twins(combinatorial_class):
            return block.in_order()
        if combinatorial_class.has_levels:
            return block._replace(inner="levels")
        return block if combinatorial_class.rooted else block.attach_leaf_at_root()

    def rank(self, accepted: Any, value: int) -> mpz:
        combinatorial_class, splits = self._class, self._splits
        if not combinatorial_class.rooted and self._n < 4:
            return mpz(0)
        nodes, levels = accepted if combinatorial_class.has_levels else (accepted, None)
        nodes = nodes if combinatorial_class.rooted else rooted_at_first_leaf(nodes)
        children, places = children_of(nodes.arities), count()

        def ranked(node: int, role: int) -> Call:
            """Return a subtree's size, value and rank, and its sorted labels and levels."""
            if not children[node]:
                return (
                    1,
                    0,
                    mpz(0),
                    [int(nodes.names[node]) if combinatorial_class.labeled else next(places)],
                    [],
                )
            parts = []
            for child in children[node]:
                m, v, *rest = yield ranked(child, _TREE)
                parts.append((m, v + splits.as_child(m), *rest))
            if _has_twins(combinatorial_class):
                parts.sort(key=lambda part: part[:3], reverse=True)
            else:
                parts.sort(key=lambda part: part[3][0])  # By the least label.
            # Join the children from the last to the first. The rest so far has b leaves.
            b, rest_value, rank, labels, times = parts.pop()
            for i, (a, first_value, first_rank, first_labels, first_times) in enumerate(
                reversed(parts)
            ):
                if i:
                    rest_value += splits.as_rest(b)
                    rank = splits.rank((_REST, b, rest_value), "more", 0, [rank])
                union, all_times = sorted(first_labels + labels), sorted(first_times + times)
                digit = (
                    rank_split(first_labels, labels, union, True)
                    if combinatorial_class.labeled
                    else 0
                )
                if levels:
                    order = rank_split(first_times, times, all_times)
                    digit = digit * comb(a + b - 2, a - 1) + order
                v = (
                    max(first_value, rest_value)
                    if self._height
                    else first_value + rest_value + splits.toll(role, a, b)
                )
                are_twins = _has_twins(combinatorial_class) and (a, first_value) == (b, rest_value)
                rank = splits.rank(
                    (role, a + b, v),
                    (a, first_value, rest_value),
                    digit,
                    [[first_rank, rank]] if are_twins else [first_rank, rank],
                )
                b, rest_value, labels, times = a + b, v, union, all_times
            return b, rest_value, rank, labels, [*times, levels[node]] if levels else []

        return run_without_recursion(ranked(0, self._top[0]))[2]


def by_splits(combinatorial_class: Any, statistic: Statistic) -> Ranking:
    """Return the ranking by the split at the root, which needs the law at every smaller size."""
    if statistic == SYMMETRIC_NODES:
        return Ranking(BySymmetricNodes, combinatorial_class.law_of(statistic).largest)
    if statistic.toll is None and statistic != HEIGHT:
        raise ValueError(f"{combinatorial_class.name} cannot be ranked by {statistic}")
    return Ranking(
        Splitting, min(2 * combinatorial_class.law_of(statistic).largest // 3, _MAX_SIZE)
    )
