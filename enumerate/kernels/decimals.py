"""Convert decimals to doubles and back exactly as Python does, in the range of branch lengths.

Floating-point arithmetic gives the answer to within a few units in the last place. The error,
suitably scaled, is a small integer, so its value modulo 2^62 settles the last digit. Other cases
are left to the caller. A decimal is a pair of integers, and stands for figures/10^places.
"""

from array import array

import cython

from enumerate.kernels.words import Bytes, Constant, Int, Long, Longs, Real, Reals, Word

# Ten to this power is the largest power of ten that a double holds exactly.
_MAX_PLACES = cython.declare(Constant, 22)
_TENS = cython.declare(Reals, array("d", [10**k for k in range(_MAX_PLACES + 1)]))
_FIVES = cython.declare(Longs, array("q", [5**k for k in range(_MAX_PLACES + 1)]))
# The mantissa of a double is an integer from 2^52 up to 2^53.
_FRACTION_BITS = cython.declare(Constant, 52)
_LEAST_MANTISSA = cython.declare(Long, 1 << 52)
# Adding this many steps makes an error positive, so that C and Python divide it alike.
_BIAS = cython.declare(Constant, 32)
# A short decimal has at most 15 significant digits, so no two of them have the same double. Its
# figures are below this bound.
_SHORT_BOUND = cython.declare(Real, 1e15)
# Below this value, 15 digits need more than `_MAX_PLACES` places.
_LEAST_ROUNDED = cython.declare(Real, 1e-8)
# Below this value, Python writes an exponent.
_LEAST_POSITIONAL = cython.declare(Real, 1e-4)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _small_difference(a: Word, b: Word) -> Long:
    """Return a − b from their values modulo 2^62, given that it is less than 2^61 in size."""
    one: Word = 1
    shifted: Long = (a - b + (one << 61)) & ((one << 62) - 1)
    return shifted - cython.cast(Long, one << 61)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _scale_of(value: Real) -> tuple[Real, Int]:
    """Return the power of two that makes a positive value a 53-bit integer, and its exponent."""
    scale: Real = _LEAST_MANTISSA
    shift: Int = _FRACTION_BITS
    while value * scale >= 2 * _LEAST_MANTISSA:
        scale, shift = scale / 2, shift - 1
    while value * scale < _LEAST_MANTISSA:
        scale, shift = scale * 2, shift + 1
    return scale, shift


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def nearest_double(figures: Long, places: Int) -> Real:
    """Return the double nearest to figures/10^places, or −1 if that is left to the caller."""
    if not -_MAX_PLACES <= places <= _MAX_PLACES:
        return -1.0
    value: Real = figures * _TENS[-places] if places < 0 else figures / _TENS[places]
    if figures <= 2 * _LEAST_MANTISSA:
        return value
    scale, shift = _scale_of(value)
    if not 0 <= places <= shift:
        return -1.0
    mantissa: Long = cython.cast(Long, value * scale)
    exact: Word = figures
    excess: Long = _small_difference(
        exact << (shift - places), cython.cast(Word, mantissa) * _FIVES[places]
    )
    while 2 * excess > _FIVES[places]:
        mantissa, excess = mantissa + 1, excess - _FIVES[places]
    while 2 * excess < -_FIVES[places]:
        mantissa, excess = mantissa - 1, excess + _FIVES[places]
    return mantissa / scale if _LEAST_MANTISSA < mantissa < 2 * _LEAST_MANTISSA else -1.0


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def put_integer(out: Bytes, at: Int, number: Word, width: Int) -> Int:
    """Write a number at `at`, padded with zeros to `width` digits, and return where it ends."""
    end: Int = at + 1
    power: Word = 10
    while power <= number or end < at + width:
        end, power = end + 1, min(power, number + 1) * 10
    for i in range(end - 1, at - 1, -1):
        out[i] = ord("0") + number % 10
        number //= 10
    return end


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _short_decimal(value: Real) -> tuple[Long, Int]:
    """Round a positive value below 10^15 to 15 digits, or to `_MAX_PLACES` places if coarser."""
    places: Int = _MAX_PLACES
    while value * _TENS[places] >= _SHORT_BOUND:
        places -= 1
    return cython.cast(Long, value * _TENS[places] + 0.5), places


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def short_value(value: Real) -> Real:
    """Round a value from 10^−8 up to 10^15 to 15 digits, and return any other unchanged."""
    if not _LEAST_ROUNDED <= value < _SHORT_BOUND:
        return value
    figures, places = _short_decimal(value)
    return figures / _TENS[places]


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def shortest_decimal(value: Real) -> tuple[Long, Int]:
    """Return the figures and places of the shortest decimal that reads back as this value.

    The figures are −1 in a case that is left to the caller.
    """
    if not 0 < value < _SHORT_BOUND:
        return -1, 0
    integer: Long = cython.cast(Long, value)
    if integer == value:
        return integer, 0
    figures: Long
    places: Int
    figures, places = _short_decimal(value)
    if figures / _TENS[places] == value:
        while figures % 10 == 0:
            figures, places = figures // 10, places - 1
        return figures, places
    if value < _LEAST_POSITIONAL:
        return -1, 0
    # Start from 17 significant digits, which identify any double.
    places = 16
    while value * _TENS[places] >= 1e17:
        places -= 1
    while value * _TENS[places] < 1e16:
        places += 1
    scale, shift = _scale_of(value)
    mantissa: Long = cython.cast(Long, value * scale)
    figures = cython.cast(Long, value * _TENS[places])
    # value·10^places is figures + excess/2^shift, and the next double is _FIVES[places] further.
    shift -= places
    excess: Long = _small_difference(
        cython.cast(Word, mantissa) * _FIVES[places], cython.cast(Word, figures) << shift
    )
    # Round to 15, 16 and then 17 digits, until the result is nearer than to the next double.
    unit: Long = 100
    while True:
        step: Long = unit << shift
        above: Long = ((figures % unit) << shift) + excess + _BIAS * step
        steps: Long = (above + step // 2) // step
        distance: Long = max(above - steps * step, steps * step - above)
        if 2 * distance < _FIVES[places]:
            break
        unit //= 10
    # A tie, or a power of two, whose neighbour below is nearer.
    if 2 * distance == step or (distance and mantissa == _LEAST_MANTISSA):
        return -1, 0
    figures += (steps - _BIAS) * unit - figures % unit
    while figures % 10 == 0:
        figures, places = figures // 10, places - 1
    return figures, places


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def put_decimal(out: Bytes, at: Int, value: Real) -> Int:
    """Write the shortest text that reads back as this value, and return its end, or −1."""
    figures, places = shortest_decimal(value)
    if figures < 0:
        return -1
    if not places:
        return put_integer(out, at, figures, 1)
    end: Int
    if value < _LEAST_POSITIONAL:
        end = put_integer(out, at + 1, figures, 1)
        exponent: Int = places - (end - at - 2)
        out[at], out[at + 1] = out[at + 1], ord(".")
        if figures < 10:
            end = at + 1
        out[end], out[end + 1] = ord("e"), ord("-")
        return put_integer(out, end + 2, exponent, 2)
    end = put_integer(out, at + 1, figures, places + 1)
    for i in range(at, end - places - 1):
        out[i] = out[i + 1]
    out[end - places - 1] = ord(".")
    return end
