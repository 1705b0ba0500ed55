"""Whether two trees share more triplets or quartets than chance.

The null distribution is that of the number of triplets or quartets that a uniform binary tree
resolves as the first tree does. Small trees are compared with every binary tree, and larger ones
with a sample.
"""

from array import array
from collections import Counter
from collections.abc import Iterator
from functools import cached_property
from itertools import chain, islice, product
from typing import Any, NamedTuple

from gmpy2 import mpq

from enumerate.exact.arguments import checked_int
from enumerate.exact.distribution import Distribution
from enumerate.exact.limits import Limit
from enumerate.exact.progress import track
from enumerate.exact.randomness import Seed, bits_of
from enumerate.kernels import kernels
from enumerate.probability.results import (
    ProbabilityResult,
    requested_method,
    result_with,
    sampled_p_value,
)
from enumerate.structures.blocks import Block
from enumerate.structures.subtree_distances import (
    PAIRS_PER_CALL,
    SubtreeDistances,
    overlap_counts,
    steps_of_comparison,
    subtree_count,
)

# Both limits allow the same 135,135 binary trees.
_TRIPLET_LIMIT = Limit("the exact distribution of triplet distances", 8)
_QUARTET_LIMIT = Limit("the exact distribution of quartet distances", 9)
# Past this size, even the 19 draws that can give p = 0.05 take more than a few seconds.
SAMPLING_LIMIT = Limit("the default sample of triplet or quartet distances", 5000)
# A draw costs about n² steps, and the default sample has this many in all.
_DEFAULT_STEPS = 3 * 10**8
_WORK_LIMIT = Limit(
    "a sample of triplet or quartet distances", 10**11, "steps", "Ask for fewer draws."
)
_FEWEST_DRAWS, _MOST_DRAWS = 19, 99_999
_TREES_PER_BLOCK = 10_000


class _DistanceFields(NamedTuple):
    distance: int
    maximum: int
    p_value: Any


class SubtreeCloseness(ProbabilityResult, _DistanceFields):
    """The result of `distance_significance` for the triplet or the quartet distance.

    Parameters
    ----------
    distance : int
        The number of triplets or quartets on which the trees differ.
    maximum : int
        The number of all triplets or quartets.
    p_value : mpq or None
        The probability that a uniform binary tree resolves at least as many of them as the first
        tree does. It is None past 5000 leaves, unless a sample is asked for.

    Attributes
    ----------
    method, draws, interval, proven
        How the probability was found, the number of draws and the 95% interval if it was
        sampled, and whether it is exact.

    Examples
    --------
    >>> from enumerate import distance_significance
    >>> distance_significance("((a,b),c);", "((a,b),c);", metric="triplet")
    SubtreeCloseness(distance=0, maximum=1, p_value=mpq(1,3))
    """


class SubtreeLaw:
    """The distribution of the triplets or quartets that a tree shares with a uniform binary tree.

    It depends only on the shape of the tree. `method` is None if the tree is too large to test.
    """

    def __init__(
        self,
        tree: Block,
        quartets: bool,
        method: str | None = None,
        draws: int | None = None,
        seed: Seed = None,
    ) -> None:
        self._tree, self._quartets, self._seed = tree, quartets, seed
        self.n = n = tree.arities.count(0)
        exact_limit = _QUARTET_LIMIT if quartets else _TRIPLET_LIMIT
        self.method = requested_method(method, ("exact", "sampled"), draws)
        if self.method == "exact":
            exact_limit.check(n)
        elif self.method is None and exact_limit.allows(n):
            self.method = "exact"
        elif SAMPLING_LIMIT.allows(n):
            self.method = "sampled"
        if draws is None:
            draws = min(max(_DEFAULT_STEPS // n**2 - 1, _FEWEST_DRAWS), _MOST_DRAWS)
        self._draws = checked_int(draws, "draws", 1)
        if self.method == "sampled":
            _WORK_LIMIT.check(self._draws * steps_of_comparison(n))

    def _all_trees(self) -> Iterator[Block]:
        # An unrooted tree is a rooted one with one more leaf at its root.
        adds_leaf = self._quartets and self.n > 2
        n = self.n - 1 if adds_leaf else self.n
        choices = product(*map(range, range(1, 2 * n - 2, 2)))
        while rows := list(islice(choices, _TREES_PER_BLOCK)):
            arrays = kernels.growth.grafted(array("q", chain.from_iterable(rows)), n, len(rows))
            yield Block(*(kernels.growth.attach_leaf_at_root(*arrays) if adds_leaf else arrays))

    def _drawn_trees(self) -> Iterator[Block]:
        # Every unrooted binary tree has 2n − 3 rootings, so rooted draws serve quartets too.
        bits, radices = bits_of(self._seed), array("q", range(1, 2 * self.n - 2, 2))
        step = min(max(PAIRS_PER_CALL // self.n**2, 1), _TREES_PER_BLOCK)
        for done in track(range(0, self._draws, step), "groups of draws"):
            rows = min(step, self._draws - done)
            yield Block(*kernels.growth.grafted(bits.digits(radices, rows), self.n, rows))

    @cached_property
    def _counts(self) -> Counter[int]:
        """The number of binary trees, among all or those drawn, for each shared count."""
        counts: Counter[int] = Counter()
        for block in self._all_trees() if self.method == "exact" else self._drawn_trees():
            counts.update(overlap_counts(self._tree, block, self._quartets)[0])
        return counts

    def distribution(self) -> Distribution:
        """Return the number of binary trees at each distance."""
        total = subtree_count(self.n, self._quartets)
        return Distribution({total - shared: count for shared, count in self._counts.items()})

    def closeness(self, pair: SubtreeDistances) -> SubtreeCloseness:
        """Return the distance of a pair whose first tree has this law, and its p-value."""
        distance, shared = pair.compared(0, 1)
        if self.method is None:
            return result_with(SubtreeCloseness, distance, pair.total, None, proven=False)
        hits = sum(count for value, count in self._counts.items() if value >= shared)
        if self.method == "exact":
            details = {
                "p_value": mpq(hits, self._counts.total()),
                "method": "exact",
                "proven": True,
            }
        else:
            details = sampled_p_value(hits, self._draws)._asdict()
        return result_with(SubtreeCloseness, distance, pair.total, **details)
