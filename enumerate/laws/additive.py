"""The exact distribution and moments of any additive statistic under any binary model.

Both follow the recurrence of `null_models/model.py`. The distribution is a polynomial, which is
evaluated at roots of unity modulo many primes and then interpolated.
"""

from array import array
from collections.abc import Sequence
from itertools import chain
from operator import add, mul
from typing import Any, NamedTuple

from gmpy2 import divm, lcm, mpq, mpz

from enumerate.exact.cache import memoised
from enumerate.exact.limits import Limit, LimitError
from enumerate.exact.polynomials import PowerSums
from enumerate.exact.progress import track
from enumerate.exact.series import dot
from enumerate.kernels import kernels
from enumerate.laws.extremes import extremes
from enumerate.laws.law import Counts, Moments, from_sums
from enumerate.null_models.model import NullModel
from enumerate.statistics.additive import Additive

# A call of the kernel takes about a tenth of a second, so that Ctrl-C gets through.
_PRODUCTS_AT_ONCE = 10**9
# A toll that is not separated by sides makes each product this many times as slow.
_COST_OF_A_GENERAL_TOLL = 8
# A distribution of w values on n leaves costs about w·n³, and more under a parameter, whose
# fractions are longer. These bounds allow about ten seconds.
_MOST_VALUES, _MOST_WORK, _MOST_WORK_WITH_PARAMETER = 2_000_000, 10**11, 3 * 10**9
# The kernels hold values in signed 64-bit words, so no raised limit admits a wider range.
_WIDEST_RANGE = 2**62
# The kernel takes its scales in Montgomery form, that is, multiplied by 2^32.
_MONTGOMERY_BITS = 32
_SAMPLE_INSTEAD = "Sample it instead, with draws= in `tally` or `significance`."


class _Recurrence(NamedTuple):
    """The arguments of `kernels.modular.split_values`, before they are reduced by a prime."""

    smaller: Sequence[int]
    larger: Sequence[int]
    pairs: Sequence[int]
    scales: Sequence[mpq]
    size_scales: Sequence[mpq]
    has_twins: bool

    def values(self, powers: Any, prime: int) -> Any:
        """Return the polynomial's values at the given powers of a root of unity."""
        size, tile = len(powers), kernels.modular.TILE
        tolls = [array("q", [toll % size for toll in table]) for table in self[:3]]
        scales = [
            array("I", [divm(x.numerator << _MONTGOMERY_BITS, x.denominator, prime) for x in table])
            for table in (self.scales, self.size_scales)
        ]
        products = tile * len(self.scales) ** 2 * (_COST_OF_A_GENERAL_TOLL if self.pairs else 1)
        values, most_tiles = array("I"), max(1, _PRODUCTS_AT_ONCE // products)
        while (tiles := min(most_tiles, (size - len(values)) // tile)) > 0:
            values += kernels.modular.split_values(
                powers, len(values), tiles, prime, *tolls, *scales, self.has_twins
            )
        return values


def value_range(statistic: Additive, n: int) -> tuple[int, int]:
    """Return the least and the greatest value on the binary trees of n leaves."""
    bounds = extremes(statistic, n)
    assert bounds
    return bounds


def check_width(n: int, statistic: Additive, model: NullModel) -> None:
    """Refuse a distribution whose range of values makes it too costly."""
    least, greatest = value_range(statistic, n)
    work = _MOST_WORK if model.counts_trees else _MOST_WORK_WITH_PARAMETER
    job = f"at {n} leaves the range of {statistic} is too wide: its exact distribution"
    limit = Limit(job, min(_MOST_VALUES, work // n**3), "possible values", _SAMPLE_INSTEAD)
    if greatest - least > _WIDEST_RANGE:
        raise LimitError(f"{job} cannot be computed. {_SAMPLE_INSTEAD}")
    limit.check(greatest - least + 1)


@memoised
def counts(n: int, statistic: Additive, model: NullModel) -> Counts:
    """Return the probability of each value from the least, times the model's total."""
    from enumerate.exact.modular import interpolated

    least, greatest = value_range(statistic, n)
    sides = statistic.toll.sides(n)
    if sides is None or sides.tie:
        rows = map(statistic.toll.row, range(2, n + 1))
        tolls, offset = ([0] * (n + 1), [0] * (n + 1), list(chain.from_iterable(rows))), 0
    else:
        tolls, offset = (sides.smaller, sides.larger, []), sides.offset
    scales, size_scales = model.scales(n, mpq(1))
    recurrence = _Recurrence(
        *tolls, scales, size_scales if any(size_scales) else [], not model.has_labels
    )
    total = model.total(n)
    denominators = lcm(*(scale.denominator for scale in (*scales, *size_scales)))
    factor = total / model.units(n, mpq(1))[n]
    degree, lowest = greatest - least, least - offset
    return tuple(
        interpolated(recurrence.values, degree, total, n + 1, denominators, factor, lowest)
    )


@memoised
def moments(n: int, statistic: Additive, model: NullModel) -> Moments:
    """Return the mean and the variance, in O(n²) operations whatever the range of the tolls."""
    # For each size from 1: the weight of its trees, and their weighted values and squared values.
    weights: list[Any] = [mpz(1)]
    totals: list[Any] = [mpz(0)]
    squares: list[Any] = [mpz(0)]
    for m, ways in zip(track(range(2, n + 1), "moments"), model.split_weights(n)):
        tolls = statistic.toll.row(m)
        left_weights, left_totals = list(map(mul, ways, weights)), list(map(mul, ways, totals))
        # For each split, the weight of its trees and the weighted values of their two sides.
        split_totals = list(map(mul, left_weights, reversed(weights)))
        side_values = list(
            map(add, map(mul, left_totals, reversed(weights)), map(mul, left_weights, totals[::-1]))
        )
        toll_values = list(map(mul, tolls, split_totals))
        square = dot(map(mul, ways, squares), reversed(weights))
        square += dot(left_weights, reversed(squares)) + 2 * dot(left_totals, reversed(totals))
        square += 2 * dot(tolls, side_values) + dot(tolls, toll_values)
        sums = PowerSums(sum(split_totals), sum(side_values) + sum(toll_values), square)
        if not model.has_labels and m % 2 == 0:
            half = PowerSums(weights[m // 2 - 1], totals[m // 2 - 1], squares[m // 2 - 1])
            sums += (half * half + half.stretched(2)).over(2).shifted(tolls[-1])
        weights.append(sums.count)
        totals.append(sums.total)
        squares.append(sums.squares)
    return from_sums(weights[-1], totals[-1], squares[-1])
