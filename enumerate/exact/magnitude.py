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
_GUARD_BITS = 128


def checked_digits(digits: int) -> int:
    digits = checked_int(digits, "digits", 1)
    DIGITS_LIMIT.check(digits)
    return digits


def precision(digits: int, *sizes: int) -> AbstractContextManager[Any]:
    """A private gmpy2 context that holds `digits` digits of a number that grows with `sizes`."""
    bits = digits * 10 // 3 + _GUARD_BITS + sum(2 * mpz(size).bit_length() for size in sizes)
    return gmpy2.context(precision=bits)


class Estimate(NamedTuple):
    """A natural logarithm, what its method may be off by, and whether that is proven.

    Rounding is not part of `error`: `rounded` allows for it.
    """

    log: mpfr
    error: mpfr = 0
    proven: bool = True

    def over(self, other: "Estimate") -> "Estimate":
        proven = self.proven and other.proven
        return Estimate(self.log - other.log, self.error + other.error, proven)


def complement(*chances: Estimate | None) -> Estimate:
    """One less their sum. None stands for 0."""
    known = [chance for chance in chances if chance is not None]
    total = sum(gmpy2.exp(chance.log) for chance in known)
    slack = sum(gmpy2.exp(chance.log) * gmpy2.expm1(chance.error) for chance in known)
    if not total + slack < 1:
        return Estimate(mpfr(0), mpfr("inf"), False)
    error = -gmpy2.log1p(-slack / (1 - mpfr(total)))
    return Estimate(gmpy2.log1p(-mpfr(total)), error, all(chance.proven for chance in known))


class Magnitude:
    """A number as mantissa · 10^exponent, correctly rounded to `digits` significant digits.

    `error` bounds the relative error of that rounded value. `proven` is False where the bound
    rests on an estimate of an asymptotic series' remainder.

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
        """An exact number that is not negative, rounded half to even."""
        value = mpq(value)
        return cls._of_ratio(value.numerator, value.denominator, digits)

    @classmethod
    def _of_ratio(cls, top: mpz, bottom: mpz, digits: int) -> "Magnitude":
        """The ratio need not be reduced, which would cost far more than rounding it."""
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
            if 2 * rest + figures % 2 > divisor:
                figures += 1
            text = str(figures)
            return cls(text[:digits], exponent + len(text) - digits, log10, error, True)

    @property
    def mantissa(self) -> mpfr:
        with precision(self.digits):
            return mpfr(self._point_after(1))

    @property
    def exponent(self) -> int:
        return self._exponent

    @property
    def log10(self) -> mpfr:
        return self._log10

    @property
    def digits(self) -> int:
        return len(self._figures)

    @property
    def error(self) -> mpfr:
        return self._error

    @property
    def proven(self) -> bool:
        return self._proven

    def decimal(self) -> str:
        """The form that suits a probability: `0.03849484`, `0.5` or `1.866232e-30`."""
        if not -4 <= self._exponent < self.digits:
            return str(self)
        if self._exponent < 0:
            text = "0." + "0" * (-self._exponent - 1) + self._figures
        else:
            text = self._point_after(self._exponent + 1)
        # Zeros that were rounded to are digits like any other.
        return text.rstrip("0").rstrip(".") if "." in text and not self._error else text

    def _point_after(self, places: int) -> str:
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
        """The sign of its difference from another, or from any real number; NaN if that is NaN."""
        if not isinstance(other, Magnitude):
            if not 0 <= other < math.inf:
                return -1 if other > 0 else 1 if other < 0 else math.nan
            other = Magnitude.of(mpq(Fraction(str(other)) if type(other) is float else other), 40)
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
    """The logarithm of a count, a probability or a `Magnitude`, however large or small it is.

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
            log = _log_of_whole(exact.numerator) - _log_of_whole(exact.denominator)
        return float(log / (1 if base == math.e else gmpy2.log(base)))


def _log_of_whole(number: mpz) -> mpfr:
    # An mpfr overflows too, at about 2^(2^30).
    shift = max(0, number.bit_length() - 256)
    return gmpy2.log(mpfr(number >> shift)) + shift * gmpy2.log(2)


def rounded(estimate: Estimate, digits: int) -> Magnitude:
    """As many of `digits` digits as both ends of the estimate agree on, once rounded.

    Call it inside the `precision` block that made the estimate.
    """
    # Far more than the roundings of any formula here can add up to.
    rounding = (abs(estimate.log) + 1) * gmpy2.exp2(32 - gmpy2.get_context().precision)
    slack = estimate.error + rounding
    ends = [(estimate.log + sign * slack) / gmpy2.log(10) for sign in (-1, 1)]
    for shown in range(digits if slack < 1 else 0, 0, -1):
        (figures, exponent), other = (_figures_and_exponent(end, shown) for end in ends)
        if (figures, exponent) == other:
            error = 1 / mpfr(2 * mpz(figures) - 1)
            return Magnitude(figures, exponent, sum(ends) / 2, error, estimate.proven)
    raise ValueError("the size is too large for even one digit of the result to be known")


def _figures_and_exponent(log10: mpfr, digits: int) -> tuple[str, int]:
    exponent = int(gmpy2.floor(log10))
    figures = str(mpz(gmpy2.rint(gmpy2.exp10(log10 - exponent + digits - 1))))
    return figures[:digits], exponent + len(figures) - digits
