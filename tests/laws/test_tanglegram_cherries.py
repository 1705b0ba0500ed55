"""The exact laws of the cherries and matched cherries of tanglegrams."""

from math import prod

import pytest
from gmpy2 import mpq

from enumerate import LimitError, TangledChains, Tanglegrams, Trees, tally, tanglegrams_on
from enumerate.recurrences.tanglegram import binary_partitions, z

both_statistics = pytest.mark.parametrize("statistic", ["matched-cherries", "cherries"])


def test_the_values_at_six_leaves():
    family = Tanglegrams(6)
    assert dict(family.distribution("matched-cherries").counts) == {0: 1043, 1: 406, 2: 58, 3: 2}
    assert dict(family.distribution("cherries").counts) == {1: 525, 2: 894, 3: 90}


def test_the_mean_at_five_hundred_leaves():
    assert round(float(Tanglegrams(500).mean("matched-cherries")), 7) == 0.2508778


@both_statistics
@pytest.mark.parametrize("n", range(1, 7))
def test_the_distribution_is_the_tally_of_all_members(n, statistic):
    family = Tanglegrams(n)
    assert dict(family.distribution(statistic).counts) == tally(family, statistic)


@both_statistics
@pytest.mark.parametrize("n", [*range(1, 19), 31, 32, 33, 64])
def test_the_count_and_moments_are_those_of_the_distribution(n, statistic):
    family = Tanglegrams(n)
    distribution = family.distribution(statistic)
    assert sum(distribution.counts.values()) == family.count()
    assert family.mean(statistic) == distribution.mean()
    assert family.variance(statistic) == distribution.variance()


@pytest.mark.parametrize("n", [7, 8])
def test_cherries_agree_with_the_counts_on_each_pair_of_shapes(n):
    shapes, counts = list(Trees(n, labeled=False)), {}
    for left in shapes:
        cherries = left.statistic("cherries")
        on_left = sum(tanglegrams_on(left, right) for right in shapes)
        counts[cherries] = counts.get(cherries, 0) + on_left
    assert dict(Tanglegrams(n).distribution("cherries").counts) == counts


def test_matched_cherries_agree_with_the_sum_over_partitions():
    n, u, total = 17, 3, 0
    for size in range(1, n + 1):
        for parts in binary_partitions(size):
            fixed = prod(2 * sum(parts[i:]) - 1 for i in range(1, len(parts)))
            series = [1] + [0] * n
            for k in parts:
                series = [c + (u**k - 1) * d for c, d in zip(series, [0] * k + series)]
            total += mpq(fixed**2 * series[n - size], z(parts))
    counts = Tanglegrams(n).distribution("matched-cherries").counts
    assert sum(count * u**value for value, count in counts.items()) == total


def test_a_chain_of_two_trees_has_the_cherries_of_a_tanglegram():
    assert dict(TangledChains(6, 2).distribution("cherries").counts) == {1: 525, 2: 894, 3: 90}


@pytest.mark.parametrize(
    "family",
    [
        Tanglegrams(6, planar=True),
        Tanglegrams(6, rooted=False),
        Tanglegrams(6, ordered=False),
        TangledChains(6, 3),
    ],
    ids=repr,
)
@both_statistics
def test_other_kinds_do_not_borrow_the_laws(family, statistic):
    with pytest.raises(ValueError, match=r"no exact distribution|does not apply"):
        family.distribution(statistic)


@both_statistics
def test_what_is_out_of_reach_is_refused(statistic):
    with pytest.raises(ValueError, match="no ranking within its values is known"):
        Tanglegrams(6).where(f"{statistic} == 1")
    with pytest.raises(LimitError, match="the mean and variance"):
        Tanglegrams(10**4).mean(statistic)
