"""Approximate counts of a grammar: by one law, or else by a law for each term of its last rule.

The tables behind a law are doubled until it has the digits that were asked for, or until they
cost too much.
"""

import math
from collections.abc import Iterator

import gmpy2
from gmpy2 import mpfr

from enumerate.asymptotics.series import EXACT_UP_TO
from enumerate.exact.cache import memoised
from enumerate.exact.limits import LimitError
from enumerate.exact.magnitude import Estimate, precision
from enumerate.grammars import counting
from enumerate.grammars.growth import WORKING_DIGITS, GrowthFit, fits_of, survey_of
from enumerate.grammars.program import Compiled
from enumerate.grammars.sizes import sizes_of
from enumerate.grammars.syntax import Expression, Rules

# Tables are doubled while their work stays below these: with a useful law, and without one.
_AFFORDABLE_WORK, _WORK_WITHOUT_A_LAW = 4 * 10**7, 2 * 10**8
_LARGEST_TABLE, _MOST_DIGITS, _USEFUL_ERROR = 80_000, 100, 1e-9
# The digits that an asymptotic form needs, and those to which its leading terms must cancel.
_DIGITS_OF_A_FORM, _CANCELLED_DIGITS = 12, 20
_MOST_TERMS = 12


class IrregularGrowth(ValueError):
    """Nothing establishes a law for the counts."""


def _fits(program: Compiled, n: int, largest: int) -> Iterator[GrowthFit]:
    """Yield laws for the residue class of n, from ever larger tables up to the size `largest`."""
    size, is_useful = EXACT_UP_TO, False
    while size <= min(largest, _LARGEST_TABLE):
        try:
            survey = survey_of(program, size)
        except LimitError:
            return
        singularity = survey.singularity
        if not math.isfinite(singularity.order):
            raise IrregularGrowth(
                "the growth of these counts shows no square-root singularity and no pole"
            )
        if singularity.period > _LARGEST_TABLE:
            return
        for smooth in (False, True):
            for fit in fits_of(program, size, n % singularity.period, smooth):
                is_useful |= fit.estimate(max(n, size)).error < _USEFUL_ERROR
                yield fit
        budget = _AFFORDABLE_WORK if is_useful else _WORK_WITHOUT_A_LAW
        if survey.work > budget and not survey.is_early:
            return
        size *= 2


@memoised
def _terms_of(program: Compiled) -> list[tuple[int, Compiled]]:
    """Return the sign and the program of each term of the last rule, or [] if it is no sum."""
    sizes, found = sizes_of(program), list[tuple[int, Expression]]()
    pending = [(1, sizes.root)]
    while pending and len(found) <= _MOST_TERMS:
        sign, expression = pending.pop()
        if expression.kind in ("+", "-", "rule") and expression not in sizes.components:
            sign = -sign if expression.kind == "-" else sign
            pending += [(sign, part) for part in sizes.parts(expression)]
        else:
            found.append((sign, expression))
    if not 1 < len(found) <= _MOST_TERMS:
        return []
    return [(sign, _program_of(program.rules, expression)) for sign, expression in found]


def _program_of(rules: Rules, expression: Expression) -> Compiled:
    """Compile one term of the last rule as a family of its own."""
    # No rule that a user writes can have this name.
    return Compiled(Rules({**rules.bodies, "(term)": expression}, rules.labeled))


def _has_near_tie(program: Compiled) -> bool:
    """Return whether several sources of singularities have nearly the least radius."""
    return len(survey_of(program, EXACT_UP_TO).singularity.radii) > 1


def _by_one_law(program: Compiled, n: int, target: float, largest: int) -> Estimate | None:
    """Estimate the count at n by the best single law, stopping at an error below `target`."""
    best = None
    for fit in _fits(program, n, largest):
        found = fit.estimate(n)
        if best is None or found.error < best.error:
            best = found
        # Larger tables cannot settle a rate that two sources leave in doubt.
        if best.error < target or (n * fit.rate_error > target and _has_near_tie(program)):
            break
    return best


def _by_terms(program: Compiled, n: int, target: float, largest: int) -> Estimate | None:
    """Estimate the count at n as the signed sum of estimates for the terms of the last rule."""
    terms = [(sign, term) for sign, term in _terms_of(program) if not sizes_of(term).excludes(n)]
    found, cancelled = None, mpfr(1)
    # The first pass shows how many digits the terms lose by cancelling.
    for _ in range(2 if terms else 0):
        logs = []
        for sign, term in terms:
            part = _by_one_law(term, n, target / cancelled / len(terms), largest)
            if part is None or part.error > 1:
                return found
            logs.append((sign, part))
        top = max(part.log for _, part in logs)
        total = sum(sign * gmpy2.exp(part.log - top) for sign, part in logs)
        slack = sum(gmpy2.exp(part.log - top) * gmpy2.expm1(part.error) for _, part in logs)
        if total > 2 * slack:
            found = Estimate(top + gmpy2.log(total), -gmpy2.log1p(-slack / total), False)
            if found.error < target:
                break
        cancelled = 2 / max(total, slack)
    return found


def _check_counts(program: Compiled) -> None:
    """Raise a ValueError if a formula gives a negative number or a fraction at a small size."""
    if program.is_formula:
        counting.table(EXACT_UP_TO, program)


def estimate(program: Compiled, n: int, digits: int, largest: int) -> Estimate:
    """Return the logarithm of the count at n, from tables up to the size `largest`.

    The result has fewer digits than were asked for if no affordable table gives them all.
    """
    _check_counts(program)
    target, found = 10.0 ** -(min(digits, _MOST_DIGITS) + 2), []
    methods = [_by_one_law, _by_terms]
    with precision(WORKING_DIGITS):
        for method in methods[::-1] if _has_near_tie(program) else methods:
            try:
                result = method(program, n, target, largest)
            except IrregularGrowth:
                if not math.isfinite(survey_of(program, EXACT_UP_TO).singularity.order):
                    raise
                continue
            if result is not None:
                found.append(result)
                if result.error < target:
                    break
    if not found:
        raise IrregularGrowth("the counts that are affordable do not confirm a law of growth")
    return min(found, key=lambda result: result.error)


def _exact_form(program: Compiled, n: int) -> GrowthFit | None:
    """Return a law whose rate and exponent hold in the limit, and not only within an error."""
    singularity = survey_of(program, EXACT_UP_TO).singularity
    radii = [radius for radius, _ in singularity.radii]
    for fit in _fits(program, n, _LARGEST_TABLE):
        error = survey_of(program, fit.size).singularity.error
        if fit.rate_error > 3 * error or (fit.shortfall and len(radii) > 1):
            return None
        if fit.shortfall and not program.is_formula:
            return None
        digits = _CANCELLED_DIGITS if fit.shortfall else _DIGITS_OF_A_FORM
        if max(fit.coefficients()[2][1], error) < 10.0**-digits:
            return fit
    return None


def asymptotic_law(program: Compiled, n: int) -> GrowthFit | None:
    """Return the law of the counts in the residue class of n, or None if none is established."""
    _check_counts(program)
    try:
        with precision(WORKING_DIGITS):
            terms = [
                (survey_of(term, EXACT_UP_TO).singularity, sign, term)
                for sign, term in _terms_of(program)
                if not sizes_of(term).excludes_class(n)
            ]
            terms.sort(key=lambda entry: entry[0].radius)
            if terms:
                (first, sign, term), *others = terms
                # A term that grows exponentially faster than the others has the law of the sum.
                if all(s.radius > first.radius * (1 + s.error + first.error) for s, _, _ in others):
                    return _exact_form(term, n) if sign > 0 else None
            return _exact_form(program, n)
    except IrregularGrowth:
        return None
