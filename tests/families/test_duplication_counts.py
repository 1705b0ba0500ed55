"""The root positions of duplication trees, and the number of histories that give a tree."""

from collections import Counter
from functools import cache
from math import comb

import pytest

from enumerate import DuplicationHistory, DuplicationTrees, LimitError, raised_limits, recognize
from enumerate.recurrences.duplication import DH, DT
from tests import brute


@pytest.mark.parametrize("rooted", [True, False])
@pytest.mark.parametrize("n", range(1, 9))
def test_history_counts_agree_with_listing_the_histories(n, rooted):
    key = brute.rooted_key if rooted else brute.unrooted_key
    listed = Counter(key(brute.tree_of_history(history)) for history in brute.histories(n))
    trees = DuplicationTrees(n, rooted)
    counted = {key(brute.parse(str(tree))): tree.count_histories() for tree in trees}
    assert counted == listed
    assert sum(counted.values()) == DH(n)


def test_a_long_history_of_single_copies_needs_no_search():
    # Two combs of 1000 events each hang from the root, and their events interleave freely.
    events = [(0, 1)] * 1001 + [(1001, 1)] * 1000
    assert DuplicationHistory(events).tree().count_histories() == comb(2000, 1000)


def test_history_counts_follow_the_order_of_the_labels():
    assert recognize("(d,b,(a,c));", order="dbac").count_histories() == 4
    assert recognize("(d,b,(a,c));", order="dabc").count_histories() == 1


def test_the_search_for_histories_is_limited():
    tree = DuplicationTrees(50).sample(seed=1)
    with raised_limits(0.001), pytest.raises(LimitError, match="steps of search"):
        DuplicationHistory([*tree.history().events, (0, 50)]).tree().count_histories()


def test_a_tree_with_too_many_rootings_is_refused_before_any_is_counted():
    # A comb of 3000 leaves has 2999 rootings of 2999 events, and each event costs 5 steps.
    comb_tree = recognize(DuplicationHistory([(0, 1)] * 2999).tree())
    with pytest.raises(LimitError, match=f"steps of search, and this has {5 * 2999**2}"):
        comb_tree.count_histories()


def test_recognize_adds_a_column_of_counts(run):
    trees = "((1,2),(3,4));\n(1,(((2,4),3),5));\n"
    plain = run("recognize -", stdin=trees).rows
    assert run("recognize - --histories", stdin=trees).rows == [[*plain[0], "4"], plain[1]]
    assert run("recognize - --histories --rooted", stdin=trees).rows[0][2] == "2"


@pytest.mark.parametrize("n", range(2, 9))
def test_the_law_of_root_positions_agrees_with_brute_force(n):
    built = map(brute.tree_of_history, brute.histories(n))
    rooted = {brute.rooted_key(tree): tree for tree in built}.values()
    expected = Counter(Counter(map(brute.unrooted_key, rooted)).values())
    family = DuplicationTrees(n, rooted=False)
    assert dict(family.distribution("root-positions").counts) == expected
    assert Counter(tree.statistic("root-positions") for tree in family) == expected


@pytest.mark.parametrize(("n", "mean"), [(1, 0), (2, 1), (3, 2), (4, 2), (200, 2)])
def test_the_mean_is_two_from_three_segments_on(n, mean):
    family = DuplicationTrees(n, rooted=False)
    assert family.mean("root-positions") == mean
    assert sum(family.distribution("root-positions").counts.values()) == DT(n)


def test_sampled_root_positions_are_those_of_the_sampled_trees():
    family = DuplicationTrees(30, rooted=False)
    values = family.sample_statistics(["root-positions"], 20, seed=1)[:, 0]
    assert list(values) == [len(tree.root_positions()) for tree in family.samples(20, seed=1)]


def test_rooted_trees_point_to_the_unrooted_family():
    with pytest.raises(ValueError, match="--unrooted"):
        DuplicationTrees(5).mean("root-positions")


@cache
def undoings(segments):
    """Count the orders of undoing visible events. A segment is its path from the root."""
    total = int(len(segments) == 1)
    for r in range(1, len(segments) // 2 + 1):
        for i in range(len(segments) - 2 * r + 1):
            left, right = (tuple(path[:-1] for path in segments[j : j + r]) for j in (i, i + r))
            if left == right:
                total += undoings(segments[:i] + left + segments[i + 2 * r :])
    return total


def test_larger_trees_agree_with_undoing_events_in_every_order():
    for tree in DuplicationTrees(20).samples(20, seed=1):
        segments = [""]
        for k, r in tree.history().events:
            copied = slice(len(segments) - k - r, len(segments) - k)
            segments[copied] = [path + side for side in "LR" for path in segments[copied]]
        assert tree.count_histories() == undoings(tuple(segments))
