"""The values of a grammar's generating functions at a positive point, by Newton's iteration.

Started below the solution of a positive system, the iteration rises to it. Past the radius of
convergence, a pivot of I − J stops being positive, where J is the Jacobian matrix. The terms
X(x²), X(x³), ... of unlabeled collections converge quickly, and come from the exact counts.
"""

from collections.abc import Callable, Sequence
from functools import cache
from math import prod
from typing import NamedTuple

import gmpy2
from gmpy2 import mpfr, mpz

from enumerate.exact.series import dot
from enumerate.grammars.program import totient
from enumerate.grammars.sizes import Sizes, fewest_parts, postorder
from enumerate.grammars.syntax import COLLECTIONS, Expression

DIGITS = 350
# The relative step of a difference quotient, and the relative step that ends an iteration.
_DIFFERENCE, _CONVERGED = 1e-170, 1e-150
# Near a singularity the iteration gains one bit in each step.
_MOST_STEPS = 600
_totient = cache(totient)


class Diverges(ArithmeticError):
    """The point lies beyond a radius of convergence."""


class Solution(NamedTuple):
    """The values of a component's rules, and the pivots of I − J, the least one last."""

    values: list[mpfr]
    pivots: list[mpfr]

    @property
    def margin(self) -> mpfr:
        """Return det(I − J), which is 0 at the component's singularity."""
        return prod(self.pivots)


class Point:
    """The generating functions at x. Use it at a precision of `DIGITS`.

    `counts` gives the exact counts of an expression. `below` is a smaller point, whose solutions
    start the iterations.
    """

    def __init__(
        self,
        sizes: Sizes,
        counts: Callable[[Expression], Sequence[mpz]] | None,
        x: mpfr,
        below: "Point | None" = None,
    ) -> None:
        self._sizes, self._counts, self.x = sizes, counts, x
        self._solutions: dict[tuple[Expression, ...], Solution] = {}
        self._starts: dict[tuple[Expression, ...], Solution] = (
            {**below._starts, **below._solutions} if below else {}
        )
        self._values: dict[Expression, mpfr] = {}
        self._substituted: dict[Expression, list[mpfr]] = {}
        self._sums: dict[Expression, mpfr] = {}
        self._powers = [mpfr(1)]

    def value(self, expression: Expression) -> mpfr:
        """Return the value of an expression that has no '-', '/' or 'at'."""
        sizes = self._sizes
        for pending in postorder(expression, self._unknown_parts):
            if pending in self._values:
                continue
            if pending in sizes.components:
                self.solution(sizes.components[pending])
            else:
                parts = [self._values[part] for part in sizes.parts(pending)]
                self._values[pending] = self._combined(pending, parts)
        return self._values[expression]

    def _unknown_parts(self, expression: Expression) -> list[Expression]:
        """Return the parts that must be evaluated before an expression outside any component."""
        if expression in self._values or expression in self._sizes.components:
            return []
        return self._sizes.parts(expression)

    def solution(self, component: tuple[Expression, ...]) -> Solution:
        """Solve the equations of a strongly connected component, or raise `Diverges`."""
        if component not in self._solutions:
            self._solutions[component] = self._solve(component)
            self._values.update(zip(component, self._solutions[component].values))
        return self._solutions[component]

    def _solve(self, component: tuple[Expression, ...]) -> Solution:
        """Run Newton's iteration on a component, with a Jacobian from difference quotients."""
        sizes, inside = self._sizes, self._sizes.cycle(component)

        def inner_parts(expression: Expression) -> list[Expression]:
            parts = [] if expression.kind == "rule" else sizes.parts(expression)
            return [part for part in parts if part in inside]

        order = [e for body in component for e in postorder(body, inner_parts)]
        known = {p: self.value(p) for e in order for p in sizes.parts(e) if p not in inside}

        def right_sides(values: list[mpfr]) -> list[mpfr]:
            given = dict(zip(component, values))
            for expression in order:
                parts = sizes.parts(expression)
                if expression.kind == "rule":
                    known[expression] = given[parts[0]]
                else:
                    known[expression] = self._combined(expression, [known[p] for p in parts])
            return [known[body] for body in component]

        start = self._starts.get(component)
        values = start.values if start else [mpfr(0)] * len(component)
        for _ in range(_MOST_STEPS):
            images, columns = right_sides(values), []
            for j, value in enumerate(values):
                step = (abs(value) or min(abs(image) or 1 for image in images)) * _DIFFERENCE
                moved = right_sides([*values[:j], value + step, *values[j + 1 :]])
                columns.append(
                    [(i == j) - (a - b) / step for i, (a, b) in enumerate(zip(moved, images))]
                )
            columns.append([image - value for image, value in zip(images, values)])
            steps, pivots = _eliminate([list(row) for row in zip(*columns)])
            values = [value + step for value, step in zip(values, steps)]
            if all(abs(step) <= abs(value) * _CONVERGED for value, step in zip(values, steps)):
                return Solution(values, pivots)
        raise Diverges

    def _combined(self, expression: Expression, parts: list[mpfr]) -> mpfr:
        """Return the value of an expression, given the values of its parts."""
        kind = expression.kind
        if kind in ("Z", "1"):
            value = self.x if kind == "Z" else mpfr(1)
        elif kind in ("+", "rule"):
            value = sum(parts)
        elif kind == "*":
            value = prod(parts)
        elif kind == "copies":
            value = expression.low * parts[0]
        elif kind in COLLECTIONS:
            value = self._collection(expression, parts[0]) if parts else mpfr(1)
        else:
            raise ValueError(f"cannot evaluate an expression of the kind {kind!r}")
        if not gmpy2.is_finite(value):
            raise Diverges
        return value

    def _at_powers(self, collection: Expression) -> list[mpfr]:
        """Return X(x²), X(x³), ... for a collection's part X, with alternating signs in a PSET."""
        if self._counts is None:
            return []
        if collection not in self._substituted:
            counts = self._counts(collection.parts[0])
            while len(self._powers) < 2 * len(counts):
                self._powers.append(self._powers[-1] * self.x)
            last = collection.high or max(2 * len(counts), collection.low)
            sign = -1 if collection.kind == "PSET" else 1
            self._substituted[collection] = [
                sign ** (j - 1) * mpfr(dot(counts, self._powers[::j])) for j in range(2, last + 1)
            ]
        return self._substituted[collection]

    def _repeats(self, collection: Expression) -> mpfr:
        """Return the terms from j = 2 on of Pólya's sum for an unbounded collection."""
        if collection not in self._sums:
            values = enumerate(self._at_powers(collection), 2)
            if collection.kind == "CYC":
                terms = (-_totient(j) * gmpy2.log1p(-value) / j for j, value in values)
            else:
                terms = (value / j for j, value in values)
            self._sums[collection] = sum(terms, mpfr(0))
        return self._sums[collection]

    def _collection(self, collection: Expression, part: mpfr) -> mpfr:
        """Return the value of a collection, given the value of its part."""
        kind, low, high = collection.kind, fewest_parts(collection), collection.high
        if high is None and kind in ("SEQ", "CYC") and part >= 1:
            raise Diverges
        if kind == "SEQ":
            if high is None:
                return part**low / (1 - part)
            return sum(part**k for k in range(low, high + 1))
        at = [part, *self._at_powers(collection)]
        exactly = [mpfr(kind != "CYC")]
        for k in range(1, low if high is None else high + 1):
            if kind == "CYC":
                turns = (d for d in range(1, min(k, len(at)) + 1) if k % d == 0)
                exactly.append(sum(_totient(d) * at[d - 1] ** (k // d) for d in turns) / k)
            else:
                exactly.append(dot(at[:k], exactly[: -len(at) - 1 : -1]) / k)
        if high is not None:
            return sum(exactly[low:])
        repeats = self._repeats(collection)
        total = repeats - gmpy2.log1p(-part) if kind == "CYC" else gmpy2.exp(part + repeats)
        return total - sum(exactly[:low])


def _eliminate(rows: list[list[mpfr]]) -> tuple[list[mpfr], list[mpfr]]:
    """Solve a linear system whose pivots must be positive, and return the pivots too."""
    pivots, pending = [], list(range(len(rows)))
    while pending:
        i = max(pending, key=lambda place: rows[place][place])
        pending.remove(i)
        pivot_row, pivot = rows[i], rows[i][i]
        if not pivot > 0:
            raise Diverges
        pivots.append(pivot)
        pivot_row[:] = [entry / pivot for entry in pivot_row]
        for row in rows:
            if row is not pivot_row and row[i]:
                row[:] = [entry - row[i] * other for entry, other in zip(row, pivot_row)]
    return [row[-1] for row in rows], pivots
