"""Generating functions in which x marks the leaves and u marks a statistic.

F(x, u) is exponential or ordinary in x, as the family's own generating function is. G(x, u) is
always ordinary. Importing this module loads SymPy.

The numbered equations are those of Bodini, Genitrini and Naima, "Ranked Schröder trees".
"""

from typing import Any

import sympy as sp

from enumerate.asymptotics.symbolic import F, u, x
from enumerate.families.by_rules import ByRules
from enumerate.families.combinatorial_class import CombinatorialClass
from enumerate.families.plane import PlaneTrees
from enumerate.families.ranked import RankedTrees
from enumerate.families.schroeder import StrongSchroederTrees, WeakSchroederTrees
from enumerate.families.trees import Trees
from enumerate.families.trees.by_arities import OfArities
from enumerate.grammars.equations import equations_of_mark
from enumerate.grammars.syntax import parse
from enumerate.statistics.statistic import Statistic

G = sp.Function("G")
_HALF = sp.Rational(1, 2)


def bivariate_function(family: Any, statistic: Statistic) -> Any:
    """Return the function or its equations for a statistic that applies, or None if unknown."""
    combinatorial_class: CombinatorialClass = family._class
    # A statistic that a user has made may have the name of one of ours.
    if statistic not in combinatorial_class.statistics:
        return None
    name = str(statistic)
    for example, functions in _KNOWN.items():
        if _is_same_kind(family, example) and name in (known := functions()):
            return known[name]
    if isinstance(combinatorial_class, OfArities):
        return _by_internal_nodes(combinatorial_class) if name == "internal-nodes" else None
    if isinstance(combinatorial_class, ByRules) and name in combinatorial_class.counted.marks:
        return sp.Tuple(*equations_of_mark(combinatorial_class.counted.rules, name))
    return None


def _is_same_kind(family: Any, example: Any) -> bool:
    """Tell whether two families differ in their number of leaves at most."""
    ours, theirs = family._class, example._class
    return type(ours) is type(theirs) and ours.name == theirs.name


def _by_internal_nodes(trees: OfArities) -> Any:
    """Return the equation of F, after that of the rooted trees T if these trees have no root."""
    rules = parse(";".join(trees._rules("MARK(nodes)*")), trees.labeled)
    found = sp.Tuple(*equations_of_mark(rules, "nodes"))
    rooted = sp.Function("T")
    if trees.rooted:
        return found[0].replace(rooted, F)
    if trees.held:
        return sp.Tuple(found[0], _unrooted_from(rooted))
    return found.replace(sp.Function("A"), F)


def _unrooted_from(rooted: Any) -> Any:
    """Return the equation of the labeled unrooted trees, each a rooted tree under one more leaf."""
    t = sp.Symbol("t")
    return sp.Eq(F(x, u), x + sp.Integral(rooted(t, u), (t, 0, x)))


# A cherry or a pitchfork cannot hold another one. So each equation below is that of all trees, with
# a term that gives the one small tree the weight u in the place of 1.


def _labeled_binary() -> dict[str, Any]:
    """Solve F = x + F²/2 + (u − 1)·xᵏ/2, for clades of k = 2 or 3 leaves."""
    return {
        "cherries": 1 - sp.sqrt(1 - 2 * x - (u - 1) * x**2),
        "pitchforks": 1 - sp.sqrt(1 - 2 * x - (u - 1) * x**3),
        "internal-nodes": (1 - sp.sqrt(1 - 2 * u * x)) / u,
    }


def _plane_binary() -> dict[str, Any]:
    """Solve F = x + F² + (u − 1)·c·xᵏ, for the c plane trees of k = 2 or 3 leaves."""
    return {
        "cherries": (1 - sp.sqrt(1 - 4 * x - 4 * (u - 1) * x**2)) / 2,
        "pitchforks": (1 - sp.sqrt(1 - 4 * x - 8 * (u - 1) * x**3)) / 2,
        "internal-nodes": (1 - sp.sqrt(1 - 4 * u * x)) / (2 * u),
    }


def _binary_shapes() -> dict[str, Any]:
    """Mark the equation of a leaf or an unordered pair of shapes."""
    equal_pairs = F(x**2, u**2)
    pairs = F(x, u) ** 2 / 2 + equal_pairs / 2
    return {
        "cherries": sp.Eq(F(x, u), x + pairs + (u - 1) * x**2),
        "pitchforks": sp.Eq(F(x, u), x + pairs + (u - 1) * x**3),
        "internal-nodes": sp.Eq(F(x, u), x + u * pairs),
        # With u = x, this is the f(x) that follows Conjecture 3 of Billey, Konvalinka and Matsen.
        "symmetric-nodes": sp.Eq(F(x, u), x + F(x, u) ** 2 / 2 + (u - _HALF) * equal_pairs),
    }


def _multifurcating(nodes: Any, cherry: Any) -> dict[str, Any]:
    """Mark F = x + nodes, given the series of the trees with a root node and of one cherry."""
    return {
        "cherries": sp.Eq(F(x, u), x + nodes + (u - 1) * cherry),
        "internal-nodes": sp.Eq(F(x, u), x + u * nodes),
    }


def _labeled_multifurcating() -> dict[str, Any]:
    return _multifurcating(sp.exp(F(x, u)) - 1 - F(x, u), x**2 / 2)


def _plane_multifurcating() -> dict[str, Any]:
    return _multifurcating(F(x, u) ** 2 / (1 - F(x, u)), x**2)


def _unrooted_labeled_multifurcating() -> dict[str, Any]:
    rooted = sp.Function("T")
    equation = _labeled_multifurcating()["internal-nodes"].replace(F, rooted)
    return {"internal-nodes": sp.Tuple(equation, _unrooted_from(rooted))}


def _ranked() -> dict[str, Any]:
    """Split a leaf, which adds a cherry unless the leaf was in one."""
    in_cherries = 2 * u * F(x, u).diff(u)
    others = x * F(x, u).diff(x) - in_cherries
    return {"cherries": sp.Eq(F(x, u), x + x * (in_cherries + u * others) / 2)}


def _ranked_shapes() -> dict[str, Any]:
    """Split a leaf as in `_ranked`, but the two leaves of a cherry now give the same shape."""
    cherries = u * G(x, u).diff(u)
    others = x * G(x, u).diff(x) - 2 * cherries
    return {"cherries": sp.Eq(G(x, u), x + x * (cherries + u * others))}


def _ranked_with_ties() -> dict[str, Any]:
    """Replace each leaf by a set of leaves, in a new level, but not all by single leaves."""
    return {"levels": sp.Eq(F(x, u), x + u * (F(sp.exp(x) - 1, u) - F(x, u)))}


def _strong_schroeder() -> dict[str, Any]:
    """Give Proposition 2, and the three other equations of section 2.3."""
    by_nodes = (u * (1 - u * x) ** (-1 / u) - u + x) / (1 + u)
    by_leaf, by_mark = G(x, u).diff(x), G(x, u).diff(u)
    stars = x + u**2 * x**2 / (1 - u * x)
    # The stars already include what grows from the single leaf, hence the −1. The paper omits it
    # from the equation of the root's leaves.
    grown = x**2 / (1 - x) * (by_leaf - 1)
    return {
        "internal-nodes": by_nodes,
        "levels": by_nodes,
        "root-arity": sp.Eq(G(x, u), stars + grown),
        "root-leaves": sp.Eq(G(x, u), stars + grown + x * (1 - u) / (1 - x) * by_mark),
        "binary-nodes": sp.Eq(G(x, u), x + (u * x**2 + x**3 / (1 - x)) * by_leaf),
    }


def _weak_schroeder() -> dict[str, Any]:
    """Give equations 10 and 12."""
    return {
        "levels": sp.Eq(G(x, u), x + u * G(x / (1 - x), u) - u * G(x, u)),
        "internal-nodes": sp.Eq(G(x, u), x + G(x + u * x**2 / (1 - x), u) - G(x, u)),
    }


# Each kind of family is represented by its family of one leaf.
_KNOWN: dict[Any, Any] = {
    Trees(1): _labeled_binary,
    Trees(1, labeled=False): _binary_shapes,
    Trees(1, binary=False): _labeled_multifurcating,
    Trees(1, rooted=False, binary=False): _unrooted_labeled_multifurcating,
    PlaneTrees(1): _plane_binary,
    PlaneTrees(1, binary=False): _plane_multifurcating,
    RankedTrees(1): _ranked,
    RankedTrees(1, labeled=False): _ranked_shapes,
    RankedTrees(1, ties=True): _ranked_with_ties,
    StrongSchroederTrees(1): _strong_schroeder,
    WeakSchroederTrees(1): _weak_schroeder,
}
