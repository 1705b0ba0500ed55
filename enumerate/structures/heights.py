"""The heights of the nodes of an ultrametric tree, from branch lengths that may be rounded.

Files round their branch lengths, so the leaves are seldom exactly level. The default tolerance is
the error that the visible rounding can explain. The loops are in `kernels/node_heights.py`.
"""

from array import array
from collections.abc import Iterable, Sequence
from decimal import Context, Decimal
from math import nan

from enumerate.kernels import kernels
from enumerate.structures.blocks import WordArray, ints
from enumerate.structures.newick.writer import number_text
from enumerate.structures.nodes import Nodes, Precision, parents_of

# Differences of the decimals as written keep ties that differences of floats would split.
_DECIMALS = Context(prec=60)
# The least and the greatest default tolerance, as fractions of the height.
_LEAST_TOLERANCE, _GREATEST_TOLERANCE = 1e-5, 0.01
# Numbers without decimal places may be exact, so they are credited with this many digits at least.
_LEAST_INTEGER_DIGITS = 6
_NO_LEVELS = "its nodes have no levels"


class NoLevelsError(ValueError):
    """A tree or matrix is valid, but does not describe a dendrogram."""


class NotUltrametricError(NoLevelsError):
    """A tree or matrix has all its distances, but they are not ultrametric."""


def _as_written(value: float) -> Decimal:
    return Decimal(number_text(value))


def precision_of(numbers: Iterable[str]) -> Precision:
    """Find the most decimal places and significant digits among numbers written as text.

    Trailing zeros count as digits. The number zero says nothing about precision, and is skipped.
    """
    places = digits = 0
    for number in numbers:
        mantissa, _, exponent = number.lower().partition("e")
        integer_part, _, fraction = mantissa.lstrip("+-").partition(".")
        if figures := len((integer_part + fraction).lstrip("0")):
            places = max(places, len(fraction) - int(float(exponent[:10] or 0)))
            digits = max(digits, figures)
    return Precision(places, digits)


def checked_tolerance(tolerance: float) -> float:
    """Return the tolerance, or raise ValueError if it is negative or NaN."""
    if not tolerance >= 0:
        raise ValueError(f"the tolerance must be a number that is not negative, not {tolerance}")
    return tolerance


def tolerance_for(
    values: Iterable[float], height: float, summands: int, written: Precision | None
) -> float:
    """Bound how far apart rounding alone can put two sums of `summands` of these values.

    The values show how they were rounded: to their finest decimal place, or to their largest
    number of significant digits. At least 10^−5 of the height is allowed, and at most 1%.
    """

    def rounding(places: int, digits: int) -> float:
        if not places:
            return 10.0 ** (1 - max(digits, _LEAST_INTEGER_DIGITS)) * height
        return max(summands * 10.0**-places, 10.0 ** (1 - digits) * height)

    shortest = kernels.node_heights.shortest_precision(array("d", values))
    explained = min(rounding(*shortest), rounding(*written or shortest))
    return min(_GREATEST_TOLERANCE * height, max(explained, _LEAST_TOLERANCE * height))


def depths_of(parents: Sequence[int], lengths: Iterable[float]) -> list[float]:
    """Compute the distance from the root to each node, given the lengths of the edges."""
    depths = [0.0]
    for parent, length in zip(parents[1:], lengths):
        depths.append(depths[parent] + length)
    return depths


def check_ultrametric(nodes: Nodes, tolerance: float | None = None) -> None:
    """Raise NoLevelsError unless all leaves are level, and no node lies above its parent."""
    if tolerance is not None:
        checked_tolerance(tolerance)
    if nodes.heights is not None:
        return
    arities, lengths = ints(nodes.arities), _length_array(nodes)
    near, near_depth, far, far_depth, edges, shortest = kernels.node_heights.extremes(
        arities, parents_of(arities), lengths
    )
    spread, reversal = far_depth - near_depth, -lengths[shortest] if shortest else 0.0
    if tolerance is None:
        if max(spread, reversal) <= _LEAST_TOLERANCE * abs(far_depth):
            return
        tolerance = tolerance_for(lengths[1:], abs(far_depth), edges, nodes.precision)
    if not spread <= tolerance:
        raise NotUltrametricError(
            f"the tree is not ultrametric: {nodes.describe(near)} is {near_depth:.7g} from the"
            f" root, and {nodes.describe(far)} is {far_depth:.7g} (tolerance {tolerance:.2g})"
        )
    if reversal > tolerance:
        raise NotUltrametricError(
            f"the levels have a reversal: {nodes.describe(shortest)} lies {reversal:.7g}"
            " above its parent"
        )


def heights_of(nodes: Nodes, tolerance: float | None = None) -> list[float]:
    """Return the distance from each node down to its farthest leaf. All leaves must be level."""
    check_ultrametric(nodes, tolerance)
    if nodes.heights is not None:
        return list(nodes.heights)
    arities, lengths = ints(nodes.arities), _length_array(nodes)
    parents = parents_of(arities)
    heights = kernels.node_heights.decimal_heights(parents, lengths)
    kernels.node_heights.remove_noise(arities, parents, lengths, heights)
    return list(heights)


def _reals(values: Sequence[float]) -> WordArray:
    return values if isinstance(values, array) else array("d", values)


def _length_array(nodes: Nodes, consequence: str = _NO_LEVELS) -> WordArray:
    """Return the length above each node, which only the root may lack."""
    if nodes.lengths is None and len(nodes.arities) > 1:
        raise NoLevelsError(f"the tree has no branch lengths, so {consequence}")
    lengths = _reals(nodes.lengths or [nan])
    if node := kernels.node_heights.first_missing(lengths):
        raise NoLevelsError(f"{nodes.describe(node)} has no branch length")
    return lengths


def complete_lengths(nodes: Nodes, consequence: str = _NO_LEVELS) -> list[float]:
    """Return the length above each node but the root, or raise NoLevelsError if one is missing.

    If the tree has no lengths at all, the message ends with `consequence`.
    """
    return list(_length_array(nodes, consequence)[1:])


def zero_inner_edges(nodes: Nodes) -> int:
    """Count the edges of length 0 that do not end in a leaf."""
    if nodes.lengths is None:
        return 0
    return kernels.node_heights.zero_inner_edges(ints(nodes.arities), _reals(nodes.lengths))


def lengths_between(arities: Sequence[int], heights: Sequence[float]) -> list[float]:
    """Compute the length above each node from the heights. This inverts `heights_of`."""
    written = list(map(_as_written, heights))
    edges = zip(parents_of(arities)[1:], written[1:])
    return [nan, *(float(_DECIMALS.subtract(written[parent], height)) for parent, height in edges)]


def edge_heights(arities: Sequence[int]) -> list[int]:
    """Count the edges on the longest path from each node down to a leaf."""
    heights, parents = [0] * len(arities), parents_of(arities)
    for node in range(len(heights) - 1, 0, -1):
        heights[parents[node]] = max(heights[parents[node]], heights[node] + 1)
    return heights
