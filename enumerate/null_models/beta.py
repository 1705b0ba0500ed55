"""Aldous's beta-splitting model, for β > −2.

A set of m leaves splits as (a, b) with a probability proportional to w(a)·w(b), where
w(a) = Γ(β + 1 + a)/a!. The trees are more balanced the larger β is. `aldous` names β = −1.
"""

from collections.abc import Mapping
from itertools import accumulate
from typing import Any, ClassVar, Self

from gmpy2 import mpq

from enumerate.null_models.model import NullModel, plain_scales
from enumerate.null_models.parametric import NEARBY_STEP, ParametricModel, gamma_ratios
from enumerate.null_models.uniform import UNIFORM
from enumerate.null_models.yule import YULE


class Beta(ParametricModel):
    name = "beta"
    aliases = ("aldous",)
    letter = "B"
    examples = "beta:-1 or beta:-3/2"
    special_cases: ClassVar[Mapping[mpq, NullModel]] = {mpq(0): YULE, mpq(-3, 2): UNIFORM}

    @classmethod
    def parse(cls, text: str) -> NullModel | None:
        return cls(mpq(-1)) if text in cls.aliases else super().parse(text)

    @staticmethod
    def check_parameter(value: mpq, written: str) -> None:
        if not value > -2:
            raise ValueError(f"the β of beta-splitting must be above -2, and this is {written}")

    def nearby(self) -> Self:
        return type(self)(self.parameter + (self.parameter + 2) * NEARBY_STEP)

    def units(self, n: int, one: Any) -> list[Any]:
        return gamma_ratios(n, one, self.parameter * one)

    def scales(self, n: int, one: Any) -> tuple[list[Any], list[Any]]:
        """Return w(m) over Σ w(a)·w(b). The series of w is a power of 1 − x, as is its square."""
        beta = self.parameter * one
        if beta == -1:
            harmonic_numbers = accumulate(one / m for m in range(1, n))
            return plain_scales((1 / (2 * total) for total in harmonic_numbers), one)
        pairs = zip(gamma_ratios(n, one, beta)[2:], gamma_ratios(n, one, 2 * beta + 1)[2:])
        return plain_scales((w * (beta + 1) / (2 * (square - w)) for w, square in pairs), one)
