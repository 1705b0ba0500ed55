"""The text of numbers that are rounded."""

import math
from typing import Any

from gmpy2 import mpq

from enumerate.exact.magnitude import Magnitude

# The room for a decimal of the default seven digits, such as 1.234567e-100.
DECIMAL_WIDTH = 13


def decimal(value: mpq | Magnitude, digits: int) -> str:
    """Write a fraction to `digits` significant digits, or a magnitude to the digits that it has."""
    if isinstance(value, Magnitude):
        return value.decimal()
    text = Magnitude.of(abs(value), digits).decimal()
    return f"-{text}" if value < 0 else text


def sampled_decimal(p_value: mpq, draws: int) -> str:
    """Write a sampled p-value to one digit beyond that of its standard error."""
    ratio_to_error = math.sqrt(p_value * draws / (1 - p_value)) if p_value < 1 else 1
    return decimal(p_value, len(str(int(ratio_to_error))) + 1)


def span(ends: Any) -> str:
    """Write the two ends of an interval."""
    return " to ".join(f"{end:.3g}" if isinstance(end, float) else str(end) for end in ends)
