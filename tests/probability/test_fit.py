"""The sampled tests of fit: their summaries against slow definitions, and what they must reject."""

import json
import math
import pickle
from collections import Counter
from itertools import combinations
from random import Random

import pytest

from enumerate import Tree, Trees, goodness_of_fit, robinson_foulds
from enumerate.null_models.registry import model_named
from enumerate.probability.sample_summaries import Samples, centred_block
from enumerate.probability.sampled_fit import _drawn_blocks, _observed_block
from enumerate.probability.topologies import probability_of
from enumerate.structures.canonical import rooted_at_centre
from enumerate.structures.nodes import rooted_above
from enumerate.structures.tree import nodes_of, tree_of, trees_of_block

SUMMARIES = "pearson", "repeats", "balance", "spread", "cherries", "inner_edges"
ROOTED_MODELS = "uniform", "yule", "shapes", "multifurcating", "beta:-1", "ford:0.3"
SETTINGS = [
    *((null, True, shape) for null in ROOTED_MODELS for shape in (False, True)),
    *((null, False, shape) for null in ("uniform", "multifurcating") for shape in (False, True)),
    ("shapes", False, True),
]


def caterpillar(n):
    return "(" * (n - 1) + "1," + "),".join(map(str, range(2, n + 1))) + ");"


def drawn(n, null, rooted, sample_size, count):
    [block] = _drawn_blocks(Tree(caterpillar(n), rooted), null, sample_size, count, 1)
    return block, list(trees_of_block(block, rooted))


@pytest.mark.parametrize("n", [3, 4, 7, 12])
@pytest.mark.parametrize("null", ["uniform", "multifurcating"])
def test_a_block_is_centred_as_each_of_its_trees_is(null, n):
    block, _ = drawn(n, null, True, 60, 1)
    expected = [
        tree_of(rooted_at_centre(nodes_of(tree.unrooted()))) for tree in trees_of_block(block)
    ]
    assert list(trees_of_block(centred_block(block, n))) == expected


@pytest.mark.parametrize(("null", "rooted", "shape"), SETTINGS)
@pytest.mark.parametrize("n", [4, 7, 10])
def test_summaries_agree_with_their_definitions(n, null, rooted, shape):
    block, trees = drawn(n, null, rooted, 6, 8)
    model = model_named(null)
    samples, offsets = Samples(block, 6, n, model, rooted, shape), []
    for i in range(8):
        sample = trees[6 * i : 6 * i + 6]
        met = Counter(tree.shape() if shape else tree for tree in sample)
        assert samples.repeats()[i] == sum(math.comb(k, 2) for k in met.values())
        pearson = sum(k * k / probability_of(tree, model, shape) for tree, k in met.items())
        offsets.append(samples.pearson()[i] - math.log(pearson))
        if rooted and not shape:
            edges = [tree.statistic("internal-nodes") - 1 for tree in sample]
            distances = [robinson_foulds(*pair, rooted=True) for pair in combinations(sample, 2)]
            assert samples.inner_edges()[i] == 2 * sum(edges)
            assert 2 * samples.shared_clades()[i] == 5 * sum(edges) - sum(distances)
    assert max(offsets) - min(offsets) < 1e-6


@pytest.mark.parametrize("null", ["uniform", "multifurcating"])
@pytest.mark.parametrize("shape", [False, True])
def test_summaries_do_not_depend_on_how_unrooted_trees_are_written(null, shape):
    _, trees = drawn(8, null, False, 30, 1)
    rng, nodes = Random(1), map(nodes_of, reversed(trees))
    moved = [tree_of(rooted_above(each, rng.randrange(1, len(each.arities)))) for each in nodes]
    block = _observed_block([(1, tree) for tree in trees + moved])
    samples = Samples(block, 30, 8, model_named(null), False, shape)
    for name in SUMMARIES if shape else (*SUMMARIES, "shared_clades"):
        first, second = getattr(samples, name)()
        assert first == pytest.approx(second, abs=1e-9)


def unshuffled(shapes):
    return [shape.relabeled([str(i) for i in range(shape.n)]) for shape in shapes]


MISFITS = {
    "caterpillars": (lambda: [caterpillar(50)] * 200, True, "balance"),
    "ford": (lambda: Trees(30).samples(200, 1, null="ford:0.9"), True, "balance"),
    "yule": (lambda: Trees(30).samples(200, 1, null="yule"), False, "balance"),
    "one typical tree": (lambda: [Trees(30).sample(1)] * 20, True, "repeats"),
    "labels in order": (
        lambda: unshuffled(tree.shape() for tree in Trees(30).samples(40, 1)),
        False,
        "shared-clades",
    ),
}


@pytest.mark.parametrize("name", MISFITS)
def test_misfits_are_rejected_where_expected_counts_are_small(name):
    trees, shape, part = MISFITS[name]
    fit = goodness_of_fit(trees(), "uniform", shape=shape, draws=199, seed=1)
    assert (fit.test, fit.method) == ("combined", "sampled")
    assert fit.p_value <= 0.011 and fit.parts[part] <= 0.011


@pytest.mark.parametrize(("null", "rooted", "shape"), SETTINGS)
@pytest.mark.parametrize("n", [1, 2, 3])
def test_the_smallest_trees_can_be_sampled(n, null, rooted, shape):
    tree = Tree(["a;", "(a,b);", "((a,b),c);"][n - 1], rooted)
    assert goodness_of_fit([tree], null, shape=shape, draws=9, seed=1).p_value > 0.1


def test_a_result_keeps_its_seven_fields_and_the_name_of_its_test():
    fit = goodness_of_fit([caterpillar(12)] * 3, draws=19, seed=1)
    assert len(fit) == 7
    for copy in (pickle.loads(pickle.dumps(fit)), fit._replace(draws=19)):
        assert (copy, copy.test, copy.parts) == (fit, "combined", fit.parts)
    assert goodness_of_fit([caterpillar(3)] * 3).test == "pearson"


def test_the_command_names_the_test(run):
    outcome = run("fit - --shape --draws 199 --seed 1 --json", stdin=caterpillar(20) * 10)
    fields = json.loads(outcome.out.splitlines()[-1])
    assert (fields["test"], fields["p_value"]) == ("combined", "0.005")
    assert "combined test" in outcome.err and "balance 0.01" in outcome.err


def test_a_polytomy_among_unrooted_trees_is_named(run):
    outcome = run("fit -", stdin="(a,b,(c,(d,e)));(a,b,(c,d,e));")
    assert "taken as unrooted" in outcome.err and "taken as rooted" not in outcome.err
    assert "tree 2" in outcome.err and "root has 3 children" not in outcome.err
    with pytest.raises(ValueError, match=r"tree 2: .* multifurcating"):
        goodness_of_fit(["((a,b),c,d);", "(a,b,c,d);"])
