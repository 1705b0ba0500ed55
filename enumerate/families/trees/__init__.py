"""Trees: rooted or not, labeled or not, binary or not."""

from functools import cache
from typing import Any

from enumerate.exact.arguments import checked_int
from enumerate.families.combinatorial_class import CombinatorialClass
from enumerate.families.family import Family, checked_bool, option
from enumerate.families.trees.binary_shapes import BinaryShapes, UnrootedBinaryShapes
from enumerate.families.trees.labeled import LabeledBinary, LabeledMultifurcating
from enumerate.recurrences.arities import ANY, BINARY, Arities, arities_of
from enumerate.structures.tree import Tree

_MOST_COLORS = 10**9


@cache
def _by_hand(rooted: bool, labeled: bool, binary: bool) -> CombinatorialClass:
    if labeled:
        return LabeledBinary(rooted) if binary else LabeledMultifurcating(rooted)
    return BinaryShapes() if rooted else UnrootedBinaryShapes()


def _class_for(rooted: bool, labeled: bool, arities: Arities, colors: int) -> CombinatorialClass:
    if colors == 1 and (arities == BINARY or (labeled and arities == ANY)):
        return _by_hand(rooted, labeled, arities == BINARY)
    from enumerate.families.trees.by_arities import of_arities

    return of_arities("SET" if labeled else "MSET", arities, rooted, colors)


class Trees(Family[Tree]):
    """Phylogenetic trees on n leaves. If not `binary`, a node may have any number of children
    from two up.

    `arities` lists the numbers that are allowed instead: `[2, 3]`, or text such as `2-4` or `3-`.
    Without a root, they are those of the neighbours less one. The leaves of shapes may have
    `colors`.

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
        own = arities_of(arities, checked_bool(binary, "binary"))
        colors = checked_int(1 if colors is None else colors, "colors", 1)
        if colors > _MOST_COLORS:
            raise ValueError(f"there may be {_MOST_COLORS} colors at most")
        more: dict[str, Any] = {} if own in (BINARY, ANY) and colors == 1 else {"arities": str(own)}
        more |= {"colors": colors} if colors > 1 else {}
        trees = _class_for(rooted, labeled, own, colors)
        super().__init__(n, trees, rooted=rooted, labeled=labeled, binary=own == BINARY, **more)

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
