"""Random dendrograms with real levels, by the two algorithms of Lapointe and Legendre (1991).

A dendrogram is encoded by an order of its labels and a packed vector, which holds the fusion level
of each pair of neighbors in that order. A completely random dendrogram has a random vector. A
double permutation shuffles both the vector and the labels of a given dendrogram.

Their closing section extends both to additive trees, which are a dendrogram plus a star. The triple
permutation shuffles the star as well.
"""

from collections.abc import Callable, Hashable, Iterator, Sequence
from itertools import permutations
from math import inf, isnan
from random import Random
from typing import Any, Literal, overload

from enumerate.exact.arguments import checked_int
from enumerate.exact.limits import Limit
from enumerate.exact.randomness import Seed, bits_of, generator, shuffled
from enumerate.families.ranked import RankedTrees
from enumerate.formats.sources import (
    one_content,
    permutable_additive_tree,
    permutable_dendrogram,
    permuted_part,
)
from enumerate.structures.additive import AdditiveTree
from enumerate.structures.dendrogram import Dendrogram
from enumerate.structures.labels import Labels, check_distinct, checked_labels, numerals, positions
from enumerate.structures.level_vectors import gaps_of
from enumerate.structures.ranked import levels_of
from enumerate.structures.tree import Tree, nodes_of

_SIZE_LIMIT = Limit("drawing dendrograms", 2_000_000)
_LABEL_LIMIT = Limit("listing the permutations of labels", 8)
_TIED_LIMIT = Limit("listing the double permutations of a dendrogram with ties", 8)
_TRIPLE_LIMIT = Limit("listing the triple permutations", 8)


@overload
def random_dendrograms(
    n: int,
    draws: int = ...,
    seed: Seed = ...,
    labels: Labels | None = ...,
    level: Callable[[Random], float] = ...,
    *,
    additive: Literal[False] = ...,
) -> Iterator[Dendrogram]: ...


@overload
def random_dendrograms(
    n: int,
    draws: int = ...,
    seed: Seed = ...,
    labels: Labels | None = ...,
    level: Callable[[Random], float] = ...,
    *,
    additive: bool,
) -> Iterator[Any]: ...


def random_dendrograms(
    n: int,
    draws: int = 1,
    seed: Seed = None,
    labels: Labels | None = None,
    level: Callable[[Random], float] = Random.random,
    *,
    additive: bool = False,
) -> Iterator[Any]:
    """Draw completely random dendrograms: uniform ranked trees with independent fusion levels.

    Parameters
    ----------
    n : int
        The number of leaves, at least 1.
    draws : int, default 1
        The number of dendrograms.
    seed : int, random.Random or numpy.random.Generator, optional
        The source of randomness. The same integer gives the same draws.
    labels : sequence or mapping, optional
        The names of the leaves 1 to n. By default the numbers are the names.
    level : callable, optional
        A function that takes a `random.Random` and returns one fusion level. By default the levels
        are uniform in [0, 1).
    additive : bool, default False
        Whether to add a star, by lengthening each leaf's edge by one more draw of `level`. The
        results are then trees that are not ultrametric.

    Returns
    -------
    iterator of Dendrogram, or of Tree if `additive`
        The draws. They are made as they are needed.

    Raises
    ------
    LimitError
        If n is too large.

    References
    ----------
    Lapointe and Legendre (1991), "The generation of random ultrametric matrices representing
    dendrograms".

    Examples
    --------
    >>> [dendrogram.n for dendrogram in random_dendrograms(5, draws=2, seed=1)]
    [5, 5]
    """
    n = checked_int(n, "n", 1)
    draws = checked_int(draws, "the number of draws")
    rng = generator(seed)
    _SIZE_LIMIT.check(n)
    names = numerals(n) if labels is None else checked_labels(labels, n)
    bits = bits_of(rng)
    dendrograms = (
        Dendrogram([level(rng) for _ in range(n - 1)], shuffled(bits, names)) for _ in range(draws)
    )
    if not additive:
        return dendrograms
    return (AdditiveTree(drawn, _random_star(n, level, rng)).tree() for drawn in dendrograms)


def _random_star(n: int, level: Callable[[Random], float], rng: Random) -> list[float]:
    """Draw the lengths of the n edges of a star."""
    lengths = [float(level(rng)) for _ in range(n)]
    for length in lengths:
        if not 0 <= length < inf:
            raise ValueError(f"an edge of the star must be finite and not negative, not {length}")
    return lengths


def _relabeling(source: Any) -> tuple[Sequence[str], Callable[[Sequence[str]], Any]]:
    """Return the labels of a dendrogram, tree or matrix, and a function that permutes them."""
    given: Any = source if isinstance(source, Dendrogram) else one_content(source)
    labels = given.labels
    check_distinct(labels)
    if isinstance(given, Dendrogram):
        return labels, lambda order: Dendrogram(given.levels, order)
    if isinstance(given, Tree):
        return labels, lambda order: given.relabeled(dict(zip(labels, order)))

    def relabeled(order: Sequence[str]) -> Any:
        rows = positions(labels, order, "", "")
        return type(given)(given.values[rows][:, rows], labels)

    return labels, relabeled


def double_permutations(
    dendrogram: Any, draws: int = 1, seed: Seed = None, *, permute: str = "both"
) -> Iterator[Any]:
    """Draw random permutations of both the levels and the labels of a dendrogram.

    If the levels are distinct, every dendrogram on those levels is equally likely. With ties, every
    arrangement of the levels and labels is equally likely, but some dendrograms come from more
    arrangements than others.

    Parameters
    ----------
    dendrogram : Dendrogram, or anything that `read` takes
        The dendrogram to permute.
    draws : int, default 1
        The number of permutations.
    seed : int, random.Random or numpy.random.Generator, optional
        The source of randomness. The same integer gives the same draws.
    permute : {"both", "labels", "additive"}, default "both"
        Whether to permute both the levels and the labels, or only the labels. With "labels", any
        tree or matrix is accepted, and the results have its type. With "additive", any tree with
        lengths is accepted, the depths of its leaves are permuted too, and the results are trees.
        If a leaf's edge would be negative, all leaves are lengthened alike until it is 0.

    Returns
    -------
    iterator of Dendrogram
        The draws. They are made as they are needed.

    Raises
    ------
    ValueError
        If the levels are to be permuted and the input is not a dendrogram.

    References
    ----------
    Lapointe and Legendre (1991), "The generation of random ultrametric matrices representing
    dendrograms".

    Examples
    --------
    >>> sorted(next(double_permutations("((a:1,b:1):2,c:3);", seed=1)).levels)
    [1.0, 3.0]
    """
    turns, bits = range(checked_int(draws, "the number of draws")), bits_of(seed)
    if permuted_part(permute) == "labels":
        labels, relabeled = _relabeling(dendrogram)
        return (relabeled(shuffled(bits, labels)) for _ in turns)

    def permuted(given: Dendrogram) -> Dendrogram:
        return Dendrogram(shuffled(bits, given.levels), shuffled(bits, given.labels))

    if permute == "additive":
        given, offsets = permutable_additive_tree(dendrogram)
        return (AdditiveTree(permuted(given), shuffled(bits, offsets)).tree() for _ in turns)
    given = permutable_dendrogram(dendrogram)
    return (permuted(given) for _ in turns)


def ranked_gaps(family: RankedTrees) -> Iterator[tuple[list[int], tuple[str, ...]]]:
    """Yield each member's packed vector, with levels numbered from 0, and its order of labels."""
    for tree in family:
        nodes = nodes_of(tree)
        yield [level - 1 for level in gaps_of(nodes.arities, levels_of(nodes))], tree.labels


def all_double_permutations(dendrogram: Any, *, permute: str = "both") -> Iterator[Any]:
    """List each dendrogram that a double permutation can give, once.

    Parameters
    ----------
    dendrogram : Dendrogram, or anything that `read` takes
        The dendrogram to permute.
    permute : {"both", "labels", "additive"}, default "both"
        Whether to permute both the levels and the labels, or only the labels. With "labels", any
        tree or matrix is accepted, and the results have its type. With "additive", any tree with
        lengths is accepted, the depths of its leaves are permuted too, and the results are trees.
        If a leaf's edge would be negative, all leaves are lengthened alike until it is 0.

    Returns
    -------
    iterator of Dendrogram
        The distinct outcomes. They are made as they are needed.

    Raises
    ------
    ValueError
        If the levels are to be permuted and the input is not a dendrogram.
    LimitError
        If there are more than 8 leaves, and the levels have ties or `permute` is not "both".

    References
    ----------
    Lapointe and Legendre (1991), "The generation of random ultrametric matrices representing
    dendrograms".

    Examples
    --------
    >>> [str(outcome) for outcome in all_double_permutations("((a:1,b:1):2,c:3);")]
    ['((a:1,b:1):2,c:3);', '((a:1,c:1):2,b:3);', '(a:3,(b:1,c:1):2);']
    """
    if permuted_part(permute) == "labels":
        labels, relabeled = _relabeling(dendrogram)
        _LABEL_LIMIT.check(len(labels))
        return _distinct(map(relabeled, permutations(labels)))
    if permute == "additive":
        given, offsets = permutable_additive_tree(dendrogram)
        _TRIPLE_LIMIT.check(given.n)
        stars = dict.fromkeys(permutations(offsets))
        dendrograms = all_double_permutations(given)
        return (AdditiveTree(outcome, star).tree() for outcome in dendrograms for star in stars)
    given = permutable_dendrogram(dendrogram)
    levels, names = sorted(given.levels), given.labels
    outcomes = (
        Dendrogram([levels[gap] for gap in gaps], [names[int(leaf) - 1] for leaf in leaves])
        for gaps, leaves in ranked_gaps(RankedTrees(given.n))
    )
    if not given.has_ties:
        return outcomes
    _TIED_LIMIT.check(given.n)
    return _distinct(outcomes)


def _identity(outcome: Any) -> Hashable:
    """Return a key that tells outcomes apart. Unlike a tree's equality, it includes the lengths."""
    if not isinstance(outcome, Tree):
        return outcome if isinstance(outcome, Dendrogram) else outcome.values.tobytes()
    nodes = nodes_of(outcome)
    if nodes.lengths is None or any(map(isnan, nodes.lengths[1:])):
        return outcome
    from enumerate.structures.matrices import path_matrix

    rows = sorted(range(outcome.n), key=outcome.labels.__getitem__)
    return outcome, path_matrix(nodes)[rows][:, rows].tobytes()


def _distinct(outcomes: Iterator[Any]) -> Iterator[Any]:
    """Yield each outcome the first time that it occurs."""
    seen = set()
    for outcome in outcomes:
        if (key := _identity(outcome)) not in seen:
            seen.add(key)
            yield outcome
