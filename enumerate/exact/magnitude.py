"""Positive numbers of any size as mantissa and exponent, with only the digits that are right."""

import math
from contextlib import AbstractContextManager
from fractions import Fraction
from typing import Any, NamedTuple

import gmpy2
from gmpy2 import mpfr, mpq, mpz

from enumerate.exact.arguments import checked_int
from enumerate.exact.limits import Limit

DEFAULT_DIGITS = 7
DIGITS_LIMIT = Limit("a decimal", 1000, "digits")
# Extra bits of working precision, of which rounding errors may spoil the last _ROUNDING_BITS.
_GUARD_BITS = 128
_ROUNDING_BITS = 32
# A plain number is rounded to this many digits before it is compared with a Magnitude.
_COMPARISON_DIGITS = 40
# The leading bits of an integer that its logarithm is taken from.
_LEADING_BITS = 256


def checked_digits(digits: int) -> int:
    """Return a number of significant digits as an int, or raise if it is out of range."""
    digits = checked_int(digits, "digits", 1)
    DIGITS_LIMIT.check(digits)
    return digits


def precision(digits: int, *sizes: int) -> AbstractContextManager[Any]:
    """Return a gmpy2 context that holds `digits` digits of a number that grows with `sizes`."""
    # A decimal digit takes a little less than 10/3 bits.
    bits = digits * 10 // 3 + _GUARD_BITS + sum(2 * mpz(size).bit_length() for size in sizes)
    return gmpy2.context(precision=bits)


class Estimate(NamedTuple):
    """The natural logarithm of a number, a bound on its error, and whether that is proven.

    The `error` is that of the method alone. The function `rounded` adds the error of rounding.
    """

    log: mpfr
    error: mpfr = 0
    proven: bool = True

    def over(self, other: "Estimate") -> "Estimate":
        """Return the estimate of this number divided by `other`."""
        proven = self.proven and other.proven
        return Estimate(self.log - other.log, self.error + other.error, proven)


def complement(*probabilities: Estimate | None) -> Estimate:
    """Return the estimate of 1 minus the sum of the probabilities, where None stands for 0."""
    known = [term for term in probabilities if term is not None]
    total = sum(gmpy2.exp(term.log) for term in known)
    slack = sum(gmpy2.exp(term.log) * gmpy2.expm1(term.error) for term in known)
    if not total + slack < 1:
        return Estimate(mpfr(0), mpfr("inf"), False)
    error = -gmpy2.log1p(-slack / (1 - mpfr(total)))
    return Estimate(gmpy2.log1p(-mpfr(total)), error, all(term.proven for term in known))


class Magnitude:
    """A number of any size as mantissa · 10^exponent, with correctly rounded digits.

    Methods such as `approx` return these. To make one from an exact number, use `Magnitude.of`.

    Parameters
    ----------
    figures : str
        The significant digits, without a decimal point.
    exponent : int
        The power of ten of the first digit.
    log10 : mpfr
        The decimal logarithm of the number before rounding.
    error : mpfr
        A bound on the relative error of the rounded value.
    proven : bool
        False if that bound rests on an estimate, such as the remainder of an asymptotic series.

    Examples
    --------
    >>> from enumerate import Trees
    >>> size = Trees(2_000_000).approx()
    >>> str(size), size.exponent, size.proven
    ('3.692364e+12335524', 12335524, True)
    """

    __slots__ = ("_error", "_exponent", "_figures", "_log10", "_proven")

    def __init__(self, figures: str, exponent: int, log10: mpfr, error: mpfr, proven: bool):
        self._figures, self._exponent, self._log10 = figures, exponent, log10
        self._error, self._proven = error, proven

    @classmethod
    def of(cls, value: mpz | mpq, digits: int = DEFAULT_DIGITS) -> "Magnitude":
        """Round an exact number to `digits` significant digits, with ties going to even.

        Parameters
        ----------
        value : int, mpz or mpq
            The number, which must not be negative.
        digits : int, default 7
            The number of significant digits.

        Returns
        -------
        Magnitude
            The rounded number.

        Raises
        ------
        ValueError
            If `digits` is less than 1, or exceeds its limit (`LimitError`).

        Examples
        --------
        >>> str(Magnitude.of(2**100, digits=4))
        '1.268e+30'
        """
        value = mpq(value)
        return cls._of_ratio(value.numerator, value.denominator, digits)

    @classmethod
    def _of_ratio(cls, top: mpz, bottom: mpz, digits: int) -> "Magnitude":
        """Round top/bottom without reducing the fraction, which would cost far more."""
        digits = checked_digits(digits)
        with precision(digits):
            if not top:
                return cls("0" * digits, 0, mpfr("-inf"), mpfr(0), True)
            # num_digits may overshoot by one, so start below the true exponent.
            exponent = top.num_digits() - bottom.num_digits() - 2
            while True:
                shift = digits - 1 - exponent
                divisor = bottom * mpz(10) ** max(0, -shift)
                figures, rest = divmod(top * mpz(10) ** max(0, shift), divisor)
                if figures < mpz(10) ** digits:
                    break
                exponent += 1
            log10 = gmpy2.log10(figures + mpfr(rest) / divisor) - shift
            error = 1 / mpfr(2 * figures) if rest else mpfr(0)
            # A tie rounds up only from an odd last digit.
            if 2 * rest + figures % 2 > divisor:
                figures += 1
            text = str(figures)
            return cls(text[:digits], exponent + len(text) - digits, log10, error, True)

    @property
    def mantissa(self) -> mpfr:
        """The significant digits as a number from 1 up to 10, or 0 for zero."""
        with precision(self.digits):
            return mpfr(self._point_after(1))

    @property
    def exponent(self) -> int:
        """The power of ten that multiplies the mantissa."""
        return self._exponent

    @property
    def log10(self) -> mpfr:
        """The decimal logarithm of the number before rounding."""
        return self._log10

    @property
    def digits(self) -> int:
        """The number of significant digits."""
        return len(self._figures)

    @property
    def error(self) -> mpfr:
        """A bound on the relative error of the rounded value."""
        return self._error

    @property
    def proven(self) -> bool:
        """Whether the bound `error` is proven, rather than estimated."""
        return self._proven

    def decimal(self) -> str:
        """Format the number as suits a probability, with an exponent only if it needs one.

        Returns
        -------
        str
            Text such as `0.03849484`, `0.5` or `1.866232e-30`.

        Examples
        --------
        >>> Magnitude.of(mpq(1, 8)).decimal()
        '0.125'
        """
        if not -4 <= self._exponent < self.digits:
            return str(self)
        if self._exponent < 0:
            text = "0." + "0" * (-self._exponent - 1) + self._figures
        else:
            text = self._point_after(self._exponent + 1)
        # Trailing zeros are significant unless the value is exact.
        return text.rstrip("0").rstrip(".") if "." in text and not self._error else text

    def _point_after(self, places: int) -> str:
        """Return the digits with a decimal point after the first `places` of them."""
        return f"{self._figures[:places]}.{self._figures[places:]}".rstrip(".")

    def __str__(self) -> str:
        sign = "-" if self._exponent < 0 else "+"
        return f"{self._point_after(1)}e{sign}{str(mpz(abs(self._exponent))).zfill(2)}"

    def __repr__(self) -> str:
        return f"<Magnitude {self}, error {'proven' if self._proven else 'estimated'}>"

    def __float__(self) -> float:
        value = float(str(self))
        if value == float("inf") or (value == 0 and self.mantissa):
            raise OverflowError(f"{self} is outside the range of a float; use log10")
        return value

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Magnitude) and str(self) == str(other)

    def _compared(self, other: Any) -> float:
        """Return the sign of self − other, for a Magnitude or real number, or NaN for NaN."""
        if not isinstance(other, Magnitude):
            if not 0 <= other < math.inf:
                return -1 if other > 0 else 1 if other < 0 else math.nan
            exact = Fraction(str(other)) if type(other) is float else other
            other = Magnitude.of(mpq(exact), _COMPARISON_DIGITS)
        # Compare by being nonzero, then by exponent, then by digits.
        a, b = ((m._figures[0] != "0", m._exponent, m._figures.rstrip("0")) for m in (self, other))
        return (a > b) - (a < b)

    def __lt__(self, other: Any) -> bool:
        return self._compared(other) < 0

    def __le__(self, other: Any) -> bool:
        return self._compared(other) <= 0

    def __gt__(self, other: Any) -> bool:
        return self._compared(other) > 0

    def __ge__(self, other: Any) -> bool:
        return self._compared(other) >= 0

    def __hash__(self) -> int:
        return hash(str(self))


def logarithm(value: Any, base: float = math.e) -> float:
    """Return the logarithm of a count or a probability, however large or small it is.

    Parameters
    ----------
    value : int, float, mpz, mpq, Fraction or Magnitude
        The number, which must not be negative.
    base : float, default e
        The base of the logarithm.

    Returns
    -------
    float
        The logarithm, which is -inf for 0.

    Raises
    ------
    ValueError
        If `value` is negative, or if `base` is 1 or is not a finite positive number.

    Examples
    --------
    >>> from enumerate import Trees
    >>> round(logarithm(1 / mpq(Trees(200).count())), 4), round(logarithm(Trees(9).approx(), 10), 4)
    (-992.6503, 6.3069)
    """
    if not (0 < base < math.inf and base != 1):
        raise ValueError(f"the base of a logarithm must be positive, and not 1, and this is {base}")
    with precision(20):
        if isinstance(value, Magnitude):
            log = value.log10 * gmpy2.log(10)
        elif (exact := mpq(int(value) if hasattr(value, "__index__") else value)) < 0:
            raise ValueError("a negative number has no logarithm")
        elif 1 < 2 * exact < 4:
            log = gmpy2.log1p(mpfr(exact - 1))
        else:
            log = _log_of_integer(exact.numerator) - _log_of_integer(exact.denominator)
        return float(log / (1 if base == math.e else gmpy2.log(base)))


def _log_of_integer(number: mpz) -> mpfr:
    # An mpfr overflows too, at about 2^(2^30).
    shift = max(0, number.bit_length() - _LEADING_BITS)
    return gmpy2.log(mpfr(number >> shift)) + shift * gmpy2.log(2)


def rounded(estimate: Estimate, digits: int) -> Magnitude:
    """Round an estimate to at most `digits` digits, keeping those on which both its ends agree.

    Call it inside the `precision` block that made the estimate.
    """
    # This is far more than the rounding errors of any formula in the package add up to.
    rounding = (abs(estimate.log) + 1) * gmpy2.exp2(_ROUNDING_BITS - gmpy2.get_context().precision)
    slack = estimate.error + rounding
    ends = [(estimate.log + sign * slack) / gmpy2.log(10) for sign in (-1, 1)]
    for shown in range(digits if slack < 1 else 0, 0, -1):
        (figures, exponent), other = (_figures_and_exponent(end, shown) for end in ends)
        if (figures, exponent) == other:
            error = 1 / mpfr(2 * mpz(figures) - 1)
            return Magnitude(figures, exponent, sum(ends) / 2, error, estimate.proven)
    raise ValueError("the size is too large for even one digit of the result to be known")


def _figures_and_exponent(log10: mpfr, digits: int) -> tuple[str, int]:
    """Return the rounded digits and the exponent of the number with this decimal logarithm."""
    exponent = int(gmpy2.floor(log10))
    figures = str(mpz(gmpy2.rint(gmpy2.exp10(log10 - exponent + digits - 1))))
    return figures[:digits], exponent + len(figures) - digits
