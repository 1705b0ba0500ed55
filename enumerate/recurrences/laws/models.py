"""Models of rooted trees that split at the root, and then go on alike on each side.

With P_m(u) = E u^X on m leaves, Q_m = unit(m)·P_m obeys

    Q_m = Σ (scale(m) + size_scale(m)·a·b)·u^toll·Q_a·Q_b

over the ordered splits a + b = m. Each table comes in the number type of `one`, from size 0.
"""

from array import array
from collections.abc import Iterable
from contextlib import AbstractContextManager
from itertools import accumulate
from operator import mul
from typing import Any, NamedTuple

from gmpy2 import mpq

from enumerate.exact.limits import LimitError
from enumerate.exact.magnitude import precision
from enumerate.recurrences import plane, shapes


class SplitModel(NamedTuple):
    """`plane` trees have the uniform law, and `increasing` ones that of Yule. `shapes` also count
    the twins Q_(m/2)(u²). `forests` are labeled multifurcating trees, and are not binary."""

    name: str
    parameter: Any = None

    def units(self, n: int, one: Any) -> list[Any]:
        if self.name in ("plane", "shapes"):
            counts = (plane if self.name == "plane" else shapes).binary_table(n)
            return [one * count for count in counts]
        if self.name == "ford":
            return _rising(n, one, -1 - self.parameter * one)
        return _rising(n, one, (self.parameter or 0) * one)

    def scales(self, n: int, one: Any) -> tuple[list[Any], list[Any]]:
        """Those of sizes 0 and 1 mean nothing."""
        sizes, zeros = range(2, n + 1), [0 * one] * (n + 1)
        if self.name == "ford":
            alpha = self.parameter
            # A cherry has no choice, and there the two terms would cancel.
            scales = [one, one, one * ((1 - alpha) / 2), *[one * alpha / 2] * (n - 2)]
            return scales[: n + 1], zeros[:3] + [
                one * (1 - 2 * alpha) / (m * m - m) for m in sizes[1:]
            ]
        if self.name == "beta":
            return [one, one, *_beta_scales(n, self.parameter * one, one)], zeros
        divisors = {"plane": [1] * (n - 1), "shapes": [2] * (n - 1), "forests": sizes}
        return [one, one, *(one / d for d in divisors.get(self.name, range(1, n)))], zeros


def _rising(n: int, one: Any, beta: Any) -> list[Any]:
    """Γ(β + 1 + m)/m!, scaled to 1 at m = 1."""
    return [0 * one, *accumulate(((beta + m) / m for m in range(2, n + 1)), mul, initial=one)]


def _beta_scales(n: int, beta: Any, one: Any) -> list[Any]:
    """w(m) over Σ w(a)·w(b). The series of w is a power of 1 − x, and so is its square."""
    if beta == -1:
        return [1 / (2 * total) for total in accumulate(one / m for m in range(1, n))]
    single, double = _rising(n, one, beta)[2:], _rising(n, one, 2 * beta + 1)[2:]
    return [w * (beta + 1) / (2 * (v - w)) for w, v in zip(single, double)]


PLANE, INCREASING, SHAPES, FORESTS = map(SplitModel, ("plane", "increasing", "shapes", "forests"))


class SplitChances:
    """The chance of each ordered split of up to n leaves, for a model without twins."""

    def __init__(self, model: SplitModel, n: int, one: Any = None) -> None:
        one = mpq(1) if one is None else one
        self.units, (self.scales, self.size_scales) = model.units(n, one), model.scales(n, one)

    def weight(self, a: int, b: int) -> Any:
        return self.scales[a + b] + self.size_scales[a + b] * (a * b)

    def __call__(self, a: int, b: int) -> Any:
        return self.weight(a, b) * self.units[a] * self.units[b] / self.units[a + b]


def float_precision(model: SplitModel) -> AbstractContextManager[Any]:
    """Enough for tables that are right to the last bit of a double, even near β = −1."""
    return precision(20, mpq(model.parameter or 0).denominator)


def doubles(values: Iterable[Any]) -> Any:
    floats = array("d", map(float, values := list(values)))
    if any(value and not 1e-150 < abs(near) < 1e150 for value, near in zip(values, floats)):
        raise LimitError("at this size the model's parameter is too extreme for floating point")
    return floats
