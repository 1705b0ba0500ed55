"""The dominant singularities of a grammar's generating function, found from its equations.

A singularity starts at a recursive component of the rules, or at an unbounded SEQ or CYC whose
part reaches 1. It is a pole if the component is linear, and otherwise a square root. Sums,
products and collections pass it on. Radii that nearly tie are treated as equal, because the counts
at small sizes cannot tell them apart. So the order found is an upper bound, as it is in a
difference.
"""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import gmpy2
from gmpy2 import mpfr, mpz

from enumerate.exact.magnitude import precision
from enumerate.grammars.evaluation import DIGITS, Diverges, Point
from enumerate.grammars.program import Compiled
from enumerate.grammars.sizes import postorder, sizes_of
from enumerate.grammars.syntax import COLLECTIONS, Expression

# The relative error of a radius.
RADIUS_ERROR = 1e-125
# Radii within this relative distance nearly tie, and a smaller margin is nearly critical.
_NEAR = 0.01
# A second margin below this puts two singularities so close that no table can tell them apart.
_COALESCING = 1e-6
# Just inside a square-root singularity, a margin that vanishes there lies in this range.
_ROOT_MARGINS = 1e-90, 1e-50
_MOST_TRIALS = 2_000
# Allows for the number and the polynomial growth of the terms beyond a table.
_TAIL_FACTOR = 10**12
# The order of a singularity is the exponent of 1/(1 − x/radius) in it.
_SQUARE_ROOT, _LOGARITHM, _POLE = -0.5, 0.0, 1.0


class Singularity(NamedTuple):
    """The counts are at most of the order radius^−n · n^(order − 1), with labels times n!.

    `radii` has one entry for each source that nearly ties for the least radius. Their singularities
    lie at `period`-th roots of unity. An infinite `order` stands for any other kind of growth.
    """

    radii: frozenset[tuple[mpfr, Expression]] = frozenset()
    order: float = -math.inf
    period: int = 1
    # The relative error of the radii.
    error: mpfr = RADIUS_ERROR
    # An estimate from below of the relative distance to the next singularity, or 0 if unknown.
    gap: float = 0

    @property
    def radius(self) -> mpfr:
        """The least of the radii, which is infinite if there is no singularity."""
        return min((radius for radius, _ in self.radii), default=mpfr("inf"))


def _leading(found: Sequence[Singularity]) -> list[Singularity]:
    """Return the singularities whose radii nearly tie for the least."""
    least = min((singularity.radius for singularity in found), default=0)
    return [s for s in found if s.radii and s.radius <= least * (1 + _NEAR)]


def _of_sum(found: Sequence[Singularity]) -> Singularity:
    """Return the dominant singularity of a sum, given those of its terms."""
    if not (leading := _leading(found)):
        return Singularity()
    return Singularity(
        frozenset().union(*(s.radii for s in leading)),
        max(s.order for s in leading),
        math.lcm(*(s.period for s in leading)),
        max(s.error for s in leading),
        min(s.gap for s in leading),
    )


def _of_product(found: Sequence[Singularity]) -> Singularity:
    """Return the dominant singularity of a product, in which the orders of tied poles add up."""
    unbounded = [s.order for s in _leading(found) if s.order >= _LOGARITHM]
    if len(unbounded) < 2:
        return _of_sum(found)
    return _of_sum(found)._replace(order=math.inf if _LOGARITHM in unbounded else sum(unbounded))


class _Analysis:
    """The search for the singularity of each expression, from the leaves of the rules upwards."""

    def __init__(self, program: Compiled, terms: Sequence[Sequence[mpz]]) -> None:
        self._program, self._terms, self._sizes = program, terms, sizes_of(program)
        self._found: dict[Expression, Singularity] = {}

    def _counts(self, expression: Expression) -> Sequence[mpz]:
        return self._terms[self._program.tails[expression][0]]

    def _point(self, x: mpfr, below: Point | None = None) -> Point:
        return Point(self._sizes, None if self._program.labeled else self._counts, x, below)

    def _inputs(self, expression: Expression) -> list[Expression]:
        """Return an expression's parts, or those that enter its component from outside."""
        sizes = self._sizes
        if expression not in sizes.components:
            return sizes.parts(expression)
        inside = sizes.cycle(sizes.components[expression])
        return [p for e in sizes.used if e in inside for p in sizes.parts(e) if p not in inside]

    def of_family(self) -> Singularity:
        """Return the dominant singularity of the last rule."""
        for expression in postorder(self._sizes.root, self._inputs):
            if expression in self._found:
                continue
            inputs = [self._found[part] for part in self._inputs(expression)]
            if component := self._sizes.components.get(expression):
                self._found |= dict.fromkeys(component, self._of_component(component, inputs))
            else:
                self._found[expression] = self._of_expression(expression, inputs)
        return self._found[self._sizes.root]

    def _of_expression(self, expression: Expression, parts: list[Singularity]) -> Singularity:
        """Return the singularity of a non-recursive expression, given those of its parts."""
        if expression.kind == "*":
            return _of_product(parts)
        if expression.kind == "at":
            [part], power = parts, expression.low
            radii = frozenset((gmpy2.root(radius, power), source) for radius, source in part.radii)
            return part._replace(radii=radii, period=part.period * power, gap=part.gap / power)
        if expression.kind in COLLECTIONS and parts:
            return self._of_collection(expression, parts[0])
        return _of_sum(parts)

    def _of_collection(self, collection: Expression, part: Singularity) -> Singularity:
        """Return the singularity of a collection, given that of its part."""
        kind, high, inner = collection.kind, collection.high, collection.parts[0]
        has_powers = kind != "SEQ" and not self._program.labeled
        # On the unit circle, X(x²), X(x³), ... are singular together with X(x).
        is_on_circle = has_powers and part.radius > 1 - RADIUS_ERROR**0.5
        if high is not None:
            found = _of_product([part] * high)
            turns = math.lcm(*range(1, high + 1)) if is_on_circle and part.radii else 1
            return found._replace(period=found.period * turns)
        if kind in ("SEQ", "CYC"):
            period = math.gcd(*self._sizes.progressions[inner])
            order = _POLE if kind == "SEQ" else _LOGARITHM
            found = self._of_source(
                collection, inner, part, order, period, lambda point: 1 - point.value(inner)
            )
            if has_powers and found.radius > 1 - _NEAR:
                return found._replace(order=math.inf)
            return found
        if part.radii:
            return part if part.order < _LOGARITHM else part._replace(order=math.inf)
        if kind != "MSET":
            return part
        # A multiset of finitely many kinds of parts has a factor 1/(1 − x^size) for each.
        counts = self._counts(inner)
        period = math.lcm(*(size for size, count in enumerate(counts) if count))
        radii = frozenset({(1 - mpfr(RADIUS_ERROR) / 2, collection)})
        return Singularity(radii, float(min(sum(counts), 10**9)), period)

    def _of_component(
        self, component: tuple[Expression, ...], inputs: list[Singularity]
    ) -> Singularity:
        """Return the singularity of a recursive component, given those of its inputs."""
        sizes = self._sizes
        inside = sizes.cycle(component)
        is_linear = not any(
            (e.kind in COLLECTIONS and e.high != 1)
            or (e.kind == "*" and sum(part in inside for part in e.parts) > 1)
            for e in inside
        )
        return self._of_source(
            component[0],
            component[0],
            _of_sum(inputs),
            _POLE if is_linear else _SQUARE_ROOT,
            sizes.period(component),
            lambda point: point.solution(component).margin,
        )

    def _of_source(
        self,
        source: Expression,
        evaluated: Expression,
        inner: Singularity,
        order: float,
        period: int,
        margin: Callable[[Point], mpfr],
    ) -> Singularity:
        """Combine the singularity where `margin` vanishes with `inner`, that of the inputs."""
        left = _margin_at(self._point(inner.radius), margin) if inner.radii else None
        if left is not None:
            if left > _NEAR:
                return inner
            if order == _SQUARE_ROOT or (order == _LOGARITHM and inner.order >= 0):
                return inner._replace(order=math.inf)
            is_root = _ROOT_MARGINS[0] < left < _ROOT_MARGINS[1]
            order = max(inner.order, 0) + (order / 2 if is_root else order)
            return inner._replace(order=order, period=math.lcm(period, inner.period), gap=0)
        beyond = min(inner.radius, mpfr("inf") if self._program.labeled else mpfr(1 + _NEAR))
        point = self._critical_point(margin, 2 if order == _SQUARE_ROOT else 1, beyond)
        radius, error = point.x, mpfr(RADIUS_ERROR)
        if not self._program.labeled and any(
            e.kind in ("MSET", "PSET", "CYC") for e in postorder(evaluated, self._sizes.parts)
        ):
            error += _TAIL_FACTOR * radius ** len(self._terms[self._program.root])
        gap = self._gap(point, evaluated)
        found = Singularity(frozenset({(radius, source)}), order, period, error, gap)
        if self._second_margin(point, source) < _COALESCING:
            found = found._replace(order=math.inf)
        return (_of_product if order == _POLE else _of_sum)([found, inner])

    def _second_margin(self, point: Point, source: Expression) -> mpfr:
        """Return how far a component is from being singular in a second way at the same point."""
        if (component := self._sizes.components.get(source)) is None:
            return mpfr(1)
        margins = [mpfr(1), *point.solution(component).pivots[:-1]]
        for expression in self._sizes.cycle(component):
            if expression.kind in ("SEQ", "CYC") and expression.high is None:
                margins.append(1 - point.value(expression.parts[0]))
        return min(margins)

    def _gap(self, point: Point, evaluated: Expression) -> float:
        """Estimate from below how much farther out the next singularity of a source lies.

        At another angle some alternative of the rules is out of phase with the rest. It has at
        least the product of the least shares of all choices. With terms of degree up to d, it is
        turned by at least 1/d, and so moves the radius by about its share over d³.
        """
        sizes, share = self._sizes, mpfr(1)
        for expression in postorder(evaluated, sizes.parts):
            values = [value for part in sizes.parts(expression) if (value := point.value(part))]
            if values and expression.kind == "+":
                share *= min(values) / sum(values)
            elif values and expression.kind in COLLECTIONS and expression.low != expression.high:
                # Two neighbouring numbers of parts settle the period of a collection.
                share *= min(values[0] / (expression.low + 1), 1 / values[0]) / 2
        return min(float(share) / max(sizes.latest, 1) ** 3, _NEAR)

    def _critical_point(self, margin: Callable[[Point], mpfr], power: int, beyond: mpfr) -> Point:
        """Approach the zero of margin^power from below, by secants that bisection safeguards."""
        below, x, caution = None, min(beyond / 2, mpfr(0.25)), mpfr(0.25)
        low, height, zero = mpfr(0), mpfr(1), mpfr("inf")
        for _ in range(_MOST_TRIALS):
            point = self._point(x, below)
            if (left := _margin_at(point, margin)) is None:
                beyond, caution = x, min(gmpy2.sqrt(caution), mpfr(0.25))
            else:
                fall = height - left**power
                zero = x + left**power * (x - low) / fall if fall > 0 else mpfr("inf")
                if zero < beyond:
                    # The secant's relative error is about this root of the previous distance.
                    caution = min(mpfr(0.25), 16 * gmpy2.root((zero - low) / x, power))
                below, low, height = point, x, left**power
            if below is not None and min(zero, beyond) - low < low * RADIUS_ERROR / 10:
                return below
            if zero < beyond:
                x = zero - max(caution * (zero - low), low * RADIUS_ERROR / 100)
                x = min(x, 2 * low)
            else:
                x = min((low + beyond) / 2, 2 * low) if low else beyond / 16
        raise Diverges


def _margin_at(point: Point, margin: Callable[[Point], mpfr]) -> mpfr | None:
    """Return the margin at a point, or None if the point is at or beyond the singularity."""
    try:
        left = margin(point)
    except Diverges:
        return None
    return left if left > 0 else None


def dominant_singularity(program: Compiled, terms: Sequence[Sequence[mpz]]) -> Singularity:
    """Return the family's dominant singularity, given the first terms of each operation."""
    if not sizes_of(program).used:
        return Singularity()
    with precision(DIGITS):
        try:
            return _Analysis(program, terms).of_family()
        except Diverges:
            return Singularity()
