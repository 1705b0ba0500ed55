"""The number of symmetric nodes: those whose two subtrees have the same shape.

A binary shape with k symmetric nodes has 2^k automorphisms. `laws/symmetric_nodes.py` has the
distributions.
"""

from array import array
from collections.abc import Sequence

from enumerate.kernels import kernels
from enumerate.statistics.statistic import Shapes, Statistic


class SymmetricNodes(Statistic):
    name = "symmetric-nodes"
    definition = "the nodes whose two subtrees have the same shape"
    needs_binary = is_tested = True

    def values(self, shapes: Shapes) -> Sequence[int]:
        # Labels and levels are no part of a shape, so every node gets the same mark.
        marks = array("i", [0]) * len(shapes.arities)
        return kernels.isomorphism.Sorted(shapes.arities, marks, shapes.starts, b"").twins

    def values_at_every_root(self, shapes: Shapes, n: int) -> Sequence[int]:
        return kernels.rootings.symmetric_nodes(shapes.arities, shapes.starts, n)

    def known_extremes(self, n: int, binary: bool, rooted: bool) -> tuple[int, int]:
        # Every cherry is symmetric. The number of automorphisms divides n!, and reaches its power
        # of 2 when a complete tree stands for each binary digit of n.
        return min(n - 1, 1), n - n.bit_count()


SYMMETRIC_NODES = SymmetricNodes()
