"""Tanglegrams and tangled chains: binary trees on one set of leaves, up to renaming them."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from itertools import combinations
from typing import Any, Self

from enumerate.exact.arguments import first_few, quoted
from enumerate.exact.limits import LimitError
from enumerate.statistics.statistic import Statistic
from enumerate.structures.labels import Labels, check_distinct, positions, repeated
from enumerate.structures.layouts import Link, best_layout
from enumerate.structures.member import Member
from enumerate.structures.nodes import Nodes, children_of, without_root
from enumerate.structures.pairs import Distances, numbered_alike
from enumerate.structures.tangled_key import symmetry_count, tangled_key
from enumerate.structures.tree import (
    Tree,
    TreeSource,
    as_tree,
    check_binary,
    nodes_of,
    tree_of,
    trees_in_order,
    with_rooting,
)

Matching = Mapping[Any, Any] | Iterable[Sequence[Any]]


class TangledChain(Member):
    """Rooted binary trees in a row, whose equal labels are matched.

    Chains are equal if one renaming of the leaves turns each tree of one into that of the other.

    >>> TangledChain("((a,b),c); ((a,c),b); (a,(b,c));") == TangledChain(
    ...     ["((1,2),3);", "((2,3),1);", "(2,(1,3));"]
    ... )
    True
    """

    _rooted = True
    _ordered = True

    def __init__(self, trees: TreeSource) -> None:
        given = trees_in_order(trees)
        if not given:
            raise ValueError("a tangled chain needs at least one tree")
        checked: list[Tree] = []
        for i, tree in enumerate(given, 1):
            tree = as_tree(tree, True) if self._rooted else with_rooting(as_tree(tree), False)
            check_binary(tree, f"tree {i}")
            tree = tree if self._rooted else tree.unrooted()
            check_distinct(tree.labels, f"tree {i}")
            first = (checked[0] if checked else tree).labels
            names = [first[j] for j in positions(tree.labels, first, f"tree {i}", "tree 1")]
            checked.append(tree_of(nodes_of(tree).with_leaf_names(names), self._rooted))
        self._trees = tuple(checked)

    @property
    def trees(self) -> tuple[Tree, ...]:
        return self._trees

    @property
    def rooted(self) -> bool:
        return self._rooted

    @property
    def ordered(self) -> bool:
        return self._ordered

    @property
    def n(self) -> int:
        """The number of leaves of each tree."""
        return self._trees[0].n

    def newick(self, labels: Labels | None = None) -> str:
        """The trees on one line, with the leaves renamed as by `relabeled`."""
        chain = self if labels is None else self.relabeled(labels)
        return " ".join([tree.newick() for tree in chain._trees])

    def __str__(self) -> str:
        return self.newick()

    def statistic(self, name: str | Statistic) -> Any:
        """A statistic of the first tree."""
        return self._trees[0].statistic(name)

    def relabeled(self, labels: Labels) -> Self:
        """With the leaves named as `Tree.relabeled` names those of the first tree."""
        first = self._trees[0]
        renaming = dict(zip(first.labels, first.relabeled(labels).labels))
        trees = (tree.relabeled(renaming) for tree in self._trees)
        return chain_of(type(self), trees, self._rooted, self._ordered)

    def __getstate__(self) -> dict[str, Any]:
        # The key depends on the version of igraph, so it is never stored.
        return {"_trees": self._trees, "_rooted": self._rooted, "_ordered": self._ordered}

    def _identity(self) -> Hashable:
        trees = [nodes_of(tree) for tree in self._trees]
        sides = [trees] if self._ordered else [trees, trees[::-1]]
        form = min(tangled_key(side, self._rooted) for side in sides)
        return "tangled", self._rooted, self._ordered, len(self._trees), form


def chain_of(kind: Any, trees: Iterable[Tree], rooted: bool, ordered: bool) -> Any:
    """A chain of this class, unchecked."""
    chain = object.__new__(kind)
    chain._trees, chain._rooted, chain._ordered = tuple(trees), rooted, ordered
    return chain


class Tanglegram(TangledChain):
    """Two binary trees with a one-to-one matching of their leaves.

    Give the text of both, or two trees. Equal labels are matched, unless `matching` pairs each
    left label with a right one; the right leaves then take the labels of their partners, but
    keep their own in pictures and layouts. If not `ordered`, the sides may be swapped.

    >>> Tanglegram("((a,b),c);", "((x,y),z);", {"a": "x", "b": "z", "c": "y"})
    Tanglegram('((a,b),c); ((a,c),b);')
    >>> _ == Tanglegram("((1,2),3); (1,(2,3));")
    True
    """

    _right_names: Mapping[str, str] = {}

    def __init__(
        self,
        left: TreeSource,
        right: TreeSource = None,
        matching: Matching | None = None,
        *,
        rooted: bool = True,
        ordered: bool = True,
    ) -> None:
        self._rooted, self._ordered = bool(rooted), bool(ordered)
        trees = trees_in_order(left) if right is None else [as_tree(left), as_tree(right)]
        if len(trees) != 2:
            raise ValueError(f"a tanglegram has two trees, not {len(trees)}")
        if matching is not None:
            renamed = _renamed_to_partners(trees[0], trees[1], matching)
            self._right_names = dict(zip(renamed.labels, trees[1].labels))
            trees[1] = renamed
        super().__init__(trees)

    @property
    def left(self) -> Tree:
        return self._trees[0]

    @property
    def right(self) -> Tree:
        return self._trees[1]

    def __getstate__(self) -> dict[str, Any]:
        return super().__getstate__() | {"_right_names": self._right_names}

    def statistic(self, name: str | Statistic) -> Any:
        """One of the pair, or else of the left tree.

        >>> Tanglegram("((a,b),(c,d)); ((a,c),(b,d));").statistic("crossings")
        1
        """
        trees = [nodes_of(tree) for tree in self._trees]
        if name == "matched-cherries":
            return len(_cherries(trees[0], self._rooted) & _cherries(trees[1], self._rooted))
        if name == "rf":
            return Distances(numbered_alike(trees, ["", ""]), self._rooted).between(0, 1)
        if name == "symmetries":
            return symmetry_count(trees, self._rooted)
        if name != "crossings":
            return super().statistic(name)
        layout = best_layout(*original_sides(self), self._rooted)
        if not layout.proven:
            raise LimitError(
                "the least number of crossings is not always proven past 20 leaves, and this has"
                f" {self.n}; `untangle` gives the fewest that it finds"
            )
        return layout.crossings

    def _options(self) -> str:
        return ", rooted=False" * (not self._rooted) + ", ordered=False" * (not self._ordered)


def _cherries(nodes: Nodes, rooted: bool) -> set[frozenset[str]]:
    arities, names, *_ = nodes if rooted else without_root(nodes)
    leaves = ([names[v] for v in below if not arities[v]] for below in children_of(arities))
    return {frozenset(pair) for own in leaves for pair in combinations(own, 2)}


def original_sides(pair: Tanglegram) -> tuple[Tree, Tree, list[Link]]:
    """Each tree with the names that it was given, and their links."""
    names = pair._right_names
    right = pair.right.relabeled(names) if names else pair.right
    return pair.left, right, [(label, names.get(label, label)) for label in pair.left.labels]


def _renamed_to_partners(left: Tree, right: Tree, matching: Matching) -> Tree:
    given: Any = matching
    if hasattr(given, "columns"):
        given = given.values
    elif hasattr(given, "items"):
        given = given.items()
    pairs = list(dict.fromkeys((str(first), str(second)) for first, second in given))
    ends = [[pair[side] for pair in pairs] for side in (0, 1)]
    faults = [
        f"{quoted(label)} is matched with {first_few(b for a, b in zip(own, other) if a == label)}"
        for own, other in (ends, ends[::-1])
        for label in repeated(own)[:4]
    ]
    if faults:
        raise ValueError(f"the matching is not one to one: {'; '.join(faults)}")
    found = []
    for side, tree, labels in zip(("left", "right"), (left, right), ends):
        check_distinct(tree.labels, f"the {side} tree")
        found.append(positions(labels, tree.labels, "the matching", f"the {side} tree"))
    lefts, rights = left.labels, right.labels
    return right.relabeled({rights[j]: lefts[i] for i, j in zip(*found)})
