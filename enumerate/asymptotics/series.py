"""Counts that grow as C · n!^β · rate^n · n^α · (1 + c₁/n + c₂/n² + ...)."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import gmpy2
from gmpy2 import mpfr, mpz

from enumerate.exact.cache import memoised
from enumerate.exact.magnitude import Estimate, precision

# The corrections are fitted to the exact counts at these sizes, and serve beyond them.
EXACT_UP_TO = 600
_NODES = range(EXACT_UP_TO, 300, -12)
# Enough for n·log(rate) at the largest n, and for what the fit loses to cancellation.
_WORKING_DIGITS = 180


class Series(NamedTuple):
    """The rate comes from its equation; C and the c_i from Richardson extrapolation."""

    table: Callable[[int], Sequence[mpz]]
    rate: Callable[[], mpfr]
    exponent: Callable[[], mpfr]
    factorials: int = 0

    def estimate(self, n: int, digits: int) -> Estimate:
        """The error is an estimate: 100 times what the last three corrections changed."""
        with precision(_WORKING_DIGITS):
            log_rate, ratios = _fitted(self)
            fits = _extrapolations(ratios, 1 / mpfr(n))
            log = _leading_log(self, log_rate, n) + gmpy2.log(fits[-1])
            change = max(abs(fit / fits[-1] - 1) for fit in fits[-4:])
            return Estimate(log, 100 * change + mpfr("1e-50"), proven=False)

    def constants(self) -> tuple[mpfr, mpfr]:
        """C and the rate, to 20 digits or more."""
        with precision(_WORKING_DIGITS):
            log_rate, ratios = _fitted(self)
            return _extrapolations(ratios, mpfr(0))[-1], gmpy2.exp(log_rate)


def _leading_log(series: Series, log_rate: mpfr, n: int) -> mpfr:
    factorials = series.factorials * gmpy2.lngamma(mpfr(n + 1))
    return factorials + n * log_rate + series.exponent() * gmpy2.log(mpfr(n))


@memoised
def _fitted(series: Series) -> tuple[mpfr, tuple[mpfr, ...]]:
    """log(rate), and the exact counts over the leading term at the nodes."""
    counts = series.table(EXACT_UP_TO)
    log_rate = gmpy2.log(series.rate())
    return log_rate, tuple(counts[n] / gmpy2.exp(_leading_log(series, log_rate, n)) for n in _NODES)


def _extrapolations(values: Sequence[mpfr], x: mpfr) -> list[mpfr]:
    """The polynomials in 1/n through the first 1, 2, 3, ... nodes, at x (Neville's scheme)."""
    points = [1 / mpfr(n) for n in _NODES]
    column, fits = list(values), [values[0]]
    for span in range(1, len(points)):
        column = [
            ((x - right) * first + (left - x) * second) / (left - right)
            for first, second, left, right in zip(column, column[1:], points, points[span:])
        ]
        fits.append(column[0])
    return fits
