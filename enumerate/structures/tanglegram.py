"""Tanglegrams and tangled chains: binary trees on one set of leaves, up to renaming them.

The definitions are those of Billey, Konvalinka and Matsen, "On the enumeration of tanglegrams and
tangled chains". Matched leaves are stored under the same label, and `tangled_key.py` decides
equality.
"""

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
from enumerate.structures.pairs import RobinsonFouldsDistances, numbered_alike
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

# The number of labels on each side that the error for a faulty matching lists.
_MAX_FAULTS_SHOWN = 4


class TangledChain(Member):
    """A sequence of rooted binary trees, in which leaves with equal labels are matched.

    Chains are equal if one renaming of the leaves turns each tree of one into the corresponding
    tree of the other.

    Parameters
    ----------
    trees : str, path or sequence of trees
        The trees in order, in any form that `read` takes.

    Raises
    ------
    ValueError
        If there is no tree, a tree is not rooted and binary, or the trees do not all have the same
        distinct labels.

    Examples
    --------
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
        """The trees in order."""
        return self._trees

    @property
    def rooted(self) -> bool:
        """Whether the trees are rooted."""
        return self._rooted

    @property
    def ordered(self) -> bool:
        """Whether the order of the trees matters."""
        return self._ordered

    @property
    def n(self) -> int:
        """The number of leaves of each tree."""
        return self._trees[0].n

    def newick(self, labels: Labels | None = None) -> str:
        """Return the Newick text of all the trees on one line.

        Parameters
        ----------
        labels : iterable or mapping, optional
            New names for the leaves, as `relabeled` takes them.

        Returns
        -------
        str
            The trees, separated by spaces.

        Examples
        --------
        >>> TangledChain("(1,2); (2,1);").newick("ab")
        '(a,b); (b,a);'
        """
        chain = self if labels is None else self.relabeled(labels)
        return " ".join([tree.newick() for tree in chain._trees])

    def __str__(self) -> str:
        return self.newick()

    def statistic(self, name: str | Statistic) -> Any:
        """Compute a statistic of the first tree.

        Parameters
        ----------
        name : str or AdditiveStatistic
            The statistic, as `Tree.statistic` takes it.

        Returns
        -------
        int or float
            Its value.

        Examples
        --------
        >>> TangledChain("((a,b),c); ((a,c),b);").statistic("cherries")
        1
        """
        return self._trees[0].statistic(name)

    def relabeled(self, labels: Labels) -> Self:
        """Return a copy with the leaves renamed alike in every tree.

        Parameters
        ----------
        labels : iterable or mapping
            New names for the leaves of the first tree, as `Tree.relabeled` takes them.

        Returns
        -------
        TangledChain
            An equal chain of the same class.

        Examples
        --------
        >>> TangledChain("(1,2); (2,1);").relabeled("ab")
        TangledChain('(a,b); (b,a);')
        """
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


def chain_of(chain_class: Any, trees: Iterable[Tree], rooted: bool, ordered: bool) -> Any:
    """Wrap trees in an instance of `chain_class`, without checking them."""
    chain = object.__new__(chain_class)
    chain._trees, chain._rooted, chain._ordered = tuple(trees), rooted, ordered
    return chain


class Tanglegram(TangledChain):
    """Two binary trees with a one-to-one matching of their leaves.

    Parameters
    ----------
    left : Tree, str or path
        The left tree, or both trees if `right` is omitted.
    right : Tree, str or path, optional
        The right tree.
    matching : mapping, iterable of pairs or data frame, optional
        The right label for each left label. The right leaves then take the labels of their
        partners, but keep their own in pictures and layouts. By default, equal labels are matched.
    rooted : bool, default True
        Whether the positions of the roots matter.
    ordered : bool, default True
        If False, swapping the two sides gives an equal tanglegram.

    Raises
    ------
    ValueError
        If there are not two binary trees, or their leaves are not matched one to one.

    Examples
    --------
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
        """The left tree."""
        return self._trees[0]

    @property
    def right(self) -> Tree:
        """The right tree, whose leaves have the labels of their partners."""
        return self._trees[1]

    def __getstate__(self) -> dict[str, Any]:
        return super().__getstate__() | {"_right_names": self._right_names}

    def statistic(self, name: str | Statistic) -> Any:
        """Compute a statistic of the pair of trees, or of the left tree.

        Parameters
        ----------
        name : str or AdditiveStatistic
            One of "crossings", "matched-cherries", "rf" and "symmetries", which describe the pair,
            or anything that `Tree.statistic` takes.

        Returns
        -------
        int or float
            Its value.

        Raises
        ------
        LimitError
            If the least number of crossings cannot be proven.

        Examples
        --------
        >>> Tanglegram("((a,b),(c,d)); ((a,c),(b,d));").statistic("crossings")
        1
        """
        trees = [nodes_of(tree) for tree in self._trees]
        if name == "matched-cherries":
            return len(_cherries(trees[0], self._rooted) & _cherries(trees[1], self._rooted))
        if name == "rf":
            return RobinsonFouldsDistances(numbered_alike(trees, ["", ""]), self._rooted).between(
                0, 1
            )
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
        options = "" if self._rooted else ", rooted=False"
        return options if self._ordered else options + ", ordered=False"


def _cherries(nodes: Nodes, rooted: bool) -> set[frozenset[str]]:
    """Return the pairs of labels of the leaves that share a parent."""
    arities, names, *_ = nodes if rooted else without_root(nodes)
    leaves = ([names[v] for v in below if not arities[v]] for below in children_of(arities))
    return {frozenset(pair) for siblings in leaves for pair in combinations(siblings, 2)}


def original_sides(pair: Tanglegram) -> tuple[Tree, Tree, list[Link]]:
    """Return both trees with the labels that they were given, and the links between them."""
    names = pair._right_names
    right = pair.right.relabeled(names) if names else pair.right
    return pair.left, right, [(label, names.get(label, label)) for label in pair.left.labels]


def _renamed_to_partners(left: Tree, right: Tree, matching: Matching) -> Tree:
    """Rename each right leaf after its partner, checking that the matching is one to one."""
    given: Any = matching
    if hasattr(given, "columns"):
        given = given.values
    elif hasattr(given, "items"):
        given = given.items()
    pairs = list(dict.fromkeys((str(first), str(second)) for first, second in given))
    ends = [[pair[side] for pair in pairs] for side in (0, 1)]
    faults = []
    for sources, targets in (ends, ends[::-1]):
        for label in repeated(sources)[:_MAX_FAULTS_SHOWN]:
            partners = (target for source, target in zip(sources, targets) if source == label)
            faults.append(f"{quoted(label)} is matched with {first_few(partners)}")
    if faults:
        raise ValueError(f"the matching is not one to one: {'; '.join(faults)}")
    found = []
    for side, tree, labels in zip(("left", "right"), (left, right), ends):
        check_distinct(tree.labels, f"the {side} tree")
        found.append(positions(labels, tree.labels, "the matching", f"the {side} tree"))
    lefts, rights = left.labels, right.labels
    return right.relabeled({rights[j]: lefts[i] for i, j in zip(*found)})
