"""The binary trees that refine one given tree, with or without further taxa.

A node with d children is resolved by a labeled binary tree on those children, in their written
order, which is encoded as in `trees.grafting`. The digits of all polytomies, in preorder, form the
rank as a mixed-radix number. Each further taxon adds one more digit.
"""

from array import array
from collections import Counter
from collections.abc import Callable, Sequence
from functools import cached_property, lru_cache
from itertools import accumulate, chain
from math import prod
from typing import TYPE_CHECKING, Any

from gmpy2 import divexact, double_fac, mpz

from enumerate.exact.ranking import rank_digits
from enumerate.families.combinatorial_class import ByDigits
from enumerate.families.tree_class import TreeClass, check_size
from enumerate.families.trees.grafting import digits_of, grafted, radices
from enumerate.kernels import kernels
from enumerate.recurrences.labeled import binary
from enumerate.structures.blocks import Block, NameTable, WordArray, ints
from enumerate.structures.canonical import rooted_at_first_leaf
from enumerate.structures.labels import (
    Labels,
    check_distinct,
    numerals,
    numerals_or_places,
    positions,
)
from enumerate.structures.nodes import (
    Nodes,
    children_of,
    leaf_counts,
    parents_of,
    rooted_above,
)
from enumerate.structures.rerooting import pruned
from enumerate.structures.tree import Tree, as_tree, check_binary, nodes_of, tree_of

if TYPE_CHECKING:
    from enumerate.asymptotics.symbolic import Forms


# The least and the greatest position of a leaf below a node, and the number of those leaves.
Span = tuple[int, int, int]


def _spans(nodes: Nodes, places: dict[str, int]) -> list[Span]:
    """Return the span of each node, given the position of each label."""
    least = [len(places) if a else places[name] for a, name in zip(nodes.arities, nodes.names)]
    greatest = [0 if arity else place for arity, place in zip(nodes.arities, least)]
    for node, parent in list(enumerate(parents_of(nodes.arities)))[:0:-1]:
        least[parent] = min(least[parent], least[node])
        greatest[parent] = max(greatest[parent], greatest[node])
    return list(zip(least, greatest, leaf_counts(nodes.arities)))


class _Constrained(TreeClass):
    """The trees that agree with given trees. They exist for one size only."""

    name = "resolutions"
    largest_ranked = 2_000_000
    largest_drawn = 4_000_000

    def is_quick_to_count(self, n: int) -> bool:
        return True

    def table(self, n: int) -> Sequence[mpz]:
        raise ValueError("the resolutions of given trees have no table by size")

    def forms(self) -> "Forms":
        raise ValueError("the resolutions of given trees have no formula in n")


class Resolving(ByDigits, _Constrained):
    """The binary resolutions of one tree, which keep its names and branch lengths."""

    def __init__(self, tree: Tree, rooted: bool) -> None:
        self.rooted, self._given = rooted, nodes_of(tree)
        self._children = children_of(self._given.arities)
        # The first branch at the root of an unrooted tree stays where it is.
        self._held = int(not rooted and self._given.arities[0] > 2)
        self._movable_children = [self._children[0][self._held :], *self._children[1:]]
        self._polytomies = [
            node for node, below in enumerate(self._movable_children) if len(below) > 2
        ]
        radices = (
            range(1, 2 * len(self._movable_children[node]) - 2, 2) for node in self._polytomies
        )
        self._radices = array("q", chain.from_iterable(radices))

    def count(self, n: int) -> mpz:
        arities = Counter(len(self._movable_children[node]) for node in self._polytomies)
        return prod((double_fac(2 * d - 3) ** times for d, times in arities.items()), start=mpz(1))

    def radices(self, n: int) -> WordArray:
        return self._radices

    def naming(self, n: int, labels: Labels) -> Callable[[Block], Block]:
        table = NameTable(nodes_of(tree_of(self._given).relabeled(labels)).names)
        return lambda block: block._replace(table=table)

    @cached_property
    def _grafts(self) -> tuple[WordArray, WordArray, WordArray, WordArray, NameTable]:
        """The arrays from which the kernels build resolutions, with the leaves numbered first.

        They hold the parent of each node, the concatenated children of the polytomies, the offset
        of each polytomy among those, and the mark of each node. The table names the marks.
        """
        arities, parents = self._given.arities, parents_of(self._given.arities)
        order = sorted(range(len(arities)), key=lambda node: arities[node] > 0)
        place = {node: i for i, node in enumerate(order)} | {-1: -1}
        groups = [self._movable_children[node] for node in self._polytomies]
        return (
            ints(place[parents[node]] for node in order),
            ints(place[child] for group in groups for child in group),
            ints(accumulate(map(len, groups), initial=0)),
            ints(node + 1 for node in order) + ints([0]) * len(self._radices),
            NameTable(self._given.names),
        )

    def built(self, n: int, digits: WordArray, rows: int) -> Block:
        base, children, ends, marks, table = self._grafts
        parents = kernels.growth.resolved_parents(base, children, ends, digits, rows)
        block = Block(*kernels.growth.arranged(parents, n, marks))._replace(table=table)
        if self._given.lengths is None:
            return block
        by_mark = [0.0, *self._given.lengths]
        return block._replace(lengths=array("d", map(by_mark.__getitem__, block.marks)))

    def parent_rows(self, n: int, block: Block, width: int) -> WordArray:
        """Return parent arrays, with the leaves by number or else as in the given tree."""
        numbers = numerals_or_places(self._given.leaf_names())
        by_mark = [0, *(0 if arity else next(numbers) for arity in self._given.arities)]
        marks = ints(map(by_mark.__getitem__, block.marks))
        return block._replace(marks=marks).parent_rows(n, width)

    def accept(self, n: int, candidate: Any, labels: Labels | None) -> list[int]:
        tree = as_tree(candidate, self.rooted)
        check_size(n, tree.n)
        check_binary(tree)
        base_labels = self._given.leaf_names()
        check_distinct(base_labels, "the tree to resolve")
        check_distinct(tree.labels)
        known = base_labels if labels is None else tree_of(self._given).relabeled(labels).labels
        found = positions(tree.labels, known, "the tree", "the tree to resolve")
        nodes = nodes_of(tree).topology().with_leaf_names([base_labels[i] for i in found])
        places = {label: i for i, label in enumerate(base_labels)}
        wanted = _spans(self._given, places)
        if not self.rooted and n > 2:
            # Root it where the given tree has its first branch.
            nodes = rooted_above(nodes, nodes.names.index(base_labels[0]))
            first_branch_size = wanted[1][2]
            wanted[0] = (first_branch_size, n - 1, n - first_branch_size)
            nodes = rooted_above(nodes, self._located(nodes, places, wanted, [0])[0])
        located = self._located(nodes, places, wanted, range(len(wanted)))
        children, digits = children_of(nodes.arities), []
        for node in self._polytomies:
            numbers = {
                located[child]: str(i) for i, child in enumerate(self._movable_children[node], 1)
            }
            digits += digits_of(_cut(children, located[node], numbers))
        return digits

    def _located(
        self, nodes: Nodes, places: dict[str, int], wanted: list[Span], which: Sequence[int]
    ) -> list[int]:
        """Find the nodes of a resolution that match the nodes `which` of the given tree."""
        with_span = {span: node for node, span in enumerate(_spans(nodes, places))}
        for node in which:
            if wanted[node] not in with_span:
                group = self._given.describe(node or 1)
                raise ValueError(f"the tree is no resolution: it breaks up the leaves of {group}")
        return [with_span[wanted[node]] for node in which]

    def rank(self, n: int, accepted: list[int]) -> mpz:
        return rank_digits(accepted, self._radices)


def _cut(children: Sequence[Sequence[int]], top: int, leaves: dict[int, str]) -> Nodes:
    """Return the part of a tree from `top` down to `leaves`, which maps nodes to their names."""
    arities, names, pending = [], [], [top]
    while pending:
        node = pending.pop()
        below = () if node in leaves else children[node]
        arities.append(len(below))
        names.append(leaves.get(node, ""))
        pending += below
    return Nodes(arities, names)


class OnTaxa(_Constrained):
    """Constrained trees whose leaves are marked by their positions in `taxa`."""

    labeled = True
    conflict: tuple[str, ...] = ()

    def __init__(self, taxa: Sequence[str], rooted: bool) -> None:
        self.taxa, self._names, self.rooted = taxa, NameTable(taxa), rooted
        # Without a root, the trees hang from the first taxon.
        self._held = int(not rooted and len(taxa) > 1)

    def checked_nodes(self, n: int, candidate: Any, labels: Labels | None) -> Nodes:
        return super().checked_nodes(n, candidate, self.taxa if labels is None else labels)

    def _on_taxa(self, block: Block) -> Block:
        """Name the leaves of rooted trees, after attaching the first taxon if unrooted."""
        return (block.attach_leaf_at_root() if self._held else block).named(self._names)


class Extending(ByDigits, OnTaxa):
    """The binary trees that resolve a backbone on the first taxa, and add the others anywhere."""

    def __init__(self, backbone: Nodes, taxa: Sequence[str], rooted: bool) -> None:
        super().__init__(taxa, rooted)
        self._size = backbone.leaf_count()
        self._resolving = Resolving(tree_of(backbone), rooted)
        # The number of grafting digits of a tree on all the taxa that its backbone determines.
        self._fixed = max(self._size - self._held - 1, 0)
        self._digits = lru_cache(maxsize=1)(self._digits_of_resolution)

    def count(self, n: int) -> mpz:
        further = divexact(binary(n - self._held), binary(self._fixed + 1))
        return self._resolving.count(self._size) * further

    def radices(self, n: int) -> WordArray:
        return self._resolving.radices(self._size) + radices(n - self._held)[self._fixed :]

    def _grafting_digits(self, nodes: Nodes) -> list[int]:
        """Return the digits of a binary tree, which is rooted at leaf 1 if it has no root."""
        return digits_of(rooted_at_first_leaf(nodes) if self._held and nodes.arities[0] else nodes)

    def _digits_of_resolution(self, digits: tuple[int, ...]) -> WordArray:
        """Convert the digits of the backbone's polytomies to those of the resolved tree."""
        block = self._resolving.built(self._size, array("q", digits), 1)
        return array("q", self._grafting_digits(Nodes.of_block(block)))

    def built(self, n: int, digits: WordArray, rows: int) -> Block:
        backbone_width = len(self._resolving.radices(self._size))
        width = len(digits) // rows
        all_digits = array("q")
        for start in (row * width for row in range(rows)):
            middle, end = start + backbone_width, start + width
            all_digits += self._digits(tuple(digits[start:middle])) + digits[middle:end]
        return self._on_taxa(grafted(all_digits, n - self._held, rows))

    def accept(self, n: int, candidate: Any, labels: Labels | None) -> list[int]:
        nodes = self.checked_nodes(n, candidate, labels).topology()
        backbone = tree_of(pruned(nodes, set(numerals(self._size))), self.rooted)
        try:
            backbone_digits = self._resolving.accept(self._size, backbone, None)
        except ValueError:
            raise ValueError(
                "the tree is no resolution: it breaks up a group of the backbone"
            ) from None
        return backbone_digits + self._grafting_digits(nodes)[self._fixed :]

    def rank(self, n: int, accepted: list[int]) -> mpz:
        return rank_digits(accepted, self.radices(n))
