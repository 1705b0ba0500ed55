"""Evaluate the root recurrence of a statistic at u = 2^t·e^(iθ), in floating point.

This is the exponential tilting of "Tails by inversion" in docs/methods.md. A number is a mantissa
and a power of two, so nothing overflows. t has few bits, so t·toll is exact.

A *tile* holds a complex number for each of `TILE` angles: the real parts, and then the imaginary
parts. `ratios` has a tile of Q_m(2^t·e^(iθ))/Q_m(2^t) for each size m. `left` and `right` have a
row of `_ROW` reals for each size, as the first and as the second side of a split.
"""

from array import array
from math import tau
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

# The number of angles that go through the recurrence together.
_TILE = cython.declare(Constant, 32)
TILE = _TILE
# A term that is this many powers of two below the largest is left out.
_NEGLIGIBLE = cython.declare(Constant, 90)
# This many sizes take their splits together, while the rows of those are in the cache.
_SIZES = cython.declare(Constant, 64)
# The number of splits that are summed before a store.
_GROUP = cython.declare(Constant, 8)
# This many neighbouring sizes share the rows that they load.
_BAND = cython.declare(Constant, 4)
# A row holds the real parts of a tile, its imaginary parts, and their sums. A complex product then
# takes three real ones instead of four.
_ROW = cython.declare(Constant, 96)
# Cython takes only a literal as the size of a C array. These are the ones that are written below.
if (_GROUP, _ROW, _BAND * _ROW) != (8, 96, 384) or _ROW != 3 * _TILE:
    raise RuntimeError("the sizes of the C arrays do not match the constants")
# A run of sizes shares one power of two until an exponent has drifted this far from it.
_DRIFT = cython.declare(Constant, 300)
# A smaller part of a characteristic function counts as 0, which is far within its rounding error.
_VANISHED = cython.declare(Real, 0.5**80)
# Compiled code sees Ctrl-C only when it asks, which it does once in this many sizes.
_SIZES_BETWEEN_SIGNALS = cython.declare(Constant, 256)
_HALVES = cython.declare(Reals, array("d", [0.5**k for k in range(_NEGLIGIBLE)]))
# Two to this power is 0 as a double, and the exponent still fits in a C int.
_UNDERFLOW = cython.declare(Constant, -2000)
_FULL_TURN = cython.declare(Real, tau)


@cython.final
@cython.cclass
class _Column:
    """For each size, a polynomial at 2^t, and the mean and variance of its tilted distribution."""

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
        """Store the entry for size m, with its mantissa brought into [1, 2)."""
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
        """Set size m to u^toll times size `at` of a column that was tilted by u^power."""
        integer_part: Real = floor(t * toll)
        self.put(
            m,
            source.mantissas[at] * 2.0 ** (t * toll - integer_part),
            source.exponents[at] + cython.cast(Long, integer_part),
            power * source.means[at] + toll,
            power * power * source.variances[at],
        )

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def add(self, m: Int, other: "_Column", factor: Real) -> Real:
        """Add `factor` times the entry of `other` for size m, and return its share of the sum."""
        top: Long = max(self.exponents[m], other.exponents[m])
        present: Real = self.mantissas[m] * 0.5 ** cython.cast(Real, top - self.exponents[m])
        added: Real = (
            factor * other.mantissas[m] * 0.5 ** cython.cast(Real, top - other.exponents[m])
        )
        share: Real = added / (present + added)
        apart: Real = other.means[m] - self.means[m]
        variance: Real = (1 - share) * (self.variances[m] + share * apart * apart)
        variance += share * other.variances[m]
        self.put(m, present + added, top, self.means[m] + share * apart, variance)
        return share


@cython.final
@cython.cclass
class Tilted:
    """The polynomials Q_m of `kernels.modular.split_values` at 2^t, for m up to n.

    `doubled` is the same recurrence at 2t if there are twins, and None otherwise. With `forests`,
    Q_m = Σ (a/m)·S_a·(Q_b + S_b), where S_a is u^smaller[a]·Q_a, and `larger` is 0.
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
    # Q_m itself, and Q_m times its toll as the first and as the second side of a split.
    column = cython.declare(_Column, visibility="readonly")
    _left: _Column
    _right: _Column
    # For each size, the first and last split that is not negligible.
    _first: Ints
    _last: Ints
    # For each size, the share of the twins in Q_m, or of S_m in Q_m + S_m for forests.
    _shares: Reals
    # For each size, the exponent of the largest term, and the factor that makes a term a share.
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
        self.column, self._left, self._right = _Column(n), _Column(n), _Column(n)
        self._first, self._last = zeros("i", n + 1), zeros("i", n + 1)
        self._shares = zeros("d", n + 1)
        self._norms = zeros("d", n + 1)
        self._tops = zeros("q", n + 1)
        twins: _Column = _Column(n)
        has_twins: Flag = doubled is not None
        doubles: _Column = doubled.column if has_twins else twins
        with cython.nogil:
            self.column.put(1, 1.0, 0, 0.0, 0.0)
            for m in range(1, n + 1):
                _check_signals(m)
                if m > 1:
                    self._sum_splits(m)
                if has_twins and m % 2 == 0:
                    toll: Long = self._smaller[m // 2] + self._larger[m // 2] + self._tie
                    twins.shift(m, doubles, m // 2, toll, t, 2)
                    self._shares[m] = self.column.add(m, twins, self._scales[m])
                    self._norms[m] *= 1 - self._shares[m]
                self._left.shift(m, self.column, m, self._smaller[m], t, 1)
                self._right.shift(m, self.column, m, self._larger[m], t, 1)
                if self._forests and m == 1:
                    self._right.shift(1, self.column, 1, self._smaller[1], t, 1)
                    self._shares[1] = 1
                elif self._forests:
                    self._shares[m] = self._right.add(m, self._left, 1.0)
            self._find_runs()

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _find_runs(self) -> Nothing:
        """Divide the sizes into runs whose exponents are close enough to share a power of two."""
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
        """Return the model's weight of the split (a, m − a), in both orders for a binary tree."""
        if self._forests:
            return self._scales[m] * a
        return 2 * (self._scales[m] + self._size_scales[m] * a * (m - a))

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _term(self, m: Int, a: Int) -> Real:
        """Return the term of the split (a, m − a) in units of 2^tops[m], or 0 if negligible."""
        below: Long = self._tops[m] - self._left.exponents[a] - self._right.exponents[m - a]
        if below >= _NEGLIGIBLE:
            return 0.0
        mantissa: Real = self._left.mantissas[a] * self._right.mantissas[m - a]
        return self._factor(m, a) * mantissa * _HALVES[below]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _tied_term(self, m: Int) -> Real:
        """Return the term of the split into equal sides, or 0 if there is none."""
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
        """Compute Q_m with its mean and variance, and record which splits are not negligible."""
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
        self.column.put(m, total, top, centre + mean, max(squares / total - mean * mean, 0.0))
        self._first[m], self._last[m], self._norms[m] = first, last, 1 / total
        self.terms += last - first + 1

    def result(self) -> tuple[float, int, float, float]:
        """Return the mantissa and exponent of Q_n, and its distribution's mean and variance."""
        column, n = self.column, self._n
        return column.mantissas[n], column.exponents[n], column.means[n], column.variances[n]

    def values(self) -> tuple[Any, Any]:
        """Return the mantissas and exponents of all sizes."""
        return self.column.mantissas, self.column.exponents

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _add_splits(
        self, m: Int, low: Int, high: Int, left: Reals, right: Reals, ratios: Reals
    ) -> Nothing:
        """Add to tile m of `ratios` the splits whose first side has a size in range(low, high)."""
        factors = cython.declare(cython.double[8])  # _GROUP
        sums = cython.declare(cython.double[96])  # _ROW
        has_one_factor: Flag = not self._forests and self._size_scales[m] == 0
        a: Int = max(low, self._first[m])
        high = min(high, self._last[m] + 1)
        while a < high:
            # Until `stop`, neither side leaves its run.
            stop: Int = min(high, self._run_stops[a], m - self._run_starts[m - a] + 1)
            scale: Real = self._share_of_run(m, a) * (self._factor(m, a) if has_one_factor else 1.0)
            for k in range(_ROW):
                sums[k] = 0
            while a < stop:
                i: Int = a * _ROW
                j: Int = (m - a) * _ROW
                if has_one_factor and a + _GROUP <= stop:
                    for k in range(_ROW):
                        for split in range(_GROUP):
                            sums[k] += left[i + split * _ROW + k] * right[j - split * _ROW + k]
                elif a + _GROUP <= stop:
                    for split in range(_GROUP):
                        factors[split] = self._factor(m, a + split)
                    for k in range(_ROW):
                        for split in range(_GROUP):
                            sums[k] += (
                                factors[split]
                                * left[i + split * _ROW + k]
                                * right[j - split * _ROW + k]
                            )
                else:
                    factor: Real = 1.0 if has_one_factor else self._factor(m, a)
                    for k in range(_ROW):
                        sums[k] += factor * left[i + k] * right[j + k]
                a += _GROUP if a + _GROUP <= stop else 1
            at: Int = 2 * _TILE * m
            for k in range(_TILE):
                ratios[at + k] += scale * (sums[k] - sums[_TILE + k])
                ratios[at + _TILE + k] += scale * (sums[2 * _TILE + k] - sums[k] - sums[_TILE + k])

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _share_of_run(self, m: Int, a: Int) -> Real:
        """Return what turns a product of two rows into a share of Q_m, apart from `_factor`."""
        exponent: Long = self._left.exponents[self._run_starts[a]] - self._tops[m]
        exponent += self._right.exponents[self._run_starts[m - a]]
        return ldexp(self._norms[m], cython.cast(cython.int, max(exponent, _UNDERFLOW)))

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _add_band(
        self, m: Int, a: Int, high: Int, left: Reals, right: Reals, ratios: Reals
    ) -> Nothing:
        """Add the splits in range(a, high) to the tiles of `_BAND` sizes from m.

        Most of the time of an inversion is spent here.
        """
        sums = cython.declare(cython.double[384])  # _BAND * _ROW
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
                    self._add_splits(size, a, stop, left, right, ratios)
                a = stop
                continue
            for k in range(_BAND * _ROW):
                sums[k] = 0
            while a + _GROUP <= stop:
                i: Int = a * _ROW
                j: Int = (m - a) * _ROW
                for k in range(_ROW):
                    for split in range(_GROUP):
                        for member in range(_BAND):
                            sums[member * _ROW + k] += (
                                left[i + split * _ROW + k] * right[j + (member - split) * _ROW + k]
                            )
                a += _GROUP
            for member in range(_BAND):
                scale: Real = self._share_of_run(m + member, a - 1) * self._factor(
                    m + member, a - 1
                )
                i, j = 2 * _TILE * (m + member), member * _ROW
                for k in range(_TILE):
                    reals: Real = sums[j + k]
                    imaginaries: Real = sums[j + _TILE + k]
                    ratios[i + k] += scale * (reals - imaginaries)
                    ratios[i + _TILE + k] += scale * (sums[j + 2 * _TILE + k] - reals - imaginaries)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _store(self, m: Int, column: _Column, tile: Reals, rows: Reals) -> Nothing:
        """Set row m to the tile times the column's value, in the unit of its run."""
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
    def _equal_sides(self, m: Int, ratios: Reals, twins: Reals, tile: Reals) -> Nothing:
        """Fill the tile with the share of the splits into equal sides, without their toll."""
        share: Real = self._tied_term(m) * self._norms[m]
        for k in range(_TILE):
            i: Int = m * _TILE + k
            x: Real = ratios[i]
            y: Real = ratios[i + _TILE]
            tile[k] = share * (x * x - y * y) + self._shares[m] * twins[i]
            tile[_TILE + k] = share * 2 * x * y + self._shares[m] * twins[i + _TILE]

    def characteristic(self, turns: Longs, period: Long) -> Any:
        """Return Q_m(2^t·e^(iθ))/Q_m(2^t) for each size m, at a tile of θ = 2π·turns/period."""
        width: Int = 2 * _TILE
        result = zeros("d", (self._n + 1) * width)
        ratios: Reals = result
        left: Reals = zeros("d", (self._n // (1 if self._forests else 2) + 1) * _ROW)
        right: Reals = zeros("d", (self._n + 1) * _ROW)
        first: Reals = zeros("d", width)
        second: Reals = zeros("d", width)
        twins: Reals = ratios
        k: Int
        # The largest size so far at which the function has not vanished on the whole tile.
        last_nonzero: Int = 1
        if self._doubled is not None:
            twins = self._doubled.characteristic(
                array("q", [2 * j % period for j in turns]), period
            )
        with cython.nogil:
            for k in range(_TILE):
                ratios[width + k] = 1
            for m in range(1, self._n + 1):
                _check_signals(m)
                at: Int = m * width
                known: Int = max(m - m % _SIZES, _SIZES)
                for chunk in range(1, m // _SIZES if m == known else 0):
                    a: Int = chunk * _SIZES
                    for band in range(min(_SIZES, self._n + _BAND - m) // _BAND):
                        later: Int = m + band * _BAND
                        self._add_band(
                            later, max(a, later - last_nonzero), a + _SIZES, left, right, ratios
                        )
                self._add_splits(m, max(1, m - last_nonzero), _SIZES, left, right, ratios)
                self._add_splits(m, known, m, left, right, ratios)
                if m % 2 == 0 and not self._forests:
                    toll: Long = self._smaller[m // 2] + self._larger[m // 2] + self._tie
                    self._equal_sides(m, ratios, twins, first)
                    _rotate(first, 0, second, toll, turns, period)
                    for k in range(width):
                        ratios[at + k] += second[k]
                for k in range(at, at + width):
                    if -_VANISHED < ratios[k] < _VANISHED:
                        ratios[k] = 0
                    else:
                        last_nonzero = m
                if last_nonzero < m:
                    continue
                if self._forests or 2 * m <= self._n:
                    _rotate(ratios, at, first, self._smaller[m], turns, period)
                    self._store(m, self._left, first, left)
                _rotate(ratios, at, second, self._larger[m], turns, period)
                for k in range(width if self._forests else 0):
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
    """Set `target` to the tile of `source` at `start` times e^(iθ·toll)."""
    for k in range(_TILE):
        angle: Real = turns[k] * max(toll, -toll) % period * (_FULL_TURN / period)
        x: Real = cos(angle)
        y: Real = sin(angle) if toll > 0 else -sin(angle)
        target[k] = x * source[start + k] - y * source[start + _TILE + k]
        target[_TILE + k] = x * source[start + _TILE + k] + y * source[start + k]
