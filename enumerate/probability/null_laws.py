"""The law of a statistic in a family, by one of three methods: exact, inversion or sampled."""

import math
from abc import ABC, abstractmethod
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Callable, Mapping
from functools import cache, cached_property
from itertools import accumulate
from typing import Any

import gmpy2
from gmpy2 import mpq

from enumerate.exact.arguments import unknown, whole
from enumerate.exact.distribution import Distribution
from enumerate.exact.limits import Limit, LimitError, unlimited
from enumerate.exact.magnitude import DEFAULT_DIGITS, Estimate, Magnitude, precision, rounded
from enumerate.exact.randomness import Seed
from enumerate.families.family import Family, class_of
from enumerate.probability.tally import tally
from enumerate.recurrences.laws.models import FORESTS, INCREASING, PLANE, SHAPES
from enumerate.recurrences.laws.multifurcating import FOREST_TOLLS
from enumerate.recurrences.laws.splits import TOLLS, as_high_as
from enumerate.structures.events import Event

Statistic = str | Callable[[Any], Any]

METHODS = ("exact", "inversion", "sampled")
INVERSION_LIMIT = Limit("the inversion", 20_000, advice="Sample instead, with --draws K.")
# Up to here every exact distribution takes a fraction of a second.
QUICKLY_EXACT = 40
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


class NullLaw(ABC):
    method: str

    def __init__(self, family: Family[Any], statistic: Statistic) -> None:
        self.family, self.statistic = family, statistic

    @abstractmethod
    def tails(self, value: Any) -> tuple[Any, Any]:
        """P(X ≤ value) and P(X ≥ value)."""

    @abstractmethod
    def mean(self) -> Any: ...

    @abstractmethod
    def outline(self) -> Distribution:
        """What a plot shows."""


class ListedLaw(NullLaw):
    """An exact distribution that is already known."""

    method = "exact"

    def __init__(self, family: Family[Any], statistic: str, distribution: Distribution) -> None:
        super().__init__(family, statistic)
        self._distribution = distribution

    def tails(self, value: int) -> tuple[mpq, mpq]:
        return self._distribution.cdf(value), self._distribution.sf(value - 1)

    def mean(self) -> mpq:
        return self._distribution.mean()

    def outline(self) -> Distribution:
        return self._distribution


class ExactLaw(ListedLaw):
    """An exact distribution from its recurrence, which is computed only if it is needed."""

    def __init__(self, family: Family[Any], statistic: str) -> None:
        NullLaw.__init__(self, family, statistic)
        class_of(family).distribution_limit(statistic).check(family.n)

    @cached_property
    def _distribution(self) -> Distribution:  # type: ignore[override]
        return self.family.distribution(str(self.statistic))

    def tails(self, value: int) -> tuple[mpq, mpq]:
        model = class_of(self.family).split_model
        if self.statistic == "height" and model in (PLANE, INCREASING, SHAPES):
            # Its recurrence goes up by heights, and few trees are nearly as high as they could be.
            counts = unlimited(lambda n: as_high_as(value + 1, n, model), self.family.n)
            return 1 - mpq(counts[-1], counts[0]), mpq(counts[-2], counts[0])
        return super().tails(value)


def can_invert(family: Family[Any], statistic: Statistic) -> bool:
    model = class_of(family).split_model
    return model is not None and statistic in (
        FOREST_TOLLS if model == FORESTS else (*TOLLS, "height")
    )


class InvertedLaw(NullLaw):
    method = "inversion"

    def __init__(self, family: Family[Any], statistic: str, digits: int) -> None:
        super().__init__(family, statistic)
        INVERSION_LIMIT.check(family.n)
        self._digits, model = digits, class_of(family).split_model
        self._between = cache(self._estimate)
        with precision(digits):
            if statistic == "height":
                from enumerate.probability.heights import HeightTails

                self._law: Any = HeightTails(model, family.n)
            else:
                from enumerate.probability.inversion import Inversion

                self._law = Inversion(model, statistic, family.n)

    def _estimate(self, low: int, high: int) -> Estimate:
        return self._law.between(low, high, 10.0 ** -min(self._digits + 2, 14))

    def _chance(self, spans: list[tuple[int, int]]) -> Magnitude:
        """The spans lie within the range of the statistic."""
        if spans in ([], [(self._law.least, self._law.greatest)]):
            return Magnitude.of(len(spans), self._digits)
        with precision(self._digits):
            logs, errors, proofs = zip(*(self._between(*span) for span in spans))
            log = max(logs) + gmpy2.log(sum(gmpy2.exp(log - max(logs)) for log in logs))
            try:
                return rounded(Estimate(log, max(errors), all(proofs)), self._digits)
            except ValueError:
                raise LimitError(
                    "the inversion cannot tell this chance from 0; try --exact, or --draws K"
                ) from None

    def chance(self, event: Event) -> Magnitude:
        return self._chance(event.spans(self._law.least, self._law.greatest))

    def tails(self, value: int) -> tuple[Magnitude, Magnitude]:
        lower, upper = (self._law.least, value), (value, self._law.greatest)
        return self._chance([lower]), self._chance([upper])

    def mean(self) -> Any:
        if self._law.least == self._law.greatest:
            return mpq(self._law.least)
        with precision(self._digits):
            return rounded(self._law.mean(), self._digits)

    def outline(self) -> Distribution:
        return SampledLaw.drawn(self.family, self.statistic, 4000, seed=0).outline()


class SampledLaw(NullLaw):
    """A tail is (hits + 1)/(draws + 1), which counts the observed tree among the draws."""

    method = "sampled"

    def __init__(
        self, family: Family[Any], statistic: Statistic, frequencies: Mapping[Any, int]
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
        cls, family: Family[Any], statistic: Statistic, draws: int | None, seed: Seed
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


def _usual_method(family: Family[Any], statistic: Statistic, prefers_fractions: bool) -> str:
    trees, n = class_of(family), family.n
    inverts = can_invert(family, statistic) and INVERSION_LIMIT.allows(n)
    if statistic in trees.laws and trees.distribution_limit(str(statistic)).allows(n):
        # The fractions of a model with a parameter soon have thousands of digits.
        is_long = inverts and (trees.split_model.parameter or trees.split_model == FORESTS)
        if n <= QUICKLY_EXACT or not inverts or (prefers_fractions and not is_long):
            return "exact"
    return "inversion" if inverts else "sampled"


def null_law(
    family: Family[Any],
    statistic: Statistic,
    method: str | None,
    draws: int | None,
    seed: Seed,
    digits: int,
    prefers_fractions: bool = True,
) -> NullLaw:
    if method is None:
        method = _usual_method(family, statistic, prefers_fractions) if draws is None else "sampled"
    if method not in METHODS:
        raise unknown("method", str(method), METHODS)
    if method == "sampled":
        return SampledLaw.drawn(family, statistic, draws, seed)
    if draws is not None or callable(statistic):
        what = "a function as the statistic" if callable(statistic) else "a number of draws"
        raise ValueError(f"{what} needs the method sampled, and this is {method}")
    if method == "exact":
        return ExactLaw(family, statistic)
    if not can_invert(family, statistic):
        raise ValueError(
            f"{statistic} of {class_of(family).name} has no inversion; use --exact or --draws K"
        )
    return InvertedLaw(family, statistic, digits)
