"""How well one tree or matrix agrees with many arrangements of another. Importing this loads NumPy.

An arrangement is a row of `kernels.agreement`: an order of the levels, and one of the leaves. If
only labels are permuted, it is the second alone.
"""

from array import array
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from enumerate.kernels import kernels
from enumerate.structures.blocks import Block, ints
from enumerate.structures.dendrogram import Dendrogram
from enumerate.structures.level_vectors import tree_of_gaps
from enumerate.structures.matrices import FloatArray, cophenetic_matrix
from enumerate.structures.pairs import Distances

# Rows of arrangements, end to end → one value for each
AgreementFunction = Callable[[Any], Sequence[float]]
AgreementStatistic = str | Callable[[FloatArray, FloatArray], float]


def _numbered(levels: Sequence[float]) -> tuple[Any, Any]:
    """The number of each level among the distinct ones, and those."""
    values = sorted(set(levels))
    return ints(map({v: i for i, v in enumerate(values)}.__getitem__, levels)), array("d", values)


def _standardised(matrix: FloatArray, ranked: bool) -> Any:
    """Flat, with mean 0 and norm 1 over the pairs."""
    upper = np.triu_indices(len(matrix), 1)
    if ranked:
        values, times = np.unique(matrix[upper], return_counts=True)
        matrix = (times.cumsum() - times / 2)[np.searchsorted(values, matrix)]
    scaled = (matrix - matrix.max()) / np.ptp(matrix[upper])
    scaled -= scaled[upper].mean()
    return memoryview((scaled / np.sqrt(np.square(scaled[upper]).sum())).ravel())


def _fork_index(fixed: Sequence[int], arities: Any, places: Any, rooted: bool) -> list[float]:
    """The clusters that both have, the whole set aside, over the n − 2 that there can be."""
    n, every = fixed.count(0), ints(fixed) + arities
    numbers = np.concatenate([np.arange(n, dtype=np.int32), np.ravel(places)]) + 1
    marks = kernels.measures.with_leaf_marks(every, memoryview(numbers))
    block = Block.of(every, marks, len(numbers) // n)
    return [k / (n - 3 + rooted) for k in Distances(block, rooted).shared(0, 1, block.rows)]


def _rows(orders: Any, width: int) -> Any:
    return np.frombuffer(orders, dtype=np.int32).reshape(-1, width)


def _applied(
    function: Callable[[FloatArray, FloatArray], float], fixed: FloatArray, others: Any
) -> list[float]:
    fixed.flags.writeable = False
    return [float(function(fixed, other)) for other in others]


def of_dendrograms(
    fixed: Dendrogram, moved: Dendrogram, statistic: AgreementStatistic
) -> AgreementFunction:
    n, (levels, values) = fixed.n, _numbered(moved.levels)
    if statistic == "fork":
        own, steps = tree_of_gaps(fixed.levels)[0], n - np.array(levels, dtype=np.int32)

        def forks(orders: Any) -> list[float]:
            rows = _rows(orders, 2 * n - 1)
            gaps: Any = memoryview(steps[rows[:, : n - 1]].ravel())
            arities = kernels.levels.stepped(gaps, n, len(rows))[0]
            return _fork_index(own, arities, rows[:, n - 1 :], True)

        return forks
    matrix, ranked = fixed.matrix(fixed.labels), statistic == "rank"
    if callable(statistic):

        def arranged(row: Any) -> FloatArray:
            return cophenetic_matrix([moved.levels[i] for i in row[: n - 1]], row[n - 1 :])

        return lambda orders: _applied(statistic, matrix, map(arranged, _rows(orders, 2 * n - 1)))
    entries = _standardised(matrix, ranked)
    return lambda orders: kernels.agreement.correlations(entries, levels, values, orders, ranked)


def of_topologies(fixed: Sequence[int], moved: Sequence[int], rooted: bool) -> AgreementFunction:
    n, arities = fixed.count(0), ints(moved)
    return lambda orders: _fork_index(fixed, arities * (len(orders) // n), _rows(orders, n), rooted)


def of_matrices(
    fixed: FloatArray, moved: FloatArray, statistic: AgreementStatistic
) -> AgreementFunction:
    n = len(fixed)
    if callable(statistic):

        def arranged(places: Any) -> FloatArray:
            return moved[np.ix_(*[np.argsort(places)] * 2)]

        return lambda orders: _applied(statistic, fixed, map(arranged, _rows(orders, n)))
    first, second = (_standardised(matrix, statistic == "rank") for matrix in (fixed, moved))
    return lambda orders: kernels.agreement.matrix_correlations(first, second, orders, n)
