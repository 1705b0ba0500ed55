"""Approximate counts and asymptotic forms of grammars whose counts mislead a curve fit."""

from collections import Counter
from contextlib import suppress

import pytest
import sympy as sp
from gmpy2 import mpz

from enumerate import Grammar, LimitError, Magnitude
from enumerate.asymptotics import symbolic
from enumerate.families.by_rules import compiled
from enumerate.grammars import counting
from enumerate.grammars.sizes import sizes_of
from tests.grammars import awkward

TWO_POLES = "A = 1 + 2*Z*B; B = 1 + 3*Z*A"
SPARSE = "T = SEQ(2*Z^12)*SEQ(Z^71)"
NEAR_TIE = "A = Z + SET(A,2); B = Z + SET(B,2,12); T = A - B"


def test_arities_that_nearly_have_a_period(run):
    """The value is that of the exact count."""
    assert run("count trees 1001 --arities 3,16 --approx").out.strip() == "3.313536e+2591"


@pytest.mark.parametrize(
    ("n", "rules", "labeled", "expected"),
    [
        (1001, TWO_POLES, False, "3.570643e+389"),
        (5005, SPARSE, False, "9.173994e+105"),
        (10**12, NEAR_TIE, True, "5.282700e+11978787149448"),
    ],
)
@pytest.mark.filterwarnings("ignore:.*exact count is used")
def test_counts_that_mislead_a_fit(n, rules, labeled, expected):
    """Two values are exact counts, and the third is the difference of two ordinary laws."""
    assert str(Grammar(n, rules, labeled).approx()) == expected


@pytest.mark.parametrize("n", [10**6, 10**6 + 1])
def test_each_residue_class_has_its_own_law(n):
    # B = (1 + 3x)/(1 − 6x²).
    family, count = Grammar(n, TWO_POLES, False), 3 ** (n % 2) * mpz(6) ** (n // 2)
    assert family.approx() == Magnitude.of(count)
    assert abs(family.asymptotic().subs(symbolic.n, n) / sp.Integer(int(count)) - 1) < 1e-9


def test_the_form_of_a_difference_is_that_of_its_faster_term():
    faster = Grammar(5, "A = Z + SET(A,2)").asymptotic()
    assert Grammar(5, NEAR_TIE).asymptotic() == faster


def test_a_count_that_nothing_establishes_is_refused():
    family = Grammar(10**9, "P = MSET(SEQ(Z,1))")
    with pytest.raises(LimitError, match="the exact count is needed"):
        family.approx()
    assert family.asymptotic() is None


def test_a_rare_change_by_a_slower_part_enters_the_error():
    # Within a residue class, these counts are exactly geometric for 51 sizes at a time.
    assert awkward.compare("T = SEQ(2*Z^3)*SEQ(Z^17)") == {"estimated": len(awkward.SIZES)}


def test_the_rules_exclude_only_sizes_without_members():
    excluded = 0
    for seed in range(60):
        program = compiled(awkward.grammar(seed), False)
        for n, count in enumerate(counting.table(60, program)):
            if sizes_of(program).excludes(n):
                assert count == 0
                excluded += 1
    assert excluded > 400


def test_awkward_grammars_give_only_right_digits():
    outcomes = sum((awkward.compare(awkward.grammar(seed)) for seed in range(10, 15)), Counter())
    assert outcomes["estimated"] >= 24 and outcomes["empty"] and outcomes["refused"]


WEAKLY_LINKED = "B = 1 + 2*Z*B + Z^60*C; C = 100 + 2*Z*C + Z^60*A; A = 1 + 2*Z*A + Z^60*B"


# The right values come from partial fractions.
@pytest.mark.parametrize(
    ("n", "rules", "mantissa"),
    [
        (10**9, "T = (1 + 7*Z)*SEQ(115000*Z^6 + Z^2 + Z^13)", 1.275818),
        (10**9, "T = (1 + 8*Z)*SEQ(500000*Z^6 + Z^2 + Z^13)", 6.590883),
        (10**15, WEAKLY_LINKED, 1.568941),
        (10**18, WEAKLY_LINKED, 6.547596),
    ],
)
def test_a_singularity_that_the_table_hides_gives_no_wrong_digit(n, rules, mantissa):
    with suppress(LimitError):
        size = Grammar(n, rules, labeled=False).approx()
        assert size.mantissa == pytest.approx(mantissa, abs=0.51 * 10 ** (1 - size.digits))


@pytest.mark.parametrize("rules", [WEAKLY_LINKED, "A = Z + A*A + Z^60*SEQ(2*A)"])
def test_coalescing_singularities_have_no_asymptotic_form(rules):
    assert Grammar(10, rules, labeled=False).asymptotic() is None
