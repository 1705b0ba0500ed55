"""Evaluate a polynomial in x and y that is given as a circuit of sums of products.

A circuit is a list of gates. Gates 0, 1 and 2 are 1, x and y. Gate g is the sum, over its terms k
from `starts[g]` up to `starts[g + 1]`, of gate `lefts[k]` times gate `rights[k]`, which both come
before it. Any other gate without terms is a positive constant. The last gate is the result.
"""

import cython

from enumerate.kernels.words import Constant, Int, Ints, Longs, Real, Reals, zeros

# The number of complex points that are evaluated side by side. The two arrays in
# `evaluate_on_torus` repeat it, because Cython needs a literal there.
_LANES = cython.declare(Constant, 16)
# A real number is a mantissa from 1 up to _UNIT, times _UNIT to the power of an exponent.
UNIT_BITS = 64
_UNIT = cython.declare(Real, 2.0**UNIT_BITS)
# A term that is this many units below another is dropped from their sum.
_NEGLIGIBLE = cython.declare(Constant, 4)
# Adding and subtracting this turns far smaller values into 0, because subnormal numbers are slow.
_TINY = cython.declare(Real, 1e-60)


def evaluate_positive(
    starts: Ints, lefts: Ints, rights: Ints, mantissas: Reals, exponents: Longs, shares: Reals
) -> None:
    """Fill in the gates from the inputs and constants, and each term's share of its gate."""
    gate: Int
    term: Int
    for gate in range(len(starts) - 1):
        first: Int = starts[gate]
        end: Int = starts[gate + 1]
        if first == end:
            continue
        top: Int = exponents[lefts[first]] + exponents[rights[first]]
        for term in range(first + 1, end):
            top = max(top, exponents[lefts[term]] + exponents[rights[term]])
        total: Real = 0.0
        for term in range(first, end):
            below: Int = top - exponents[lefts[term]] - exponents[rights[term]]
            product: Real = 0.0
            if below < _NEGLIGIBLE:
                product = mantissas[lefts[term]] * mantissas[rights[term]]
                for _ in range(below):
                    product /= _UNIT
            shares[term] = product
            total += product
        for term in range(first, end):
            shares[term] /= total
        while total >= _UNIT:
            total /= _UNIT
            top += 1
        while total < 1:
            total *= _UNIT
            top -= 1
        mantissas[gate], exponents[gate] = total, top


def moments(starts: Ints, lefts: Ints, rights: Ints, shares: Reals) -> list[float]:
    """Return the means of the powers of x and y, their variances, and their covariance."""
    gates: Int = len(starts) - 1
    mean_x: Reals = zeros("d", gates)
    mean_y: Reals = zeros("d", gates)
    xx: Reals = zeros("d", gates)
    yy: Reals = zeros("d", gates)
    xy: Reals = zeros("d", gates)
    mean_x[1] = mean_y[2] = 1.0
    gate: Int
    term: Int
    for gate in range(gates):
        for term in range(starts[gate], starts[gate + 1]):
            mean_x[gate] += shares[term] * (mean_x[lefts[term]] + mean_x[rights[term]])
            mean_y[gate] += shares[term] * (mean_y[lefts[term]] + mean_y[rights[term]])
        for term in range(starts[gate], starts[gate + 1]):
            left: Int = lefts[term]
            right: Int = rights[term]
            off_x: Real = mean_x[left] + mean_x[right] - mean_x[gate]
            off_y: Real = mean_y[left] + mean_y[right] - mean_y[gate]
            xx[gate] += shares[term] * (xx[left] + xx[right] + off_x * off_x)
            yy[gate] += shares[term] * (yy[left] + yy[right] + off_y * off_y)
            xy[gate] += shares[term] * (xy[left] + xy[right] + off_x * off_y)
    last: Int = gates - 1
    return [mean_x[last], mean_y[last], xx[last], yy[last], xy[last]]


def expected_uses(starts: Ints, lefts: Ints, rights: Ints, shares: Reals, uses: Reals) -> None:
    """Fill in how often each term takes part, on average, in a monomial of the result."""
    gates: Int = len(starts) - 1
    visits: Reals = zeros("d", gates)
    visits[gates - 1] = 1.0
    gate: Int
    term: Int
    for gate in range(gates - 1, -1, -1):
        for term in range(starts[gate], starts[gate + 1]):
            uses[term] = visits[gate] * shares[term]
            visits[lefts[term]] += uses[term]
            visits[rights[term]] += uses[term]


def evaluate_on_torus(
    starts: Ints, lefts: Ints, rights: Ints, shares: Reals, xs: Reals, ys: Reals, results: Reals
) -> None:
    """Fill in the result at turned x and y, divided by its value at the point of the `shares`.

    The turns `xs` and `ys` and the `results` are complex numbers, each as two doubles.
    """
    gates: Int = len(starts) - 1
    points: Int = len(xs) // 2
    # Each gate has a row, with its real parts and then its imaginary parts.
    row: Int = 2 * _LANES
    values: Reals = zeros("d", gates * row)
    real = cython.declare(cython.double[16])
    imaginary = cython.declare(cython.double[16])
    batch: Int
    gate: Int
    term: Int
    lane: Int
    with cython.nogil:
        for gate in range(gates):
            for lane in range(_LANES):
                values[gate * row + lane] = 1.0
        for batch in range((points + _LANES - 1) // _LANES):
            used: Int = min(_LANES, points - batch * _LANES)
            for lane in range(used):
                at: Int = 2 * (batch * _LANES + lane)
                values[row + lane], values[row + _LANES + lane] = xs[at], xs[at + 1]
                values[2 * row + lane], values[2 * row + _LANES + lane] = ys[at], ys[at + 1]
            for gate in range(gates):
                if starts[gate] == starts[gate + 1]:
                    continue
                for lane in range(_LANES):
                    real[lane] = imaginary[lane] = 0.0
                for term in range(starts[gate], starts[gate + 1]):
                    left: Int = lefts[term] * row
                    right: Int = rights[term] * row
                    share: Real = shares[term]
                    for lane in range(_LANES):
                        a: Real = values[left + lane]
                        b: Real = values[left + _LANES + lane]
                        c: Real = values[right + lane]
                        d: Real = values[right + _LANES + lane]
                        real[lane] += share * (a * c - b * d)
                        imaginary[lane] += share * (a * d + b * c)
                for lane in range(_LANES):
                    values[gate * row + lane] = real[lane] + _TINY - _TINY
                for lane in range(_LANES):
                    values[gate * row + _LANES + lane] = imaginary[lane] + _TINY - _TINY
            for lane in range(used):
                at = 2 * (batch * _LANES + lane)
                results[at] = values[(gates - 1) * row + lane]
                results[at + 1] = values[(gates - 1) * row + _LANES + lane]
