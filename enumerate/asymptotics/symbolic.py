"""Formulas and generating functions as SymPy expressions. Importing this loads SymPy."""

from collections.abc import Callable
from typing import NamedTuple

import sympy as sp
from sympy import Eq, Rational, Sum, binomial, exp, factorial, factorial2, log, pi, sqrt

from enumerate.asymptotics import growth
from enumerate.asymptotics.series import Series
from enumerate.recurrences.tanglegram import Species

n, x, j, k = sp.symbols("n x j k")
A, B, F = sp.symbols("A B F", cls=sp.Function)


class Forms(NamedTuple):
    """A count's leading term in n, its generating function in x, and its formula in n."""

    asymptotic: sp.Expr
    generating_function: sp.Basic | None = None
    formula: sp.Expr | None = None


def _leading(series: Series, exponent: sp.Expr, rate: sp.Expr | None = None) -> sp.Expr:
    constant, numeric_rate = (sp.Float(format(value, ".20g"), 20) for value in series.constants())
    return constant * factorial(n) ** series.factorials * (rate or numeric_rate) ** n * n**exponent


_ROOTED, _UNROOTED = Rational(-3, 2), Rational(-5, 2)
_LABELED_BINARY = sqrt(2) * (2 / sp.E) ** n * n ** (n - 1) / 2
_LABELED_MULTIFURCATING = n ** (n - 1) / (sqrt(2) * exp(n) * (2 * log(2) - 1) ** (n - sp.S.Half))


def _duplication_equation(rooted: Callable[[sp.Expr], sp.Expr]) -> sp.Basic:
    left = (1 - x) ** 2 * rooted(x * (1 - x) ** 2) - x**2 * rooted(x**2 * (1 - x))
    return Eq(left, x * (1 - x) * (1 - 2 * x))


FORMS: dict[str, Callable[[], Forms]] = {
    "labeled binary trees": lambda: Forms(
        _LABELED_BINARY, 1 - sqrt(1 - 2 * x), factorial2(2 * n - 3)
    ),
    "unrooted labeled binary trees": lambda: Forms(
        _LABELED_BINARY / (2 * n),
        2 * x + ((1 - 2 * x) ** Rational(3, 2) - 1) / 3,
        factorial2(2 * n - 5),
    ),
    "labeled multifurcating trees": lambda: Forms(
        _LABELED_MULTIFURCATING, Eq(2 * F(x), x - 1 + exp(F(x)))
    ),
    "unrooted labeled multifurcating trees": lambda: Forms(
        _LABELED_MULTIFURCATING.subs(n, n - 1),
        Eq(2 * F(x).diff(x), x + 1 + exp(F(x).diff(x) - 1)),
    ),
    "binary shapes": lambda: Forms(
        _leading(growth.binary_shapes, _ROOTED), Eq(F(x), x + (F(x) ** 2 + F(x**2)) / 2)
    ),
    "unrooted binary shapes": lambda: Forms(
        _leading(growth.unrooted_binary_shapes, _UNROOTED),
        Eq(F(x), ((2 * x - 1 + B(x**2)) * B(x) + 2 * B(x**2) + B(x**3) + 4 * x) / 3),
    ),
    "multifurcating shapes": lambda: Forms(
        _leading(growth.multifurcating_shapes, _ROOTED),
        Eq(2 * F(x), x - 1 + exp(Sum(F(x**k) / k, (k, 1, sp.oo)))),
    ),
    "unrooted multifurcating shapes": lambda: Forms(
        _leading(growth.unrooted_multifurcating_shapes, _UNROOTED),
        Eq(F(x), (1 + x) * A(x) - A(x) ** 2),
    ),
    "plane binary trees": lambda: Forms(
        4 ** (n - 1) / sqrt(pi * n**3), (1 - sqrt(1 - 4 * x)) / 2, binomial(2 * n - 2, n - 1) / n
    ),
    "plane multifurcating trees": lambda: Forms(
        sqrt((3 * sqrt(2) - 4) / (pi * n**3)) * (3 + 2 * sqrt(2)) ** n / 4,
        (1 + x - sqrt(1 - 6 * x + x**2)) / 4,
        Sum(binomial(n - 2, k - 1) * binomial(n + k - 1, k - 1) / k, (k, 1, n - 1)),
    ),
    "labeled ranked trees": lambda: Forms(
        4 * pi * n ** (2 * n) / (2 * sp.E**2) ** n,
        x * sp.hyper((1, 1), (), x / 2),
        factorial(n) * factorial(n - 1) / 2 ** (n - 1),
    ),
    "unlabeled ranked trees": lambda: Forms(
        2 * factorial(n - 1) * (2 / pi) ** n, -log(1 - sp.sin(x)), sp.andre(n - 1)
    ),
    "ranked trees with ties": lambda: Forms(
        _leading(growth.ranked_with_ties, -1 - log(2) / 3, 1 / (2 * log(2))),
        Eq(2 * F(x), x + F(exp(x) - 1)),
    ),
    "duplication trees": lambda: Forms(
        _leading(growth.duplication_trees, _ROOTED, Rational(27, 4)), _duplication_equation(F)
    ),
    "unrooted duplication trees": lambda: Forms(
        _leading(growth.unrooted_duplication_trees, _ROOTED, Rational(27, 4)),
        _duplication_equation(lambda y: 2 * F(y) - y - y**2),
    ),
    "duplication histories": lambda: Forms(
        _leading(growth.duplication_histories, sp.S.Zero, sp.S.One)
    ),
    "strong Schröder trees": lambda: Forms(
        sqrt(pi * n / 2) * (n / sp.E) ** n, x + x**2 / (2 * (1 - x)), factorial(n) / 2
    ),
    "weak Schröder trees": lambda: Forms(
        factorial(n - 1) / (2 * log(2) ** n),
        (x - log(2 - exp(x))) / 2,
        Sum((-1) ** (k - j) * binomial(k, j) * j ** (n - 1), (j, 0, n - 1), (k, 0, n - 1)),
    ),
}


def tangled_forms(species: Species) -> Forms:
    if species.length == 1:
        return FORMS["binary shapes"]()
    trees = factorial2(2 * n - (3 if species.rooted else 5))
    cherries = exp(Rational(1, 8)) if species.length == 2 else 1
    return Forms(cherries * trees**species.length / (species.side_symmetries * factorial(n)))
