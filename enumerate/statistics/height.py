"""The height: the greatest depth of a leaf, in edges. `laws/height.py` has its distributions."""

from collections.abc import Sequence

from enumerate.kernels import kernels
from enumerate.statistics.statistic import Shapes, Statistic


class Height(Statistic):
    name = "height"
    definition = "the greatest depth, in edges"
    is_tested = is_inverted = True

    def values(self, shapes: Shapes) -> Sequence[int]:
        return kernels.measures.heights(shapes.arities, shapes.starts)

    def values_at_every_root(self, shapes: Shapes, n: int) -> Sequence[int]:
        return kernels.rootings.heights(shapes.arities, shapes.starts, n)

    def known_extremes(self, n: int, binary: bool, rooted: bool) -> tuple[int, int]:
        return (n - 1).bit_length() if binary else min(n - 1, 1), n - 1


HEIGHT = Height()
