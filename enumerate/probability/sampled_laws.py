"""The distribution of a statistic under a null model, estimated from random trees."""

import math
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Mapping
from itertools import accumulate
from typing import Any

from gmpy2 import mpq

from enumerate.exact.arguments import whole
from enumerate.exact.distribution import Distribution
from enumerate.exact.magnitude import DEFAULT_DIGITS, Magnitude
from enumerate.exact.randomness import Seed
from enumerate.families.family import Family
from enumerate.probability.null_laws import Measure, NullLaw
from enumerate.probability.tally import tally

# Total number of leaves to sample when `draws` is omitted.
_SAMPLED_LEAVES = 10**8
# A Python function of a tree costs about this many times as much as a named statistic.
_COST_OF_A_FUNCTION = 100
_FEWEST_DEFAULT_DRAWS, _MOST_DEFAULT_DRAWS = 99, 9999
_BINS = 60
_NORMAL_QUANTILE = 1.959964


def wilson_interval(hits: int, draws: int) -> tuple[float, float]:
    """With 95% confidence."""
    square = _NORMAL_QUANTILE**2
    reach = math.sqrt(square * (hits * (draws - hits) / draws + square / 4))
    low, high = ((hits + square / 2 + sign * reach) / (draws + square) for sign in (-1, 1))
    return low if hits else 0.0, high if hits < draws else 1.0


def default_draws(leaves_per_draw: int, is_function: bool) -> int:
    """Return the number of draws to use when the caller names none."""
    affordable = _SAMPLED_LEAVES // (leaves_per_draw * (_COST_OF_A_FUNCTION if is_function else 1))
    return max(_FEWEST_DEFAULT_DRAWS, min(_MOST_DEFAULT_DRAWS, affordable))


class SampledLaw(NullLaw):
    """A tail is (hits + 1)/(draws + 1), which counts the observed tree among the draws."""

    method = "sampled"

    def __init__(
        self, family: Family[Any], statistic: Measure, frequencies: Mapping[Any, int]
    ) -> None:
        super().__init__(family, statistic)
        if any(value != value for value in frequencies):
            raise ValueError("the statistic of a drawn tree is nan")
        self._frequencies = dict(sorted(frequencies.items()))
        self._values = list(self._frequencies)
        self._below = list(accumulate(self._frequencies.values(), initial=0))
        self.draws = self._below[-1]

    @classmethod
    def drawn(
        cls, family: Family[Any], statistic: Measure, draws: int | None, seed: Seed
    ) -> "SampledLaw":
        """Sample the statistic on members of the family."""
        if draws is None:
            draws = default_draws(family.n, callable(statistic))
        draws = whole(draws, "the number of draws", 1)
        return cls(family, statistic, tally(family, statistic, draws, seed=seed))

    def hits(self, value: Any) -> tuple[int, int]:
        places = bisect_right(self._values, value), bisect_left(self._values, value)
        return self._below[places[0]], self.draws - self._below[places[1]]

    def tails(self, value: Any) -> tuple[mpq, mpq]:
        lower, upper = self.hits(value)
        return mpq(lower + 1, self.draws + 1), mpq(upper + 1, self.draws + 1)

    def mean(self) -> Magnitude:
        """To the digit of its standard error."""
        drawn = Distribution(self._frequencies)
        error = math.sqrt(drawn.variance() / self.draws)
        digits = len(str(int(drawn.mean() / error))) if error else DEFAULT_DIGITS
        return Magnitude.of(drawn.mean(), min(digits, DEFAULT_DIGITS))

    def outline(self) -> Distribution:
        width, bins = (self._values[-1] - self._values[0]) // _BINS + 1, Counter[int]()
        for value, frequency in self._frequencies.items():
            bins[value // width * width + width // 2] += frequency
        return Distribution(bins)
