"""The tests of a median over rootings or resolutions, against brute force."""

import copy
import pickle
from array import array
from collections import Counter
from itertools import combinations, product
from statistics import median_low

import pytest
from gmpy2 import mpq

from enumerate import LimitError, RankedTrees, Resolutions, Tree, Trees, significance
from enumerate.kernels import kernels
from enumerate.statistics.registry import statistic_named
from enumerate.structures.blocks import Block
from enumerate.structures.tree import nodes_of, trees_of_block
from tests import brute

STATISTICS = ["cherries", "sackin", "colless", "cophenetic", "height"]


def block_of(tree):
    return nodes_of(tree).topology().block().topologies()


def all_digit_strings(radices):
    return [array("q", digits) for digits in product(*map(range, radices))]


def slow_values(tree, statistic):
    rootings = brute.rootings(brute.parse(str(tree.unrooted())))
    return [brute.statistics(rooting)[statistic] for rooting in rootings]


@pytest.mark.parametrize("statistic", STATISTICS)
def test_all_rootings_at_once(statistic):
    for n in (3, 4, 5, 11):
        trees = list(Trees(n, False, binary=statistic == "colless").samples(20, seed=1))
        block = Block.joined([Block.of(nodes_of(tree).arities) for tree in trees])
        values = list(statistic_named(statistic).values_at_every_root(block.shapes(False), n))
        for tree in trees:
            slow = slow_values(tree, statistic)
            assert sorted(values[: len(slow)]) == sorted(slow)
            del values[: len(slow)]
        assert values == []


@pytest.mark.parametrize("rooted", [True, False])
@pytest.mark.parametrize("text", ["(a,b,c,d,e);", "((a,b,c),d,(e,(f,g),h),i);", "(a,b,c);"])
def test_each_string_of_digits_gives_another_resolution(text, rooted):
    tree = Tree(text, rooted)
    block, found = block_of(tree), []
    radices = kernels.reshaping.grafting_radices(block.arities, block.starts, 1, rooted)
    for digits in all_digit_strings(radices):
        arrays = kernels.reshaping.resolved(*block[:3], tree.n, 1, rooted, digits)
        found += trees_of_block(Block(*arrays, table=block.table), rooted)
    assert Counter(found) == Counter(Resolutions(tree, rooted).list())


def test_each_set_of_edges_is_collapsed_equally_often():
    template = "((((a:1,b:1):{},c:1):{},d:1):{},(e:1,f:1):{});"
    block, found = block_of(Tree(template.format(1, 1, 1, 1))), Counter()
    for digits in all_digit_strings([4, 3]):
        arrays = kernels.reshaping.collapsed(*block[:3], digits)
        found.update(trees_of_block(Block(*arrays, table=block.table)))
    lengths = ([int(edge not in pair) for edge in range(4)] for pair in combinations(range(4), 2))
    assert found == {Tree(template.format(*row)).collapsed(): 2 for row in lengths}


@pytest.mark.parametrize(
    ("null", "members"),
    [("yule", RankedTrees(6)), ("uniform", Trees(6)), ("multifurcating", Trees(5, binary=False))],
)
def test_the_exact_distribution_of_the_median(null, members):
    shapes = Counter(tree.shape() for tree in members)
    named = {shape.relabeled("abcdef"[: members.n]): count for shape, count in shapes.items()}
    medians = {tree: median_low(slow_values(tree, "sackin")) for tree in named}
    for tree, observed in medians.items():
        result = significance(tree, "sackin", null, every_root=True)
        above = sum(count for other, count in named.items() if medians[other] >= observed)
        assert (result.observed, result.method) == (observed, "exact")
        assert result.p_upper == mpq(above, members.count())


@pytest.mark.parametrize("null", ["yule", "shapes", "beta:-1", "multifurcating"])
def test_sampling_agrees_with_the_exact_distribution(null):
    tree = "((((a,b),c),(d,e)),((f,g),h));"
    exact = significance(tree, "sackin", null, every_root=True)
    sampled = significance(tree, "sackin", null, every_root=True, draws=3000, seed=1)
    assert float(sampled.p_lower) == pytest.approx(float(exact.p_lower), abs=0.03)


def test_a_function_goes_through_the_same_steps_as_a_name():
    def sackin(tree):
        assert sorted(tree.labels) == list("abcdefg")
        return tree.statistic("sackin")

    options = {"every_root": True, "resolve": 3, "draws": 60}
    for seed in range(2):
        by_name, by_function = (
            significance("(a,b,c,((d,e),f,g));", statistic, "yule", seed=seed, **options)
            for statistic in ("sackin", sackin)
        )
        assert by_name == by_function


def test_a_binary_tree_needs_no_resolving():
    tree = "((((a,b),c),d),e);"
    assert significance(tree, "colless", resolve=5) == significance(tree, "colless")


def test_an_exact_median_is_refused_where_there_is_none():
    with pytest.raises(ValueError, match="no exact distribution"):
        significance("((a,b,c),(d,e));", "sackin", resolve=5, method="exact")
    with pytest.raises(LimitError, match="the exact test of all rootings"):
        significance(Trees(30).sample(1), "sackin", every_root=True, method="exact")
    result = significance(Trees(30).sample(1), "sackin", every_root=True, method="inversion")
    assert result.method == "sampled"


def test_a_copy_of_a_result_says_how_it_was_found():
    result = significance("((((a,b),c),d),e);", "sackin", draws=99, seed=1)
    copies = [result._replace(observed=0), copy.copy(result), pickle.loads(pickle.dumps(result))]
    for other in copies:
        assert (other.method, other.proven, other.draws) == ("sampled", False, 99)
        assert other.p_upper_interval == result.p_upper_interval
    with pytest.raises(ValueError, match="unexpected field"):
        result._replace(p_value=1)


def test_every_root_of_a_small_tree_with_a_real_or_a_symmetry_statistic():
    tree = "((((((a,b),c),d),e),(f,g)),h);"
    assert significance(tree, "b2", every_root=True, seed=1).method == "sampled"
    result = significance(tree, "symmetric-nodes", every_root=True)
    assert result.method == "exact" and result.observed_range == (1, 3)
