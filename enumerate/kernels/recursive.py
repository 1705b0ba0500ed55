"""The recursive method on upper bounds of the counts. docs/methods.md proves its law exact."""

from typing import Any

import cython

from enumerate.kernels.bits import Bits
from enumerate.kernels.words import Constant, Flag, Int, Ints, Long, Real, Reals, zeros

# The kinds of `grammars.program`.
_ONE = cython.declare(Constant, 0)
_LEAF = cython.declare(Constant, 1)
_SUM = cython.declare(Constant, 2)
_PRODUCT = cython.declare(Constant, 3)
_COPIES = cython.declare(Constant, 5)
_POINT = cython.declare(Constant, 6)
_UNPOINT = cython.declare(Constant, 7)
_REPEAT = cython.declare(Constant, 8)
_WINDOW = cython.declare(Constant, 9)
_EMIT = cython.declare(Constant, 10)
_CLOSE = cython.declare(Constant, 11)
_GIVEN = cython.declare(Constant, 12)
_TOTIENTS = cython.declare(Constant, 2)
# On the stack: the end of a collection; and below that, the end of what is to be repeated.
_END = cython.declare(Constant, -1)
_ROUNDING = cython.declare(Real, 2.0**-51)
# No positive term is less, so no product underflows.
_TINY = cython.declare(Real, 1e-120)


@cython.final
@cython.cclass
class Bounds:
    """For each operation and size, at least the exact sum of the terms that it is made of.

    An operation is eight entries of `code`: its kind, p, q, its stretch of `parts`, its row of
    `values`, and the start and step of its sizes. `powers` are those of the value of a leaf.
    """

    _code: Ints
    _parts: Ints
    _values: Reals
    _powers: Reals
    _totients: Ints
    _width: Int

    def __init__(
        self, code: Ints, parts: Ints, values: Reals, powers: Reals, totients: Ints
    ) -> None:
        self._code, self._parts, self._values = code, parts, values
        self._powers, self._totients, self._width = powers, totients, len(powers) - 1

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def row(self, operation: Int, part: Int) -> Int:
        return self._code[8 * self._parts[self._code[8 * operation + 3] + part] + 5] * self._width

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def repeated(self, operation: Int, m: Int, j: Int) -> Real:
        """The term for j of a REPEAT."""
        weights: Int = self._code[8 * operation + 2]
        term: Real = self._values[self.row(operation, 0) + m // j]
        if (
            not term
            or j < self._code[8 * operation + 1]
            or (not weights and j != self._code[8 * operation + 1])
        ):
            return 0.0
        term *= self._totients[j] if weights == _TOTIENTS else 1
        return max(term * self._powers[m - m // j], 1e-300)

    def fill(self, order: Ints, start: Int, stop: Int, near: Int) -> None:
        """A product's pairs of terms from `near` up must be in its entries already."""
        values: Reals = self._values
        with cython.nogil:
            for m in range(start, stop):
                for at in range(len(order)):
                    own: Int = order[at]
                    place: Int = self._code[8 * own + 5] * self._width + m
                    total: Real = 0
                    if m % self._code[8 * own + 7] == self._code[8 * own + 6]:
                        total = values[place] + self._sum(own, m, near)
                    values[place] = max(total, _TINY) if total else 0.0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _pairs(self, own: Int, m: Int, low: Int, high: Int) -> Real:
        """The terms of a product in which the sparser factor has a size from low to high − 1."""
        parts: Int = self._code[8 * own + 3]
        left: Int = self._parts[parts]
        right: Int = self._parts[parts + 1]
        if self._code[8 * right + 7] > self._code[8 * left + 7]:
            left, right = right, left
        step: Int = self._code[8 * left + 7]
        first: Int = self._code[8 * left + 5] * self._width
        second: Int = self._code[8 * right + 5] * self._width + m
        i: Int = low + (self._code[8 * left + 6] + step - low % step) % step
        # Two sums, so that an addition need not wait for the last.
        total: Real = 0
        other: Real = 0
        while i + step < high:
            total += self._values[first + i] * self._values[second - i]
            other += self._values[first + i + step] * self._values[second - i - step]
            i += 2 * step
        if i < high:
            total += self._values[first + i] * self._values[second - i]
        return total + other

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _sum(self, own: Int, m: Int, near: Int) -> Real:
        kind: Int = self._code[8 * own]
        p: Int = self._code[8 * own + 1]
        q: Int = self._code[8 * own + 2]
        total: Real = 0
        terms: Int = 0
        if kind <= _LEAF:
            return self._powers[m] if m == kind else 0.0
        if kind == _SUM:
            for i in range(self._code[8 * own + 4] - self._code[8 * own + 3]):
                term: Real = self._values[self.row(own, i) + m]
                total, terms = total + term, terms + (term > 0)
            return total * (1 + terms * _ROUNDING) if terms > 1 else total
        if kind == _PRODUCT:
            total = self._pairs(own, m, 0, min(near, m + 1))
            total += self._pairs(own, m, max(near, m + 1 - near), m + 1)
            return total * (1 + (min(near, m) + 8) * _ROUNDING)
        if kind == _REPEAT:
            j: Int = 1
            while q and j * j <= m:
                if m % j == 0:
                    total += self.repeated(own, m, j) + (j * j < m) * self.repeated(own, m, m // j)
                j += 1
            total += self.repeated(own, m, p) if not q and m % p == 0 else 0.0
            return total * (1 + (m + 8) * _ROUNDING)
        total = self._values[self.row(own, 0) + m]
        if kind == _WINDOW:
            return total if p <= m <= q else 0.0
        if kind == _POINT:
            p, q = m, 1
        elif kind == _UNPOINT:
            p, q = min(m, 1), max(m, 1)
        return total * p / q * (1 + 2 * _ROUNDING)


@cython.final
@cython.cclass
class _Draw:
    """The stream so far, and the stack of the operations and sizes that are still to come."""

    stream: Any
    stack: Any
    written: Ints
    pending: Ints
    end: Int
    top: Int

    def __init__(self, size: Int) -> None:
        self.written = self.stream = zeros("i", size)
        self.pending = self.stack = zeros("i", 64)
        self.end = self.top = 0

    @cython.cfunc
    @cython.with_gil
    @cython.exceptval(-1)
    def _grow(self, more: Int) -> Int:
        if more:
            self.written = self.stream = self.stream + zeros("i", self.end + more)
        else:
            self.pending = self.stack = self.stack * 2
        return 0

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(-1)
    def write(self, number: Int) -> Int:
        if self.end == len(self.written):
            self._grow(1)
        self.written[self.end] = number
        self.end += 1
        return 0

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(-1)
    def push(self, operation: Int, m: Int) -> Int:
        if self.top == len(self.pending):
            self._grow(0)
        self.pending[self.top], self.pending[self.top + 1] = operation, m
        self.top += 2
        return 0


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(-2)
def _choice(bounds: Bounds, bits: Bits, own: Int, m: Int, margin: Real, exact: object) -> Int:
    """The part of a sum, the size of a first factor, the j of a REPEAT, or else 0. −1 fails."""
    kind: Int = bounds._code[8 * own]
    total: Real = bounds._values[bounds._code[8 * own + 5] * bounds._width + m]
    word: Long = 0
    count: Int = bounds._code[8 * own + 4] - bounds._code[8 * own + 3]
    for i in range(count if kind == _SUM else 0):
        if bounds._values[bounds.row(own, i) + m] == total:
            return i
    word = bits.half() << 16
    if kind != _SUM and kind != _PRODUCT and kind != _REPEAT:
        if word + 65536 < 4294967296.0 * (1 - margin) and total > _TINY:
            return 0
        count = 0
    elif kind != _SUM:
        count = m + 1 if kind == _PRODUCT else max(m, bounds._code[8 * own + 1])
    word |= bits.half()
    rest: Real = word / 4294967296.0 * total
    slack: Real = total * (margin + (m + count + 8) * _ROUNDING)
    first: Int = bounds.row(own, 0)
    second: Int = bounds.row(own, kind == _PRODUCT)
    for step in range(count):
        i = step
        if kind == _PRODUCT:
            i = m - (step >> 1) if step & 1 else step >> 1
            rest -= bounds._values[first + i] * bounds._values[second + m - i]
        elif kind == _SUM:
            rest -= bounds._values[bounds.row(own, i) + m]
        else:
            i = step + 1
            rest -= bounds.repeated(own, m, i) if m % i == 0 else 0.0
        if rest < -slack:
            return i
        if rest <= slack:
            break
    with cython.gil:
        return exact.settle(bits, own, m, word)  # type: ignore[attr-defined]


def streams(
    bounds: Bounds, bits: Bits, root: Int, n: Int, rows: Int, margin: Real, exact: Any
) -> Any:
    """So many members end to end, or None if 200 attempts in a row fail.

    `exact` settles the choices that the floats leave open, and gives the streams of GIVEN.
    """
    draw: _Draw = _Draw(4 * n * rows)
    failures: Int = 0
    with cython.nogil:
        while rows and failures < 200:
            start: Int = draw.end
            if _is_drawn(bounds, bits, draw, root, n, margin, exact):
                rows, failures = rows - 1, 0
            else:
                draw.end, draw.top, failures = start, 0, failures + 1
    return None if rows else draw.stream[: draw.end]


@cython.cfunc
@cython.nogil
@cython.exceptval(-1)
def _is_drawn(
    bounds: Bounds, bits: Bits, draw: _Draw, own: Int, m: Int, margin: Real, exact: object
) -> Int:
    while True:
        kind: Int = bounds._code[8 * own] if own >= 0 else _ONE
        p: Int = bounds._code[8 * own + 1] if own >= 0 else 0
        part: Int = 0
        if own == _END:
            draw.write(0)
        elif own < 0:
            # Here m is where the stretch starts, and −own how often it stands.
            for i in range(m, m + (draw.end - m) * (-own - 1)):
                draw.write(draw.written[i])
        elif kind == _EMIT and p >= 0:
            draw.write(p)
        elif kind == _CLOSE:
            draw.push(_END, 0)
        elif kind == _GIVEN:
            with cython.gil:
                given = exact.given(bits, own, m)  # type: ignore[attr-defined]
                if given is None:
                    return 0
                for number in given:
                    draw.write(number)
        elif _LEAF < kind < _WINDOW:
            choice: Int = _choice(bounds, bits, own, m, margin, exact)
            if choice < 0:
                return 0
            if kind == _SUM:
                part = choice
            elif kind == _PRODUCT:
                draw.push(bounds._parts[bounds._code[8 * own + 3] + 1], m - choice)
                m = choice
            elif kind == _REPEAT and choice > 1:
                draw.push(-choice, draw.end)
                m //= choice
            elif kind == _COPIES:
                draw.write(bits.below(p) if p > 1 else 0)
        if _LEAF < kind < _GIVEN:
            own = bounds._parts[bounds._code[8 * own + 3] + part]
        elif draw.top:
            draw.top -= 2
            own, m = draw.pending[draw.top], draw.pending[draw.top + 1]
        else:
            return 1


def trees_of(stream: Ints, colored: Flag) -> tuple[Any, Any]:
    """The arities and colours for a rule whose first alternative is a leaf, or copies of one, and
    whose others are collections of trees."""
    result = zeros("i", len(stream)), zeros("i", len(stream))
    arities: Ints = result[0]
    marks: Ints = result[1]
    path: Ints = zeros("i", len(stream) + 1)
    top: Int = 0
    node: Int = 0
    at: Int = 0
    with cython.nogil:
        while at < len(stream):
            if stream[at]:
                top += 1
                path[top] = node
            elif colored:
                at += 1
                marks[node] = stream[at] + 1
            at, node = at + 1, node + 1
            while top and not stream[at]:
                at, top = at + 1, top - 1
            arities[path[top]] += top > 0
            at += top > 0
    return result[0][:node], result[1][:node]
