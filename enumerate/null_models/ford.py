"""Ford's alpha model, for 0 ≤ α < 1.

Each new leaf joins an edge to a leaf with weight 1 − α, and any other edge with weight α. The trees
are less balanced the larger α is.
"""

from collections.abc import Mapping
from typing import Any, ClassVar, Self

from gmpy2 import mpq

from enumerate.null_models.model import NullModel
from enumerate.null_models.parametric import NEARBY_STEP, ParametricModel, gamma_ratios
from enumerate.null_models.uniform import UNIFORM
from enumerate.null_models.yule import YULE


class Ford(ParametricModel):
    name = "ford"
    letter = "A"
    examples = "ford:0.25 or ford:1/3"
    special_cases: ClassVar[Mapping[mpq, NullModel]] = {mpq(0): YULE, mpq(1, 2): UNIFORM}

    @staticmethod
    def check_parameter(value: mpq, written: str) -> None:
        if not 0 <= value < 1:
            raise ValueError(f"Ford's α must be at least 0 and below 1, and this is {written}")

    def nearby(self) -> Self:
        return type(self)(self.parameter + (1 - self.parameter) * NEARBY_STEP)

    def units(self, n: int, one: Any) -> list[Any]:
        return gamma_ratios(n, one, -1 - self.parameter * one)

    def scales(self, n: int, one: Any) -> tuple[list[Any], list[Any]]:
        alpha, sizes = self.parameter, range(3, n + 1)
        # A cherry has no choice, and there the two terms would cancel.
        scales = [one, one, one * ((1 - alpha) / 2), *(one * alpha / 2 for _ in sizes)]
        size_scales = [0 * one] * 3 + [one * (1 - 2 * alpha) / (m * m - m) for m in sizes]
        return scales[: n + 1], size_scales[: n + 1]
