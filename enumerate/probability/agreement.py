"""How well a fixed dendrogram agrees with many arrangements of another. Importing this loads NumPy.

An arrangement is a row of `kernels.agreement`: an order of the levels, and one of the leaves.
"""

from array import array
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from enumerate.kernels import kernels
from enumerate.structures.blocks import ints
from enumerate.structures.dendrogram import Dendrogram
from enumerate.structures.matrices import Array, cophenetic_matrix

# Rows of arrangements, end to end → one value for each
Measure = Callable[[Any], Sequence[float]]


def _numbered(levels: Sequence[float]) -> tuple[Any, Any]:
    """The number of each level among the distinct ones, and those."""
    values = sorted(set(levels))
    return ints(map({v: i for i, v in enumerate(values)}.__getitem__, levels)), array("d", values)


def standardised(matrix: Array) -> Any:
    """Flat, with mean 0 and norm 1 over the pairs."""
    upper = np.triu_indices(len(matrix), 1)
    scaled = (matrix - matrix.max()) / np.ptp(matrix[upper])
    scaled -= scaled[upper].mean()
    return memoryview((scaled / np.sqrt(np.square(scaled[upper]).sum())).ravel())


def _correlation(fixed: Array, moved: Dendrogram, ranked: bool) -> Measure:
    entries, numbered = standardised(fixed), _numbered(moved.levels)
    return lambda orders: kernels.agreement.correlations(entries, *numbered, orders, ranked)


def cophenetic_correlation(fixed: Dendrogram, moved: Dendrogram) -> Measure:
    return _correlation(fixed.matrix(fixed.labels), moved, False)


def rank_correlation(fixed: Dendrogram, moved: Dendrogram) -> Measure:
    levels = _numbered(fixed.levels)[0]
    ranks = list(map(kernels.agreement.midranks(levels).__getitem__, levels))
    return _correlation(cophenetic_matrix(ranks, range(fixed.n)), moved, True)


def fork_index(fixed: Dendrogram, moved: Dendrogram) -> Measure:
    """The clusters that both have, the whole set aside, over the n − 2 that there can be."""
    levels = _numbered(fixed.levels)[0], _numbered(moved.levels)[0]
    return lambda orders: [
        (shared - 1) / (fixed.n - 2)
        for shared in kernels.agreement.shared_clusters(*levels, orders)
    ]


def users_measure(
    fixed: Dendrogram, moved: Dendrogram, function: Callable[[Array, Array], float]
) -> Measure:
    matrix, n = fixed.matrix(fixed.labels), fixed.n
    matrix.flags.writeable = False

    def apply(orders: Any) -> list[float]:
        rows = (orders[i : i + 2 * n - 1] for i in range(0, len(orders), 2 * n - 1))
        others = (
            cophenetic_matrix([moved.levels[i] for i in r[: n - 1]], r[n - 1 :]) for r in rows
        )
        return [float(function(matrix, other)) for other in others]

    return apply


MEASURES = {
    "cophenetic": cophenetic_correlation,
    "rank": rank_correlation,
    "fork": fork_index,
}
