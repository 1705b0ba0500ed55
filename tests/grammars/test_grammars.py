"""Families given by rules, against brute force and the OEIS."""

import json
import random
import re
from collections import Counter
from pathlib import Path

import pytest
import sympy as sp
from gmpy2 import comb, mpq, mpz

from enumerate import (
    Grammar,
    LimitError,
    Magnitude,
    ParseError,
    PlaneTrees,
    Trees,
    clear_caches,
    draw,
    tally,
)
from enumerate.exact.online import Convolution
from enumerate.families.by_rules import compiled
from enumerate.grammars import sampling
from enumerate.grammars.counting import Tables, table
from enumerate.grammars.program import totient
from tests.chi_square import fits
from tests.grammars import brute

PUBLISHED = json.loads((Path(__file__).parents[1] / "data" / "oeis.json").read_text())["sequences"]
RULES = sorted(
    {
        re.sub(r"\bk\b", "3", entry["grammar"]["rules"])
        for entry in PUBLISHED.values()
        if "grammar" in entry
    }
)
GALLED = "T = Z + MSET(T,2,2) + MARK(galls)*T*(MSET(SEQ(T,1),2,2) + SEQ(T,1))"


def random_grammar(seed):
    """Well founded, with a few members at some small size."""
    rng, labeled = random.Random(seed), seed % 3 == 0
    while True:
        bodies = {name: ("+", ("Z",), brute.random_expression(rng, labeled, 3)) for name in "ST"}
        text = "\n".join(f"{name} = {brute.text_of(body)}" for name, body in bodies.items())
        try:
            counts = Grammar(7 - 2 * labeled, text, labeled).counts()
        except ValueError:
            continue
        if sizes := [
            n for n, count in enumerate(counts, 1) if n > 2 and count > 5 and max(counts[:n]) < 300
        ]:
            return bodies, Grammar(sizes[-1], text, labeled)


@pytest.mark.parametrize("seed", range(90))
def test_random_grammars_against_brute_force(seed, monkeypatch):
    bodies, family = random_grammar(seed)
    expected, members = brute.members(bodies, family.labeled, family.n), list(family)
    assert family.count() == len(expected) == len(set(map(str, members))), family
    assert [family.rank(str(member)) for member in members] == list(range(len(members)))
    assert all(member.tree().n == family.n for member in members)
    if "m" in members[0].marks:
        law = Counter(marks for marks, _ in expected)
        assert family.distribution("m").counts == law == tally(family, "m")
        assert (family.mean("m"), family.variance("m")) == (
            family.distribution("m").mean(),
            family.distribution("m").variance(),
        )
        if family.labeled or "CYC" not in family.rules:
            some = family.where(f"m != {min(law)}" if len(law) > 1 else "m >= 0")
            assert sorted(map(str, some)) == sorted(str(m) for m in members if m in some)
            assert [some.rank(member) for member in some] == list(range(some.count()))
    # Nearly every choice is then settled exactly.
    monkeypatch.setattr(sampling, "MARGIN", 0.3 if seed % 5 == 0 else sampling.MARGIN)
    assert fits(map(str, family.samples(6 * len(members), seed=1)), set(map(str, members)))


@pytest.mark.parametrize("bounds", ["", ",2", ",2,2", ",0,3"])
def test_sets_with_large_parts(bounds, monkeypatch, own_tables):
    monkeypatch.setattr(sampling, "SMALL_PART", 3)
    rules = f"T = Z + Z*Z + Z*PSET(T{bounds})  # its parts are large from 3 leaves on"
    family = next(f for n in range(6, 20) if (f := Grammar(n, rules)).count() > 25)
    assert fits(map(str, family.samples(15 * family.count(), seed=1)), set(map(str, family)))


@pytest.mark.parametrize("bounds", ["", ",3", ",2,4", ",4,4"])
def test_the_ranks_of_necklaces(bounds):
    small, large = (
        Grammar(n, f"P = 2*Z + Z*Z + Z*Z*SEQ(Z); N = CYC(P{bounds})", False) for n in (8, 40)
    )
    assert [small.rank(member) for member in small] == list(range(small.count()))
    assert all(large[large.rank(member)] == member for member in large.samples(4, seed=1))


@pytest.mark.parametrize(
    ("rules", "family"),
    [
        ("T = Z + MSET(T,2,2)", Trees(700, labeled=False)),
        ("T = Z + MSET(T,2)", Trees(700, labeled=False, binary=False)),
        ("T = Z + SET(T,2,2)", Trees(300)),
        ("T = Z + SET(T,2)", Trees(300, binary=False)),
        ("T = Z + MSET(T,2,2); A = T + (at(T,3) - T^3)/3", Trees(700, False, False)),
    ],
)
def test_the_families_that_are_written_by_hand(rules, family):
    assert Grammar(family.n, rules).counts() == family.counts()
    huge = Trees(10**18, family.rooted, family.labeled, family.binary)
    assert Grammar(10**18, rules).approx(12) == huge.approx(12)


def test_plane_trees_and_the_order_of_binary_shapes():
    assert Grammar(600, "T = Z + SEQ(T,2)", False).counts() == PlaneTrees(600, False).counts()
    ours, theirs = Grammar(60, "T = Z + MSET(T,2,2)"), Trees(60, labeled=False)
    assert all(
        str(ours[rank].tree()) == str(theirs[rank])
        for rank in range(0, ours.count(), ours.count() // 30)
    )


@pytest.mark.parametrize("labeled", [True, False])
@pytest.mark.parametrize("is_square", [True, False])
def test_online_products_are_plain_ones(labeled, is_square):
    rng, last = random.Random(1), 150 if labeled else 530
    f, g = ([mpz(rng.getrandbits(i) - (1 << i // 2 * 2)) for i in range(last + 1)] for _ in "fg")
    g, known = f if is_square else g, [[f[0]], [g[0]]]
    product = Convolution(known[0], known[0 if is_square else 1], last, labeled)
    for m in range(1, last + 1):
        assert product.middle(m) == sum(
            f[i] * g[m - i] * comb(m, i) ** labeled for i in range(1, m)
        )
        known[0].append(f[m])
        known[1].append(g[m])


@pytest.mark.parametrize("rules", RULES)
def test_each_published_grammar(rules):
    family = Grammar(61, rules)
    if family.count() and not re.search("[-/]", rules):
        member = family.sample(1)
        assert family[family.rank(str(member))] == member


@pytest.mark.parametrize(
    "rules",
    [
        GALLED,
        "T = Z + MSET(T,3,3)",
        "T = Z + SET(T,4,4)",
        "T = Z + MSET(T,2,2); A = SEQ(T)*T*MSET(SEQ(T,1),2,2)",
        "T = Z*Z + MSET(T,2,2); A = T + Z*SEQ(T)",
        "L = SEQ(Z,1); C = MSET(L,2,2); A = L*L*C + MSET(C,2,2)",
        "W = SEQ(SET(Z,1))",
        "T = Z + Z*Z + PSET(T,2,2)",
    ],
)
def test_every_approximate_digit_is_right(rules, recwarn):
    counts = Grammar(1204, rules).counts()
    for n in (1201, 1202, 1204):
        size = Grammar(n, rules)._estimate(10)
        assert size == Magnitude.of(counts[n - 1], size.digits) and size.digits >= 9
        is_counted = any("exact count is used" in str(note.message) for note in recwarn)
        # Only an exact count is proven. With a recurrence it is quick, and so needs no note.
        is_counted = is_counted or Grammar(n, rules).recurrence() is not None
        assert is_counted or not (size.proven and counts[n - 1])
    assert Grammar(10**18 + 3, rules).approx().digits == 7


def test_irregular_growth_is_said_and_counted_exactly(run):
    outcome = run("count grammar 1200 --approx --rules", "P = MSET(SEQ(Z,1))")
    assert "no square-root singularity" in outcome.err and "exact count" in outcome.err
    assert outcome.out.strip() == str(Magnitude.of(int(sp.partition(1200))))
    assert Grammar(5, "S = SET(SET(Z,1))").asymptotic() is None
    assert Grammar(300, "S = SET(SET(Z,1))").sample(1).n == 300


def test_a_part_that_takes_over_late_is_not_missed():
    rules = "A = SEQ(2*Z) + (Z^100)^7*SEQ(3*Z) + MSET(Z,0,0)"
    assert Grammar(10**6, rules).approx() == Magnitude.of(mpz(3) ** (10**6 - 700))


@pytest.fixture
def own_tables():
    """Tables made under other thresholds must not serve other tests."""
    clear_caches()
    yield
    clear_caches()


@pytest.mark.parametrize("rules", [GALLED, "T = Z + MARK(galls)*SET(T,2)"])
def test_large_draws_have_the_exact_mean(rules, monkeypatch, own_tables):
    monkeypatch.setattr(sampling, "_DIRECTLY", 0)
    monkeypatch.setattr(sampling, "_NEAR", 16)
    family = Grammar(301, rules)
    drawn = family.sample_statistics("galls", 300, seed=1)
    assert abs(drawn.mean() - family.mean("galls")) < 4 * (family.variance("galls") / 300) ** 0.5


@pytest.mark.parametrize(
    "rules",
    [
        "T = Z + MSET(T,3,3) + Z*Z*CYC(T,5,5)",
        "T = Z + MSET(T,7,7)",
        "T = Z + MSET(T,6)",
        "T = Z*Z + Z^3*SET(T,3,3)",
        "T = Z^3 + MSET(T,2,2); A = Z*T*SEQ(Z^5*T^2)",
    ],
)
def test_the_floats_bound_the_counts_closely(rules, monkeypatch):
    monkeypatch.setattr(sampling, "_DIRECTLY", 0)
    monkeypatch.setattr(sampling, "_NEAR", 32)
    program = compiled(rules, False)
    sampler = sampling.Samplers(program, program).of(700)
    bounds, leaf = sampler.series(program.root), mpq(sampler._leaf)
    for m, count in enumerate(table(700, program)):
        assert count * leaf**m <= bounds[m] <= count * leaf**m * (1 + 1e-6)


def test_every_size_lies_in_its_progression():
    for rules in RULES:
        program = compiled(rules, None)
        for terms, (start, step) in zip(Tables(program, 30).terms, program.progressions()):
            sizes = [m for m, term in enumerate(terms) if term]
            assert all(m % (step or 31) == start for m in sizes)
    program = compiled("T = Z + MSET(T,10,10)", None)
    assert program.progressions()[program.root] == (1, 9)


@pytest.mark.parametrize(
    "rules",
    [
        GALLED,
        "T = Z*PSET(T)",
        "T = Z + CYC(T,2) + MSET(T,3)",
        "T = Z + CYC(T,2,3) + SET(T,2)*SEQ(Z)",
    ],
)
def test_the_equations_hold(rules):
    family, x = Grammar(6, rules.replace("MARK(galls)*", "")), sp.Symbol("x")
    [equation] = family.generating_function()
    terms = [
        int(count) / sp.factorial(n) ** int(family.labeled)
        for n, count in enumerate(family.counts(), 1)
    ]
    series = sp.Lambda(x, sum(term * x**n for n, term in enumerate(terms, 1)))
    right = equation.rhs.replace(
        sp.Sum, lambda term, limits: sum(term.subs(limits[0], j) for j in range(1, 7))
    )
    point = sp.Rational(1, 10**9)
    difference = (right - equation.lhs).replace(sp.Function("T"), series).subs(x, point)
    assert abs(difference.evalf(80)) < 1e-57


@pytest.mark.parametrize(
    ("rules", "n"),
    [
        ("T = Z + Z^3*T^2 + Z^4*T^2", 5000),
        ("A = SEQ(Z^7 + Z^11)", 20_000),
        ("T = Z + Z^30*T^2", 9301),
    ],
)
@pytest.mark.filterwarnings("error")
def test_sizes_with_a_long_period_or_nearly_one(rules, n):
    family = Grammar(n, rules, labeled=False)
    assert str(family.approx(5)) == str(Magnitude.of(family.count(), 5))
    assert Grammar(31 * 10**9 + 1, rules, labeled=False).approx().digits == 7


def test_names_say_what_built_each_node():
    rules = "U = 2*Z + MARK(pair)*SEQ(1 + Z,1,2)*U*Z"
    assert str(Grammar(2, rules, False)[1]) == "(()U.1.2,)U.2.pair-1;"
    assert str(Grammar(3, rules, False)[8]) == "(()SEQ-1,()U.1.1,)U.2.pair;"
    assert "U.2.pair" in draw(Grammar(2, rules))
    for text, cause in (("(,)U.9;", "no node named 'U.9'"), ("(,)U.1.1;", "has 2 parts")):
        with pytest.raises(ValueError, match=cause):
            Grammar(2, rules, False).rank(text)
    assert "(,)T.3;" not in Grammar(2, "T = Z + Z*Z + PSET(T,2,2)")


def test_rules_may_span_lines(run, tmp_path):
    (tmp_path / "rules").write_text("# shapes\r\nT = Z   # a leaf\r\n  + MSET(T,\r\n 2, 3) ;\r\n")
    assert run("count grammar 8 --rules-file rules").out == "156\n"
    assert run("count grammar 8 --unlabeled --rules", "T = Z + SET(T,2,3)").out == "156\n"


@pytest.mark.parametrize(
    ("rules", "cause"),
    [
        ("T = Z +\n  MSET(T,2", "line 2, column 11: expected '\\)'"),
        ("T = Z + MSET(Tree,2); Trees = Z", "line 1, column 14.*Did you mean Trees"),
        ("T = Z + MSTE(T,2)", "Did you mean MSET"),
        ("T = __import__('os')", "unknown constructor"),
        ("T = Z + T", "rule T has infinitely many"),
        ("A = B; B = Z + 2*A*(1 + Z); C = A", "rule B has infinitely many"),
        ("T = SEQ(1)", "rule T has infinitely many"),
        ("T = 1 + T*T", "infinitely many"),
        ("T = Z + SET(1 + Z,2,2)", "cannot be counted"),
        ("T = Z + T*T - Z", "only in a last rule"),
        ("T = Z + SET(T,3,2)", "from 3 to 1000"),
        ("T = Z^101", "exponent may be from 0 to 100"),
        ("T = " + "(" * 41 + "Z" + ")" * 41, "nested 40 deep"),
        ("T = Z" + " " * 20_000, "20000 characters"),
        ("T = Z + MSET(T,2,900)", "operations on series"),
        ("A = MARK(a)^100; B = A^100; C = B^2*Z + B^2", "without leaves"),
        ("", "expected a rule"),
    ],
)
def test_bad_rules_are_refused_at_once(rules, cause):
    with pytest.raises(ValueError, match=cause) as refusal:
        Grammar(10**9, rules)
    assert "line " not in str(refusal.value) or refusal.type is ParseError


def test_a_size_without_members(run):
    family = Grammar(4, "T = Z + SET(T,3,3)")
    assert (family.count(), list(family), str(family.approx(1))) == (0, [], "0e+00")
    for job in (family.sample, lambda: family[0], Grammar(10**4, family.rules).sample):
        with pytest.raises((ValueError, IndexError), match="the family is empty"):
            job()


def test_a_formula_can_only_be_counted():
    with pytest.raises(ValueError, match="can only be counted"):
        Grammar(4, "T = Z + SET(T,2); A = T - Z").sample()
    with pytest.raises(ValueError, match="at size 1 it gives 1/2"):
        Grammar(4, "A = Z/2").count()
    with pytest.raises(LimitError):
        Grammar(30_000, "T = 1000000000*Z + MSET(T,2,4)").count()


def test_totients_are_those_of_sympy():
    assert list(map(totient, range(1, 500))) == list(sp.sieve.totientrange(1, 500))
