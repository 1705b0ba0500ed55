"""Formulas and generating functions as SymPy expressions. Importing this loads SymPy."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import gmpy2
import sympy as sp
from gmpy2 import mpfr, mpq

from enumerate.asymptotics.corrections import exponential
from enumerate.asymptotics.series import WORKING_DIGITS, Series
from enumerate.exact.magnitude import precision

_TOO_MANY = "so many corrections are not known: ask for fewer terms"

n, x, j, k = sp.symbols("n x j k")
A, B, F = sp.symbols("A B F", cls=sp.Function)


class Forms(NamedTuple):
    """A count's leading term in n, its generating function in x, and its formula in n.

    `corrections(k)` gives 1, c₁, ..., c_k, if the count has such a series in 1/n.
    """

    asymptotic: sp.Expr
    generating_function: sp.Basic | None = None
    formula: sp.Expr | None = None
    corrections: Callable[[int], Sequence[Any]] | None = None


def _float(value: mpfr, error: mpfr = 0) -> sp.Expr:
    """Round `value` to the digits on which both ends of its interval agree, at most 20."""
    if abs(value) <= error < 1e-10:
        return sp.S.Zero
    digits = min(20, int(gmpy2.log10(abs(value) / error))) if error else 20
    if digits < 2:
        raise ValueError(_TOO_MANY)
    with precision(WORKING_DIGITS):
        for shown in range(digits, 0, -1):
            low, high = (format(end, f".{shown}g") for end in (value - error, value + error))
            if low == high:
                return sp.Float(low, shown)
    raise ValueError(_TOO_MANY)


def leading(series: Series, exponent: sp.Expr, rate: sp.Expr | None = None) -> sp.Expr:
    constant, numeric_rate = map(_float, series.constants())
    return (
        constant * sp.factorial(n) ** series.factorials * (rate or numeric_rate) ** n * n**exponent
    )


def fitted_corrections(
    series: Series, change: Callable[[list[Any]], list[Any]] = list
) -> Callable[[int], list[Any]]:
    """`change` turns them into those of another leading term."""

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
    return Forms(leading(series, exponent, rate), function, None, fitted_corrections(series))


def no_corrections(terms: int) -> list[int]:
    """The error is exponentially small."""
    return [1] + [0] * terms


def corrected(form: sp.Expr, series: Sequence[Any], step: sp.Expr = sp.S.One) -> sp.Expr:
    exact = (
        sp.Rational(int(c.numerator), int(c.denominator)) if isinstance(c, mpq) else c
        for c in series
    )
    return form * sp.Add(*(c / n ** (i * step) for i, c in enumerate(exact)))


def of_logarithm(
    coefficients: Sequence[tuple[mpfr, mpfr]], halves: bool, labeled: bool, terms: int
) -> sp.Expr:
    """From the coefficients of n, log n, 1 and the falling powers of n, each with its error."""
    if terms + 3 > len(coefficients) and coefficients[-1][1] > 1e-10:
        raise ValueError(_TOO_MANY)
    values, errors = zip(*coefficients[: terms + 3])
    with precision(WORKING_DIGITS):
        rate, constant = (
            _float(gmpy2.exp(values[i]), gmpy2.exp(values[i]) * errors[i]) for i in (0, 2)
        )
        series = [
            1,
            *map(_float, exponential(values[2:])[1:], (e + mpfr("1e-60") for e in errors[3:])),
        ]
    form = (
        constant
        * sp.factorial(n) ** int(labeled)
        * rate**n
        * n ** sp.Rational(round(2 * float(values[1])), 2)
    )
    return corrected(form, series, sp.Rational(1, 1 + halves))


ROOTED, UNROOTED = sp.Rational(-3, 2), sp.Rational(-5, 2)
