"""What all the classes of ranked trees share: reading and ordering the levels of a tree."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from enumerate.families.tree_class import TreeClass
from enumerate.structures.labels import Labels
from enumerate.structures.nodes import Nodes
from enumerate.structures.ranked import RankedTree, levels_of
from enumerate.structures.tree import as_tree, nodes_of

if TYPE_CHECKING:
    pass

# A tree's nodes, and the level of each.
Leveled = tuple[Nodes, list[int]]


def nodes_by_level(nodes: Nodes, levels: Sequence[int]) -> list[int]:
    """Return the internal nodes in order of increasing level."""
    return sorted(
        (node for node, arity in enumerate(nodes.arities) if arity), key=levels.__getitem__
    )


class RankedClass(TreeClass):
    """The base of the classes of ranked trees, which checks the levels of a candidate."""

    member_class = RankedTree
    has_levels = True
    _ties = False

    def accept(self, n: int, candidate: Any, labels: Labels | None) -> Leveled:
        candidate = as_tree(candidate)
        nodes = self.checked_nodes(n, candidate, labels)
        levels = levels_of(nodes_of(candidate))
        if not self._ties and max(levels) < len(levels) - n:
            raise ValueError("the tree has ties: two nodes are at the same level")
        return nodes, levels
