"""The `Resolutions` family: the trees that agree with one tree, a backbone, or several trees.

`of_one_tree` implements the binary resolutions of one tree, and `displaying` all other cases.
"""

import reprlib
from collections.abc import Sequence
from itertools import chain
from typing import Any

from enumerate.families.family import Family, checked_bool, option
from enumerate.families.resolutions.displaying import Displaying
from enumerate.families.resolutions.of_one_tree import Extending, Resolving
from enumerate.structures.labels import Labels, check_distinct, names_of, relaxed_spelling
from enumerate.structures.nodes import Nodes
from enumerate.structures.tree import (
    Tree,
    TreeSource,
    nodes_of,
    trees_in_order,
)


def _trees_in(given: Any) -> list[Tree]:
    """Return the trees of an argument, which must hold at least one."""
    if not (trees := trees_in_order(given)):
        raise ValueError("there is no tree to resolve")
    return trees


def _numbered(
    trees: Sequence[Tree], extra: Sequence[str], rooted: bool
) -> tuple[list[Nodes], list[str]]:
    """Return the trees with their leaves numbered, and the taxa in order of first appearance."""
    label_lists = [tree.labels for tree in trees]
    for number, labels in enumerate(label_lists, 1):
        check_distinct(labels, f"tree {number}")
    check_distinct(extra, "the list of labels")
    # An underscore matches a blank, unless one list has both.
    is_unambiguous = all(
        len(set(map(relaxed_spelling, labels))) == len(labels) for labels in label_lists
    )
    needs_matching = len(label_lists) > 1 or not set(label_lists[0]) <= set(extra)
    spelled = relaxed_spelling if is_unambiguous and needs_matching else str
    taxa: dict[str, str] = {}
    if not rooted and len(trees) > 1:
        common = set.intersection(*(set(map(spelled, labels)) for labels in label_lists))
        if not common:
            raise ValueError(
                "unrooted trees must share a taxon to be taken together, and these share none"
            )
        # A shared taxon comes first, because all the trees are rooted at it.
        taxa = next({spelled(label): label} for label in label_lists[0] if spelled(label) in common)
    for label in chain(*label_lists, extra):
        taxa.setdefault(spelled(label), label)
    wanted = {spelled(label) for labels in label_lists for label in labels}
    numbers = {key: str(number) for number, key in zip(range(1, len(wanted) + 1), taxa)}
    nodes = [nodes_of(tree).topology() for tree in trees]
    renamed = [
        topology.with_leaf_names([numbers[spelled(label)] for label in labels])
        for topology, labels in zip(nodes, label_lists)
    ]
    return renamed, list(taxa.values())


class Resolutions(Family[Tree]):
    """The trees that keep every clade of one tree, or of each of several trees.

    The binary resolutions of one tree without further taxa keep its names and branch lengths, and
    their new edges have length 0. Its leaves count as distinct, whether they are labeled or not.

    Parameters
    ----------
    tree : Tree, str or iterable of them
        The tree to resolve, or several trees that must all be displayed.
    rooted : bool, optional
        Whether the trees have a root. By default they do if all the given trees do.
    labels : iterable of str, optional
        Further taxa, which may be placed anywhere.
    binary : bool, default True
        If false, polytomies may remain.
    histories : bool, default False
        If true, the members are ranked trees, which are rooted and binary.
    trees : Tree, str or iterable of them
        Another name for `tree`.

    Raises
    ------
    TypeError
        If both `tree` and `trees` are given, or neither.
    ValueError
        If there is no tree, if several unrooted trees share no taxon, or if `histories` is true
        while `rooted` or `binary` is false.

    Examples
    --------
    >>> Resolutions("((a,b,c),(d,e,f,g),(h,i));").count()
    mpz(135)
    >>> [str(tree) for tree in Resolutions("(a,b,c,d);", rooted=False)]
    ['(a,(b,d),c);', '(a,(b,c),d);', '(a,b,(c,d));']
    >>> Resolutions(["((a,b),c);", "((c,d),e);"]).count()
    mpz(9)
    """

    __slots__ = ("_trees",)

    def __init__(
        self,
        tree: TreeSource | None = None,
        rooted: bool | None = None,
        labels: Labels | None = None,
        binary: bool = True,
        histories: bool = False,
        *,
        trees: TreeSource | None = None,
    ) -> None:
        if (tree is None) == (trees is None):
            raise TypeError("Resolutions needs exactly one of the arguments `tree` and `trees`")
        self._trees = constraints = _trees_in(trees if tree is None else tree)
        if rooted is None:
            rooted = all(constraint.rooted for constraint in constraints)
        rooted = checked_bool(rooted, "rooted")
        binary, histories = checked_bool(binary, "binary"), checked_bool(histories, "histories")
        if histories and not (rooted and binary):
            raise ValueError(
                "histories are rooted and binary, so they take neither --unrooted nor"
                " --multifurcating"
            )
        extra = () if labels is None else tuple(names_of(labels))
        is_plain = len(constraints) == 1 and binary and not histories
        if is_plain and set(extra) <= set(constraints[0].labels):
            super().__init__(constraints[0].n, Resolving(constraints[0], rooted), rooted=rooted)
            return
        if len(constraints) == 1 and not any(constraints[0].labels):
            constraints = [constraints[0].relabeled(range(1, constraints[0].n + 1))]
        numbered, taxa = _numbered(constraints, extra, rooted)
        combinatorial_class = (
            Extending(numbered[0], taxa, rooted)
            if is_plain
            else Displaying(numbered, taxa, rooted, binary, histories)
        )
        super().__init__(
            len(taxa),
            combinatorial_class,
            rooted=rooted,
            labels=extra,
            binary=binary,
            histories=histories,
        )

    @property
    def conflict(self) -> tuple[str, ...]:
        """Some taxa on which the trees conflict, or an empty tuple if they are compatible."""
        return getattr(self._class, "conflict", ())

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (" ".join(map(str, self._trees)), *self._options.values())

    def __repr__(self) -> str:
        options = ", ".join(
            f"{name}={reprlib.repr(value)}" for name, value in self._options.items()
        )
        given = self._trees if len(self._trees) > 1 else self._trees[0]
        return f"Resolutions({given!r}, {options})"

    rooted = option("rooted")
    binary = option("binary", True)
    histories = option("histories", False)
