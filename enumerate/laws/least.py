"""The binary trees that have the least value of a balance index."""

from gmpy2 import comb, mpz

from enumerate.exact.cache import memoised_table
from enumerate.exact.limits import Limit
from enumerate.exact.progress import track
from enumerate.statistics.additive import Additive

_VALUES_LIMIT = Limit("a table of least values", 5_000_000)
_TREES_LIMIT = Limit("a table of the trees with the least value", 10_000)


@memoised_table
def values(n: int, statistic: Additive) -> list[int]:
    """Halving at each node gives them."""
    _VALUES_LIMIT.check(n)
    least, toll = [0, 0], statistic.toll.function
    for m in range(2, n + 1):
        a, b = m // 2, m - m // 2
        least.append(least[a] + least[b] + toll(a, b))
    return least


def counts(n: int, statistic: Additive, kind: str) -> list[mpz]:
    """Of `shapes`, `labeled` or `plane` trees, from 0 leaves. Both sides must be least too."""
    _TREES_LIMIT.check(n)
    least, found = values(n, statistic), [mpz(1), mpz(1)]
    sides = statistic.toll.sides(n)
    assert sides is not None
    smaller, larger = ([a + b for a, b in zip(least, side)] for side in sides[:2])
    for m in track(range(2, n + 1), "sizes"):
        twice = mpz(0)
        for a in [a for a in range(1, m // 2 + 1) if smaller[a] + larger[m - a] == least[m]]:
            pairs = found[a] * found[m - a] * (comb(m, a) if kind == "labeled" else 1)
            twice += 2 * pairs if 2 * a < m else pairs + found[a] * (kind == "shapes")
        found.append(twice if kind == "plane" else twice // 2)
    return found
