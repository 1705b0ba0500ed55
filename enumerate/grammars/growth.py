"""The law that a grammar's counts obey in one residue class of their period.

At a square-root singularity or a pole, and with labels after division by n!,

    log a(n) = n·log(rate) + α·log n + c₀ + c₁/n^h + c₂/n^(2h) + ...

with 2α an integer, and h = 1 or 1/2. The period, the rate and a bound on α come from the rules.
The c's are fitted to exact counts. A fit is kept only if it finds the same rate by itself, and it
is then compared with every count of the class in a run of larger sizes that it has not seen.
Where the sizes nearly have a period, the counts swing about the law for long, and are smoothed.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import gmpy2
from gmpy2 import mpfr, mpz

from enumerate.asymptotics.series import leading_solutions
from enumerate.exact.cache import memoised
from enumerate.exact.magnitude import Estimate, precision
from enumerate.exact.series import dot
from enumerate.grammars.counting import Tables
from enumerate.grammars.program import PRODUCT, Compiled
from enumerate.grammars.singularities import RADIUS_ERROR, Singularity, dominant_singularity
from enumerate.grammars.sizes import sizes_of

WORKING_DIGITS = 400
# A fit uses at most the first number of counts, and needs at least the second.
_UNKNOWNS, _FEWEST_UNKNOWNS = 64, 20
# How closely a fit must find the exponent and the logarithm of the rate.
_AGREEMENT = 1e-11
# An error is this many times the discrepancy that was observed.
_SAFETY = 100
# The last 1/16 of a table is kept for the check, and every rule must start in the first 1/8.
_CHECKED_SHARE, _STARTING_SHARE, _FEWEST_CHECKED = 16, 8, 4
# Smoothing keeps polynomials of less than twice this degree, and reaches this many deviations.
_FLATNESS, _REACH = 12, 16
_MOST_CHECKED_MEANS = 32
# The fixed cost of one term of a product, in bits.
_BITS_PER_TERM = 2_000


class Survey(NamedTuple):
    """A table of counts, times the program's divisor, and what the rules say about their growth.

    `is_early` means that some rule has yet to show in the table. `work` measures the table's cost.
    """

    counts: Sequence[mpz]
    labeled: bool
    divisor: int
    singularity: Singularity
    is_early: bool
    work: int


@memoised
def survey_of(program: Compiled, size: int) -> Survey:
    """Count the members up to `size`, and locate the dominant singularity."""
    tables, start = Tables(program, size), size // _STARTING_SHARE
    is_early = sizes_of(program).latest > start or any(
        start < degree < math.inf or (any(terms) and not any(terms[: start + 1]))
        for terms, degree in zip(tables.terms, program.degrees)
    )
    counts = tuple(tables.terms[program.root])
    products = sum(operation.kind == PRODUCT for operation in program.operations)
    work = (products + 1) * sum(count.bit_length() + _BITS_PER_TERM for count in counts)
    singularity = dominant_singularity(program, tables.terms)
    return Survey(counts, program.labeled, program.divisor, singularity, is_early, work)


class GrowthFit(NamedTuple):
    """Four solutions with more and more unknowns, and how the last one fared in the check.

    `misfit` is the greatest discrepancy at the end of the table, which has `size` terms. A smoothed
    law also has a `swing` of the counts about it, whose logarithm falls by `decay` with each leaf.
    `shortfall` is how far α lies below the bound from the rules.
    """

    solutions: Sequence[Sequence[mpfr]]
    halves: bool
    labeled: bool
    size: int
    rate_error: mpfr
    shortfall: float
    misfit: mpfr = 0
    swing: mpfr = 0
    decay: float = 0

    def estimate(self, n: int) -> Estimate:
        """Return the logarithm of the count at a size n beyond the table."""
        with precision(WORKING_DIGITS):
            logs = [dot(solution, _terms(n, self.halves)) for solution in self.solutions]
            ratio = mpfr(n) / self.size
            swing = self.swing * gmpy2.exp(-self.decay * mpfr(n - self.size))
            error = _SAFETY * (max(abs(log - logs[-1]) for log in logs) + swing)
            # A term of the order that the rules allow could hide within the error of the fit.
            error = (error + self.coefficients()[2][1]) * ratio**self.shortfall
            error += n * self.rate_error
            log_labelings = gmpy2.lngamma(mpfr(n + 1)) if self.labeled else 0
            return Estimate(logs[-1] + log_labelings, error, False)

    def coefficients(self) -> list[tuple[mpfr, mpfr]]:
        """Return log(rate), α, c₀, c₁, ..., each with an estimate of its error."""
        with precision(WORKING_DIGITS):
            found = [_with_error(values) for values in zip(*self.solutions)]
            found[0] = found[0][0], self.rate_error
            found[2] = found[2][0], found[2][1] + _SAFETY * self.misfit + RADIUS_ERROR
            return found


def _with_error(values: Sequence[mpfr]) -> tuple[mpfr, mpfr]:
    """Return the last of some successive approximations, and an estimate of its error."""
    return values[-1], _SAFETY * max(abs(value - values[-1]) for value in values)


def _terms(n: int, halves: bool, unknowns: int = _UNKNOWNS) -> list[mpfr]:
    """Return the functions that the coefficients multiply at n: n, log n, 1 and falling powers."""
    x = 1 / gmpy2.sqrt(mpfr(n)) if halves else 1 / mpfr(n)
    return [mpfr(n), gmpy2.log(mpfr(n)), *(x**i for i in range(unknowns - 2))]


def _log(survey: Survey, m: int) -> mpfr:
    """Return the logarithm of the count at m, after division by m! if there are labels."""
    divisor = survey.divisor * gmpy2.fac(m) if survey.labeled else survey.divisor
    return gmpy2.log(mpfr(max(survey.counts[m], 0)) / divisor)


def _nodes(first: int, last: int, residue: int, period: int) -> range:
    """Return evenly spaced sizes of one residue class, descending from `last` towards `first`."""
    step = max((last - first) * 5 // 8 // _UNKNOWNS // period, 1) * period
    return range(last - (last - residue) % period, first, -step)[:_UNKNOWNS]


def _solved(logs: dict[int, mpfr], survey: Survey) -> GrowthFit | None:
    """Fit the law to some logarithms of counts, unless they contradict the rules."""
    if len(logs) < _FEWEST_UNKNOWNS or not all(map(gmpy2.is_finite, logs.values())):
        return None
    singularity = survey.singularity
    rate = -gmpy2.log(singularity.radius)
    for halves in (False, True):
        solutions = leading_solutions(
            [[*_terms(m, halves, len(logs)), log] for m, log in logs.items()]
        )
        best = min(
            (solutions[i : i + 4] for i in range(3, len(logs) - 3)),
            key=lambda four: _with_error([solution[2] for solution in four])[1],
        )
        (fitted_rate, rate_error), (exponent, error) = map(_with_error, list(zip(*best))[:2])
        rounded = gmpy2.rint(2 * exponent) / 2
        shortfall = singularity.order - 1 - float(rounded)
        if max(abs(exponent - rounded), error) > _AGREEMENT or shortfall < 0:
            continue
        if abs(fitted_rate - rate) > min(_AGREEMENT, rate_error + singularity.error):
            continue
        # Radii that the fit cannot tell apart leave the rate of each term in doubt.
        gaps = [gmpy2.log(radius) + rate for radius, _ in singularity.radii]
        doubt = max(gap for gap in gaps if gap < _AGREEMENT**0.5)
        if doubt > 2 * singularity.error and shortfall:
            continue
        kept = [[rate, rounded, *solution[2:]] for solution in best]
        size = len(survey.counts) - 1
        return GrowthFit(kept, halves, survey.labeled, size, singularity.error + doubt, shortfall)
    return None


def _low_pass(deviation: float) -> list[mpfr]:
    """Return the weights at 0, 1, 2, ...: a Gaussian times Laguerre's polynomial for α = 1/2."""
    weights = []
    for k in range(int(_REACH * deviation)):
        x, before, value = (k / mpfr(deviation)) ** 2 / 2, mpfr(0), mpfr(1)
        for j in range(_FLATNESS - 1):
            before, value = value, ((2 * j + 1.5 - x) * value - (j + 0.5) * before) / (j + 1)
        weights.append(value * gmpy2.exp(-x))
    total = 2 * sum(weights) - weights[0]
    return [weight / total for weight in weights]


def _smoothed_logs(
    survey: Survey, residue: int, run: int
) -> tuple[dict[int, mpfr], dict[int, mpfr]]:
    """Return the logarithms of weighted means of the counts: some to fit, and some to check."""
    period, rate = survey.singularity.period, -gmpy2.log(survey.singularity.radius)
    size = len(survey.counts) - 1
    if (deviation := (size - run) / 100 / period) < 3:
        return {}, {}
    half = _low_pass(deviation)
    weights, reach = half[:0:-1] + half, (len(half) - 1) * period
    scaled = {m: gmpy2.exp(_log(survey, m) - rate * m) for m in range(residue, size + 1, period)}

    def log_mean(m: int) -> mpfr:
        window = map(scaled.get, range(m - reach, m + reach + 1, period))
        return gmpy2.log(dot(weights, window)) + rate * m

    fitted = _nodes((size - run) // 4, size - run - reach, residue, period)
    unseen = _last_sizes(size - reach, run, residue, period)[:_MOST_CHECKED_MEANS]
    return {m: log_mean(m) for m in fitted}, {m: log_mean(m) for m in unseen}


def _last_sizes(end: int, run: int, residue: int, period: int) -> range:
    """Return the sizes of one residue class among the `run` sizes that end at `end`."""
    return range(end - (end - residue) % period, end - run, -period)


def _last_logs(survey: Survey, end: int, run: int, residue: int) -> dict[int, mpfr]:
    """Return the logarithms of the counts in one class among the `run` sizes ending at `end`."""
    return {m: _log(survey, m) for m in _last_sizes(end, run, residue, survey.singularity.period)}


def _discrepancy(fit: GrowthFit, logs: dict[int, mpfr]) -> mpfr:
    """Return the greatest relative error of the law at the given sizes."""
    if not all(map(gmpy2.is_finite, logs.values())):
        return mpfr("inf")
    law = fit.solutions[-1]
    errors = (log - dot(law, _terms(m, fit.halves, len(law))) for m, log in logs.items())
    return max(abs(gmpy2.expm1(error)) for error in errors)


def _direct_fit(survey: Survey, residue: int, run: int) -> GrowthFit | None:
    """Fit the law to the counts themselves, and check it on the last `run` sizes."""
    size = len(survey.counts) - 1
    nodes = _nodes(size // 5, size - run, residue, survey.singularity.period)
    fit = _solved({m: _log(survey, m) for m in nodes}, survey)
    return fit and fit._replace(misfit=_discrepancy(fit, _last_logs(survey, size, run, residue)))


def _smoothed_fit(survey: Survey, residue: int, run: int) -> GrowthFit | None:
    """Fit the law to smoothed counts, and measure how far the true counts swing about it."""
    fitted, unseen = _smoothed_logs(survey, residue, run)
    if (fit := _solved(fitted, survey)) is None:
        return None
    swing, decay = (
        _discrepancy(fit, _last_logs(survey, fit.size, run, residue)),
        survey.singularity.gap,
    )
    # The table cannot say how fast a swing dies, as one that dies quickly can hide one that lasts.
    if len(survey.singularity.radii) == 1 and decay:
        return fit._replace(misfit=_discrepancy(fit, unseen), swing=swing, decay=decay)
    return fit._replace(misfit=max(swing, _discrepancy(fit, unseen)))


@memoised
def fits_of(program: Compiled, size: int, residue: int, smooth: bool) -> list[GrowthFit]:
    """Return the checked law of a residue class in a list, which is empty if there is none."""
    survey = survey_of(program, size)
    period = survey.singularity.period
    # A slower part may change the counts of this class only once in their common period.
    longest = max(math.lcm(period, other) for other in sizes_of(program).periods)
    run = max(size // _CHECKED_SHARE, _FEWEST_CHECKED * period, longest)
    if survey.is_early or run > size // 4:
        return []
    with precision(WORKING_DIGITS):
        fit = (_smoothed_fit if smooth else _direct_fit)(survey, residue, run)
    return [fit] if fit and fit.misfit < 1 and fit.swing < 1 else []
