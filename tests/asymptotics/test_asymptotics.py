"""Magnitudes, constants and symbolic forms."""

import gmpy2
import mpmath
import pytest
import sympy as sp
from gmpy2 import mpq, mpz
from hypothesis import given, strategies as st

from enumerate import (
    DuplicationTrees,
    Magnitude,
    RankedTrees,
    TangledChains,
    Tanglegrams,
    Trees,
    logarithm,
    topology_probability,
)
from enumerate.asymptotics import growth, symbolic
from enumerate.asymptotics.symbolic import A, B, F, x
from enumerate.families.registry import variants

# From the OEIS (CC BY-SA 4.0): A086317, A086318 and A086053.
SHAPE_RATE = "2.48325353617263685856228851817822128918869734081436458592"
SHAPE_ETA = "0.79160318357751180782362845572326822407174241809078946731"
LENGYEL = "1.09868580552518701301774632572133180793122207106442684074"


def scientific(log10, digits):
    exponent = int(mpmath.floor(log10))
    return f"{mpmath.nstr(10 ** (log10 - exponent), digits, strip_zeros=False)}e{exponent:+d}"


@mpmath.workdps(60)
def test_huge_counts_agree_with_published_constants():
    n, rate, ln2 = mpmath.mpf(10**18), mpmath.mpf(SHAPE_RATE), mpmath.ln(2)
    shapes = mpmath.mpf(SHAPE_ETA) * rate ** (n - 1) * n**-1.5
    ties = mpmath.mpf(LENGYEL) * mpmath.factorial(n) ** 2 * (2 * ln2) ** -n * n ** (-1 - ln2 / 3)
    for family, expected in (
        (Trees(10**18, labeled=False), shapes),
        (RankedTrees(10**18, ties=True), ties),
        (Trees(10**18), mpmath.fac2(2 * n - 3)),
    ):
        assert str(family.approx(12)) == scientific(mpmath.log10(expected), 12)


def test_values_that_the_papers_get_wrong():
    """docs/corrections.md compares these values with the printed ones."""
    shapes = Trees(10_000, labeled=False).approx(12)
    assert f"{shapes.log10:.6f}" == "3943.714140" and not shapes.proven
    assert f"{gmpy2.log10(sum(Trees(1000, labeled=False).counts())):.6f}" == "390.249073"
    leading = DuplicationTrees(20, rooted=False).asymptotic()
    ratios = [int(DuplicationTrees(n, False).count()) / leading.subs("n", n) for n in (20, 100)]
    assert [f"{ratio:.2f}" for ratio in map(float, ratios)] == ["1.69", "1.12"]


def test_multifurcating_shape_constants():
    """The values are our own fit, pinned to notice a change."""
    constants = growth.multifurcating_shapes.constants()
    assert [f"{value:.10f}" for value in constants] == ["0.2063814446", "3.5608393095"]


@pytest.mark.parametrize(
    "family",
    [DuplicationTrees(4000), Trees(4000, rooted=False, labeled=False), TangledChains(110, 40)],
    ids=str,
)
def test_series_hold_far_from_where_they_were_fitted(family):
    size = family._estimate(60)
    assert size == Magnitude.of(family.count(), size.digits) and size.digits >= 15


def test_a_series_prints_only_the_digits_that_it_supports():
    assert 15 <= DuplicationTrees(10**6).approx(200).digits < 60
    assert Trees(10**6).approx(200).digits == 200


@given(st.integers(1, 10**40), st.integers(1, 10**40), st.integers(1, 20))
def test_magnitudes_are_correctly_rounded(top, bottom, digits):
    size = Magnitude.of(mpq(top, bottom), digits)
    unit = mpq(10) ** (size.exponent - digits + 1)
    assert abs(mpq(str(size)) - mpq(top, bottom)) <= unit / 2
    assert 1 <= size.mantissa < 10


@pytest.mark.parametrize("other", [-1, 0, 0.25, 0.5, 3, float("inf"), float("-inf"), float("nan")])
def test_a_magnitude_is_ordered_as_its_float(other):
    half = Magnitude.of(mpq(1, 2))
    assert (half < other, half <= other) == (other > 0.5, other >= 0.5)
    assert (half > other, half >= other) == (other < 0.5, other <= 0.5)


def test_magnitude_forms():
    assert str(Magnitude.of(mpz(99999996))) == "1.000000e+08"
    assert [Magnitude.of(mpq(v)).decimal() for v in ("1/2", "0", "1", "1/3", "1/30000")] == [
        *("0.5", "0", "1", "0.3333333", "3.333333e-05")
    ]
    with pytest.raises(OverflowError, match="log10"):
        float(Trees(1000).approx())


@pytest.mark.parametrize("variant", list(variants()), ids=str)
def test_formulas_and_leading_terms(variant):
    if (formula := variant(1).formula()) is not None:
        for n in range(3, 9):
            assert formula.subs(symbolic.n, n).doit() == int(variant(n).count())
    leading = variant(1).asymptotic()
    value = sp.lambdify(symbolic.n, leading, [{"factorial2": mpmath.fac2}, "mpmath"])
    with mpmath.workdps(40):
        log10 = mpmath.log10(value(mpmath.mpf(10**8)))
        assert abs(log10 - mpmath.mpf(str(variant(10**8).approx(10).log10))) < 1e-5


def series_of(family, exponential=False):
    counts = enumerate(map(int, family.counts()), 1)
    return sp.Lambda(x, sum(c * x**n / sp.factorial(n) ** int(exponential) for n, c in counts))


def first_terms(expression, number):
    terms = []
    for _ in range(number):
        terms.append(sp.simplify(expression.subs(x, 0)))
        expression = expression.diff(x)
    return terms


@pytest.mark.parametrize("variant", [v for v in variants() if not v.rules], ids=str)
def test_generating_functions(variant):
    function = variant(1).generating_function()
    if function is None:
        without = ("duplication-histories", "tanglegrams", "tangled-chains")
        assert variant.name in without or (variant.name == "ranked-trees" and variant.arities)
        return
    if isinstance(function, sp.Tuple):
        rooted = Trees(8, labeled="unlabeled" not in variant.switches, arities=variant.arities)
        known = series_of(rooted, "unlabeled" not in variant.switches)
        first, function = function.replace(sp.Function("T"), known).doit()
        assert first_terms(first.lhs - first.rhs, 6) == [0] * 6
    labeled_trees = variant.name == "trees" and "unlabeled" not in variant.switches
    series = series_of(variant(8), labeled_trees or variant.name in EXPONENTIAL)
    equation = function if isinstance(function, sp.Eq) else sp.Eq(F(x), function)
    difference = (equation.lhs - equation.rhs).subs(sp.oo, 7).doit()
    for name, known in (
        (F, series),
        (B, series_of(Trees(8, labeled=False))),
        (A, series_of(Trees(8, labeled=False, binary=False))),
    ):
        difference = difference.replace(name, known)
    assert first_terms(difference.doit(), 6) == [0] * 6


EXPONENTIAL = ("ranked-trees", "strong-schroeder", "weak-schroeder")


def test_logarithms_of_any_size():
    assert f"{logarithm(topology_probability(Trees(200).sample(1))):.4f}" == "-992.6503"
    assert logarithm(mpz(10) ** 10**6, 10) == pytest.approx(10**6, rel=1e-15)
    assert logarithm(1 - mpq(1, 10**80)) == pytest.approx(-1e-80, rel=1e-15, abs=0)
    assert logarithm(Trees(10**18, labeled=False).approx(), 10) == 395021062582979044.96
    assert logarithm(mpq(0)) == float("-inf")


def test_the_corrections_of_the_papers():
    """The values are those of Billey et al., Corollary 8, and of Gascuel et al."""
    n, family = symbolic.n, Tanglegrams(9)
    corollary_8 = ["1/4", "137/256", "1285/1024", "456017/131072", "6140329/524288"]
    series = 1 + sum(sp.Rational(c) / n**i for i, c in enumerate(corollary_8, 1))
    assert family.asymptotic(terms=5) == family.asymptotic() * series
    family = DuplicationTrees(9, rooted=False)
    ratio = family.asymptotic(terms=2) / family.asymptotic()
    assert [f"{float(ratio.coeff(n, -i)):.4f}" for i in (1, 2)] == ["11.6456", "43.1939"]


@pytest.mark.parametrize("variant", [v for v in variants() if "planar" not in v.switches], ids=str)
def test_corrections_close_in_on_the_count(variant):
    family = variant(400)
    value = family.asymptotic(terms=5).subs(symbolic.n, 400).evalf(30)
    assert abs(value / int(family.count()) - 1) < 1e-10


@pytest.mark.parametrize("arity", [5, 12, 18, 23])
def test_a_tiny_correction_is_not_taken_for_zero(arity):
    family, first = RankedTrees(9, arities=[2, arity]), arity - 3
    assert family.asymptotic(first - 1) == family.asymptotic()
    if arity > 12:
        with pytest.raises(ValueError, match="fewer terms"):
            family.asymptotic(first)
        return
    printed = (family.asymptotic(first) / family.asymptotic()).expand().coeff(symbolic.n, -first)
    exact = -(2 ** (arity - 1)) / sp.factorial(arity) / first
    assert abs(printed / exact - 1) < 1e-10


def test_a_constant_has_only_the_digits_on_which_both_ends_agree():
    assert str(symbolic._float(gmpy2.mpfr("1.234501"), gmpy2.mpfr("0.0001"))) == "1.23"


@pytest.mark.parametrize("n", [10**4, 10**6, 10**8, 10**12])
def test_planar_tanglegrams_against_a_fit_to_other_sizes(n):
    """Sizes in geometric progression separate the powers of log n far better."""
    nodes = tuple(int(900 * (1 / 9) ** (i / 34)) for i in range(35))
    other = growth.planar_tanglegrams._replace(nodes=nodes).estimate(n, 30)
    estimate = growth.planar_tanglegrams.estimate(n, 30)
    assert abs(estimate.log - other.log) < estimate.error + other.error < 1e-7


@pytest.mark.parametrize(
    ("arities", "ties"), [([2, 3], False), ([2, 30], False), ([2, 605], False), ([2, 17], True)]
)
def test_the_estimated_error_holds_on_consecutive_sizes_past_the_fit(arities, ties):
    """Arity 605 first occurs after the last count that is fitted."""
    family = RankedTrees(612, arities=arities, ties=ties)
    with gmpy2.context(precision=600):
        for n, count in list(enumerate(family.counts(), 1))[600:]:
            estimate = family._class.growth(n, 50)
            assert abs(estimate.log - gmpy2.log(gmpy2.mpfr(count))) < estimate.error < 1e-20
