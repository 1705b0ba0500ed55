"""Uniform unlabeled ranked trees of any size.

By their nodes they obey T′ = (T² + 1)/2. That gives the splits, and then any order of the nodes
that puts parents above their children is as likely as another.
"""

from typing import TYPE_CHECKING

from enumerate.exact.cache import memoised
from enumerate.exact.randomness import shuffled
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
from enumerate.structures.blocks import Block
from enumerate.structures.nodes import leaf_counts

if TYPE_CHECKING:
    from enumerate.kernels.bits import Bits

# Nearly π/2, the radius of the series.
_LEAF = 1.5707963705062866


@memoised
def _sampler(n: int) -> Sampler:
    """Its stream is the arities."""
    builder = Builder()
    make, leaf = builder.make, builder.make(EMIT, builder.one, p=0)

    def tree(own: int) -> Operation:
        sides = make(SUM, make(PRODUCT, own, own), make(PRODUCT, leaf, leaf))
        node = make(UNPOINT, make(PRODUCT, builder.leaf, make(SCALE, sides, p=1, q=2)))
        return Operation(SUM, (leaf, make(EMIT, node, p=2)))

    return Sampler(Program(builder, builder.named("T", tree), True), n - 1, _LEAF)


def drawn_ranked_shape(n: int, bits: "Bits") -> Block:
    """The higher child of each node goes first."""
    arities = _sampler(n).streams(bits, 1)
    sizes, levels, marks = leaf_counts(arities), shuffled(bits, range(1, n)), []
    # With the nodes in preorder, each takes the highest level in its subtree.
    for node, size in enumerate(size for size in sizes if size > 1):
        at = levels.index(max(levels[node : node + size - 1]), node)
        levels[node], levels[at] = levels[at], levels[node]
    own = iter(levels)
    by_node, pending = [next(own) if arity else 0 for arity in arities], [0]
    while pending:
        marks.append(by_node[node := pending.pop()])
        if arities[node]:
            first, second = node + 1, node + 2 * sizes[node + 1]
            pending += (second, first) if by_node[first] > by_node[second] else (first, second)
    return Block.of([2 * (mark > 0) for mark in marks], marks)._replace(inner="levels")
