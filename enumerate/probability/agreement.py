"""The agreement of one tree or matrix with many arrangements of another, for `comparison`.

An arrangement is a row of `kernels.agreement`: an order of the levels, and then an order of the
leaves. If only labels are permuted, it is the second alone. For an additive tree, an order of the
leaves' offsets follows. With links, it is an order of the leaves of each side.
Importing this module loads NumPy.
"""

from array import array
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from enumerate.kernels import kernels
from enumerate.structures.additive import AdditiveTree
from enumerate.structures.blocks import Block, ints
from enumerate.structures.dendrogram import Dendrogram
from enumerate.structures.level_vectors import tree_of_gaps
from enumerate.structures.matrices import FloatArray, cophenetic_matrix, path_matrix
from enumerate.structures.pairs import RobinsonFouldsDistances
from enumerate.structures.tree import Tree, nodes_of

# It takes rows of arrangements, end to end, and returns one value for each.
AgreementFunction = Callable[[Any], Sequence[float]]
AgreementStatistic = str | Callable[[FloatArray, FloatArray], float]

# Path lengths closer than this share of the longest differ only by rounding, and so are tied.
_PATH_TIE = 1e-12
# The path lengths of this many pairs are held at once.
_PAIRS_AT_ONCE = 500_000


def distance_matrix_of(content: Any, name: str, tolerance: float | None) -> Any:
    """Return the values of a matrix, or the path lengths between the leaves of a tree."""
    if not isinstance(content, Tree):
        return content.values
    if nodes_of(content).lengths is None:
        raise ValueError(f"{name} has no branch lengths; --statistic fork needs none")
    if content.is_ultrametric(tolerance):
        # Its levels are free of the rounding of its lengths.
        return 2 * Dendrogram.from_tree(content, tolerance).matrix(content.labels)
    return path_matrix(nodes_of(content))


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
    no_star = array("d")
    return lambda orders: kernels.agreement.correlations(
        entries, levels, values, orders, ranked, no_star
    )


def additive_paths(tree: AdditiveTree) -> FloatArray:
    """Return the matrix of path lengths, with the leaves from left to right."""
    offsets = np.array(tree.offsets, dtype=np.float64)
    paths: FloatArray = 2 * tree.dendrogram.matrix(tree.labels) + np.add.outer(offsets, offsets)
    np.fill_diagonal(paths, 0)
    return paths


def are_all_tied(paths: FloatArray) -> Any:
    """Tell whether the path lengths along the last axis are all the same."""
    return np.ptp(paths, axis=-1) <= _PATH_TIE * np.abs(paths).max(axis=-1)


def _midranks(paths: FloatArray) -> FloatArray:
    """Rank the path lengths in each row. Those that are tied share their mean rank."""
    order = np.argsort(paths, axis=1)
    rising = np.take_along_axis(paths, order, axis=1)
    is_first = np.ones(paths.shape, dtype=bool)
    is_first[:, 1:] = np.diff(rising) > _PATH_TIE * np.abs(paths).max(axis=1, keepdims=True)
    firsts = np.flatnonzero(is_first)
    sizes = np.diff(firsts, append=paths.size)
    ranks = np.empty(paths.shape)
    shared_ranks = np.repeat(firsts % paths.shape[1] + sizes / 2, sizes)
    np.put_along_axis(ranks, order, shared_ranks.reshape(paths.shape), axis=1)
    return ranks


def _standardised_rows(paths: FloatArray, ranked: bool) -> FloatArray:
    """Scale each row, or its ranks, to mean 0 and norm 1. A row that is all tied becomes 0."""
    varies = ~are_all_tied(paths)
    values = _midranks(paths[varies]) if ranked else paths[varies]
    values = (values - values[:, :1]) / np.ptp(values, axis=1, keepdims=True)
    values -= values.mean(axis=1, keepdims=True)
    result = np.zeros(paths.shape)
    result[varies] = values / np.linalg.norm(values, axis=1, keepdims=True)
    return result


def _correlations_by_pairs(
    entries: FloatArray, moved: AdditiveTree, rows: Any, ranked: bool
) -> FloatArray:
    """Correlate arrangements of `moved` with a standardised matrix, from all their path lengths."""
    n, found = len(entries), np.empty(len(rows))
    left, right = np.triu_indices(n, 1)
    levels, offsets = (
        np.array(moved.dendrogram.levels, dtype=np.float64),
        np.array(moved.offsets, dtype=np.float64),
    )
    step = max(1, _PAIRS_AT_ONCE // len(left))
    for start in range(0, len(rows), step):
        gap_order, places, star_order = np.split(rows[start : start + step], [n - 1, 2 * n - 1], 1)
        gaps, star = levels[gap_order], offsets[star_order]
        fusions = np.hstack([np.maximum.accumulate(gaps[:, i:], axis=1) for i in range(n - 1)])
        paths = _standardised_rows(2 * fusions + star[:, left] + star[:, right], ranked)
        found[start : start + step] = (paths * entries[places[:, left], places[:, right]]).sum(1)
    return found.clip(-1, 1)


def of_additive_trees(
    fixed: AdditiveTree, moved: AdditiveTree, statistic: AgreementStatistic
) -> AgreementFunction:
    """Return the function that scores arrangements of the levels, leaves and star of `moved`.

    An arrangement whose leaves are all equally far apart has the correlation 0.
    """
    n = len(fixed.labels)
    width, offsets = 3 * n - 1, np.array(moved.offsets, dtype=np.float64)
    if statistic == "fork":
        forks = of_dendrograms(fixed.dendrogram, moved.dendrogram, statistic)
        return lambda orders: forks(_rows(orders, width)[:, :-n].ravel())
    matrix = additive_paths(fixed)
    if callable(statistic):

        def arranged(row: Any) -> FloatArray:
            gap_order, places, star_order = row[: n - 1], row[n - 1 : -n], row[-n:]
            fusions = cophenetic_matrix([moved.dendrogram.levels[i] for i in gap_order], places)
            star = offsets[star_order[np.argsort(places)]]
            paths: FloatArray = 2 * fusions + np.add.outer(star, star)
            np.fill_diagonal(paths, 0)
            return paths

        return lambda orders: _applied(statistic, matrix, map(arranged, _rows(orders, width)))
    upper = np.triu_indices(n, 1)
    entries: Any = np.zeros((n, n))
    entries[upper] = _standardised_rows(matrix[upper][None], statistic == "rank")[0]
    entries = entries + entries.T
    if statistic == "rank":
        # The star reorders the pairs of one level, so each arrangement needs a sort.
        return lambda orders: _correlations_by_pairs(
            entries, moved, _rows(orders, width), True
        ).tolist()
    levels, values = _numbered(moved.dendrogram.levels)
    unit = 2 * (values[-1] - values[0]) or np.ptp(offsets)
    star = (offsets - offsets[0]) / unit
    flat: Any = memoryview(entries.ravel())
    centered = array("d", star - star.mean())

    def correlations(orders: Any) -> Any:
        result = kernels.agreement.correlations(flat, levels, values, orders, False, centered)
        found = np.frombuffer(result)
        if (imprecise := found == kernels.agreement.IMPRECISE).any():
            rows = _rows(orders, width)[imprecise]
            found[imprecise] = _correlations_by_pairs(entries, moved, rows, False)
        return result

    return correlations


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


def of_links(
    first: FloatArray, second: FloatArray, ends: Any, statistic: AgreementStatistic
) -> AgreementFunction:
    """Return the function that scores orders of the leaves of both matrices, over pairs of links.

    `ends` has a row for each link, with its leaf in `first` and its leaf in `second`.
    """
    n, m = len(first), len(second)
    columns = (ends + np.array([0, n], dtype=np.int64)).astype(np.int32)

    def placed_ends(orders: Any) -> Any:
        rows = _rows(orders, n + m)
        return rows[:, columns[:, 0]], rows[:, columns[:, 1]]

    if callable(statistic):
        return lambda orders: [
            float(statistic(first[np.ix_(left, left)], second[np.ix_(right, right)]))
            for left, right in zip(*placed_ends(orders))
        ]
    if statistic == "cophenetic":
        # Scaled to at most 1, the distances have squares that cannot overflow.
        x: Any = memoryview((first / np.abs(first).max()).ravel())
        y: Any = memoryview((second / np.abs(second).max()).ravel())
        flat: Any = memoryview(columns.ravel())
        return lambda orders: kernels.agreement.link_correlations(x, y, flat, orders, n, m)
    one, other = np.triu_indices(len(ends), 1)
    step = max(1, _PAIRS_AT_ONCE // len(one))

    def rank_correlations(orders: Any) -> list[float]:
        # Which distances occur, and how often, depends on the arrangement, so each needs a sort.
        placed, found = placed_ends(orders), []
        for start in range(0, len(placed[0]), step):
            left, right = (side[start : start + step] for side in placed)
            x_ranks = _standardised_rows(first[left[:, one], left[:, other]], True)
            y_ranks = _standardised_rows(second[right[:, one], right[:, other]], True)
            found += (x_ranks * y_ranks).sum(axis=1).clip(-1, 1).tolist()
        return found

    return rank_correlations
