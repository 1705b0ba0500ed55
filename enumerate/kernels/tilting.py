"""The root recurrence of a statistic at u = 2^t·e^(iθ), in floating point.

A number is a mantissa and a power of two, so nothing overflows. t has few bits, so t·toll is exact.
"""

from array import array
from typing import Any

import cython
from cython.cimports.libc.math import cos, floor, ldexp, sin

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
_SIZES = cython.declare(Constant, 64)
_GROUP = cython.declare(Constant, 8)
# So many neighbouring sizes share the rows that they load.
_BAND = cython.declare(Constant, 4)
# A row holds the real parts of a tile, its imaginary parts, and their sums. A complex product then
# takes three real ones instead of four.
_ROW = cython.declare(Constant, 96)
# A run of sizes shares one power of two until an exponent has drifted this far from it.
_DRIFT = cython.declare(Constant, 300)
# A smaller part of a characteristic function counts as 0, which is far within its rounding error.
_VANISHED = cython.declare(Real, 0.5**80)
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
    # The extra toll of a node with equal sides, and u to that power.
    _tie: Long
    _tie_mantissa: Real
    _tie_exponent: Long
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
    # For each size, the first size of its run, and the first of the next run.
    _run_starts: Ints
    _run_stops: Ints

    def __init__(self, n: Int, t: Real, recurrence: Any, doubled: Any) -> None:
        self._smaller, self._larger, self._tie = recurrence[:3]
        self._scales, self._size_scales, self._forests = recurrence[3:]
        self._tie_exponent = cython.cast(Long, floor(t * self._tie))
        self._tie_mantissa = 2.0 ** (t * self._tie - self._tie_exponent)
        self._run_starts, self._run_stops = zeros("i", n + 1), zeros("i", n + 1)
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
                    toll: Long = self._smaller[m // 2] + self._larger[m // 2] + self._tie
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
            self._find_runs()

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _find_runs(self) -> Nothing:
        start: Int = 1
        stop: Int = self._n + 1
        for m in range(1, self._n + 1):
            left: Long = self._left.exponents[m] - self._left.exponents[start]
            right: Long = self._right.exponents[m] - self._right.exponents[start]
            if max(left, -left, right, -right) > _DRIFT:
                start = m
            self._run_starts[m] = start
        for m in range(self._n, 0, -1):
            self._run_stops[m] = stop
            if self._run_starts[m] == m:
                stop = m

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _factor(self, m: Int, a: Int) -> Real:
        """The model's weight of a split, in both orders if the tree is binary."""
        if self._forests:
            return self._scales[m] * a
        return 2 * (self._scales[m] + self._size_scales[m] * a * (m - a))

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _term(self, m: Int, a: Int) -> Real:
        below: Long = self._tops[m] - self._left.exponents[a] - self._right.exponents[m - a]
        if below >= _NEGLIGIBLE:
            return 0.0
        mantissa: Real = self._left.mantissas[a] * self._right.mantissas[m - a]
        return self._factor(m, a) * mantissa * _HALVES[below]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _tied_term(self, m: Int) -> Real:
        """The term of the split into equal sides, or 0 if there is none."""
        a: Int = m // 2
        below: Long = self._tops[m] - self._left.exponents[a] - self._right.exponents[a]
        below -= self._tie_exponent
        if self._forests or m % 2 or below >= _NEGLIGIBLE:
            return 0.0
        mantissa: Real = self._left.mantissas[a] * self._right.mantissas[a] * self._tie_mantissa
        return self._factor(m, a) / 2 * mantissa * _HALVES[below]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _sum_splits(self, m: Int) -> Nothing:
        first: Int = 1
        last: Int = m - 1 if self._forests else (m - 1) // 2
        half: Int = m // 2
        best: Int = half
        top: Long = self._left.exponents[half] + self._right.exponents[m - half]
        tie: Long = self._tie if half > last else 0
        if tie:
            top += self._tie_exponent
        tied_mean: Real = self._left.means[half] + self._right.means[m - half] + tie
        for a in range(1, last + 1):
            if self._left.exponents[a] + self._right.exponents[m - a] > top:
                best, top = a, self._left.exponents[a] + self._right.exponents[m - a]
        self._tops[m] = top
        while first <= last and not self._term(m, first):
            first += 1
        while last > first and not self._term(m, last):
            last -= 1
        centre: Real = self._left.means[best] + self._right.means[m - best]
        if best == half:
            centre = tied_mean
        total: Real = self._tied_term(m)
        apart: Real = tied_mean - centre
        mean: Real = total * apart
        squares: Real = total * (
            self._left.variances[half] + self._right.variances[half] + apart * apart
        )
        for a in range(first, last + 1):
            term: Real = self._term(m, a)
            apart = self._left.means[a] + self._right.means[m - a] - centre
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
        """Add those whose first side has low to high − 1 leaves."""
        factors = cython.declare(cython.double[8])
        sums = cython.declare(cython.double[96])
        is_even: Flag = not self._forests and self._size_scales[m] == 0
        a: Int = max(low, self._first[m])
        high = min(high, self._last[m] + 1)
        while a < high:
            # Until `stop`, neither side leaves its run.
            stop: Int = min(high, self._run_stops[a], m - self._run_starts[m - a] + 1)
            scale: Real = self._share_of_run(m, a) * (self._factor(m, a) if is_even else 1.0)
            for k in range(_ROW):
                sums[k] = 0
            while a < stop:
                i: Int = a * _ROW
                j: Int = (m - a) * _ROW
                if is_even and a + _GROUP <= stop:
                    for k in range(_ROW):
                        for q in range(_GROUP):
                            sums[k] += left[i + q * _ROW + k] * right[j - q * _ROW + k]
                elif a + _GROUP <= stop:
                    for q in range(_GROUP):
                        factors[q] = self._factor(m, a + q)
                    for k in range(_ROW):
                        for q in range(_GROUP):
                            sums[k] += factors[q] * left[i + q * _ROW + k] * right[j - q * _ROW + k]
                else:
                    factor: Real = 1.0 if is_even else self._factor(m, a)
                    for k in range(_ROW):
                        sums[k] += factor * left[i + k] * right[j + k]
                a += _GROUP if a + _GROUP <= stop else 1
            at: Int = 2 * _TILE * m
            for k in range(_TILE):
                own[at + k] += scale * (sums[k] - sums[_TILE + k])
                own[at + _TILE + k] += scale * (sums[2 * _TILE + k] - sums[k] - sums[_TILE + k])

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _share_of_run(self, m: Int, a: Int) -> Real:
        """What turns the product of two rows into a share of size m, but for the model's factor."""
        exponent: Long = self._left.exponents[self._run_starts[a]] - self._tops[m]
        exponent += self._right.exponents[self._run_starts[m - a]]
        return ldexp(self._norms[m], cython.cast(cython.int, max(exponent, -2000)))

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _add_band(
        self, m: Int, a: Int, high: Int, left: Reals, right: Reals, own: Reals
    ) -> Nothing:
        """As `_add_splits`, for a band of sizes from m. Most of an inversion's time goes here."""
        sums = cython.declare(cython.double[384])
        end: Int = min(m + _BAND, self._n + 1)
        is_regular: Flag = end == m + _BAND and not self._forests
        for size in range(m, end):
            if self._size_scales[size] or a < self._first[size] or high > self._last[size] + 1:
                is_regular = False
        while a < high:
            stop: Int = min(high, self._run_stops[a], m - self._run_starts[end - 1 - a] + 1)
            if not is_regular or stop < a + _GROUP:
                stop = min(a + _GROUP, high) if is_regular else high
                for size in range(m, end):
                    self._add_splits(size, a, stop, left, right, own)
                a = stop
                continue
            for k in range(_BAND * _ROW):
                sums[k] = 0
            while a + _GROUP <= stop:
                i: Int = a * _ROW
                j: Int = (m - a) * _ROW
                for k in range(_ROW):
                    for q in range(_GROUP):
                        for r in range(_BAND):
                            sums[r * _ROW + k] += (
                                left[i + q * _ROW + k] * right[j + (r - q) * _ROW + k]
                            )
                a += _GROUP
            for r in range(_BAND):
                scale: Real = self._share_of_run(m + r, a - 1) * self._factor(m + r, a - 1)
                i, j = 2 * _TILE * (m + r), r * _ROW
                for k in range(_TILE):
                    reals: Real = sums[j + k]
                    imaginaries: Real = sums[j + _TILE + k]
                    own[i + k] += scale * (reals - imaginaries)
                    own[i + _TILE + k] += scale * (sums[j + 2 * _TILE + k] - reals - imaginaries)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _store(self, m: Int, column: _Column, tile: Reals, rows: Reals) -> Nothing:
        """Make row m the tile times the column's value, in the unit of its run."""
        drift: Long = column.exponents[m] - column.exponents[self._run_starts[m]]
        weight: Real = ldexp(column.mantissas[m], cython.cast(cython.int, drift))
        for k in range(_TILE):
            x: Real = weight * tile[k]
            y: Real = weight * tile[_TILE + k]
            at: Int = m * _ROW + k
            rows[at], rows[at + _TILE], rows[at + 2 * _TILE] = x, y, x + y

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _equal_sides(self, m: Int, own: Reals, twins: Reals, tile: Reals) -> Nothing:
        """Fill the tile with the share of the splits into equal sides, without their toll."""
        share: Real = self._tied_term(m) * self._norms[m]
        for k in range(_TILE):
            i: Int = m * _TILE + k
            x: Real = own[i]
            y: Real = own[i + _TILE]
            tile[k] = share * (x * x - y * y) + self._shares[m] * twins[i]
            tile[_TILE + k] = share * 2 * x * y + self._shares[m] * twins[i + _TILE]

    def characteristic(self, turns: Longs, period: Long) -> Any:
        """Q_m(2^t·e^(iθ))/Q_m(2^t) at a tile of θ = 2π·turns/period. For each size the real parts
        come first, and then the imaginary ones."""
        width: Int = 2 * _TILE
        result = zeros("d", (self._n + 1) * width)
        own: Reals = result
        left: Reals = zeros("d", (self._n // (1 if self._forests else 2) + 1) * _ROW)
        right: Reals = zeros("d", (self._n + 1) * _ROW)
        first: Reals = zeros("d", width)
        second: Reals = zeros("d", width)
        twins: Reals = own
        k: Int
        # The largest size so far at which the function has not vanished on the whole tile.
        alive: Int = 1
        if self._doubled is not None:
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
                    a: Int = chunk * _SIZES
                    for band in range(min(_SIZES, self._n + _BAND - m) // _BAND):
                        later: Int = m + band * _BAND
                        self._add_band(later, max(a, later - alive), a + _SIZES, left, right, own)
                self._add_splits(m, max(1, m - alive), _SIZES, left, right, own)
                self._add_splits(m, known, m, left, right, own)
                if m % 2 == 0 and not self._forests:
                    toll: Long = self._smaller[m // 2] + self._larger[m // 2] + self._tie
                    self._equal_sides(m, own, twins, first)
                    _rotate(first, 0, second, toll, turns, period)
                    for k in range(width):
                        own[at + k] += second[k]
                for k in range(at, at + width):
                    if -_VANISHED < own[k] < _VANISHED:
                        own[k] = 0
                    else:
                        alive = m
                if alive < m:
                    continue
                if self._forests or 2 * m <= self._n:
                    _rotate(own, at, first, self._smaller[m], turns, period)
                    self._store(m, self._left, first, left)
                _rotate(own, at, second, self._larger[m], turns, period)
                for k in range(width * self._forests):
                    second[k] += self._shares[m] * (first[k] - second[k])
                self._store(m, self._right, second, right)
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
    source: Reals, start: Int, target: Reals, toll: Long, turns: Longs, period: Long
) -> Nothing:
    for k in range(_TILE):
        angle: Real = turns[k] * max(toll, -toll) % period * (6.283185307179586 / period)
        x: Real = cos(angle)
        y: Real = sin(angle) if toll > 0 else -sin(angle)
        target[k] = x * source[start + k] - y * source[start + _TILE + k]
        target[_TILE + k] = x * source[start + _TILE + k] + y * source[start + k]
