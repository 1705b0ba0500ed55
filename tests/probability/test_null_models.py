"""The models with a parameter, against their definitions."""

from collections import Counter
from functools import cache
from itertools import accumulate
from math import comb, prod
from random import Random

import pytest
from gmpy2 import fac, mpq

from enumerate import (
    Magnitude,
    Tree,
    Trees,
    clade_probability,
    clear_caches,
    estimate_beta,
    goodness_of_fit,
    logarithm,
    raised_limits,
    repeats,
    shape_probability,
    significance,
    topology_probability,
)
from enumerate.exact.randomness import ExactChoice
from enumerate.null_models import splitting
from enumerate.null_models.registry import model_named
from tests import brute
from tests.chi_square import fits

NULLS = ["beta:-1", "beta:5/2", "beta:-1.9", "ford:1/3", "ford:0.9"]


def by_beta_splitting(tree, beta):
    def weight(i):
        return prod((beta + j for j in range(2, i + 1)), start=mpq(1)) / fac(i)

    chance = mpq(1)
    for node, _ in brute.subtrees(tree):
        if not brute.is_leaf(node):
            a, b = (len(brute.leaves(child)) for child in node[1])
            total = sum(weight(i) * weight(a + b - i) for i in range(1, a + b))
            chance *= 2 * weight(a) * weight(b) / total / comb(a + b, a)
    return chance


def by_fords_growth(n, alpha):
    """A new leaf takes an edge to a leaf with the weight 1 − α, and any other with α."""

    def grown(tree):
        yield (0, (tree, "")), 1 - alpha if brute.is_leaf(tree) else alpha
        for i, child in enumerate(() if brute.is_leaf(tree) else tree[1]):
            yield from (((0, (new, tree[1][1 - i])), w) for new, w in grown(child))

    trees = [("", mpq(1))]
    for m in range(1, n):
        trees = [(new, p * w / (m - alpha)) for tree, p in trees for new, w in grown(tree)]
    shapes = Counter()
    for tree, chance in trees:
        shapes[Tree(brute.newick(tree))] += chance
    return shapes


@cache
def chances(n, null):
    return {tree: topology_probability(tree, null) for tree in Trees(n)}


@pytest.mark.parametrize("beta", ["-1", "5/2", "-19/10", "0", "-3/2"])
def test_beta_splitting(beta):
    for tree, chance in chances(6, f"beta:{beta}").items():
        assert chance == by_beta_splitting(brute.parse(str(tree)), mpq(beta))


@pytest.mark.parametrize("alpha", ["0", "1/3", "1/2", "9/10"])
def test_fords_model(alpha):
    for shape, chance in by_fords_growth(6, mpq(alpha)).items():
        assert shape_probability(shape, f"ford:{alpha}") == chance


@pytest.mark.parametrize("null", NULLS)
@pytest.mark.parametrize("statistic", ["cherries", "sackin", "colless", "cophenetic", "height"])
def test_distributions(null, statistic):
    expected = Counter()
    for shape in Trees(9, labeled=False):
        expected[shape.statistic(statistic)] += shape_probability(shape, null)
    found = Trees(9).distribution(statistic, null=null)
    assert {value: found.pmf(value) for value in found.counts} == expected


@pytest.mark.parametrize("margin", [splitting._MARGIN, 0.2], ids=["by floats", "by exact bounds"])
@pytest.mark.parametrize("null", ["beta:-1", "ford:0.3", "yule", "shapes"])
def test_draws(null, margin, monkeypatch):
    monkeypatch.setattr(splitting, "_MARGIN", margin)
    shapes = {str(s): shape_probability(s, null) for s in Trees(7, labeled=False)}
    assert fits(map(str, Trees(7, labeled=False).samples(3000, 1, null=null)), shapes)
    if null != "shapes":
        labeled = {str(tree): chance for tree, chance in chances(5, null).items()}
        assert fits(map(str, Trees(5).samples(3000, 1, null=null)), labeled)


@pytest.mark.parametrize("null", ["uniform", "yule", "beta:-1", "ford:0.9", "multifurcating"])
@pytest.mark.parametrize("rooted", [True, False])
def test_clades(null, rooted):
    weights = dict.fromkeys(Trees(6, rooted, binary=False), 1) if null[0] == "m" else None
    weights, found = weights or chances(6, null), Counter()
    for tree, weight in weights.items():
        sides = {frozenset(brute.leaves(t)) for t, _ in brute.subtrees(brute.parse(str(tree)))}
        sides |= set() if rooted else {frozenset("123456") - side for side in sides}
        found.update({k: weight for k in range(1, 7) if frozenset("123456"[:k]) in sides})
    for k in range(1, 7):
        assert clade_probability(6, k, null, rooted=rooted) == mpq(found[k]) / sum(weights.values())


@pytest.mark.parametrize("rooted", [True, False])
def test_a_clade_past_the_fractions(rooted):
    near = clade_probability(101, 30, "beta:-1/2", rooted=rooted)
    with raised_limits(2):
        assert near == Magnitude.of(clade_probability(101, 30, "beta:-1/2", rooted=rooted))


@pytest.mark.parametrize("null", ["yule", "beta:-1", "ford:0.9"])
@pytest.mark.parametrize("labeled", [True, False])
@pytest.mark.parametrize("draws", [3, 25])
def test_repeats(null, labeled, draws):
    family = Trees(6 if labeled else 10, labeled=labeled)
    own = [(topology_probability if labeled else shape_probability)(t, null) for t in family]
    distinct = [mpq(1)] + [mpq(0)] * draws
    for p in own:
        distinct[1:] = [a + p * b for a, b in zip(distinct[1:], distinct)]
    found, p = repeats(family, draws, null=null), max(own)
    assert found.any.approx == Magnitude.of(1 - fac(draws) * distinct[-1])
    assert found.given.approx == Magnitude.of(1 - (1 - p) ** (draws - 1) * (1 + (draws - 1) * p))


def test_two_yule_shapes_of_twenty_leaves():
    assert str(repeats(Trees(20, labeled=False), 2, 5, null="yule").any.approx) == "2.7989e-05"


def test_the_likeliest_beta():
    trees = list(Trees(60).samples(20, seed=1, null="beta:-1"))

    def likelihood(beta):
        return sum(logarithm(topology_probability(tree, f"beta:{beta:.5f}")) for tree in trees)

    beta, (low, high) = estimate_beta(trees)
    assert low < -1 < high and likelihood(beta - 0.003) < likelihood(beta) > likelihood(
        beta + 0.003
    )
    assert [likelihood(beta) - likelihood(end) for end in (low, high)] == pytest.approx(
        [1.92, 1.92], abs=0.01
    )


def test_an_estimate_at_the_end_of_its_range():
    assert estimate_beta("((((a,b),c),d),e);").beta == -2
    assert estimate_beta("((a,b),(c,d));").interval[1] == float("inf")


@pytest.mark.parametrize(("null", "rejected"), [("yule", False), ("uniform", True)])
def test_chi_square_is_that_of_scipy(null, rejected):
    from scipy.stats import chisquare

    trees = list(Trees(4).samples(900, seed=1, null="yule"))
    seen, fit = Counter(trees), goodness_of_fit(trees, null)
    expected = chisquare(
        [seen[t] for t in Trees(4)], [900 * float(p) for p in chances(4, null).values()]
    )
    assert (fit.method, fit.degrees_of_freedom) == ("chi-square", 14)
    assert float(fit.p_value) == pytest.approx(expected.pvalue, rel=1e-6)
    assert (fit.p_value < 0.01) == rejected


@pytest.mark.parametrize(
    ("null", "shape", "family"),
    [
        ("yule", False, Trees(4)),
        ("beta:-1", True, Trees(6)),
        ("shapes", True, Trees(6)),
        ("shapes", False, Trees(4)),
        ("uniform", False, Trees(5, rooted=False)),
        ("uniform", True, Trees(8, rooted=False)),
        ("multifurcating", True, Trees(4, binary=False)),
        ("multifurcating", False, Trees(3, binary=False)),
    ],
)
def test_the_sampled_test_agrees_with_the_exact_one(null, shape, family):
    trees = [*family.samples(4, seed=1), family.sample(1)]
    exact = goodness_of_fit(trees, null, shape=shape)
    sampled = goodness_of_fit(trees, null, shape=shape, draws=1500, seed=1)
    assert (exact.method, sampled.method) == ("exact", "sampled")
    assert abs(exact.p_value - sampled.p_value) < 0.045


@pytest.mark.parametrize(
    ("null", "cause"),
    [("beta:-2", "above -2"), ("ford:1", "below 1"), ("beta", "fraction"), ("yul", "mean yule")],
)
def test_a_bad_model(null, cause):
    with pytest.raises(ValueError, match=cause):
        Trees(5).sample(null=null)


@pytest.mark.parametrize("null", ["uniform", "yule", "shapes"])
@pytest.mark.parametrize("n", [1, 2, 3, 9])
def test_the_tails_of_a_height_need_only_the_lower_ones(null, n):
    clear_caches()
    shapes = sorted(Trees(n, labeled=False), key=lambda shape: shape.statistic("height"))
    law = [(shape.statistic("height"), shape_probability(shape, null)) for shape in shapes]
    for shape in shapes:
        height, lower, upper = significance(shape, "height", null)
        assert lower == sum(chance for other, chance in law if other <= height)
        assert upper == sum(chance for other, chance in law if other >= height)


@pytest.mark.parametrize("digits", [splitting._SETTLING_DIGITS, 15], ids=["floats", "handed over"])
@pytest.mark.parametrize(
    "null", ["beta:-1", "beta:-1.999999999999", "beta:-1.0000000000000000001", "beta:7", "ford:0.9"]
)
def test_close_calls_are_settled_as_the_fractions_would(monkeypatch, null, digits):
    monkeypatch.setattr(splitting, "_SETTLING_DIGITS", digits)
    model, m, known_bits = model_named(null), 60, splitting._RANDOM_BITS
    table = splitting.split_table(model, m)
    chances = list(splitting.SplitChances(model, m).unordered(m))
    choices = [(a, chance, 1) for a, chance in enumerate(chances, 1)]
    for seed, boundary in enumerate(accumulate(chances[:-1])):
        word, rng, same_rng = int(boundary * 2**known_bits), Random(seed), Random(seed)
        expected = ExactChoice.settled(choices, same_rng, word, known_bits)
        assert table.settle(rng, m, word) == expected
        assert rng.getstate() == same_rng.getstate()


def test_a_close_call_needs_no_fractions(monkeypatch):
    model, m = model_named("beta:-1"), 1000
    first_boundary = next(splitting.SplitChances(model, m).unordered(m))
    monkeypatch.delattr(splitting, "ExactChoice")
    word = int(first_boundary * 2**splitting._RANDOM_BITS)
    table = splitting.split_table(model, m)
    assert {table.settle(Random(seed), m, word) for seed in range(40)} == {1, 2}
