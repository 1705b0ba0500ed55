"""Estimates of counts that grow as C · n!^β · rate^n · n^α · (1 + c₁/n + c₂/n² + ...).

The rate, α and β are known. C and the c_i are found by Richardson extrapolation, that is, by
solving the linear equations that make the expansion agree with exact counts at some sizes.
"""

from collections.abc import Callable, Sequence
from itertools import count, islice
from typing import NamedTuple

import gmpy2
from gmpy2 import mpfr, mpz

from enumerate.exact.cache import memoised
from enumerate.exact.magnitude import Estimate, precision
from enumerate.exact.series import dot

# The corrections are fitted to the exact counts up to here, and serve beyond.
EXACT_UP_TO = 600
_NODES = range(EXACT_UP_TO, 300, -12)
# These digits are enough for n·log(rate) at the largest n, and for the fit's cancellation.
WORKING_DIGITS = 180
# An error is this many times the change that the last three corrections made.
_SAFETY = 100
# No estimate claims a smaller relative error.
_LEAST_ERROR = "1e-50"


class Series(NamedTuple):
    """The asymptotic expansion of the counts that `table` gives.

    `rate` and `exponent` compute the rate and α at the current precision, and `factorials` is β. C
    and the c_i are fitted to the exact counts at the sizes `nodes`. If the `constant` C is given,
    each c_i is taken to be a polynomial of degree i in log n. The first `known_zeros` of the c_i
    vanish, which no fit could establish.
    """

    table: Callable[[int], Sequence[mpz]]
    rate: Callable[[], mpfr]
    exponent: Callable[[], mpfr]
    factorials: int = 0
    nodes: range = _NODES
    constant: Callable[[], mpfr] | None = None
    known_zeros: int = 0

    def estimate(self, n: int, digits: int) -> Estimate:
        """Return the logarithm of the count at n, with an error that is estimated, not proven."""
        with precision(WORKING_DIGITS):
            log_rate, fits = _fitted(self)
            values = [dot(fit, _terms(self, n)) for fit in fits]
            log = _leading_log(self, log_rate, n) + gmpy2.log(values[-1])
            change = max(abs(value / values[-1] - 1) for value in values)
            return Estimate(log, _SAFETY * change + mpfr(_LEAST_ERROR), proven=False)

    def constants(self) -> tuple[mpfr, mpfr]:
        """Return C and the rate, to 20 digits or more."""
        with precision(WORKING_DIGITS):
            log_rate, fits = _fitted(self)
            return fits[-1][0], gmpy2.exp(log_rate)

    def corrections(self) -> list[tuple[mpfr, mpfr]]:
        """Return c₁, c₂, ..., each with an estimate of its error."""
        with precision(WORKING_DIGITS):
            fits = [[c / fit[0] for c in fit[1:]] for fit in _fitted(self)[1]]
            return [
                (values[-1], _SAFETY * max(abs(c - values[-1]) for c in values))
                for values in zip(*fits)
            ]


def _leading_log(series: Series, log_rate: mpfr, n: int) -> mpfr:
    """Return the logarithm of n!^β · rate^n · n^α."""
    factorials = series.factorials * gmpy2.lngamma(mpfr(n + 1))
    return factorials + n * log_rate + series.exponent() * gmpy2.log(mpfr(n))


def _terms(series: Series, n: int) -> list[mpfr]:
    """Return the functions that the unknowns multiply at n: powers of 1/n, and perhaps of log n."""
    has_logs, x, log = series.constant is not None, 1 / mpfr(n), gmpy2.log(mpfr(n))
    terms = (x**i * log**j for i in count() for j in range(i + 1 if has_logs else 1))
    return list(islice(terms, len(series.nodes) + has_logs))


@memoised
def _fitted(series: Series) -> tuple[mpfr, list[list[mpfr]]]:
    """Return log(rate), and the coefficients that fit all but the last 3, 2, 1 and 0 nodes."""
    counts, log_rate = series.table(series.nodes[0]), gmpy2.log(series.rate())
    rows = [
        [*_terms(series, n), counts[n] / gmpy2.exp(_leading_log(series, log_rate, n))]
        for n in series.nodes
    ]
    if series.constant:
        rows.insert(0, [mpfr(1), *[mpfr(0)] * len(rows), series.constant()])
    return log_rate, leading_solutions(rows)[-4:]


def leading_solutions(rows: list[list[mpfr]]) -> list[list[mpfr]]:
    """Solve the first k linear equations in the first k unknowns, for k = 1, 2, 3, ...

    Each row has the coefficients of an equation and then its right side, and is overwritten.
    Gauss-Jordan elimination without pivoting passes through all of these solutions.
    """
    solutions = []
    for i in range(len(rows)):
        pivot = rows[i] = [entry / rows[i][i] for entry in rows[i]]
        for row in rows:
            if row is not pivot:
                row[i:] = [entry - row[i] * other for entry, other in zip(row[i:], pivot[i:])]
        solutions.append([row[-1] for row in rows[: i + 1]])
    return solutions
