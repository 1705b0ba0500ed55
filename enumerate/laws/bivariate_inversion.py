"""Sum the coefficients of x^a·y^s in a circuit, for one a and all s on one side of a score.

Both variables are tilted to the saddle point, so that the wanted terms are likely under the tilted
law, and that law is inverted on a grid of roots of unity. See "Parsimony scores" in
docs/methods.md for the parts of the error.
"""

import math
import sys
from typing import Any, NamedTuple

import gmpy2
import numpy as np
from gmpy2 import mpfr

from enumerate.exact.limits import Limit
from enumerate.laws.circuit import Circuit, Tilted

_WORK_LIMIT = Limit("inverting the law of a parsimony score", 10**11, "products")
# The tilted law has at most e^−_ALIAS beyond each side of the grid.
_ALIAS = 41.0
# Tilts stay within this, so that their exponentials are doubles.
_LARGEST_TILT = 300.0
_NEWTON_STEPS = 200
_LONGEST_STEP = 4.0
# The search stops when it could improve the logarithm of the bound by about this much.
_CLOSE_ENOUGH = 1e-3
# A grid is probed first if all of it would take more products than this.
_WORTH_PROBING = 10_000_000
# The grid spans over 9 standard deviations of x's power and 18 of y's, so with these strides
# the probes are under 3 standard deviations of a peak apart.
_STRIDES = (4, 8)
# The points around a probe are left out if it and its neighbors are below this.
_DEAD = 1e-17
# Rounding errors are taken to be this large for each leaf.
_ROUNDING = 4 * sys.float_info.epsilon


class Count(NamedTuple):
    """A number of labelings and an estimate of its absolute error."""

    value: mpfr
    error: mpfr

    def plus(self, other: "Count") -> "Count":
        """Return the sum of two counts."""
        return Count(self.value + other.value, self.error + other.error)


class Tail(NamedTuple):
    """The counts of the scores on one side of a score, with and without that score itself."""

    is_lower: bool
    inclusive: Count
    strict: Count


def outer_tail(
    circuit: Circuit, leaves: int, ones: int, score: int, is_lower: bool | None = None
) -> Tail:
    """Return a tail, by default the one away from the mean. Call it inside a `precision` block."""
    target = np.array([ones, score], dtype=np.float64)
    start = np.array([math.log(ones / (leaves - ones)), 0.0], dtype=np.float64)
    point, tilted = _saddle_point(circuit, target, start, np.eye(2))
    if is_lower is None:
        is_lower = tilted.y <= 1
    elif is_lower != (tilted.y <= 1):
        point, tilted = _saddle_point(circuit, target, start, np.diag([1.0, 0.0]))
    log_x, log_y = gmpy2.log(mpfr(tilted.x)), gmpy2.log(mpfr(tilted.y))
    # This is also Chernoff's bound on the count.
    scale = gmpy2.exp(tilted.log_value - ones * log_x - score * log_y)
    if scale < 0.5:
        return Tail(is_lower, Count(mpfr(0), mpfr(0)), Count(mpfr(0), mpfr(0)))

    fewest, most = _window(circuit, point, tilted, 0, leaves)
    lowest, highest = _window(circuit, point, tilted, 1, leaves // 2)
    lowest, highest = min(lowest, score), max(highest, score)
    rows, columns = max(most - ones, ones - fewest, 0) + 1, highest - lowest + 1
    pruned, lost = tilted.pruned()
    grid, skipped = _characteristic_grid(pruned, rows, columns)

    # The rows past the middle are the conjugates of these.
    steps = np.arange(len(grid), dtype=np.int64)
    copies = np.where(2 * steps % rows == 0, 1, 2)
    phases = copies * _roots_of_unity(-steps * ones, rows) / rows
    scores = np.arange(lowest, highest + 1, dtype=np.int64)
    beyond = scores < score if is_lower else scores > score

    def count(chosen: Any) -> Count:
        weights = np.zeros(columns)
        weights[scores[chosen] % columns] = tilted.y ** (score - scores[chosen])
        terms = grid * (np.fft.fft(weights) / columns) * phases[:, None]
        value = float(terms.sum().real)
        # The errors of different rows are independent, but those of the shares are common to all.
        noise = math.hypot(*np.abs(terms).sum(axis=1))
        rounding = _ROUNDING * ((leaves + 16) * (noise + abs(value)) + np.abs(terms).sum())
        left_out = 4 * math.exp(-_ALIAS) + (lost + skipped) * max(1.0, weights.sum())
        return Count(value * scale, float(rounding + left_out) * scale)

    return Tail(is_lower, count(beyond | (scores == score)), count(beyond))


def tail_by_parts(
    circuit: Circuit, parts: list[int], leaves: int, ones: int, score: int, is_lower: bool
) -> Tail:
    """Return a tail of the sum of the gates `parts`, each of which gets a tilt of its own."""
    inclusive = strict = Count(mpfr(0), mpfr(0))
    for part in parts:
        circuit.sum_of_products([(part, circuit.monomial(0, 0))])
        tail = outer_tail(circuit, leaves, ones, score, is_lower)
        inclusive, strict = inclusive.plus(tail.inclusive), strict.plus(tail.strict)
    return Tail(is_lower, inclusive, strict)


def _saddle_point(circuit: Circuit, target: Any, point: Any, free: Any) -> tuple[Any, Tilted]:
    """Minimize Chernoff's bound over (log x, log y), by Newton's method with a line search.

    The search starts at `point`, and the matrix `free` projects on the axes along which it moves.
    Any point gives right results, and a poor one only gives a larger error.
    """

    def log_bound(point: Any, tilted: Tilted) -> float:
        return float(tilted.log_value) - float(point @ target)

    tilted = circuit.at(*point)
    for _ in range(_NEWTON_STEPS):
        mean, covariance = tilted.moments()
        # The ridge serves a law that lies on a line, as a star's does.
        step = np.linalg.solve(free @ covariance @ free + 1e-6 * np.eye(2), free @ (target - mean))
        bound = log_bound(point, tilted)
        if step @ (target - mean) < _CLOSE_ENOUGH or bound < -1:
            break
        step *= min(1, _LONGEST_STEP / np.abs(step).max())
        while np.abs(step).max() > 1e-12:
            nearer = np.clip(point + step, -_LARGEST_TILT, _LARGEST_TILT)
            there = circuit.at(*nearer)
            if log_bound(nearer, there) < bound:
                break
            step /= 2
        else:
            break
        point, tilted = nearer, there
    return point, tilted


def _window(circuit: Circuit, point: Any, tilted: Tilted, axis: int, top: int) -> tuple[int, int]:
    """Return the range that holds one power, but for a tilted probability of 2·e^−_ALIAS."""
    variance = tilted.moments()[1][axis, axis]

    def reach(sign: int) -> float:
        # Every shift gives a Chernoff bound. Start above the best one for a normal law.
        shift, best = 2 * math.sqrt(2 * _ALIAS / (variance + 1)), math.inf
        for factor in (0.5, 2):
            while 1e-6 < shift < _LARGEST_TILT:
                shifted = circuit.at(*(point + sign * shift * factor * np.eye(2)[axis]))
                bound = (float(shifted.log_value - tilted.log_value) + _ALIAS) / (shift * factor)
                if bound >= best:
                    break
                shift, best = shift * factor, bound
        return sign * best

    return math.floor(max(0, reach(-1))), math.ceil(min(top, reach(1)))


def _roots_of_unity(steps: Any, period: int) -> Any:
    """Return e^(2πi·step/period), from the smallest angle, which is the most accurate."""
    return np.exp(2j * np.pi * ((steps + period // 2) % period - period // 2) / period)


def _characteristic_grid(tilted: Tilted, rows: int, columns: int) -> tuple[Any, float]:
    """Return the characteristic function on half the rows, and its size where it is left as 0."""
    grid = np.zeros((rows // 2 + 1, columns), complex)

    def fill(wanted: Any) -> None:
        row, column = np.nonzero(wanted)
        _WORK_LIMIT.check(len(row) * tilted.products)
        turns = _roots_of_unity(row, rows), _roots_of_unity(column, columns)
        grid[row, column] = tilted.characteristic(*turns)

    if grid.size * tilted.products <= _WORTH_PROBING:
        fill(np.ones(grid.shape, bool))
        return grid, 0.0
    # A short side says little about the width of a peak, so it is probed more densely.
    down, across = (
        max(1, min(stride, side // 16))
        for stride, side in zip(_STRIDES, (rows, columns), strict=True)
    )
    probes = np.zeros(grid.shape, bool)
    probes[::down, ::across] = probes[-1, ::across] = True
    fill(probes)
    alive = np.abs(grid) > _DEAD
    alive = np.any([np.roll(alive, shift, axis=1) for shift in range(-across, across + 1)], axis=0)
    padded = np.pad(alive, ((down, down), (0, 0)))
    alive = np.any([padded[shift : shift + len(grid)] for shift in range(2 * down + 1)], axis=0)
    fill(alive & ~probes)
    return grid, _DEAD
