"""Weighted draws, distributions and tallies, against listing all members."""

from collections import Counter
from decimal import Decimal
from fractions import Fraction

import pytest
from gmpy2 import mpq

from enumerate import AdditiveStatistic, Grammar, LimitError, StrongSchroederTrees, Trees, tally
from enumerate.families.registry import variants
from tests.chi_square import fits
from tests.models import laws_of


def is_served_by_where(variant, name):
    try:
        variant(1).where(f"{name} >= 0")
    except ValueError:
        return False
    return True


LAWS = [
    (variant, name)
    for variant in variants()
    for name in laws_of(variant(1))
    if is_served_by_where(variant, name)
]
SIGNED = AdditiveStatistic("signed", lambda a, b: 1 if a == b else -1)


def check_weighted(family, statistic, factor):
    """Compare the draws, the distribution and the tally with the weights of the listed members."""
    weight = statistic, factor
    values = {str(member): member.statistic(statistic) for member in family}
    weights = {text: factor**value for text, value in values.items()}
    total, expected = sum(weights.values()), Counter()
    for text, value in values.items():
        expected[value] += weights[text] / total
    distribution = family.distribution(statistic, weight=weight)
    assert {value: distribution.pmf(value) for value in distribution.counts} == expected
    assert tally(family, statistic, weight=weight, jobs=1) == distribution.counts
    draws = max(int(5 * total / min(weights.values())), 100)
    assert fits(map(str, family.samples(draws, seed=1, weight=weight)), weights)


@pytest.mark.parametrize(("variant", "name"), LAWS, ids=str)
def test_every_law_that_where_serves(variant, name):
    sizes = [n for n, count in enumerate(variant(8).counts(), 1) if 0 < count <= 15]
    for n in {sizes[0], sizes[-1]}:
        # This keeps all the weights within a factor of e², so that few draws are enough.
        least, greatest = variant(n).extremes(name)
        span = max(greatest - least, 1)
        check_weighted(variant(n), name, Fraction(span, span + 2))


@pytest.mark.parametrize(
    ("family", "statistic", "factor"),
    [
        (Trees(5), "cherries", Fraction(3)),
        (Trees(7, labeled=False), SIGNED, Fraction(3, 2)),
        (Trees(7, labeled=False).where("signed < -2", statistic=SIGNED), SIGNED, Fraction(1, 2)),
        (Trees(8, labeled=False).where("cherries != 2"), "cherries", Fraction(5, 2)),
        (Grammar(5, "T = Z + T*T + MARK(wide)*T*T*T", labeled=False), "wide", Fraction(1, 2)),
        (StrongSchroederTrees(2), "internal-nodes", Fraction(2)),
        (StrongSchroederTrees(5), "internal-nodes", Fraction(5, 2)),
        (StrongSchroederTrees(5), "internal-nodes", Fraction(10**20 + 1, 3 * 10**20)),
        (StrongSchroederTrees(5).where("internal-nodes > 2"), "internal-nodes", Fraction(1, 3)),
    ],
    ids=str,
)
def test_strong_biases_negative_values_and_events(family, statistic, factor):
    check_weighted(family, statistic, factor)


def test_extreme_weights_give_the_extreme_values():
    for factor, value in (("1e400", 15), ("1e-400", 1)):
        assert Trees(30).sample(1, weight=("cherries", factor)).statistic("cherries") == value


def test_strong_trees_pass_the_limit_of_ranks():
    n, weight = 20_000, ("internal-nodes", Fraction(1, 1000))
    chances = [m / (m + 1000) for m in range(2, n)]
    mean, variance = 1 + sum(chances), sum(p * (1 - p) for p in chances)
    [[nodes]] = StrongSchroederTrees(n).sample_statistics("internal-nodes", 1, 1, weight=weight)
    assert abs(nodes - mean) < 4 * variance**0.5


def test_the_arrays_hold_the_same_draws():
    family, options = Trees(9), {"draws": 20, "seed": 3, "weight": ("cherries", 9)}
    trees = list(family.samples(**options))
    assert family.sample(3, weight=("cherries", 9)) == trees[0]
    assert family.sample_parents(**options).tolist() == [list(tree.parents()) for tree in trees]
    assert family.sample_statistics("sackin", **options)[:, 0].tolist() == [
        tree.statistic("sackin") for tree in trees
    ]


def test_a_tally_of_another_statistic():
    family, weight, expected = Trees(6), ("cherries", 3), Counter()
    for tree in family:
        expected[tree.statistic("sackin")] += 3 ** tree.statistic("cherries")
    assert tally(family, "sackin", weight=weight) == expected
    drawn = tally(family, "sackin", 1000, seed=1, weight=weight)
    assert fits(Counter(drawn).elements(), dict(expected))


@pytest.mark.parametrize("factor", [0.1, "0.1", "1/10", "1e-1", Decimal("0.1"), mpq(1, 10)])
def test_the_ways_to_write_a_weight(factor):
    assert Trees(4).distribution("cherries", weight=("cherries", factor)).counts == {1: 120, 2: 3}


@pytest.mark.parametrize(
    "factor", [0, -1, "1/0", "", "two", float("nan"), float("inf"), True, None, 1j]
)
def test_a_weight_must_be_a_positive_rational(factor):
    with pytest.raises(ValueError, match="a weight must be a positive rational number"):
        Trees(4).samples(1, weight=("cherries", factor))


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("sample trees 5 --weight cherries=-2", "must be a positive rational"),
        ("sample trees 5 --weight cherries", "takes STATISTIC=W"),
        ("sample trees 5 --weight cherries=2 --weight sackin=2", "only once"),
        ("sample trees 5 --weight cherries=2 --null yule", "cannot be combined"),
        ("dist trees 5 cherries --weight cherries=2 --null yule", "cannot be combined"),
        ("tally trees 5 cherries --weight cherries=2 --null yule", "cannot be combined"),
        ("sample trees 5 --weight cherries=2 --where height==3", "must be on the same one"),
        ("sample trees 5 --weight cherries=2 --where cherries==3", "the family is empty"),
        ("dist trees 5 sackin --weight cherries=2", "`tally` with the same weight"),
        (
            "sample duplication-trees 8 --weight cherries=2",
            "weighted draws need the exact distribution",
        ),
        ("sample trees 5000 --weight cherries=2", "weighted by cherries is limited"),
    ],
)
def test_refusals(run, command, message):
    outcome = run(command)
    assert outcome.status and message in outcome.err


def test_a_weight_needs_integer_values():
    weight = AdditiveStatistic("thirds", lambda a, b: a / 3), 2
    with pytest.raises(ValueError, match="a weight needs a statistic with integer values"):
        Trees(5).samples(1, weight=weight)
    with pytest.raises(ValueError, match="a weight needs a statistic with integer values"):
        tally(Trees(5), "cherries", weight=weight)


def test_the_commands(run):
    assert run("tally trees 4 cherries --weight cherries=4").out == "1\t48\n2\t48\n"
    assert run("dist trees 4 cherries --weight cherries=4").out.split()[:2] == ["1", "48"]
    drawn = Trees(9).sample(1, weight=("cherries", 50))
    assert run("sample trees 9 --weight cherries=50 --seed 1").out == f"{drawn}\n"


def test_a_long_weight_on_a_large_strong_tree_is_refused():
    with pytest.raises(LimitError, match="leaves times bits of W"):
        StrongSchroederTrees(10**6).sample(1, weight=("internal-nodes", "1e-100000"))
