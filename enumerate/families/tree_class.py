"""The base of the classes whose members are trees, with their shared checks of membership."""

from collections.abc import Iterable
from typing import Any

from enumerate.families.combinatorial_class import CombinatorialClass
from enumerate.statistics.statistic import Statistic
from enumerate.structures.blocks import Block
from enumerate.structures.labels import (
    Labels,
    check_distinct,
    checked_labels,
    numerals,
    positions,
)
from enumerate.structures.nodes import Nodes
from enumerate.structures.tree import Tree, as_tree, check_binary, nodes_of, tree_of, trees_of_block


def check_size(n: int, actual: int, what: str = "the tree has", unit: str = "leaves") -> None:
    """Raise a ValueError if a candidate's size, `actual`, is not the family's size, n."""
    if actual != n:
        raise ValueError(f"wrong size: {what} {actual} {unit}, and the family has {n}")


def leaf_numbers(names: list[str], labels: Labels | None) -> list[int]:
    """Return the number from 1 of each leaf name: its place in `labels`, or the name itself."""
    check_distinct(names)
    if labels is None:
        known = numerals(len(names))
        owner = f"1 to {len(names)} (other names need labels= or --labels)"
    else:
        known, owner = checked_labels(labels, len(names)), "the list of labels"
    return [place + 1 for place in positions(names, known, "the tree", owner)]


class TreeClass(CombinatorialClass):
    """A combinatorial class whose members are instances of `Tree` or of a subclass."""

    member_class: type[Tree] = Tree

    def members(self, n: int, block: Block) -> Iterable[Tree]:
        return trees_of_block(block, self.rooted, self.member_class)

    def accept(self, n: int, candidate: Any, labels: Labels | None) -> Any:
        return self.checked_nodes(n, candidate, labels)

    def checked_nodes(self, n: int, candidate: Any, labels: Labels | None) -> Nodes:
        """Check a tree's size, arities and labels, and return its nodes.

        The leaves are renamed 1 to n if the class is labeled, and lose their names otherwise.
        """
        tree = as_tree(candidate, self.rooted)
        check_size(n, tree.n)
        if self.binary:
            check_binary(tree)
        if not self.labeled:
            return nodes_of(tree).with_leaf_names([""] * n)
        numbers = leaf_numbers(nodes_of(tree).leaf_names(), labels)
        return nodes_of(tree).with_leaf_names(list(map(str, numbers)))

    def accept_with_value(
        self, n: int, candidate: Any, labels: Labels | None, statistic: Statistic
    ) -> tuple[Any, int]:
        # An open file can be read only once.
        tree = as_tree(candidate)
        accepted = self.accept(n, tree, labels)
        member = tree_of(nodes_of(tree), self.rooted, self.member_class)
        return accepted, member.statistic(statistic)
