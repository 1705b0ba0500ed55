"""Each formula that `formula` prints agrees with the terms."""

import json
import re
import subprocess
import sys

import pytest
import sympy as sp

from enumerate import PlaneTrees, RankedTrees, Recurrence, StrongSchroederTrees, Tanglegrams, Trees
from enumerate.families.registry import Variant
from enumerate.oeis.entries import of_family, trees
from enumerate.oeis.registry import SEQUENCES
from tests.oeis.printed_formulas import check_line

VARIANTS = [
    trees("unrooted"),
    trees("unrooted", "unlabeled"),
    trees("unrooted", "multifurcating"),
    trees("unrooted", arities="3"),
    Variant("ranked-trees"),
    Variant("ranked-trees", arities="2,4"),
    Variant("duplication-trees"),
    Variant("duplication-histories"),
    Variant("grammar", rules="T=Z+MARK(forks)*SEQ(T,2,3)"),
    Variant("grammar", rules="A=Z*F; F=SEQ(A)"),
]
A_NUMBERS = "A000108 A001003 A001147 A000111 A000670 A001710 A005121 A086521 A025035 A256006"


@pytest.mark.parametrize("name", [*VARIANTS, *A_NUMBERS.split()], ids=str)
def test_the_printed_formulas_agree_with_the_terms(run, name):
    if isinstance(name, Variant):
        entry, rows = of_family(name), run("formula", name.name, *name.options()).rows
    else:
        entry, rows = SEQUENCES[name], run("formula", name).rows
    known = [(status, line) for status, line in rows if status != "unknown"]
    assert len(known) >= 2
    for status, line in known:
        check_line(line, entry)
        assert (status == "numerical") == bool(re.search(r"\d\.\d", line))


@pytest.mark.parametrize(
    "line",
    [
        "E.g.f.: (1 - sqrt(1 - 4*x))/(2*x).",
        "G.f.: (1 - sqrt(1 - 4*x))/(2*x) + x^11.",
        "a(n) = binomial(2*n, n)/n for n >= 1.",
        "(n + 1)*a(n) = 2*(2*n - 1)*a(n-1) for n >= 2, with a(0) = 1.",
        "a(n) ~ 4^n/(sqrt(2)*n^(3/2)).",
    ],
)
def test_a_wrong_formula_is_caught(line):
    with pytest.raises(AssertionError):
        check_line(line, SEQUENCES["A000108"])


@pytest.mark.parametrize(
    "family",
    [
        Trees(40),
        PlaneTrees(40, binary=False),
        RankedTrees(40, arities="3-4"),
        StrongSchroederTrees(40),
    ],
    ids=repr,
)
def test_the_recurrence_regenerates_the_counts(family):
    recurrence = family.recurrence()
    assert isinstance(recurrence, Recurrence)
    terms = {n: int(term) for n, term in recurrence.initial_terms.items()}
    for n in range(recurrence.start, family.n + 1):
        leading, *others = (polynomial.subs("n", n) for polynomial in recurrence.polynomials)
        terms[n] = -sum(p * terms[n - lag] for lag, p in enumerate(others, 1)) / leading
    assert list(terms.values()) == list(map(int, family.counts()))


def test_json_has_the_polynomials_in_the_index_of_the_sequence(run):
    found = json.loads(run("formula A000108 --json").out)
    n = sp.Symbol("n")
    assert sp.sympify(found["recurrence"]) == [n + 1, 2 - 4 * n]
    assert (found["recurrence_from"], found["offset"], found["initial_terms"]) == (1, 0, ["1"])


@pytest.mark.parametrize("name", ["A264869", "A001181", "trees --where cherries==2"])
def test_what_is_not_known_is_said(run, name):
    assert [status for status, _ in run(f"formula {name}").rows] == ["unknown"] * 3
    assert json.loads(run(f"formula {name} --json").out)["recurrence"] is None


def test_no_recurrence_is_guessed():
    assert Tanglegrams(5).recurrence() is None


def test_a_small_count_does_not_import_sympy():
    code = "import sys; from enumerate.cli.main import main; main(['count', 'plane-trees', '9'])"
    code += "; sys.exit('sympy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
