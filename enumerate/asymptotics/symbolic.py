"""Formulas and generating functions as SymPy expressions. Importing this loads SymPy."""

from typing import NamedTuple

import sympy as sp

from enumerate.asymptotics.series import Series

n, x, j, k = sp.symbols("n x j k")
A, B, F = sp.symbols("A B F", cls=sp.Function)


class Forms(NamedTuple):
    """A count's leading term in n, its generating function in x, and its formula in n."""

    asymptotic: sp.Expr
    generating_function: sp.Basic | None = None
    formula: sp.Expr | None = None


def leading(series: Series, exponent: sp.Expr, rate: sp.Expr | None = None) -> sp.Expr:
    constant, numeric_rate = (sp.Float(format(value, ".20g"), 20) for value in series.constants())
    return (
        constant * sp.factorial(n) ** series.factorials * (rate or numeric_rate) ** n * n**exponent
    )


ROOTED, UNROOTED = sp.Rational(-3, 2), sp.Rational(-5, 2)
