"""Exactly uniform draws of unlabeled ranked trees of any size.

Their exponential generating function, by internal nodes, satisfies T′ = (T² + 1)/2. A grammar for
that equation draws the splits. Given the splits, all orders of the nodes that put parents above
their children are equally likely.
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

# This is π/2, the radius of convergence of T, rounded to 24 bits.
_RADIUS = 1.5707963705062866


@memoised
def _sampler(n: int) -> Sampler:
    """Return a sampler whose stream is the arities, in preorder, of a tree with n leaves."""
    builder = Builder()
    make, leaf = builder.make, builder.make(EMIT, builder.one, number=0)

    def tree(subtree: int) -> Operation:
        sides = make(SUM, make(PRODUCT, subtree, subtree), make(PRODUCT, leaf, leaf))
        node = make(UNPOINT, make(PRODUCT, builder.leaf, make(SCALE, sides, denominator=2)))
        return Operation(SUM, (leaf, make(EMIT, node, number=2)))

    return Sampler(Program(builder, builder.named("T", tree), True), n - 1, _RADIUS)


def drawn_ranked_shape(n: int, bits: "Bits") -> Block:
    """Draw one uniform unlabeled ranked tree with n leaves."""
    sizes = kernels.measures.leaf_counts(_sampler(n).streams(bits, 1))
    arities, levels = kernels.levels.leveled(sizes, bits.permutations(ints([n - 1]), 1))
    return Block(arities, levels, ints((0, len(arities))), "levels")
