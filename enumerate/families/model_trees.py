"""The rooted binary trees with the probabilities that a null model gives them."""

from typing import TYPE_CHECKING

from enumerate.families.combinatorial_class import CombinatorialClass
from enumerate.families.family import Family
from enumerate.families.ranked import LabeledRanked
from enumerate.families.trees.binary_shapes import BinaryShapes
from enumerate.families.trees.labeled import LabeledBinary
from enumerate.kernels import kernels
from enumerate.laws.law import Law
from enumerate.null_models.model import NullModel
from enumerate.null_models.registry import model_named
from enumerate.null_models.splitting import SplitModel
from enumerate.statistics.statistic import Statistic
from enumerate.structures.blocks import Block, from_parent_arrays, ints
from enumerate.structures.tree import Tree

if TYPE_CHECKING:
    from enumerate.kernels.bits import Bits

# Some models are the uniform distribution on a class, which supplies their laws and their sampler.
_CLASSES: dict[NullModel | None, CombinatorialClass] = {
    uniform.null_model: uniform
    for uniform in (LabeledBinary(True), LabeledRanked(), BinaryShapes())
}


class _Weighted(LabeledBinary):
    """A class with the counts and ranks of all trees, but the laws and draws of a null model."""

    null_model: NullModel
    largest_drawn = 1_000_000

    def __init__(self, model: NullModel, labeled: bool) -> None:
        super().__init__(rooted=True)
        self.null_model, self._draws_labels = model, labeled
        self.name, self.laws = f"trees under the model {model}", {}
        self._uniform = _CLASSES.get(model)
        if self._uniform is not None:
            self.name, self.largest_drawn = self._uniform.name, self._uniform.largest_drawn

    def find_law(self, statistic: Statistic) -> Law | None:
        if self._uniform is not None:
            return self._uniform.find_law(statistic)
        return super().find_law(statistic)

    def drawn(self, n: int, bits: "Bits", rows: int) -> Block:
        if self._uniform is None:
            assert isinstance(self.null_model, SplitModel)
            arities, labels = self.null_model.draw(bits, n, rows)
            block = Block.of(arities, kernels.measures.with_leaf_marks(arities, labels), rows)
        elif self.null_model.has_labels:
            block = self._uniform.drawn(n, bits, rows).topologies()
        else:
            shapes = (self._uniform.drawn(n, bits, 1) for _ in range(rows))
            block = Block.joined([_labeled_at_random(shape, n, bits) for shape in shapes])
        if self._draws_labels:
            return from_parent_arrays(block.parent_rows(n, 2 * n - 1), n)
        return block.unmarked().in_order()


def _labeled_at_random(shape: Block, n: int, bits: "Bits") -> Block:
    """Return a block of one shape with a uniform random labeling of its leaves."""
    labels = ints(place + 1 for place in bits.permutations(ints([n]), 1))
    return Block.of(shape.arities, kernels.measures.with_leaf_marks(shape.arities, labels))


class ModelTrees(Family[Tree]):
    """The rooted binary trees under a null model. Internal: users pass `null=`."""

    __slots__ = ()

    def __init__(self, n: int, null: str, labeled: bool = True) -> None:
        super().__init__(n, _Weighted(model_named(null), labeled), null=null, labeled=labeled)
