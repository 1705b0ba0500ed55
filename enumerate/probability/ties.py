"""Which floating-point values of a statistic are equal but for rounding.

Two trees can have one value and still get different floats, since their terms are rounded or added
in different orders. A sum of about 2n terms of one sign is off by at most about n·ε of itself.
Terms of both signs can cancel, so a value counts as at least as large as the tolls of small nodes.
"""

import sys
from collections.abc import Mapping
from typing import Any

from enumerate.statistics.statistic import Statistic

# This allows for the errors of both values, and for a few roundings within each term.
_ROUNDINGS_PER_LEAF = 8
_LEAVES_OF_A_SMALL_NODE = 5


class Rounding:
    """The reach of rounding errors in one statistic on trees of n leaves."""

    def __init__(self, statistic: Statistic, n: int) -> None:
        self._relative = _ROUNDINGS_PER_LEAF * n * sys.float_info.epsilon
        self._least_size = 0.0
        if (toll := statistic.toll) is not None:
            sizes = range(2, min(n, _LEAVES_OF_A_SMALL_NODE) + 1)
            tolls = (toll(a, m - a) for m in sizes for a in range(1, m // 2 + 1))
            self._least_size = max(map(abs, tolls), default=0.0)

    def tolerance(self, value: float) -> float:
        """Return how far from `value` an equal value may be found."""
        return self._relative * max(abs(value), self._least_size)

    def merged(self, frequencies: Mapping[Any, int]) -> dict[Any, int]:
        """Return the frequencies by rising value, with equal values under the least of them."""
        merged: dict[Any, int] = {}
        first = None
        for value, frequency in sorted(frequencies.items()):
            if first is None or value - first > self.tolerance(first):
                first = value
            merged[first] = merged.get(first, 0) + frequency
        return merged


def rounding_of(statistic: object, n: int, values: Any) -> Rounding | None:
    """Return the rounding of these values, or None if they are to be compared exactly.

    Integers are exact, and nothing is known about the errors of a user's function of a tree.
    """
    if isinstance(statistic, Statistic) and any(isinstance(value, float) for value in values):
        return Rounding(statistic, n)
    return None
