"""The law of the two-state parsimony score, against Sankoff's algorithm on every labeling."""

import random
from collections import Counter
from itertools import combinations

import pytest
from gmpy2 import comb, mpq

from enumerate.exact.limits import LimitError
from enumerate.exact.magnitude import Magnitude
from enumerate.laws import bivariate_inversion, two_state_parsimony
from enumerate.laws.two_state_parsimony import score_counts, score_tails


def random_tree(leaves, arities, seed, tip=(0,)):
    """Join random subtrees, starting from copies of `tip`, and return the preorder arities."""
    rng = random.Random(seed)
    forest = [list(tip) for _ in range(leaves // tip.count(0))]
    while len(forest) > 1:
        joined = [min(rng.choice(arities), len(forest))]
        for _ in range(joined[0]):
            joined += forest.pop(rng.randrange(len(forest)))
        forest.append(joined)
    return forest[0]


def sankoff(arities, chosen):
    stack, leaf = [], 0
    for arity in reversed(arities):
        if arity:
            children = [stack.pop() for _ in range(arity)]
            stack.append([sum(min(c[s], c[1 - s] + 1) for c in children) for s in (0, 1)])
        else:
            stack.append([99, 0] if leaf in chosen else [0, 99])
            leaf += 1
    return min(stack[0])


@pytest.mark.parametrize("arities", [[2], [1, 2, 3], [2, 2, 5], [2, 4], [9]])
def test_counts_agree_with_brute_force(arities):
    for leaves in range(1, 11):
        tree = random_tree(leaves, arities, leaves)
        for ones in range(leaves + 1):
            scores = Counter(sankoff(tree, chosen) for chosen in combinations(range(leaves), ones))
            assert score_counts(tree, ones) == scores


def caterpillar(leaves):
    return [2, 0] * (leaves - 1) + [0]


def assert_right(tails, counts, score):
    lower = sum(count for value, count in counts.items() if value <= score)
    upper = sum(count for value, count in counts.items() if value >= score)
    for tail, count in zip(tails, (lower, upper), strict=True):
        assert tail == Magnitude.of(mpq(count, sum(counts.values())), tail.digits)


@pytest.mark.parametrize("arities", [[2], [1, 2, 3], [9]])
def test_tails_of_small_trees_at_possible_and_impossible_scores(arities):
    for leaves in (1, 2, 5, 8):
        tree = random_tree(leaves, arities, leaves)
        for ones in range(leaves + 1):
            for score in range(-1, 6):
                assert_right(score_tails(tree, ones, score, 7), score_counts(tree, ones), score)


@pytest.mark.parametrize(
    "tree",
    [
        random_tree(64, [2], 1),
        random_tree(64, [2], 2, tip=(2, 0, 0)),
        random_tree(64, [2, 3, 12], 3),
        caterpillar(64),
        [64] + [0] * 64,
    ],
    ids=["binary", "cherries", "polytomies", "caterpillar", "star"],
)
def test_the_inversion_has_every_digit_right_over_the_whole_range(tree, monkeypatch):
    monkeypatch.setattr(bivariate_inversion, "_WORTH_PROBING", 0)
    for ones in (3, 32):
        counts = score_counts(tree, ones)
        for score in counts:
            tails = two_state_parsimony._inverted_tails(tree, ones, score, 7)
            assert min(tail.digits for tail in tails) >= 6
            assert_right(tails, counts, score)


def test_a_perfectly_clustered_trait_on_the_largest_tree():
    lower, upper = score_tails(caterpillar(20_000), 7000, 1, 7)
    assert lower == Magnitude.of(mpq(2, comb(20_000, 7000)))
    assert upper == Magnitude.of(1)


def test_a_large_tree_of_cherries_against_a_closed_form():
    # Under one polytomy, the score is `ones` less the number of cherries with two ones.
    cherries, ones, doubles = 120, 40, 8
    count = sum(
        comb(cherries, k) * comb(cherries - k, ones - 2 * k) * 2 ** (ones - 2 * k)
        for k in range(doubles, ones // 2 + 1)
    )
    lower, _ = two_state_parsimony._inverted_tails(
        [cherries] + [2, 0, 0] * cherries, ones, ones - doubles, 7
    )
    assert lower == Magnitude.of(mpq(count, comb(2 * cherries, ones)))


def test_a_score_in_the_trough_between_the_votes_of_a_polytomy():
    tree = [1, 2, 0, 100] + [2, 0, 0] * 100
    tails = two_state_parsimony._inverted_tails(tree, 66, 34, 7)
    assert tails[0].digits == 7
    assert_right(tails, score_counts(tree, 66), 34)


def test_trees_past_the_limits_are_refused():
    with pytest.raises(LimitError, match="400"):
        score_counts(caterpillar(401), 5)
    with pytest.raises(LimitError, match="20000"):
        score_tails(caterpillar(20_001), 5, 3, 7)
