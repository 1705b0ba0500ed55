"""Binary trees with k symmetric nodes, by their shape and then by their labels or their sides.

Every such shape has n!/2^k labelings and 2^(n − 1 − k) plane forms, so a rank is the rank of a
shape followed by one digit for each node, in preorder.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from gmpy2 import comb, fac, mpz

from enumerate.exact.decomposition import Branch, Decomposition, Multiset
from enumerate.exact.ranking import rank_split, unrank_split
from enumerate.exact.recursion import Call, run_without_recursion
from enumerate.families.by_value.strategies import Located
from enumerate.laws.symmetric_nodes import shape_table
from enumerate.statistics.statistic import Statistic
from enumerate.structures.blocks import Block
from enumerate.structures.nodes import children_of

# The leaves and the symmetric nodes of a shape.
_State = tuple[int, int]
# The key of the branch whose sides are one shape. Any other key is the smaller side's state.
_SYMMETRIC = "symmetric"


class _ShapeSplits(Decomposition):
    """A shape is one shape twice, or else two different shapes, the greater one first."""

    def __init__(self, n: int) -> None:
        super().__init__()
        self._table = shape_table(n)

    def known(self, state: _State) -> mpz:
        m, k = state
        return self._table[m][k] if k < len(self._table[m]) else mpz(0)

    def branches(self, state: _State) -> Iterator[Branch]:
        m, k = state
        if m == 1:
            yield None, 1, ()
        for a in range(1, m // 2 + 1):
            for value in range(min(k + 1, len(self._table[a]))):
                smaller, larger = (a, value), (m - a, k - value)
                if smaller < larger:
                    yield smaller, 1, (larger, smaller)
                elif smaller == larger:
                    yield smaller, 1, (Multiset(smaller, 2, distinct=True),)
        if m % 2 == 0 and k % 2 == 1:
            yield _SYMMETRIC, 1, ((m // 2, k // 2),)

    def notes(self, state: _State, key: Any, digit: mpz) -> Iterable[Any]:
        return ((state[0], key == _SYMMETRIC),)


class _Shape(NamedTuple):
    """A binary shape as a nested structure. A leaf has no sides."""

    leaves: int
    is_symmetric: bool
    sides: tuple["_Shape", ...]


def _shape_of(notes: Sequence[tuple[int, bool]]) -> _Shape:
    """Build a shape from its nodes in preorder, where a symmetric node lists only one side."""
    done: list[_Shape] = []
    for leaves, is_symmetric in reversed(notes):
        sides: tuple[_Shape, ...] = ()
        if leaves > 1:
            first = done.pop()
            sides = first, first if is_symmetric else done.pop()
        done.append(_Shape(leaves, is_symmetric, sides))
    return done[0]


class _Ranked(NamedTuple):
    """A subtree: the state and rank of its shape, which of its `forms` it is, and its labels."""

    state: _State
    rank: mpz
    form: mpz
    forms: mpz
    labels: list[int]


class BySymmetricNodes:
    """The ranks within each number of symmetric nodes, for shapes, labeled trees or plane trees."""

    def __init__(self, combinatorial_class: Any, n: int, statistic: Statistic) -> None:
        self._n, self._splits, self._is_labeled = n, _ShapeSplits(n), combinatorial_class.labeled
        self._is_plane = (
            combinatorial_class.null_model.has_labels and not combinatorial_class.labeled
        )

    def __sizeof__(self) -> int:
        # An estimate of the bytes that the table of shapes takes, for the cache.
        return self._n**3 + 100 * self._n**2

    def _forms(self, value: int) -> mpz:
        """Return the number of members that have any one shape with this value."""
        if self._is_labeled:
            return fac(self._n) >> value
        if self._is_plane:
            return mpz(1) << (self._n - 1 - value)
        return mpz(1)

    def _choices(self, leaves: int, first: int, is_symmetric: bool) -> mpz:
        """Return the radix of a node's digit. Of two equal sides, the first has the least label."""
        if self._is_labeled:
            return comb(leaves - is_symmetric, first - is_symmetric)
        return mpz(2 if self._is_plane and not is_symmetric else 1)

    def _block(self, value: int, rank: mpz) -> Block:
        """Build the member that has this rank within this value."""
        shape_rank, form = divmod(rank, self._forms(value))

        def written(shape: _Shape, labels: list[int]) -> Call:
            """Return the arities and the marks of a subtree, in preorder."""
            nonlocal form
            if not shape.sides:
                return [0], labels if self._is_labeled else [0]
            size = shape.sides[0].leaves
            form, digit = divmod(form, self._choices(shape.leaves, size, shape.is_symmetric))
            if self._is_labeled:
                parts = unrank_split(labels, size, digit, shape.is_symmetric)
                is_swapped = parts[0][0] > parts[1][0]
            else:
                parts, is_swapped = [[], []], digit == 1
            left = yield written(shape.sides[0], parts[0])
            right = yield written(shape.sides[1], parts[1])
            if is_swapped:
                left, right = right, left
            return [2, *left[0], *right[0]], [0, *left[1], *right[1]]

        shape = _shape_of(self._splits.unrank((self._n, value), shape_rank))
        return Block.of(*run_without_recursion(written(shape, list(range(1, self._n + 1)))))

    def unranked(self, located: Sequence[Located]) -> Block:
        block = Block.joined([self._block(value, rank) for value, rank in located])
        return block if self._is_labeled or self._is_plane else block.in_order()

    def _joined(self, left: _Ranked, right: _Ranked) -> _Ranked:
        """Rank the tree that has these two sides."""
        is_symmetric = (left.state, left.rank) == (right.state, right.rank)
        if is_symmetric:
            is_swapped = left.labels > right.labels
        else:
            is_swapped = (left.state, left.rank) < (right.state, right.rank)
        first, second = (right, left) if is_swapped else (left, right)
        leaves = first.state[0] + second.state[0]
        state = leaves, first.state[1] + second.state[1] + is_symmetric
        if is_symmetric:
            rank = self._splits.rank(state, _SYMMETRIC, 0, [first.rank])
        else:
            ranks = [first.rank, second.rank]
            parts = [ranks] if first.state == second.state else ranks
            rank = self._splits.rank(state, second.state, 0, parts)
        labels = sorted(first.labels + second.labels)
        if self._is_labeled:
            digit = rank_split(first.labels, second.labels, labels, is_symmetric)
        else:
            digit = mpz(self._is_plane and is_swapped)
        choices = self._choices(leaves, first.state[0], is_symmetric)
        form = digit + choices * (first.form + first.forms * second.form)
        return _Ranked(state, rank, form, choices * first.forms * second.forms, labels)

    def rank(self, accepted: Any, value: int) -> mpz:
        children = children_of(accepted.arities)
        done: dict[int, _Ranked] = {}
        for node in reversed(range(len(children))):
            if children[node]:
                done[node] = self._joined(*map(done.pop, children[node]))
            else:
                labels = [int(accepted.names[node])] if self._is_labeled else []
                done[node] = _Ranked((1, 0), mpz(0), mpz(0), mpz(1), labels)
        return done[0].rank * done[0].forms + done[0].form
