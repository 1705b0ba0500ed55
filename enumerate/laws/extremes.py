"""The least and the greatest value of a statistic, by the same recurrence as its distribution."""

from typing import Any

from enumerate.exact.cache import memoised
from enumerate.exact.limits import Limit
from enumerate.exact.progress import track
from enumerate.statistics.statistic import Statistic
from enumerate.statistics.tolls import Sides, Toll

_LIMIT = Limit("finding the extremes of a statistic", 5_000)
_LIMIT_BY_SIDES = _LIMIT._replace(size=100_000)
# Up to here, Python's own integers are quicker than importing NumPy.
_LARGEST_WITHOUT_NUMPY = 1_000


@memoised
def extremes(
    statistic: Statistic, n: int, binary: bool = True, rooted: bool = True
) -> tuple[int, int] | tuple[()]:
    """Return the least and the greatest value on n leaves, or () if no method is known."""
    if known := statistic.known_extremes(n, binary, rooted):
        return known
    if statistic.toll is None or not (binary and rooted):
        return ()
    return by_recurrence(statistic.toll, n)


def by_recurrence(toll: Toll, n: int) -> tuple[int, int]:
    """Return the extremes over binary trees: at the best split, both sides are extreme too."""
    # A toll without sides has the lower limit, and a refusal must name that one.
    if n > _LARGEST_WITHOUT_NUMPY and toll.sides(_LARGEST_WITHOUT_NUMPY) is not None:
        _LIMIT_BY_SIDES.check(n)
        if (sides := toll.sides(n)) is not None:
            return _by_sides(sides, n)
    _LIMIT.check(n)
    least, greatest = [0, 0], [0, 0]
    for m in track(range(2, n + 1), "extremes"):
        row = toll.row(m)
        for values, best in ((least, min), (greatest, max)):
            values.append(best(map(sum, zip(row, values[1:], reversed(values)))))
    return least[n], greatest[n]


def _by_sides(sides: Sides, n: int) -> tuple[int, int]:
    """Return the extremes for a toll that is a sum over the two sides, using NumPy."""
    import numpy as np

    def extreme(best: Any) -> int:
        # Each size's value is added to its two tolls as soon as it is known.
        smaller, larger = (np.array(side, dtype=np.int64) for side in sides[:2])
        value = 0
        for m in track(range(2, n + 1), "extremes"):
            totals = smaller[1 : m // 2 + 1] + larger[m - 1 : (m - 1) // 2 : -1]
            if m % 2 == 0:
                totals[-1] += sides.tie
            value = best(totals)
            smaller[m] += value
            larger[m] += value
        return int(value) + sides.offset

    return extreme(np.min), extreme(np.max)
