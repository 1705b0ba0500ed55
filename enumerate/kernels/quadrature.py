"""The recurrence of `recurrences.shared_clusters` at real points, with unbounded exponents."""

from array import array
from typing import Any

import cython

from enumerate.kernels.words import Constant, Flag, Int, Ints, Nothing, Real, Reals, zeros

# A number is a mantissa times 2^(64·exponent). A zero has the exponent _NONE.
_NONE = cython.declare(Constant, -(2**28))
_UNIT = cython.declare(Real, 2.0**64)
_SHIFTS = cython.declare(Reals, array("d", [2.0 ** (-64 * k) for k in range(4)] + [0.0]))


@cython.final
@cython.cclass
class Polynomials:
    """A stack of them in the marks of clusters, each coefficient a row of values at the points.

    A cluster is marked if it is shared, or else if it is not. The power `cap` stands for all from
    there up. Row 0 has the points and row 1 their weights, over the points.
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
        for q in range(self._width):
            self._values[q] = points[q]
            self._values[self._width + q], self._exponents[self._width + q] = weights[q]

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _add(self, at: Int, value: Real, exponent: Int) -> Nothing:
        above: Int = exponent - self._exponents[at]
        if above > 0:
            self._values[at] = self._values[at] * _SHIFTS[min(above, 4)] + value
            self._exponents[at] = exponent
        else:
            self._values[at] += value * _SHIFTS[min(-above, 4)]

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _put(self, at: Int, value: Real, exponent: Int) -> Nothing:
        while not -_UNIT < value < _UNIT:
            value, exponent = value / _UNIT, exponent + 1
        while -1 < value < 1 and value != 0:
            value, exponent = value * _UNIT, exponent - 1
        self._values[at], self._exponents[at] = value, exponent if value != 0 else _NONE

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _clear(self, start: Int, stop: Int) -> Nothing:
        for at in range(start * self._width, stop * self._width):
            self._values[at], self._exponents[at] = 0, _NONE

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _move_down(self, source: Int, target: Int, rows: Int) -> Nothing:
        width: Int = self._width
        for i in range(rows * width):
            at: Int = source * width + i
            self._put(target * width + i, self._values[at], self._exponents[at])
        self._starts[self._top] = target + rows

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _multiply(self) -> Nothing:
        width: Int = self._width
        first: Int = self._starts[self._top - 2]
        second: Int = self._starts[self._top - 1]
        end: Int = self._starts[self._top]
        rows: Int = min(end - first - 1, self._cap + 1)
        self._clear(end, end + rows)
        for i in range(first, second):
            for j in range(second, end):
                at: Int = (end + min(i - first + j - second, self._cap)) * width
                for q in range(width):
                    value: Real = self._values[i * width + q] * self._values[j * width + q]
                    exponent: Int = self._exponents[i * width + q] + self._exponents[j * width + q]
                    self._add(at + q, value, exponent)
        self._top -= 1
        self._move_down(end, first, rows)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _close(self, row: Int, at: Int) -> Nothing:
        width: Int = self._width
        self._values[at], self._exponents[at] = 0, _NONE
        for q in range(width):
            value: Real = self._values[row * width + q] * self._values[width + q]
            self._add(at, value, self._exponents[row * width + q] + self._exponents[width + q])
        self._put(at, self._values[at], self._exponents[at])

    def push(self, inner: Int, leaves: Int, is_root: Flag) -> None:
        """A node whose children are the last `inner` polynomials, and so many leaves."""
        width: Int = self._width
        with cython.nogil:
            if not inner:
                self._top += 1
                self._starts[self._top] = self._starts[self._top - 1] + 1
                for q in range(width):
                    self._put(self._starts[self._top - 1] * width + q, 1.0, 0)
            for _ in range(inner - 1):
                self._multiply()
            start: Int = self._starts[self._top - 1]
            end: Int = self._starts[self._top]
            for row in range(start, end):
                for _ in range(leaves):
                    for q in range(width):
                        at: Int = row * width + q
                        self._put(at, self._values[at] * self._values[q], self._exponents[at])
            if not is_root:
                self._choose(start, end)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _choose(self, start: Int, end: Int) -> Nothing:
        """The node's own cluster is shared, with y·close(P), or is not, with the rest of P."""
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
            for q in range(width):
                closed: Real = self._values[spare] * self._values[q]
                self._add(shared + q, closed, exponent)
                self._add(missed + q, -closed, exponent)
                at: Int = row * width + q
                self._add(missed + q, self._values[at], self._exponents[at])
        self._move_down(end, start, rows)

    def closed(self) -> list[tuple[float, int]]:
        """For each power of the mark, a mantissa and a power of two."""
        spare: Int = self._starts[1] * self._width
        result = []
        for row in range(2, self._starts[1]):
            self._close(row, spare)
            result.append((self._values[spare], 64 * self._exponents[spare]))
        return result
