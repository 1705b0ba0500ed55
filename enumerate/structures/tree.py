"""The classes `Tree` and `PlaneTree`, and the functions that turn an argument into a tree.

A tree wraps the preorder arrays of `nodes.Nodes`. Two trees are compared by the Newick text of
their canonical forms, which `canonical.py` defines.
"""

import os
import re
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Set
from fractions import Fraction
from itertools import compress, repeat
from random import Random
from typing import TYPE_CHECKING, Any, Self, TypeAlias

from gmpy2 import fac, mpz

from enumerate.exact.arguments import checked_sequence
from enumerate.exact.randomness import Seed, generator
from enumerate.exact.series import balanced_product
from enumerate.statistics.statistic import Shapes, Statistic, TollError
from enumerate.structures import rerooting
from enumerate.structures.blocks import Block, ints, with_lengths
from enumerate.structures.canonical import canonical
from enumerate.structures.heights import check_ultrametric, checked_tolerance, heights_of
from enumerate.structures.labels import (
    Labels,
    checked_labels,
    names_of,
    numerals_or_places,
    renaming_of,
)
from enumerate.structures.member import Member
from enumerate.structures.newick.parser import parse_text
from enumerate.structures.newick.writer import texts_of, write
from enumerate.structures.nodes import Nodes, Precision, sums_below, without_root, without_unary

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

    from enumerate.structures.matrices import DistanceMatrix

# Trees of at most this many nodes are kept as text: writing a block of small trees at once costs
# less than giving each its own arrays.
_LARGEST_AS_TEXT = 400

# A tree, its text, or anything else that `read` takes. Foreign trees have no common type.
TreeSource: TypeAlias = Any

# A longer string that starts like Newick is never looked up as the name of a file.
_LONGEST_PATH = 255
_NEWICK_START = re.compile(r"\s*+[(\[']")
_PATH_OR_FILE_TEXT = re.compile(r"^[#<{]|[\n/\\]|\.(?:nwk|newick|tre|trees?|nex|nexus|xml|txt|gz)$")


class Tree(Member):
    """A tree whose children have no order, read from Newick text.

    Trees are equal if they have the same topology and leaf labels, and both are rooted or both are
    not. Branch lengths and internal labels are kept, but not compared. Nodes with one child are
    suppressed.

    Parameters
    ----------
    newick : str
        The Newick text of one tree.
    rooted : bool, optional
        Whether the tree is rooted. By default it is, unless the text starts with `[&U]`.

    Raises
    ------
    ValueError
        If the text is not valid Newick, or does not hold exactly one tree.

    Examples
    --------
    >>> Tree("((a,b),c);") == Tree("(c:2,(b:1,a:1):1);")
    True
    >>> Tree("((a,b),c);", rooted=False) == Tree("(a,(b,c));", rooted=False)
    True
    """

    # A tree keeps its text, its nodes or both, and makes the other when it is first needed.
    _text: str | None = None
    _parsed: Nodes | None = None
    # None if the rooting was never stated, in which case the tree counts as rooted.
    _rooted: bool | None = True

    def __init__(self, newick: str, rooted: bool | None = None) -> None:
        trees = parse_text(newick)
        if len(trees) != 1:
            raise ValueError(f"the text must hold one tree, but it holds {len(trees)}")
        nodes, stated = trees[0]
        self._parsed = without_unary(nodes)
        self._rooted = stated if rooted is None else bool(rooted)
        self._check()

    def _check(self) -> None:
        """Raise ValueError if the tree is not of this class."""

    @property
    def _nodes(self) -> Nodes:
        if self._parsed is None:
            self._parsed = parse_text(self.newick())[0][0]
        return self._parsed

    def _identity(self) -> Hashable:
        return "tree", self.rooted, write(canonical(self._nodes.topology(), self.rooted))

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.newick(), self._rooted), self._beyond_text()

    def _beyond_text(self) -> dict[str, Any]:
        """Return the state that a pickle must keep because Newick text does not hold it."""
        nodes = self._parsed or Nodes([], [])
        state = {"precision": nodes.precision and (*nodes.precision,), "heights": nodes.heights}
        return state if nodes.weight is None else {**state, "weight": nodes.weight}

    def __setstate__(self, state: dict[str, Any]) -> None:
        precision = state["precision"] and Precision(*state["precision"])
        self._parsed = self._nodes._replace(
            precision=precision, heights=state["heights"], weight=state.get("weight")
        )

    def _derived(self, nodes: Nodes, rooted: bool | None = True) -> "Tree":
        """Return a plain tree of these nodes that keeps the weight of this one."""
        weight = self._nodes.weight
        return tree_of(nodes if weight is None else nodes._replace(weight=weight), rooted)

    def __str__(self) -> str:
        return self.newick()

    def _options(self) -> str:
        return "" if self.rooted else ", rooted=False"

    def newick(self, labels: Labels | None = None) -> str:
        """Return the tree as one line of Newick text.

        Parameters
        ----------
        labels : iterable or mapping, optional
            New names for the leaves, as `relabeled` takes them.

        Returns
        -------
        str
            The text, which ends in a semicolon.

        Examples
        --------
        >>> Tree("((1,2),3);").newick(labels=["cat", "red fox", "owl"])
        "((cat,'red fox'),owl);"
        """
        if labels is not None:
            return self.relabeled(labels).newick()
        if self._text is None:
            self._text = write(self._nodes)
        return self._text

    @property
    def n(self) -> int:
        """The number of leaves."""
        return self._nodes.leaf_count()

    @property
    def labels(self) -> tuple[str, ...]:
        """The labels of the leaves as written, left to right; '' for a leaf without one."""
        return tuple(self._nodes.leaf_names())

    @property
    def rooted(self) -> bool:
        """Whether the tree is rooted."""
        return self._rooted is not False

    @property
    def binary(self) -> bool:
        """Whether each node has two children. The root of an unrooted tree may have three."""
        return polytomy_of(self) is None

    def relabeled(self, labels: Labels | Mapping[str, object]) -> Self:
        """Return a copy of the tree with its leaves renamed.

        Parameters
        ----------
        labels : iterable or mapping
            One name for each leaf, or a mapping from old names to new ones. Leaf i takes the i-th
            name. Leaves that are not numbered 1 to n are named from left to right.

        Returns
        -------
        Tree
            A tree of the same class.

        Raises
        ------
        ValueError
            If the new names are not distinct, or there is not one for each leaf.

        Examples
        --------
        >>> Tree("((1,3),2);").relabeled("abc"), Tree("((,),);").relabeled("abc")
        (Tree('((a,c),b);'), Tree('((a,b),c);'))
        """
        old = self._nodes.leaf_names()
        if (renaming := renaming_of(labels, old)) is not None:
            names = checked_labels([renaming.get(label, label) for label in old], len(old))
        else:
            given = checked_labels(labels, len(old))
            names = [given[number - 1] for number in numerals_or_places(old)]
        return tree_of(self._nodes.with_leaf_names(names), self._rooted, type(self))

    def topology(self) -> "Tree":
        """Return the tree without branch lengths, levels or internal labels.

        Returns
        -------
        Tree
            A plain tree with the same leaf labels.

        Examples
        --------
        >>> Tree("((a:1,b:1)95:1,c:2);").topology()
        Tree('((a,b),c);')
        """
        return self._derived(self._nodes.topology(), self._rooted)

    def shape(self) -> "Tree":
        """Return the topology without its labels.

        Returns
        -------
        Tree
            An unlabeled plain tree, with larger children first.

        Examples
        --------
        >>> Tree("(a,(b,c));").shape()
        Tree('((,),);')
        """
        nodes = canonical(Nodes.unnamed(self._nodes.arities), self.rooted)
        return self._derived(nodes if self.rooted else without_root(nodes), self._rooted)

    def unrooted(self) -> "Tree":
        """Return the tree without its root.

        Returns
        -------
        Tree
            An unrooted tree, in which the two edges at a binary root are joined into one.

        Examples
        --------
        >>> Tree("((a:1,b:1):2,c:3);").unrooted()
        Tree('(a:1,b:1,c:5);', rooted=False)
        """
        return self._derived(without_root(self._nodes), False)

    def rooted_on(self, names: str | Labels) -> "Tree":
        """Root the tree halfway along the edge between an outgroup and the other leaves.

        Parameters
        ----------
        names : str or iterable
            The label of one leaf, or the labels of all the leaves of the outgroup.

        Returns
        -------
        Tree
            The rooted tree. Support values move with their edges.

        Raises
        ------
        ValueError
            If a name is not in the tree, or no edge separates the outgroup from the rest.

        Examples
        --------
        >>> Tree("(a:1,b:1,(c:1,d:1)95:2);").rooted_on(["c", "d"])
        Tree('((c:1,d:1)95:1,(a:1,b:1)95:1);')
        """
        outgroup = [names] if isinstance(names, str) else names_of(list(names), "the outgroup")
        return self._derived(rerooting.rooted_on(self._nodes, outgroup))

    def midpoint_rooted(self) -> "Tree":
        """Root the tree halfway along the longest path between two leaves.

        Returns
        -------
        Tree
            The rooted tree.

        Raises
        ------
        ValueError
            If a branch length is missing, or no path has a positive length.

        Examples
        --------
        >>> Tree("(a:1,b:2,c:6);").midpoint_rooted()
        Tree('(c:4,(a:1,b:2):2);')
        """
        return self._derived(rerooting.midpoint_rooted(self._nodes))

    def collapsed(self, length: float = 0) -> "Tree":
        """Collapse the short internal edges into polytomies.

        Parameters
        ----------
        length : float, default 0
            The greatest length of an edge that is collapsed.

        Returns
        -------
        Tree
            A tree whose remaining nodes keep their distances from the root.

        Raises
        ------
        ValueError
            If `length` is negative, or the tree has no branch lengths.

        Examples
        --------
        >>> Tree("(((a:1,b:1):0,c:1):1,d:2);").collapsed()
        Tree('((a:1,b:1,c:1):1,d:2);')
        """
        nodes = self._nodes if self.rooted else without_root(self._nodes)
        # A root of two children stays a root, however many it gains.
        rooted = (self.rooted and nodes.arities[0] == 2) or self._rooted
        return self._derived(rerooting.collapsed(nodes, length), rooted)

    def with_branch_lengths(
        self, seed: Seed = None, draw: Callable[[Random], float] = Random.random
    ) -> "Tree":
        """Give each edge a random length.

        Parameters
        ----------
        seed : int or random.Random, optional
            The source of randomness.
        draw : callable, optional
            A function from a `random.Random` to one length. The default is uniform in [0, 1).

        Returns
        -------
        Tree
            A plain tree with the same topology and the new lengths.

        Raises
        ------
        ValueError
            If `draw` returns a number that is not finite.

        Examples
        --------
        >>> Tree("(a,b);").with_branch_lengths(seed=1, draw=lambda rng: rng.randint(1, 9))
        Tree('(a:3,b:2);')
        """
        block = with_lengths(self._nodes.topology().block(), generator(seed), draw)
        return self._derived(Nodes.of_block(block), self._rooted)

    def parents(self) -> "NDArray[np.int32]":
        """Return the index of the parent of each node.

        The leaves come first: by number if they are 1 to n, and otherwise in the order of `labels`.
        Each node follows its children, and the nodes of a ranked tree are sorted by level.

        Returns
        -------
        numpy.ndarray
            One integer for each node, with −1 for the root.

        Examples
        --------
        >>> Tree("((1,3),2);").parents().tolist()
        [3, 4, 3, 4, -1]
        """
        import numpy as np

        arities, numbers = self._nodes.arities, numerals_or_places(self.labels)
        marks = [
            level if arity else next(numbers) for arity, level in zip(arities, self._node_levels())
        ]
        block = Block.of(arities, marks)._replace(inner="levels")
        return np.frombuffer(block.parent_rows(self.n, len(arities)), dtype=np.int32)

    def path_lengths(self) -> "DistanceMatrix":
        """Sum the branch lengths along the path between each two leaves.

        Returns
        -------
        DistanceMatrix
            The distances, with rows in the order of `labels`.

        Raises
        ------
        ValueError
            If a branch length is missing.

        Examples
        --------
        >>> Tree("((a:1,b:2):3,c:4);").path_lengths().values.tolist()
        [[0.0, 3.0, 8.0], [3.0, 0.0, 9.0], [8.0, 9.0, 0.0]]
        """
        from enumerate.structures.matrices import DistanceMatrix, path_matrix

        return DistanceMatrix(path_matrix(self._nodes), self.labels if any(self.labels) else None)

    def splits(self) -> set[frozenset[str]]:
        """Return the split of the leaves that each internal edge makes, ignoring the root.

        Returns
        -------
        set of frozenset
            The labels on the smaller side of each split. Of two equal sides, it is the one with
            the first label in natural order, in which t2 precedes t10.

        Raises
        ------
        ValueError
            If a label is missing or repeated.
        LimitError
            If the splits would take too much memory.

        Examples
        --------
        >>> sorted(map(sorted, Tree("((((a,b),c),d),e);").splits()))
        [['a', 'b'], ['d', 'e']]
        """
        from enumerate.structures.splits import label_sets

        return label_sets(self._nodes, False)

    def clades(self) -> set[frozenset[str]]:
        """Return the leaves below each internal node other than the root.

        Returns
        -------
        set of frozenset
            The labels of each clade.

        Raises
        ------
        ValueError
            If the tree is unrooted, or a label is missing or repeated.
        LimitError
            If the clades would take too much memory.

        Examples
        --------
        >>> sorted(map(sorted, Tree("(((a,b),c),d);").clades()))
        [['a', 'b'], ['a', 'b', 'c']]
        """
        from enumerate.structures.splits import label_sets

        check_rooted(self)
        return label_sets(self._nodes, True)

    def copies(self, subtree: TreeSource) -> int:
        """Count the subtrees that have a given shape.

        Parameters
        ----------
        subtree : Tree or str
            A rooted tree, whose labels are ignored.

        Returns
        -------
        int
            The number of nodes whose whole subtree has that shape.

        Raises
        ------
        ValueError
            If either tree is unrooted.

        Examples
        --------
        >>> Tree("(((a,b),c),(d,(e,f)));").copies("((,),);")
        2
        """
        check_rooted(self)
        arities, pattern = ints(self._nodes.arities), ints(as_tree(subtree, True)._nodes.arities)
        classes = Block.of(arities + pattern, rows=2).isomorphism_classes().classes
        return classes[: len(arities)].count(classes[len(arities)])

    def rankings(self) -> mpz:
        """Count the orders in time of the internal nodes, each after its parent.

        Returns
        -------
        mpz
            The number m!/Π m_v, where the tree has m internal nodes, and m_v of them are at or
            below the internal node v.

        Raises
        ------
        ValueError
            If the tree is unrooted.

        Examples
        --------
        >>> Tree("((a,b,c),((d,e),f),(g,h));").rankings()
        mpz(12)
        """
        check_rooted(self)
        arities = self._nodes.arities
        below = sums_below(arities, (arity > 0 for arity in arities))
        return fac(below[0]) // balanced_product([mpz(nodes) for nodes in below if nodes > 1])

    def _node_levels(self) -> Iterable[int]:
        """Return the level of each node in preorder, which is 0 unless the tree is ranked."""
        return repeat(0)

    def is_ultrametric(self, tolerance: float | None = None) -> bool:
        """Test whether all the leaves are equally far from the root.

        Parameters
        ----------
        tolerance : float, optional
            The greatest difference to allow. The default allows for the rounding that the branch
            lengths show.

        Returns
        -------
        bool
            Whether the tree is ultrametric. A tree that lacks a branch length is not.

        Raises
        ------
        ValueError
            If `tolerance` is negative.

        Examples
        --------
        >>> Tree("((a:0.333,b:0.333):0.333,c:0.667);").is_ultrametric()
        True
        """
        checked_tolerance(tolerance or 0)
        try:
            check_ultrametric(self._nodes, tolerance)
        except ValueError:
            return False
        return True

    def _level_count(self) -> int:
        """Count the distinct heights of the internal nodes."""
        return len(set(compress(heights_of(self._nodes), self._nodes.arities)))

    def statistic(self, name: str | Statistic) -> Any:
        """Compute one statistic of the tree.

        Parameters
        ----------
        name : str or AdditiveStatistic
            The statistic. docs/statistics.md lists the names.

        Returns
        -------
        int or float
            Its value.

        Raises
        ------
        ValueError
            If the statistic is unknown, or does not apply to this tree.

        Examples
        --------
        >>> Tree("(((a,b),c),d);").statistic("colless")
        3
        """
        from enumerate.statistics.registry import statistic_named

        return self._value(statistic_named(name), self._shapes())

    def statistics(self, names: Iterable[str | Statistic] | None = None) -> dict[str, Any]:
        """Compute several statistics of the tree, with None for those that do not apply.

        Parameters
        ----------
        names : iterable of str or AdditiveStatistic, optional
            The statistics. The default is those that `enumerate stats` prints.

        Returns
        -------
        dict
            The number of `leaves`, and then the value of each statistic under its name.

        Raises
        ------
        ValueError
            If a statistic is unknown.

        Examples
        --------
        >>> Tree("(a,b,c,d);").statistics(["sackin", "colless"])
        {'leaves': 4, 'sackin': 4, 'colless': None}
        """
        from enumerate.statistics.registry import DEFAULT_COLUMNS, statistic_named

        names = [names] if isinstance(names, str | Statistic) else names
        chosen = DEFAULT_COLUMNS if names is None else list(map(statistic_named, names))
        values: dict[str, Any] = {"leaves": self.n}
        shapes = self._shapes()
        for statistic in chosen:
            try:
                values[statistic.name] = self._value(statistic, shapes)
            except TollError:
                raise
            except ValueError:
                values[statistic.name] = None
        return values

    def _shapes(self) -> Shapes:
        nodes = self._nodes if self.rooted else without_root(self._nodes)
        return Block.of(nodes.arities).shapes(self.rooted)

    def _value(self, statistic: Statistic, shapes: Shapes) -> Any:
        """Compute a statistic, after checking that it applies to this tree."""
        if statistic.needs_root and not self.rooted:
            raise ValueError(f"{statistic} depends on the root, and the tree is unrooted")
        if statistic.needs_binary and (polytomy := polytomy_of(self)):
            raise ValueError(f"{statistic} needs a binary tree, and {polytomy}")
        return self._level_count() if statistic.needs_levels else statistic.values(shapes)[0]


class PlaneTree(Tree):
    """A rooted tree in which the order of the children matters.

    Parameters
    ----------
    newick : str
        The Newick text of one tree.
    rooted : bool, optional
        Pass True to override a `[&U]` comment in the text.

    Raises
    ------
    ValueError
        If the text is not that of one rooted tree.

    Examples
    --------
    >>> PlaneTree("(,(,));") == PlaneTree("((,),);")
    False
    """

    def _check(self) -> None:
        check_rooted(self)

    def _identity(self) -> Hashable:
        return "plane", write(self._nodes.topology())


# The functions below give the rest of the package access to the private parts of a tree.


def nodes_of(tree: Tree) -> Nodes:
    """Return the preorder arrays of a tree."""
    return tree._nodes


def stated_rooting(tree: Tree) -> bool | None:
    """Return whether a tree was declared rooted, or None if that was never stated."""
    return tree._rooted


def weight_of(tree: Tree) -> Fraction | int:
    """Return the weight that a `[&W]` comment gave the tree, or else 1."""
    weight = None if tree._parsed is None else tree._parsed.weight
    return 1 if weight is None else weight


def tree_of(nodes: Nodes, rooted: bool | None = True, tree_class: Any = Tree) -> Any:
    """Wrap nodes in an instance of `tree_class`, without checking them."""
    tree = object.__new__(tree_class)
    tree._parsed, tree._rooted = nodes, rooted
    return tree


def trees_of_text(text: str) -> list[Tree]:
    """Parse every tree in a plain Newick text."""
    return [tree_of(without_unary(nodes), rooted) for nodes, rooted in parse_text(text)]


def trees_of_block(block: Block, rooted: bool = True, tree_class: Any = Tree) -> Iterator[Any]:
    """Yield each tree of a block as an instance of `tree_class`.

    No tree keeps the block alive: a large tree gets its own arrays, and a small one its text.
    """
    if len(block.arities) > _LARGEST_AS_TEXT * block.rows:
        for row in range(block.rows):
            yield tree_of(Nodes.of_block(block.row(row)), rooted, tree_class)
        return
    new = object.__new__
    for text in texts_of(block):
        tree = new(tree_class)
        tree._text, tree._rooted = text, rooted
        yield tree


def with_rooting(tree: Tree, rooted: bool | None) -> Tree:
    """Declare a tree rooted or unrooted, without changing its nodes.

    The nodes stay as they were written, so that error messages describe the user's own text.
    """
    return tree_of(tree._nodes, rooted)


def polytomy_of(tree: Tree) -> str | None:
    """Describe the first node that has too many children, or return None if there is none."""
    nodes = tree._nodes
    missing_nodes = 2 * nodes.leaf_count() - 1 - len(nodes.arities)
    # An unrooted binary tree with three children at its root has one node fewer than a rooted one.
    allowed = 1 if not tree.rooted and nodes.arities[0] == 3 else 0
    if missing_nodes > allowed:
        for node, arity in enumerate(nodes.arities):
            if arity > (2 if node or tree.rooted else 3):
                return f"{nodes.describe(node)} has {arity} children"
    return None


def check_binary(tree: Tree, owner: str = "the tree") -> None:
    """Raise ValueError unless the tree is binary. The message calls it `owner`."""
    if polytomy := polytomy_of(tree):
        raise ValueError(f"{owner} is not binary: {polytomy}")


def check_rooted(tree: Tree) -> None:
    """Raise ValueError unless the tree is rooted."""
    if not tree.rooted:
        raise ValueError("the tree is unrooted, and a rooted one is needed")


def _is_newick(source: Any) -> bool:
    """Tell Newick text from other sources. A single word is a leaf, unless it names a file."""
    if not isinstance(source, str):
        return False
    if _NEWICK_START.match(source):
        return len(source) > _LONGEST_PATH or ";" in source or not os.path.isfile(source)
    return not (_PATH_OR_FILE_TEXT.search(source.strip()) or os.path.isfile(source))


def as_trees(source: TreeSource) -> Iterator[Tree]:
    """Yield the trees of anything that `read` takes, or of a collection of such sources."""
    if _is_newick(source):
        return iter(trees_of_text(source))
    from enumerate.formats.tree_arguments import trees_in

    return trees_in(source)


def trees_in_order(source: TreeSource) -> list[Tree]:
    """Return the trees of a source whose order matters, so that a set is refused."""
    return list(
        as_trees(checked_sequence(source, "the trees") if isinstance(source, Set) else source)
    )


def as_tree(source: TreeSource, rooted: bool | None = None) -> Tree:
    """Return the one tree of anything that `read` takes.

    A tree whose rooting was never stated takes the value of `rooted`.
    """
    if isinstance(source, Tree):
        tree = source
    elif _is_newick(source):
        tree = Tree(source)
    else:
        from enumerate.formats.tree_arguments import one_tree_in

        tree = one_tree_in(source)
    if rooted is None or tree.rooted == rooted:
        return tree
    if rooted:
        check_rooted(tree)
    if tree._rooted:
        raise ValueError("the tree is rooted, and an unrooted one is needed; use its unrooted()")
    return tree_of(tree._nodes, False)


def counts_as_rooted(tree: Tree) -> bool:
    """Decide whether to treat a tree as rooted when the caller has no preference.

    A tree whose rooting was never stated is taken as unrooted if it is binary except for three
    children at its root, because that is how unrooted trees are written.
    """
    return tree.rooted and not (
        tree._rooted is None and not tree.binary and with_rooting(tree, False).binary
    )
