"""The probability that several disjoint groups are all clades, under a splitting model.

Let F(S, j) be that probability for a tree of m leaves: the groups S, and j other leaves. The root
must send each group whole to one side, so G(S, j) = F(S, j)·unit(m)·m!/j! obeys

    G(S, j) = Σ weight(a, b)·G(T, i)·G(S − T, j − i)

over the subsets T of S and i ≤ j, where the two sides have a, b > 0 leaves. A lone group of k has
G = unit(k)·k!, and G(∅, j) = unit(j). Groups of one size are interchangeable, so S is written as
the number of groups of each size.
"""

from collections import Counter
from collections.abc import Sequence
from itertools import product
from math import comb, prod
from operator import mul, sub
from typing import TYPE_CHECKING, Any

from gmpy2 import fac, mpq

from enumerate.exact.limits import Limit
from enumerate.exact.progress import track

if TYPE_CHECKING:
    from enumerate.null_models.splitting import SplitChances

_STEP_LIMIT = Limit("the probability of several clades under this model", 3_000_000, "steps")
_SIZE_LIMIT = Limit("the probability of several clades under this model", 2000)

Groups = tuple[int, ...]


def checked_steps(n: int, sizes: Sequence[int]) -> int:
    """Return the steps of the recurrence, or raise a LimitError if it would take too long."""
    _SIZE_LIMIT.check(n)
    pairs_of_subsets = prod(comb(count + 2, 2) for count in Counter(sizes).values())
    steps = pairs_of_subsets * comb(n - sum(sizes) + 2, 2)
    _STEP_LIMIT.check(steps)
    return steps


def _subsets(groups: Groups) -> list[Groups]:
    """List the subsets of some groups, each after its own subsets."""
    return list(product(*(range(count + 1) for count in groups)))


class JointClades:
    """The table of G for groups of the given sizes among n leaves."""

    def __init__(self, chances: "SplitChances", n: int, sizes: Sequence[int]) -> None:
        counts = Counter(sizes)
        self._chances, self._others = chances, n - sum(sizes)
        self._sizes, self._all = list(counts), tuple(counts.values())
        empty, *subsets = _subsets(self._all)
        self._table = {empty: chances.units[: self._others + 1]}
        for groups in subsets:
            self._fill_row(groups)

    def _leaves_in(self, groups: Groups) -> int:
        return sum(map(mul, groups, self._sizes))

    def _fill_row(self, groups: Groups) -> None:
        chances, grouped = self._chances, self._leaves_in(groups)
        row = self._table[groups] = [mpq(0)] * (self._others + 1)
        if sum(groups) == 1:
            row[0] = chances.units[grouped] * fac(grouped)
        divisions = []
        for left in _subsets(groups):
            # A division and its mirror image contribute the same.
            if left <= (right := tuple(map(sub, groups, left))):
                ways = prod(map(comb, groups, left)) * (1 if left == right else 2)
                divisions.append((ways, self._leaves_in(left), left, right))
        for j in track(range(self._others + 1), "clades"):
            m = grouped + j
            scale, size_scale = chances.scales[m], chances.size_scales[m]
            for ways, least, left, right in divisions:
                # An empty side contributes nothing, because unit(0) = 0.
                terms = list(map(mul, self._table[left], self._table[right][j::-1]))
                row[j] += ways * scale * sum(terms)
                if size_scale:
                    sized = (a * (m - a) * term for a, term in enumerate(terms, least))
                    row[j] += ways * size_scale * sum(sized)

    def probability(self, without: int | None = None) -> Any:
        """Return F for all the groups, or for the tree that lacks one group of size `without`."""
        groups = tuple(count - (size == without) for size, count in zip(self._sizes, self._all))
        m = self._leaves_in(groups) + self._others
        return self._table[groups][-1] * fac(self._others) / (self._chances.units[m] * fac(m))
