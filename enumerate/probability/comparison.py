"""Permutation tests of the agreement of two trees.

Lapointe and Legendre's double permutation test permutes the levels and the labels of a dendrogram.
The triple permutation also permutes the depths of the leaves, and so applies to any tree with
lengths. A third test permutes only the labels, and so applies to any tree or matrix. The test of
two trees whose leaves are joined by links is in `cophylogeny`.
"""

import math
import warnings
from collections.abc import Callable, Iterator, Sequence
from itertools import chain, pairwise
from typing import Any, NamedTuple

from gmpy2 import mpq

from enumerate.exact.arguments import checked_int, unknown_name_error
from enumerate.exact.limits import Limit
from enumerate.exact.randomness import Seed
from enumerate.formats.sources import (
    as_dendrogram,
    one_content,
    permutable_additive_tree,
    permutable_dendrogram,
    permuted_part,
)
from enumerate.probability.arrangements import (
    Batch,
    PermutationTest,
    every_arrangement,
    every_order,
    every_triple_arrangement,
    random_arrangements,
)
from enumerate.probability.results import (
    ProbabilityResult,
    requested_method,
    result_with,
    sampled_p_value,
    wilson_interval,
)
from enumerate.structures.additive import lacks_root
from enumerate.structures.blocks import ints
from enumerate.structures.dendrogram import Dendrogram
from enumerate.structures.labels import check_distinct, positions
from enumerate.structures.pairs import common_taxa, matched_positions
from enumerate.structures.rerooting import pruned
from enumerate.structures.tree import Tree, nodes_of, stated_rooting, tree_of

STATISTICS = ("cophenetic", "rank", "fork")
ALTERNATIVES = ("greater", "less", "two-sided")
DEFAULT_PERMUTATIONS = 9999
EXACT_LIMIT = Limit("the exact test", 8, advice="Use --permutations K instead.")
_LABEL_LIMIT = EXACT_LIMIT._replace(size=10)
_ADDITIVE_LIMIT = EXACT_LIMIT._replace(size=6)
PERMUTATION_LIMIT = Limit("the permutation test", 10**8, "permutations")

# Values this close are tied. The rounding error of a correlation is only about 10^−15.
_TIE = 1e-11


class _ComparisonFields(NamedTuple):
    statistic: float
    p_value: mpq
    standard_error: float
    hits: int
    permutations: int
    exact: bool


class Comparison(ProbabilityResult, _ComparisonFields):
    """The result of `compare`: how well two trees agree, and the p-value of that.

    Parameters
    ----------
    statistic : float
        The observed agreement.
    p_value : mpq
        hits/permutations if exact, and (hits + 1)/(permutations + 1) if sampled. A two-sided
        p-value is twice that, and at most 1.
    standard_error : float
        The standard error of the p-value, which is 0 if it is exact.
    hits : int
        The number of arrangements that agree at least as well as the observed one. For the
        alternative "less" they agree at most as well, and "two-sided" has the smaller count.
    permutations : int
        The number of arrangements that were tried.
    exact : bool
        Whether all arrangements were tried.

    Attributes
    ----------
    method, draws, interval, proven
        How the probability was found, the number of draws and the 95% interval if it was
        sampled, and whether its error is proven.
    alternative : str
        The tail that was tested: "greater", "less" or "two-sided".

    Examples
    --------
    >>> result = compare(Dendrogram([1, 2, 4]), Dendrogram([4, 2, 1]), draws=99, seed=1)
    >>> result.method, result.draws
    ('sampled', 99)
    """

    _details = (*ProbabilityResult._details, "alternative")
    alternative = "greater"

    def __repr__(self) -> str:
        return super().__repr__().replace(", alternative='greater'", "")

    @property
    def method(self) -> str:
        """Either "exact" or "sampled"."""
        return "exact" if self.exact else "sampled"

    @property
    def draws(self) -> int | None:
        """The number of random arrangements, or None if all were counted."""
        return None if self.exact else self.permutations

    @property
    def interval(self) -> tuple[float, float] | None:
        """The 95% confidence interval of a sampled p-value."""
        if self.exact:
            return None
        low, high = wilson_interval(self.hits, self.permutations)
        tails = _tail_count(self.alternative)
        return min(tails * low, 1.0), min(tails * high, 1.0)

    @property
    def proven(self) -> bool:
        """Whether the p-value is free of sampling error."""
        return self.exact


def _tail_count(alternative: str) -> int:
    return 2 if alternative == "two-sided" else 1


class _DefaultStatistic(str):
    """Marks a statistic that was not given. It gives way to `fork` if a tree has no lengths."""


class _DefaultPermutations(int):
    """Marks a number of permutations that was not given, and so conflicts with nothing."""


_DEFAULT_STATISTIC = _DefaultStatistic("cophenetic")
_UNSET_PERMUTATIONS = _DefaultPermutations(DEFAULT_PERMUTATIONS)


def _method_and_draws(
    method: str | None, draws: int | None, exact: bool, permutations: int
) -> tuple[str, int]:
    """Reconcile `method` and `draws` with their older spellings, `exact` and `permutations`."""
    if permutations is not _UNSET_PERMUTATIONS:
        permutations = checked_int(permutations, "the number of permutations", 1)
        if draws not in (None, permutations):
            raise ValueError(f"draws={draws} conflicts with permutations={permutations}")
        # Programs may rely on exact=True overriding `permutations`, as it did in the releases.
        if not exact:
            draws = permutations
    method = requested_method(method, ("exact", "sampled"), draws, exact=exact) or "sampled"
    if draws is None:
        return method, DEFAULT_PERMUTATIONS
    return method, checked_int(draws, "the number of draws", 1)


def compare(
    first: Any,
    second: Any,
    statistic: str | Callable[[Any, Any], float] = _DEFAULT_STATISTIC,
    *,
    method: str | None = None,
    draws: int | None = None,
    seed: Seed = None,
    tolerance: float | None = None,
    permute: str = "both",
    shared: bool = False,
    alternative: str = "greater",
    links: Any = None,
    links_format: str | None = None,
    columns: Sequence[str | int] | None = None,
    exact: bool = False,
    permutations: int = _UNSET_PERMUTATIONS,
) -> Comparison:
    """Test whether two dendrograms agree more than by chance, by permuting the second.

    Parameters
    ----------
    first, second : Dendrogram, Tree or str
        Dendrograms, or anything that `read` takes. Leaves are matched by label.
    statistic : str or callable
        `cophenetic`, `rank`, `fork`, or a function of the two square cophenetic matrices that
        grows with agreement. Their rows are in the order of the first one's labels.
    method : {"exact", "sampled"}, optional
        Whether to try every arrangement, or random ones, which is the default.
    draws : int, optional
        The number of random arrangements, 9999 by default.
    seed : int or random.Random, optional
        The source of the draws.
    tolerance : float, optional
        How far a tree or matrix may be from ultrametric.
    permute : {"both", "labels", "additive"}
        Whether to permute levels and labels, or labels alone. With "labels" any tree or matrix
        will do. The matrix of a tree is then that of its path lengths, and without those the
        default statistic is `fork`. With "additive" any tree with lengths will do: it hangs from
        its root, or from its midpoint if it has none, and the depths of its nodes, its labels and
        the depths of its leaves are permuted independently. Its matrix has path lengths too.
    shared : bool
        Whether to prune both to their common taxa first.
    alternative : {"greater", "less", "two-sided"}
        Whether to test for more agreement than by chance, for less, or for either. The two-sided
        p-value is twice the smaller of the other two, and at most 1. Ties count in both tails.
    links : path, iterable, mapping or data frame, optional
        The links between the leaves of `first` and those of `second`, as `untangle` takes them.
        They ask for Hommola's test of cophylogeny, for any trees with lengths or matrices: the
        two distances are correlated over all pairs of links, and both sets of labels are
        permuted. A function as the statistic gets matrices with a row for each link.
    links_format : {"pairs", "table"}, optional
        Whether `links` has a link on each row, or is a table of 0 and 1.
    columns : sequence of str or int, optional
        The columns of `links` to read, as in `untangle`.
    exact : bool
        The older spelling of method="exact".
    permutations : int
        The older spelling of `draws`.

    Returns
    -------
    Comparison
        The statistic, its p-value, and how that was found.

    Raises
    ------
    ValueError
        If the labels do not match, the statistic is undefined, or arguments conflict.
    LimitError
        If the problem is too large for the method.

    Examples
    --------
    >>> a, b = "(((A:1,B:1):2,C:3):3,(D:2,E:2):4);", "(((A:1,C:1):1,B:2):3,(D:4,E:4):1);"
    >>> result = compare(a, b, method="exact")
    >>> round(result.statistic, 6), result.p_value
    (0.812837, mpq(1,36))
    """
    if not (callable(statistic) or statistic in STATISTICS):
        raise unknown_name_error("statistic", str(statistic), STATISTICS)
    method, permutations = _method_and_draws(method, draws, exact, permutations)
    exact = method == "exact"
    if alternative not in ALTERNATIVES:
        raise unknown_name_error("alternative", str(alternative), ALTERNATIVES)
    if links is None and not (links_format or columns):
        test = _test_by_labels(first, second, statistic, permute, shared, exact, tolerance)
    else:
        from enumerate.formats.links import read_links
        from enumerate.probability.cophylogeny import check_options, cophylogeny_test

        source = read_links(links, links_format, columns)
        check_options(statistic, permuted_part(permute), shared)
        pair = one_content(first), one_content(second)
        test = cophylogeny_test(pair, source, statistic, exact, tolerance, warnings.warn)
    return evaluate(test, alternative, exact, permutations, seed)


def _test_by_labels(
    first: Any,
    second: Any,
    statistic: Any,
    permute: str,
    shared: bool,
    exact: bool,
    tolerance: float | None,
) -> PermutationTest:
    """Set up the test of two trees or matrices whose leaves are matched by label."""
    is_double = permuted_part(permute) == "both"
    scheme = _SCHEMES[permute]
    pair: list[Any] = [
        permutable_dendrogram(s, tolerance) if is_double else one_content(s)
        for s in (first, second)
    ]
    if permute == "additive":
        # Pruning may change the top node, which is what shows that a tree is unrooted.
        pair = [_with_stated_rooting(operand, tolerance) for operand in pair]
    names = [f"the {which} {'dendrogram' if is_double else 'one'}" for which in ("first", "second")]
    for operand, name in zip(pair, names):
        check_distinct(operand.labels, name)
    if shared:
        pair = list(map(restricted_to, pair, common_taxa([operand.labels for operand in pair])))
    if permute == "additive":
        pair = [permutable_additive_tree(operand, tolerance) for operand in pair]
    places = matched_positions(pair[1].labels, pair[0].labels, *names[::-1])
    if (n := len(places)) < 3:
        raise ValueError(f"a comparison needs 3 leaves or more, and these have {n}")
    if exact:
        scheme.exact_limit.check(n)
    statistic = usual_statistic(pair) if statistic is _DEFAULT_STATISTIC else statistic
    measure = scheme.agreement(pair, names, statistic, tolerance)
    return PermutationTest(
        measure,
        scheme.observed_orders(places),
        lambda: scheme.every_arrangement(pair[1]),
        n,
        callable(statistic),
        is_work_limited=permute == "additive",
    )


def evaluate(
    test: PermutationTest, alternative: str, exact: bool, permutations: int, seed: Seed
) -> Comparison:
    """Count the arrangements that are as extreme as the observed one: all, or random ones."""
    [observed] = test.measure(ints(chain.from_iterable(test.observed_orders)))
    if not math.isfinite(observed):
        raise ValueError(f"the statistic of the two is {observed}")
    tie = _TIE * (abs(observed) if test.has_relative_ties and observed else 1)
    is_hit = {"greater": (observed - tie).__le__, "less": (observed + tie).__ge__}
    counts = dict.fromkeys(is_hit if alternative == "two-sided" else [alternative], 0)
    if exact:
        batches = test.every_arrangement()
        permutations = math.prod(map(math.factorial, test.sizes))
    else:
        PERMUTATION_LIMIT.check(permutations)
        batches = random_arrangements(test, permutations, seed)
    for rows, weight in batches:
        values = test.measure(rows)
        for tail in counts:
            counts[tail] += weight * sum(map(is_hit[tail], values))
    hits, tails = min(counts.values()), _tail_count(alternative)
    one_tail = mpq(hits, permutations) if exact else sampled_p_value(hits, permutations).p_value
    error = 0.0 if exact else tails * math.sqrt(one_tail * (1 - one_tail) / permutations)
    fields = observed, min(tails * one_tail, mpq(1)), error, hits, permutations, exact
    result: Comparison = result_with(Comparison, *fields, alternative=alternative)
    return result


def _with_stated_rooting(content: Any, tolerance: float | None) -> Any:
    """Mark a tree as rooted or unrooted, as the triple permutation takes it."""
    if not isinstance(content, Tree):
        return content
    return tree_of(nodes_of(content), not lacks_root(content, tolerance))


def usual_statistic(pair: Sequence[Any]) -> str:
    """Return the default statistic, which is `fork` if either tree lacks branch lengths."""
    lacks_lengths = any(
        isinstance(operand, Tree) and nodes_of(operand).lengths is None for operand in pair
    )
    return "fork" if lacks_lengths else "cophenetic"


def restricted_to(content: Any, kept: set[str]) -> Any:
    """Prune a tree, dendrogram or matrix to the taxa in `kept`."""
    if isinstance(content, Tree):
        return tree_of(pruned(nodes_of(content), kept), stated_rooting(content))
    rows = [i for i, label in enumerate(content.labels) if label in kept]
    labels = [content.labels[i] for i in rows]
    if isinstance(content, Dendrogram):
        return Dendrogram([max(content.levels[a:b]) for a, b in pairwise(rows)], labels)
    return type(content)(content.values[rows][:, rows], labels)


def _star_error(name: str) -> ValueError:
    return ValueError(
        f"{name} is a star: all its leaves are equally far apart, so its correlation with anything"
        " is undefined"
    )


def _agreement_of_dendrograms(
    pair: list[Any], names: list[str], statistic: Any, tolerance: float | None
) -> Any:
    """Return the function that scores arrangements of levels and labels."""
    from enumerate.probability.agreement import of_dendrograms

    for dendrogram, name in zip(pair, names):
        if statistic in ("cophenetic", "rank") and len(set(dendrogram.levels)) == 1:
            raise _star_error(name)
    return of_dendrograms(pair[0], pair[1], statistic)


def _agreement_of_additive_trees(
    pair: list[Any], names: list[str], statistic: Any, tolerance: float | None
) -> Any:
    """Return the function that scores arrangements of levels, labels and the star."""
    import numpy as np

    from enumerate.probability.agreement import additive_paths, are_all_tied, of_additive_trees

    if statistic in ("cophenetic", "rank"):
        for tree, name in zip(pair, names):
            if are_all_tied(additive_paths(tree)[np.triu_indices(len(tree.labels), 1)]):
                raise _star_error(name)
    return of_additive_trees(pair[0], pair[1], statistic)


def _agreement_of_labelings(
    pair: list[Any], names: list[str], statistic: Any, tolerance: float | None
) -> Any:
    """Return the function that scores arrangements of the labels alone."""
    import numpy as np

    from enumerate.probability.agreement import distance_matrix_of, of_matrices, of_topologies

    if statistic == "fork":
        trees = [c if isinstance(c, Tree) else as_dendrogram(c, tolerance).tree() for c in pair]
        rooted = all(tree.rooted for tree in trees)
        if trees[0].n == 3 and not rooted:
            raise ValueError("an unrooted tree of 3 leaves has no split to compare")
        measure = of_topologies(nodes_of(trees[0]).arities, nodes_of(trees[1]).arities, rooted)
        if all(isinstance(operand, Tree) for operand in pair):
            return measure
        # The tree of a matrix has its leaves in another order.
        rows, order = (
            np.array(positions(a.labels, b.labels, "", ""), dtype=np.int32)
            for a, b in ((pair[0], trees[0]), (trees[1], pair[1]))
        )
        return lambda places: measure(
            rows[np.frombuffer(places, dtype=np.int32).reshape(-1, len(rows))[:, order]].ravel()
        )
    matrices = [distance_matrix_of(operand, name, tolerance) for operand, name in zip(pair, names)]
    for matrix, name in zip(matrices, names):
        if not callable(statistic) and not np.ptp(matrix[np.triu_indices(len(matrix), 1)]):
            raise _star_error(name)
    return of_matrices(matrices[0], matrices[1], statistic)


class _Scheme(NamedTuple):
    """What differs among the choices of `permute`."""

    exact_limit: Limit
    agreement: Callable[[list[Any], list[str], Any, float | None], Any]
    # The permutations that leave the second tree as it is, given the places of its leaves.
    observed_orders: Callable[[Sequence[int]], list[Sequence[int]]]
    every_arrangement: Callable[[Any], Iterator[Batch]]


_SCHEMES = {
    "both": _Scheme(
        EXACT_LIMIT,
        _agreement_of_dendrograms,
        lambda places: [range(len(places) - 1), places],
        lambda dendrogram: every_arrangement(dendrogram.levels),
    ),
    "labels": _Scheme(
        _LABEL_LIMIT,
        _agreement_of_labelings,
        lambda places: [places],
        lambda content: every_order(len(content.labels)),
    ),
    "additive": _Scheme(
        _ADDITIVE_LIMIT,
        _agreement_of_additive_trees,
        lambda places: [range(len(places) - 1), places, range(len(places))],
        lambda tree: every_triple_arrangement(tree.dendrogram.levels),
    ),
}
