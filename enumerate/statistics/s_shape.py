"""The s-shape statistic: the sum of log₂(m − 1) over the internal nodes of m leaves.

It is greater the less balanced a binary tree is, and is 0 on one leaf or two. It is due to Blum and
François (2006). The definition for polytomies and the base 2 are those of `sShapeI` in the R
package treebalance; multiply by ln 2 for natural logarithms.
"""

from collections.abc import Sequence

from enumerate.kernels import kernels
from enumerate.statistics.statistic import Shapes, Statistic


class SShape(Statistic):
    name = "s-shape"
    definition = "the sum over the nodes of log₂(leaves − 1)"
    is_integer = False
    is_tested = True

    def values(self, shapes: Shapes) -> Sequence[float]:
        return kernels.real_indices.s_shape(
            shapes.arities, shapes.starts, shapes.leaf_counts, every_root=False
        )

    def values_at_every_root(self, shapes: Shapes, n: int) -> Sequence[float]:
        return kernels.real_indices.s_shape(
            shapes.arities, shapes.starts, shapes.leaf_counts, every_root=True
        )


S_SHAPE = SShape()
