"""The null models by name, and the rooted binary trees with the chances that they give."""

import re
from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

from gmpy2 import mpfr, mpq

from enumerate.exact.arguments import parse_number, quoted, unknown
from enumerate.exact.cache import memoised
from enumerate.exact.randomness import Choice
from enumerate.families.family import Family
from enumerate.families.ranked import LabeledRanked
from enumerate.families.trees.binary_shapes import BinaryShapes
from enumerate.families.trees.labeled import LabeledBinary
from enumerate.kernels import kernels
from enumerate.recurrences.laws import binary
from enumerate.recurrences.laws.models import (
    FORESTS,
    INCREASING,
    PLANE,
    SHAPES,
    SplitChances,
    SplitModel,
    doubles,
    float_precision,
)
from enumerate.structures.blocks import Array, Block, arranged, ints
from enumerate.structures.tree import Tree

if TYPE_CHECKING:
    from enumerate.kernels.bits import Bits

_NAMED = {"uniform": PLANE, "yule": INCREASING, "shapes": SHAPES, "multifurcating": FORESTS}
NULLS = (*_NAMED, "beta:B", "ford:A")
_SAME = {
    SplitModel("beta", mpq(0)): INCREASING,
    SplitModel("beta", mpq(-3, 2)): PLANE,
    SplitModel("ford", mpq(0)): INCREASING,
    SplitModel("ford", mpq(1, 2)): PLANE,
}
# Each chance is a product of a few rounded numbers, and the uniform real has 48 bits.
MARGIN = 2.0**-46


def model_named(null: str) -> SplitModel:
    name, colon, text = str(null).strip().lower().replace("−", "-").partition(":")
    if name in _NAMED and not colon:
        return _NAMED[name]
    if name not in ("beta", "ford"):
        raise unknown("model", str(null), NULLS)
    example = "beta:-1 or beta:-3/2" if name == "beta" else "ford:0.25 or ford:1/3"
    try:
        top, slash, bottom = re.sub(r"(?<!\d)\.", "0.", text).partition("/")
        value = parse_number(top, name) / (parse_number(bottom, name) if slash else 1)
    except (ValueError, ZeroDivisionError):
        raise ValueError(
            f"the model {quoted(str(null))} needs a fraction or a decimal, as in {example}"
        ) from None
    if name == "beta" and not value > -2:
        raise ValueError(f"the β of beta-splitting must be above -2, and this is {text}")
    if name == "ford" and not 0 <= value < 1:
        raise ValueError(f"Ford's α must be at least 0 and below 1, and this is {text}")
    if max(value.numerator.bit_length(), value.denominator.bit_length()) > 128:
        raise ValueError(f"the parameter {quoted(text)} may have at most 38 digits")
    return _SAME.get(SplitModel(name, value), SplitModel(name, value))


class SplitTable(NamedTuple):
    """The chances of the splits as doubles, for `kernels.draws.split_trees`."""

    units: Array
    scales: Array
    size_scales: Array
    model: Any

    def settle(self, bits: "Bits", m: int, word: int) -> int:
        exact = SplitChances(self.model, m)

        def chances() -> Iterator[tuple[int, mpq, int]]:
            return ((a, exact(a, m - a) * (1 + (2 * a < m)), 1) for a in range(1, m // 2 + 1))

        return Choice.settled(chances(), bits, word, 48)


@memoised
def split_table(model: SplitModel, n: int) -> SplitTable:
    with float_precision(model):
        units, (scales, size_scales) = model.units(n, mpfr(1)), model.scales(n, mpfr(1))
    return SplitTable(doubles(units), doubles(scales), doubles(size_scales), model)


class _Weighted(LabeledBinary):
    """Counts and ranks are those of all trees; laws and draws are the model's."""

    largest_drawn = 1_000_000

    def __init__(self, model: SplitModel, labeled: bool) -> None:
        super().__init__(rooted=True)
        self.split_model, self._labeled = model, labeled
        self.name = f"trees under the model {model.name}:{model.parameter}"
        if model.parameter is not None:
            self.laws = _laws_under(model)
        else:
            self.name, self.laws = self._uniform.name, self._uniform.laws
            self.largest_drawn = self._uniform.largest_drawn

    @cached_property
    def _uniform(self) -> Any:
        classes = {PLANE: LabeledBinary(True), INCREASING: LabeledRanked(), SHAPES: BinaryShapes()}
        return classes[self.split_model or PLANE]

    def drawn(self, n: int, bits: "Bits", rows: int) -> Block:
        model = self.split_model
        assert model is not None
        if model == SHAPES:
            block = Block.joined([self._labeled_shape(n, bits) for _ in range(rows)])
        elif model.parameter is None:
            block = self._uniform.drawn(n, bits, rows).topologies()
        else:
            arities, labels = kernels.draws.split_trees(
                bits, n, rows, split_table(model, n), MARGIN
            )
            block = Block.of(arities, kernels.measures.with_leaf_marks(arities, labels), rows)
        if self._labeled:
            return arranged(block.parent_rows(n, 2 * n - 1), n)
        return block.unmarked().in_order()

    def _labeled_shape(self, n: int, bits: "Bits") -> Block:
        arities = self._uniform.drawn(n, bits, 1).arities
        labels = ints(place + 1 for place in bits.permutations(ints([n]), 1))
        return Block.of(arities, kernels.measures.with_leaf_marks(arities, labels))


_laws_under = memoised(binary.laws_under)


class ModelTrees(Family[Tree]):
    """The rooted binary trees under a null model. Internal: users pass `null=`."""

    __slots__ = ()

    def __init__(self, n: int, null: str, labeled: bool = True) -> None:
        super().__init__(n, _Weighted(model_named(null), labeled), null=null, labeled=labeled)
