"""Distances between trees, and whether two trees are closer than chance.

The null distribution of the Robinson-Foulds distance comes from `recurrences.shared_clusters`,
which counts the binary trees by the number of clusters that they share with a given tree. Those of
the triplet and quartet distances are in `subtree_laws.py`.
"""

from collections.abc import Sequence
from functools import cached_property
from math import comb
from typing import TYPE_CHECKING, Any, NamedTuple

import gmpy2
from gmpy2 import double_fac, mpfr, mpq

from enumerate.exact.distribution import Distribution
from enumerate.exact.limits import Limit
from enumerate.exact.magnitude import (
    DEFAULT_DIGITS,
    Estimate,
    Magnitude,
    checked_digits,
    precision,
    rounded,
)
from enumerate.exact.progress import track
from enumerate.exact.randomness import Seed
from enumerate.probability.results import ProbabilityResult, requested_method
from enumerate.probability.subtree_laws import SubtreeCloseness, SubtreeLaw
from enumerate.recurrences import shared_clusters
from enumerate.structures.labels import check_distinct
from enumerate.structures.metrics import (
    LENGTH_METRICS,
    SUBTREE_METRICS,
    check_has_null,
    distances_among,
    uses_roots,
)
from enumerate.structures.nodes import Nodes, rooted_above
from enumerate.structures.pairs import RobinsonFouldsDistances, common_taxa, numbered_alike
from enumerate.structures.rerooting import pruned
from enumerate.structures.subtree_distances import SubtreeDistances, steps_of_comparison
from enumerate.structures.tree import TreeSource, as_tree, nodes_of, trees_in_order

if TYPE_CHECKING:
    from numpy.typing import NDArray

FRACTION_LIMIT = Limit("the exact distribution of distances", 400, advice="Use --approx.")
DECIMAL_LIMIT = Limit("the p-value of a distance", 10_000)
_PAIRS_LIMIT = Limit("a matrix of distances", 20_000, "trees")
# The other metrics take twice the bytes for an entry, and compare one pair of trees at a time.
_METRIC_PAIRS_LIMIT = Limit("a matrix of distances other than rf", 10_000, "trees")
_FEWER_TREES = "Give fewer trees, or compare one tree with all the others."
_SUBTREE_MATRIX_LIMIT = Limit(
    "a matrix of triplet or quartet distances", 10**11, "steps", _FEWER_TREES
)
_LENGTH_MATRIX_LIMIT = Limit(
    "a matrix of distances with branch lengths", 2 * 10**9, "pairs times leaves", _FEWER_TREES
)
# The estimated relative error that each leaf adds to a count in floating point.
_ERROR_PER_LEAF = 2.0**-46
_METHODS = ("exact", "approx")
_PAIR = ("the first tree", "the second tree")


class _ClosenessFields(NamedTuple):
    rf: int
    maximum: int
    p_value: Any


class Closeness(ProbabilityResult, _ClosenessFields):
    """The result of `distance_significance`: a distance and its p-value.

    Parameters
    ----------
    rf : int
        The Robinson-Foulds distance.
    maximum : int
        What the distance would be if the trees shared nothing.
    p_value : mpq, Magnitude or None
        The probability that a uniform binary tree shares at least as much with the first tree.
        By default it is a fraction, a `Magnitude` past 400 leaves, and None past 10,000.

    Attributes
    ----------
    method, draws, interval, proven
        How the probability was found, the number of draws and the 95% interval if it was
        sampled, and whether its error is proven.

    Examples
    --------
    >>> distance_significance("((a,b),c,(d,e));", "((a,b),d,(c,e));", method="approx").method
    'approx'
    """

    @property
    def distance(self) -> int:
        """The same as `rf`, under the name that it has for the other metrics."""
        return self.rf

    @property
    def method(self) -> str | None:
        """Either "exact" or "approx", or None if there is no p-value."""
        if self.p_value is None:
            return None
        return "approx" if isinstance(self.p_value, Magnitude) else "exact"

    @property
    def proven(self) -> bool:
        """Whether the p-value is exact or has a proven bound on its error."""
        return self.p_value.proven if self.method == "approx" else self.method == "exact"


class DistanceLaw:
    """The distribution of the distance from one tree to a uniform binary tree."""

    def __init__(self, nodes: Nodes, rooted: bool, digits: int = DEFAULT_DIGITS) -> None:
        self._nodes, self._rooted, self._digits = nodes, rooted, checked_digits(digits)
        self.n = nodes.leaf_count()
        self._floats: dict[bool, list[mpfr]] = {True: [], False: []}

    @cached_property
    def _arities(self) -> Sequence[int]:
        """The arities in preorder. An unrooted tree is rooted at a leaf, which is removed."""
        if self._rooted or self.n < 3:
            return self._nodes.arities
        return rooted_above(self._nodes, self._nodes.arities.index(0)).arities[2:]

    @cached_property
    def _leaves(self) -> int:
        return self._arities.count(0)

    @cached_property
    def _clusters(self) -> int:
        return max(len(self._arities) - self._leaves - 1, 0)

    def _distance(self, shared: int) -> int:
        """Return the distance to a binary tree that has `shared` clusters in common."""
        return self._clusters + max(self._leaves - 2, 0) - 2 * shared

    @cached_property
    def distribution(self) -> Distribution:
        """The exact number of binary trees at each distance."""
        FRACTION_LIMIT.check(self.n)
        counts = enumerate(shared_clusters.counts(self._arities))
        return Distribution({self._distance(shared): count for shared, count in counts})

    def _counts(self, cap: int, by_shared: bool) -> list[mpfr]:
        """Count the trees by shared clusters, or else by missed ones, up to at least `cap`."""
        if len(known := self._floats[by_shared]) <= min(cap, self._clusters):
            cap = max(cap, 2 * len(known))
            self._floats[by_shared] = shared_clusters.float_counts(self._arities, cap, by_shared)
        return self._floats[by_shared]

    def _rounded(self, count: mpfr, total: Any) -> Magnitude:
        error = mpfr(self.n * _ERROR_PER_LEAF)
        return rounded(Estimate(gmpy2.log(count / total), error, False), self._digits)

    def decimals(self) -> dict[int, tuple[Magnitude, Magnitude]]:
        """Return the rounded count and probability of each distance."""
        if self.n < 5:
            law = self.distribution
            return {
                value: (
                    Magnitude.of(count, self._digits),
                    Magnitude.of(law.pmf(value), self._digits),
                )
                for value, count in law.counts.items()
            }
        DECIMAL_LIMIT.check(self.n)
        with precision(self._digits, self.n):
            total = double_fac(2 * self._leaves - 3)
            counts = reversed(list(enumerate(self._counts(self._clusters + 1, True))))
            return {
                self._distance(shared): (self._rounded(count, 1), self._rounded(count, total))
                for shared, count in counts
            }

    def p_value(self, shared: int, approx: bool = False) -> Any:
        """Return the probability of `shared` or more common clusters, or None if too large."""
        if not shared:
            return mpq(1)
        if FRACTION_LIMIT.allows(self.n) and not approx:
            return self.distribution.cdf(self._distance(shared))
        if not DECIMAL_LIMIT.allows(self.n):
            return None
        with precision(self._digits, self.n):
            if shared <= (missed := self._clusters - shared):
                count = sum(self._counts(shared, True)[shared:])
            else:
                count = sum(self._counts(missed + 1, False)[: missed + 1])
            return self._rounded(count, double_fac(2 * self._leaves - 3))


def fewest_informative_taxa(rooted: bool) -> int:
    """Return the least number of taxa on which two binary trees can differ."""
    return 3 if rooted else 4


def comparable_nodes(
    trees: Sequence[Any], names: Sequence[str], rooted: bool, shared: bool
) -> list[Nodes]:
    """Check that the trees can be compared, and prune them to common taxa if `shared`."""
    given = list(map(as_tree, trees))
    for tree, name in zip(given, names):
        if rooted and not tree.rooted:
            raise ValueError(
                f"{name} is unrooted, so it has no clusters; root it, or use its splits"
            )
        if shared:
            check_distinct(tree.labels, name)
    if not shared:
        return list(map(nodes_of, given))
    kept = common_taxa([tree.labels for tree in given])
    return [
        nodes_of(t) if len(taxa) == t.n else pruned(nodes_of(t), taxa)
        for t, taxa in zip(given, kept)
    ]


def closeness(
    pair: Sequence[Nodes], names: Sequence[str], rooted: bool, law: DistanceLaw, approx: bool
) -> Closeness:
    """Return the distance of a pair, and its p-value under the first tree's `law`."""
    distances = RobinsonFouldsDistances(numbered_alike(pair, names), rooted)
    [shared], maximum = distances.shared(0, 1, 2), sum(distances.counts)
    return Closeness(maximum - 2 * shared, maximum, law.p_value(shared, approx))


def robinson_foulds(
    first: TreeSource, second: TreeSource, *, rooted: bool = False, shared: bool = False
) -> int:
    """Count the splits, or the clusters, that only one of two trees has.

    Parameters
    ----------
    first, second : Tree or str
        The trees, or anything that `read` takes.
    rooted : bool
        Whether to compare clusters instead of splits.
    shared : bool
        Whether to prune the trees to their common taxa first.

    Returns
    -------
    int
        The Robinson-Foulds distance.

    Raises
    ------
    ValueError
        If the taxa differ, or `rooted` is set for an unrooted tree.

    Examples
    --------
    >>> robinson_foulds("((a,b),c,(d,e));", "((a,c),b,(d,e));")
    2
    """
    pair = comparable_nodes([first, second], _PAIR, rooted, shared)
    return RobinsonFouldsDistances(numbered_alike(pair, _PAIR), rooted).between(0, 1)


def tree_distance(
    first: TreeSource,
    second: TreeSource,
    metric: str = "rf",
    *,
    rooted: bool = False,
    shared: bool = False,
) -> int | float:
    """Return a distance between two trees on the same taxa.

    Parameters
    ----------
    first, second : Tree or str
        The trees, or anything that `read` takes.
    metric : {"rf", "triplet", "quartet", "weighted-rf", "branch-score"}
        "rf" counts the splits that only one tree has. "triplet" and "quartet" count the sets of
        three or four leaves on which the rooted or unrooted trees differ, where a polytomy differs
        from each of its resolutions. "weighted-rf" sums the absolute differences between the
        lengths of the splits, and "branch-score" is the square root of the sum of their squares.
    rooted : bool
        Whether to compare clusters instead of splits. Triplets are always rooted.
    shared : bool
        Whether to prune the trees to their common taxa first.

    Returns
    -------
    int or float
        An exact count, or a float for the two metrics that use branch lengths.

    Raises
    ------
    ValueError
        If the taxa differ, or a tree lacks the root or the branch lengths that are needed.
    LimitError
        If the trees are too large for the metric.

    Examples
    --------
    >>> tree_distance("((((a,b),c),d),(e,f));", "(((a,c),b),(d,(e,f)));", "triplet")
    7
    >>> tree_distance("(a:1,b:2,c:3);", "(a:4,b:6,c:3);", "branch-score")
    5.0
    """
    rooted = uses_roots(metric, rooted)
    pair = comparable_nodes([first, second], _PAIR, rooted, shared)
    return distances_among(pair, _PAIR, metric, rooted).between(0, 1)


def subtree_law(nodes: Nodes, metric: str, method: str | None) -> SubtreeLaw:
    """Return the null distribution of the triplet or quartet distance from one tree."""
    [tree] = SubtreeDistances([nodes], ["the tree"], metric == "quartet").trees
    return SubtreeLaw(tree, metric == "quartet", requested_method(method, ["exact"]) or "exact")


def distance_significance(
    first: TreeSource,
    second: TreeSource,
    *,
    rooted: bool = False,
    shared: bool = False,
    method: str | None = None,
    digits: int = DEFAULT_DIGITS,
    approx: bool = False,
    metric: str = "rf",
    draws: int | None = None,
    seed: Seed = None,
) -> Closeness | SubtreeCloseness:
    """Test whether two trees are closer than a uniform binary tree is to the first.

    Parameters
    ----------
    first, second : Tree or str
        The trees, or anything that `read` takes.
    rooted : bool
        Whether to compare clusters instead of splits.
    shared : bool
        Whether to prune the trees to their common taxa first.
    method : {"exact", "approx", "sampled"}, optional
        By default the size decides. "approx" gives a `Magnitude`, and is only for "rf". "sampled"
        is only for "triplet" and "quartet".
    digits : int
        The number of significant digits of a result that is not exact.
    approx : bool
        The older spelling of method="approx".
    metric : {"rf", "triplet", "quartet"}
        The distance; see `tree_distance`.
    draws : int, optional
        The number of random trees for a sampled p-value. The default takes a few seconds at most.
    seed : int, random.Random or numpy.random.Generator, optional
        The source of those trees.

    Returns
    -------
    Closeness or SubtreeCloseness
        The distance, its maximum and its p-value.

    Raises
    ------
    ValueError
        If the taxa differ, or `rooted` is set for an unrooted tree.
    LimitError
        If the problem is too large for the method.

    Examples
    --------
    >>> distance_significance("((a,b),(c,d),((e,f),(g,h)));", "((a,b),(c,e),((d,f),(g,h)));")
    Closeness(rf=6, maximum=10, p_value=mpq(599,10395))
    """
    rooted = uses_roots(metric, rooted)
    check_has_null(metric)
    pair = comparable_nodes([first, second], _PAIR, rooted, shared)
    if metric in SUBTREE_METRICS:
        quartets = metric == "quartet"
        distances = SubtreeDistances(pair, _PAIR, quartets)
        method = "approx" if approx else method
        return SubtreeLaw(distances.trees[0], quartets, method, draws, seed).closeness(distances)
    if draws is not None:
        raise ValueError("the p-value of rf is never sampled; draws are for triplet and quartet")
    method = requested_method(method, _METHODS, approx=approx)
    law = DistanceLaw(pair[0], rooted, digits)
    if method == "exact":
        FRACTION_LIMIT.check(law.n)
    return closeness(pair, _PAIR, rooted, law, method == "approx")


def distance_distribution(
    tree: TreeSource,
    *,
    rooted: bool = False,
    method: str | None = None,
    digits: int = DEFAULT_DIGITS,
    approx: bool = False,
    metric: str = "rf",
) -> Any:
    """Return the distribution of the distance from a tree to all binary trees on its leaves.

    Parameters
    ----------
    tree : Tree or str
        The tree, or anything that `read` takes.
    rooted : bool
        Whether to compare clusters instead of splits.
    method : {"exact", "approx"}, optional
        The default is "exact"; "approx" reaches far larger trees.
    digits : int
        The number of significant digits of a result that is not exact.
    approx : bool
        The older spelling of method="approx".
    metric : {"rf", "triplet", "quartet"}
        The distance; see `tree_distance`. The last two are exact only, up to 8 and 9 leaves.

    Returns
    -------
    Distribution or dict
        The exact counts, or by "approx" the probability of each distance as a `Magnitude`.

    Raises
    ------
    LimitError
        If the problem is too large for the method.

    Examples
    --------
    >>> dict(distance_distribution("((a,b),c,(d,e));").counts)
    {0: mpz(1), 2: mpz(4), 4: mpz(10)}
    """
    rooted = uses_roots(metric, rooted)
    check_has_null(metric)
    [nodes] = comparable_nodes([tree], ["the tree"], rooted, False)
    if metric in SUBTREE_METRICS:
        return subtree_law(nodes, metric, "approx" if approx else method).distribution()
    law = DistanceLaw(nodes, rooted, digits)
    method = requested_method(method, _METHODS, approx=approx)
    if method == "approx":
        return {value: chance for value, (_, chance) in law.decimals().items()}
    return law.distribution


def distance_matrix(
    trees: TreeSource, *, rooted: bool = False, shared: bool = False, metric: str = "rf"
) -> "NDArray[Any]":
    """Return the distances between all pairs of trees.

    Parameters
    ----------
    trees : iterable of Tree or str
        The trees, or anything that `read` takes.
    rooted : bool
        Whether to compare clusters instead of splits.
    shared : bool
        Whether to prune the trees to their common taxa first.
    metric : str
        The distance, which by default is that of Robinson and Foulds; see `tree_distance`.

    Returns
    -------
    numpy.ndarray
        A symmetric matrix of integers, or of floats for a metric that uses branch lengths.

    Raises
    ------
    ValueError
        If the taxa differ, or `rooted` is set for an unrooted tree.
    LimitError
        If the trees are too many or too large for the metric.

    Examples
    --------
    >>> distance_matrix(["((a,b),c);", "(a,(b,c));"], rooted=True).tolist()
    [[0, 2], [2, 0]]
    """
    import numpy as np

    rooted = uses_roots(metric, rooted)
    given = trees_in_order(trees)
    size = len(given)
    (_PAIRS_LIMIT if metric == "rf" else _METRIC_PAIRS_LIMIT).check(size)
    if not given:
        raise ValueError("there are no trees to compare")
    names = [f"tree {i}" for i in range(1, size + 1)]
    kept = comparable_nodes(given, names, rooted, shared)
    left = kept[0].leaf_count()
    fewest = 2 if metric in LENGTH_METRICS else fewest_informative_taxa(rooted)
    if shared and left < fewest and any(tree.n > left for tree in given):
        raise ValueError(
            f"the trees have only {left} {'taxon' if left == 1 else 'taxa'} in common, so pruning"
            " them all would make every distance 0. Prune pair by pair instead: `distance A B"
            " --shared` compares the tree of A with each tree of B on the taxa of that pair (in"
            " Python, tree_distance with shared=True)"
        )
    if metric in SUBTREE_METRICS:
        _SUBTREE_MATRIX_LIMIT.check(comb(size, 2) * steps_of_comparison(left))
    elif metric in LENGTH_METRICS:
        _LENGTH_MATRIX_LIMIT.check(comb(size, 2) * left)
    distances = distances_among(kept, names, metric, rooted)
    if not isinstance(distances, RobinsonFouldsDistances):
        values = np.zeros((size, size), np.float64 if metric in LENGTH_METRICS else np.int64)
        for i in track(range(1, size), "trees"):
            values[i, :i] = values[:i, i] = [distances.between(i, j) for j in range(i)]
        return values
    counts = np.array(distances.counts, dtype=np.int32)
    matrix = np.zeros((size, size), dtype=np.int32)
    for i in track(range(1, size), "trees"):
        common = np.frombuffer(distances.shared(i, 0, i), dtype=np.int32)  # type: ignore[call-overload]
        matrix[i, :i] = matrix[:i, i] = counts[i] + counts[:i] - 2 * common
    return matrix
