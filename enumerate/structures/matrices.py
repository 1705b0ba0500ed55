"""Distance matrices and SciPy linkages, and their conversion to and from packed level vectors.

`level_vectors.py` defines the packed level vector. Importing this module loads NumPy.
"""

import itertools
import math
from collections.abc import Sequence
from contextlib import suppress
from math import isqrt
from typing import Any

import numpy as np
from numpy.typing import NDArray

from enumerate.exact.arguments import quoted
from enumerate.exact.limits import Limit
from enumerate.structures.heights import (
    NotUltrametricError,
    checked_tolerance,
    complete_lengths,
    tolerance_for,
)
from enumerate.structures.labels import Labels, checked_labels, loosely_equal, numerals, positions
from enumerate.structures.nodes import Nodes, Precision, children_of, leaf_counts, preorder

FloatArray = NDArray[np.float64]

MATRIX_LIMIT = Limit("a square matrix", 5_000)

# A matrix may miss symmetry or a zero diagonal by this fraction of its largest entry.
_SYMMETRY_TOLERANCE = 1e-6
# A cluster of a linkage may lie above its parent by this fraction of its level.
_REVERSAL_TOLERANCE = 1e-12
# Path lengths are rounded to this many digits of the longest, unless it is so small that the power
# of ten by which rounding scales it would overflow.
_PATH_DIGITS = 12
_SMALLEST_ROUNDED = 1e-290


def numeric(values: Any, what: str) -> FloatArray:
    """Convert values to an array of floats, or raise a ValueError that calls them `what`."""
    if isinstance(values, np.ma.MaskedArray) and values.mask.any():
        raise ValueError(f"{what} must have no masked entries")
    with suppress(TypeError, ValueError):
        if not np.iscomplexobj(values):
            return np.array(values, dtype=np.float64)
    raise ValueError(f"{what} must be a rectangular array of real numbers")


def _of_frame(frame: Any) -> tuple[FloatArray, list[str]]:
    """Return the values and labels of a data frame, with its columns in the order of its rows."""
    values = numeric(frame, "a distance matrix")
    rows, columns = (list(map(str, axis)) for axis in (frame.index, frame.columns))
    default_index = [str(i) for i in range(len(rows))]
    if len(rows) != len(columns) or rows == columns:
        return values, columns
    if sorted(rows) == sorted(columns):
        aligned = values[:, positions(rows, columns, "the index", "the columns")]
        # The default index of pandas, 0 to n − 1, may be labels or mere positions.
        if default_index not in (rows, columns) or not aligned.diagonal().any():
            return aligned, rows
    if default_index in (rows, columns):
        return values, columns if rows == default_index else rows
    # The index of a filtered frame, or column names as R rewrites them.
    if not any(isinstance(row, str) for row in frame.index) or all(
        map(loosely_equal, rows, columns)
    ):
        return values, columns
    return values[:, positions(rows, columns, "the index", "the columns")], rows


class DistanceMatrix:
    """A symmetric matrix of distances between labeled objects.

    Parameters
    ----------
    values : array_like, data frame or DistanceMatrix
        The distances: a square array, or a condensed one as SciPy's `pdist` returns.
    labels : iterable, optional
        The label of each row. The default is the labels of `values`, or else 1 to n.

    Raises
    ------
    ValueError
        If an entry is negative or not finite, the diagonal is not 0, or the matrix is not
        symmetric.

    Examples
    --------
    >>> DistanceMatrix([1, 3, 3], "abc").values.tolist()
    [[0.0, 1.0, 3.0], [1.0, 0.0, 3.0], [3.0, 3.0, 0.0]]
    """

    _precision: Precision | None = None

    def __init__(self, values: Any, labels: Labels | None = None) -> None:
        stored_labels: Labels | None = None
        if isinstance(values, DistanceMatrix):
            self._precision, values, stored_labels = values._precision, values.values, values.labels
        elif hasattr(values, "columns") and hasattr(values, "index"):
            values, stored_labels = _of_frame(values)
        elif hasattr(values, "ids"):
            values, stored_labels = values.data, values.ids
        labels = stored_labels if labels is None else labels
        square = _square(numeric(values, "a distance matrix"))
        n = len(square)
        self._labels = tuple(numerals(n) if labels is None else checked_labels(labels, n))
        self._refuse(~np.isfinite(square) | (square < 0), square, "is not a distance")
        slack = _SYMMETRY_TOLERANCE * square.max()
        self._refuse(np.diag(square.diagonal() > slack), square, "should be 0")
        self._refuse(abs(square - square.T) > slack, square, "differs from its mirror image")
        self._values: FloatArray = np.tril(square, -1) + np.tril(square, -1).T
        self._values.flags.writeable = False

    def _refuse(self, faulty: NDArray[np.bool_], square: FloatArray, cause: str) -> None:
        """Raise a ValueError that names the first faulty entry, if there is one."""
        if faulty.any():
            row, column = divmod(int(faulty.argmax()), len(square))
            pair = f"{quoted(self._labels[row])} and {quoted(self._labels[column])}"
            raise ValueError(f"the entry {square[row, column]:.7g} for {pair} {cause}")

    @property
    def labels(self) -> tuple[str, ...]:
        """The label of each row and column."""
        return self._labels

    @property
    def values(self) -> FloatArray:
        """The square array, which is read-only."""
        return self._values

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, DistanceMatrix):
            return NotImplemented
        return self._labels == other._labels and np.array_equal(self._values, other._values)

    def __hash__(self) -> int:
        return hash(self._labels)

    def __repr__(self) -> str:
        return f"<DistanceMatrix of {len(self._labels)} objects>"


def _square(array: FloatArray) -> FloatArray:
    """Expand a condensed matrix to a square one, or check that a matrix is square."""
    if array.ndim == 1:
        n = (1 + isqrt(1 + 8 * len(array))) // 2
        if n * (n - 1) // 2 != len(array):
            raise ValueError(f"a condensed matrix has n(n − 1)/2 entries, not {len(array)}")
        MATRIX_LIMIT.check(n)
        square = np.zeros((n, n))
        square[np.triu_indices(n, 1)] = array
        return square + square.T
    if array.ndim != 2 or not 0 < array.shape[0] == array.shape[1]:
        raise ValueError(f"a distance matrix must be square, not of shape {array.shape}")
    MATRIX_LIMIT.check(len(array))
    return array


def cophenetic_matrix(levels: Sequence[float], rows: Sequence[int]) -> FloatArray:
    """Build the cophenetic matrix of a packed level vector, with leaf i in row `rows[i]`."""
    MATRIX_LIMIT.check(len(rows))
    gaps, row_of = np.array(levels, dtype=np.float64), np.array(rows, dtype=np.int64)
    matrix = np.zeros((len(rows), len(rows)))
    for i in range(len(gaps)):
        matrix[row_of[i], row_of[i + 1 :]] = matrix[row_of[i + 1 :], row_of[i]] = (
            np.maximum.accumulate(gaps[i:])
        )
    return matrix


def path_matrix(nodes: Nodes) -> FloatArray:
    """Compute the lengths of the paths between the leaves, taken from left to right.

    The lengths are rounded, which keeps the ties that sums of floats would split.
    """
    sizes, lengths = leaf_counts(nodes.arities), [0.0, *complete_lengths(nodes, "no path has one")]
    MATRIX_LIMIT.check(n := sizes[0])
    matrix, depths, end = np.zeros((n, n)), np.zeros(n), n
    ends = [0] * len(sizes)
    for node, below in reversed(list(enumerate(children_of(nodes.arities)))):
        if not below:
            end -= 1
        ends[node] = end + sizes[node]
        for child in below[:-1]:
            within_child = slice(ends[child] - sizes[child], ends[child])
            later = slice(ends[child], ends[node])
            matrix[within_child, later] = depths[within_child, None] + depths[later]
        depths[end : ends[node]] += lengths[node]
    largest = float(abs(matrix).max())
    symmetric = matrix + matrix.T
    if not _SMALLEST_ROUNDED < largest < math.inf:
        return symmetric
    places = _PATH_DIGITS - math.ceil(math.log10(largest))
    return symmetric.round(places) if places else symmetric


def packed_matrix(matrix: DistanceMatrix, tolerance: float | None) -> tuple[list[float], list[str]]:
    """Return the packed level vector and the ordered labels of an ultrametric matrix.

    Prim's algorithm meets the leaves in an order that keeps each cluster together.
    """
    values, labels = matrix.values, matrix.labels
    order, levels = [0], []
    nearest, reached = values[0].copy(), np.zeros(len(values), dtype=bool)
    for _ in range(len(values) - 1):
        reached[order[-1]] = True
        nearest = np.where(reached, np.inf, np.minimum(nearest, values[order[-1]]))
        order.append(int(nearest.argmin()))
        levels.append(float(nearest[order[-1]]))
    if tolerance is None:
        tolerance = tolerance_for(levels, float(values.max()), 2, matrix._precision)
    excess = values - cophenetic_matrix(levels, order)
    first, second = divmod(int(excess.argmax()), len(values))
    if excess[first, second] > checked_tolerance(tolerance):
        raise NotUltrametricError(
            f"the matrix is not ultrametric: {quoted(labels[first])} and {quoted(labels[second])}"
            f" are {values[first, second]:.7g} apart, but other leaves link them by steps of at"
            f" most {values[first, second] - excess[first, second]:.7g} (tolerance {tolerance:.2g})"
        )
    return levels, [labels[i] for i in order]


def packed_linkage(linkage: Any, labels: Labels | None) -> tuple[list[float], list[str]]:
    """Return the packed level vector and the ordered labels of a SciPy linkage."""
    rows = numeric(linkage, "a linkage")
    if rows.ndim != 2 or rows.shape[1] != 4 or not np.isfinite(rows).all():
        raise ValueError("a linkage must have four columns of finite numbers")
    n = len(rows) + 1
    joined = rows[:, :2]
    each_once = np.array_equal(np.sort(joined, axis=None), np.arange(2 * n - 2, dtype=np.int64))
    formed = np.arange(n, 2 * n - 1, dtype=np.int64)
    if not each_once or np.any(joined >= formed[:, None]):
        raise ValueError("a linkage must join each cluster once, after the row that forms it")
    names = numerals(n) if labels is None else checked_labels(labels, n)
    children = [[]] * n + joined.astype(np.int64).tolist()
    heights = [0.0] * n + rows[:, 2].tolist()
    order = preorder(children, 2 * n - 2)
    # The level of the gap before a node, which is a second child if it follows a leaf.
    above = {child: heights[node] for node in order for child in children[node]}
    for place, node in enumerate(order[1:], 1):
        if heights[node] - above[node] > _REVERSAL_TOLERANCE * heights[node]:
            nodes = Nodes([len(children[v]) for v in order], [names[v % n] for v in order])
            raise ValueError(
                f"the levels have a reversal: {nodes.describe(place)} is at {heights[node]:.7g},"
                f" and its parent at {above[node]:.7g}"
            )
    levels = [above[node] for before, node in itertools.pairwise(order) if before < n]
    return levels, [names[node] for node in order if node < n]


def linkage_of(levels: Sequence[float], rows: Sequence[int]) -> FloatArray:
    """Build the linkage of a packed level vector, with leaf i as observation `rows[i]`."""
    # Each run of joined leaves keeps, at both of its ends, its cluster and its other end.
    n, clusters, other_end = len(rows), list(rows), list(range(len(rows)))
    linkage = np.empty((n - 1, 4))
    for row, gap in enumerate(sorted(range(n - 1), key=levels.__getitem__)):
        first, last = other_end[gap], other_end[gap + 1]
        linkage[row] = (*sorted(clusters[gap : gap + 2]), levels[gap], last - first + 1)
        other_end[first], other_end[last] = last, first
        clusters[first] = clusters[last] = n + row
    return linkage
