"""Draws in which a member has a probability proportional to W^value.

A draw first chooses a value, in proportion to its count times W^value, and then a uniform rank
among the members with that value, which the strategies of `Family.where` turn into a member.
"""

import math
from bisect import bisect_right
from collections.abc import Sequence
from itertools import accumulate
from typing import TYPE_CHECKING

from gmpy2 import mpq, mpz

from enumerate.exact.cache import memoised
from enumerate.exact.limits import Limit
from enumerate.exact.randomness import Source, below, bernoulli, uniform_rank
from enumerate.families.by_value.conditioned import Conditioned, frequencies, within_values
from enumerate.families.by_value.strategies import Located
from enumerate.families.by_value.weights import Weight, not_integer_error
from enumerate.families.combinatorial_class import CombinatorialClass
from enumerate.statistics.statistic import NotIntegerError
from enumerate.structures.blocks import Block
from enumerate.structures.events import Event

if TYPE_CHECKING:
    from enumerate.kernels.bits import Bits

# The bounds on the weights of the values span at most this many bits.
_BOUND_BITS = 64
# This is far above the rounding error of the logarithm of a weight within the limit on powers.
_LOG_MARGIN = 0.01


class _ValueChoice:
    """An exact choice of a value by rejection, which needs no table of the exact weights.

    Floats give a power of two above each weight. A value is proposed in proportion to that bound,
    and accepted with the exact ratio of its weight to the bound, so about half the time or more.
    """

    def __init__(self, counts: Sequence[tuple[int, mpz]], weight: Weight) -> None:
        self._counts, self._factor, self._least = counts, weight.factor, counts[0][0]
        weight.bits_of_power(counts[-1][0] - self._least)
        top, bottom = int(self._factor.numerator), int(self._factor.denominator)
        slope = math.log2(top) - math.log2(bottom)
        exponents = [
            math.ceil(math.log2(int(count)) + (value - self._least) * slope + _LOG_MARGIN)
            for value, count in counts
        ]
        floor = max(exponents) - _BOUND_BITS
        self._exponents = [max(exponent, floor) for exponent in exponents]
        self._sums = list(accumulate(1 << (exponent - floor) for exponent in self._exponents))

    def __sizeof__(self) -> int:
        # An estimate of the bytes that the two lists take, for the cache.
        return 100 * len(self._sums)

    def draw(self, rng: Source) -> Located:
        """Draw a value, and a uniform rank among the members that have it."""
        while True:
            index = bisect_right(self._sums, below(rng, self._sums[-1]))
            value, count = self._counts[index]
            weight = count * self._factor ** (value - self._least)
            if bernoulli(rng, weight / mpq(2) ** self._exponents[index]):
                return value, uniform_rank(rng, count)


@memoised
def _value_choice(
    unconditioned: CombinatorialClass, n: int, weight: Weight, events: tuple[Event, ...]
) -> _ValueChoice:
    return _ValueChoice(frequencies(unconditioned, n, weight.statistic, events), weight)


class Weighted(Conditioned):
    """The members of a class, which may itself be conditioned, drawn by their weights."""

    def __init__(self, unweighted: CombinatorialClass, weight: Weight) -> None:
        events: tuple[Event, ...] = ()
        if isinstance(unweighted, Conditioned):
            events = unweighted.events
            if unweighted.subject != weight.statistic:
                raise ValueError(
                    "no recurrence follows two statistics at once, so the event and the weight"
                    f" must be on the same one, not on {unweighted.subject} and {weight.statistic}"
                )
        unconditioned = unweighted.unrestricted()
        if unconditioned.find_law(weight.statistic) is None:
            known = ", ".join(map(str, unconditioned.exact_laws())) or "none"
            raise ValueError(
                f"weighted draws need the exact distribution of {weight.statistic}, which"
                f" {unconditioned.name} lack. Known for them: {known}"
            )
        super().__init__(unconditioned, weight.statistic, events, "")
        self.name = f"{unweighted.name} weighted by {weight.statistic}"
        self._unweighted, self._weight = unweighted, weight
        self._shortcut = None if events else unconditioned.ranking_by(weight.statistic).weighted

    def check_drawn(self, n: int) -> None:
        if self._shortcut is not None:
            self.unconditioned.check_drawn(n)
            return
        Limit(f"sampling {self.name}", self.largest_drawn).check(n)
        self.unconditioned.check_ranked(n)
        try:
            is_empty = self.is_empty(n)
        except NotIntegerError:
            raise not_integer_error(self.subject) from None
        if is_empty:
            raise self._unweighted.emptiness(n)

    def drawn(self, n: int, bits: "Bits", rows: int) -> Block:
        if self._shortcut is not None:
            return self._shortcut(n, self._weight.factor, bits, rows)
        choice = _value_choice(self.unconditioned, n, self._weight, self.events)
        located = [choice.draw(bits) for _ in range(rows)]
        return within_values(self.unconditioned, n, self.subject).unranked(located)
