"""Uniform unlabeled ranked trees of any size.

By their nodes they obey T′ = (T² + 1)/2. That gives the splits, and then any order of the nodes
that puts parents above their children is as likely as another.
"""

from typing import TYPE_CHECKING

from enumerate.exact.cache import memoised
from enumerate.grammars.program import (
    EMIT,
    PRODUCT,
    SCALE,
    SUM,
    UNPOINT,
    Builder,
    Operation,
    Program,
)
from enumerate.grammars.sampling import Sampler
from enumerate.kernels import kernels
from enumerate.structures.blocks import Block, ints

if TYPE_CHECKING:
    from enumerate.kernels.bits import Bits

# Nearly π/2, the radius of the series.
_LEAF = 1.5707963705062866


@memoised
def _sampler(n: int) -> Sampler:
    """Its stream is the arities."""
    builder = Builder()
    make, leaf = builder.make, builder.make(EMIT, builder.one, number=0)

    def tree(own: int) -> Operation:
        sides = make(SUM, make(PRODUCT, own, own), make(PRODUCT, leaf, leaf))
        node = make(UNPOINT, make(PRODUCT, builder.leaf, make(SCALE, sides, denominator=2)))
        return Operation(SUM, (leaf, make(EMIT, node, number=2)))

    return Sampler(Program(builder, builder.named("T", tree), True), n - 1, _LEAF)


def drawn_ranked_shape(n: int, bits: "Bits") -> Block:
    sizes = kernels.measures.leaf_counts(_sampler(n).streams(bits, 1))
    arities, levels = kernels.levels.leveled(sizes, bits.permutations(ints([n - 1]), 1))
    return Block(arities, levels, ints((0, len(arities))), "levels")
