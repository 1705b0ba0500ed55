"""Run the recurrence of `recurrences.shared_clusters` at real points, with unbounded exponents.

The points are values of y. Closing a polynomial in y is an integral, which becomes a weighted sum
over the points by the trapezoid rule.
"""

from array import array
from math import ldexp
from typing import Any

import cython

from enumerate.kernels.words import Constant, Flag, Int, Ints, Nothing, Real, Reals, zeros

# A number is a mantissa times 2^(_UNIT_BITS·exponent). A zero has the exponent _NONE.
_NONE = cython.declare(Constant, -(2**28))
_UNIT_BITS = cython.declare(Constant, 64)
_UNIT = cython.declare(Real, ldexp(1.0, _UNIT_BITS))
# A term that is this many units below another is dropped from their sum.
_NEGLIGIBLE = cython.declare(Constant, 4)
_SHIFTS = cython.declare(
    Reals, array("d", [ldexp(1.0, -_UNIT_BITS * k) for k in range(_NEGLIGIBLE)] + [0.0])
)


@cython.final
@cython.cclass
class Polynomials:
    """A stack of polynomials in a variable that marks clusters.

    The marked clusters are the shared ones if `shared`, and the others if not. The power `cap`
    stands for all the powers from there up. Each coefficient is a row of `_values` and
    `_exponents`, with an entry for each point. Row 0 holds the points, and row 1 their weights
    divided by the points.
    """

    _width: Int
    _cap: Int
    _marks_shared: Flag
    _values: Reals
    _exponents: Ints
    # Where each polynomial starts, and where the last ends.
    _starts: Ints
    _top: Int

    def __init__(self, points: Reals, weights: Any, n: Int, rows: Int, cap: Int, shared: Flag):
        self._width, self._cap, self._marks_shared = len(points), cap, shared
        self._values = zeros("d", (rows + 2 * cap + 8) * self._width)
        self._exponents = zeros("i", len(self._values))
        self._starts, self._top = zeros("i", n + 2), 0
        self._starts[0] = 2
        for point in range(self._width):
            self._values[point] = points[point]
            self._values[self._width + point], self._exponents[self._width + point] = weights[point]

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _add(self, at: Int, value: Real, exponent: Int) -> Nothing:
        """Add a number to the entry `at`, without normalizing it."""
        above: Int = exponent - self._exponents[at]
        if above > 0:
            self._values[at] = self._values[at] * _SHIFTS[min(above, _NEGLIGIBLE)] + value
            self._exponents[at] = exponent
        else:
            self._values[at] += value * _SHIFTS[min(-above, _NEGLIGIBLE)]

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _put(self, at: Int, value: Real, exponent: Int) -> Nothing:
        """Store a number at `at`, with the size of its mantissa brought into [1, _UNIT)."""
        while not -_UNIT < value < _UNIT:
            value, exponent = value / _UNIT, exponent + 1
        while -1 < value < 1 and value != 0:
            value, exponent = value * _UNIT, exponent - 1
        self._values[at], self._exponents[at] = value, exponent if value != 0 else _NONE

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _clear(self, start: Int, stop: Int) -> Nothing:
        """Set the rows in range(start, stop) to zero."""
        for at in range(start * self._width, stop * self._width):
            self._values[at], self._exponents[at] = 0, _NONE

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _move_down(self, source: Int, target: Int, rows: Int) -> Nothing:
        """Normalize `rows` rows from `source`, and make them the top polynomial, at `target`."""
        width: Int = self._width
        for i in range(rows * width):
            at: Int = source * width + i
            self._put(target * width + i, self._values[at], self._exponents[at])
        self._starts[self._top] = target + rows

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _multiply(self) -> Nothing:
        """Replace the top two polynomials by their product."""
        width: Int = self._width
        first: Int = self._starts[self._top - 2]
        second: Int = self._starts[self._top - 1]
        end: Int = self._starts[self._top]
        rows: Int = min(end - first - 1, self._cap + 1)
        self._clear(end, end + rows)
        for i in range(first, second):
            for j in range(second, end):
                at: Int = (end + min(i - first + j - second, self._cap)) * width
                for point in range(width):
                    value: Real = self._values[i * width + point] * self._values[j * width + point]
                    exponent: Int = (
                        self._exponents[i * width + point] + self._exponents[j * width + point]
                    )
                    self._add(at + point, value, exponent)
        self._top -= 1
        self._move_down(end, first, rows)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _close(self, row: Int, at: Int) -> Nothing:
        """Store the weighted sum of a row at the entry `at`."""
        width: Int = self._width
        self._values[at], self._exponents[at] = 0, _NONE
        for point in range(width):
            value: Real = self._values[row * width + point] * self._values[width + point]
            self._add(
                at, value, self._exponents[row * width + point] + self._exponents[width + point]
            )
        self._put(at, self._values[at], self._exponents[at])

    def push(self, inner: Int, leaves: Int, is_root: Flag) -> None:
        """Add a node whose children are the top `inner` polynomials and `leaves` leaves."""
        width: Int = self._width
        with cython.nogil:
            if not inner:
                self._top += 1
                self._starts[self._top] = self._starts[self._top - 1] + 1
                for point in range(width):
                    self._put(self._starts[self._top - 1] * width + point, 1.0, 0)
            for _ in range(inner - 1):
                self._multiply()
            start: Int = self._starts[self._top - 1]
            end: Int = self._starts[self._top]
            for row in range(start, end):
                for _ in range(leaves):
                    for point in range(width):
                        at: Int = row * width + point
                        self._put(at, self._values[at] * self._values[point], self._exponents[at])
            if not is_root:
                self._choose(start, end)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _choose(self, start: Int, end: Int) -> Nothing:
        """Split the top polynomial P by whether the node's cluster is shared.

        The shared part is y·close(P), and the other part is the rest of P.
        """
        width: Int = self._width
        rows: Int = min(end - start, self._cap) + 1
        spare: Int = (end + rows) * width
        self._clear(end, end + rows)
        for row in range(start, end):
            self._close(row, spare)
            marked: Int = (end + min(row - start + 1, self._cap)) * width
            plain: Int = (end + row - start) * width
            shared: Int = marked if self._marks_shared else plain
            missed: Int = plain if self._marks_shared else marked
            exponent: Int = self._exponents[spare]
            for point in range(width):
                closed: Real = self._values[spare] * self._values[point]
                self._add(shared + point, closed, exponent)
                self._add(missed + point, -closed, exponent)
                at: Int = row * width + point
                self._add(missed + point, self._values[at], self._exponents[at])
        self._move_down(end, start, rows)

    def closed(self) -> list[tuple[float, int]]:
        """Close the root's polynomial, and return each coefficient's mantissa and power of two."""
        spare: Int = self._starts[1] * self._width
        result = []
        for row in range(2, self._starts[1]):
            self._close(row, spare)
            result.append((self._values[spare], _UNIT_BITS * self._exponents[spare]))
        return result
