"""Each sampling path by name, at sizes where its law can be seen."""

import math
import tracemalloc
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
from enumerate.exact import bulk_random, randomness
from enumerate.families.trees import bulk, grafting
from tests import brute
from tests.chi_square import fits

PATHS = [
    *((Trees(5), path) for path in ("rank", "digits")),
    (Trees(6, rooted=False), "digits"),
    (PlaneTrees(6), "cycle_lemma"),
    (RankedTrees(4), "rank"),
    (DuplicationTrees(6), "rejection"),
    (DuplicationTrees(6, rooted=False), "rejection"),
    *((StrongSchroederTrees(5), path) for path in ("rank", "digits", "age")),
    *((WeakSchroederTrees(n), "boxes") for n in (2, 3, 5)),
    *((Tanglegrams(4), path) for path in ("rank", "table", "rejection")),
    *((TangledChains(4, 3), path) for path in ("table", "rejection")),
    (TangledChains(8, 1), "table"),
    # Six leaves have every sort of unrooted symmetry.
    *((Tanglegrams(6, rooted=False, ordered=ordered), "table") for ordered in (True, False)),
]


@pytest.mark.parametrize(("family", "path"), PATHS, ids=str)
def test_each_path_is_uniform(family, path):
    draws = getattr(family._kind, f"draws_by_{path}")(family.n, Random(2), 60 * family.count())
    assert fits(draws, set(map(str, family)))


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
    draws = family._kind.draws_by_rejection(family.n, Random(3), 60 * family.count(), rare_bits)
    assert fits(draws, set(map(str, family)))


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


@pytest.mark.parametrize("rooted", [True, False])
@pytest.mark.parametrize(("n", "draws"), [(3, 50), (4, 50), (11, 500), (101, 400), (12_345, 3)])
def test_bulk_draws_are_the_same_trees(n, draws, rooted):
    kind = Trees(n, rooted)._kind
    assert list(kind.draws_in_bulk(n, Random(n), draws)) == list(
        kind.draws_by_digits(n, Random(n), draws)
    )


@pytest.mark.parametrize("digit", [lambda i: 0, lambda i: 2 * i, lambda i: max(0, 2 * i - 1)])
def test_bulk_text_of_the_deepest_trees(digit):
    digits = [digit(i) for i in range(3000)]
    assert bulk.grafted_texts(np.array([digits])) == [grafting.grafted_text(digits) + ";"]


@pytest.mark.parametrize(
    ("family", "statistic"),
    [
        (PlaneTrees(300), "cherries"),
        (RankedTrees(300), "cherries"),
        (Trees(300, labeled=False), "cherries"),
        (StrongSchroederTrees(5001), "internal-nodes"),
        (WeakSchroederTrees(300), "levels"),
    ],
    ids=str,
)
def test_large_draws_have_the_exact_mean(family, statistic):
    values = [tree.statistic(statistic) for tree in family.samples(100, seed=1)]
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


def test_a_word_that_would_bias_a_digit_is_drawn_again():
    radix = 3 << 61
    thirds = [digit >> 61 for digit in randomness.uniform_digits(Random(1), [radix] * 3000)]
    assert fits(thirds, {0, 1, 2})
    rows = bulk_random.digit_rows(Random(1), np.array([radix]), 3000)
    assert fits((rows.ravel() >> 61).tolist(), {0, 1, 2})


def test_bulk_permutations_and_subsets_are_uniform():
    rng = Random(1)
    rows = map(tuple, bulk_random.permutation_rows(rng, 4, 2400).tolist())
    subsets = [tuple(bulk_random.uniform_subset(rng, 5, 2)) for _ in range(1000)]
    for draws, outcomes in ((list(rows), 24), (subsets, 10)):
        assert len(set(draws)) == outcomes and fits(draws, set(draws))


@pytest.mark.parametrize(
    "members", [lambda: iter(Trees(14)), lambda: RankedTrees(14).samples(10**15, seed=1)]
)
def test_lists_and_draws_stream(members):
    tracemalloc.start()
    try:
        assert sum(1 for _ in islice(members(), 5000)) == 5000
        assert tracemalloc.get_traced_memory()[1] < 100_000
    finally:
        tracemalloc.stop()


def test_a_seed_gives_the_same_tree_on_every_platform():
    assert str(Trees(6).sample(seed=1)) == "((1,(2,4)),(3,(5,6)));"
