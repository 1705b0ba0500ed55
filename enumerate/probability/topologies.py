"""The probabilities of topologies, shapes and clades under a null model."""

from collections.abc import Iterable
from typing import Any

from gmpy2 import fac, mpq

from enumerate.exact.arguments import checked_int
from enumerate.exact.limits import Limit
from enumerate.exact.magnitude import DEFAULT_DIGITS, checked_digits
from enumerate.families.tanglegrams.symmetry import automorphism_count
from enumerate.null_models.model import NullModel
from enumerate.null_models.registry import model_named
from enumerate.probability.applicability import as_modelled, check_modelled
from enumerate.statistics.cherries import CHERRIES
from enumerate.structures.blocks import ints
from enumerate.structures.ranked import levels_of
from enumerate.structures.tree import Tree, TreeSource, nodes_of

CLADE_LIMIT = Limit("the probability of a clade", 2_000_000)


def modelled_tree(given: TreeSource, model: NullModel, name: str | None = None) -> Tree:
    """Return the tree, or refuse it if the model does not apply. The error calls that `name`."""
    tree = as_modelled(given, model)
    check_modelled(tree, f"the {name or model} model", model.is_binary, not model.is_uniform)
    return tree


def probability_of(tree: Tree, model: NullModel, of_shape: bool) -> mpq:
    """Return the probability of the tree's labeled topology, or of its shape."""
    probability = model.tree_probability(ints(nodes_of(tree).arities), tree.rooted)
    if of_shape != model.has_labels:
        return probability
    labelings = fac(tree.n) // automorphism_count(tree)
    return probability * labelings if of_shape else probability / labelings


def labeled_model(null: str) -> NullModel:
    """Return the named model, and refuse one whose trees have no labels."""
    if not (model := model_named(null)).has_labels:
        raise ValueError(f"the {model} model has no labels, so this question needs another")
    return model


def ranked_model(null: str) -> NullModel:
    """Return the model under which all ranked trees are equally likely, if `null` can mean it."""
    if str(model_named(null)) not in ("uniform", "yule"):
        raise ValueError(
            f"the {null} model does not order the nodes in time. Ranked trees are equally likely"
            " under uniform or yule"
        )
    return model_named("yule")


def _ranked_probability(given: TreeSource, null: str, of_shape: bool) -> mpq:
    """Return the probability of a ranked tree, or of its ranked shape, among all ranked trees.

    With n leaves and m cherries these are 2^(n − 1)/(n!·(n − 1)!) and 2^(n − m − 1)/(n − 1)!, by
    equations 2 and 10 of Lapointe and Legendre (1991).
    """
    tree = modelled_tree(given, ranked_model(null))
    n, nodes = tree.n, nodes_of(tree)
    if max(levels_of(nodes)) < n - 1:
        raise ValueError("two nodes have the same height, so the tree has no single ranking")
    if not of_shape:
        return mpq(2 ** (n - 1), fac(n) * fac(n - 1))
    [cherries] = CHERRIES.values(nodes.block().shapes())
    return mpq(2 ** (n - 1 - cherries), fac(n - 1))


def topology_probability(tree: TreeSource, null: str = "uniform", *, ranked: bool = False) -> mpq:
    """Return the probability of a tree's labeled topology under a null model.

    Parameters
    ----------
    tree : Tree or str
        The tree, or anything that `read` takes.
    null : str
        The name of the model.
    ranked : bool
        Whether the order of the nodes' heights counts too. The tree must then be binary and
        ultrametric, without ties. All ranked trees are equally likely, which is what both "uniform"
        and "yule" then mean, and other models are refused.

    Returns
    -------
    mpq
        The probability.

    Raises
    ------
    ValueError
        If the model is unknown or does not apply.

    Examples
    --------
    >>> topology_probability("((a,b),(c,d));"), topology_probability("((a,b),(c,d));", "yule")
    (mpq(1,15), mpq(1,9))
    """
    if ranked:
        return _ranked_probability(tree, null, False)
    model = labeled_model(null)
    return probability_of(modelled_tree(tree, model, null), model, False)


def shape_probability(tree: TreeSource, null: str = "uniform", *, ranked: bool = False) -> mpq:
    """Return the probability of a tree's shape under a null model.

    Parameters
    ----------
    tree : Tree or str
        The tree, or anything that `read` takes.
    null : str
        The name of the model.
    ranked : bool
        Whether the order of the nodes' heights counts too. The tree must then be binary and
        ultrametric, without ties. All ranked trees are equally likely, which is what both "uniform"
        and "yule" then mean, and other models are refused.

    Returns
    -------
    mpq
        The probability.

    Raises
    ------
    ValueError
        If the model is unknown or does not apply.

    Examples
    --------
    >>> shape_probability("((((,),),),);", "yule")
    mpq(1,3)
    """
    if ranked:
        return _ranked_probability(tree, null, True)
    model = model_named(null)
    return probability_of(modelled_tree(tree, model, null), model, True)


def clade_probability(
    n: int,
    size: int | Iterable[int],
    null: str = "uniform",
    *,
    rooted: bool = True,
    digits: int = DEFAULT_DIGITS,
) -> Any:
    """Return the probability that a given set of leaves is a clade, or that several all are.

    Parameters
    ----------
    n : int
        The number of leaves of the tree.
    size : int or iterable of int
        The number of leaves in the set, or in each of several disjoint sets.
    null : str
        The name of the model.
    rooted : bool
        If false, ask instead whether each set is one side of an edge.
    digits : int
        The number of significant digits of a result that is not exact.

    Returns
    -------
    mpq or Magnitude
        A fraction, but a `Magnitude` past 100 leaves under a model with a parameter, or
        sooner if there are many sets.

    Raises
    ------
    ValueError
        If the sets have more than n leaves, or the model does not apply.

    Examples
    --------
    >>> clade_probability(4, 2), clade_probability(4, 2, "yule")
    (mpq(1,5), mpq(2,9))
    >>> clade_probability(6, 2, rooted=False)
    mpq(1,7)
    >>> clade_probability(7, [3, 4], "yule")
    mpq(1,105)
    """
    model = labeled_model(null)
    n = checked_int(n, "n", 1)
    is_several = isinstance(size, Iterable) and not isinstance(size, str | bytes)
    given: Any = size if is_several and getattr(size, "ndim", None) != 0 else [size]
    sizes = [checked_int(leaves, "the size of the clade", 1) for leaves in given]
    CLADE_LIMIT.check(n)
    if not sizes:
        raise ValueError("give the size of at least one clade")
    if max(sizes) > n:
        raise ValueError(f"a clade of a tree with {n} leaves has at most {n}")
    if sum(sizes) > n:
        raise ValueError(f"the groups must be disjoint, but they have {sum(sizes)} of {n} leaves")
    # Every tree has the other groups.
    sizes = [leaves for leaves in sizes if 1 < leaves < (n if rooted else n - 1)]
    if not sizes:
        return mpq(1)
    if len(sizes) > 1:
        return model.joint_clade_probability(n, sizes, rooted, checked_digits(digits))
    return model.clade_probability(n, sizes[0], rooted, checked_digits(digits))
