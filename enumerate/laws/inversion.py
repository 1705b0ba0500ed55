"""Tails of the statistics that add a toll at each node, at any size: tilt, then invert Fourier.

docs/methods.md gives the formula and its errors. Call everything here inside a `precision` block.
"""

import cmath
import math
import struct
from array import array
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import gmpy2
from gmpy2 import mpfr

from enumerate.exact.magnitude import Estimate, complement
from enumerate.exact.progress import track
from enumerate.exact.threads import thread_count, threaded_map
from enumerate.kernels import kernels
from enumerate.laws.extremes import extremes
from enumerate.null_models.model import NullModel, doubles
from enumerate.statistics.additive import Additive

# Work is counted in terms of the recurrence, each for a tile of points: about 30 ns.
_CHEAP, _AFFORDABLE = 2_000_000, 600_000_000
# The rotations of one size cost as much as so many terms.
_ROTATIONS = 50
# Below this many terms, starting a thread costs more than it saves.
_WORTH_A_THREAD = 50_000
# Each tile in flight takes 1.7 kB for each leaf.
_MOST_TILES_AT_ONCE = 16
# The aliases are kept below e to the minus this.
_ALIASES = 27
# φ may revive at these shares of the circle, where the statistic favours a residue class.
_FRACTIONS = [
    (p, q)
    for q in (2, 3, 4, 5, 6, 7, 8, 12, 16)
    for p in range(1, q // 2 + 1)
    if math.gcd(p, q) == 1
]
# Under an extreme model, neighbouring values differ in probability by a factor of up to about 2^n.
_GREATEST_TILT = 1e6


def _geometric_mean(t: float) -> float:
    """Return 1/(e^t − 1), the mean of a geometric law of ratio e^−t, without overflow."""
    return -math.exp(-t) / math.expm1(-t)


class _Point(NamedTuple):
    """The recurrence at e^t: log E e^(tY), and the tilted mean and variance of Y."""

    t: mpfr
    log: mpfr
    mean: float
    variance: float
    tilted: Any


class Inversion:
    """Of one statistic under one model at one size. Each tilt serves the values near its own."""

    def __init__(self, model: NullModel, statistic: Additive, n: int) -> None:
        self.n, self._twins, forests = n, not model.has_labels, not model.is_binary
        sides, bounds = statistic.toll.sides(n), extremes(statistic, n, model.is_binary)
        assert sides and bounds
        self.least, self.greatest = bounds
        self.offset = sides.offset
        tolls = array("q", sides.smaller), array("q", [0] * (n + 1) if forests else sides.larger)
        with model.float_precision():
            scales = map(doubles, model.scales(n, mpfr(1)))
        self._recurrence = (*tolls, sides.tie, *scales, forests)
        # Each sum has at most n terms, and errors add up over the nodes of a tree.
        self.rounding = (n * n * (1 + forests) / 4 + 40 * n) * 2.0**-52
        self._log_total = mpfr(0)
        self._log_total, self._mean, self._variance = self.at(0, 1)[1:4]
        self._tilts: dict[int, list[_Tilt]] = {1: [], -1: []}

    def at(self, t: float, sign: int) -> _Point:
        """For Y = sign·X, at nearly this t."""
        [bits] = struct.unpack("f", struct.pack("f", t / math.log(2)))
        tilted = None
        for depth in range(self.n.bit_length() - 1 if self._twins else 0, -1, -1):
            power = sign * bits * 2**depth
            tilted = kernels.tilting.Tilted(self.n >> depth, power, self._recurrence, tilted)
        assert tilted is not None
        mantissa, exponent, mean, variance = tilted.result()
        log = gmpy2.log(mantissa) + exponent * gmpy2.log(2) - self._log_total
        exact_t, offset = bits * gmpy2.log(2), sign * self.offset
        return _Point(exact_t, log + exact_t * offset, sign * mean + offset, variance, tilted)

    def units(self) -> tuple[Any, Any]:
        """The mantissas and exponents of the model's unit at each size."""
        return self.at(0, 1).tilted.values()

    def mean(self) -> Estimate:
        return Estimate(gmpy2.log(self._mean), mpfr(4 * self.rounding), False)

    def between(self, low: int, high: int, tolerance: float) -> Estimate:
        """P(low ≤ X ≤ high) for a part of the range, to this relative error if it is affordable."""
        if high < self._mean:
            return self._window(-1, -high, None if low == self.least else high - low + 1, tolerance)
        if high == self.greatest and low > self._mean:
            return self._window(1, low, None, tolerance)
        if low > self._mean or high - low < math.sqrt(self._variance) / 8:
            return self._window(1, low, high - low + 1, tolerance)
        outside = (self.least, low - 1), (high + 1, self.greatest)
        return complement(*(self.between(a, b, tolerance / 4) for a, b in outside if a <= b))

    def _window(self, sign: int, start: int, length: int | None, tolerance: float) -> Estimate:
        """P(start ≤ Y < start + length)."""
        tilts = self._tilts[sign]
        near = min(tilts, key=lambda tilt: tilt.distance(start), default=None)
        if near is not None and near.distance(start) < 3:
            estimate = near.window(start, length, tolerance)
            if estimate.error <= max(tolerance, 10 * self.rounding) or near.distance(start) < 0.6:
                return estimate
        # The tables of a tilt are large, and only the latest are likely to be extended.
        del tilts[: -max(2, 400_000 // self.n)]
        tilts.append(_Tilt(self, sign, self._saddle(sign, start), start))
        return tilts[-1].window(start, length, tolerance)

    def _saddle(self, sign: int, start: int) -> _Point:
        """Where E e^(t(Y − start + 1/2))/(1 − e^−t) is nearly least, by Newton's method."""
        ahead, variance = start - sign * self._mean, self._variance + 0.1
        t = min((ahead + math.sqrt(ahead * ahead + 4 * variance)) / (2 * variance), 1.0)
        low, high = 0.0, _GREATEST_TILT
        for _ in track(range(80), "tilting"):
            point, pole = self.at(t, sign), _geometric_mean(t)
            excess, slope = point.mean - pole - start + 0.5, point.variance + pole * (1 + pole)
            if excess * excess <= 0.1 * slope or high < low * 1.000001:
                break
            low, high = (t, high) if excess < 0 else (low, t)
            step = min(max(t - excess / (slope + 1e-300), t / 8), 8 * t)
            is_inside = low + (high - low) / 1e4 < step < high - (high - low) / 100
            if is_inside or not low or high == _GREATEST_TILT:
                t = min(step, _GREATEST_TILT / 2)
            else:
                t = math.sqrt(low * high)
        return point


class _Tilt:
    """φ of the tilted law at the first points of a circle, and what bounds its aliases."""

    def __init__(self, inversion: Inversion, sign: int, point: _Point, start: int) -> None:
        self._inversion, self._sign, self._point, self._start = inversion, sign, point, start
        self._t = t = float(point.t)
        self._spread = math.sqrt(point.variance + _geometric_mean(t) ** 2 + 0.1)
        # Chernoff's bound needs the recurrence at a lesser and at a greater t.
        self._cost = point.tilted.terms + _ROTATIONS * inversion.n
        steps = -min(t, 5 / self._spread), 5 / self._spread
        self._bounds = self._map(self._neighbour, steps)
        needed = (
            (_ALIASES + math.log(1 + t * self._spread) + log - step * start) / abs(step)
            for step, log in self._bounds
        )
        self._period = int(max(needed) + 2 * self._spread) | 1
        self._values: list[complex] = []
        # Tiles that spare threads computed early. They count only once a sum asks for them, so
        # that no result depends on the number of threads.
        self._early: list[list[complex]] = []
        self._probes: list[tuple[float, float]] | None = None

    def _map(self, work: Callable[[Any], Any], items: Sequence[Any]) -> list[Any]:
        return list((threaded_map if self._cost > _WORTH_A_THREAD else map)(work, items))

    def _next_tile(self) -> list[complex]:
        if not self._early:
            tile, done, every = kernels.tilting.TILE, len(self._values), (self._period + 1) // 2
            count = min(thread_count(), max(2, done // tile), _MOST_TILES_AT_ONCE)
            points = range(done, min(done + count * tile, every))
            tiles = [list(points[k : k + tile]) for k in range(0, len(points), tile)]
            self._early = self._map(lambda turns: self._tile(turns, self._period), tiles)
        return self._early.pop(0)

    def _neighbour(self, step: float) -> tuple[float, Any]:
        while True:
            other = self._inversion.at(max(self._t + step, 0), self._sign)
            step, log = float(other.t - self._point.t), other.log - self._point.log
            if log - step * self._start < 25 or abs(step) < 1e-5 * self._t:
                return step, log
            step *= 0.6

    def distance(self, start: int) -> float:
        return abs(start - self._start) / self._spread

    def _tile(self, turns: list[int], period: int) -> list[complex]:
        tile = kernels.tilting.TILE
        padded = array("q", turns + turns[-1:] * (tile - len(turns)))
        parts = self._point.tilted.characteristic(padded, period)[-2 * tile :]
        offset = self._sign * self._inversion.offset
        return [
            complex(parts[k], self._sign * parts[tile + k])
            * cmath.rect(1, 2 * math.pi * (j * offset % period) / period)
            for k, j in enumerate(turns)
        ]

    def _revivals(self) -> list[tuple[float, float]]:
        """Return shares of the circle beyond the known points, with the size of φ there.

        Steps of n come from a long spine. Where φ soon vanishes, the probes cost next to nothing.
        """
        reached = len(self._values) / self._period
        if self._probes is None:
            period = 1680 * self._inversion.n
            turns = [period * p // q for p, q in _FRACTIONS] + [840 * k for k in range(1, 13)]
            turns = [j for j in turns if j / period >= reached]
            values = self._tile(turns, period) if turns else []
            self._probes = [(j / period, abs(value)) for j, value in zip(turns, values)]
        return [(share, size) for share, size in self._probes if share >= reached]

    def _factor(self, share: float, length: int | None) -> complex:
        """Σ e^(−(t + iθ)k) over the window."""

        def less_one(k: int) -> complex:
            angle, shrunk = 2 * math.pi * (share * k % 1), math.expm1(-self._t * k)
            real = shrunk * math.cos(angle) - 2 * math.sin(angle / 2) ** 2
            return complex(real, -(shrunk + 1) * math.sin(angle))

        return (-1 if length is None else less_one(length)) / less_one(1)

    def window(self, start: int, length: int | None, tolerance: float) -> Estimate:
        period, tile, values = self._period, kernels.tilting.TILE, self._values
        every, terms = (period + 1) // 2, list[complex]()
        cost_of_all = every / tile * self._cost
        aliases = sum(
            math.exp(min(log - step * start - abs(step) * period, 50))
            / -math.expm1(-abs(step) * period)
            for step, log in self._bounds
        )
        # Running sums, since a law with a long tail may need thousands of tiles.
        tile_totals, absolute_total = list[float](), 0.0
        while True:
            done = len(terms)
            if done == len(values):
                values += self._next_tile()
            for j in range(done, len(values)):
                phase = cmath.rect(
                    (2 if j else 1) / period, -2 * math.pi * (j * start % period) / period
                )
                terms.append(values[j] * phase * self._factor(j / period, length))
            tile_totals.append(math.fsum(term.real for term in terms[done:]))
            absolute_total += sum(map(abs, terms[done:]))
            if len(terms) < every and cost_of_all < _CHEAP:
                continue
            total = math.fsum(tile_totals)
            floor = aliases + self._inversion.rounding * (absolute_total + abs(total))
            if len(terms) == every:
                rest = 0.0
                break
            rest = sum(map(abs, terms[-tile:])) * (2 + len(terms) / tile)
            wanted, spent = max(tolerance * total, floor / 4), len(terms) / tile * self._cost
            if rest <= wanted or spent > _AFFORDABLE:
                width = 4 * sum(map(abs, values)) / period
                revived = self._revivals()
                rest += (
                    4 * width * sum(size * abs(self._factor(at, length)) for at, size in revived)
                )
                if rest <= 2 * wanted or spent > _AFFORDABLE:
                    break
        if not total > 2 * (floor + rest):
            return Estimate(mpfr(0), mpfr("inf"), False)
        log = self._point.log - self._point.t * start + gmpy2.log(total)
        return Estimate(log, mpfr(-math.log1p(-(floor + rest) / total)), False)
