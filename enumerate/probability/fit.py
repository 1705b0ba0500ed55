"""Whether the topologies or shapes in a sample of trees are as frequent as a model says.

Pearson's statistic is Σ (O − E)²/E over all members, which is Σ O²/E − N over those seen. When
members hardly repeat it is about Σ 1/E, and blind to an excess of likely trees. The combined test
of `sampled_fit` then takes its place.
"""

import math
from collections import Counter
from collections.abc import Mapping
from itertools import combinations_with_replacement
from types import MappingProxyType
from typing import Any, NamedTuple

import gmpy2
from gmpy2 import comb, fac, mpfr, mpq

from enumerate.exact.magnitude import (
    DEFAULT_DIGITS,
    Estimate,
    Magnitude,
    precision,
    rounded,
)
from enumerate.exact.progress import track
from enumerate.exact.randomness import Seed
from enumerate.families.tanglegrams.symmetry import automorphism_count
from enumerate.families.trees import Trees
from enumerate.null_models.model import NullModel
from enumerate.null_models.registry import model_named
from enumerate.probability.results import ProbabilityResult, requested_method, sampled_p_value
from enumerate.probability.topologies import modelled_tree, probability_of
from enumerate.structures.canonical import canonical
from enumerate.structures.labels import check_distinct, positions
from enumerate.structures.tree import Tree, TreeSource, as_trees, nodes_of, tree_of, weight_of

# The usual rule for chi-square is that every member is expected at least this often.
_LEAST_EXPECTED = 5
# No family of larger trees has few enough members to be listed for a test.
_MOST_LISTED_LEAVES = 40
# The exact test may list this many more members than chi-square; the second is for 1 or 2 trees.
_EXTRA_MEMBERS, _EXTRA_MEMBERS_FOR_A_PAIR = 200, 2000
# From here on, erfc(√x)·e^x is taken from the first two terms of its asymptotic series.
_ASYMPTOTIC_FROM = 1e8
# The exact test goes through at most this many trees, over all possible samples.
_EXACT_TREES = 200_000
# The exact test is used up to this many shapes, which is 6 leaves for rooted binary trees. With
# more, a sample that is small enough for it has too few repeats to give it power.
_EXACT_SHAPES = 6
_REQUIREMENTS = {
    "chi-square": f"a degree of freedom, and every tree expected at least {_LEAST_EXPECTED} times",
    "exact": f"a few trees, at most {_EXACT_SHAPES} possible shapes, and no fitted parameter",
}


class Row(NamedTuple):
    """One distinct topology or shape in a `Fit`.

    Parameters
    ----------
    frequency : int
        How often it occurs in the sample.
    expected : mpq
        How often the model expects it.
    tree : Tree
        The topology or shape.

    Examples
    --------
    >>> goodness_of_fit(["((a,b),c);"] * 3).rows[0].frequency
    3
    """

    frequency: int
    expected: mpq
    tree: Tree


class _Fields(NamedTuple):
    rows: list[Row]
    statistic: mpq
    p_value: Any
    method: str
    degrees_of_freedom: int | None = None
    draws: int | None = None
    interval: tuple[float, float] | None = None


class Fit(ProbabilityResult, _Fields):
    """The result of `goodness_of_fit`: the trees that occur, and a test of their frequencies.

    Parameters
    ----------
    rows : list of Row
        The distinct trees, the most frequent first.
    statistic : mpq
        Pearson's statistic.
    p_value : mpq or Magnitude
        The p-value, which is a fraction except by chi-square.
    method : {"chi-square", "exact", "sampled"}
        How the p-value was found.
    degrees_of_freedom : int or None
        Those of chi-square.
    draws : int or None
        The number of sets of trees that were sampled.
    interval : tuple of float or None
        The 95% confidence interval of a sampled p-value.

    Attributes
    ----------
    proven : bool
        Whether the p-value is exact.
    test : {"pearson", "combined"}
        The test that gave the p-value.
    parts : mapping of str to mpq
        The p-value of each part of the combined test, not corrected for their number.

    Examples
    --------
    >>> fit = goodness_of_fit(["((a,b),c);"] * 3)
    >>> fit.test, fit.method, fit.p_value
    ('pearson', 'exact', mpq(1,9))
    """

    # These are no fields, because programs unpack the seven of the tuple.
    test = "pearson"
    parts: Mapping[str, mpq] = MappingProxyType({})

    @property
    def proven(self) -> bool:
        """Whether the p-value is exact."""
        return bool(self.method == "exact")


def check_unweighted(trees: list[Tree]) -> None:
    """Refuse trees whose weights differ. Equal weights leave an ordinary sample."""
    for number, tree in enumerate(trees, 1):
        if weight_of(tree) != weight_of(trees[0]):
            raise ValueError(
                f"trees 1 and {number} have different [&W] weights. A test needs to know how often"
                " each tree was drawn, and weights are not a sample size. Give the sampled trees"
                " themselves: for MrBayes, the .t file instead of the .trprobs file"
            )


def topology_counts(trees: list[Tree], shape: bool) -> Counter[str]:
    """Count the topologies, or the shapes, by their canonical Newick text."""
    first, counts = trees[0], Counter[str]()
    known = first.labels
    for i, tree in enumerate(track(trees, "trees"), 1):
        if (tree.n, tree.rooted) != (first.n, first.rooted):
            descriptions = [
                f"{t.n} leaves and {'a' if t.rooted else 'no'} root" for t in (first, tree)
            ]
            raise ValueError(
                f"the trees differ: tree 1 has {descriptions[0]}, and tree {i} {descriptions[1]}"
            )
        if shape:
            counts[tree.shape().newick()] += 1
            continue
        try:
            check_distinct(tree.labels, f"tree {i}")
            names = [known[j] for j in positions(tree.labels, known, f"tree {i}", "tree 1")]
        except ValueError as error:
            raise ValueError(f"{error}. To count shapes, use --shape") from None
        nodes = nodes_of(tree).topology().with_leaf_names(names)
        counts[tree_of(canonical(nodes, tree.rooted)).newick()] += 1
    return counts


def _chi_square_tail(statistic: mpq, degrees: int) -> Magnitude:
    """Return the upper tail of chi-square, by the recurrence of the incomplete gamma function."""
    if not statistic:
        return Magnitude.of(1)
    with precision(DEFAULT_DIGITS, int(statistic), degrees):
        half, shape = mpfr(statistic) / 2, mpfr(degrees) / 2
        # Q(s + 1, x) = Q(s, x) + x^s·e^−x/s!, here times e^x.
        start = shape % 1
        term = half**start / gmpy2.gamma(start + 1)
        if not start:
            total = mpfr(0)
        elif half < _ASYMPTOTIC_FROM:
            total = gmpy2.erfc(gmpy2.sqrt(half)) * gmpy2.exp(half)
        else:
            total = (1 - 0.5 / half) / gmpy2.sqrt(gmpy2.const_pi() * half)
        for step in range(1, degrees // 2 + 1):
            total, term = total + term, term * half / (start + step)
        return rounded(Estimate(gmpy2.log(total) - half, mpfr(1e-15), False), DEFAULT_DIGITS)


def _exact_tail(probabilities: list[mpq], total: int, observed: mpq) -> mpq:
    """Add up the probabilities of all samples whose Pearson statistic is at least `observed`."""
    tail = mpq(0)
    for outcome in map(Counter, combinations_with_replacement(range(len(probabilities)), total)):
        if sum(k * k / probabilities[i] for i, k in outcome.items()) >= (observed + total) * total:
            tail += fac(total) * math.prod(
                probabilities[i] ** k / fac(k) for i, k in outcome.items()
            )
    return tail


def _every_probability(first: Tree, model: NullModel, shape: bool, max_trees: int) -> list[mpq]:
    """Return every tree's probability, or [] if there are more than `max_trees`."""
    n, binary = first.n, model.is_binary
    if n > _MOST_LISTED_LEAVES or Trees(n, first.rooted, not shape, binary).count() > max_trees:
        return []
    probabilities = []
    for tree in Trees(n, first.rooted, False, binary):
        labelings = 1 if shape else fac(n) // automorphism_count(tree)
        probabilities += [probability_of(tree, model, shape)] * labelings
    return probabilities


def _suits_exact_test(first: Tree, model: NullModel, members: int, total: int) -> bool:
    """Tell whether Pearson's exact test is both quick and able to detect a misfit."""
    if not members or Trees(first.n, first.rooted, False, model.is_binary).count() > _EXACT_SHAPES:
        return False
    return bool(comb(total + members - 1, total) * total <= _EXACT_TREES)


def goodness_of_fit(
    trees: TreeSource,
    null: str = "uniform",
    *,
    shape: bool = False,
    method: str | None = None,
    draws: int | None = None,
    seed: Seed = None,
    fitted: int = 0,
) -> Fit:
    """Count the topologies or shapes of independent trees, and test them against a null model.

    Pearson's test is used by chi-square if every member is expected 5 times or more, and exactly
    for a few trees that have at most 6 possible shapes. Otherwise the combined test is sampled. It
    looks at the trees' balance and its spread, their cherries, inner edges, shared clades and
    repeats, and at Pearson's statistic, and gives one p-value for them all.

    Parameters
    ----------
    trees : iterable of Tree or str
        Trees of one size, all rooted or all unrooted, and on the same taxa unless `shape` is set.
    null : str
        The name of the model.
    shape : bool
        Whether to ignore the labels.
    method : {"chi-square", "exact", "sampled"}, optional
        How to find the p-value. The first two are refused where they do not apply.
    draws : int, optional
        Sample the p-value from this many sets of trees. It does not change which test is used.
    seed : int or random.Random, optional
        The source of the draws.
    fitted : int
        The number of the model's parameters that were estimated from these trees. Chi-square loses
        as many degrees of freedom, and a sampled test uses sets that give a similar estimate.

    Returns
    -------
    Fit
        The rows, the p-value, and the `test` and `method` that gave it.

    Raises
    ------
    ValueError
        If there are no trees, they differ in size, rooting, taxa or `[&W]` weight, or the model
        or the method does not apply.

    Examples
    --------
    >>> fit = goodness_of_fit(["((a,b),c);"] * 4 + ["(a,(b,c));"])
    >>> fit.rows[0], fit.p_value
    (Row(frequency=4, expected=mpq(5,3), tree=Tree('((a,b),c);')), mpq(11,81))
    >>> fit = goodness_of_fit(Trees(30).samples(50, seed=1, null="yule"), draws=999, seed=1)
    >>> fit.test, fit.p_value
    ('combined', mpq(1,1000))
    """
    method = requested_method(method, ("chi-square", "exact", "sampled"), draws)
    model, given = model_named(null), []
    for number, tree in enumerate(as_trees(trees), 1):
        try:
            given.append(modelled_tree(tree, model, null))
        except ValueError as error:
            if type(error) is not ValueError:
                raise
            raise ValueError(f"tree {number}: {error}") from None
    if not given:
        raise ValueError("there are no trees to count")
    check_unweighted(given)
    first, total = given[0], len(given)
    if not model.has_labels and not (shape or first.rooted):
        raise ValueError("unrooted trees under the shapes model need --shape")
    frequencies = [
        (k, Tree(text, first.rooted)) for text, k in topology_counts(given, shape).most_common()
    ]
    rows = [Row(k, total * probability_of(tree, model, shape), tree) for k, tree in frequencies]
    statistic = sum(row.frequency**2 / row.expected for row in rows) - total
    max_trees = total // _LEAST_EXPECTED + (
        _EXTRA_MEMBERS_FOR_A_PAIR if total < 3 else _EXTRA_MEMBERS
    )
    probabilities = _every_probability(first, model, shape, max_trees)
    degrees = len(probabilities) - 1 - fitted
    by_chi_square = degrees > 0 and total * min(probabilities) >= _LEAST_EXPECTED
    # The exact distribution is that of a model that was chosen without seeing the trees.
    is_exact = not fitted and _suits_exact_test(first, model, len(probabilities), total)
    if by_chi_square and method in (None, "chi-square"):
        return Fit(rows, statistic, _chi_square_tail(statistic, degrees), "chi-square", degrees)
    if is_exact and method in (None, "exact"):
        return Fit(rows, statistic, _exact_tail(probabilities, total, statistic), "exact")
    if method in _REQUIREMENTS:
        raise ValueError(
            f"the method {method} needs {_REQUIREMENTS[method]}; leave the method out, or sample"
        )

    from enumerate.probability.sampled_fit import sampled_fit

    combined = not (by_chi_square or is_exact)
    hits, draws, parts = sampled_fit(
        frequencies, null, shape=shape, combined=combined, fitted=fitted > 0, draws=draws, seed=seed
    )
    sampled = sampled_p_value(hits, draws)
    fit = Fit(rows, statistic, sampled.p_value, "sampled", None, draws, sampled.interval)
    if combined:
        fit.test, fit.parts = "combined", parts
    return fit
