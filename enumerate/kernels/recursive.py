"""Draw members of a grammar by the recursive method, on upper bounds of the counts.

The bounds are floats. A choice that falls into the excess of a bound over its terms fails the
attempt, and docs/methods.md proves that the result is exactly uniform. A member is written as a
stream of integers, which `grammars.program` defines.
"""

from typing import Any

import cython

from enumerate.kernels.bits import Bits
from enumerate.kernels.words import Constant, Flag, Int, Ints, Long, Real, Reals, zeros

# The C compiler needs the opcodes as literals. `check_opcodes` compares them with the grammar's.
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
# The weights of a REPEAT that need a case of their own.
_SINGLE = cython.declare(Constant, 0)
_TOTIENTS = cython.declare(Constant, 2)
_OPCODES = {
    "ONE": _ONE,
    "LEAF": _LEAF,
    "SUM": _SUM,
    "PRODUCT": _PRODUCT,
    "COPIES": _COPIES,
    "POINT": _POINT,
    "UNPOINT": _UNPOINT,
    "REPEAT": _REPEAT,
    "WINDOW": _WINDOW,
    "EMIT": _EMIT,
    "CLOSE": _CLOSE,
    "GIVEN": _GIVEN,
    "SINGLE": _SINGLE,
    "TOTIENTS": _TOTIENTS,
}

# The number of fields of an operation in `code`, and the position of each.
_FIELDS = cython.declare(Constant, 8)
_KIND = cython.declare(Constant, 0)
# The meaning of fields 1 and 2 depends on the kind. For SCALE and COPIES:
_NUMERATOR = cython.declare(Constant, 1)
_DENOMINATOR = cython.declare(Constant, 2)
# For REPEAT:
_LEAST_COPIES = cython.declare(Constant, 1)
_WEIGHTS = cython.declare(Constant, 2)
# For WINDOW:
_LEAST_SIZE = cython.declare(Constant, 1)
_GREATEST_SIZE = cython.declare(Constant, 2)
# For EMIT, the number to write, which is negative if there is none:
_EMITTED = cython.declare(Constant, 1)
# The operation's stretch of `parts`, and its row of `values`.
_PARTS_START = cython.declare(Constant, 3)
_PARTS_STOP = cython.declare(Constant, 4)
_VALUES_ROW = cython.declare(Constant, 5)
# Every size that the operation can have is the start modulo the step.
_SIZE_START = cython.declare(Constant, 6)
_SIZE_STEP = cython.declare(Constant, 7)

# On the stack, this ends a collection. An entry −j below it ends a stretch that occurs j times.
_END = cython.declare(Constant, -1)
# A draw gives up after this many failed attempts in a row.
_MAX_FAILURES = cython.declare(Constant, 200)
# A sum is raised by this fraction for each of its terms, and for a few more, to cover rounding.
_ROUNDING = cython.declare(Real, 2.0**-51)
_SPARE_ROUNDINGS = cython.declare(Constant, 8)
# No positive bound is smaller, so no product of two underflows.
_TINY = cython.declare(Real, 1e-120)
# A positive term of a REPEAT is raised to this, so that it does not underflow to 0.
_LEAST_TERM = cython.declare(Real, 1e-300)
# A word of 32 random bits times this is a real in [0, 1).
WORD_UNIT = cython.declare(Real, 2.0**-32)
# The number of values of the low half of such a word.
_HALF_VALUES = cython.declare(Constant, 1 << 16)


def check_opcodes(module: Any) -> None:
    """Raise a RuntimeError unless `module` numbers the operations as this kernel does."""
    for name, number in _OPCODES.items():
        if getattr(module, name) != number:
            raise RuntimeError(f"the kernel and {module.__name__} disagree on the opcode {name}")


@cython.final
@cython.cclass
class Bounds:
    """For each operation and size, a float that is at least the exact sum of its terms.

    `code` has a row of `_FIELDS` integers for each operation, and `parts` lists the operands of all
    operations end to end. `values` has a row of bounds for each operation, indexed by size.
    `powers[m]` is the value of a leaf to the power m, and `totients[j]` is Euler's φ(j).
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
    def field(self, operation: Int, position: Int) -> Int:
        """Return one field of an operation."""
        return self._code[_FIELDS * operation + position]

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def row(self, operation: Int, part: Int) -> Int:
        """Return where the bounds of one operand of an operation start in `values`."""
        source: Int = self._parts[self.field(operation, _PARTS_START) + part]
        return self.field(source, _VALUES_ROW) * self._width

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def repeated(self, operation: Int, m: Int, j: Int) -> Real:
        """Return the term of a REPEAT of size m in which its part occurs j times."""
        least_copies: Int = self.field(operation, _LEAST_COPIES)
        weights: Int = self.field(operation, _WEIGHTS)
        term: Real = self._values[self.row(operation, 0) + m // j]
        if not term or j < least_copies or (weights == _SINGLE and j != least_copies):
            return 0.0
        term *= self._totients[j] if weights == _TOTIENTS else 1
        return max(term * self._powers[m - m // j], _LEAST_TERM)

    def fill(self, order: Ints, start: Int, stop: Int, near: Int) -> None:
        """Compute the bounds for the sizes in range(start, stop), taking operations in `order`.

        The terms of a product in which both sizes are at least `near` must have been added to its
        entries already.
        """
        values: Reals = self._values
        with cython.nogil:
            for m in range(start, stop):
                for at in range(len(order)):
                    operation: Int = order[at]
                    place: Int = self.field(operation, _VALUES_ROW) * self._width + m
                    total: Real = 0
                    if m % self.field(operation, _SIZE_STEP) == self.field(operation, _SIZE_START):
                        total = values[place] + self._sum(operation, m, near)
                    values[place] = max(total, _TINY) if total else 0.0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _pairs(self, operation: Int, m: Int, low: Int, high: Int) -> Real:
        """Sum the terms of a product whose sparser factor has a size in range(low, high)."""
        parts: Int = self.field(operation, _PARTS_START)
        left: Int = self._parts[parts]
        right: Int = self._parts[parts + 1]
        if self.field(right, _SIZE_STEP) > self.field(left, _SIZE_STEP):
            left, right = right, left
        step: Int = self.field(left, _SIZE_STEP)
        first: Int = self.field(left, _VALUES_ROW) * self._width
        second: Int = self.field(right, _VALUES_ROW) * self._width + m
        i: Int = low + (self.field(left, _SIZE_START) + step - low % step) % step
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
    def _sum(self, operation: Int, m: Int, near: Int) -> Real:
        """Return an upper bound on the sum of the terms of an operation at size m."""
        kind: Int = self.field(operation, _KIND)
        total: Real = 0
        terms: Int = 0
        if kind <= _LEAF:
            # The opcodes of ONE and LEAF are also their sizes.
            return self._powers[m] if m == kind else 0.0
        if kind == _SUM:
            count: Int = self.field(operation, _PARTS_STOP) - self.field(operation, _PARTS_START)
            for i in range(count):
                term: Real = self._values[self.row(operation, i) + m]
                total, terms = total + term, terms + (term > 0)
            return total * (1 + terms * _ROUNDING) if terms > 1 else total
        if kind == _PRODUCT:
            total = self._pairs(operation, m, 0, min(near, m + 1))
            total += self._pairs(operation, m, max(near, m + 1 - near), m + 1)
            return total * (1 + (min(near, m) + _SPARE_ROUNDINGS) * _ROUNDING)
        if kind == _REPEAT:
            least_copies: Int = self.field(operation, _LEAST_COPIES)
            if self.field(operation, _WEIGHTS) != _SINGLE:
                j: Int = 1
                while j * j <= m:
                    if m % j == 0:
                        paired: Real = self.repeated(operation, m, m // j) if j * j < m else 0.0
                        total += self.repeated(operation, m, j) + paired
                    j += 1
            elif m % least_copies == 0:
                total = self.repeated(operation, m, least_copies)
            return total * (1 + (m + _SPARE_ROUNDINGS) * _ROUNDING)
        total = self._values[self.row(operation, 0) + m]
        if kind == _WINDOW:
            least_size: Int = self.field(operation, _LEAST_SIZE)
            return total if least_size <= m <= self.field(operation, _GREATEST_SIZE) else 0.0
        # The other kinds multiply their part by a fraction, which SCALE and COPIES state.
        numerator: Int = self.field(operation, _NUMERATOR)
        denominator: Int = self.field(operation, _DENOMINATOR)
        if kind == _POINT:
            numerator, denominator = m, 1
        elif kind == _UNPOINT:
            numerator, denominator = min(m, 1), max(m, 1)
        return total * numerator / denominator * (1 + 2 * _ROUNDING)


@cython.final
@cython.cclass
class _Draw:
    """The stream written so far, and a stack of the pairs (operation, size) still to be drawn.

    `written` and `pending` are typed views of `stream` and `stack`, in use up to `end` and `top`.
    """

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
        """Enlarge the stream to make room for `more` numbers, or the stack if `more` is 0."""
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
def _choice(bounds: Bounds, bits: Bits, operation: Int, m: Int, margin: Real, exact: object) -> Int:
    """Choose a term of an operation at size m, in proportion to its value.

    Return the part of a SUM, the size of the first factor of a PRODUCT, the number of copies in a
    REPEAT, or 0 for the other kinds. Return −1 if the attempt fails.
    """
    kind: Int = bounds.field(operation, _KIND)
    total: Real = bounds._values[bounds.field(operation, _VALUES_ROW) * bounds._width + m]
    word: Long = 0
    count: Int = bounds.field(operation, _PARTS_STOP) - bounds.field(operation, _PARTS_START)
    for i in range(count if kind == _SUM else 0):
        if bounds._values[bounds.row(operation, i) + m] == total:
            return i
    word = bits.half() << 16
    if kind != _SUM and kind != _PRODUCT and kind != _REPEAT:
        # Only the rounding can reject here, so the high half of the word nearly always decides.
        if (word + _HALF_VALUES) * WORD_UNIT < 1 - margin and total > _TINY:
            return 0
        count = 0
    elif kind != _SUM:
        count = m + 1 if kind == _PRODUCT else max(m, bounds.field(operation, _LEAST_COPIES))
    word |= bits.half()
    rest: Real = word * WORD_UNIT * total
    slack: Real = total * (margin + (m + count + _SPARE_ROUNDINGS) * _ROUNDING)
    first: Int = bounds.row(operation, 0)
    second: Int = bounds.row(operation, kind == _PRODUCT)
    for step in range(count):
        i = step
        if kind == _PRODUCT:
            # Sizes are tried from both ends in turn, where most of the probability lies.
            i = m - (step >> 1) if step & 1 else step >> 1
            rest -= bounds._values[first + i] * bounds._values[second + m - i]
        elif kind == _SUM:
            rest -= bounds._values[bounds.row(operation, i) + m]
        else:
            i = step + 1
            rest -= bounds.repeated(operation, m, i) if m % i == 0 else 0.0
        if rest < -slack:
            return i
        if rest <= slack:
            break
    with cython.gil:
        return exact.settle(bits, operation, m, word)  # type: ignore[attr-defined]


def streams(
    bounds: Bounds, bits: Bits, root: Int, n: Int, rows: Int, margin: Real, exact: Any
) -> Any:
    """Draw `rows` members of size n end to end, or return None if too many attempts fail.

    `exact` settles the choices that the floats leave open, and supplies the streams of GIVEN.
    """
    draw: _Draw = _Draw(4 * n * rows)
    failures: Int = 0
    with cython.nogil:
        while rows and failures < _MAX_FAILURES:
            start: Int = draw.end
            if _try_to_draw(bounds, bits, draw, root, n, margin, exact):
                rows, failures = rows - 1, 0
            else:
                draw.end, draw.top, failures = start, 0, failures + 1
    return None if rows else draw.stream[: draw.end]


@cython.cfunc
@cython.nogil
@cython.exceptval(-1)
def _try_to_draw(
    bounds: Bounds, bits: Bits, draw: _Draw, operation: Int, m: Int, margin: Real, exact: object
) -> Int:
    """Append a member of an operation at size m to `draw`. Return 1, or 0 if the attempt fails."""
    while True:
        kind: Int = bounds.field(operation, _KIND) if operation >= 0 else _ONE
        part: Int = 0
        if operation == _END:
            draw.write(0)
        elif operation < 0:
            # Here m is where the stretch starts, and −operation is how often it occurs.
            for i in range(m, m + (draw.end - m) * (-operation - 1)):
                draw.write(draw.written[i])
        elif kind == _EMIT:
            emitted: Int = bounds.field(operation, _EMITTED)
            if emitted >= 0:
                draw.write(emitted)
        elif kind == _CLOSE:
            draw.push(_END, 0)
        elif kind == _GIVEN:
            with cython.gil:
                given = exact.given(bits, operation, m)  # type: ignore[attr-defined]
                if given is None:
                    return 0
                for number in given:
                    draw.write(number)
        elif _LEAF < kind < _WINDOW:
            choice: Int = _choice(bounds, bits, operation, m, margin, exact)
            if choice < 0:
                return 0
            if kind == _SUM:
                part = choice
            elif kind == _PRODUCT:
                draw.push(bounds._parts[bounds.field(operation, _PARTS_START) + 1], m - choice)
                m = choice
            elif kind == _REPEAT and choice > 1:
                draw.push(-choice, draw.end)
                m //= choice
            elif kind == _COPIES:
                copies: Int = bounds.field(operation, _NUMERATOR)
                draw.write(bits.below(copies) if copies > 1 else 0)
        # The kinds between LEAF and GIVEN are those that have parts.
        if _LEAF < kind < _GIVEN:
            operation = bounds._parts[bounds.field(operation, _PARTS_START) + part]
        elif draw.top:
            draw.top -= 2
            operation, m = draw.pending[draw.top], draw.pending[draw.top + 1]
        else:
            return 1


def trees_of(stream: Ints, colored: Flag) -> tuple[Any, Any]:
    """Convert streams to the arities and colours of trees in preorder.

    The first alternative of the rule must be a leaf, or copies of one if `colored`, and the others
    must be collections of trees.
    """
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
