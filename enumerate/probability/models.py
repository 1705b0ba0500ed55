"""Tests of a tree's shape against a null model."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import accumulate
from typing import Any, NamedTuple

from enumerate.exact.arguments import unknown, whole
from enumerate.exact.limits import Limit
from enumerate.exact.magnitude import DEFAULT_DIGITS, Magnitude, checked_digits
from enumerate.exact.randomness import Seed, generator
from enumerate.families.family import Family, class_of, drawn_blocks, under
from enumerate.families.nulls import model_named
from enumerate.families.resolutions import Resolutions
from enumerate.families.trees import Trees
from enumerate.probability.null_laws import (
    NullLaw,
    SampledLaw,
    Statistic,
    null_law,
    wilson_interval,
)
from enumerate.probability.rootings import values_at_every_root
from enumerate.recurrences.laws.models import FORESTS, PLANE
from enumerate.structures.labels import are_distinct
from enumerate.structures.nodes import rooted_above
from enumerate.structures.tree import (
    Tree,
    as_tree,
    nodes_of,
    polytomy_of,
    taken_as,
    taken_as_rooted,
    tree_of,
)

TESTED = ("cherries", "sackin", "colless", "cophenetic", "height")
HOW_TO_ROOT = "Root it first, with --outgroup NAMES or --midpoint (rooted_on, midpoint_rooted)"
_RESOLVED_LIMIT = Limit("testing resolutions", 10**9, "leaves in all")


def as_modelled(given: Tree | str, null: str) -> Tree:
    """To a model of binary trees, three children at the root mean that there is none."""
    tree = as_tree(given)
    return tree if model_named(null) == FORESTS or taken_as_rooted(tree) else taken_as(tree, False)


def check_modelled(
    tree: Tree, null: str, question: str, needs_root: bool, in_a_test: bool = False
) -> None:
    """The error names each option that would help."""
    faults = []
    if model_named(null) != FORESTS and (polytomy := polytomy_of(tree)):
        way = "test K of them with --resolve K, or " * in_a_test
        faults.append(
            f"{question} does not apply to this multifurcating tree ({polytomy}): the model is of"
            f" binary trees. Use its resolutions ({way}get them by `resolve --draws K`), or --null"
            " multifurcating"
        )
    if needs_root and not tree.rooted:
        faults.append(
            f"{question} depends on the root, and the tree is unrooted (--rooted takes the root"
            f" where it is written). {HOW_TO_ROOT}{'; or use --every-root' * in_a_test}"
        )
    if faults:
        raise ValueError(". Also, ".join(faults))


class _Tails(NamedTuple):
    observed: Any
    p_lower: Any
    p_upper: Any


class Significance(_Tails):
    """The observed value, P(X ≤ observed) and P(X ≥ observed), and how they were found.

    They are fractions, except by `inversion`, which gives a `Magnitude`. An interval is the 95%
    confidence interval of a sampled tail. A range is over rootings or resolutions.
    """

    method = "exact"
    proven = True
    draws: int | None = None
    p_lower_interval: tuple[float, float] | None = None
    p_upper_interval: tuple[float, float] | None = None
    observed_range: tuple[Any, Any] | None = None
    p_lower_range: tuple[Any, Any] | None = None
    p_upper_range: tuple[Any, Any] | None = None


def _against(law: NullLaw, values: Counter[Any], with_ranges: bool) -> Significance:
    rising, middle = sorted(values), (values.total() + 1) // 2
    median = rising[bisect_left(list(accumulate(values[value] for value in rising)), middle)]
    result = Significance(median, *law.tails(median))
    result.method = law.method
    result.proven = all(tail.proven for tail in result[1:] if isinstance(tail, Magnitude))
    if isinstance(law, SampledLaw):
        lower, upper = (wilson_interval(hits, law.draws) for hits in law.hits(median))
        result.p_lower_interval, result.p_upper_interval = lower, upper
        result.draws, result.proven = law.draws, False
    if with_ranges:
        least, greatest = law.tails(rising[0]), law.tails(rising[-1])
        result.observed_range = rising[0], rising[-1]
        result.p_lower_range = (least[0], greatest[0])
        result.p_upper_range = (greatest[1], least[1])
    return result


@dataclass
class ShapeTest:
    """One way to test many trees. Those of one size share their law."""

    statistic: Statistic
    null: str
    method: str | None = None
    draws: int | None = None
    seed: Seed = None
    digits: int = DEFAULT_DIGITS
    every_root: bool = False
    resolve: int | None = None
    prefers_fractions: bool = True

    def __post_init__(self) -> None:
        if not callable(self.statistic) and self.statistic not in TESTED:
            raise unknown("statistic for a test", str(self.statistic), TESTED)
        if model_named(self.null) == FORESTS and self.statistic == "colless":
            raise ValueError("colless is of binary trees, so the multifurcating model has none")
        self.digits, self._rng = checked_digits(self.digits), generator(self.seed)
        self._law = lru_cache(maxsize=16)(self._new_law)

    @property
    def needs_root(self) -> bool:
        is_rootless = self.statistic == "cherries" or callable(self.statistic)
        return not (self.every_root or (is_rootless and model_named(self.null) == PLANE))

    def _new_law(self, family: Family[Any], labels: tuple[str, ...] | None) -> NullLaw:
        function: Any = self.statistic
        named = (lambda tree: function(tree.relabeled(labels))) if labels else function
        return null_law(
            family, named, self.method, self.draws, self._rng, self.digits, self.prefers_fractions
        )

    def _rootings(self, tree: Tree) -> Iterator[Any]:
        nodes, statistic = nodes_of(tree), self.statistic
        if not self.every_root or tree.n < 3:
            tree = taken_as(tree, True) if self.every_root else tree
            yield statistic(tree) if callable(statistic) else tree.statistic(statistic)
        elif callable(statistic):
            nodes = nodes_of(tree.unrooted())
            edges = range(1, len(nodes.arities))
            yield from (statistic(tree_of(rooted_above(nodes, node))) for node in edges)
        else:
            yield from values_at_every_root(nodes, statistic)

    def _values(self, tree: Tree) -> Counter[Any]:
        question = f"{getattr(self.statistic, '__name__', self.statistic)} under {self.null}"
        if self.resolve is None:
            check_modelled(tree, self.null, question, self.needs_root, True)
            return Counter(self._rootings(tree))
        count = whole(self.resolve, "the number of resolutions", 1)
        _RESOLVED_LIMIT.check(count * tree.n)
        check_modelled(tree, "multifurcating", question, self.needs_root, True)
        family, values = Resolutions(tree), Counter[Any]()
        for block in drawn_blocks(family, 1 if tree.binary else count, self._rng):
            if self.every_root or callable(self.statistic):
                for resolved in class_of(family).members(tree.n, block):
                    values.update(self._rootings(resolved))
            else:
                values.update(class_of(family).values(block, self.statistic))
        return values

    def __call__(self, given: Tree | str) -> tuple[Significance, NullLaw]:
        tree = as_tree(given).unrooted() if self.every_root else as_modelled(given, self.null)
        values = self._values(tree)
        if any(value != value for value in values):
            raise ValueError("the statistic of the tree is nan")
        is_rooted = tree.rooted or self.every_root
        family = under(Trees(tree.n), self.null) if is_rooted else Trees(tree.n, rooted=False)
        is_named = callable(self.statistic) and are_distinct(tree.labels)
        law = self._law(family, tree.labels if is_named else None)
        return _against(law, values, self.every_root or self.resolve is not None), law


def significance(
    tree: Tree | str,
    statistic: Statistic,
    null: str = "uniform",
    *,
    method: str | None = None,
    draws: int | None = None,
    seed: Seed = None,
    digits: int = DEFAULT_DIGITS,
    every_root: bool = False,
    resolve: int | None = None,
) -> Significance:
    """The one-sided p-values of a statistic, or of any function of a tree, under a null model.

    `method` is `exact`, `inversion` or `sampled`, and by default goes by size. With `every_root`,
    or so many draws to `resolve` its polytomies, the tree has its median value.

    >>> significance("((((a,b),c),d),e);", "colless", "yule")
    Significance(observed=6, p_lower=mpq(1,1), p_upper=mpq(1,3))
    >>> significance("((a,b),c,(d,e));", "sackin", every_root=True).observed_range
    (12, 14)
    """
    return ShapeTest(statistic, null, method, draws, seed, digits, every_root, resolve)(tree)[0]
