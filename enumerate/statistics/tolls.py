"""The toll f(a, b) of a node whose sides have a ≤ b leaves, and the tables made from it."""

import math
from array import array
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from itertools import pairwise, product
from operator import index
from typing import Any, NamedTuple

from enumerate.kernels import kernels
from enumerate.statistics.statistic import NotIntegerError, Shapes, TollError

# The tolls of small nodes are tabled. They stay below 2^30, so that no sum of them overflows.
_TABLED_LEAVES, _LARGEST_TABLED_TOLL = 256, 2**30
# A quadratic toll needs a table only because looking up is quicker than its formula.
_TABLED_LEAVES_IF_QUADRATIC = 32
_LARGEST_TOLL_IN_A_WORD = 2**61
_LARGEST_EXACT_FLOAT = 2**53
# The pairs (i, j) of the terms C(a, i)·C(b, j) of a quadratic toll.
_TERMS = tuple(product(range(3), repeat=2))


class WordTable(NamedTuple):
    """The tolls in the form that `kernels.tolls.Tolls` describes."""

    pairs: Any
    tabled: int
    form: Any
    largest: int


class Sides(NamedTuple):
    """A toll as separate terms for the two sides, each listed by size.

    On n leaves the statistic is `offset` plus the sum over the nodes of smaller[a] + larger[b],
    plus `tie` for each node with a = b.
    """

    smaller: list[int]
    larger: list[int]
    tie: int
    offset: int


class Toll:
    """Any function of the two sizes. Its results are checked, and are ints or floats."""

    def __init__(self, name: str, function: Callable[[int, int], Any]) -> None:
        self.name, self.function = name, function
        self._tables: dict[int, WordTable] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.name, self.function)

    def __call__(self, a: int, b: int) -> Any:
        try:
            value = self.function(a, b)
        except Exception as error:
            raise TollError(
                f"the toll of {self.name} failed for a = {a}, b = {b}:"
                f" {type(error).__name__}: {error}"
            ) from error
        return value if type(value) is int else self._number(value, a, b)

    def _number(self, value: Any, a: int, b: int) -> int | float:
        with suppress(TypeError):
            return int(index(value))
        if getattr(value, "denominator", None) == 1:
            return int(value)
        try:
            real = math.nan if isinstance(value, str | bytes | bytearray) else float(value)
        except (TypeError, ValueError, OverflowError):
            real = math.nan
        if not math.isfinite(real):
            raise TollError(
                f"the toll of {self.name} must return a finite number, but for a = {a}, b = {b}"
                f" it returned {value!r}"
            )
        is_integer = real == value and real.is_integer() and abs(real) <= _LARGEST_EXACT_FLOAT
        return int(real) if is_integer else real

    def row(self, m: int) -> list[int]:
        """Return f(a, m − a) for a = 1, ..., m/2, each of which must be an integer."""
        row = list(map(self, range(1, m // 2 + 1), range(m - 1, 0, -1)))
        if float in map(type, row):
            a = list(map(type, row)).index(float) + 1
            raise NotIntegerError(
                f"exact results need integer tolls, and that of {self.name} is {row[a - 1]!r} for"
                f" a = {a}, b = {m - a}. Sample it instead, with draws="
            )
        return row

    def of_child(self, size: int) -> int:
        """Return what a polytomy pays for one child, if the statistic allows polytomies."""
        raise NotImplementedError(f"{self.name} is defined only for binary trees")

    def sides(self, n: int) -> Sides | None:
        """Return the toll as separate terms for the two sides, or None if that is not known."""
        return None

    def table(self, n: int) -> WordTable:
        """Return the table for trees of up to n leaves. No larger node is asked for its toll."""
        size = min(n, _TABLED_LEAVES)
        if size not in self._tables:
            form = array("q", [0] * (len(_TERMS) + 1))
            self._tables[size] = WordTable(*self._pairs(size), form, 0)
        return self._tables[size]

    def _pairs(self, size: int) -> tuple[Any, int]:
        """Return the table of small nodes and its size, which ends before any unfit toll."""
        rows = []
        for m in range(2, size + 1):
            row = [self(a, m - a) for a in range(1, m // 2 + 1)]
            if any(type(toll) is float or abs(toll) > _LARGEST_TABLED_TOLL for toll in row):
                break
            rows.append(row)
        width = len(rows) + 2
        pairs = array("q", [0]) * (width * width)
        for m, row in enumerate(rows, 2):
            for a, toll in enumerate(row, 1):
                pairs[m * width + a] = pairs[m * width + m - a] = toll
        return pairs, width - 1

    def sums(self, shapes: Shapes) -> Sequence[Any]:
        """Return the sum of the tolls of each tree."""
        sizes = shapes.leaf_counts
        table = self.table(self._largest_tree(shapes))
        totals, sides, ends = kernels.tolls.sums(shapes.arities, shapes.starts, sizes, table)
        if not ends or not ends[-1]:
            return totals
        return [
            _exact_sum(
                [total, *map(self._any_toll, sides[start:end:2], sides[start + 1 : end : 2])]
            )
            for total, (start, end) in zip(totals, pairwise([0, *ends]))
        ]

    def _largest_tree(self, shapes: Shapes) -> int:
        return max(map(shapes.leaf_counts.__getitem__, shapes.starts[:-1]), default=1)

    def _any_toll(self, a: int, b: int) -> Any:
        return self(a, b) if a else self.of_child(b)

    def sums_at_every_root(self, shapes: Shapes, n: int) -> Sequence[int] | None:
        """Return the sums for all rootings, or None if they may not fit in machine words."""
        table = self.table(n)
        if n > table.tabled and not self._total_fits(n):
            return None
        return kernels.rootings.toll_sums(shapes.arities, shapes.starts, n, table)

    def _total_fits(self, n: int) -> bool:
        return False


class QuadraticToll(Toll):
    """A toll of degree at most 2 in a and in b, apart from a constant for ties.

    The nodes of two and three leaves may be exceptions. The coefficients are found by finite
    differences, and are checked on all the tabled nodes.
    """

    def __init__(self, name: str, function: Callable[[int, int], Any]) -> None:
        super().__init__(name, function)
        self._table: WordTable | None = None

    def table(self, n: int = 0) -> WordTable:
        if self._table is None:
            self._table = self._new_table()
        return self._table

    def _largest_tree(self, shapes: Shapes) -> int:
        # One table serves every size.
        return 0

    def _new_table(self) -> WordTable:
        # The differences are taken where no node is small or tied, and then moved to the origin.
        shifted = _differences(lambda a, b: self(a + 4, b + 8))
        form = _differences(lambda a, b: _polynomial(shifted, a - 4, b - 8))
        tie = self(4, 4) - _polynomial(form, 4, 4)
        for m in (4, 5, 6, 7, _TABLED_LEAVES_IF_QUADRATIC):
            for a, toll in enumerate(self.row(m), 1):
                if toll != _polynomial(form, a, m - a) + (tie if 2 * a == m else 0):
                    raise TypeError(f"the toll of {self.name} is not quadratic at {a}, {m - a}")
        largest = 2**31
        while _polynomial(map(abs, form), largest // 2, largest) > _LARGEST_TOLL_IN_A_WORD:
            largest //= 2
        pairs = self._pairs(_TABLED_LEAVES_IF_QUADRATIC)
        return WordTable(*pairs, array("q", [*form, tie]), largest)

    def _total_fits(self, n: int) -> bool:
        *form, tie = map(abs, self.table().form)
        return n * (_polynomial(form, n // 2, n) + tie + _LARGEST_TABLED_TOLL) < 2**63

    def row(self, m: int) -> list[int]:
        return list(map(self.function, range(1, m // 2 + 1), range(m - 1, 0, -1)))

    def of_child(self, size: int) -> int:
        return _polynomial(self.table().form, 0, size)

    def sides(self, n: int) -> Sides | None:
        *form, tie = self.table().form
        factor = dict(zip(_TERMS, form))
        if factor[1, 2] or factor[2, 1] or factor[2, 2]:
            return None
        # Since ab = C(a + b, 2) − C(a, 2) − C(b, 2), the rest depends on the node's own size. Each
        # node but the root hands that part to its parent.
        pairs = [m * (m - 1) // 2 for m in range(max(n, 3) + 1)]
        by_size = [0, 0, *(factor[0, 0] + factor[1, 1] * count for count in pairs[2:])]
        by_size[2] += self(1, 1) - _polynomial(form, 1, 1) - tie
        by_size[3] += self(1, 2) - _polynomial(form, 1, 2)

        def side(linear: int, quadratic: int) -> list[int]:
            quadratic -= factor[1, 1]
            return [linear * m + quadratic * pairs[m] + by_size[m] for m in range(n + 1)]

        smaller, larger = side(factor[1, 0], factor[2, 0]), side(factor[0, 1], factor[0, 2])
        return Sides(smaller, larger, tie, by_size[n])


def _exact_sum(terms: list[Any]) -> Any:
    """Add integers exactly, and floats with one rounding, so that their order does not matter."""
    try:
        total = sum(terms)
        return total if type(total) is int else math.fsum(terms)
    except OverflowError:
        raise TollError(
            "some tolls are not integers, and their sum is too large for a float"
        ) from None


def _polynomial(factors: Iterable[int], a: int, b: int) -> int:
    """Return Σ factor·C(a, i)·C(b, j) over the terms of a quadratic toll."""
    of_a, of_b = (1, a, a * (a - 1) // 2), (1, b, b * (b - 1) // 2)
    return sum(factor * of_a[i] * of_b[j] for factor, (i, j) in zip(factors, _TERMS))


def _differences(function: Callable[[int, int], int]) -> list[int]:
    """Return the forward differences at the origin, which are the factors of `_polynomial`."""
    values = {term: function(*term) for term in _TERMS}
    weights = ((1,), (-1, 1), (1, -2, 1))
    return [
        sum(
            first * second * values[a, b]
            for a, first in enumerate(weights[i])
            for b, second in enumerate(weights[j])
        )
        for i, j in _TERMS
    ]
