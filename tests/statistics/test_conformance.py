"""Every statistic under every null model, against its definition on every small shape.

The cases come from the two registries, so a new statistic or model fails here until
`definitions.py` defines it.
"""

from collections import Counter
from fractions import Fraction
from functools import cache

import pytest

from enumerate import (
    AdditiveStatistic,
    LimitError,
    PlaneTrees,
    RankedTrees,
    Tree,
    Trees,
    approx_probability,
    shape_probability,
    significance,
    tally,
)
from enumerate.families.family import class_of, with_null_model
from enumerate.laws.extremes import by_recurrence
from enumerate.null_models.registry import MODELS, model_named
from enumerate.probability.null_laws import can_invert
from enumerate.statistics.registry import STATISTICS
from tests.statistics import definitions

USER_TOLLS = {
    "signed": lambda a, b: a * a - 3 * b,
    "irregular": lambda a, b: (5 * a + b * b) % 7,
    "constant": lambda a, b: 4,
}
# The levels of a tree are no part of its shape; tests/families covers them.
CASES = [statistic for statistic in STATISTICS if not statistic.needs_levels]
CASES += [AdditiveStatistic(name, toll) for name, toll in USER_TOLLS.items()]
DEFINITIONS = definitions.STATISTICS | {
    name: definitions.toll_sum(toll) for name, toll in USER_TOLLS.items()
}
PAIRS = [
    (statistic, null)
    for statistic in CASES
    for null in definitions.MODELS
    if model_named(null).is_binary or not statistic.needs_binary
]
WITH_LAWS = [
    (s, null) for s, null in PAIRS if class_of(with_null_model(Trees(3), null)).find_law(s)
]


def argument(statistic):
    """Return what a user would pass."""
    return statistic if isinstance(statistic, AdditiveStatistic) else statistic.name


def keyword(statistic):
    return {"statistic": statistic} if isinstance(statistic, AdditiveStatistic) else {}


@cache
def value_of(statistic, shape):
    value = DEFINITIONS[statistic.name](shape)
    return value if statistic.is_integer else round(value, 9)


@cache
def probabilities(statistic, null, n):
    found = Counter()
    for shape, probability in definitions.MODELS[null](n).items():
        found[value_of(statistic, shape)] += probability
    return dict(sorted(found.items()))


def test_every_model_is_defined():
    assert {type(model_named(null)) for null in definitions.MODELS} == set(MODELS)


@pytest.mark.parametrize("null", definitions.MODELS)
def test_the_probability_of_each_shape(null):
    for n in range(1, 8):
        for shape, probability in definitions.MODELS[null](n).items():
            assert shape_probability(Tree(definitions.newick(shape), True), null) == probability


@pytest.mark.parametrize("statistic", CASES, ids=str)
def test_the_value_on_each_shape(statistic):
    null = "uniform" if statistic.needs_binary else "multifurcating"
    for n in range(1, 9):
        for shape in definitions.MODELS[null](n):
            value = Tree(definitions.newick(shape), True).statistic(argument(statistic))
            assert value == pytest.approx(value_of(statistic, shape), abs=1e-9), shape


@pytest.mark.parametrize("statistic", [case for case in CASES if case.toll], ids=str)
def test_the_value_on_trees_beyond_the_table_of_tolls(statistic):
    for null in ("yule", "uniform"):
        tree = Trees(600).sample(seed=1, null=null)
        parents, sizes = tree.parents().tolist(), [1] * 600 + [0] * 599
        sides = [[] for _ in sizes]
        for node, parent in enumerate(parents[:-1]):
            sizes[parent] += sizes[node]
            sides[parent].append(sizes[node])
        expected = sum(statistic.toll.function(*sorted(pair)) for pair in sides[600:])
        assert tree.statistic(argument(statistic)) == expected


@pytest.mark.parametrize(("statistic", "null"), WITH_LAWS, ids=str)
def test_the_distribution_moments_and_extremes(statistic, null):
    for n in (1, 2, 3, 4, 7, 8):
        expected, name = probabilities(statistic, null, n), argument(statistic)
        law = Trees(n).distribution(name, null=null)
        assert {value: law.pmf(value) for value in law.counts} == expected
        mean = sum(value * p for value, p in expected.items())
        assert Trees(n).mean(name, null=null) == mean
        variance = sum((value - mean) ** 2 * p for value, p in expected.items())
        assert Trees(n).variance(name, null=null) == variance
        assert with_null_model(Trees(n), null).extremes(name) == (min(expected), max(expected))


@pytest.mark.parametrize("statistic", [case for case in STATISTICS if case.toll], ids=str)
def test_the_extremes_by_theorem_and_by_both_recurrences_agree(statistic, monkeypatch):
    for n in (5, 31, 32, 100, 173):
        plain = by_recurrence(statistic.toll, n)
        assert statistic.known_extremes(n, True, True) in (None, plain)
        with monkeypatch.context() as patch:
            patch.setattr("enumerate.laws.extremes._LARGEST_WITHOUT_NUMPY", 0)
            assert by_recurrence(statistic.toll, n) == plain


@pytest.mark.parametrize(("statistic", "null"), [p for p in PAIRS if p[0].is_tested], ids=str)
def test_the_tails_by_each_method(statistic, null):
    n, name, family = 8, argument(statistic), with_null_model(Trees(8), null)
    expected = probabilities(statistic, null, n)
    shapes = list(definitions.MODELS[null](n))
    for shape in shapes[0], shapes[len(shapes) // 2], shapes[-1]:
        tree, value = Tree(definitions.newick(shape), True), value_of(statistic, shape)
        lower = sum(p for other, p in expected.items() if other <= value)
        upper = sum(p for other, p in expected.items() if other >= value)
        if (statistic, null) in WITH_LAWS:
            assert significance(tree, name, null)[1:] == (lower, upper)
        if can_invert(family, statistic):
            result = significance(tree, name, null, method="inversion")
            assert [float(tail) for tail in result[1:]] == pytest.approx([lower, upper], rel=1e-6)
        result = significance(tree, name, null, draws=1500, seed=1)
        assert [float(tail) for tail in result[1:]] == pytest.approx([lower, upper], abs=0.055)


@pytest.mark.parametrize(("statistic", "null"), [p for p in WITH_LAWS if p[0].is_tested], ids=str)
def test_approximate_tails_have_the_digits_of_the_exact_ones(statistic, null):
    family, name = Trees(41), argument(statistic)
    if statistic.is_inverted and class_of(with_null_model(family, null)).has_distribution(
        41, statistic
    ):
        law = family.distribution(name, null=null)
        for share in (Fraction(1, 10**9), Fraction(1, 3), 1 - Fraction(1, 10**6)):
            value = law.quantile(share)
            for relation, exact in (("<=", law.cdf(value)), (">=", law.sf(value - 1))):
                event = f"{statistic} {relation} {value}"
                found = approx_probability(family, event, null=null, **keyword(statistic))
                assert found.digits == 7 and found == type(found).of(exact)
    elif not statistic.is_inverted:
        with pytest.raises(ValueError, match="has no inversion"):
            significance(family[0], name, null, method="inversion")


FAMILIES = [
    (Trees(5), "uniform"),
    (PlaneTrees(7), "uniform"),
    (RankedTrees(5), "yule"),
    (Trees(9, labeled=False), "shapes"),
    (Trees(5, binary=False), "multifurcating"),
]


@pytest.mark.parametrize(
    ("family", "null", "statistic"),
    [(*pair, s) for pair in FAMILIES for s in CASES if (s, pair[1]) in PAIRS],
    ids=str,
)
def test_tally_and_where(family, null, statistic):
    name, total = argument(statistic), family.count()
    expected = {value: p * total for value, p in probabilities(statistic, null, family.n).items()}
    assert {round(value, 9): count for value, count in tally(family, name).items()} == expected
    if class_of(family).find_law(statistic) is None:
        return
    seen = set()
    for value, count in expected.items():
        members = family.where(f"{statistic} == {value}", **keyword(statistic))
        assert members.count() == count
        for rank, member in enumerate(members):
            assert member.statistic(name) == value and members.rank(member) == rank
            seen.add(member)
        outsider = next((tree for tree in family if tree.statistic(name) != value), None)
        assert member in members and outsider not in members
    assert len(seen) == total


@pytest.mark.parametrize(
    ("name", "value", "yule", "uniform"),
    [
        ("pitchforks", 1, "281/315", "128/143"),
        ("rogers", 5, "2/7", "256/429"),
        ("quadratic-colless", 59, "8/63", "200/429"),
        ("quartets", 10, "19/21", "87/143"),
    ],
)
def test_the_upper_tails_of_one_tree(name, value, yule, uniform):
    """The values come from listing the 23 shapes of eight leaves."""
    for null, expected in (("yule", yule), ("uniform", uniform)):
        result = significance("((((((a,b),c),d),e),(f,g)),h);", name, null)
        assert (result.observed, result.p_upper) == (value, Fraction(expected))


@pytest.mark.parametrize(("name", "limit"), [("quartets", 5000), ("rogers", 100_000)])
def test_a_refusal_of_extremes_names_the_limit_of_its_statistic(name, limit):
    with pytest.raises(LimitError, match=f"n = {limit},"):
        Trees(10**9).extremes(name)
