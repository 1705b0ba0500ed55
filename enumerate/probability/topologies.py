"""The chances of topologies, shapes and clades under a null model."""

from collections import Counter
from itertools import pairwise
from typing import Any

import gmpy2
from gmpy2 import comb, fac, mpfr, mpq, mpz

from enumerate.exact.arguments import whole
from enumerate.exact.cache import memoised
from enumerate.exact.limits import Limit
from enumerate.exact.magnitude import (
    DEFAULT_DIGITS,
    Estimate,
    checked_digits,
    precision,
    rounded,
)
from enumerate.exact.progress import track
from enumerate.exact.series import balanced_product, dot
from enumerate.families.nulls import model_named, split_table
from enumerate.families.tanglegrams.symmetry import automorphism_count
from enumerate.families.trees import Trees
from enumerate.probability.models import as_modelled, check_modelled
from enumerate.recurrences.laws.models import (
    FORESTS,
    INCREASING,
    PLANE,
    SHAPES,
    SplitChances,
    SplitModel,
)
from enumerate.structures.nodes import leaf_counts
from enumerate.structures.tree import Tree, TreeSource, nodes_of

CLADE_LIMIT = Limit("the probability of a clade", 2_000_000)
PARAMETER_LIMIT = Limit("this probability under a model with a parameter", 20_000)
_FRACTION_LIMIT = Limit("the fraction of a clade", 100)

_split_chances = memoised(SplitChances)


def splits_of(tree: Tree) -> Counter[tuple[int, int]]:
    """How many nodes of a rooted binary tree have so many leaves on their two sides."""
    sizes = leaf_counts(nodes_of(tree).arities)
    return Counter((side, size - side) for size, side in pairwise(sizes) if size > 1)


def modelled_tree(given: TreeSource, null: str, name: str | None = None) -> Tree:
    """Return the tree, or refuse it if the model does not apply. The error calls that `name`."""
    tree, needs_root = as_modelled(given, null), model_named(null) not in (PLANE, SHAPES, FORESTS)
    check_modelled(tree, null, f"the {name or null} model", needs_root)
    return tree


def chance_of(tree: Tree, model: SplitModel, of_shape: bool) -> mpq:
    n = tree.n
    if of_shape != (model == SHAPES):
        labelings = mpq(fac(n) // automorphism_count(tree))
        return chance_of(tree, model, not of_shape) * (labelings if of_shape else 1 / labelings)
    if model in (PLANE, SHAPES, FORESTS):
        return mpq(1, Trees(n, tree.rooted, model != SHAPES, model != FORESTS).count())
    splits, orders = splits_of(tree), mpq(mpz(1) << n - 1, fac(n))
    if model == INCREASING:
        return orders / balanced_product([mpz(a + b - 1) ** k for (a, b), k in splits.items()])
    PARAMETER_LIMIT.check(n)
    chances = _split_chances(model, n)
    weights = [chances.weight(*split) ** times for split, times in splits.items()]
    return orders * balanced_product(weights) / chances.units[n]


def _labeled_model(null: str) -> SplitModel:
    if (model := model_named(null)) == SHAPES:
        raise ValueError("the shapes model has no labels, so this question needs another")
    return model


def topology_probability(tree: TreeSource, null: str = "uniform") -> mpq:
    """The chance of this very labeled topology.

    >>> topology_probability("((a,b),(c,d));"), topology_probability("((a,b),(c,d));", "yule")
    (mpq(1,15), mpq(1,9))
    """
    return chance_of(modelled_tree(tree, null), _labeled_model(null), False)


def shape_probability(tree: TreeSource, null: str = "uniform") -> mpq:
    """The chance of this tree's shape.

    >>> shape_probability("((((,),),),);", "yule")
    mpq(1,3)
    """
    return chance_of(modelled_tree(tree, null), model_named(null), True)


def _expected_clades(table: Any, n: int, least: int, inner_product: Any) -> list[Any]:
    """For each size from `least`, the mean number of clades, as each is a side of a larger one."""
    units, scales, size_scales = table
    means = units[:]
    # Each mean over its unit, times its scale; and times its size scale.
    plain, sized, by_size = scales[:], size_scales[:], units[:]
    for m in range(n + 1):
        by_size[m] = m * units[m]
    for a in track(range(n, least - 1, -1), "clades"):
        share = 2 * inner_product(plain[a + 1 :], units[1 : n - a + 1])
        share += 2 * a * inner_product(sized[a + 1 :], by_size[1 : n - a + 1])
        share = share if a < n else 1 / units[n]
        means[a], plain[a], sized[a] = share * units[a], share * scales[a], share * size_scales[a]
    return means


def _under_parameter(model: SplitModel, n: int, size: int, rooted: bool, digits: int) -> Any:
    PARAMETER_LIMIT.check(n)
    least = size if rooted else min(size, n - size)
    if is_exact := _FRACTION_LIMIT.allows(n):
        chances = _split_chances(model, n)
        table: Any = chances.units, chances.scales, chances.size_scales
        means = _expected_clades(table, n, least, dot)
    else:
        from numpy import dot as float_dot, frombuffer

        table = split_table(model, n)[:3]
        means = _expected_clades(table, n, least, lambda *both: float_dot(*map(frombuffer, both)))
    total = means[size]
    if not rooted:
        units, scales, size_scales = table
        weight = scales[n] + size_scales[n] * size * (n - size)
        total += means[n - size] - 2 * weight * units[size] * (units[n - size] / units[n])
    if is_exact:
        return total / comb(n, size)
    with precision(digits, n):
        log = gmpy2.log(float(total)) - gmpy2.log(mpfr(comb(n, size)))
        return rounded(Estimate(log, mpfr(n * n * 2.0**-53), False), digits)


def clade_probability(
    n: int, size: int, null: str = "uniform", *, rooted: bool = True, digits: int = DEFAULT_DIGITS
) -> Any:
    """The chance that `size` given leaves out of n are a clade; if not `rooted`, a side of an edge.

    It is a fraction, but a `Magnitude` past 100 leaves under a model with a parameter.

    >>> clade_probability(4, 2), clade_probability(4, 2, "yule")
    (mpq(1,5), mpq(2,9))
    >>> clade_probability(6, 2, rooted=False)
    mpq(1,7)
    """
    model = _labeled_model(null)
    n, size = whole(n, "n", 1), whole(size, "the size of the clade", 1)
    CLADE_LIMIT.check(n)
    if size > n:
        raise ValueError(f"a clade of a tree with {n} leaves has at most {n}")
    if size in (1, n) or (size == n - 1 and not rooted):
        return mpq(1)
    if model.parameter is not None:
        return _under_parameter(model, n, size, rooted, checked_digits(digits))
    if model == INCREASING:
        sides = [mpq(2 * n, k * (k + 1)) for k in (size, n - size)]
        return (sides[0] if rooted else sum(sides) - mpq(2, n - 1)) / comb(n, size)
    # An unrooted tree hangs from a leaf outside the clade.
    n -= not rooted
    if model == PLANE:
        return mpq(comb(n - 1, size - 1), comb(2 * n - 2, 2 * size - 2))
    counts = Trees(n, binary=False).counts()
    return mpq(counts[size - 1] * counts[n - size], counts[-1])
