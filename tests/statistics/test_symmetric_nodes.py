"""Symmetric nodes beyond the sizes of the conformance test, and on tanglegrams."""

from collections import Counter
from math import prod

import pytest

from enumerate import PlaneTrees, Tanglegrams, Trees, tally

NAME = "symmetric-nodes"


def shape_counts(n):
    return Trees(n, labeled=False).distribution(NAME).counts


def test_the_automorphisms_of_all_shapes_are_a003609():
    totals = {n: sum(count << k for k, count in shape_counts(n).items()) for n in (8, 16, 28)}
    assert totals == {8: 354, 16: 1384962, 28: 1005428474218}


def test_the_most_symmetric_shapes_are_a344852():
    for n in range(1, 65):
        counts = shape_counts(n)
        assert (min(counts), max(counts)) == Trees(n).extremes(NAME)
        assert counts[max(counts)] == prod(range(1, 2 * n.bit_count() - 2, 2))


@pytest.mark.parametrize("family", [Trees(64), PlaneTrees(64), Trees(64, labeled=False)], ids=str)
def test_moments_and_ranks_on_many_leaves(family):
    counts, total = family.distribution(NAME).counts, family.count()
    assert sum(counts.values()) == total
    mean = family.mean(NAME)
    assert mean * total == sum(k * count for k, count in counts.items())
    assert family.variance(NAME) * total == sum((k - mean) ** 2 * c for k, c in counts.items())
    for value in (1, 20, 45, 62, 63):
        if value not in counts:
            continue
        members = family.where(f"{NAME} == {value}")
        for rank in (0, counts[value] // 3, counts[value] - 1):
            tree = members[rank]
            assert tree == family[family.rank(tree)]
            assert (tree.statistic(NAME), members.rank(str(tree))) == (value, rank)
        assert members.sample(seed=1).statistic(NAME) == value


def test_a_tanglegram_has_the_value_of_its_left_tree():
    pairs = Tanglegrams(5)
    expected = Counter(pair.left.statistic(NAME) for pair in pairs)
    assert tally(pairs, NAME) == Counter(pair.statistic(NAME) for pair in pairs) == expected
