"""Decimals to doubles and back, exactly as Python has them, for the sizes that lengths have.

A double gives the answer to within a few units. What it is off by is a small integer, so its
value modulo 2^62 settles the last digit. The other cases are left to the caller.
"""

from array import array

import cython

from enumerate.kernels.words import Bytes, Int, Long, Longs, Real, Reals, Word

_TENS = cython.declare(Reals, array("d", [10**k for k in range(23)]))
_FIVES = cython.declare(Longs, array("q", [5**k for k in range(23)]))
_LEAST_MANTISSA = cython.declare(Long, 1 << 52)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _small_difference(a: Word, b: Word) -> Long:
    one: Word = 1
    shifted: Long = a - b + (one << 61) & (one << 62) - 1
    return shifted - cython.cast(Long, one << 61)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _scale_of(value: Real) -> tuple[Real, Int]:
    """The power of two that makes a positive value a whole number of 53 bits, and its exponent."""
    scale: Real = _LEAST_MANTISSA
    shift: Int = 52
    while value * scale >= 2 * _LEAST_MANTISSA:
        scale, shift = scale / 2, shift - 1
    while value * scale < _LEAST_MANTISSA:
        scale, shift = scale * 2, shift + 1
    return scale, shift


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def nearest_double(figures: Long, places: Int) -> Real:
    """To figures/10^places, or −1."""
    if not -22 <= places <= 22:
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
        exact << shift - places, cython.cast(Word, mantissa) * _FIVES[places]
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
def put_whole(out: Bytes, at: Int, number: Word, width: Int) -> Int:
    """Write at least `width` digits, and return their end."""
    end: Int = at + 1
    power: Word = 10
    while power <= number or end < at + width:
        end, power = end + 1, min(power, number + 1) * 10
    for i in range(end - 1, at - 1, -1):
        out[i] = ord("0") + number % 10
        number //= 10
    return end


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def shortest_decimal(value: Real) -> tuple[Long, Int]:
    """Return the figures and places of the shortest decimal that reads back as this value.

    The figures are −1 in a case that is left to the caller.
    """
    if not 1e-4 <= value < 1e15:
        return -1, 0
    integer: Long = cython.cast(Long, value)
    if integer == value:
        return integer, 0
    places: Int = 16
    while value * _TENS[places] >= 1e17:
        places -= 1
    while value * _TENS[places] < 1e16:
        places += 1
    scale, shift = _scale_of(value)
    mantissa: Long = cython.cast(Long, value * scale)
    figures: Long = cython.cast(Long, value * _TENS[places])
    # value·10^places is figures + excess/2^shift, and the next double is _FIVES[places] further.
    shift -= places
    excess: Long = _small_difference(
        cython.cast(Word, mantissa) * _FIVES[places], cython.cast(Word, figures) << shift
    )
    unit: Long = 100
    while True:
        step: Long = unit << shift
        above: Long = (figures % unit << shift) + excess + 32 * step
        steps: Long = (above + step // 2) // step
        distance: Long = max(above - steps * step, steps * step - above)
        if 2 * distance < _FIVES[places]:
            break
        unit //= 10
    # A tie, or a power of two, whose neighbour below is nearer.
    if 2 * distance == step or (distance and mantissa == _LEAST_MANTISSA):
        return -1, 0
    figures += (steps - 32) * unit - figures % unit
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
        return put_whole(out, at, figures, 1)
    end: Int = put_whole(out, at + 1, figures, places + 1)
    for i in range(at, end - places - 1):
        out[i] = out[i + 1]
    out[end - places - 1] = ord(".")
    return end
