"""Splitting models with a rational parameter, which is written as in `beta:-3/2`."""

import re
from abc import abstractmethod
from collections.abc import Mapping
from itertools import accumulate
from operator import mul
from typing import Any, ClassVar, Self

from gmpy2 import mpq

from enumerate.exact.arguments import parse_number, quoted
from enumerate.null_models.model import NullModel
from enumerate.null_models.splitting import SplitModel

_MOST_BITS, _MOST_DIGITS = 128, 38

# The relative size of the step that `nearby` takes.
NEARBY_STEP = mpq(1, 101)


class ParametricModel(SplitModel):
    """One member of a family of splitting models."""

    parameter: mpq
    # The letter that stands for the parameter in help texts, and two examples for messages.
    letter: str
    examples: str
    # The models without a parameter that some values give.
    special_cases: ClassVar[Mapping[mpq, NullModel]] = {}

    def __init__(self, parameter: mpq) -> None:
        self.parameter = parameter

    @classmethod
    def spelling(cls) -> str:
        return f"{cls.name}:{cls.letter}"

    @classmethod
    def parse(cls, text: str) -> NullModel | None:
        name, _, written = text.partition(":")
        if name != cls.name:
            return None
        try:
            top, slash, bottom = re.sub(r"(?<!\d)\.", "0.", written).partition("/")
            value = parse_number(top, name) / (parse_number(bottom, name) if slash else 1)
        except (ValueError, ZeroDivisionError):
            raise ValueError(
                f"the model {quoted(text)} needs a fraction or a decimal, as in {cls.examples}"
            ) from None
        cls.check_parameter(value, written)
        if max(value.numerator.bit_length(), value.denominator.bit_length()) > _MOST_BITS:
            raise ValueError(
                f"the parameter {quoted(written)} may have at most {_MOST_DIGITS} digits"
            )
        return cls(value)

    @staticmethod
    @abstractmethod
    def check_parameter(value: mpq, written: str) -> None:
        """Raise a ValueError if the value is outside the family's range."""

    @abstractmethod
    def nearby(self) -> Self:
        """Return the model with a slightly larger parameter.

        The step is `NEARBY_STEP` times the distance to the end of the parameter's range.
        """

    def simplest(self) -> NullModel:
        return self.special_cases.get(self.parameter, self)


def gamma_ratios(n: int, one: Any, beta: Any) -> list[Any]:
    """Return Γ(β + 1 + m)/m! for each m up to n, scaled to 1 at m = 1."""
    return [0 * one, *accumulate(((beta + m) / m for m in range(2, n + 1)), mul, initial=one)]
