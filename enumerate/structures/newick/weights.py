"""The weight that a comment such as `[&W 0.25]` or `[&W 1/4]` gives to the tree after it."""

import re
from fractions import Fraction

from enumerate.structures.newick.lexer import Masked

# The digits are bounded so that no comment makes a huge fraction.
_NUMBER = r"((?:\d{1,99}(?:\.\d{0,99})?|\.\d{1,99})(?:e[+-]?\d{1,3})?)"
_WEIGHT = re.compile(rf"\[&W[\s=]*+{_NUMBER}\s*+(?:/\s*+{_NUMBER}\s*+)?\]", re.IGNORECASE)


def stated_weight(masked: Masked, start: int, end: int) -> Fraction | None:
    """Return the weight in the comments between `start` and the first bracket of a tree."""
    bracket = masked.text.find("(", start, end)
    match = _WEIGHT.search(masked.original, start, end if bracket < 0 else bracket)
    if match is None or not (denominator := Fraction(match[2] or 1)):
        return None
    return Fraction(match[1]) / denominator
