"""Formulas and generating functions as SymPy expressions. Importing this loads SymPy."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import gmpy2
import sympy as sp
from gmpy2 import mpfr, mpq

from enumerate.asymptotics.corrections import exponential
from enumerate.asymptotics.series import WORKING_DIGITS, Series
from enumerate.exact.magnitude import precision

_TOO_MANY = "these corrections are not all known accurately enough: ask for fewer terms"
# A fitted number is shown with at most this many digits.
_MOST_DIGITS = 20
# A number that cannot be told from 0 is shown as 0 if its error is below this.
_NEGLIGIBLE_ERROR = 1e-10
# The coefficients of n, log n and 1 come before the corrections in the logarithm of a count.
_LEADING_COEFFICIENTS = 3

n, x, u, j, k = sp.symbols("n x u j k")
A, B, F, a = sp.symbols("A B F a", cls=sp.Function)


class Forms(NamedTuple):
    """A count's leading term in n, its generating function in x, and its formula in n.

    `corrections(k)` gives 1, c₁, ..., c_k, if the count has such a series in 1/n. `summation`
    has a sum over earlier counts a(k) that equals a(n), and the first n for which it does.
    `is_ordinary` marks a generating function that is not exponential although leaves have labels.
    """

    asymptotic: sp.Expr
    generating_function: sp.Basic | None = None
    formula: sp.Expr | None = None
    corrections: Callable[[int], Sequence[Any]] | None = None
    summation: tuple[sp.Expr, int] | None = None
    is_ordinary: bool = False


def _float(value: mpfr, error: mpfr = 0) -> sp.Expr:
    """Round `value` to the digits on which both ends of its interval agree, at most 20."""
    if abs(value) <= error < _NEGLIGIBLE_ERROR:
        return sp.S.Zero
    digits = min(_MOST_DIGITS, int(gmpy2.log10(abs(value) / error))) if error else _MOST_DIGITS
    if digits < 2:
        raise ValueError(_TOO_MANY)
    with precision(WORKING_DIGITS):
        for shown in range(digits, 0, -1):
            low, high = (format(end, f".{shown}g") for end in (value - error, value + error))
            if low == high:
                return sp.Float(low, shown)
    raise ValueError(_TOO_MANY)


def leading(series: Series, exponent: sp.Expr, rate: sp.Expr | None = None) -> sp.Expr:
    """Return the leading term of a series, with a numerical rate unless `rate` gives it exactly."""
    constant, numeric_rate = map(_float, series.constants())
    return (
        constant * sp.factorial(n) ** series.factorials * (rate or numeric_rate) ** n * n**exponent
    )


def fitted_corrections(
    series: Series, change: Callable[[list[Any]], list[Any]] = list
) -> Callable[[int], list[Any]]:
    """Return a function that gives 1 and the first corrections of a series, as far as known.

    `change` converts the list of corrections into that for another leading term.
    """

    def corrections(terms: int) -> list[Any]:
        fitted = series.corrections()[series.known_zeros : terms]
        # A correction that the fit cannot tell from 0 need not be 0.
        if any(abs(value) <= error for value, error in fitted):
            raise ValueError(_TOO_MANY)
        zeros = [(mpfr(0), mpfr(0))] * min(series.known_zeros, terms)
        values, errors = zip((mpfr(1), mpfr(0)), *zeros, *fitted)
        with precision(WORKING_DIGITS):
            return [1, *map(_float, change(list(values))[1:], errors[1:])]

    return corrections


def fitted_forms(
    series: Series, exponent: sp.Expr, function: Any = None, rate: sp.Expr | None = None
) -> Forms:
    """Return the forms of a count that has a fitted series, and perhaps a generating function."""
    return Forms(leading(series, exponent, rate), function, None, fitted_corrections(series))


def no_corrections(terms: int) -> list[int]:
    """Return the series 1, 0, 0, ... of a leading term whose error is exponentially small."""
    return [1] + [0] * terms


def corrected(form: sp.Expr, series: Sequence[Any], step: sp.Expr = sp.S.One) -> sp.Expr:
    """Multiply a leading term by the series whose coefficient i belongs to n^(−i·step)."""
    exact = (
        sp.Rational(int(c.numerator), int(c.denominator)) if isinstance(c, mpq) else c
        for c in series
    )
    return form * sp.Add(*(c / n ** (i * step) for i, c in enumerate(exact)))


def form_from_log_fit(
    coefficients: Sequence[tuple[mpfr, mpfr]], halves: bool, labeled: bool, terms: int
) -> sp.Expr:
    """Return the asymptotic form of a count, with `terms` corrections, from a fit of its logarithm.

    `coefficients` has those of n, log n, 1 and the falling powers of n, each with its error. With
    `halves`, the powers fall in steps of 1/2. With `labeled`, the form has a factor n!.
    """
    if (
        terms + _LEADING_COEFFICIENTS > len(coefficients)
        and coefficients[-1][1] > _NEGLIGIBLE_ERROR
    ):
        raise ValueError(_TOO_MANY)
    values, errors = zip(*coefficients[: terms + _LEADING_COEFFICIENTS])
    with precision(WORKING_DIGITS):
        rate, constant = (
            _float(gmpy2.exp(values[i]), gmpy2.exp(values[i]) * errors[i]) for i in (0, 2)
        )
        series = [
            1,
            *map(
                _float,
                exponential(values[2:])[1:],
                (e + mpfr("1e-60") for e in errors[_LEADING_COEFFICIENTS:]),
            ),
        ]
    form = (
        constant
        * sp.factorial(n) ** int(labeled)
        * rate**n
        * n ** sp.Rational(round(2 * float(values[1])), 2)
    )
    return corrected(form, series, sp.Rational(1, 2 if halves else 1))


# The exponents of n in the counts of rooted and of unrooted trees.
ROOTED, UNROOTED = sp.Rational(-3, 2), sp.Rational(-5, 2)
