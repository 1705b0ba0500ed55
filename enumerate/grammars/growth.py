"""The counts of a grammar at any size, from its exact counts.

At a square-root singularity or a pole, the counts in each residue class of the period obey

    log a(n) = n·log(rate) + α·log n + c₀ + c₁/n^h + c₂/n^(2h) + ...

with 2α whole, and h = 1 or 1/2; with labels, after division by n!. That is linear in its unknowns.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import gmpy2
from gmpy2 import mpfr, mpz

from enumerate.asymptotics.series import EXACT_UP_TO, leading_solutions
from enumerate.exact.cache import memoised
from enumerate.exact.limits import LimitError
from enumerate.exact.magnitude import Estimate, precision
from enumerate.exact.series import dot
from enumerate.grammars.counting import Tables
from enumerate.grammars.program import PRODUCT, Program

_WORKING_DIGITS, _UNKNOWNS = 400, 64
# Tables are doubled while their products, times the bits of one series, stay below this.
_AFFORDABLE_BITS, _LARGEST = 4 * 10**7, 80_000


class IrregularGrowth(ValueError):
    def __init__(self) -> None:
        super().__init__("the growth of these counts shows no square-root singularity and no pole")


class Fit(NamedTuple):
    """Four solutions with more and more unknowns; none, if the sizes have no members."""

    solutions: Sequence[Sequence[mpfr]]
    halves: bool
    labeled: bool
    period: int

    def estimate(self, n: int) -> Estimate:
        """The error is an estimate: 100 times what the last three unknowns changed."""
        with precision(_WORKING_DIGITS):
            logs = [dot(own, _terms(n, self.halves)) for own in self.solutions]
            error = 100 * max(abs(log - logs[-1]) for log in logs) + n * mpfr("1e-150")
            return Estimate(logs[-1] + self.labeled * gmpy2.lngamma(mpfr(n + 1)), error, False)

    def coefficients(self) -> list[tuple[mpfr, mpfr]]:
        """log(rate), α, c₀, c₁, ..., each with an estimate of its error."""
        with precision(_WORKING_DIGITS):
            return [
                (own[-1], 100 * max(abs(c - own[-1]) for c in own)) for own in zip(*self.solutions)
            ]


def _terms(n: int, halves: bool) -> list[mpfr]:
    x = 1 / gmpy2.sqrt(mpfr(n)) if halves else 1 / mpfr(n)
    return [mpfr(n), gmpy2.log(mpfr(n)), *(x**i for i in range(_UNKNOWNS - 2))]


def _log(count: mpz, m: int, labeled: bool) -> mpfr:
    return gmpy2.log(mpfr(abs(count))) - labeled * gmpy2.lngamma(mpfr(m + 1))


class _Survey(NamedTuple):
    """The `period` of the series that grow fastest, and the logarithm of their `rate`."""

    counts: Sequence[mpz]
    period: int
    rate: float
    is_early: bool
    work: int


@memoised
def _survey(program: Program, size: int) -> _Survey:
    tables, found, is_early = Tables(program, size), [], False
    for i, terms in enumerate(tables.terms):
        sizes = [m for m in range(size // 5, size + 1) if terms[m]]
        first = next((m for m, term in enumerate(terms) if term), 0)
        is_early |= first > size // 8 or size // 8 < program.degrees[i] < math.inf
        if len(sizes) > 8 and sizes[-1] > size * 0.9:
            period = math.gcd(*(m - sizes[0] for m in sizes))
            # A multiple of most periods apart, so that a second one does not disturb.
            step = size // 4 // math.lcm(period, 12) * math.lcm(period, 12)
            points = [sizes[-1] - k * step for k in (3, 2, 0)]
            if step and all(terms[m] for m in points):
                with precision(20):
                    rows = [
                        [mpfr(m), gmpy2.log(m), mpfr(1), _log(terms[m], m, program.labeled)]
                        for m in points
                    ]
                    found.append((float(leading_solutions(rows)[-1][0]), period))
    rate = max((rate for rate, _ in found), default=0)
    period = math.lcm(*(own for other, own in found if other > rate - 0.01))
    products = sum(operation.kind == PRODUCT for operation in program.operations)
    work = (products + 1) * sum(term.bit_length() + 2_000 for term in tables.terms[program.root])
    return _Survey(
        tuple(tables.of_family(m)[0] for m in range(size + 1)), period, rate, is_early, work
    )


@memoised
def _fit(program: Program, size: int, residue: int) -> Fit | bool:
    """False if these counts do not show the law."""
    counts, period, rate, is_early, _ = _survey(program, size)
    step = max(size // 2 // _UNKNOWNS // period, 1) * period
    nodes = range(size - (size - residue) % period, size // 5, -step)[:_UNKNOWNS]
    if is_early or len(nodes) < _UNKNOWNS:
        return False
    if not any(counts[nodes[0] : size // 5 : -period]):
        return Fit((), False, program.labeled, period)
    if not all(counts[m] for m in nodes):
        return False
    with precision(_WORKING_DIGITS):
        for halves in (False, True):
            rows = [[*_terms(m, halves), _log(counts[m], m, program.labeled)] for m in nodes]
            solutions = leading_solutions(rows)
            fits = (
                Fit(solutions[i : i + 4], halves, program.labeled, period)
                for i in range(3, _UNKNOWNS - 3)
            )
            fit = min(fits, key=lambda fit: fit.coefficients()[2][1])
            (own_rate, _), (exponent, error) = fit.coefficients()[:2]
            is_half = max(abs(2 * exponent - gmpy2.rint(2 * exponent)), error) < 1e-11
            # A part that grows faster would take over in the end.
            if is_half and own_rate > rate - 0.01 / size:
                return fit
    return False


def fitted(program: Program, n: int, digits: int) -> Fit:
    """For the residue class of n: with so many digits there, if the tables are affordable."""
    size, best = EXACT_UP_TO, None
    while size <= min(_LARGEST, max(2 * n, 8 * EXACT_UP_TO)):
        try:
            survey = _survey(program, size)
        except LimitError:
            break
        if isinstance(fit := _fit(program, size, n % survey.period), Fit):
            best = fit
            if not fit.solutions or fit.estimate(n).error < 10.0 ** -(min(digits, 100) + 2):
                break
        if survey.work > _AFFORDABLE_BITS and not survey.is_early:
            break
        size *= 2
    if best is None:
        raise IrregularGrowth
    return best
