"""Tests of a tree's shape against a null model.

`methods` chooses how the null distribution is found. An unrooted or unresolved tree may instead be
tested by its median over rootings or resolutions, whose distribution is in `medians`.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from textwrap import wrap
from typing import TYPE_CHECKING, Any, NamedTuple

from enumerate.exact.arguments import checked_int
from enumerate.exact.limits import LimitError
from enumerate.exact.magnitude import DEFAULT_DIGITS, Magnitude, checked_digits
from enumerate.exact.randomness import Seed, bits_of, generator
from enumerate.exact.workers import spread_over
from enumerate.families.family import Family, with_null_model
from enumerate.families.trees import Trees
from enumerate.null_models.registry import MODEL_NAMES, model_named
from enumerate.null_models.uniform import UNIFORM
from enumerate.probability.applicability import as_modelled, check_modelled
from enumerate.probability.methods import chosen_method, null_law
from enumerate.probability.null_laws import ListedLaw, Measure, NullLaw
from enumerate.probability.results import ProbabilityResult, PValue, result_with, sampled_p_value
from enumerate.probability.sampled_laws import SampledLaw
from enumerate.statistics.registry import TESTED, names, statistic_named
from enumerate.structures.labels import are_distinct
from enumerate.structures.tree import (
    Tree,
    TreeSource,
    as_tree,
    nodes_of,
    with_rooting,
)

if TYPE_CHECKING:
    from enumerate.probability.medians import MedianProcedure

# The trees of a file share their null distributions, of which this number are kept.
_KEPT_LAWS = 80
_HELP_WIDTH = 80


class _Tails(NamedTuple):
    observed: Any
    p_lower: Any
    p_upper: Any


class Significance(ProbabilityResult, _Tails):
    """The result of `significance`: an observed value and its two one-sided p-values.

    Parameters
    ----------
    observed : int or float
        The value of the statistic, or its median over rootings or resolutions.
    p_lower, p_upper : mpq or Magnitude
        P(X ≤ observed) and P(X ≥ observed). They are fractions, except by inversion.

    Attributes
    ----------
    method, draws, proven
        How the tails were found, the number of draws, and whether their error is proven.
    p_lower_interval, p_upper_interval : tuple of float or None
        The 95% confidence interval of each sampled tail.
    lower, upper : PValue
        Each tail with the `p_value` and `interval` that the results of other tests have.
    observed_range, p_lower_range, p_upper_range : tuple or None
        The least and the greatest value over the rootings or resolutions.

    Examples
    --------
    >>> result = significance("((((a,b),c),d),e);", "colless", "yule", draws=99, seed=1)
    >>> result.method, result.draws, result.lower.p_value
    ('sampled', 99, mpq(1,1))
    """

    _details = (
        "method",
        "draws",
        "proven",
        "p_lower_interval",
        "p_upper_interval",
        "observed_range",
        "p_lower_range",
        "p_upper_range",
    )
    # Release 0.1.0 had only the exact method, and its pickles name none.
    method = "exact"
    proven = True
    draws: int | None = None
    p_lower_interval: tuple[float, float] | None = None
    p_upper_interval: tuple[float, float] | None = None
    observed_range: tuple[Any, Any] | None = None
    p_lower_range: tuple[Any, Any] | None = None
    p_upper_range: tuple[Any, Any] | None = None

    @property
    def lower(self) -> PValue:
        """The lower tail, as a single p-value."""
        return self._tail(self.p_lower, self.p_lower_interval)

    @property
    def upper(self) -> PValue:
        """The upper tail, as a single p-value."""
        return self._tail(self.p_upper, self.p_upper_interval)

    def _tail(self, p_value: Any, interval: tuple[float, float] | None) -> PValue:
        return result_with(
            PValue,
            p_value,
            method=self.method,
            draws=self.draws,
            interval=interval,
            proven=self.proven,
        )


def _significance_under(law: NullLaw, observed: Any) -> Significance:
    """Look up both tails of the observed value, and record how the law found them."""
    result = Significance(observed, *law.tails(observed))
    result.method = law.method
    result.proven = all(tail.proven for tail in result[1:] if isinstance(tail, Magnitude))
    if isinstance(law, SampledLaw):
        lower, upper = (sampled_p_value(hits, law.draws).interval for hits in law.hits(observed))
        result.p_lower_interval, result.p_upper_interval = lower, upper
        result.draws, result.proven = law.draws, False
    return result


class Outcome(NamedTuple):
    """The test of one statistic on one tree.

    `law` gave the p-values. `single_law` is the distribution for one rooted and resolved tree,
    which gave the ranges; it differs from `law` only if a median was tested.
    """

    statistic: Measure
    result: Significance
    law: NullLaw
    single_law: NullLaw


@dataclass
class ShapeTest:
    """A test of several statistics under one model. Trees of one size share their distributions."""

    statistics: Sequence[str | Measure]
    null: str
    method: str | None = None
    draws: int | None = None
    seed: Seed = None
    digits: int = DEFAULT_DIGITS
    every_root: bool = False
    resolve: int | None = None
    prefers_fractions: bool = True

    def __post_init__(self) -> None:
        self.model = model_named(self.null)
        self._is_binary = self.model.is_binary
        self.measures = tuple(map(self._measure, self.statistics))
        if self.resolve is not None:
            self.resolve = checked_int(self.resolve, "the number of resolutions", 1)
        self.digits, self._rng = checked_digits(self.digits), generator(self.seed)
        self._seed_of_fallback = self.seed if isinstance(self.seed, int) else self._rng
        self._single_law = lru_cache(_KEPT_LAWS)(self._new_single_law)
        self._sampled_laws = lru_cache(_KEPT_LAWS)(self._new_sampled_laws)
        self._median_laws = lru_cache(_KEPT_LAWS)(self._new_median_laws)

    def _measure(self, given: str | Measure) -> Measure:
        """Resolve the name of a statistic, and check that the model's trees have it."""
        if callable(given):
            return given
        statistic = statistic_named(given, TESTED, "statistic for a test")
        if statistic.needs_binary and not self._is_binary:
            raise ValueError(f"{statistic} is of binary trees, so the {self.model} model has none")
        return statistic

    def needs_root(self, statistic: Measure) -> bool:
        """Tell whether this statistic can be tested only on a rooted tree."""
        is_rootless = callable(statistic) or not statistic.needs_root
        return not (self.every_root or (is_rootless and self.model == UNIFORM))

    def _new_single_law(
        self, family: Family[Any], statistic: Any, labels: tuple[str, ...] | None
    ) -> NullLaw:
        """Find the distribution for one tree. A user's function sees trees with `labels`."""
        named = (lambda tree: statistic(tree.relabeled(labels))) if labels else statistic
        return null_law(
            family, named, self.method, self.draws, self._rng, self.digits, self.prefers_fractions
        )

    def _is_sampled(self, family: Family[Any], statistic: Measure) -> bool:
        settings = self.method, self.draws, self.prefers_fractions
        return chosen_method(family, statistic, *settings) == "sampled"

    def inverts(self, tree: Tree, statistic: Measure) -> bool:
        """Tell whether the tree is tested as it is and by inversion, which uses no random draws."""
        if self.every_root or self.resolve is not None or not tree.rooted:
            return False
        settings = self.method, self.draws, self.prefers_fractions
        return (
            chosen_method(with_null_model(Trees(tree.n), self.null), statistic, *settings)
            == "inversion"
        )

    def _new_sampled_laws(
        self, family: Family[Any], statistics: tuple[Measure, ...]
    ) -> dict[Measure, SampledLaw]:
        """Draw one set of shapes for all the statistics of shape that are sampled."""
        sampled = [
            statistic
            for statistic in statistics
            if not callable(statistic) and self._is_sampled(family, statistic)
        ]
        return dict(zip(sampled, SampledLaw.drawn_together(family, sampled, self.draws, self._rng)))

    def _new_median_laws(
        self,
        family: Family[Any],
        statistics: tuple[Any, ...],
        labels: tuple[str, ...] | None,
        procedure: "MedianProcedure",
    ) -> Sequence[NullLaw]:
        """Find the distributions of the medians, exactly or by sampling: none is inverted."""
        may_be_exact = self.method != "sampled" and self.draws is None
        may_be_exact = may_be_exact and not any(map(callable, statistics))
        if self.method == "exact" or (
            may_be_exact and procedure.is_quickly_exact(self._is_binary, statistics)
        ):
            return [
                ListedLaw(family, name, procedure.exact_distribution(name, self.model))
                for name in statistics
            ]
        draws = self.draws or procedure.default_draws(statistics)
        medians = procedure.sampled_medians(family, statistics, draws, bits_of(self._rng), labels)
        return [SampledLaw(family, *pair) for pair in zip(statistics, medians)]

    def _procedure(self, tree: Tree) -> "MedianProcedure | None":
        """Return the steps that lead to the median, or None if the tree is tested as it is."""
        is_resolved = self.resolve is not None and not (tree.binary and self._is_binary)
        if tree.n < 3 or not (self.every_root or is_resolved):
            return None
        from enumerate.probability.medians import MedianProcedure

        nodes = nodes_of(tree if tree.rooted else tree.unrooted())
        nodes_if_binary = 2 * tree.n - 1 if tree.rooted else 2 * tree.n - 2
        # The multifurcating model brings its own polytomies.
        missing_edges = nodes_if_binary - len(nodes.arities) if self._is_binary else 0
        resolutions = self.resolve if is_resolved and self.resolve else 0
        return MedianProcedure(tree.n, tree.rooted, self.every_root, resolutions, missing_edges)

    def _check(self, tree: Tree, statistic: Measure) -> None:
        """Refuse a tree that lacks the root or the resolution that the test needs."""
        question = f"{getattr(statistic, '__name__', statistic)} under {self.null}"
        needs_binary = self._is_binary and self.resolve is None
        check_modelled(tree, question, needs_binary, self.needs_root(statistic), in_a_test=True)

    def outcomes(
        self, given: TreeSource, statistics: Sequence[Measure] | None = None
    ) -> Iterator[Outcome]:
        """Test the tree for each statistic in turn, or for those that are named."""
        statistics = tuple(self.measures if statistics is None else statistics)
        tree = as_tree(given).unrooted() if self.every_root else as_modelled(given, self.model)
        for statistic in statistics:
            self._check(tree, statistic)
        is_rooted = tree.rooted or self.every_root
        family = (
            with_null_model(Trees(tree.n), self.null) if is_rooted else Trees(tree.n, rooted=False)
        )
        is_named = any(map(callable, statistics)) and are_distinct(tree.labels)
        labels = tree.labels if is_named else None
        procedure = self._procedure(tree)
        single_tree = with_rooting(tree, True) if self.every_root else tree
        pooled = None

        def single_law_of(statistic: Measure) -> NullLaw:
            if not callable(statistic) and self._is_sampled(family, statistic):
                return self._sampled_laws(family, statistics)[statistic]
            return self._single_law(family, statistic, labels)

        for place, statistic in enumerate(statistics):
            if procedure is None:
                observed = least = greatest = _value_of(single_tree, statistic)
                law = single_law = single_law_of(statistic)
            else:
                single_law = single_law_of(statistic)
                pooled = pooled or procedure.summaries(tree, statistics, bits_of(self._rng))
                least, observed, greatest = pooled[place]
                law = self._median_laws(family, statistics, labels, procedure)[place]
            try:
                result = _significance_under(law, observed)
            except LimitError:
                if self.method is not None or law.method != "inversion":
                    raise
                # The inversion could not establish this tail, and the caller left the method open.
                law = single_law = SampledLaw.drawn(family, statistic, None, self._seed_of_fallback)
                result = _significance_under(law, observed)
            if self.every_root or self.resolve is not None:
                at_least, at_greatest = single_law.tails(least), single_law.tails(greatest)
                result.observed_range = least, greatest
                result.p_lower_range = at_least[0], at_greatest[0]
                result.p_upper_range = at_greatest[1], at_least[1]
            yield Outcome(statistic, result, law, single_law)


def _value_of(tree: Tree, statistic: Measure) -> Any:
    """Evaluate a statistic or a user's function on the tree, and refuse nan."""
    value = statistic(tree) if callable(statistic) else tree.statistic(statistic)
    if value != value:
        raise ValueError("the statistic of the tree is nan")
    return value


def significance(
    tree: TreeSource,
    statistic: str | Measure,
    null: str = "uniform",
    *,
    method: str | None = None,
    draws: int | None = None,
    seed: Seed = None,
    digits: int = DEFAULT_DIGITS,
    every_root: bool = False,
    resolve: int | None = None,
    jobs: int | None = None,
) -> Significance:
    """Test a statistic of a tree's shape against a null model.

    Parameters
    ----------
    tree : Tree or str
        The tree, or anything that `read` takes.
    statistic : str, AdditiveStatistic or callable
        Any function of a tree, or one of these names:
        {statistics}
    null : str
        The null model, which is one of these:
        {models}
    method : {"exact", "inversion", "sampled"}, optional
        How to find the p-values. By default the size of the tree decides.
    draws : int, optional
        Sample the p-values from this many trees.
    seed : int or random.Random, optional
        The source of the draws.
    digits : int
        The number of significant digits of a result that is not exact.
    every_root : bool
        Test the median over all rootings, against the same median of the model's trees.
    resolve : int, optional
        Resolve the polytomies at random this many times, and test the median likewise.
    jobs : int, optional
        The most cores to use. It does not change the result.

    Returns
    -------
    Significance
        The observed value, both one-sided p-values, and how they were found.

    Raises
    ------
    ValueError
        If a name is unknown, or the model or the method does not apply.
    LimitError
        If the problem is too large for the method.

    Examples
    --------
    >>> significance("((((a,b),c),d),e);", "colless", "yule")
    Significance(observed=6, p_lower=mpq(1,1), p_upper=mpq(1,3))
    >>> significance("((a,b),c,(d,e));", "sackin", every_root=True).observed_range
    (12, 14)
    """
    test = ShapeTest([statistic], null, method, draws, seed, digits, every_root, resolve)
    with spread_over(None if jobs is None else checked_int(jobs, "jobs", 1)):
        return next(test.outcomes(tree)).result


def _listed_in_help(choices: Sequence[str], docstring: str, placeholder: str) -> str:
    """Replace a placeholder, which has a line of its own, by a wrapped list."""
    indent = docstring.partition(placeholder)[0].rpartition("\n")[2]
    lines = wrap(", ".join(choices) + ".", _HELP_WIDTH, break_on_hyphens=False)
    return docstring.replace(placeholder, f"\n{indent}".join(lines))


# Python drops docstrings under -OO.
if significance.__doc__:
    significance.__doc__ = _listed_in_help(names(TESTED), significance.__doc__, "{statistics}")
    significance.__doc__ = _listed_in_help(MODEL_NAMES, significance.__doc__, "{models}")
