"""The number of nodes with two children."""

from collections.abc import Sequence

from enumerate.kernels import kernels
from enumerate.statistics.statistic import Shapes, Statistic


class BinaryNodes(Statistic):
    name = "binary-nodes"
    definition = "the nodes with two children"

    def values(self, shapes: Shapes) -> Sequence[int]:
        return kernels.measures.binary_nodes(shapes.arities, shapes.starts)


BINARY_NODES = BinaryNodes()
