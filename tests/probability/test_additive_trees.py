"""Random additive trees, the triple permutation, and the probabilities of ranked trees."""

from collections import Counter
from itertools import combinations, permutations

import numpy as np
import pytest
from gmpy2 import mpq
from scipy.stats import chisquare, rankdata

from enumerate import (
    RankedTrees,
    Tree,
    all_double_permutations,
    compare,
    double_permutations,
    random_dendrograms,
    shape_probability,
    topology_probability,
)
from enumerate.structures.matrices import path_matrix
from enumerate.structures.tree import nodes_of

FIRST, SECOND = "((a:1,b:4):2,(c:2,d:7):1);", "(((a:2,b:3):3,c:4):1,d:9);"
PAIRS = list(combinations(range(4), 2))
# Each tree has the depths of the nodes between its leaves, and the depths of its leaves.
DEPTHS = {
    SECOND: ([4, 1, 0], [6, 7, 5, 9]),
    "((a:1,b:2,c:4):1,d:3);": ([1, 1, 0], [2, 3, 5, 3]),
    "((a:0,b:2):0,(c:0,d:1):3);": ([0, 0, 3], [0, 2, 3, 4]),
    "[&R](a:1,b:2,c:3,d:5);": ([0, 0, 0], [1, 2, 3, 5]),
    "((a:.1,b:.2):.2,(c:.3,d:-.1):.1);": ([2, 0, 1], [3, 4, 4, 0]),
    # In some arrangements all the leaves are equally far apart.
    "((a:2,b:2,d:0):1,c:3);": ([1, 1, 0], [3, 3, 1, 3]),
    "((a:2,b:2,c:2.0001):1,d:1);": ([10000, 10000, 0], [30000, 30000, 30001, 10000]),
}


def paths(tree):
    rows = np.argsort(tree.labels)
    return path_matrix(nodes_of(tree))[rows][:, rows][np.triu_indices(tree.n, 1)]


def correlation(first, second, statistic="cophenetic"):
    if statistic == "rank":
        first, second = rankdata(first), rankdata(second)
    return np.corrcoef(first, second)[0, 1] if np.ptp(second) else 0


def arrangements(nodes, leaves):
    """Count the path lengths that the triple permutations give, straight from the definition."""
    return Counter(
        tuple(r[i] + r[j] - 2 * min(gaps[slice(*sorted((at[i], at[j])))]) for i, j in PAIRS)
        for gaps in permutations(nodes)
        for at in permutations(range(4))
        for r in permutations(leaves)
    )


def test_a_known_p_value():
    result = compare(FIRST, SECOND, permute="additive", method="exact")
    assert (round(result.statistic, 6), result.p_value) == (0.906217, mpq(1, 108))


@pytest.mark.parametrize("statistic", ["cophenetic", "rank"])
@pytest.mark.parametrize("second", DEPTHS)
def test_the_exact_test_agrees_with_the_definition(second, statistic):
    fixed = paths(Tree(FIRST))
    observed = correlation(fixed, paths(Tree(second)), statistic)
    hits = sum(
        count
        for lengths, count in arrangements(*DEPTHS[second]).items()
        if correlation(fixed, lengths, statistic) >= observed - 1e-11
    )
    result = compare(FIRST, second, statistic, permute="additive", method="exact")
    assert (result.statistic, result.hits) == (pytest.approx(observed), hits)


def test_the_kernel_agrees_with_a_users_correlation():
    pair, upper = list(random_dendrograms(15, 2, 1, additive=True)), np.triu_indices(15, 1)
    fast, slow = (
        compare(*pair, statistic, permute="additive", draws=300, seed=1)
        for statistic in ("cophenetic", lambda a, b: correlation(a[upper], b[upper]))
    )
    assert fast.hits == slow.hits
    assert fast.statistic == pytest.approx(correlation(*map(paths, pair)))


@pytest.mark.parametrize("statistic", ["cophenetic", "rank", "fork"])
def test_without_a_star_it_is_the_double_permutation(statistic):
    pair = list(random_dendrograms(4, 2, 3))
    double, triple = (
        compare(*pair, statistic, permute=part, method="exact") for part in ("both", "additive")
    )
    assert double.p_value == triple.p_value


def test_an_unrooted_tree_hangs_from_its_midpoint():
    spellings = ["(a:2,b:3,(c:4,d:10):3);", "((a:2,b:3):3,c:4,d:10);", f"[&U]{SECOND}"]
    spellings.append(Tree(SECOND).midpoint_rooted())
    assert len({compare(FIRST, s, permute="additive", method="exact").hits for s in spellings}) == 1


def test_shuffling_gives_each_arrangement_alike():
    def key(lengths):
        return tuple(np.subtract(lengths, min(lengths)))

    expected = Counter()
    for lengths, count in arrangements(*DEPTHS[SECOND]).items():
        expected[key(lengths)] += count
    listed = list(all_double_permutations(SECOND, permute="additive"))
    assert len(listed) == 18 * 24 and {key(paths(tree)) for tree in listed} == set(expected)
    drawn = Counter(key(paths(t)) for t in double_permutations(SECOND, 1728, 1, permute="additive"))
    assert chisquare([drawn[k] for k in expected], [c / 2 for c in expected.values()]).pvalue > 1e-3


def test_leaves_are_lengthened_only_as_far_as_needed():
    listed = all_double_permutations("((a:1,b:2):4,c:1);", permute="additive")
    lengths = {tuple(sorted(nodes_of(tree).lengths[1:])) for tree in listed}
    assert lengths == {(1, 1, 2, 4), (0, 4, 4, 9), (0, 4, 5, 8)}


def test_a_random_additive_tree_is_a_dendrogram_plus_a_star():
    values = iter([1, 3, 0.5, 0, 2])
    [tree] = random_dendrograms(3, level=lambda rng: next(values), additive=True)
    assert list(nodes_of(tree).lengths[1:]) == [2, 1.5, 1, 5]


@pytest.mark.parametrize(
    ("second", "permute", "message"),
    [
        (SECOND, "both", "--permute additive"),
        ("((a,b),(c,d));", "additive", "no branch lengths"),
        ("((a:1,b:2):-1,(c:1,d:3):2);", "additive", "negative length"),
        ("((a:2,b:2,c:2):1,d:1);", "additive", "is a star"),
    ],
)
def test_a_refusal_names_its_cause(second, permute, message):
    with pytest.raises(ValueError, match=message):
        compare(FIRST, second, permute=permute)


@pytest.mark.parametrize("n", range(1, 8))
def test_the_probabilities_of_ranked_shapes_add_up_to_1(n):
    assert sum(shape_probability(t, ranked=True) for t in RankedTrees(n, labeled=False)) == 1


def test_the_probabilities_of_a_ranked_tree():
    tree = "((a:1,b:1):2,(c:2,d:2):1);"
    assert topology_probability(tree, ranked=True) == mpq(1, 18)
    assert shape_probability(tree, "yule", ranked=True) == mpq(1, 3)
    with pytest.raises(ValueError, match="same height"):
        topology_probability("((a:1,b:1):2,(c:1,d:1):2);", ranked=True)
    with pytest.raises(ValueError, match="does not order"):
        topology_probability(tree, "ford:0.3", ranked=True)


def test_pruning_keeps_an_unrooted_tree_unrooted():
    larger = "(((a:2,b:3):3,c:4):1,d:9,e:1);"
    pruned, given = (
        compare(FIRST, second, permute="additive", method="exact", shared=True)
        for second in (larger, f"[&U]{SECOND}")
    )
    assert pruned.hits == given.hits


def test_the_commands_print_additive_trees(run):
    [tree] = random_dendrograms(5, seed=1, additive=True)
    assert run("dendrograms 5 --additive --seed 1").out == f"{tree}\n"
    assert "no --format levels" in run("dendrograms 5 --additive --format levels").err
