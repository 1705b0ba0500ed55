"""Conversions, random dendrograms, and the double-permutation test."""

from collections import Counter
from itertools import permutations

import numpy as np
import pytest
from gmpy2 import mpq
from scipy.cluster.hierarchy import cophenet, linkage
from scipy.spatial.distance import squareform
from scipy.stats import kstest, pearsonr, spearmanr

from enumerate import (
    Dendrogram,
    LimitError,
    RankedTree,
    RankedTrees,
    all_double_permutations,
    compare,
    double_permutations,
    random_dendrograms,
    read,
)
from tests.chi_square import fits

FIRST, SECOND = "(((A:1,B:1):2,C:3):3,(D:2,E:2):4);", "(((A:1,C:1):1,B:2):3,(D:4,E:4):1);"


def arrangements(dendrogram):
    return [
        Dendrogram(levels, labels)
        for levels in permutations(dendrogram.levels)
        for labels in permutations(dendrogram.labels)
    ]


def clusters(matrix):
    return {frozenset(np.flatnonzero(row <= level)) for row in matrix for level in row if level}


SLOW_STATISTICS = {
    "cophenetic": lambda a, b: pearsonr(squareform(a), squareform(b)).statistic,
    "rank": lambda a, b: spearmanr(squareform(a), squareform(b)).statistic,
    "fork": lambda a, b: (len(clusters(a) & clusters(b)) - 1) / (len(a) - 2),
}


@pytest.mark.parametrize("rounding", [None, 0])
def test_every_form_gives_the_same_dendrogram(rounding):
    joined = linkage(np.random.default_rng(1).normal(size=(30, 3)), "complete")
    joined[:, 2] = joined[:, 2].round(9 if rounding is None else rounding) + 1
    dendrogram = Dendrogram.from_linkage(joined)
    assert np.array_equal(squareform(dendrogram.matrix()), cophenet(joined))
    assert np.array_equal(cophenet(dendrogram.linkage()), cophenet(joined))
    assert Dendrogram.from_matrix(cophenet(joined)) == dendrogram
    assert np.allclose(Dendrogram.from_tree(dendrogram.newick()).matrix(), dendrogram.matrix())
    assert Dendrogram(dendrogram.levels, dendrogram.labels) == dendrogram


def test_random_dendrograms_are_uniform_ranked_trees_with_uniform_levels():
    drawn = list(random_dendrograms(4, 600, seed=1))
    assert fits((RankedTree(d.newick()) for d in drawn), set(RankedTrees(4)))
    assert kstest([level for d in drawn for level in d.levels], "uniform").pvalue > 1e-4


@pytest.mark.parametrize("levels", [[1, 2, 5], [1, 1, 2]])
def test_double_permutations(levels):
    given = Dendrogram(levels, "abcd")
    weights, listed = Counter(arrangements(given)), list(all_double_permutations(given))
    assert len(listed) == len(weights) and set(listed) == set(weights)
    assert (len(set(weights.values())) > 1) == given.has_ties
    assert fits(double_permutations(given, 800, seed=1), dict(weights))


def test_rounded_files_are_ultrametric_and_others_are_named():
    assert Dendrogram.from_tree("((a:0.3333,b:0.3333):0.3333,c:0.6667);").n == 3
    with pytest.raises(ValueError, match=r"'c' is 2 from the root, and the leaf 'b' is 2\.5"):
        Dendrogram.from_tree("((a:1.2,b:1.5):1,c:2);")
    assert Dendrogram.from_tree("((a:1.2,b:1.5):1,c:2);", tolerance=0.5).levels == (1.5, 2.5)
    with pytest.raises(ValueError, match="not ultrametric: 'b' and 'c' are 3 apart"):
        Dendrogram.from_matrix([1, 2, 3], "abc")


def test_a_reversal_names_the_node():
    with pytest.raises(ValueError, match="reversal: the common ancestor of 'a' and 'b'"):
        Dendrogram.from_tree("((a:3,b:3):-1,c:2);")
    with pytest.raises(ValueError, match="reversal: the common ancestor of 'a' and 'b'"):
        Dendrogram.from_linkage([[0, 1, 3, 2], [2, 3, 2, 3]], "abc")


def test_the_worked_comparison():
    result = compare(FIRST, SECOND, exact=True)
    assert (round(result.statistic, 6), result.p_value) == (0.812837, mpq(1, 36))
    assert compare(FIRST, "((E:4,D:4):1,(B:2,(C:1,A:1):1):3);", exact=True).p_value == mpq(1, 36)


@pytest.mark.parametrize("name", SLOW_STATISTICS)
@pytest.mark.parametrize("levels", [[0.1, 0.7, 0.3], [2, 1, 2], [1, 2, 1]])
def test_exact_p_values_by_brute_force(name, levels):
    first, second = Dendrogram([0.3, 0.1, 0.9], "abcd"), Dendrogram(levels, "bcad")
    slow = SLOW_STATISTICS[name]
    observed = slow(first.matrix(), second.matrix())
    values = [slow(first.matrix(), other.matrix()) for other in arrangements(second)]
    expected = mpq(int(sum(value >= observed - 1e-9 for value in values)), len(values))
    for statistic in (name, slow):
        result = compare(first, second, statistic, exact=True)
        assert result.statistic == pytest.approx(observed) and result.p_value == expected


@pytest.mark.parametrize("name", SLOW_STATISTICS)
def test_drawn_permutations_agree_with_the_slow_statistic(name):
    first, second = random_dendrograms(25, 2, seed=1)
    fast, slow = (
        compare(first, second, statistic, permutations=99, seed=1)
        for statistic in (name, SLOW_STATISTICS[name])
    )
    assert fast.statistic == pytest.approx(slow.statistic)
    assert fast.p_value == slow.p_value == mpq(fast.hits + 1, 100)


def test_the_estimate_is_near_the_exact_value():
    result = compare(FIRST, SECOND, seed=1)
    assert abs(result.p_value - mpq(1, 36)) < 4 * result.standard_error < 0.01


def test_eight_leaves_are_enumerated_and_nine_are_not():
    [eight], [nine] = random_dendrograms(8, seed=1), random_dendrograms(9, seed=1)
    assert compare(eight, eight, exact=True).p_value == mpq(1, RankedTrees(8).count())
    with pytest.raises(LimitError, match="--permutations"):
        compare(nine, nine, exact=True)


def test_what_cannot_be_compared():
    with pytest.raises(ValueError, match="second dendrogram is a star"):
        compare(FIRST, "(A:1,B:1,C:1,D:1,E:1);")
    with pytest.raises(ValueError, match="only in the second dendrogram: 'X'; only in the first"):
        compare(FIRST, SECOND.replace("E", "X"))


def test_labels_stay_text_in_csv(run):
    labels = ["=1+1", "'=x", 'a,"b"', "-2", "@é"]
    text = Dendrogram([1, 2, 3, 4], labels).newick()
    table = run("convert - --format matrix", stdin=text).out
    assert "'=1+1" in table and "\n=" not in table and ",=" not in table
    assert Dendrogram.from_matrix(read(table)[0]) == Dendrogram.from_tree(text)
