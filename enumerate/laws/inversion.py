"""Tails of additive statistics at any size, by exponential tilting and Fourier inversion.

To find P(Y ≥ y), weight each tree by e^(tY), with t at the saddle point, so that y becomes a
typical value. The recurrence of the model gives the characteristic function φ of this tilted law at
equally spaced points of the unit circle, and a sum over those points gives the tail. Y is the
statistic X for an upper tail, and −X for a lower one.

The error has three parts: rounding, the points that the sum leaves out, and the *aliases*, which
are values that differ from the wanted ones by a multiple of the number of points. docs/methods.md
gives the formula and its errors. Call everything here inside a `precision` block.
"""

import cmath
import math
import struct
import sys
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
# A sum that costs less than _CHEAP uses every point, and any sum stops once it passes _AFFORDABLE.
_CHEAP, _AFFORDABLE = 2_000_000, 600_000_000
# The rotations of one size cost as much as this number of terms.
_ROTATION_COST = 50
# Below this many terms, starting a thread costs more than it saves.
_WORTH_A_THREAD = 50_000
# Each tile in flight takes 1.7 kB for each leaf.
_MOST_TILES_AT_ONCE = 16
# The aliases are kept below a relative size of e^−_ALIAS_EXPONENT.
_ALIAS_EXPONENT = 27
# φ may revive at these shares of the circle, where the statistic favours a residue class.
_REVIVAL_FRACTIONS = [
    (p, q)
    for q in (2, 3, 4, 5, 6, 7, 8, 12, 16)
    for p in range(1, q // 2 + 1)
    if math.gcd(p, q) == 1
]
# Under an extreme model, neighbouring values differ in probability by a factor of up to about 2^n.
_GREATEST_TILT = 1e6
# A common multiple of the denominators of _REVIVAL_FRACTIONS.
_PROBE_DENOMINATOR = math.lcm(*(q for _, q in _REVIVAL_FRACTIONS))
# φ is also probed at the first multiples of 1/(2n) of the circle.
_SPINE_PROBES = 12
# A tilt is tried for a value within _NEAR standard deviations of its own. Within _VERY_NEAR, a new
# tilt would do no better.
_NEAR, _VERY_NEAR = 3, 0.6
# The tilts that are kept for reuse have about this number of leaves in total.
_LEAVES_OF_KEPT_TILTS = 400_000
_MOST_NEWTON_STEPS = 80
# Chernoff's bounds use tilts this far away, in units of 1/(standard deviation). The step shrinks
# until the logarithm of the bound's constant is below _LARGEST_CHERNOFF_LOG.
_CHERNOFF_STEP, _LARGEST_CHERNOFF_LOG = 5, 25


def _geometric_mean(t: float) -> float:
    """Return 1/(e^t − 1), the mean of a geometric law of ratio e^−t, without overflow."""
    return -math.exp(-t) / math.expm1(-t)


class _Point(NamedTuple):
    """The recurrence at one tilt t: log E e^(tY), the tilted moments of Y, and the tables."""

    t: mpfr
    log: mpfr
    mean: float
    variance: float
    tilted: Any


class Inversion:
    """The tail probabilities of one statistic under one model, for trees of n leaves.

    Each tilt is kept, and reused for the values near the one that it was made for.
    """

    def __init__(self, model: NullModel, statistic: Additive, n: int) -> None:
        self.n = n
        self._has_twins = not model.has_labels
        forests = not model.is_binary
        sides, bounds = statistic.toll.sides(n), extremes(statistic, n, model.is_binary)
        assert sides and bounds
        self.least, self.greatest = bounds
        self.offset = sides.offset
        tolls = array("q", sides.smaller), array("q", [0] * (n + 1) if forests else sides.larger)
        with model.float_precision():
            scales = map(doubles, model.scales(n, mpfr(1)))
        self._recurrence = (*tolls, sides.tie, *scales, forests)
        # Each sum has at most n terms, and errors add up over the nodes of a tree.
        self.rounding = (n * n * (2 if forests else 1) / 4 + 40 * n) * sys.float_info.epsilon
        self._log_total = mpfr(0)
        self._log_total, self._mean, self._variance = self.at(0, 1)[1:4]
        self._tilts: dict[int, list[_Tilt]] = {1: [], -1: []}

    def at(self, t: float, sign: int) -> _Point:
        """Run the recurrence for Y = sign·X, at t rounded so that t/ln 2 has single precision."""
        [log2_tilt] = struct.unpack("f", struct.pack("f", t / math.log(2)))
        tilted = None
        # Pairs of equal shapes need the tables of half the size, at twice the tilt.
        for depth in range(self.n.bit_length() - 1 if self._has_twins else 0, -1, -1):
            power = sign * log2_tilt * 2**depth
            tilted = kernels.tilting.Tilted(self.n >> depth, power, self._recurrence, tilted)
        assert tilted is not None
        mantissa, exponent, mean, variance = tilted.result()
        log = gmpy2.log(mantissa) + exponent * gmpy2.log(2) - self._log_total
        exact_t, offset = log2_tilt * gmpy2.log(2), sign * self.offset
        return _Point(exact_t, log + exact_t * offset, sign * mean + offset, variance, tilted)

    def units(self) -> tuple[Any, Any]:
        """Return the mantissas and the exponents of the model's unit at each size."""
        return self.at(0, 1).tilted.values()

    def mean(self) -> Estimate:
        """Return the estimate of the statistic's mean."""
        return Estimate(gmpy2.log(self._mean), mpfr(4 * self.rounding), False)

    def between(self, low: int, high: int, tolerance: float) -> Estimate:
        """Return P(low ≤ X ≤ high), to the relative error `tolerance` if that is affordable.

        The interval must be a proper part of the statistic's range.
        """
        if high < self._mean:
            return self._window(-1, -high, None if low == self.least else high - low + 1, tolerance)
        if high == self.greatest and low > self._mean:
            return self._window(1, low, None, tolerance)
        if low > self._mean or high - low < math.sqrt(self._variance) / 8:
            return self._window(1, low, high - low + 1, tolerance)
        # A wide interval around the mean is the complement of two tails.
        outside = (self.least, low - 1), (high + 1, self.greatest)
        return complement(*(self.between(a, b, tolerance / 4) for a, b in outside if a <= b))

    def _window(self, sign: int, start: int, length: int | None, tolerance: float) -> Estimate:
        """Return P(start ≤ Y < start + length), or the tail from `start` if `length` is None."""
        tilts = self._tilts[sign]
        near = min(tilts, key=lambda tilt: tilt.distance(start), default=None)
        if near is not None and near.distance(start) < _NEAR:
            estimate = near.window(start, length, tolerance)
            is_accurate = estimate.error <= max(tolerance, 10 * self.rounding)
            if is_accurate or near.distance(start) < _VERY_NEAR:
                return estimate
        # The tables of a tilt are large, and only the latest are likely to be extended.
        del tilts[: -max(2, _LEAVES_OF_KEPT_TILTS // self.n)]
        tilts.append(_Tilt(self, sign, self._saddle(sign, start), start))
        return tilts[-1].window(start, length, tolerance)

    def _saddle(self, sign: int, start: int) -> _Point:
        """Find the t that nearly minimises E e^(t(Y − start + 1/2))/(1 − e^−t).

        This is Newton's method, which falls back on geometric bisection if a step leaves the
        bracket. It starts from the solution for a normal law.
        """
        ahead, variance = start - sign * self._mean, self._variance + 0.1
        t = min((ahead + math.sqrt(ahead * ahead + 4 * variance)) / (2 * variance), 1.0)
        low, high = 0.0, _GREATEST_TILT
        for _ in track(range(_MOST_NEWTON_STEPS), "tilting"):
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
    """One tilted law: its characteristic function φ so far, and the bounds on its aliases.

    φ is evaluated at the multiples of 1/period of the circle, one tile of points at a time. By
    symmetry, half of the circle is enough.
    """

    def __init__(self, inversion: Inversion, sign: int, point: _Point, start: int) -> None:
        self._inversion, self._sign, self._point, self._start = inversion, sign, point, start
        self._t = t = float(point.t)
        self._spread = math.sqrt(point.variance + _geometric_mean(t) ** 2 + 0.1)
        # Chernoff's bound needs the recurrence at a lesser and at a greater t.
        self._cost = point.tilted.terms + _ROTATION_COST * inversion.n
        steps = -min(t, _CHERNOFF_STEP / self._spread), _CHERNOFF_STEP / self._spread
        self._bounds = self._map(self._neighbour, steps)
        needed = (
            (_ALIAS_EXPONENT + math.log(1 + t * self._spread) + log - step * start) / abs(step)
            for step, log in self._bounds
        )
        # The period is odd, so that every point but the first has a distinct conjugate.
        self._period = int(max(needed) + 2 * self._spread) | 1
        self._values: list[complex] = []
        # Tiles that spare threads computed early. They count only once a sum asks for them, so
        # that no result depends on the number of threads.
        self._early: list[list[complex]] = []
        self._probes: list[tuple[float, float]] | None = None

    def _map(self, work: Callable[[Any], Any], items: Sequence[Any]) -> list[Any]:
        """Apply `work` to the items, in threads if the recurrence is costly enough."""
        return list((threaded_map if self._cost > _WORTH_A_THREAD else map)(work, items))

    def _next_tile(self) -> list[complex]:
        """Return φ at the next tile of points, computing later tiles too if threads are free."""
        if not self._early:
            tile, done, point_count = (
                kernels.tilting.TILE,
                len(self._values),
                (self._period + 1) // 2,
            )
            count = min(thread_count(), max(2, done // tile), _MOST_TILES_AT_ONCE)
            points = range(done, min(done + count * tile, point_count))
            tiles = [list(points[k : k + tile]) for k in range(0, len(points), tile)]
            self._early = self._map(lambda turns: self._tile(turns, self._period), tiles)
        return self._early.pop(0)

    def _neighbour(self, step: float) -> tuple[float, Any]:
        """Return a step in t, at most about `step`, and the change in log E e^(tY) over it."""
        while True:
            other = self._inversion.at(max(self._t + step, 0), self._sign)
            step, log = float(other.t - self._point.t), other.log - self._point.log
            if log - step * self._start < _LARGEST_CHERNOFF_LOG or abs(step) < 1e-5 * self._t:
                return step, log
            step *= 0.6

    def distance(self, start: int) -> float:
        """Return how many standard deviations `start` is from the value of this tilt."""
        return abs(start - self._start) / self._spread

    def _tile(self, turns: list[int], period: int) -> list[complex]:
        """Return φ at the points j/period of the circle, for each j in `turns`."""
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

        A tree with a long spine changes its value in steps of about n, so φ may also revive near
        multiples of 1/n. Where φ soon vanishes, the probes cost almost nothing.
        """
        reached = len(self._values) / self._period
        if self._probes is None:
            period = _PROBE_DENOMINATOR * self._inversion.n
            turns = [period * p // q for p, q in _REVIVAL_FRACTIONS]
            turns += [_PROBE_DENOMINATOR // 2 * k for k in range(1, _SPINE_PROBES + 1)]
            turns = [j for j in turns if j / period >= reached]
            values = self._tile(turns, period) if turns else []
            self._probes = [(j / period, abs(value)) for j, value in zip(turns, values)]
        return [(share, size) for share, size in self._probes if share >= reached]

    def _factor(self, share: float, length: int | None) -> complex:
        """Return Σ e^(−(t + iθ)k) over 0 ≤ k < length, where θ is `share` of the circle."""

        def power_minus_one(k: int) -> complex:
            """Return e^(−(t + iθ)k) − 1 without cancellation."""
            angle, shrunk = 2 * math.pi * (share * k % 1), math.expm1(-self._t * k)
            real = shrunk * math.cos(angle) - 2 * math.sin(angle / 2) ** 2
            return complex(real, -(shrunk + 1) * math.sin(angle))

        return (-1 if length is None else power_minus_one(length)) / power_minus_one(1)

    def window(self, start: int, length: int | None, tolerance: float) -> Estimate:
        """Return P(start ≤ Y < start + length), adding points until the rest is negligible.

        The error of the result is infinite if the sum cannot be told from its own error.
        """
        period, tile, values = self._period, kernels.tilting.TILE, self._values
        point_count, terms = (period + 1) // 2, list[complex]()
        cost_of_all = point_count / tile * self._cost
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
            if len(terms) < point_count and cost_of_all < _CHEAP:
                continue
            total = math.fsum(tile_totals)
            fixed_error = aliases + self._inversion.rounding * (absolute_total + abs(total))
            if len(terms) == point_count:
                truncation_error = 0.0
                break
            # The omitted terms are estimated from the latest tile, and then from the revivals.
            truncation_error = sum(map(abs, terms[-tile:])) * (2 + len(terms) / tile)
            wanted, spent = max(tolerance * total, fixed_error / 4), len(terms) / tile * self._cost
            if truncation_error <= wanted or spent > _AFFORDABLE:
                width = 4 * sum(map(abs, values)) / period
                revived = self._revivals()
                peaks = sum(size * abs(self._factor(at, length)) for at, size in revived)
                truncation_error += 4 * width * peaks
                if truncation_error <= 2 * wanted or spent > _AFFORDABLE:
                    break
        if not total > 2 * (fixed_error + truncation_error):
            return Estimate(mpfr(0), mpfr("inf"), False)
        log = self._point.log - self._point.t * start + gmpy2.log(total)
        return Estimate(log, mpfr(-math.log1p(-(fixed_error + truncation_error) / total)), False)
