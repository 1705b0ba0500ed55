"""The number of nodes that are not leaves. Two leaves without a root have none between them."""

from collections.abc import Sequence

from enumerate.kernels import kernels
from enumerate.statistics.statistic import Shapes, Statistic


class InternalNodes(Statistic):
    name = "internal-nodes"
    definition = "the nodes that are not leaves"
    needs_root = False

    def values(self, shapes: Shapes) -> Sequence[int]:
        return kernels.measures.internal_nodes(shapes.arities, shapes.starts, shapes.rooted)


INTERNAL_NODES = InternalNodes()
