"""The statistics of a tree that its arities decide."""

import itertools
from collections.abc import Callable, Sequence

from enumerate.structures.nodes import children_of, leaf_counts, parents_of

NAMES = (
    "cherries",
    "sackin",
    "colless",
    "cophenetic",
    "height",
    "internal-nodes",
    "levels",
    "root-arity",
    "root-leaves",
    "binary-nodes",
)


def statistic_name(text: str) -> str:
    """For a name as it may be typed."""
    return text.strip().lower().replace("_", "-")


def cherries(arities: Sequence[int]) -> int:
    """The nodes whose children are two leaves."""
    return sum(a == 2 and not (b or c) for a, b, c in zip(arities, arities[1:], arities[2:]))


def sackin(arities: Sequence[int]) -> int:
    """The sum of the depths of the leaves."""
    return sum(leaf_counts(arities)[1:])


def colless(arities: Sequence[int]) -> int:
    """The sum over the nodes of a binary tree of the difference between their sides' leaves."""
    sizes = leaf_counts(arities)
    return sum(abs(size - 2 * first) for size, first in itertools.pairwise(sizes) if size > 1)


def cophenetic(arities: Sequence[int]) -> int:
    """The sum over the pairs of leaves of the depth of their common ancestor."""
    return sum(size * (size - 1) for size in leaf_counts(arities)[1:]) // 2


def height(arities: Sequence[int]) -> int:
    depths = [0]
    for parent in parents_of(arities)[1:]:
        depths.append(depths[parent] + 1)
    return max(depths)


def root_leaves(arities: Sequence[int]) -> int:
    return sum(not arities[child] for child in children_of(arities)[0])


def internal_nodes(arities: Sequence[int]) -> int:
    return len(arities) - arities.count(0)


def unrooted_cherries(arities: Sequence[int]) -> int:
    """The pairs of leaves at a node of three neighbours. The root must be a true node."""
    at_root = root_leaves(arities) if arities[0] == 3 else 0
    return cherries(arities) + at_root * (at_root - 1) // 2


ROOTED: dict[str, Callable[[Sequence[int]], int]] = {
    "cherries": cherries,
    "sackin": sackin,
    "colless": colless,
    "cophenetic": cophenetic,
    "height": height,
    "internal-nodes": internal_nodes,
    "root-arity": lambda arities: arities[0],
    "root-leaves": root_leaves,
    "binary-nodes": lambda arities: arities.count(2),
}
UNROOTED: dict[str, Callable[[Sequence[int]], int]] = {
    "cherries": unrooted_cherries,
    # Two leaves are joined by one edge, with no node between them.
    "internal-nodes": lambda arities: internal_nodes(arities) - (arities[0] == 2),
}
