"""Each bivariate generating function agrees with the values of the statistic on the members."""

from collections import Counter
from functools import cache
from math import factorial, prod

import pytest
import sympy as sp
from sympy.polys.ring_series import rs_exp, rs_trunc

from enumerate import AdditiveStatistic, Grammar, StrongSchroederTrees, Tanglegrams, Trees
from enumerate.families.registry import Variant

x, u, t = sp.symbols("x u t")
RING, X, U = sp.ring("x, u", sp.QQ)
LEAVES = 7
CLADES = "cherries pitchforks internal-nodes"
CASES = {
    Variant("trees"): CLADES,
    Variant("trees", ("unlabeled",)): f"{CLADES} symmetric-nodes",
    Variant("trees", ("multifurcating",)): "cherries internal-nodes",
    Variant("trees", ("unrooted", "multifurcating")): "internal-nodes",
    Variant("trees", ("unlabeled", "multifurcating")): "internal-nodes",
    Variant("trees", ("unrooted", "unlabeled", "multifurcating")): "internal-nodes",
    Variant("trees", arities="2-3"): "internal-nodes",
    Variant("trees", ("unrooted",), arities="2-3"): "internal-nodes",
    Variant("trees", ("unrooted", "unlabeled"), arities="2-3"): "internal-nodes",
    Variant("trees", ("unlabeled",), colors=2): "internal-nodes",
    Variant("plane-trees"): CLADES,
    Variant("plane-trees", ("multifurcating",)): "cherries internal-nodes",
    Variant("plane-trees", arities="2-3"): "internal-nodes",
    Variant("ranked-trees"): "cherries",
    Variant("ranked-trees", ("unlabeled",)): "cherries",
    Variant("ranked-trees", ("ties",)): "levels",
    Variant("strong-schroeder"): "internal-nodes levels root-arity root-leaves binary-nodes",
    Variant("weak-schroeder"): "levels internal-nodes",
    Variant("grammar", rules="T = Z + MARK(a)*MSET(T,2,2) + MARK(b)*MSET(T,3,3)"): "a b",
}


@cache
def polynomial(family, statistic):
    """Return the sum of u^value over the members, by listing them if there is no exact law."""
    try:
        counts = family.distribution(statistic).counts
    except ValueError:
        counts = Counter(member.statistic(statistic) for member in family)
    return sum(int(count) * u**value for value, count in counts.items())


def counted(variant, statistic, ordinary=False):
    """Return the generating function up to LEAVES leaves, from the distributions."""
    exponential = variant.name not in ("plane-trees", "grammar")
    exponential &= "unlabeled" not in variant.switches and not ordinary
    terms = (
        polynomial(variant(n), statistic) * x**n / (factorial(n) if exponential else 1)
        for n in range(1, LEAVES + 1)
    )
    return sp.Lambda((x, u), sum(terms))


def expanded(expression):
    """Return the power series up to x^LEAVES, far more quickly than `sympy.series` does."""
    if expression.is_Atom:
        return RING(expression)
    if expression.is_Add:
        return sum(map(expanded, expression.args))
    if expression.is_Mul:
        return rs_trunc(prod(map(expanded, expression.args)), X, LEAVES + 1)
    if isinstance(expression, sp.exp):
        return rs_exp(expanded(expression.args[0]), X, LEAVES + 1)
    base, exponent = expanded(expression.base), expression.exp
    if exponent.is_Integer and exponent > 0:
        return rs_trunc(base ** int(exponent), X, LEAVES + 1)
    assert base.coeff(1) == 1
    total, power = RING(0), RING(1)
    for i in range(LEAVES + 1):
        total += power * RING(sp.binomial(exponent, i))
        power = rs_trunc(power * (base - 1), X, LEAVES + 1)
    return total


def residual(equation, variant, statistic):
    """Return the difference between the two sides, with the true series for the unknown ones."""
    rooted = variant._replace(switches=tuple(s for s in variant.switches if s != "unrooted"))
    difference = (equation.lhs - equation.rhs).subs(sp.oo, LEAVES)
    difference = difference.replace(sp.Sum, lambda *args: sp.Sum(*args).doit(deep=False))
    for name, series in {
        "F": counted(variant, statistic),
        "G": counted(variant, statistic, ordinary=True),
        "T": counted(rooted, statistic),
    }.items():
        difference = difference.replace(sp.Function(name), series)
    difference = difference.replace(
        sp.Integral, lambda body, _: sp.Poly(body, t).integrate().as_expr().subs(t, x)
    )
    return rs_trunc(expanded(difference.doit()), X, LEAVES + 1)


@pytest.mark.parametrize(
    "variant, statistic",
    [(variant, name) for variant, names in CASES.items() for name in names.split()],
    ids=str,
)
def test_the_function_has_the_distributions_as_coefficients(variant, statistic):
    found = variant(4).generating_function(statistic)
    if isinstance(found, sp.Expr):
        # A closed form may divide by u, so it is compared at as many values as fix a coefficient.
        difference = found - counted(variant, statistic)(x, u)
        for value in range(1, LEAVES + 2):
            assert rs_trunc(expanded(difference.subs(u, value)), X, LEAVES + 1) == 0
        return
    for equation in found if isinstance(found, sp.Tuple) else [found]:
        assert residual(equation, variant, statistic) == 0


def test_the_printed_equation_of_the_leaves_at_the_root_is_wrong():
    right = StrongSchroederTrees(4).generating_function("root-leaves")
    printed = sp.Eq(right.lhs, right.rhs + x**2 / (1 - x))
    assert residual(printed, Variant("strong-schroeder"), "root-leaves").coeff(X**2) == -1


def test_an_unknown_function_is_none():
    assert Trees(5).generating_function("sackin") is None
    assert Trees(5, rooted=False).generating_function("cherries") is None
    assert Trees(5).where("cherries==2").generating_function("cherries") is None
    assert Trees(5).generating_function(AdditiveStatistic("cherries", lambda a, b: a)) is None
    assert Tanglegrams(5).generating_function("cherries") is None
    assert Grammar(5, "T = Z + SET(T,2)").generating_function("cherries") is None


def test_a_statistic_that_does_not_apply_is_refused():
    with pytest.raises(ValueError, match="does not apply"):
        Trees(5, binary=False).generating_function("colless")
