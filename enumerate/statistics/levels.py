"""The number of levels of a ranked tree, which is the greatest mark of an internal node."""

from collections.abc import Sequence

from enumerate.kernels import kernels
from enumerate.statistics.statistic import Shapes, Statistic


class Levels(Statistic):
    name = "levels"
    definition = (
        "the distinct heights of the nodes of an ultrametric tree, or the steps of a Schröder tree"
    )
    needs_levels = True

    def values(self, shapes: Shapes) -> Sequence[int]:
        return kernels.measures.greatest_inner_marks(shapes.arities, shapes.marks, shapes.starts)


LEVELS = Levels()
