"""Derived recurrences against the convolutions, which share none of their algebra."""

import random
import subprocess
import sys
from itertools import islice

import pytest
from gmpy2 import comb

from enumerate import Grammar, LimitError, Magnitude, Trees
from enumerate.exact.binary_splitting import far_term
from enumerate.exact.linear_recurrence import LinearRecurrence, value_at
from enumerate.families.by_rules import compiled
from enumerate.grammars import counting, dispatch

GALLED = "T = Z + SET(T,2,2) + T*(SET(SEQ(T,1),2,2) + SEQ(T,1))"


def check_against_convolutions(program, found):
    n = found.start + 40
    terms = counting.Tables(program, n).terms[program.root]
    known = terms[: found.start]
    assert [*known, *islice(found.terms_after(known), 41)] == terms
    assert [far_term(found, known, m) for m in (n - 1, n)] == terms[-2:]


@pytest.mark.parametrize("labeled", [False, True])
@pytest.mark.parametrize(
    "rules",
    [
        "T = Z",
        "T = Z*T",
        "T = 1 + Z*T^2",
        "T = Z + T^4",
        "T = Z^3 + Z^20 + Z*SEQ(Z^2)",
        "T = Z^20 + T^2",
        "A = Z + A^2; B = Z + B^2; C = A - B",
        "A = Z + A^2; B = Z + B^2; C = A*B + Z*C^2",
        "A = Z + B^2; B = Z + A^2",
        "A = Z + A^2; B = Z + Z^18 + B^2; C = B - A",
        "A = Z + A^2; B = A - A^2",
        "A = Z + A^2; B = (A^2 + at(A,2))/2",
        "A = Z + A^2; B = CYC(A,2,2) + SET(A,0,2)",
        "T = Z + MARK(nodes)*SEQ(T,2)",
    ],
)
def test_degenerate_and_periodic_systems(rules, labeled):
    program = compiled(rules, labeled)
    check_against_convolutions(program, dispatch.recurrence(program))


@pytest.mark.parametrize("leaf", ["MSET(Z + 2*Z^2,2)", "PSET(3*Z + Z^2,1)", "MSET(SEQ(Z,1),2,2)"])
def test_rational_collections(leaf):
    program = compiled(f"T = {leaf} + T^2", False)
    check_against_convolutions(program, dispatch.recurrence(program))


def random_rules(generator):
    names = "ABC"[: generator.randint(1, 3)]

    def factor():
        name = generator.choice(names + "Z")
        wrappers = ["{}"] * 6 + ["SEQ({},1)", "SET({},1,2)", "CYC({},2,2)", "(1 + {})", "2*{}"]
        return generator.choice(wrappers).format(name)

    def body():
        products = [f"{factor()}*{factor()}" for _ in range(generator.randint(1, 2))]
        return " + ".join([generator.choice(["Z", "Z", "Z^2", "0"]), *products])

    rules = [f"{name} = {body()}" for name in names]
    if generator.random() < 0.2:
        rules.append(f"F = at(A,2) - {factor()}/3")
    return "; ".join(rules)


def test_random_grammars():
    generator, derived = random.Random(22), 0
    while derived < 100:
        try:
            program = compiled(random_rules(generator), generator.random() < 0.5)
        except ValueError:
            continue
        if found := dispatch.recurrence(program, 20_000):
            check_against_convolutions(program, found)
            derived += 1


def test_a_known_recurrence():
    # 5n(n − 1)·a(n) = 11(n − 1)(2n − 3)·a(n − 1) + 3(3n − 5)(3n − 7)·a(n − 2).
    polynomials = ((0, -5, 5), (-33, 55, -22), (-105, 108, -27))
    found = Grammar(1, "T = Z + T^2 + T^3", labeled=False)._class.recurrence()
    assert found == LinearRecurrence(polynomials, 3)


@pytest.mark.parametrize("rooted", [False, True])
@pytest.mark.parametrize("arities", ["2-3", "3", "2,5"])
def test_arities(arities, rooted):
    trees = Trees(60, arities=arities, rooted=rooted)._class
    found, terms = trees.recurrence(), trees.table(60)
    for n in range(found.start, 61):
        assert value_at(found.polynomials[0], n)
        assert not sum(value_at(p, n) * terms[n - k] for k, p in enumerate(found.polynomials))
    for n in (5001, 5002):
        assert trees.count(n) == trees.table(n)[-1]


@pytest.mark.parametrize("rules", ["T = Z + MSET(T,2,2)", "T = Z + SET(T,2)", "T = CYC(Z)"])
def test_other_grammars_have_none(rules):
    assert Grammar(1, rules)._class.recurrence() is None


def test_a_table_by_recurrence():
    program = compiled(GALLED, True)
    assert dispatch.quicker_recurrence(program, 400)
    assert dispatch.table(400, program) == counting.table(400, program)


def test_a_far_count_is_a_catalan_number():
    assert Grammar(50_000, "T = Z + T^2", labeled=False).count() * 50_000 == comb(99_998, 49_999)


def test_a_recurrence_out_of_reach_keeps_the_lower_limit():
    rules = "A = Z + A^9*B + B^7; B = Z + A^8 + Z*B^9"
    with pytest.raises(LimitError, match=r"n = 30000.*too large to derive"):
        Grammar(1, rules, labeled=False)._class.count(10**5)


@pytest.mark.parametrize("job", ["count", "table"])
def test_terms_that_would_exhaust_the_memory_are_refused(job):
    copies = "; ".join(f"A{i + 1} = 1000000000*A{i}" for i in range(90))
    trees = Grammar(1, f"A0 = Z; {copies}; T = A90 + T^2", labeled=False)._class
    with pytest.raises(LimitError, match="megabytes"):
        getattr(trees, job)(trees.limits()[job])


@pytest.mark.filterwarnings("error")
def test_an_approximation_uses_a_quick_count():
    family = Grammar(4000, "T = (1 + 7*Z)*SEQ(115000*Z^6 + Z^2 + Z^13)", labeled=False)
    assert family.approx(40) == Magnitude.of(family.count(), 40)


def test_a_small_count_imports_no_algebra():
    code = (
        "import sys, enumerate; enumerate.Grammar(200, 'T = Z + T^2 + T^3').count();"
        "assert not {'flint', 'sympy'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
