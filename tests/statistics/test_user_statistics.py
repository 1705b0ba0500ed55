"""What `AdditiveStatistic` does with unusual and faulty tolls."""

import math
import pickle
from fractions import Fraction

import numpy as np
import pytest

from enumerate import (
    AdditiveStatistic,
    LimitError,
    Tree,
    Trees,
    event_probability,
    significance,
    tally,
)

TREE = Tree("((((((a,b),c),d),e),(f,g)),h);")


def difference(a, b):
    return b - a


def caterpillar(n):
    return Tree("(" * (n - 1) + "," + "),".join([""] * (n - 1)) + ");")


def test_a_copy_of_a_built_in_statistic_gives_its_results():
    copy = AdditiveStatistic("My_Colless", difference)
    family = Trees(30)
    assert family.distribution(copy, null="yule") == family.distribution("colless", null="yule")
    assert Trees(150).variance(copy, null="yule") == Trees(150).variance("colless", null="yule")
    chance = event_probability(family, "my-colless >= 200", statistic=copy)
    assert chance == event_probability(family, "colless >= 200")
    members = Trees(12).where("My_Colless > 9", statistic=copy).where("My_Colless < 20")
    assert members[12345] == Trees(12).where("9 < colless < 20")[12345]
    assert pickle.loads(pickle.dumps(members)) == members
    assert tally(Trees(7), copy, jobs=2) == tally(Trees(7), "colless")
    for tree in TREE, family[10**20]:
        options = {"every_root": True, "draws": 99, "seed": 1}
        assert significance(tree, copy, **options) == significance(tree, "colless", **options)


def test_statistics_with_one_name_do_not_share_results():
    first, second = (AdditiveStatistic("sackin", lambda a, b, k=k: k) for k in (1, 2))
    assert [Trees(5).mean(statistic) for statistic in (first, second)] == [4, 8]
    with pytest.raises(ValueError, match="two statistics"):
        Trees(5).where("sackin > 1", statistic=first).where("sackin > 2", statistic=second)
    with pytest.raises(ValueError, match="the event is about colless"):
        Trees(5).where("colless > 1", statistic=first)


@pytest.mark.parametrize("kind", [bool, np.bool_, np.int8, float, Fraction])
def test_integers_of_any_type_are_exact(kind):
    statistic = AdditiveStatistic("ties", lambda a, b: kind(a == b))
    assert significance(TREE, statistic, "yule").p_lower == Fraction(2, 7)


def test_large_tolls_are_summed_exactly():
    powers = AdditiveStatistic("powers", lambda a, b: 2**b)
    assert caterpillar(300).statistic(powers) == 2**300 - 2
    assert Trees(70).extremes(powers)[1] == 2**70 - 2
    assert Trees(3).sample_statistics(AdditiveStatistic("x", lambda a, b: 10**30), 1) == 2 * 10**30
    half = 150_000
    two_combs = Tree(f"({str(caterpillar(half))[:-1]},{str(caterpillar(half))[:-1]});")
    assert two_combs.statistic("quartets") == math.comb(half, 2) ** 2


def test_a_wide_range_is_refused_and_tests_are_sampled():
    wide = AdditiveStatistic("wide", lambda a, b: 10**9 * a * a)
    with pytest.raises(LimitError, match=r"too wide.*Sample it instead"):
        Trees(8).distribution(wide)
    assert significance(TREE, wide, seed=1).method == "sampled"
    narrow = AdditiveStatistic("narrow", lambda a, b: a * a)
    assert Trees(8).mean(wide, null="beta:-1") == 10**9 * Trees(8).mean(narrow, null="beta:-1")


def test_real_tolls_are_only_sampled():
    real = AdditiveStatistic("real", lambda a, b: math.log2(a + b - 1))
    result = significance(TREE, real, seed=1)
    assert result.method == "sampled" and result.observed == pytest.approx(math.log2(1008))
    with pytest.raises(ValueError, match="need integer tolls"):
        Trees(8).distribution(real)
    assert Trees(4).sample_statistics(real, 3).dtype == np.float64


@pytest.mark.parametrize(
    ("toll", "message"),
    [
        (lambda a, b: 1 // (b - 2), "failed for a = 1, b = 2: ZeroDivisionError"),
        (lambda a: a, "failed for a = 1, b = 1: TypeError"),
        (lambda a, b: None, "must return a finite number"),
        (lambda a, b: "3", "must return a finite number"),
        (lambda a, b: math.nan, "must return a finite number"),
        (lambda a, b: 1j, "must return a finite number"),
    ],
)
def test_a_faulty_toll_is_named(toll, message):
    faulty = AdditiveStatistic("faulty", toll)
    for call in (
        lambda: TREE.statistic(faulty),
        lambda: TREE.statistics([faulty]),
        lambda: Trees(8).distribution(faulty),
        lambda: Trees(8).mean(faulty),
        lambda: significance(TREE, faulty),
        lambda: Trees(8)[0] in Trees(8).where("faulty > 0", statistic=faulty),
    ):
        with pytest.raises(ValueError, match=f"the toll of faulty {message}"):
            call()


def test_a_bad_name_or_toll_is_refused():
    with pytest.raises(ValueError, match="starts with a letter"):
        AdditiveStatistic("a<b", difference)
    with pytest.raises(TypeError, match="must be a function"):
        AdditiveStatistic("x", 3)
    with pytest.raises(ValueError, match="needs a binary tree"):
        Tree("(a,b,c,d);").statistic(AdditiveStatistic("x", difference))
