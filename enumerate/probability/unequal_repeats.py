"""The probability of a repeat among draws from a model whose trees are not equally likely.

K draws all differ with probability Σ g_i·K!/(K − i)!, where Σ g_i·x^i = Π (1 + p·x)·e^(−p·x)
over the members. Its logarithm needs only their power sums S_j = Σ p^j, which the splits give.
"""

import math
from collections.abc import Callable
from functools import cache
from heapq import nlargest
from itertools import count
from typing import Any

import gmpy2
from gmpy2 import comb, mpfr

from enumerate.exact.limits import Limit
from enumerate.exact.magnitude import Estimate
from enumerate.exact.progress import track
from enumerate.exact.series import dot
from enumerate.null_models.model import NullModel
from enumerate.null_models.splitting import SplitChances

SIZE_LIMIT = Limit("the chance of a repeat under a model", 1_000)
_WORK_LIMIT = Limit("the chance of a repeat under a model", 40_000_000, "terms")
# Past this many expected pairs of equal draws, a repeat is almost sure, and is only bounded.
MOST_PAIRS = 60
# That bound counts at most this many independent runs of draws, which keeps it from underflowing.
_MOST_RUNS = 10**4


class Members:
    """The topologies or shapes of n leaves under a model, in the number type of `one`."""

    def __init__(self, model: NullModel, n: int, labeled: bool, one: Any) -> None:
        self._n, self._labeled, self._one = n, labeled, one
        split_probabilities = SplitChances(model, n, one)

        def split(m: int, a: int) -> tuple[Any, Any]:
            ways = comb(m, a) if labeled else 1
            return ways, 2 * split_probabilities(a, m - a) / ways

        # For each size and smaller side: the ways to choose its leaves, and its probability.
        self._splits = [[split(m, a) for a in range(1, m // 2 + 1)] for m in range(n + 1)]
        self._power_sums: Callable[[int, int], list[Any]] = cache(self._compute_power_sums)

    def _compute_power_sums(self, j: int, n: int) -> list[Any]:
        """Return the power sum S_j for each number of leaves up to n."""
        sums = [self._one] * 2
        twins = [] if self._labeled or n < 2 else self._power_sums(2 * j, n // 2)
        for m in range(2, n + 1):
            terms = [
                ways * probability**j * sums[a] * sums[m - a]
                for a, (ways, probability) in enumerate(self._splits[m], 1)
            ]
            if m % 2 == 0:
                terms[-1] /= 2
                if twins:
                    power = self._splits[m][-1][1] ** j
                    terms[-1] += (power / 2**j - power / 2) * twins[m // 2]
            sums.append(sum(terms))
        return sums

    def power_sum(self, j: int) -> Any:
        """Return S_j, the sum of the j-th powers of the members' probabilities."""
        return self._power_sums(j, self._n)[-1]

    def likeliest(self) -> Any:
        """Return the probability of the likeliest member.

        Two equal shapes can be joined in only one order, which halves their probability. The
        runners-up of each size are therefore kept too.
        """
        kept = 1 if self._labeled else self._n.bit_length() + 1
        best = [[self._one], [self._one]]
        for m in range(2, self._n + 1):
            found: list[Any] = []
            for a, (_, probability) in enumerate(self._splits[m], 1):
                if len(found) == kept and probability * best[a][0] * best[m - a][0] <= found[-1]:
                    continue
                has_equal_sides = 2 * a == m and not self._labeled
                found += [
                    probability * left * right / (2 if has_equal_sides and i == k else 1)
                    for i, left in enumerate(best[a])
                    for k, right in enumerate(best[m - a])
                    if i <= k or not has_equal_sides
                ]
                found = nlargest(kept, found)
            best.append(found)
        return best[-1][0]

    def repeat(self, draws: int, terms: int) -> Any:
        """Return the probability of any repeat, from the first `terms` terms of the sum."""
        _WORK_LIMIT.check(terms * (self._n**2 // 2 + terms))
        signed, series, falling, total = [0], [self._one, 0], draws, 0
        for i in track(range(2, min(terms, draws) + 1), "power sums"):
            signed.append(self.power_sum(i) * (-1) ** (i - 1))
            series.append(dot(signed, reversed(series)) / i)
            falling *= draws - i + 1
            total -= series[-1] * falling
        return total

    def estimated_repeat(self, draws: int, digits: int) -> Estimate:
        """Estimate the probability of any repeat, with enough terms for `digits` digits.

        Since |(1 + z)·e^−z| ≤ e^(|z|²/2), term i is at most (2eλ/i)^(i/2), where λ = K²·S_2/2.
        """
        run_length = min(draws, int(gmpy2.sqrt(2 * MOST_PAIRS / self.power_sum(2))))
        pairs = run_length**2 * self.power_sum(2) / 2
        wanted = min(pairs, 1) * mpfr(10) ** (-digits - 10)
        start = int(8 * math.e * pairs) + 3
        terms = next(i for i in count(start) if (2 * math.e * pairs / i) ** (i / 2) < wanted)
        probability = self.repeat(run_length, terms)
        if run_length == draws:
            return Estimate(gmpy2.log(probability), 4 * wanted / probability)
        # Each run of `run_length` draws is an independent opportunity for a repeat.
        return Estimate(
            mpfr(0), 2 * (1 - probability + 4 * wanted) ** min(draws // run_length, _MOST_RUNS)
        )
