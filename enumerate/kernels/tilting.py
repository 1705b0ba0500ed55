"""The root recurrence of a statistic at u = 2^t·e^(iθ), in floating point.

A number is a mantissa and a power of two, so nothing overflows. t has few bits, so t·toll is exact.
"""

from array import array
from typing import Any

import cython
from cython.cimports.libc.math import cos, floor, sin

from enumerate.kernels.words import (
    Constant,
    Flag,
    Int,
    Ints,
    Long,
    Longs,
    Nothing,
    Real,
    Reals,
    zeros,
)

if cython.compiled:
    from cython.cimports.cpython.exc import PyErr_CheckSignals

TILE = 32
_TILE = cython.declare(Constant, 32)
# A term that is so many halvings below the largest is left out.
_NEGLIGIBLE = cython.declare(Constant, 90)
# So many sizes take their splits together, so many at a time, while those are in the cache.
_SIZES = cython.declare(Constant, 16)
_GROUP = cython.declare(Constant, 4)
# Compiled code sees Ctrl-C only when it asks, which it does once in this many sizes.
_SIZES_BETWEEN_SIGNALS = cython.declare(Constant, 256)
_HALVES = cython.declare(Reals, array("d", [0.5**k for k in range(90)]))


@cython.final
@cython.cclass
class _Column:
    """For each size, a polynomial at 2^t, with the mean and variance of its tilted law."""

    mantissas: Reals
    exponents: Longs
    means: Reals
    variances: Reals

    def __init__(self, n: Int) -> None:
        self.mantissas, self.exponents = zeros("d", n + 1), zeros("q", n + 1)
        self.means, self.variances = zeros("d", n + 1), zeros("d", n + 1)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def put(self, m: Int, mantissa: Real, exponent: Long, mean: Real, variance: Real) -> Nothing:
        while mantissa >= 2:
            mantissa, exponent = mantissa / 2, exponent + 1
        while 0 < mantissa < 1:
            mantissa, exponent = mantissa * 2, exponent - 1
        self.mantissas[m], self.exponents[m] = mantissa, exponent
        self.means[m], self.variances[m] = mean, variance

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def shift(self, m: Int, source: "_Column", at: Int, toll: Long, t: Real, power: Int) -> Nothing:
        """Size m becomes u^toll times size `at` of a column that was tilted by u^power."""
        whole: Real = floor(t * toll)
        self.put(
            m,
            source.mantissas[at] * 2.0 ** (t * toll - whole),
            source.exponents[at] + cython.cast(Long, whole),
            power * source.means[at] + toll,
            power * power * source.variances[at],
        )

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def add(self, m: Int, other: "_Column", factor: Real) -> Real:
        """Add `factor` times the other's size m, and return its share of the sum."""
        top: Long = max(self.exponents[m], other.exponents[m])
        own: Real = self.mantissas[m] * 0.5 ** cython.cast(Real, top - self.exponents[m])
        added: Real = (
            factor * other.mantissas[m] * 0.5 ** cython.cast(Real, top - other.exponents[m])
        )
        share: Real = added / (own + added)
        apart: Real = other.means[m] - self.means[m]
        variance: Real = (1 - share) * (self.variances[m] + share * apart * apart)
        variance += share * other.variances[m]
        self.put(m, own + added, top, self.means[m] + share * apart, variance)
        return share


@cython.final
@cython.cclass
class Tilted:
    """Q_m of `kernels.modular.split_values` up to m = n. `doubled` is the same at 2t, for twins.

    With `forests`, Q_m = Σ (a/m)·S_a·(Q_b + S_b), S_a being u^smaller[a]·Q_a; `larger` is 0.
    """

    # How many terms are not negligible.
    terms = cython.declare(Long, visibility="readonly")
    _n: Int
    _smaller: Longs
    _larger: Longs
    _scales: Reals
    _size_scales: Reals
    _forests: Flag
    _doubled: Any
    own = cython.declare(_Column, visibility="readonly")
    _left: _Column
    _right: _Column
    # The splits that count; the share of the twins, or of S_m among the forests; and what turns
    # a term into its share.
    _first: Ints
    _last: Ints
    _shares: Reals
    _tops: Longs
    _norms: Reals

    def __init__(self, n: Int, t: Real, recurrence: Any, doubled: Any) -> None:
        self._smaller, self._larger, self._scales, self._size_scales, self._forests = recurrence
        self._n, self._doubled, self.terms = n, doubled, 0
        self.own, self._left, self._right = _Column(n), _Column(n), _Column(n)
        self._first, self._last = zeros("i", n + 1), zeros("i", n + 1)
        self._shares = zeros("d", n + 1)
        self._norms = zeros("d", n + 1)
        self._tops = zeros("q", n + 1)
        twins: _Column = _Column(n)
        has_twins: Flag = doubled is not None
        doubles: _Column = doubled.own if has_twins else twins
        with cython.nogil:
            self.own.put(1, 1.0, 0, 0.0, 0.0)
            for m in range(1, n + 1):
                _check_signals(m)
                if m > 1:
                    self._sum_splits(m)
                if has_twins and m % 2 == 0:
                    toll: Long = self._smaller[m // 2] + self._larger[m // 2]
                    twins.shift(m, doubles, m // 2, toll, t, 2)
                    self._shares[m] = self.own.add(m, twins, self._scales[m])
                    self._norms[m] *= 1 - self._shares[m]
                self._left.shift(m, self.own, m, self._smaller[m], t, 1)
                self._right.shift(m, self.own, m, self._larger[m], t, 1)
                if self._forests and m == 1:
                    self._right.shift(1, self.own, 1, self._smaller[1], t, 1)
                    self._shares[1] = 1
                elif self._forests:
                    self._shares[m] = self._right.add(m, self._left, 1.0)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _term(self, m: Int, a: Int) -> Real:
        below: Long = self._tops[m] - self._left.exponents[a] - self._right.exponents[m - a]
        if below >= _NEGLIGIBLE:
            return 0.0
        factor: Real = self._scales[m] + self._size_scales[m] * a * (m - a)
        factor = self._scales[m] * a if self._forests else factor if 2 * a == m else 2 * factor
        return factor * self._left.mantissas[a] * self._right.mantissas[m - a] * _HALVES[below]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _sum_splits(self, m: Int) -> Nothing:
        first: Int = 1
        last: Int = m - 1 if self._forests else m // 2
        best: Int = 1
        top: Long = self._left.exponents[1] + self._right.exponents[m - 1]
        for a in range(2, last + 1):
            if self._left.exponents[a] + self._right.exponents[m - a] > top:
                best, top = a, self._left.exponents[a] + self._right.exponents[m - a]
        self._tops[m] = top
        while first < best and not self._term(m, first):
            first += 1
        while last > best and not self._term(m, last):
            last -= 1
        centre: Real = self._left.means[best] + self._right.means[m - best]
        total: Real = 0
        mean: Real = 0
        squares: Real = 0
        for a in range(first, last + 1):
            term: Real = self._term(m, a)
            apart: Real = self._left.means[a] + self._right.means[m - a] - centre
            total, mean = total + term, mean + term * apart
            squares += term * (
                self._left.variances[a] + self._right.variances[m - a] + apart * apart
            )
        mean /= total
        self.own.put(m, total, top, centre + mean, max(squares / total - mean * mean, 0.0))
        self._first[m], self._last[m], self._norms[m] = first, last, 1 / total
        self.terms += last - first + 1

    def result(self) -> tuple[float, int, float, float]:
        """The mantissa and exponent of Q_n, and the mean and variance of its law."""
        own, n = self.own, self._n
        return own.mantissas[n], own.exponents[n], own.means[n], own.variances[n]

    def values(self) -> tuple[Any, Any]:
        """The mantissas and exponents of all sizes."""
        return self.own.mantissas, self.own.exponents

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _add_splits(
        self, m: Int, low: Int, high: Int, left: Reals, right: Reals, own: Reals
    ) -> Nothing:
        """Those whose first side has low to high − 1 leaves. `right` starts a group late."""
        width: Int = 2 * _TILE
        shares = cython.declare(cython.double[4])
        sums = cython.declare(cython.double[64])
        a: Int = max(low, self._first[m])
        high = min(high, self._last[m] + 1)
        if a >= high:
            return
        for k in range(width):
            sums[k] = 0
        while a < high:
            for q in range(_GROUP):
                shares[q] = self._term(m, a + q) * self._norms[m] if a + q < high else 0.0
            for k in range(_TILE if shares[0] + shares[1] + shares[2] + shares[3] else 0):
                for q in range(_GROUP):
                    i: Int = (a + q) * width + k
                    j: Int = (m - a - q + _GROUP) * width + k
                    x: Real = shares[q] * left[i]
                    y: Real = shares[q] * left[i + _TILE]
                    sums[k] += x * right[j] - y * right[j + _TILE]
                    sums[_TILE + k] += x * right[j + _TILE] + y * right[j]
            a += _GROUP
        for k in range(width):
            own[m * width + k] += sums[k]

    def characteristic(self, turns: Longs, period: Long) -> Any:
        """Q_m(2^t·e^(iθ))/Q_m(2^t) at a tile of θ = 2π·turns/period. For each size the real parts
        come first, and then the imaginary ones."""
        width: Int = 2 * _TILE
        result = zeros("d", (self._n + 1) * width)
        own: Reals = result
        left: Reals = zeros("d", (self._n + 1 + _GROUP) * width)
        right: Reals = zeros("d", (self._n + 1 + _GROUP) * width)
        twins: Reals = own
        k: Int
        has_twins: Flag = self._doubled is not None
        if has_twins:
            twins = self._doubled.characteristic(
                array("q", [2 * j % period for j in turns]), period
            )
        with cython.nogil:
            for k in range(_TILE):
                own[width + k] = 1
            for m in range(1, self._n + 1):
                _check_signals(m)
                at: Int = m * width
                known: Int = max(m - m % _SIZES, _SIZES)
                for chunk in range(1, m // _SIZES if m == known else 0):
                    for later in range(m, min(m + _SIZES, self._n + 1)):
                        a: Int = chunk * _SIZES
                        self._add_splits(later, a, a + _SIZES, left, right, own)
                self._add_splits(m, 1, _SIZES, left, right, own)
                self._add_splits(m, known, m, left, right, own)
                if has_twins and m % 2 == 0:
                    toll: Long = self._smaller[m // 2] + self._larger[m // 2]
                    _rotate(twins, m // 2 * width, left, 0, toll, turns, period)
                    for k in range(width):
                        own[at + k] += self._shares[m] * left[k]
                if self._forests or 2 * m <= self._n:
                    _rotate(own, at, left, at, self._smaller[m], turns, period)
                _rotate(own, at, right, at + _GROUP * width, self._larger[m], turns, period)
                for k in range(at, at + width * self._forests):
                    j: Int = k + _GROUP * width
                    right[j] += self._shares[m] * (left[k] - right[j])
        return result


@cython.cfunc
@cython.nogil
@cython.exceptval(-1)
def _check_signals(m: Int) -> Int:
    """Run Python's signal handlers if size `m` is due for it, and raise what they raise."""
    if cython.compiled and m % _SIZES_BETWEEN_SIGNALS == 0:
        with cython.gil:
            PyErr_CheckSignals()
    return 0


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _rotate(
    source: Reals, start: Int, target: Reals, at: Int, toll: Long, turns: Longs, period: Long
) -> Nothing:
    for k in range(_TILE):
        angle: Real = turns[k] * max(toll, -toll) % period * (6.283185307179586 / period)
        x: Real = cos(angle)
        y: Real = sin(angle) if toll > 0 else -sin(angle)
        target[at + k] = x * source[start + k] - y * source[start + _TILE + k]
        target[at + _TILE + k] = x * source[start + _TILE + k] + y * source[start + k]
