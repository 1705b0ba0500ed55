"""The agreement of one tree or matrix with many arrangements of another, for `comparison`.

An arrangement is a row of `kernels.agreement`: an order of the levels, and then an order of the
leaves. If only labels are permuted, it is the second alone. Importing this module loads NumPy.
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
from enumerate.structures.pairs import RobinsonFouldsDistances

# It takes rows of arrangements, end to end, and returns one value for each.
AgreementFunction = Callable[[Any], Sequence[float]]
AgreementStatistic = str | Callable[[FloatArray, FloatArray], float]


def _numbered(levels: Sequence[float]) -> tuple[Any, Any]:
    """Return the index of each level among the distinct levels, and those in rising order."""
    values = sorted(set(levels))
    index_of = {value: index for index, value in enumerate(values)}
    return ints(map(index_of.__getitem__, levels)), array("d", values)


def _standardised(matrix: FloatArray, ranked: bool) -> Any:
    """Flatten the matrix, or its ranks, and scale it to mean 0 and norm 1 over the pairs."""
    upper = np.triu_indices(len(matrix), 1)
    if ranked:
        values, frequencies = np.unique(matrix[upper], return_counts=True)
        matrix = (frequencies.cumsum() - frequencies / 2)[np.searchsorted(values, matrix)]
    scaled = (matrix - matrix.max()) / np.ptp(matrix[upper])
    scaled -= scaled[upper].mean()
    return memoryview((scaled / np.sqrt(np.square(scaled[upper]).sum())).ravel())


def _fork_index(fixed: Sequence[int], arities: Any, places: Any, rooted: bool) -> list[float]:
    """Return the fraction of possible clusters that each arranged tree shares with `fixed`."""
    n, all_arities = fixed.count(0), ints(fixed) + arities
    numbers = np.concatenate([np.arange(n, dtype=np.int32), np.ravel(places)]) + 1
    marks = kernels.measures.with_leaf_marks(all_arities, memoryview(numbers))
    block = Block.of(all_arities, marks, len(numbers) // n)
    most_shared = n - 2 if rooted else n - 3
    return [
        k / most_shared for k in RobinsonFouldsDistances(block, rooted).shared(0, 1, block.rows)
    ]


def _rows(orders: Any, width: int) -> Any:
    """View the arrangements as a matrix with a row for each."""
    return np.frombuffer(orders, dtype=np.int32).reshape(-1, width)


def _applied(
    function: Callable[[FloatArray, FloatArray], float], fixed: FloatArray, others: Any
) -> list[float]:
    """Call a user's statistic on the fixed matrix and each of the others."""
    fixed.flags.writeable = False
    return [float(function(fixed, other)) for other in others]


def of_dendrograms(
    fixed: Dendrogram, moved: Dendrogram, statistic: AgreementStatistic
) -> AgreementFunction:
    """Return the function that scores arrangements of the levels and leaves of `moved`."""
    n, (levels, values) = fixed.n, _numbered(moved.levels)
    if statistic == "fork":
        fixed_arities, steps = tree_of_gaps(fixed.levels)[0], n - np.array(levels, dtype=np.int32)

        def forks(orders: Any) -> list[float]:
            rows = _rows(orders, 2 * n - 1)
            gaps: Any = memoryview(steps[rows[:, : n - 1]].ravel())
            arities = kernels.levels.stepped(gaps, n, len(rows))[0]
            return _fork_index(fixed_arities, arities, rows[:, n - 1 :], True)

        return forks
    matrix, ranked = fixed.matrix(fixed.labels), statistic == "rank"
    if callable(statistic):

        def arranged(row: Any) -> FloatArray:
            return cophenetic_matrix([moved.levels[i] for i in row[: n - 1]], row[n - 1 :])

        return lambda orders: _applied(statistic, matrix, map(arranged, _rows(orders, 2 * n - 1)))
    entries = _standardised(matrix, ranked)
    return lambda orders: kernels.agreement.correlations(entries, levels, values, orders, ranked)


def of_topologies(fixed: Sequence[int], moved: Sequence[int], rooted: bool) -> AgreementFunction:
    """Return the function that gives the fork index for orders of the leaves of `moved`."""
    n, arities = fixed.count(0), ints(moved)
    return lambda orders: _fork_index(fixed, arities * (len(orders) // n), _rows(orders, n), rooted)


def of_matrices(
    fixed: FloatArray, moved: FloatArray, statistic: AgreementStatistic
) -> AgreementFunction:
    """Return the function that scores orders of the rows and columns of `moved`."""
    n = len(fixed)
    if callable(statistic):

        def arranged(places: Any) -> FloatArray:
            order = np.argsort(places)
            return moved[np.ix_(order, order)]

        return lambda orders: _applied(statistic, fixed, map(arranged, _rows(orders, n)))
    first, second = (_standardised(matrix, statistic == "rank") for matrix in (fixed, moved))
    return lambda orders: kernels.agreement.matrix_correlations(first, second, orders, n)
