"""The double-permutation test of two dendrograms' agreement (Lapointe and Legendre)."""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import permutations as orders
from typing import Any, NamedTuple

from gmpy2 import fac, mpq

from enumerate.exact.arguments import unknown, whole
from enumerate.exact.limits import Limit
from enumerate.exact.progress import track
from enumerate.exact.randomness import Seed, bits_of
from enumerate.families.dendrograms import ranked_gaps
from enumerate.families.ranked import RankedTrees
from enumerate.formats.sources import as_dendrogram
from enumerate.structures.blocks import Array, Block, ints
from enumerate.structures.dendrogram import Dendrogram
from enumerate.structures.labels import positions
from enumerate.structures.level_vectors import tree_of_gaps
from enumerate.structures.statistics import values_of

# Rows of arrangements, and how many arrangements each stands for.
Batch = tuple[Array, int]

STATISTICS = ("cophenetic", "rank", "fork")
DEFAULT_PERMUTATIONS = 9999
EXACT_LIMIT = Limit("the exact test", 8, advice="Use --permutations K instead.")
PERMUTATION_LIMIT = Limit("the permutation test", 10**8, "permutations")

# Far more than the rounding of a correlation, which is about 10^−15.
_TIE = 1e-11
# A batch takes some hundredths of a second.
_BATCH_PAIRS = 20_000_000


class Comparison(NamedTuple):
    """`hits` of `permutations` arrangements agree at least as well as the observed one.

    `p_value` is their ratio if `exact`, and else (hits + 1)/(permutations + 1).
    """

    statistic: float
    p_value: mpq
    standard_error: float
    hits: int
    permutations: int
    exact: bool


def compare(
    first: Any,
    second: Any,
    statistic: str | Callable[[Any, Any], float] = "cophenetic",
    *,
    exact: bool = False,
    permutations: int = DEFAULT_PERMUTATIONS,
    seed: Seed = None,
    tolerance: float | None = None,
) -> Comparison:
    """Test whether two dendrograms agree more than by chance, by permuting the second.

    Each is a `Dendrogram` or anything that `read` takes; leaves are matched by label. The statistic
    is `cophenetic`, `rank` or `fork`, or a function of the two square cophenetic matrices, rows in
    the order of the first one's labels, that grows with agreement.

    >>> a, b = "(((A:1,B:1):2,C:3):3,(D:2,E:2):4);", "(((A:1,C:1):1,B:2):3,(D:4,E:4):1);"
    >>> result = compare(a, b, exact=True)
    >>> round(result.statistic, 6), result.p_value
    (0.812837, mpq(1,36))
    """
    from enumerate.probability.agreement import MEASURES, users_measure

    if not callable(statistic) and statistic not in STATISTICS:
        raise unknown("statistic", str(statistic), STATISTICS)
    permutations = whole(permutations, "the number of permutations", 1)
    fixed, moved = as_dendrogram(first, tolerance), as_dendrogram(second, tolerance)
    places = positions(moved.labels, fixed.labels, "the second dendrogram", "the first dendrogram")
    _check_comparable(fixed, moved, statistic in ("cophenetic", "rank"))
    EXACT_LIMIT.check(fixed.n) if exact else PERMUTATION_LIMIT.check(permutations)

    if callable(statistic):
        measure = users_measure(fixed, moved, statistic)
    else:
        measure = MEASURES[statistic](fixed, moved)
    [observed] = measure(ints([*range(fixed.n - 1), *places]))
    if not math.isfinite(observed):
        raise ValueError(f"the statistic of the two dendrograms is {observed}")
    threshold = observed - _TIE * (abs(observed) if callable(statistic) and observed else 1)
    hits = 0
    for rows, weight in _every(moved.levels) if exact else _drawn(fixed.n, permutations, seed):
        hits += weight * sum(map(threshold.__le__, measure(rows)))
    if exact:
        total = int(fac(fixed.n) * fac(fixed.n - 1))
        return Comparison(observed, mpq(hits, total), 0.0, hits, total, True)
    p_value = mpq(hits + 1, permutations + 1)
    error = math.sqrt(p_value * (1 - p_value) / permutations)
    return Comparison(observed, p_value, error, hits, permutations, False)


def _check_comparable(fixed: Dendrogram, moved: Dendrogram, correlating: bool) -> None:
    if fixed.n < 3:
        raise ValueError(f"a comparison needs 3 leaves or more, and these have {fixed.n}")
    for which, dendrogram in (("first", fixed), ("second", moved)):
        if correlating and len(set(dendrogram.levels)) == 1:
            raise ValueError(
                f"the {which} dendrogram is a star: all its leaves fuse at one level, so its"
                " correlation with anything is undefined"
            )


def _drawn(n: int, permutations: int, seed: Seed) -> Iterator[Batch]:
    bits, batch = bits_of(seed), max(1, _BATCH_PAIRS // (n * (n + 100)))
    for done in track(range(0, permutations, batch), "permutations"):
        yield bits.permutations(ints([n - 1, n]), min(batch, permutations - done)), 1


def _every(levels: Sequence[float]) -> Iterator[Batch]:
    """Each ranked shape once, with every order of the leaves, for its mirror images too."""
    n, rising = len(levels) + 1, sorted(range(len(levels)), key=levels.__getitem__)
    rows = ints(i for leaves in orders(range(n)) for i in (*rising, *leaves))
    for gaps, _ in track(list(ranked_gaps(RankedTrees(n, labeled=False))), "ranked shapes"):
        for column, gap in enumerate(gaps):
            rows[column :: 2 * n - 1] = ints([rising[gap]]) * math.factorial(n)
        [cherries] = values_of(Block.of(tree_of_gaps(gaps)[0]), "cherries")
        yield rows, 2 ** (n - 1 - cherries)
