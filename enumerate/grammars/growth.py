"""The counts of a grammar at any size, from its exact counts.

At a square-root singularity or a pole, the counts in each residue class of the period obey

    log a(n) = n·log(rate) + α·log n + c₀ + c₁/n^h + c₂/n^(2h) + ...

with 2α whole, and h = 1 or 1/2; with labels, after division by n!. That is linear in its unknowns.
Where the sizes nearly have a period, the counts swing about that law for long, and are smoothed.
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

_WORKING_DIGITS, _UNKNOWNS, _FEWEST_UNKNOWNS = 400, 64, 20
# Tables are doubled while their products, times the bits of one series, stay below this.
# While the rate is steady but no law shows, more is spent.
_AFFORDABLE_BITS, _BITS_WITHOUT_A_LAW, _LARGEST = 4 * 10**7, 2 * 10**8, 80_000
# Smoothing keeps polynomials of less than twice this degree, and reaches so many deviations.
_FLATNESS, _REACH = 12, 16


class IrregularGrowth(ValueError):
    def __init__(self) -> None:
        super().__init__("the growth of these counts shows no square-root singularity and no pole")


class Fit(NamedTuple):
    """Four solutions with more and more unknowns; none, if the sizes have no members."""

    solutions: Sequence[Sequence[mpfr]]
    halves: bool
    labeled: bool
    period: int
    # If the counts were smoothed: a size, their relative swing there, and the power of its decay.
    swing: tuple[int, float, float] = (1, 0, 0)

    def estimate(self, n: int) -> Estimate:
        """The error is an estimate: 100 times what the last three unknowns changed."""
        with precision(_WORKING_DIGITS):
            logs = [dot(own, _terms(n, self.halves)) for own in self.solutions]
            error = 100 * max(abs(log - logs[-1]) for log in logs) + n * mpfr("1e-150")
            size, swing, decay = self.swing
            error += 10 * swing * (mpfr(size) / n) ** decay if n >= size else 1
            return Estimate(logs[-1] + self.labeled * gmpy2.lngamma(mpfr(n + 1)), error, False)

    def coefficients(self) -> list[tuple[mpfr, mpfr]]:
        """log(rate), α, c₀, c₁, ..., each with an estimate of its error."""
        with precision(_WORKING_DIGITS):
            return [
                (own[-1], 100 * max(abs(c - own[-1]) for c in own)) for own in zip(*self.solutions)
            ]


def _terms(n: int, halves: bool, unknowns: int = _UNKNOWNS) -> list[mpfr]:
    x = 1 / gmpy2.sqrt(mpfr(n)) if halves else 1 / mpfr(n)
    return [mpfr(n), gmpy2.log(mpfr(n)), *(x**i for i in range(unknowns - 2))]


def _log(count: mpz, m: int, labeled: bool) -> mpfr:
    return gmpy2.log(mpfr(abs(count))) - labeled * gmpy2.lngamma(mpfr(m + 1))


class _Survey(NamedTuple):
    """The `period` of the series that grow fastest, and the logarithm of their `rate`."""

    counts: Sequence[mpz]
    period: int
    rate: float
    is_early: bool
    work: int


def _rough_rate(terms: Sequence[mpz], last: int, period: int, labeled: bool) -> float | None:
    """From Gaussian means at four sizes, so that neither a power of n nor a swing misleads."""
    # A multiple of most periods apart, so that a second one does not disturb.
    step, deviation = last // 5 // math.lcm(period, 12) * math.lcm(period, 12), last / 100
    reach = int(6 * deviation) // period * period
    points = [last - reach - k * (step or last // 5 // period * period) for k in range(4)]
    with precision(20):
        windows = [
            [
                (k, float(gmpy2.log(mpfr(abs(terms[m + k])))) - labeled * math.lgamma(m + k + 1))
                for k in range(-reach, reach + 1, period)
                if terms[m + k]
            ]
            for m in points
        ]
        if not all(windows) or points[0] == points[1]:
            return None
        tops = [max(log for _, log in window) for window in windows]
        slope, rows = (tops[0] - tops[3]) / (points[0] - points[3]), []
        for m, window in zip(points, windows):
            logs = [log - slope * k - (k / deviation) ** 2 / 2 for k, log in window]
            top = max(logs)
            mean = top + math.log(sum(math.exp(log - top) for log in logs))
            rows.append([*_terms(m, False, 4), mpfr(mean)])
        return float(leading_solutions(rows)[-1][0])


@memoised
def _survey(program: Program, size: int) -> _Survey:
    tables, found, is_early = Tables(program, size), [], False
    distinct = {id(terms): (terms, degree) for terms, degree in zip(tables.terms, program.degrees)}
    for terms, degree in distinct.values():
        sizes = [m for m in range(size // 5, size + 1) if terms[m]]
        first = next((m for m, term in enumerate(terms) if term), 0)
        is_early |= first > size // 8 or size // 8 < degree < math.inf
        if len(sizes) > 8 and sizes[-1] > size * 0.9:
            period = math.gcd(*(m - sizes[0] for m in sizes))
            if (own := _rough_rate(terms, sizes[-1], period, program.labeled)) is not None:
                found.append((own, period))
    rate = max((rate for rate, _ in found), default=0)
    period = math.lcm(*(own for other, own in found if other > rate - 0.01))
    products = sum(operation.kind == PRODUCT for operation in program.operations)
    work = (products + 1) * sum(term.bit_length() + 2_000 for term in tables.terms[program.root])
    return _Survey(
        tuple(tables.of_family(m)[0] for m in range(size + 1)), period, rate, is_early, work
    )


def _nodes(first: int, last: int, residue: int, period: int) -> range:
    step = max((last - first) * 5 // 8 // _UNKNOWNS // period, 1) * period
    return range(last - (last - residue) % period, first, -step)[:_UNKNOWNS]


def _solved(logs: dict[int, mpfr], survey: _Survey, labeled: bool) -> Fit | None:
    """If these logarithms show the law."""
    for halves in (False, True) if len(logs) >= _FEWEST_UNKNOWNS else ():
        solutions = leading_solutions(
            [[*_terms(m, halves, len(logs)), log] for m, log in logs.items()]
        )
        fits = (
            Fit(solutions[i : i + 4], halves, labeled, survey.period)
            for i in range(3, len(logs) - 3)
        )
        fit = min(fits, key=lambda fit: fit.coefficients()[2][1])
        (rate, _), (exponent, error) = fit.coefficients()[:2]
        is_half = max(abs(2 * exponent - gmpy2.rint(2 * exponent)), error) < 1e-11
        # A part that grows faster would take over in the end.
        if is_half and rate > survey.rate - 0.01 / len(survey.counts):
            return fit
    return None


def _low_pass(deviation: float) -> list[mpfr]:
    """The weights at 0, 1, 2, ...: a Gaussian times Laguerre's polynomial for α = 1/2."""
    weights = []
    for k in range(int(_REACH * deviation)):
        x, before, value = (k / mpfr(deviation)) ** 2 / 2, mpfr(0), mpfr(1)
        for j in range(_FLATNESS - 1):
            before, value = value, ((2 * j + 1.5 - x) * value - (j + 0.5) * before) / (j + 1)
        weights.append(value * gmpy2.exp(-x))
    total = 2 * sum(weights) - weights[0]
    return [weight / total for weight in weights]


def _smoothed(survey: _Survey, residue: int, labeled: bool) -> Fit | None:
    counts, period, size = survey.counts, survey.period, len(survey.counts) - 1
    if (deviation := size / 100 / period) < 3:
        return None
    half, rate = _low_pass(deviation), mpfr(survey.rate)
    weights, reach = half[:0:-1] + half, (len(half) - 1) * period
    scaled = {
        m: gmpy2.exp(_log(counts[m], m, labeled) - rate * m)
        for m in range(residue, size + 1, period)
    }
    means = {
        m: dot(weights, map(scaled.get, range(m - reach, m + reach + 1, period)))
        for m in _nodes(size // 4, size - reach, residue, period)
    }
    if min(means.values()) <= 0:
        return None
    fit = _solved({m: gmpy2.log(mean) + rate * m for m, mean in means.items()}, survey, labeled)
    if fit is None:
        return None

    def swing(end: int) -> mpfr:
        sizes = range(end - (end - residue) % period, end - size // 20, -period)
        laws = ((m, dot(fit.solutions[-1], _terms(m, fit.halves)) - rate * m) for m in sizes)
        return max(abs(scaled[m] / gmpy2.exp(law) - 1) for m, law in laws)

    # The swing dies exponentially, and is taken to die only as half the power that it shows.
    decay = float(gmpy2.log2(swing(size // 2) / (last := swing(size)))) / 2
    return fit._replace(swing=(size, float(last), decay)) if decay > 0.5 and last < 1 else None


@memoised
def _fits(program: Program, size: int, residue: int, smooth: bool) -> list[Fit]:
    """One, or none if these counts do not show the law."""
    survey, labeled = _survey(program, size), program.labeled
    counts, nodes = survey.counts, _nodes(size // 5, size, residue, survey.period)
    if survey.is_early or len(nodes) < _FEWEST_UNKNOWNS:
        return []
    if not any(counts[nodes[0] : size // 5 : -survey.period]):
        return [Fit((), False, labeled, survey.period)]
    with precision(_WORKING_DIGITS):
        if smooth:
            fit = _smoothed(survey, residue, labeled)
        elif all(counts[m] for m in nodes):
            fit = _solved({m: _log(counts[m], m, labeled) for m in nodes}, survey, labeled)
        else:
            fit = None
    return [fit] if fit else []


def fitted(program: Program, n: int, digits: int) -> Fit:
    """For the residue class of n: with so many digits there, if the tables are affordable."""
    size = EXACT_UP_TO
    best: Fit | None = None
    while size <= min(_LARGEST, max(2 * n, 8 * EXACT_UP_TO)):
        try:
            survey = _survey(program, size)
        except LimitError:
            break
        for smooth in (False, True)[: 1 + (n > size)]:
            for fit in _fits(program, size, n % survey.period, smooth):
                if not fit.solutions or fit.estimate(n).error < 10.0 ** -(min(digits, 100) + 2):
                    return fit
                best = min(fit, best or fit, key=lambda fit: fit.estimate(n).error)
        is_useful = best is not None and best.estimate(n).error < 1e-9
        drifts = (
            size > EXACT_UP_TO and abs(survey.rate - _survey(program, size // 2).rate) > 1 / size
        )
        budget = _AFFORDABLE_BITS if is_useful or drifts else _BITS_WITHOUT_A_LAW
        if survey.work > budget and not survey.is_early:
            break
        size *= 2
    if best is None:
        raise IrregularGrowth
    return best
