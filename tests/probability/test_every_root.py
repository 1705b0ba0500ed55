"""Each way to find the values at all rootings, against building the rootings one by one."""

from math import sqrt
from statistics import median_low

import pytest

from enumerate import AdditiveStatistic, Tree, Trees, shape_probability, significance
from enumerate.kernels import kernels
from enumerate.probability.medians import MedianProcedure
from enumerate.statistics.registry import TESTED, statistic_named
from enumerate.statistics.rerooted_tolls import exact_sums_at_every_root
from enumerate.structures.blocks import Block
from enumerate.structures.nodes import Nodes, rooted_above
from enumerate.structures.tree import nodes_of, tree_of

REAL = AdditiveStatistic("real", lambda a, b: sqrt(a) / b)
HUGE = AdditiveStatistic("huge", lambda a, b: a * 10**30 - b)
ROOT_LEAVES = statistic_named("root-leaves")


def procedure(n, every_root=True, resolutions=0):
    return MedianProcedure(n, not every_root, every_root, resolutions, 0)


def rootings(block):
    trees = (Nodes.of_block(block.row(row)) for row in range(block.rows))
    return [
        tree_of(rooted_above(nodes, node))
        for nodes in trees
        for node in range(1, len(nodes.arities))
    ]


def unrooted_block(n, binary, count):
    trees = Trees(n, False, binary=binary).samples(count, seed=1)
    return Block.joined([Block.of(nodes_of(tree).arities) for tree in trees])


@pytest.mark.parametrize("statistic", [*TESTED, REAL, HUGE, ROOT_LEAVES], ids=str)
def test_the_value_at_each_root(statistic):
    for n in (3, 4, 5, 12):
        block = unrooted_block(n, statistic.needs_binary, 6)
        expected = [tree.statistic(statistic) for tree in rootings(block)]
        if not statistic.is_integer:
            expected = pytest.approx(expected, rel=1e-14)
        assert procedure(n)._values(block, statistic).tolist() == expected


def test_a_function_gets_each_rooting_with_its_labels(monkeypatch):
    monkeypatch.setattr("enumerate.probability.medians._BLOCK_LEAVES", 30)
    tree = Tree("((a,b,c),d,(e,(f,g),h),i);", False)
    block, seen = nodes_of(tree).topology().block().topologies(), []
    procedure(9)._values(block, lambda rooting: seen.append(rooting) or 0)
    assert seen == rootings(block) and len(set(seen)) == 12


def test_python_and_the_kernel_agree_on_a_large_tree():
    quartets, shapes = statistic_named("quartets"), unrooted_block(700, True, 2).shapes(False)
    expected = list(quartets.values_at_every_root(shapes, 700))
    assert exact_sums_at_every_root(quartets.toll, shapes, 700) == expected


def test_slower_statistics_get_fewer_draws():
    statistics = statistic_named("sackin"), statistic_named("j1"), REAL, ROOT_LEAVES
    draws = [procedure(1000, resolutions=4).default_draws([each]) for each in statistics]
    assert draws == sorted(set(draws), reverse=True)


def test_symmetric_nodes_at_every_root():
    for n in (3, 4, 6, 8, 20):
        block = unrooted_block(n, True, 12)
        expected = [tree.statistic("symmetric-nodes") for tree in rootings(block)]
        assert list(kernels.rootings.symmetric_nodes(block.arities, block.starts, n)) == expected


@pytest.mark.parametrize("statistic", [statistic_named("b1"), REAL], ids=str)
def test_a_real_median_is_never_called_exact(statistic):
    assert procedure(6).is_quickly_exact(True, [HUGE])
    assert not procedure(6).is_quickly_exact(True, [statistic])
    with pytest.raises(ValueError, match="draws"):
        significance("(a,b,(c,(d,(e,f))));", statistic, "yule", method="exact", every_root=True)


@pytest.mark.parametrize("name", ["s-shape", "b1", "b2", "j1"])
def test_the_sampled_tails_of_a_real_median_count_its_ties(name):
    def median(tree):
        block = Block.of(nodes_of(tree.unrooted()).arities)
        return round(median_low(rooting.statistic(name) for rooting in rootings(block)), 9)

    shapes = Trees(8, labeled=False)
    medians = [(median(shape), float(shape_probability(shape, "yule"))) for shape in shapes]
    for value, tree in {median(shape): shape for shape in shapes}.items():
        lower = sum(p for other, p in medians if other <= value)
        upper = sum(p for other, p in medians if other >= value)
        result = significance(tree, name, "yule", draws=2000, seed=1, every_root=True)
        assert [float(tail) for tail in result[1:]] == pytest.approx([lower, upper], abs=0.04)
