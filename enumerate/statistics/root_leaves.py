"""The number of children of the root that are leaves."""

from collections.abc import Sequence

from enumerate.kernels import kernels
from enumerate.statistics.statistic import Shapes, Statistic


class RootLeaves(Statistic):
    name = "root-leaves"
    definition = "the children of the root that are leaves"

    def values(self, shapes: Shapes) -> Sequence[int]:
        return kernels.measures.root_leaves(shapes.arities, shapes.starts)


ROOT_LEAVES = RootLeaves()
