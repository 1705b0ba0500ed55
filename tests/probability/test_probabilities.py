from collections import Counter
from itertools import product

import mpmath
import pytest
from gmpy2 import fac, mpq

from benchmarks.baselines import balance_by_dictionaries
from enumerate import (
    Distribution,
    DuplicationTrees,
    LimitError,
    Magnitude,
    RankedTrees,
    Resolutions,
    StrongSchroederTrees,
    Trees,
    WeakSchroederTrees,
    approx_probability,
    clade_probability,
    event_probability,
    limit_law,
    repeats,
    shape_probability,
    significance,
    topology_probability,
)
from enumerate.families.combinatorial_class import CombinatorialClass
from enumerate.families.registry import variants
from tests.models import MODELS, laws_of

WITH_LAWS = [variant for variant in variants() if laws_of(variant(1))]
LAWS = [(variant, name) for variant in WITH_LAWS for name in laws_of(variant(1))]


@pytest.mark.parametrize("variant", WITH_LAWS, ids=str)
def test_distributions_are_the_tallies_of_the_listings(variant):
    for n in (n for n, count in enumerate(variant(13).counts(), 1) if count < 3000):
        family, members = variant(n), list(variant(n))
        for name in laws_of(family):
            law = family.distribution(name)
            assert law.counts == Counter(member.statistic(name) for member in members), (n, name)
            assert (family.mean(name), family.variance(name)) == (law.mean(), law.variance())


@pytest.mark.parametrize(("variant", "name"), LAWS, ids=str)
def test_large_distributions_sum_to_the_count_and_have_the_moments(variant, name):
    for n in (
        (34, 35) if name in ("cophenetic", "quadratic-colless", "quartets") else (60, 61, 62, 63)
    ):
        family, law = variant(n), variant(n).distribution(name)
        assert law.total == family.count()
        assert (family.mean(name), family.variance(name)) == (law.mean(), law.variance())


@pytest.mark.parametrize(("name", "model"), list(product(["colless", "sackin"], MODELS)))
def test_balance_agrees_with_a_plain_convolution(name, model):
    counts = MODELS[model](28).distribution(name).counts
    assert list(counts.values()) == balance_by_dictionaries(28, name, model)


def test_known_values():
    assert Trees(10).mean("cophenetic") == mpq(185517, 2431)
    assert WeakSchroederTrees(4).mean("internal-nodes") == mpq(32, 13)
    arity = StrongSchroederTrees(30).distribution("root-arity")
    assert all(arity.pmf(k) == mpq(2 * k, fac(k + 1)) for k in range(2, 30))
    assert RankedTrees(10**30).mean("cherries") == mpq(10**30, 3)


def test_a_distribution_is_exact():
    law = Distribution({1: 1, 4: 2, 5: 7})
    assert [law.cdf(x) for x in (0, 1, 4.5, 5)] == [0, mpq(1, 10), mpq(3, 10), 1]
    assert (law.pmf(2), law.sf(4), law.mean()) == (0, mpq(7, 10), mpq(22, 5))
    assert [law.quantile(p) for p in (0, 0.1, 0.3, mpq(31, 100), 1)] == [1, 1, 4, 5, 5]
    assert law.polynomial().subs("u", 2) == 2 + 32 + 224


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


def test_repeats_by_brute_force():
    for draws in range(6):
        rows = list(product(range(3), repeat=draws))
        given, some = repeats(Trees(3), draws)
        assert given.exact == mpq(sum(row.count(0) > 1 for row in rows), len(rows))
        assert some.exact == mpq(sum(len(set(row)) < draws for row in rows), len(rows))


@pytest.mark.parametrize(("n", "draws"), [(8, 700), (40, 300), (900, 5)])
def test_repeats_without_fractions_have_the_digits_of_the_fractions(n, draws):
    total, distinct = Trees(n).count(), mpq(1)
    for i in range(draws):
        distinct *= 1 - mpq(i, total)
    once = (1 - mpq(1, total)) ** (draws - 1) * (1 + mpq(draws - 1, total))
    found = repeats(Trees(n), draws, digits=20)
    assert found.any.exact is None
    assert [c.approx for c in found] == [Magnitude.of(1 - p, 20) for p in (once, distinct)]


def test_the_repeats_of_the_ape_paper():
    def decimals(n, draws):
        return [chance.approx.decimal() for chance in repeats(Trees(n, labeled=False), draws)]

    assert decimals(50, 100) == ["1.866232e-30", "9.611372e-14"]
    assert decimals(20, 10**5)[0] == "0.04638755"
    assert decimals(20, 10**12) == ["1.000000", "1"]


@pytest.mark.parametrize("family", [StrongSchroederTrees(3000), WeakSchroederTrees(500)], ids=repr)
def test_the_limit_laws_are_near_the_exact_moments(family):
    for name in laws_of(family):
        law = limit_law(family, name)
        for form, exact in ((law.mean, family.mean), (law.variance, family.variance)):
            if form is not None:
                # Two of the forms are only a leading term, which is off by a constant.
                slack = 10 if (name, exact.__name__) == ("binary-nodes", "variance") else 0.01
                slack = 1 if name == "levels" else slack
                assert abs(float(form.subs("n", family.n)) - exact(name)) < slack, name
