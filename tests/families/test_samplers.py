"""Each sampling path by name, at sizes where its law can be seen."""

import copy
import math
import tracemalloc
from array import array
from collections import Counter
from itertools import islice
from random import Random

import numpy as np
import pytest

from enumerate import (
    DuplicationTrees,
    PlaneTrees,
    RankedTrees,
    StrongSchroederTrees,
    TangledChains,
    Tanglegrams,
    Trees,
    WeakSchroederTrees,
)
from enumerate.exact.randomness import bits_of
from enumerate.families import renewal
from enumerate.families.family import class_of
from enumerate.families.trees import binary_shapes
from enumerate.grammars import sampling
from enumerate.recurrences.arities import ANY
from tests import brute
from tests.chi_square import fits

PATHS = [
    *((Trees(5), path) for path in ("drawn", "drawn_by_rank")),
    *((family, "drawn") for n in (2, 3, 6) for family in (PlaneTrees(n), PlaneTrees(n, False))),
    *((Trees(n, binary=False), "drawn") for n in (2, 3, 5)),
    *((DuplicationTrees(n, rooted), "drawn") for n in (2, 3, 7) for rooted in (True, False)),
    *((WeakSchroederTrees(n), path) for n in (2, 3, 5) for path in ("drawn", "drawn_by_rejection")),
    *((Tanglegrams(4), f"drawn_by_{path}") for path in ("rank", "table", "rejection")),
    *((TangledChains(4, 3), f"drawn_by_{path}") for path in ("table", "rejection")),
    (TangledChains(8, 1), "drawn_by_table"),
    # Six leaves have every sort of unrooted symmetry.
    *((Tanglegrams(6, False, ordered), "drawn_by_table") for ordered in (True, False)),
]


def is_uniform(family, path, *arguments, times=40):
    trees = class_of(family)
    block = getattr(trees, path)(family.n, bits_of(2), times * int(family.count()), *arguments)
    return fits(trees.texts(family.n, block), set(map(str, family)))


@pytest.mark.parametrize(("family", "path"), PATHS, ids=str)
def test_each_path_is_uniform(family, path):
    assert is_uniform(family, path)


@pytest.mark.parametrize(
    ("family", "rare_bits"),
    [
        (Tanglegrams(4, ordered=False), 1),
        (Tanglegrams(6, rooted=False), 1),
        (Tanglegrams(6, rooted=False, ordered=False), 0),
    ],
    ids=str,
)
def test_rejection_is_uniform_where_rare_symmetries_are_common(family, rare_bits):
    assert is_uniform(family, "drawn_by_rejection", rare_bits)


@pytest.mark.parametrize("family", [Trees(5, binary=False), PlaneTrees(6, False)], ids=str)
def test_renewal_is_uniform_where_no_word_decides(family, monkeypatch):
    choice, *rest = renewal.renewal_plan(family.n, ANY, isinstance(family, Trees))
    undecided = copy.copy(choice)
    undecided.bounds = array("q")
    undecided.settle = lambda bits, word: choice.settle(bits, word >> 31, 1)
    monkeypatch.setattr(renewal, "renewal_plan", lambda *_: (undecided, *rest))
    assert is_uniform(family, "drawn", times=15)


def test_chi_square_rejects_equal_splits_weighted_by_squares():
    counts, rng = (0, *Trees(8, labeled=False).counts()), Random(1)

    def shape(n):
        if n == 1:
            return ""
        sides = range(1, n // 2 + 1)
        [a] = rng.choices(sides, [counts[a] * counts[n - a] for a in sides])
        return 0, (shape(a), shape(n - a))

    shapes = {brute.rooted_key(tree) for tree in brute.plane_trees(8)}
    ours = Trees(8, labeled=False).samples(20_000, seed=1)
    assert fits((brute.rooted_key(brute.parse(str(tree))) for tree in ours), shapes)
    assert not fits((brute.rooted_key(shape(8)) for _ in range(20_000)), shapes)


@pytest.mark.parametrize(
    ("family", "statistic"),
    [
        (PlaneTrees(300), "cherries"),
        (Trees(5000), "sackin"),
        (Trees(700, binary=False), "internal-nodes"),
        (PlaneTrees(5000, False), "internal-nodes"),
        (WeakSchroederTrees(400), "levels"),
        (RankedTrees(300), "cherries"),
        (Trees(300, labeled=False), "cherries"),
        (StrongSchroederTrees(5001), "internal-nodes"),
        (WeakSchroederTrees(300), "levels"),
    ],
    ids=str,
)
def test_large_draws_have_the_exact_mean(family, statistic):
    values = family.sample_statistics(statistic, 400, seed=1)
    error = math.sqrt(family.variance(statistic) / len(values))
    assert abs(np.mean(values) - family.mean(statistic)) < 4 * error


@pytest.mark.parametrize(
    "family",
    [
        Trees(40_000, rooted=False),
        DuplicationTrees(3000),
        DuplicationTrees(3000, rooted=False),
        Tanglegrams(500, rooted=False, ordered=False),
        TangledChains(30, 25),
    ],
    ids=str,
)
def test_large_draws_are_members(family):
    assert all(str(member) in family for member in family.samples(2, seed=1))


def test_dropping_levels_gives_the_yule_law():
    topologies = Counter(tree.topology() for tree in RankedTrees(4))
    assert sorted(topologies.values()) == [1] * 12 + [2] * 3
    assert fits((tree.topology() for tree in RankedTrees(4).samples(2000, seed=1)), topologies)


@pytest.mark.parametrize(
    "members", [lambda: iter(Trees(14)), lambda: RankedTrees(14).samples(10**15, seed=1)]
)
def test_lists_and_draws_stream(members):
    tracemalloc.start()
    try:
        assert sum(1 for _ in islice(members(), 5000)) == 5000
        assert tracemalloc.get_traced_memory()[1] < 600_000
    finally:
        tracemalloc.stop()


def test_a_seed_gives_the_same_tree_on_every_platform():
    assert str(Trees(6).sample(seed=1)) == "(((((1,3),6),5),2),4);"


@pytest.mark.parametrize("margin", [sampling.MARGIN, 0.3], ids=["by floats", "by exact shares"])
@pytest.mark.parametrize(
    "family",
    [
        Trees(10, labeled=False),
        Trees(12, False, False),
        Trees(8, False, False, False),
        RankedTrees(7, False),
    ],
    ids=repr,
)
def test_draws_by_bounds(family, margin, monkeypatch):
    monkeypatch.setattr(sampling, "MARGIN", margin)
    monkeypatch.setattr(binary_shapes, "DRAWN_BY_COUNTS", 0)
    assert fits(map(str, family.samples(20 * family.count(), seed=2)), set(map(str, family)))


@pytest.mark.parametrize("margin", [binary_shapes.MARGIN, 0.3], ids=["by floats", "by counts"])
def test_draws_of_binary_shapes_by_their_counts(margin, monkeypatch):
    monkeypatch.setattr(binary_shapes, "MARGIN", margin)
    family = Trees(12, labeled=False)
    assert fits(map(str, family.samples(20_000, seed=1)), set(map(str, family)))
    family = Trees(64, labeled=False)
    assert all(str(family[family.rank(t)]) == str(t) for t in family.samples(500, seed=1))


@pytest.mark.parametrize(("n", "arities"), [(5, "2-"), (6, "2,5"), (7, "3-4")])
def test_ranked_draws_of_given_arities(n, arities):
    family = RankedTrees(n, arities=arities)
    assert fits(map(str, family.samples(10 * family.count(), seed=1)), set(map(str, family)))


def test_draws_with_ties_need_no_table():
    family = RankedTrees(5, ties=True)
    assert fits(map(str, family.samples(20 * family.count(), seed=1)), set(map(str, family)))


@pytest.mark.parametrize(
    ("family", "statistic"),
    [
        (Trees(600, labeled=False), "sackin"),
        (Trees(2100, labeled=False), "cherries"),
        (Trees(600, labeled=False, binary=False), "internal-nodes"),
        (Trees(600, False, False, arities="2,5", colors=3), "internal-nodes"),
        (Trees(500, arities="2,5"), "internal-nodes"),
        (PlaneTrees(500, arities="3-"), "internal-nodes"),
        (RankedTrees(500, labeled=False), "cherries"),
        (RankedTrees(500, ties=True), "levels"),
    ],
    ids=str,
)
def test_large_draws_of_shapes_and_arities_have_the_exact_mean(family, statistic):
    drawn = family.sample_statistics(statistic, 800, seed=1)
    assert (
        abs(drawn.mean() - family.mean(statistic)) < 4 * (family.variance(statistic) / 800) ** 0.5
    )
