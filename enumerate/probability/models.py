"""The null models of tree shape: tests against them, and the chances of topologies and clades."""

from collections import Counter
from collections.abc import Callable
from math import prod
from typing import Any, NamedTuple

from gmpy2 import comb, fac, mpq, mpz

from enumerate.exact.arguments import unknown, whole
from enumerate.exact.distribution import Distribution
from enumerate.exact.limits import Limit
from enumerate.families.family import Family
from enumerate.families.ranked import RankedTrees
from enumerate.families.tanglegrams.symmetry import automorphism_count
from enumerate.families.trees import Trees
from enumerate.structures.nodes import leaf_counts
from enumerate.structures.tree import Tree, as_tree, nodes_of, polytomy_of, taken_as_rooted

MODELS: dict[str, Callable[[int], Family[Any]]] = {
    "uniform": Trees,
    "yule": RankedTrees,
    "shapes": lambda n: Trees(n, labeled=False),
}
TESTED = ("cherries", "sackin", "colless", "cophenetic", "height")
CLADE_LIMIT = Limit("the probability of a clade", 2_000_000)


def _model(null: str, known: tuple[str, ...] = tuple(MODELS)) -> str:
    if str(null).lower() not in known:
        raise unknown("model for this question", str(null), known)
    return null.lower()


def _binary_tree(given: Tree | str, question: str, allows_unrooted: bool) -> Tree:
    tree = as_tree(given)
    if tree.rooted and not taken_as_rooted(tree):
        tree, why = tree.unrooted(), "its root has three children, so it is taken as unrooted"
    else:
        why = "it is unrooted"
        if nodes_of(tree).arities[0] == 2:
            why += " (--rooted takes the root where it is written)"
    if polytomy := polytomy_of(tree):
        raise ValueError(
            f"{question} does not apply to this multifurcating tree ({polytomy}): the models are"
            " of binary trees. Use its binary resolutions instead (`resolve --draws K`)"
        )
    if not tree.rooted and not allows_unrooted:
        raise ValueError(
            f"{question} depends on the root, and does not apply to this tree: {why}. Root it"
            " first, say on an outgroup; or test cherries under the uniform model"
        )
    return tree


class Significance(NamedTuple):
    """The observed value, P(X ≤ observed) and P(X ≥ observed)."""

    observed: int
    p_lower: mpq
    p_upper: mpq


def check_tested(statistic: str) -> None:
    if statistic not in TESTED:
        raise unknown("statistic for a test", str(statistic), TESTED)


def null_family(tree: Tree | str, statistic: str, null: str) -> tuple[Tree, Family[Any]]:
    """The tree as the model sees it, and the family that it is compared with."""
    null = _model(null)
    check_tested(statistic)
    question = f"{statistic} under the {null} model"
    tree = _binary_tree(tree, question, (statistic, null) == ("cherries", "uniform"))
    return tree, MODELS[null](tree.n) if tree.rooted else Trees(tree.n, rooted=False)


def against(distribution: Distribution, observed: int) -> Significance:
    return Significance(observed, distribution.cdf(observed), distribution.sf(observed - 1))


def significance(tree: Tree | str, statistic: str, null: str = "uniform") -> Significance:
    """The exact one-sided p-values of a tree's statistic under `uniform`, `yule` or `shapes`.

    >>> significance("((((a,b),c),d),e);", "colless", "yule")
    Significance(observed=6, p_lower=mpq(1,1), p_upper=mpq(1,3))
    """
    tree, family = null_family(tree, statistic, null)
    return against(family.distribution(statistic), tree.statistic(statistic))


def _topology_chance(tree: Tree, null: str) -> mpq:
    if null == "uniform":
        return mpq(1, Trees(tree.n, tree.rooted).count())
    sizes = Counter(leaf_counts(nodes_of(tree).arities))
    factors = [mpz(size - 1) ** times for size, times in sizes.items() if size > 1]
    while len(factors) > 1:
        factors = [prod(factors[i : i + 2]) for i in range(0, len(factors), 2)]
    return mpq(mpz(1) << tree.n - 1, fac(tree.n) * prod(factors))


def topology_probability(tree: Tree | str, null: str = "uniform") -> mpq:
    """The chance of this very labeled topology, under `uniform` or `yule`.

    >>> topology_probability("((a,b),(c,d));"), topology_probability("((a,b),(c,d));", "yule")
    (mpq(1,15), mpq(1,9))
    """
    null = _model(null, ("uniform", "yule"))
    return _topology_chance(_binary_tree(tree, f"the {null} model", null == "uniform"), null)


def shape_probability(tree: Tree | str, null: str = "uniform") -> mpq:
    """The chance of this tree's shape, under `uniform`, `yule` or `shapes`.

    >>> shape_probability("((((,),),),);", "yule")
    mpq(1,3)
    """
    null = _model(null)
    tree = _binary_tree(tree, f"the {null} model", null != "yule")
    if null == "shapes":
        return mpq(1, Trees(tree.n, tree.rooted, labeled=False).count())
    return _topology_chance(tree, null) * (fac(tree.n) // automorphism_count(tree))


def clade_probability(n: int, size: int, null: str = "uniform") -> mpq:
    """The chance that `size` given leaves out of n are a clade, under `uniform` or `yule`.

    >>> clade_probability(4, 2), clade_probability(4, 2, "yule")
    (mpq(1,5), mpq(2,9))
    """
    null = _model(null, ("uniform", "yule"))
    n, size = whole(n, "n", 1), whole(size, "the size of the clade", 1)
    CLADE_LIMIT.check(n)
    if size > n:
        raise ValueError(f"a clade of a tree with {n} leaves has at most {n}")
    if null == "uniform":
        return mpq(comb(n - 1, size - 1), comb(2 * n - 2, 2 * size - 2))
    return mpq(2 * n, size * (size + 1) * comb(n, size)) if size < n else mpq(1)
