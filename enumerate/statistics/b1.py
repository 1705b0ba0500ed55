"""The index B₁: the sum of 1/h over the internal nodes other than the root.

Here h is the number of edges from the node to the farthest leaf below it. The index is greater the
more balanced a binary tree is, and is 0 on one leaf or two. It is due to Shao and Sokal (1990), and
the definition is that of `B1I` in the R package treebalance.
"""

from collections.abc import Sequence

from enumerate.kernels import kernels
from enumerate.statistics.statistic import Shapes, Statistic


class B1Index(Statistic):
    name = "b1"
    definition = "the sum of 1/height over the internal nodes other than the root"
    is_integer = False
    is_tested = True

    def values(self, shapes: Shapes) -> Sequence[float]:
        return kernels.real_indices.b1(shapes.arities, shapes.starts, every_root=False)

    def values_at_every_root(self, shapes: Shapes, n: int) -> Sequence[float]:
        return kernels.real_indices.b1(shapes.arities, shapes.starts, every_root=True)


B1 = B1Index()
