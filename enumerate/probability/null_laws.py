"""The distribution of a statistic under a null model, exactly or by inversion."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cache, cached_property
from typing import Any, cast

import gmpy2
from gmpy2 import mpq

from enumerate.exact.distribution import Distribution
from enumerate.exact.limits import Limit, LimitError, unlimited
from enumerate.exact.magnitude import Estimate, Magnitude, precision, rounded
from enumerate.families.family import Family, class_of
from enumerate.laws import height
from enumerate.statistics.additive import Additive
from enumerate.statistics.height import HEIGHT
from enumerate.statistics.statistic import Statistic
from enumerate.structures.events import Event

# A statistic, or any function of a tree.
Measure = Statistic | Callable[[Any], Any]

INVERSION_LIMIT = Limit("the inversion", 20_000, advice="Sample instead, with --draws K.")
# Up to here every exact distribution takes a fraction of a second.
QUICKLY_EXACT = 40


class NullLaw(ABC):
    """The distribution of a statistic over a family. `method` says how it is found."""

    method: str

    def __init__(self, family: Family[Any], statistic: Measure) -> None:
        self.family, self.statistic = family, statistic

    @abstractmethod
    def tails(self, value: Any) -> tuple[Any, Any]:
        """Return P(X ≤ value) and P(X ≥ value)."""

    @abstractmethod
    def mean(self) -> Any:
        """Return the mean, as exactly as the method allows."""

    def outline(self) -> Distribution | None:
        """Return what a plot shows, or None if only the tails are known."""
        return None


class ListedLaw(NullLaw):
    """An exact distribution that is already known."""

    method = "exact"

    def __init__(
        self, family: Family[Any], statistic: Statistic, distribution: Distribution
    ) -> None:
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

    def __init__(self, family: Family[Any], statistic: Statistic) -> None:
        NullLaw.__init__(self, family, statistic)
        class_of(family).check_distribution(family.n, statistic)

    @cached_property
    def _distribution(self) -> Distribution:  # type: ignore[override]
        return class_of(self.family).distribution(self.family.n, self.statistic)

    def tails(self, value: int) -> tuple[mpq, mpq]:
        model = class_of(self.family).null_model
        if self.statistic == HEIGHT and model in height.BY_SERIES:
            # Its recurrence goes up by heights, and few trees are nearly as high as they could be.
            counts = unlimited(
                lambda n: height.counts_of_at_least_height(value + 1, n, model), self.family.n
            )
            return 1 - mpq(counts[-1], counts[0]), mpq(counts[-2], counts[0])
        return super().tails(value)


def can_invert(family: Family[Any], statistic: Statistic) -> bool:
    """Tell whether the statistic's tails can be found in floating point for this family."""
    model = class_of(family).null_model
    if model is None or not statistic.is_inverted:
        return False
    return model.is_binary or (statistic.toll is not None and not statistic.needs_binary)


class InvertedLaw(NullLaw):
    """A distribution whose tails are computed in floating point, one at a time."""

    method = "inversion"

    def __init__(self, family: Family[Any], statistic: Statistic, digits: int) -> None:
        super().__init__(family, statistic)
        INVERSION_LIMIT.check(family.n)
        self._digits, model = digits, class_of(family).null_model
        self._between = cache(self._estimate)
        with precision(digits):
            if statistic == HEIGHT:
                from enumerate.laws.height_tails import HeightTails

                self._law: Any = HeightTails(model, family.n)
            else:
                from enumerate.laws.inversion import Inversion

                self._law = Inversion(model, cast(Additive, statistic), family.n)

    def _estimate(self, low: int, high: int) -> Estimate:
        """Estimate P(low ≤ X ≤ high), to two spare digits as far as doubles allow."""
        return self._law.between(low, high, 10.0 ** -min(self._digits + 2, 14))

    def _probability_of_spans(self, spans: list[tuple[int, int]]) -> Magnitude:
        """Add up the probabilities of disjoint spans within the range of the statistic."""
        if spans in ([], [(self._law.least, self._law.greatest)]):
            return Magnitude.of(len(spans), self._digits)
        with precision(self._digits):
            logs, errors, proofs = zip(*(self._between(*span) for span in spans))
            largest = max(logs)
            log = largest + gmpy2.log(sum(gmpy2.exp(log - largest) for log in logs))
            try:
                return rounded(Estimate(log, max(errors), all(proofs)), self._digits)
            except ValueError:
                raise LimitError(
                    "the inversion cannot tell this chance from 0; try --exact, or --draws K"
                ) from None

    def chance(self, event: Event) -> Magnitude:
        """Return the probability of an event."""
        return self._probability_of_spans(event.spans(self._law.least, self._law.greatest))

    def tails(self, value: int) -> tuple[Magnitude, Magnitude]:
        lower, upper = (self._law.least, value), (value, self._law.greatest)
        return self._probability_of_spans([lower]), self._probability_of_spans([upper])

    def mean(self) -> Any:
        if self._law.least == self._law.greatest:
            return mpq(self._law.least)
        with precision(self._digits):
            return rounded(self._law.mean(), self._digits)
