"""The number of children of the root."""

from collections.abc import Sequence

from enumerate.kernels import kernels
from enumerate.statistics.statistic import Shapes, Statistic


class RootArity(Statistic):
    name = "root-arity"
    definition = "the children of the root"

    def values(self, shapes: Shapes) -> Sequence[int]:
        return kernels.measures.root_arities(shapes.arities, shapes.starts)


ROOT_ARITY = RootArity()
