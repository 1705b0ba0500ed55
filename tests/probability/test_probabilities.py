"""The probabilities of events, topologies and clades, and exact tests of one tree."""

from collections import Counter

import mpmath
import pytest
from gmpy2 import mpq

from enumerate import (
    DuplicationTrees,
    LimitError,
    Resolutions,
    Trees,
    approx_probability,
    clade_probability,
    event_probability,
    shape_probability,
    significance,
    topology_probability,
)
from enumerate.families.combinatorial_class import CombinatorialClass
from tests.models import MODELS


@pytest.mark.parametrize(
    ("event", "trees"),
    [("cherries<=2", 900), (" Cherries = 2 ", 540), ("2>cherries", 360), ("cherries != 2", 405)],
)
def test_events(event, trees):
    assert event_probability(Trees(6), event) == mpq(trees, 945)


@pytest.mark.parametrize("event", ["cherries", "1<2", "cherries<1+1", "print(1)<2", "a<b", ""])
def test_events_are_never_evaluated(event):
    with pytest.raises(ValueError, match=r"cannot read the event|must be a number"):
        event_probability(Trees(6), event)


def test_what_has_no_distribution_says_the_way_on():
    with pytest.raises(ValueError, match=r"Did you mean colless\? Known: cherries, sackin"):
        Trees(6).distribution("coless")
    with pytest.raises(ValueError, match="sampling"):
        DuplicationTrees(6).distribution("cherries")
    with pytest.raises(LimitError, match="sampling"):
        Trees(10**5).distribution("colless")


def test_tiny_probabilities_keep_their_exponent():
    for n in (1000, 2500):
        family = Trees(n, rooted=False)
        exact = mpq(DuplicationTrees(n, rooted=False).count(), family.count())
        with mpmath.workdps(30):
            digits = mpmath.nstr(mpmath.mpf(int(exact.numerator)) / int(exact.denominator), 7)
        assert str(approx_probability(family, "duplication-tree")) == digits
    # The leading term alone, its constant extrapolated from two exact counts.
    with mpmath.workdps(40):
        rate, n = mpmath.mpf(27) / 4, mpmath.mpf(10**9)
        a, b, c = (
            int(DuplicationTrees(m, rooted=False).count()) / rate**m * mpmath.mpf(m) ** 1.5
            for m in (1000, 2000, 4000)
        )
        expected = (a - 6 * b + 8 * c) / 3 * rate**n / n**1.5 / mpmath.fac2(2 * n - 5)
    found = approx_probability(Trees(10**9, rooted=False), "duplication-tree", 5)
    assert str(found) == mpmath.nstr(expected, 5)


@pytest.mark.parametrize("model", MODELS)
def test_trees_against_the_listed_models(model):
    members = [tree.topology() for tree in MODELS[model](6)]
    values = [tree.statistic("sackin") for tree in members]
    shapes = Counter(tree.shape() for tree in members)
    for shape, count in shapes.items():
        observed = shape.statistic("sackin")
        tails = sum(v <= observed for v in values), sum(v >= observed for v in values)
        expected = (observed, *(mpq(tail, len(members)) for tail in tails))
        assert significance(shape, "sackin", model) == expected
        assert shape_probability(shape, model) == mpq(count, len(members))


@pytest.mark.parametrize("model", ["uniform", "yule"])
def test_topologies_and_clades(model):
    members = Counter(tree.topology() for tree in MODELS[model](5))
    for tree, count in members.items():
        assert topology_probability(tree, model) == mpq(count, members.total())
    for size, clade in enumerate(["1", "(1,2)", "(1,2,3)", "(1,2,3,4)"], 1):
        constraint = f"({','.join([clade, *map(str, range(size + 1, 6))])});"
        keeping = sum(members[tree] for tree in Resolutions(constraint))
        assert clade_probability(5, size, model) == mpq(keeping, members.total())


def test_the_yule_chances_of_the_shapes_of_five_leaves():
    chances = [shape_probability(shape, "yule") for shape in Trees(5, labeled=False)]
    assert chances == [mpq(1, 3), mpq(1, 6), mpq(1, 2)]


def test_a_tree_that_the_models_do_not_fit_is_told_what_to_do(run):
    command = "test - --statistic colless"
    assert "Root it first" in run(command, stdin="(a,b,(c,d));").err
    assert "resolve --draws" in run(command, stdin="((a,b,c),d);").err
    assert "--rooted" in run(command, stdin="[&U] ((a,b),(c,d));").err
    assert run(command, "--rooted", stdin="[&U] ((a,b),(c,d));").rows[0][:3] == ["0", "1/5", "1"]
    assert significance("((a,b),(c,d),(e,f));", "cherries").p_upper == mpq(1, 7)


def test_a_file_of_trees_computes_its_distribution_once(run, monkeypatch):
    calls, distribution = [], CombinatorialClass.distribution
    monkeypatch.setattr(
        CombinatorialClass, "distribution", lambda *a: calls.append(a) or distribution(*a)
    )
    trees = "\n".join(map(str, Trees(20).samples(1000, seed=1)))
    assert len(run("test - --statistic colless", stdin=trees).rows) == 1000 and len(calls) == 1
