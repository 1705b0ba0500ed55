"""Draws of the shapes of a family's trees, which cost far less than draws of its members.

A statistic of shape needs neither labels nor a canonical order of children.
"""

from array import array
from collections.abc import Callable
from functools import partial
from random import Random
from typing import Any

from enumerate.exact.randomness import bits_of
from enumerate.families.family import Family, class_of
from enumerate.families.renewal import renewal_plan
from enumerate.families.trees.binary_shapes import BinaryShapes
from enumerate.families.trees.labeled import LabeledBinary
from enumerate.kernels import kernels
from enumerate.null_models.multifurcating import MULTIFURCATING
from enumerate.null_models.shapes import SHAPES
from enumerate.null_models.splitting import SplitModel
from enumerate.null_models.uniform import UNIFORM
from enumerate.recurrences.arities import ANY
from enumerate.statistics.statistic import Shapes
from enumerate.structures.blocks import Block

# A sampler takes the source of randomness and the number of trees.
ShapeSampler = Callable[[Random, int], Shapes]


def shape_sampler(family: Family[Any]) -> ShapeSampler | None:
    """Return a sampler of the shapes of the family's draws, or None if it has no quicker one."""
    combinatorial_class, n = class_of(family), family.n
    model = combinatorial_class.null_model
    if n < 3:
        return None
    if not combinatorial_class.rooted:
        return partial(_unrooted, n) if type(combinatorial_class) is LabeledBinary else None
    if isinstance(model, SplitModel):
        return partial(_by_splits, model, n)
    if model == MULTIFURCATING:
        return partial(_multifurcating, n)
    return partial(_unlabeled, n) if model == SHAPES else None


def _binary_block(model: SplitModel, n: int, rng: Random, rows: int) -> Block:
    """Draw `rows` binary shapes from a model, as a block without labels."""
    arities, size = model.draw_shapes(rng, n, rows), 2 * n - 1
    starts = array("i", range(0, rows * size + 1, size))
    return Block(arities, array("i", [0]) * len(arities), starts)


def _by_splits(model: SplitModel, n: int, rng: Random, rows: int) -> Shapes:
    return _binary_block(model, n, rng, rows).shapes()


def _unrooted(n: int, rng: Random, rows: int) -> Shapes:
    # A uniform unrooted tree is a uniform rooted one that hangs from one more leaf.
    return (
        _binary_block(UNIFORM, n - 1, rng, rows)
        .attach_leaf_at_root()
        .unmarked()
        .shapes(rooted=False)
    )


def _multifurcating(n: int, rng: Random, rows: int) -> Shapes:
    # The arities have the weights of labeled trees, but no labels are drawn.
    plan = renewal_plan(n, ANY, True)
    return Shapes(*kernels.draws.renewal_trees(bits_of(rng), n, rows, *plan, False))


def _unlabeled(n: int, rng: Random, rows: int) -> Shapes:
    return BinaryShapes().drawn(n, bits_of(rng), rows).shapes()
