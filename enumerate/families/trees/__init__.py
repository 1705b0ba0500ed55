"""Trees: rooted or not, labeled or not, binary or not."""

from enumerate.families.combinatorial_class import CombinatorialClass
from enumerate.families.family import Family, flag, option
from enumerate.families.trees.binary_shapes import BinaryShapes, UnrootedBinaryShapes
from enumerate.families.trees.labeled import LabeledBinary, LabeledMultifurcating
from enumerate.families.trees.multifurcating_shapes import (
    MultifurcatingShapes,
    UnrootedMultifurcatingShapes,
)
from enumerate.structures.tree import Tree

# By (rooted, labeled, binary).
_CLASSES: dict[tuple[bool, bool, bool], CombinatorialClass] = {
    (True, True, True): LabeledBinary(rooted=True),
    (False, True, True): LabeledBinary(rooted=False),
    (True, True, False): LabeledMultifurcating(rooted=True),
    (False, True, False): LabeledMultifurcating(rooted=False),
    (True, False, True): BinaryShapes(),
    (False, False, True): UnrootedBinaryShapes(),
    (True, False, False): MultifurcatingShapes(),
    (False, False, False): UnrootedMultifurcatingShapes(),
}


class Trees(Family[Tree]):
    """Phylogenetic trees on n leaves. If not `binary`, a node may have any number of children
    from two up.

    >>> Trees(10).count(), Trees(10, rooted=False, labeled=False, binary=False).count()
    (mpz(34459425), mpz(190))
    """

    __slots__ = ()

    def __init__(self, n: int, rooted: bool = True, labeled: bool = True, binary: bool = True):
        key = flag(rooted, "rooted"), flag(labeled, "labeled"), flag(binary, "binary")
        super().__init__(n, _CLASSES[key], rooted=key[0], labeled=key[1], binary=key[2])

    def _under(self, null: str) -> Family[Tree]:
        from enumerate.families.nulls import ModelTrees, model_named

        if not (self.rooted and self.binary):
            return super()._under(null)
        if model_named(null).name == "forests":
            return Trees(self.n, binary=False) if self.labeled else super()._under(null)
        return ModelTrees(self.n, null, self.labeled)

    rooted = option("rooted")
    labeled = option("labeled")
    binary = option("binary")
