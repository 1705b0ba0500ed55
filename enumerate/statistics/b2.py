"""The index B₂: −Σ p·log₂ p over the leaves, where p is the probability of reaching the leaf.

The walk starts at the root, and takes each child with the same probability. The index is greater
the more balanced the tree is, and is 0 on one leaf and 1 on two. It is due to Shao and Sokal
(1990). The definition and the base 2 are those of `B2I` in the R package treebalance.
"""

from collections.abc import Sequence

from enumerate.kernels import kernels
from enumerate.statistics.statistic import Shapes, Statistic


class B2Index(Statistic):
    name = "b2"
    definition = "the entropy, in bits, of the leaf that a random walk from the root reaches"
    is_integer = False
    is_tested = True

    def values(self, shapes: Shapes) -> Sequence[float]:
        return kernels.real_indices.b2(shapes.arities, shapes.starts, every_root=False)

    def values_at_every_root(self, shapes: Shapes, n: int) -> Sequence[float]:
        return kernels.real_indices.b2(shapes.arities, shapes.starts, every_root=True)


B2 = B2Index()
