"""How well a fixed dendrogram agrees with many arrangements of another. Importing this loads NumPy.

An arrangement is a column of `levels`, the packed vector, and of `leaves`, the places of its leaves
in the fixed dendrogram. Pairs of leaves go by their distance in the row: each diagonal of the
cophenetic matrix is the pairwise maximum of the one before, so no matrix is ever built.
"""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from enumerate.exact.bulk_random import Integers
from enumerate.structures.dendrogram import Dendrogram
from enumerate.structures.gaps import tree_of_gaps
from enumerate.structures.matrices import Array, cophenetic_matrix
from enumerate.structures.nodes import leaf_counts

# (the distinct levels, the packed vectors as indices into them, the leaves) → one value a column
Measure = Callable[[Array, Integers, Integers], Array]


def _diagonals(levels: Any) -> Iterator[tuple[int, Any]]:
    for distance in range(1, len(levels) + 1):
        yield distance, levels
        levels = np.maximum(levels[:-1], levels[1:])


def _correlation(fixed: Array) -> Callable[[Array, Integers], Array]:
    n, pairs = len(fixed), len(fixed) * (len(fixed) - 1) // 2
    centred = (fixed - fixed.max()) / np.ptp(fixed[np.triu_indices(n, 1)])
    upper = centred[np.triu_indices(n, 1)]
    entries = ((centred - upper.mean()) / np.linalg.norm(upper - upper.mean())).ravel()

    def correlate(levels: Array, leaves: Integers) -> Array:
        # Many pairs are at the top level, so with that at 0 the variance loses few digits.
        levels = (levels - levels.max(axis=0)) / np.ptp(levels, axis=0)
        rows = leaves * n
        products, sums, squares = np.zeros((3, leaves.shape[1]))
        for distance, diagonal in _diagonals(levels):
            partners = entries.take(rows[:-distance] + leaves[distance:])
            products += np.einsum("ij,ij->j", partners, diagonal)
            squares += np.einsum("ij,ij->j", diagonal, diagonal)
            sums += diagonal.sum(axis=0)
        return np.clip(products / np.sqrt(squares - sums * sums / pairs), -1, 1)

    return correlate


def cophenetic_correlation(fixed: Dendrogram) -> Measure:
    correlate = _correlation(fixed.matrix(fixed.labels))
    return lambda values, levels, leaves: correlate(values[levels], leaves)


def _midranks(levels: Integers) -> Array:
    """For each gap, the middle rank of its level among all the pairs of leaves."""
    kinds, columns = int(levels.max()) + 1, levels.shape[1]
    cells = levels + kinds * np.arange(columns, dtype=np.int64)
    pairs = np.zeros(kinds * columns, dtype=np.int64)
    for _, diagonal in _diagonals(cells):
        np.add.at(pairs, diagonal.ravel(), 1)
    table = pairs.reshape(columns, kinds)
    return (table.cumsum(axis=1) - table / 2).ravel()[cells]


def rank_correlation(fixed: Dendrogram) -> Measure:
    levels = np.unique(fixed.levels, return_inverse=True)[1]
    ranks = _midranks(levels[:, None]).ravel().tolist()
    correlate = _correlation(cophenetic_matrix(ranks, range(fixed.n)))
    return lambda values, levels, leaves: correlate(_midranks(levels), leaves)


def fork_index(fixed: Dendrogram) -> Measure:
    """The clusters that both have, the whole set aside, over the n − 2 that there can be."""
    n, (arities, _) = fixed.n, tree_of_gaps(fixed.levels)
    # By size and first place.
    is_cluster, first = np.zeros((n + 1, n), dtype=bool), 0
    for size in leaf_counts(arities):
        is_cluster[size, first] = True
        first += size == 1

    def shared(values: Array, levels: Integers, leaves: Integers) -> Array:
        walls = np.pad(levels, ((1, 1), (0, 0)), constant_values=len(values))
        least, greatest, count = leaves, leaves, np.zeros(leaves.shape[1])
        for distance, inner in _diagonals(levels):
            least = np.minimum(least[:-1], least[1:])
            greatest = np.maximum(greatest[:-1], greatest[1:])
            closed = np.minimum(walls[: -distance - 1], walls[distance + 1 :]) > inner
            count += (
                closed & (greatest - least == distance) & is_cluster[distance + 1][least]
            ).sum(0)
        return (count - 1) / (n - 2)

    return shared


def users_measure(fixed: Dendrogram, function: Callable[[Array, Array], float]) -> Measure:
    matrix = fixed.matrix(fixed.labels)
    matrix.flags.writeable = False

    def apply(values: Array, levels: Integers, leaves: Integers) -> Array:
        columns = zip(values[levels].T.tolist(), leaves.T.tolist())
        return np.array(
            [function(matrix, cophenetic_matrix(*c)) for c in columns], dtype=np.float64
        )

    return apply


MEASURES = {
    "cophenetic": cophenetic_correlation,
    "rank": rank_correlation,
    "fork": fork_index,
}
