"""A tree with branch lengths as a dendrogram plus a star (Lapointe and Legendre 1991).

The depths of the internal nodes, counted upward from the deepest one, are the levels of the
dendrogram. The star gives each leaf an offset, which is how far it reaches below level 0 and may be
negative. The path between the leaves i and j has the length 2·level(i, j) + offset(i) + offset(j).
"""

import math
from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from enumerate.structures.dendrogram import Dendrogram
from enumerate.structures.heights import complete_lengths, depths_of, lengths_between
from enumerate.structures.labels import check_distinct
from enumerate.structures.level_vectors import gaps_of, tree_of_gaps
from enumerate.structures.nodes import Nodes, parents_of
from enumerate.structures.rerooting import midpoint_rooted
from enumerate.structures.tree import Tree, nodes_of, stated_rooting, tree_of

# Depths are rounded to this many digits, which keeps the ties that sums of floats would split.
_DEPTH_DIGITS = 13


def lacks_root(tree: Tree, tolerance: float | None = None) -> bool:
    """Tell whether a tree with lengths must be hung from its midpoint.

    A tree that does not say counts as unrooted if its top node has more than two children and it is
    not ultrametric, because that is how programs write an unrooted tree.
    """
    if (rooted := stated_rooting(tree)) is not None:
        return not rooted
    return nodes_of(tree).arities[0] > 2 and not tree.is_ultrametric(tolerance)


class AdditiveTree(NamedTuple):
    """A dendrogram, and the offset of each of its leaves from left to right."""

    dendrogram: Dendrogram
    offsets: Sequence[float]

    @property
    def labels(self) -> tuple[str, ...]:
        """The labels of the leaves, from left to right."""
        return self.dendrogram.labels

    @classmethod
    def without_star(cls, dendrogram: Dendrogram) -> "AdditiveTree":
        """Give each leaf of a dendrogram the offset 0."""
        return cls(dendrogram, [0.0] * dendrogram.n)

    @classmethod
    def from_tree(cls, tree: Tree, tolerance: float | None = None) -> "AdditiveTree":
        """Split a tree, which hangs from its root, or from its midpoint if it has none."""
        nodes = nodes_of(tree)
        lengths = complete_lengths(nodes, "only --permute labels applies")
        if lacks_root(tree, tolerance) and max(lengths, default=0) > 0:
            nodes = midpoint_rooted(nodes)
            tree, lengths = tree_of(nodes), complete_lengths(nodes)
        if tree.is_ultrametric(tolerance):
            # The rounding of its lengths must not pass for a star.
            return cls.without_star(Dendrogram.from_tree(tree, tolerance))
        depths = depths_of(parents_of(nodes.arities), lengths)
        if not 0 < (extent := max(map(abs, depths))) < math.inf:
            raise ValueError("the branch lengths are too large to add up")
        places = _DEPTH_DIGITS - math.ceil(math.log10(extent))
        for node, length in enumerate(lengths, 1):
            if nodes.arities[node] and round(length, places) < 0:
                raise ValueError(
                    f"the edge above {nodes.describe(node)} has the negative length {length:g}, so"
                    " the nodes have no levels. Use --collapse 0 or --permute labels"
                )
        depths = [round(depth, places) for depth in depths]
        deepest = max(depth for arity, depth in zip(nodes.arities, depths) if arity)
        heights = [round(deepest - depth, places) for depth in depths]
        offsets = [-height for arity, height in zip(nodes.arities, heights) if not arity]
        if any(labels := nodes.leaf_names()):
            check_distinct(labels)
        levels = gaps_of(nodes.arities, heights)
        return cls(Dendrogram(levels, labels if any(labels) else None), offsets)

    def tree(self) -> Tree:
        """Build the tree, and lengthen all leaves alike by the least that leaves none negative."""
        arities, heights = tree_of_gaps(self.dendrogram.levels)
        leaves = [node for node, arity in enumerate(arities) if not arity]
        for leaf, offset in zip(leaves, self.offsets):
            heights[leaf] = -offset
        lengths = lengths_between(arities, heights)
        if (shortest := min(lengths[leaf] for leaf in leaves)) < 0:
            for leaf in leaves:
                lengths[leaf] = float(Decimal(repr(lengths[leaf])) - Decimal(repr(shortest)))
        nodes = Nodes.unnamed(arities).with_leaf_names(self.labels)
        tree: Tree = tree_of(nodes._replace(lengths=[length + 0.0 for length in lengths]))
        return tree
