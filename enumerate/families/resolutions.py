"""The binary trees that refine a given tree.

A node of d children is resolved by a labeled binary tree on those children, in their written order.
The digits of all nodes, in preorder, make the rank.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from math import prod
from random import Random
from typing import TYPE_CHECKING, Any

from gmpy2 import double_fac, mpz

from enumerate.exact.randomness import uniform_digits
from enumerate.exact.ranking import digits_from, rank_digits, unrank_digits
from enumerate.families.family import Family, flag, option
from enumerate.families.tree_kind import TreeKind, check_size
from enumerate.families.trees.grafting import digits_of, radices
from enumerate.structures.labels import Labels, check_distinct, positions
from enumerate.structures.newick_writer import write
from enumerate.structures.nodes import (
    Nodes,
    assembled,
    children_of,
    leaf_counts,
    parents_of,
    rooted_above,
)
from enumerate.structures.tree import Tree, as_tree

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


class _Resolving(TreeKind):
    name = "resolutions"
    largest_ranked = 2_000_000
    largest_drawn = 4_000_000

    def __init__(self, tree: Tree, rooted: bool) -> None:
        self.rooted, self._base = rooted, tree._nodes
        self._children = children_of(self._base.arities)
        # The first branch at the root of an unrooted tree stays where it is.
        self._held = int(not rooted and self._base.arities[0] > 2)
        self._free = [self._children[0][self._held :], *self._children[1:]]
        self._polytomies = [node for node, below in enumerate(self._free) if len(below) > 2]
        self._radices = [r for node in self._polytomies for r in radices(len(self._free[node]))]

    def count(self, n: int) -> mpz:
        arities = Counter(len(self._free[node]) for node in self._polytomies)
        return prod((double_fac(2 * d - 3) ** times for d, times in arities.items()), start=mpz(1))

    def is_quick_to_count(self, n: int) -> bool:
        return True

    def table(self, n: int) -> Sequence[mpz]:
        raise ValueError("the resolutions of one tree have no table by size")

    def forms(self) -> "Forms":
        raise ValueError("the resolutions of one tree have no formula in n")

    def _text(self, digits: Sequence[int]) -> str:
        children: list[Sequence[int]] = list(self._children)
        remaining = iter(digits)
        for node in self._polytomies:
            # `top` holds the root of the new subtree; `holders` the list that each part is in.
            first, *others = self._free[node]
            top = [first]
            parts, holders = [first], [top]
            for other, digit in zip(others, remaining):
                pair, holder = [parts[digit], other], holders[digit]
                holder[holder.index(parts[digit])] = len(children)
                holders[digit] = pair
                parts += (len(children), other)
                holders += (holder, pair)
                children.append(pair)
            held = self._children[0][: self._held] if node == 0 else ()
            children[node] = (*held, *children[top[0]])
        added = len(children) - len(self._children)
        lengths = None if self._base.lengths is None else [*self._base.lengths, *[0.0] * added]
        return write(assembled(children, 0, [*self._base.names, *[""] * added], lengths))

    def text(self, n: int, rank: mpz) -> str:
        return self._text(unrank_digits(rank, self._radices))

    def texts(self, n: int, start: mpz) -> Iterator[str]:
        return map(self._text, digits_from(start, self._radices))

    def draws(self, n: int, rng: Random, draws: int) -> Iterator[str]:
        return (self._text(uniform_digits(rng, self._radices)) for _ in range(draws))

    def accept(self, n: int, candidate: Any, labels: Labels | None) -> list[int]:
        tree = as_tree(candidate, self.rooted)
        check_size(n, tree.n)
        tree._check_binary()
        own = self._base.leaf_names()
        check_distinct(own, "the tree to resolve")
        check_distinct(tree.labels)
        known = own if labels is None else Tree._of_nodes(self._base).relabeled(labels).labels
        found = positions(tree.labels, known, "the tree", "the tree to resolve")
        nodes = tree._nodes.topology().with_leaf_names([own[i] for i in found])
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


class Resolutions(Family[Tree]):
    """The binary trees that keep every group of a tree. New edges have length 0, if any have one.

    `rooted` defaults to that of the tree. Leaves count as distinct, labeled or not.

    >>> Resolutions("((a,b,c),(d,e,f,g),(h,i));").count()
    mpz(135)
    >>> [str(tree) for tree in Resolutions("(a,b,c,d);", rooted=False)]
    ['(a,(b,d),c);', '(a,(b,c),d);', '(a,b,(c,d));']
    """

    __slots__ = ("_tree",)

    def __init__(self, tree: Tree | str, rooted: bool | None = None) -> None:
        self._tree = as_tree(tree)
        rooted = self._tree.rooted if rooted is None else flag(rooted, "rooted")
        super().__init__(self._tree.n, _Resolving(self._tree, rooted), rooted=rooted)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._tree.newick(), self.rooted)

    def __repr__(self) -> str:
        return f"Resolutions({self._tree!r}, rooted={self.rooted})"

    rooted = option("rooted")
