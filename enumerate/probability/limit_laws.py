"""The limit laws of Bodini, Genitrini and Naima for Schröder trees, with two corrections."""

from typing import Any, NamedTuple

from enumerate.families.family import Family, class_of
from enumerate.families.schroeder import StrongSchroederTrees, WeakSchroederTrees
from enumerate.statistics.statistic import Statistic


class LimitLaw(NamedTuple):
    """The result of `limit_law`. Whatever is not known is None.

    Parameters
    ----------
    mean, variance : sympy.Expr or None
        The leading terms, as expressions in n.
    law : str or None
        A description of the limiting distribution.

    Examples
    --------
    >>> limit_law(WeakSchroederTrees(9), "levels").law
    'normal'
    """

    mean: Any
    variance: Any
    law: str | None


def limit_law(family: Family[Any], statistic: str | Statistic) -> LimitLaw | None:
    """Describe how a statistic of Schröder trees behaves as n grows.

    Parameters
    ----------
    family : Family
        The family. Its size does not matter.
    statistic : str
        The name of a statistic of the family.

    Returns
    -------
    LimitLaw or None
        The asymptotic mean, variance and distribution, or None for any other family.

    Raises
    ------
    ValueError
        If the family has no such statistic.

    Examples
    --------
    >>> limit_law(StrongSchroederTrees(9), "internal-nodes").mean
    n - log(n) - EulerGamma + 1/2
    """
    combinatorial_class = class_of(family)
    found = combinatorial_class.statistic(statistic)
    # This refuses a statistic that the family lacks.
    combinatorial_class.law_of(found)
    if not isinstance(family, StrongSchroederTrees | WeakSchroederTrees):
        return None
    from sympy import E, EulerGamma, Float, Rational, Symbol, log, pi

    n = Symbol("n")
    strong = {
        "internal-nodes": LimitLaw(
            n - log(n) - EulerGamma + Rational(1, 2),
            log(n) + EulerGamma - pi**2 / 6 - Rational(1, 4),
            "normal",
        ),
        "root-arity": LimitLaw(2 * E - 3, 14 * E - 4 * E**2 - 8, "P(k) = 2k/(k+1)!"),
        "root-leaves": LimitLaw(2 * E / n, 2 * E / n, "0 with probability tending to 1"),
        "binary-nodes": LimitLaw(
            n - 2 * log(n) + Rational(7, 3) - 2 * EulerGamma, 4 * log(n), "normal"
        ),
    }
    weak = {
        "levels": LimitLaw(n / (2 * log(2)), (1 - log(2)) * n / (2 * log(2)) ** 2, "normal"),
        # This constant is known only numerically.
        "internal-nodes": LimitLaw(n - log(2) * log(n) - Float("0.591"), None, None),
    }
    return (strong if isinstance(family, StrongSchroederTrees) else weak)[found.name]
