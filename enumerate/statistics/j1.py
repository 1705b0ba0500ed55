"""The index J¹: the mean score of the internal nodes, each weighted by its number of leaves.

The score of a node with d children is the entropy, to base d, of their shares of its leaves. The
index is 1 if every node splits evenly, as on two leaves, and is 0 on one leaf by convention. On a
binary tree it is n·log₂ n divided by Sackin's index. It is due to Lemant, Le Sueur, Manojlović and
Noble (2022). The definition is that of `J1_index` in RUtreebalance, with its default populations: 1
at each leaf and 0 elsewhere.
"""

from collections.abc import Sequence

from enumerate.kernels import kernels
from enumerate.statistics.statistic import Shapes, Statistic


class J1Index(Statistic):
    name = "j1"
    definition = "the mean evenness of the nodes' splits, weighted by their leaves"
    is_integer = False
    is_tested = True

    def values(self, shapes: Shapes) -> Sequence[float]:
        return kernels.real_indices.j1(
            shapes.arities, shapes.starts, shapes.leaf_counts, every_root=False
        )

    def values_at_every_root(self, shapes: Shapes, n: int) -> Sequence[float]:
        return kernels.real_indices.j1(
            shapes.arities, shapes.starts, shapes.leaf_counts, every_root=True
        )


J1 = J1Index()
