"""The law of the two-state parsimony score, against Sankoff's algorithm on every labeling."""

import random
from collections import Counter
from itertools import combinations

import pytest

from enumerate.laws.two_state_parsimony import score_counts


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
