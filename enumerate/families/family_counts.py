"""The methods of `Family` that count its members: exactly, approximately and by formula."""

from contextlib import AbstractContextManager, suppress
from typing import TYPE_CHECKING, Any

import gmpy2
from gmpy2 import mpfr, mpz

from enumerate.exact.arguments import checked_int
from enumerate.exact.limits import Limit, LimitError
from enumerate.exact.magnitude import (
    DEFAULT_DIGITS,
    Estimate,
    Magnitude,
    checked_digits,
    precision,
    rounded,
)
from enumerate.families.family_base import FamilyBase, Item, check_members

if TYPE_CHECKING:
    from enumerate.families.recurrence import Recurrence
    from enumerate.statistics.statistic import Statistic

APPROX_LIMIT = Limit("an approximate count", 10**100)

_TERMS_LIMIT = Limit("an asymptotic series", 20, "terms")

# Up to this n an exact count takes seconds at most, so it replaces a series with too few digits.
_COUNT_FOR_DIGITS = 2_000


class CountingMethods(FamilyBase[Item]):
    """The part of `Family` that counts."""

    __slots__ = ()

    def count(self) -> mpz:
        """Return the exact number of members.

        Returns
        -------
        mpz
            The count, as a gmpy2 integer.

        Raises
        ------
        LimitError
            If n is too large for an exact count. `approx` reaches much further.

        Examples
        --------
        >>> from enumerate import Trees
        >>> Trees(10).count()
        mpz(34459425)
        """
        try:
            return self._class.count(self._n)
        except LimitError as refusal:
            magnitude = None
            with suppress(ValueError):
                magnitude = self._estimate(DEFAULT_DIGITS)
            hint = ""
            if magnitude:
                hint = f" The count is about {magnitude} (--approx; in Python, approx())."
            raise LimitError(f"{refusal}{hint}") from None

    def counts(self) -> tuple[mpz, ...]:
        """Return the exact counts of this kind of tree for 1, 2, ..., n leaves.

        Returns
        -------
        tuple of mpz
            The n counts. The entry at index i is the count for i + 1 leaves.

        Raises
        ------
        LimitError
            If the family is too large for this job.

        Examples
        --------
        >>> from enumerate import Trees
        >>> [int(count) for count in Trees(7, labeled=False).counts()]
        [1, 1, 1, 2, 3, 6, 11]
        """
        return tuple(self._class.table(self._n)[1:])

    def approx(self, digits: int = DEFAULT_DIGITS) -> Magnitude:
        """Return the approximate number of members, even for an enormous n.

        Parameters
        ----------
        digits : int, optional
            The number of significant digits to aim for.

        Returns
        -------
        Magnitude
            The count as a mantissa and an exponent. It has fewer digits than were asked for if the
            others are uncertain.

        Raises
        ------
        LimitError
            If the family is too large for this job.

        Examples
        --------
        >>> from enumerate import Trees
        >>> Trees(10**18, labeled=False).approx()
        <Magnitude 9.190459e+395021062582979044, error estimated>
        """
        digits = checked_digits(digits)
        magnitude = self._estimate(digits)
        if magnitude.digits < digits and self._n <= _COUNT_FOR_DIGITS:
            with suppress(LimitError):
                return Magnitude.of(self._class.count(self._n), digits)
        return magnitude

    def _estimate(self, digits: int) -> Magnitude:
        """Return the count's magnitude, from the exact count only where that is quick."""
        APPROX_LIMIT.check(self._n)
        if self._class.is_quick_to_count(self._n):
            return Magnitude.of(self._class.quick_count(self._n), digits)
        if self._class.is_empty(self._n):
            return Magnitude.of(0, digits)
        with working_precision(self, digits):
            estimate = self._class.growth(self._n, digits)
            # A class may fall back on the exact count, and only then find that it is 0.
            if estimate.log == float("-inf"):
                return Magnitude.of(0, digits)
            return rounded(estimate, digits)

    def formula(self) -> Any:
        """Return an exact formula for the number of members.

        Returns
        -------
        sympy.Expr or None
            An expression in n that is valid for n ≥ 3, or None if no formula is known.

        Examples
        --------
        >>> from enumerate import Trees
        >>> Trees(9).formula()
        factorial2(2*n - 3)
        """
        return self._class.forms().formula

    def recurrence(self) -> "Recurrence | None":
        """Return a proven linear recurrence for the counts, with polynomial coefficients.

        Returns
        -------
        Recurrence or None
            The recurrence of the count a(n) for n leaves, with its terms from a(1) on, or None if
            none is known. It is never guessed from the counts.

        Examples
        --------
        >>> from enumerate import Trees
        >>> Trees(9).recurrence()
        Recurrence(polynomials=(1, 3 - 2*n), start=2, initial_terms={1: mpz(1)})
        """
        from enumerate.families.recurrence import reindexed

        if (relation := self._class.recurrence()) is None:
            return None
        return reindexed(relation, lambda last: dict(enumerate(self._class.table(last))))

    def asymptotic(self, terms: int = 0) -> Any:
        """Return an asymptotic formula for the number of members.

        Parameters
        ----------
        terms : int, default 0
            The number of correction terms in 1/n by which to refine the leading term, at most 20.

        Returns
        -------
        sympy.Expr or None
            An expression in n, or None if no asymptotic formula is known.

        Raises
        ------
        ValueError
            If corrections are asked for and none are known.

        Examples
        --------
        >>> from enumerate import Tanglegrams
        >>> Tanglegrams(9).asymptotic(terms=2) / Tanglegrams(9).asymptotic()
        1 + 1/(4*n) + 137/(256*n**2)
        """
        _TERMS_LIMIT.check(terms := checked_int(terms, "terms"))
        return self._class.asymptotic(self._n, terms)

    def generating_function(self, statistic: "str | Statistic | None" = None) -> Any:
        """Return the generating function of the counts, or equations that define it.

        It is exponential for labeled trees, ranked trees and Schröder trees, and ordinary
        otherwise.

        Parameters
        ----------
        statistic : str, optional
            A statistic, or a mark of a grammar, whose value becomes the exponent of a second
            variable u. An equation is then for F(x, u), or for G(x, u), which is ordinary in x
            whatever the family.

        Returns
        -------
        sympy.Basic or None
            An expression in x, an equation for F(x), or None if neither is known. Equations that
            build on one another, like those of a grammar, come as a tuple.

        Raises
        ------
        ValueError
            If the statistic does not apply to the family.

        Examples
        --------
        >>> from enumerate import PlaneTrees
        >>> PlaneTrees(5).generating_function()
        1/2 - sqrt(1 - 4*x)/2
        >>> PlaneTrees(5, binary=False).generating_function("internal-nodes")
        Eq(F(x, u), u*F(x, u)**2/(1 - F(x, u)) + x)
        """
        if statistic is None:
            return self._class.forms().generating_function
        from enumerate.families.bivariate import bivariate_function

        return bivariate_function(self, self._class.statistic(statistic))


def working_precision(family: FamilyBase[Any], digits: int) -> AbstractContextManager[Any]:
    """Return a context that is precise enough for `digits` digits of the family's count."""
    return precision(digits, *family._class.sizes(family.n))


def log_count(family: FamilyBase[Any], digits: int) -> Estimate:
    """Return the natural logarithm of the count. Call this inside `working_precision`."""
    APPROX_LIMIT.check(family.n)
    check_members(family)
    if family._class.is_quick_to_count(family.n):
        return Estimate(gmpy2.log(mpfr(family._class.quick_count(family.n))))
    estimate = family._class.growth(family.n, digits)
    if estimate.log == float("-inf"):
        raise family._class.emptiness(family.n)
    return estimate
