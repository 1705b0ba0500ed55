"""The `Trees` family: phylogenetic trees, rooted or not, labeled or not, binary or not.

Labeled binary and multifurcating trees (`labeled`) and binary shapes (`binary_shapes`) have
dedicated algorithms. All other trees are described by a grammar, in `by_arities`.
"""

from functools import cache
from typing import Any

from enumerate.exact.arguments import checked_int
from enumerate.families.combinatorial_class import CombinatorialClass
from enumerate.families.family import Family, checked_bool, option
from enumerate.families.trees.binary_shapes import BinaryShapes, UnrootedBinaryShapes
from enumerate.families.trees.labeled import LabeledBinary, LabeledMultifurcating
from enumerate.recurrences.arities import ANY, BINARY, Arities, arities_of
from enumerate.structures.tree import Tree

# The color of a leaf is stored as its mark, which must fit in 32 bits.
_MAX_COLORS = 10**9


@cache
def _dedicated_class(rooted: bool, labeled: bool, binary: bool) -> CombinatorialClass:
    """Return the class of one of the kinds of tree that have dedicated algorithms."""
    if labeled:
        return LabeledBinary(rooted) if binary else LabeledMultifurcating(rooted)
    return BinaryShapes() if rooted else UnrootedBinaryShapes()


def _class_for(rooted: bool, labeled: bool, arities: Arities, colors: int) -> CombinatorialClass:
    """Return the combinatorial class that implements the trees with these options."""
    if colors == 1 and (arities == BINARY or (labeled and arities == ANY)):
        return _dedicated_class(rooted, labeled, arities == BINARY)
    from enumerate.families.trees.by_arities import of_arities

    return of_arities("SET" if labeled else "MSET", arities, rooted, colors)


class Trees(Family[Tree]):
    """The phylogenetic trees on n leaves.

    Parameters
    ----------
    n : int
        The number of leaves.
    rooted : bool, default True
        Whether the trees have a root.
    labeled : bool, default True
        Whether the leaves are labeled 1 to n. Unlabeled trees are called shapes.
    binary : bool, default True
        If false, a node may have any number of children from two up.
    arities : int, iterable of int or str, optional
        The numbers of children that a node may have, such as `[2, 3]`, `"2-4"` or `"3-"`.
        In an unrooted tree, the arity of a node is its number of neighbours minus one.
    colors : int, optional
        The number of colors that the leaves of a shape may have.

    Raises
    ------
    ValueError
        If n or the arities are invalid, or if `colors` is given for labeled trees.

    Examples
    --------
    >>> Trees(10).count(), Trees(10, rooted=False, labeled=False, binary=False).count()
    (mpz(34459425), mpz(190))
    >>> Trees(5, arities=3).count(), Trees(3, labeled=False, colors=2)[1]
    (mpz(10), Tree('((1,1),2);'))
    """

    __slots__ = ()

    def __init__(
        self,
        n: int,
        rooted: bool = True,
        labeled: bool = True,
        binary: bool = True,
        arities: Any = None,
        colors: int | None = None,
    ) -> None:
        rooted, labeled = checked_bool(rooted, "rooted"), checked_bool(labeled, "labeled")
        if colors is not None and labeled:
            raise ValueError("colors are for shapes: add --unlabeled (in Python, labeled=False)")
        allowed = arities_of(arities, checked_bool(binary, "binary"))
        colors = checked_int(1 if colors is None else colors, "colors", 1)
        if colors > _MAX_COLORS:
            raise ValueError(f"there may be {_MAX_COLORS} colors at most")
        # The options that most families leave at their defaults stay out of the repr.
        rare_options: dict[str, Any] = {}
        if allowed not in (BINARY, ANY) or colors > 1:
            rare_options["arities"] = str(allowed)
        if colors > 1:
            rare_options["colors"] = colors
        combinatorial_class = _class_for(rooted, labeled, allowed, colors)
        super().__init__(
            n,
            combinatorial_class,
            rooted=rooted,
            labeled=labeled,
            binary=allowed == BINARY,
            **rare_options,
        )

    def _with_null_model(self, null: str) -> Family[Tree]:
        from enumerate.families.model_trees import ModelTrees
        from enumerate.null_models.registry import model_named

        if not (self.rooted and self.binary and self.colors == 1):
            return super()._with_null_model(null)
        if not model_named(null).is_binary:
            return Trees(self.n, binary=False) if self.labeled else super()._with_null_model(null)
        return ModelTrees(self.n, null, self.labeled)

    rooted = option("rooted")
    labeled = option("labeled")
    binary = option("binary")
    arities = property(lambda self: self._options.get("arities", "2" if self.binary else "2-"))
    colors = option("colors", 1)
