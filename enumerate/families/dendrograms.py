"""Random dendrograms with real levels: the two algorithms of Lapointe and Legendre (1991)."""

from collections.abc import Callable, Iterator
from random import Random
from typing import Any

from enumerate.exact.arguments import whole
from enumerate.exact.limits import Limit
from enumerate.exact.randomness import Seed, bits_of, generator, shuffled
from enumerate.families.ranked import RankedTrees
from enumerate.formats.sources import as_dendrogram
from enumerate.structures.dendrogram import Dendrogram
from enumerate.structures.labels import Labels, checked_labels, numerals
from enumerate.structures.level_vectors import gaps_of
from enumerate.structures.ranked import levels_of
from enumerate.structures.tree import nodes_of

_SIZE_LIMIT = Limit("drawing dendrograms", 2_000_000)
_TIED_LIMIT = Limit("listing the double permutations of a dendrogram with ties", 8)


def random_dendrograms(
    n: int,
    draws: int = 1,
    seed: Seed = None,
    labels: Labels | None = None,
    level: Callable[[Random], float] = Random.random,
) -> Iterator[Dendrogram]:
    """Completely random dendrograms: a uniform ranked tree with independent fusion levels.

    Each level is one call of `level`: by default, uniform in [0, 1).

    >>> [dendrogram.n for dendrogram in random_dendrograms(5, draws=2, seed=1)]
    [5, 5]
    """
    n, draws, rng = whole(n, "n", 1), whole(draws, "the number of draws"), generator(seed)
    _SIZE_LIMIT.check(n)
    names = numerals(n) if labels is None else checked_labels(labels, n)
    bits = bits_of(rng)
    return (
        Dendrogram([level(rng) for _ in range(n - 1)], shuffled(bits, names)) for _ in range(draws)
    )


def double_permutations(dendrogram: Any, draws: int = 1, seed: Seed = None) -> Iterator[Dendrogram]:
    """The dendrogram with its levels permuted, and its labels too.

    With distinct levels every dendrogram on those levels is equally likely. With ties every
    arrangement is, and some dendrograms come from more arrangements than others.

    >>> sorted(next(double_permutations("((a:1,b:1):2,c:3);", seed=1)).levels)
    [1.0, 3.0]
    """
    given, bits = as_dendrogram(dendrogram), bits_of(seed)
    return (
        Dendrogram(shuffled(bits, given.levels), shuffled(bits, given.labels))
        for _ in range(whole(draws, "the number of draws"))
    )


def ranked_gaps(family: RankedTrees) -> Iterator[tuple[list[int], tuple[str, ...]]]:
    """For each member, its packed vector of levels from 0, and its labels."""
    for tree in family:
        nodes = nodes_of(tree)
        yield [level - 1 for level in gaps_of(nodes.arities, levels_of(nodes))], tree.labels


def all_double_permutations(dendrogram: Any) -> Iterator[Dendrogram]:
    """Each dendrogram that a double permutation can give, once.

    >>> [str(outcome) for outcome in all_double_permutations("((a:1,b:1):2,c:3);")]
    ['((a:1,b:1):2,c:3);', '((a:1,c:1):2,b:3);', '(a:3,(b:1,c:1):2);']
    """
    given = as_dendrogram(dendrogram)
    levels, names = sorted(given.levels), given.labels
    outcomes = (
        Dendrogram([levels[gap] for gap in gaps], [names[int(leaf) - 1] for leaf in leaves])
        for gaps, leaves in ranked_gaps(RankedTrees(given.n))
    )
    if not given.has_ties:
        return outcomes
    _TIED_LIMIT.check(given.n)
    return _distinct(outcomes)


def _distinct(dendrograms: Iterator[Dendrogram]) -> Iterator[Dendrogram]:
    seen = set()
    for dendrogram in dendrograms:
        if dendrogram not in seen:
            seen.add(dendrogram)
            yield dendrogram
