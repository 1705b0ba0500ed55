"""The binary trees that refine a given tree, and those that also have further taxa.

A node of d children is resolved by a labeled binary tree on those children, in their written order.
The digits of all nodes, in preorder, make the rank.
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


Span = tuple[int, int, int]


def _spans(nodes: Nodes, places: dict[str, int]) -> list[Span]:
    """For each node: the least and the greatest place of a leaf below it, and how many they are."""
    least = [len(places) if a else places[name] for a, name in zip(nodes.arities, nodes.names)]
    greatest = [0 if arity else place for arity, place in zip(nodes.arities, least)]
    for node, parent in list(enumerate(parents_of(nodes.arities)))[:0:-1]:
        least[parent] = min(least[parent], least[node])
        greatest[parent] = max(greatest[parent], greatest[node])
    return list(zip(least, greatest, leaf_counts(nodes.arities)))


class _Constrained(TreeClass):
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
    def __init__(self, tree: Tree, rooted: bool) -> None:
        self.rooted, self._base = rooted, nodes_of(tree)
        self._children = children_of(self._base.arities)
        # The first branch at the root of an unrooted tree stays where it is.
        self._held = int(not rooted and self._base.arities[0] > 2)
        self._free = [self._children[0][self._held :], *self._children[1:]]
        self._polytomies = [node for node, below in enumerate(self._free) if len(below) > 2]
        radices = (range(1, 2 * len(self._free[node]) - 2, 2) for node in self._polytomies)
        self._radices = array("q", chain.from_iterable(radices))

    def count(self, n: int) -> mpz:
        arities = Counter(len(self._free[node]) for node in self._polytomies)
        return prod((double_fac(2 * d - 3) ** times for d, times in arities.items()), start=mpz(1))

    def radices(self, n: int) -> WordArray:
        return self._radices

    def naming(self, n: int, labels: Labels) -> Callable[[Block], Block]:
        table = NameTable(nodes_of(tree_of(self._base).relabeled(labels)).names)
        return lambda block: block._replace(table=table)

    @cached_property
    def _grafts(self) -> tuple[WordArray, WordArray, WordArray, WordArray, NameTable]:
        """With the leaves first, from the left: the parents, the children of the polytomies end to
        end, where those of each end, and the marks of all nodes, which the table names."""
        arities, parents = self._base.arities, parents_of(self._base.arities)
        order = sorted(range(len(arities)), key=lambda node: arities[node] > 0)
        place = {node: i for i, node in enumerate(order)} | {-1: -1}
        groups = [self._free[node] for node in self._polytomies]
        return (
            ints(place[parents[node]] for node in order),
            ints(place[child] for group in groups for child in group),
            ints(accumulate(map(len, groups), initial=0)),
            ints(node + 1 for node in order) + ints([0]) * len(self._radices),
            NameTable(self._base.names),
        )

    def built(self, n: int, digits: WordArray, rows: int) -> Block:
        base, children, ends, marks, table = self._grafts
        parents = kernels.growth.resolved_parents(base, children, ends, digits, rows)
        block = Block(*kernels.growth.arranged(parents, n, marks))._replace(table=table)
        if self._base.lengths is None:
            return block
        by_mark = [0.0, *self._base.lengths]
        return block._replace(lengths=array("d", map(by_mark.__getitem__, block.marks)))

    def parent_rows(self, n: int, block: Block, width: int) -> WordArray:
        """The leaves stand as in the given tree, or by their numbers."""
        numbers = numerals_or_places(self._base.leaf_names())
        by_mark = [0, *(0 if arity else next(numbers) for arity in self._base.arities)]
        marks = ints(map(by_mark.__getitem__, block.marks))
        return block._replace(marks=marks).parent_rows(n, width)

    def accept(self, n: int, candidate: Any, labels: Labels | None) -> list[int]:
        tree = as_tree(candidate, self.rooted)
        check_size(n, tree.n)
        check_binary(tree)
        own = self._base.leaf_names()
        check_distinct(own, "the tree to resolve")
        check_distinct(tree.labels)
        known = own if labels is None else tree_of(self._base).relabeled(labels).labels
        found = positions(tree.labels, known, "the tree", "the tree to resolve")
        nodes = nodes_of(tree).topology().with_leaf_names([own[i] for i in found])
        places = {label: i for i, label in enumerate(own)}
        wanted = _spans(self._base, places)
        if not self.rooted and n > 2:
            # Root it where the given tree has its first branch.
            nodes = rooted_above(nodes, nodes.names.index(own[0]))
            wanted[0] = (rest := wanted[1][2], n - 1, n - rest)
            nodes = rooted_above(nodes, self._located(nodes, places, wanted, [0])[0])
        located = self._located(nodes, places, wanted, range(len(wanted)))
        children, digits = children_of(nodes.arities), []
        for node in self._polytomies:
            numbers = {located[child]: str(i) for i, child in enumerate(self._free[node], 1)}
            digits += digits_of(_cut(children, located[node], numbers))
        return digits

    def _located(
        self, nodes: Nodes, places: dict[str, int], wanted: list[Span], which: Sequence[int]
    ) -> list[int]:
        """The nodes of a resolution that have the same leaves as these nodes of the given tree."""
        with_span = {span: node for node, span in enumerate(_spans(nodes, places))}
        for node in which:
            if wanted[node] not in with_span:
                group = self._base.describe(node or 1)
                raise ValueError(f"the tree is no resolution: it breaks up the leaves of {group}")
        return [with_span[wanted[node]] for node in which]

    def rank(self, n: int, accepted: list[int]) -> mpz:
        return rank_digits(accepted, self._radices)


def _cut(children: Sequence[Sequence[int]], top: int, leaves: dict[int, str]) -> Nodes:
    """The part of a tree from `top` down to these nodes, which become its named leaves."""
    arities, names, pending = [], [], [top]
    while pending:
        node = pending.pop()
        below = () if node in leaves else children[node]
        arities.append(len(below))
        names.append(leaves.get(node, ""))
        pending += below
    return Nodes(arities, names)


class OnTaxa(_Constrained):
    """Leaves are marked by their places among the taxa."""

    labeled = True
    conflict: tuple[str, ...] = ()

    def __init__(self, taxa: Sequence[str], rooted: bool) -> None:
        self.taxa, self._names, self.rooted = taxa, NameTable(taxa), rooted
        # Without a root, the trees hang from the first taxon.
        self._held = int(not rooted and len(taxa) > 1)

    def checked_nodes(self, n: int, candidate: Any, labels: Labels | None) -> Nodes:
        return super().checked_nodes(n, candidate, self.taxa if labels is None else labels)

    def _on_taxa(self, block: Block) -> Block:
        """From rooted trees on the taxa that are not held."""
        return (block.attach_leaf_at_root() if self._held else block).named(self._names)


class Extending(ByDigits, OnTaxa):
    """A resolution of a backbone on the leaves 1 to m; then a digit for each further leaf."""

    def __init__(self, backbone: Nodes, taxa: Sequence[str], rooted: bool) -> None:
        super().__init__(taxa, rooted)
        self._size = backbone.leaf_count()
        self._resolving = Resolving(tree_of(backbone), rooted)
        # Of a labeled tree on all the taxa, the backbone fixes so many digits.
        self._fixed = max(self._size - self._held - 1, 0)
        self._digits = lru_cache(maxsize=1)(self._digits_of_resolution)

    def count(self, n: int) -> mpz:
        further = divexact(binary(n - self._held), binary(self._fixed + 1))
        return self._resolving.count(self._size) * further

    def radices(self, n: int) -> WordArray:
        return self._resolving.radices(self._size) + radices(n - self._held)[self._fixed :]

    def _grafting_digits(self, nodes: Nodes) -> list[int]:
        return digits_of(rooted_at_first_leaf(nodes) if self._held and nodes.arities[0] else nodes)

    def _digits_of_resolution(self, digits: tuple[int, ...]) -> WordArray:
        block = self._resolving.built(self._size, array("q", digits), 1)
        return array("q", self._grafting_digits(Nodes.of_block(block)))

    def built(self, n: int, digits: WordArray, rows: int) -> Block:
        own = len(self._resolving.radices(self._size))
        width = len(digits) // rows
        every = array("q")
        for start in (row * width for row in range(rows)):
            every += (
                self._digits(tuple(digits[start : start + own]))
                + digits[start + own : start + width]
            )
        return self._on_taxa(grafted(every, n - self._held, rows))

    def accept(self, n: int, candidate: Any, labels: Labels | None) -> list[int]:
        nodes = self.checked_nodes(n, candidate, labels).topology()
        backbone = tree_of(pruned(nodes, set(numerals(self._size))), self.rooted)
        try:
            own = self._resolving.accept(self._size, backbone, None)
        except ValueError:
            raise ValueError(
                "the tree is no resolution: it breaks up a group of the backbone"
            ) from None
        return own + self._grafting_digits(nodes)[self._fixed :]

    def rank(self, n: int, accepted: list[int]) -> mpz:
        return rank_digits(accepted, self.radices(n))
