"""Each statistic and each null model straight from its definition, on shapes as nested tuples.

A leaf is (), and a node is the sorted tuple of its children. Nothing here uses the package.
"""

from collections import Counter
from fractions import Fraction
from functools import cache
from itertools import combinations, product
from math import factorial, log, log2, prod

LEAF = ()


def node(*children):
    return tuple(sorted(children))


def size(tree):
    return sum(map(size, tree)) or 1


def nodes(tree):
    """Return the subtree at each internal node."""
    return [tree, *(below for child in tree for below in nodes(child))] if tree else []


def paths(tree):
    """Return the children that are taken on the way to each leaf."""
    return [(i, *path) for i, child in enumerate(tree) for path in paths(child)] or [()]


def meeting_depth(first, second):
    return next(depth for depth, (a, b) in enumerate(zip(first, second)) if a != b)


def is_balanced_quartet(leaves):
    """The leaves come from the left, so the middle pair meets highest in ((a,b),(c,d))."""
    left, middle, right = (meeting_depth(*leaves[i : i + 2]) for i in range(3))
    return middle < min(left, right)


def differences(tree):
    return [abs(size(left) - size(right)) for left, right in nodes(tree)]


def height(tree):
    return max(map(len, paths(tree)))


def walk_probabilities(tree):
    """Return the probability that a uniform walk from the root ends at each leaf."""
    return [p / len(tree) for child in tree for p in walk_probabilities(child)] or [1]


def j1(tree):
    def score(clade):
        shares = [size(child) / size(clade) for child in clade]
        return -sum(share * log(share, len(clade)) for share in shares)

    weighted = sum(size(clade) * score(clade) for clade in nodes(tree))
    return weighted / sum(map(size, nodes(tree))) if tree else 0


def newick(tree):
    def text(subtree):
        return f"({','.join(map(text, subtree))})" if subtree else ""

    return text(tree) + ";"


STATISTICS = {
    "cherries": lambda tree: nodes(tree).count((LEAF, LEAF)),
    "sackin": lambda tree: sum(map(len, paths(tree))),
    "colless": lambda tree: sum(differences(tree)),
    "cophenetic": lambda tree: sum(meeting_depth(*pair) for pair in combinations(paths(tree), 2)),
    "height": height,
    "internal-nodes": lambda tree: len(nodes(tree)),
    "root-arity": len,
    "root-leaves": lambda tree: tree.count(LEAF),
    "binary-nodes": lambda tree: sum(len(children) == 2 for children in nodes(tree)),
    "pitchforks": lambda tree: sum(size(clade) == 3 for clade in nodes(tree)),
    "rogers": lambda tree: sum(map(bool, differences(tree))),
    "quadratic-colless": lambda tree: sum(difference**2 for difference in differences(tree)),
    "quartets": lambda tree: sum(map(is_balanced_quartet, combinations(paths(tree), 4))),
    "symmetric-nodes": lambda tree: sum(left == right for left, right in nodes(tree)),
    "s-shape": lambda tree: sum(log2(size(clade) - 1) for clade in nodes(tree)),
    "b1": lambda tree: sum(1 / height(clade) for clade in nodes(tree)[1:]),
    "b2": lambda tree: -sum(p * log2(p) for p in walk_probabilities(tree)),
    "j1": j1,
}


def toll_sum(toll):
    return lambda tree: sum(toll(*sorted(map(size, children))) for children in nodes(tree))


def graftings(tree):
    """Yield each tree with a new leaf on an edge, and whether that edge led to a leaf."""
    yield node(tree, LEAF), tree == LEAF
    for i, child in enumerate(tree):
        for grown, at_a_leaf in graftings(child):
            yield node(*tree[:i], grown, *tree[i + 1 :]), at_a_leaf


def widenings(tree):
    """Yield each tree with a new leaf at a node."""
    if tree:
        yield node(*tree, LEAF)
    for i, child in enumerate(tree):
        yield from (node(*tree[:i], grown, *tree[i + 1 :]) for grown in widenings(child))


def normalized(weights):
    total = sum(weights.values())
    return {tree: Fraction(weight) / total for tree, weight in weights.items()}


@cache
def grown(n, leaf_edge, inner_edge, at_node=0):
    """Return the probability of each shape when each new leaf joins with these weights."""
    if n == 1:
        return {LEAF: Fraction(1)}
    weights = Counter()
    for tree, weight in grown(n - 1, leaf_edge, inner_edge, at_node).items():
        for larger, at_a_leaf in graftings(tree):
            weights[larger] += weight * (leaf_edge if at_a_leaf else inner_edge)
        for larger in widenings(tree) if at_node else ():
            weights[larger] += weight * at_node
    return normalized(weights)


@cache
def beta_splitting(n, beta):
    if n == 1:
        return {LEAF: Fraction(1)}

    def weight(m):
        return prod(beta + k for k in range(2, m + 1)) / Fraction(factorial(m))

    weights = Counter()
    for a in range(1, n):
        sides = beta_splitting(a, beta).items(), beta_splitting(n - a, beta).items()
        for (left, p), (right, q) in product(*sides):
            weights[node(left, right)] += weight(a) * weight(n - a) * p * q
    return normalized(weights)


MODELS = {
    "uniform": lambda n: grown(n, 1, 1),
    "yule": lambda n: grown(n, 1, 0),
    "shapes": lambda n: normalized(dict.fromkeys(grown(n, 1, 1), 1)),
    "multifurcating": lambda n: grown(n, 1, 1, 1),
    "beta:-1": lambda n: beta_splitting(n, Fraction(-1)),
    "beta:5/2": lambda n: beta_splitting(n, Fraction(5, 2)),
    "ford:3/4": lambda n: grown(n, 1, 3),
}
