"""The probability of drawing the same tree twice: the two questions of Paradis's paper on ape."""

from math import comb
from typing import Any, NamedTuple

import gmpy2
from gmpy2 import mpfr, mpq, mpz

from enumerate.exact.arguments import checked_int
from enumerate.exact.limits import Limit
from enumerate.exact.magnitude import (
    DEFAULT_DIGITS,
    Estimate,
    Magnitude,
    checked_digits,
    precision,
    rounded,
)
from enumerate.families.family import (
    Family,
    check_members,
    class_of,
    log_count,
    with_null_model,
    working_precision,
)
from enumerate.null_models.model import NullModel
from enumerate.probability.results import ProbabilityResult
from enumerate.probability.unequal_repeats import MOST_PAIRS, SIZE_LIMIT, Members

DRAWS_LIMIT = Limit("the chance of a repeat", 10**100, "draws")
# A fraction is given while its denominator has about this many digits at most.
_SENSIBLE_DIGITS = 2_000
# Under a model, a fraction is given while the draws have at most this many leaves in all.
_EXACT_LEAVES = 120
# These extra digits keep rounding and neglected terms far below the last digit shown.
_GUARD_DIGITS = 40


class _ChanceFields(NamedTuple):
    approx: Magnitude
    exact: mpq | None = None


class Chance(ProbabilityResult, _ChanceFields):
    """A probability as a rounded number, and as a fraction if that is of a sensible size.

    Parameters
    ----------
    approx : Magnitude
        The probability, to the digits that were asked for.
    exact : mpq or None
        The fraction, if it has at most about 2000 digits.

    Attributes
    ----------
    method, draws, interval, proven
        How the probability was found, the number of draws and the 95% interval if it was
        sampled, and whether its error is proven.

    Examples
    --------
    >>> from enumerate import Trees
    >>> repeats(Trees(4), 3).any.exact
    mpq(43,225)
    """

    @property
    def method(self) -> str:
        """Either "exact" or "approx"."""
        return "approx" if self.exact is None else "exact"

    @property
    def proven(self) -> bool:
        """Whether the probability is exact or has a proven bound on its error."""
        return self.exact is not None or self.approx.proven

    @classmethod
    def of(cls, exact: mpq, digits: int) -> "Chance":
        """Express an exact probability in both forms.

        Parameters
        ----------
        exact : mpq
            The probability.
        digits : int
            The number of significant digits to round it to.

        Returns
        -------
        Chance
            The rounded number and the fraction.

        Examples
        --------
        >>> str(Chance.of(mpq(1, 3), 3).approx)
        '3.33e-01'
        """
        return cls(Magnitude.of(exact, digits), mpq(exact))


class Repeats(NamedTuple):
    """The result of `repeats`: the probabilities of two kinds of repeat.

    Parameters
    ----------
    given : Chance
        The probability that one given member is drawn at least twice.
    any : Chance
        The probability that any member is.

    Examples
    --------
    >>> from enumerate import Trees
    >>> repeats(Trees(4), 3).given.exact
    mpq(43,3375)
    """

    given: Chance
    any: Chance


def repeats(
    family: Family[Any], draws: int, digits: int = DEFAULT_DIGITS, *, null: str | None = None
) -> Repeats:
    """Return the probabilities of drawing the same member twice.

    Parameters
    ----------
    family : Family
        The family to draw from.
    draws : int
        The number of independent draws.
    digits : int
        The number of significant digits of a result that is not exact.
    null : str, optional
        A model to draw from, instead of uniformly. The given member is then its likeliest.

    Returns
    -------
    Repeats
        The probability for a given member, and for any member.

    Raises
    ------
    LimitError
        If the problem is too large for the method.

    Examples
    --------
    >>> from enumerate import Trees
    >>> [str(chance.approx) for chance in repeats(Trees(50, labeled=False), 100)]
    ['1.866232e-30', '9.611372e-14']
    """
    draws, digits = checked_int(draws, "the number of draws"), checked_digits(digits)
    DRAWS_LIMIT.check(draws)
    model = None if null is None else class_of(with_null_model(family, null)).null_model
    check_members(family)
    if draws < 2:
        return _certain(0, digits)
    if model and not model.is_binary:
        family = with_null_model(family, null)
    elif model and model != class_of(family).null_model:
        return _under_model(family, model, draws, digits)
    size = family.approx(3).log10
    if size > max(_SENSIBLE_DIGITS, 2 * len(str(draws)) + digits + _GUARD_DIGITS):
        return _for_huge_family(family, draws, digits)
    total = family.count()
    if total == 1:
        return _certain(1, digits)
    if total.num_digits() * (draws - 1) <= _SENSIBLE_DIGITS:
        at_most_once = mpq((total - 1) ** (draws - 1) * (total - 1 + draws), total**draws)
        distinct = mpq(gmpy2.comb(total, draws) * gmpy2.fac(draws), total**draws)
        return Repeats(Chance.of(1 - at_most_once, digits), Chance.of(1 - distinct, digits))
    # Both logarithms are differences of terms up to N·ln N, and are at least 1/N² in size.
    with precision(digits, total, total, draws):
        members = mpfr(total)
        log_once = (draws - 1) * gmpy2.log1p(-1 / members) + gmpy2.log1p((draws - 1) / members)
        log_distinct = mpfr("-inf")
        if draws <= total:
            log_falling = gmpy2.lngamma(members + 1) - gmpy2.lngamma(members - draws + 1)
            log_distinct = log_falling - draws * gmpy2.log(members)
        logs = [gmpy2.log(-gmpy2.expm1(log)) for log in (log_once, log_distinct)]
    with precision(digits):
        given, any_member = (Chance(rounded(Estimate(log), digits)) for log in logs)
    return Repeats(given, Chance.of(mpq(1), digits) if draws > total else any_member)


def _certain(probability: int, digits: int) -> Repeats:
    """Return the result in which both kinds of repeat are impossible (0) or sure (1)."""
    chance = Chance.of(mpq(probability), digits)
    return Repeats(chance, chance)


def _for_huge_family(family: Family[Any], draws: int, digits: int) -> Repeats:
    """Return C(K, 2)/N² and C(K, 2)/N, which are off by a factor of less than 1 + K²/N."""
    with working_precision(family, digits):
        size = log_count(family, digits)
        pairs = Estimate(gmpy2.log(mpfr(mpz(comb(draws, 2)))), gmpy2.exp10(-digits - 30))
        chances = pairs.over(size).over(size), pairs.over(size)
        return Repeats(*(Chance(rounded(chance, digits)) for chance in chances))


def _under_model(family: Any, model: NullModel, draws: int, digits: int) -> Repeats:
    """Return the probabilities of a repeat when the members are not equally likely."""
    if not model.has_labels:
        raise ValueError("the shapes model has no labels, so it needs --unlabeled")
    n = family.n
    SIZE_LIMIT.check(n)
    if n * draws <= _EXACT_LEAVES or family.count() == 1:
        members = Members(model, n, family.labeled, mpq(1))
        chance = members.likeliest()
        given = 1 - (1 - chance) ** (draws - 1) * (1 + (draws - 1) * chance) if chance < 1 else 1
        any_member = members.repeat(draws, draws) if chance < 1 else 1
        return Repeats(Chance.of(mpq(given), digits), Chance.of(mpq(any_member), digits))
    # The terms of the sum reach e^λ, and the given member's chance is a difference near p².
    with precision(digits + MOST_PAIRS + _GUARD_DIGITS, family.count(), draws):
        members = Members(model, n, family.labeled, mpfr(1))
        chance = members.likeliest()
        log_once = (draws - 1) * gmpy2.log1p(-chance) + gmpy2.log1p((draws - 1) * chance)
        estimates = (
            Estimate(gmpy2.log(-gmpy2.expm1(log_once))),
            members.estimated_repeat(draws, digits),
        )
    with precision(digits):
        given, any_member = (Chance(rounded(estimate, digits)) for estimate in estimates)
    return Repeats(given, Chance.of(mpq(1), digits) if draws > family.count() else any_member)
