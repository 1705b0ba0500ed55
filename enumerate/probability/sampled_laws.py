"""The distribution of a statistic under a null model, estimated from random trees."""

import math
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import accumulate
from typing import Any, NamedTuple

from gmpy2 import mpq

from enumerate.exact.arguments import checked_int
from enumerate.exact.distribution import Distribution
from enumerate.exact.magnitude import DEFAULT_DIGITS
from enumerate.exact.randomness import Seed
from enumerate.families.family import Family
from enumerate.probability.null_laws import Measure, NullLaw
from enumerate.probability.results import sampled_p_value
from enumerate.probability.tally import shared_tallies
from enumerate.probability.ties import rounding_of
from enumerate.statistics.additive import AdditiveStatistic

# Total number of leaves to sample when `draws` is omitted.
_SAMPLED_LEAVES = 10**8
# A Python function of a tree costs about this many times as much as a named statistic.
_COST_OF_A_FUNCTION = 100
# The same for a user's toll, if the kernel's table lacks its large nodes, or its small ones too.
_COST_OF_LARGE_NODES, _COST_OF_ALL_NODES = 4, 30
_LEAVES_OF_A_LARGE_NODE = 100
_FEWEST_DEFAULT_DRAWS, _MOST_DEFAULT_DRAWS = 99, 9999
_BINS = 60


def default_draws(leaves_per_draw: int, is_function: bool) -> int:
    """Return the number of draws to use when the caller names none."""
    affordable = _SAMPLED_LEAVES // (leaves_per_draw * (_COST_OF_A_FUNCTION if is_function else 1))
    return max(_FEWEST_DEFAULT_DRAWS, min(_MOST_DEFAULT_DRAWS, affordable))


def default_draws_for(statistic: Measure, n: int) -> int:
    """Return the number of trees of n leaves to draw for a statistic, if the caller names none."""
    cost = 1
    if isinstance(statistic, AdditiveStatistic) and (tabled := statistic.toll.table(n).tabled) < n:
        cost = _COST_OF_LARGE_NODES if tabled >= _LEAVES_OF_A_LARGE_NODE else _COST_OF_ALL_NODES
    return default_draws(cost * n, callable(statistic))


class SampledMean(NamedTuple):
    """The mean of some draws, and its standard error."""

    value: mpq
    error: float

    def digits(self, most: int = DEFAULT_DIGITS) -> int:
        """Return the number of significant digits, up to the first that the error affects."""
        if not (self.value and self.error):
            return most
        places = math.floor(math.log10(abs(self.value))) - math.floor(math.log10(self.error))
        return max(1, min(places + 1, most))


class _RealBins(Distribution):
    """A histogram for a plot. It is made from the numbers of its bins, and shows their middles."""

    def __init__(self, bins: Mapping[int, Any], start: float, width: float) -> None:
        super().__init__(bins)
        self._start, self._width = start, width

    @property
    def counts(self) -> Mapping[Any, Any]:
        return {self._start + self._width * i: count for i, count in super().counts.items()}


class SampledLaw(NullLaw):
    """A distribution known by its draws, whose tails are those of `sampled_p_value`."""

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
        self._rounding = rounding_of(statistic, family.n, self._values)

    @classmethod
    def drawn(
        cls, family: Family[Any], statistic: Measure, draws: int | None, seed: Seed
    ) -> "SampledLaw":
        """Sample the statistic on members of the family."""
        return cls.drawn_together(family, [statistic], draws, seed)[0]

    @classmethod
    def drawn_together(
        cls, family: Family[Any], statistics: Sequence[Measure], draws: int | None, seed: Seed
    ) -> list["SampledLaw"]:
        """Sample several statistics on the same members of the family."""
        if draws is None:
            draws = min(default_draws_for(statistic, family.n) for statistic in statistics)
        tallies = shared_tallies(
            family, statistics, checked_int(draws, "the number of draws", 1), seed
        )
        return [cls(family, *pair) for pair in zip(statistics, tallies)]

    def hits(self, value: Any) -> tuple[int, int]:
        """Count the draws at or below the value, and those at or above it."""
        low = high = value
        if rounding := self._rounding or rounding_of(self.statistic, self.family.n, [value]):
            low, high = value - rounding.tolerance(value), value + rounding.tolerance(value)
        at_most = self._below[bisect_right(self._values, high)]
        return at_most, self.draws - self._below[bisect_left(self._values, low)]

    def tails(self, value: Any) -> tuple[mpq, mpq]:
        lower, upper = self.hits(value)
        return sampled_p_value(lower, self.draws).p_value, sampled_p_value(
            upper, self.draws
        ).p_value

    def mean(self) -> SampledMean:
        """Return the mean of the draws, with its standard error."""
        counts = [(mpq(value), count) for value, count in self._frequencies.items()]
        mean = sum((value * count for value, count in counts), mpq(0)) / self.draws
        if self.draws == 1:
            return SampledMean(mean, float(abs(mean)))
        squares = sum(count * (value - mean) ** 2 for value, count in counts)
        return SampledMean(mean, math.sqrt(squares / (self.draws * (self.draws - 1))))

    def outline(self) -> Distribution:
        """Return a histogram of the draws, for a plot."""
        least, greatest, bins = self._values[0], self._values[-1], Counter[int]()
        if self._rounding is None:
            width = (greatest - least) // _BINS + 1
            for value, frequency in self._frequencies.items():
                bins[value // width * width + width // 2] += frequency
            return Distribution(bins)
        width = (
            (greatest - least) / _BINS if greatest - least > self._rounding.tolerance(least) else 1
        )
        for value, frequency in self._frequencies.items():
            bins[round((value - least) / width)] += frequency
        return _RealBins(bins, least, width)
