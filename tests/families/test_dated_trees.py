"""Dated trees have the ages of their model, and keep their ranking as text."""

import math
from array import array
from random import Random

import numpy as np
import pytest
from scipy.stats import ks_2samp, kstest

from enumerate import LimitError, RankedTree, RankedTrees, Tanglegrams, Tree, Trees
from enumerate.kernels import kernels
from enumerate.structures.blocks import Block
from enumerate.structures.heights import heights_of
from enumerate.structures.newick.writer import number_text, texts_of
from enumerate.structures.tree import nodes_of
from tests.chi_square import LEVEL

MODELS = ["coalescent", "yule", "birth-death:2,1.5"]
EXTREME_MODELS = ["birth-death:1e100,0", "birth-death:1e-100,0", "birth-death:1,0.999999999999"]


def drawn_ages(n, times, draws=2000):
    """A row for each tree, with the ages that its text gives, from the lowest up."""
    trees = RankedTrees(n).samples(draws, seed=1, times=times)
    return np.array([sorted(heights_of(nodes_of(tree)))[n:] for tree in trees])


def forward_ages(n, birth, death, rng, horizon):
    """Simulate from one species and a uniform origin, until n species live in the present."""
    while True:
        # A species is the list of the events, each an age and a side, that lead to it.
        age, living = rng.uniform(0, horizon), [[]]
        # From 4n species, a return to n is too rare to matter.
        while 0 < len(living) < 4 * n:
            age -= rng.expovariate(len(living) * (birth + death))
            if age < 0:
                break
            path = living.pop(rng.randrange(len(living)))
            if rng.random() < birth / (birth + death):
                living += [[*path, (age, 0)], [*path, (age, 1)]]
        if len(living) == n:
            events = {event for path in living for event in path}
            return sorted(age for age, side in events if side and (age, 0) in events)


@pytest.mark.parametrize(
    ("times", "mean"),
    [("coalescent", 2 * (1 - 1 / 6)), ("yule", sum(1 / k for k in range(1, 7)) - 1)],
)
def test_mean_root_age(times, mean):
    roots = drawn_ages(6, times, 4000)[:, -1]
    assert abs(roots.mean() - mean) < 4 * roots.std() / math.sqrt(len(roots))


def test_coalescent_waiting_times_are_exponential():
    waits = np.diff(drawn_ages(5, "coalescent"), prepend=0)
    for column, rate in enumerate([10, 6, 3, 1]):
        assert kstest(waits[:, column] * rate, "expon").pvalue > LEVEL


def test_birth_death_ages_agree_with_a_forward_simulation():
    rng = Random(1)
    simulated = np.array([forward_ages(4, 2, 1, rng, horizon=8) for _ in range(600)])
    ours, without_deaths = drawn_ages(4, "birth-death:2,1"), drawn_ages(4, "birth-death:2,0")
    for level in range(3):
        assert ks_2samp(simulated[:, level], ours[:, level]).pvalue > LEVEL
    assert ks_2samp(simulated[:, -1], without_deaths[:, -1]).pvalue < LEVEL


@pytest.mark.parametrize("times", MODELS + EXTREME_MODELS)
@pytest.mark.parametrize("n", [1, 2, 9, 1000])
def test_text_is_ultrametric_and_keeps_the_ranking(n, times):
    family = RankedTrees(n)
    for dated, ranked in zip(family.samples(3, 5, times=times), family.samples(3, 5), strict=True):
        assert Tree(dated.newick()).is_ultrametric()
        assert RankedTree(dated.newick()) == ranked


def test_equal_ages_are_separated():
    ages = array("d", [0, 1 / 3, 1 / 3, 1 / 3])
    kernels.node_ages.separate(ages)
    block = Block.of([2, 2, 0, 0, 2, 0, 0], [3, 2, 1, 2, 1, 3, 4])
    lengths = kernels.node_ages.lengths_of(block.arities, block.marks, ages, 4)
    [text] = texts_of(block.topologies()._replace(lengths=lengths))
    assert RankedTree(text) == RankedTree("((1:2,2:2):1,(3:1,4:1):2);")


def test_lengths_of_any_size_are_written_as_python_writes_them():
    rng = Random(1)
    values = [
        float(f"{mantissa:.{digits}f}e{exponent}")
        for exponent in range(-26, 18)
        for digits in range(17)
        for mantissa in (1, 10 - 10.0**-digits, rng.uniform(1, 10), rng.uniform(1, 10))
    ]
    block = Block.of([0] * len(values), rows=len(values))._replace(lengths=array("d", values))
    assert texts_of(block) == [f":{number_text(value)};" for value in values]


@pytest.mark.parametrize("labels", [None, ["a", "red fox", "c", "d", "e"]])
def test_yule_trees_keep_their_topology_and_labels(labels):
    dated = list(Trees(5).samples(20, 1, labels, null="yule", times="coalescent"))
    assert [tree.topology() for tree in dated] == list(Trees(5).samples(20, 1, labels, null="yule"))
    assert all(type(tree) is Tree and tree.is_ultrametric() for tree in dated)


def test_shapes_conditions_and_weights():
    shape = Trees(7, labeled=False).sample(1, null="yule", times="yule")
    assert shape.is_ultrametric() and not any(shape.labels)
    tree = RankedTrees(8).where("cherries=4").sample(1, times="yule")
    assert tree.is_ultrametric() and tree.statistic("cherries") == 4
    family, weight = RankedTrees(8), ("cherries", 3)
    dated = family.samples(9, 1, weight=weight, times="yule")
    assert list(dated) == list(family.samples(9, 1, weight=weight))


@pytest.mark.parametrize(
    ("family", "null", "times", "message"),
    [
        (RankedTrees(4), None, "birth-death:1,1", "death rate must be below the birth rate"),
        (RankedTrees(4), None, "birth-death:1,-1", "must not be negative"),
        (RankedTrees(4), None, "birth-death:1", "a birth rate and a death rate"),
        (RankedTrees(4), None, "birth-death:nan,0", "birth rate must be a number"),
        (RankedTrees(4), None, "birth-death:1e400,0", "from 1e-100 to 1e100"),
        (RankedTrees(4), None, "kingman", "coalescent"),
        (RankedTrees(4, labeled=False), None, "yule", "do not follow the models"),
        (RankedTrees(4, ties=True), None, "yule", "do not follow the models"),
        (RankedTrees(4, arities="2,3"), None, "yule", "do not follow the models"),
        (Trees(4), None, "yule", "order in time"),
        (Trees(4), "beta:-1", "yule", "order in time"),
        (Tanglegrams(4), None, "yule", "order in time"),
    ],
)
def test_bad_input_is_refused_at_once(family, null, times, message):
    with pytest.raises(ValueError, match=message):
        family.samples(1, null=null, times=times)


def test_the_size_is_limited():
    with pytest.raises(LimitError, match="dated trees"):
        RankedTrees(10**6 + 1).sample(times="yule")


def test_the_command_prints_the_same_trees(run):
    expected = [tree.newick() for tree in RankedTrees(5).samples(12, 3, times="yule")]
    for family in ("ranked-trees 5", "trees 5 --null yule"):
        assert run(f"sample {family} --draws 12 --seed 3 --times yule").out.split() == expected
    for option in ("--branch-lengths", "--drop-levels"):
        assert option in run(f"sample ranked-trees 5 --times yule {option}").err
