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
    """Return the least value of the index for 0 to n leaves.

    The tree that splits its leaves as evenly as possible at every node attains it.
    """
    _VALUES_LIMIT.check(n)
    least, toll = [0, 0], statistic.toll.function
    for m in range(2, n + 1):
        a, b = m // 2, m - m // 2
        least.append(least[a] + least[b] + toll(a, b))
    return least


def counts(n: int, statistic: Additive, kind: str) -> list[mpz]:
    """Count the trees that attain the least value, for 0 to n leaves.

    `kind` is "shapes", "labeled" or "plane". In such a tree, each subtree of the root also has
    the least value for its size.
    """
    if kind not in ("shapes", "labeled", "plane"):
        raise ValueError(f"the kind of tree must be shapes, labeled or plane, not {kind!r}")
    _TREES_LIMIT.check(n)
    least, tree_counts = values(n, statistic), [mpz(1), mpz(1)]
    sides = statistic.toll.sides(n)
    assert sides is not None
    smaller, larger = ([a + b for a, b in zip(least, side)] for side in sides[:2])
    for m in track(range(2, n + 1), "sizes"):
        # The number of ordered pairs of sides, which counts each unordered tree twice.
        ordered = mpz(0)
        best_splits = [a for a in range(1, m // 2 + 1) if smaller[a] + larger[m - a] == least[m]]
        for a in best_splits:
            pairs = tree_counts[a] * tree_counts[m - a] * (comb(m, a) if kind == "labeled" else 1)
            ordered += 2 * pairs if 2 * a < m else pairs
            if 2 * a == m and kind == "shapes":
                # A pair of equal shapes has only one order.
                ordered += tree_counts[a]
        tree_counts.append(ordered if kind == "plane" else ordered // 2)
    return tree_counts
