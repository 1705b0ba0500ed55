"""The heights of the nodes of an ultrametric tree, from branch lengths that may be rounded."""

from bisect import bisect_left
from collections.abc import Iterable, Sequence
from decimal import Context, Decimal
from itertools import compress, count, repeat
from math import isnan, nan

from enumerate.structures.newick.writer import number_text
from enumerate.structures.nodes import Nodes, Precision, parents_of

# Sums of the decimals as written keep ties that sums of floats would split.
_DECIMALS = Context(prec=60)
# Lengths that are rounded differences of floats add up to a height within 2^−52 of it.
_FLOAT_NOISE = 2.0**-50


class NoLevelsError(ValueError):
    """A tree or matrix is sound, but is no dendrogram."""


class NotUltrametricError(NoLevelsError):
    """It does have distances."""


def _as_written(value: float) -> Decimal:
    return Decimal(number_text(value))


def precision_of(numbers: Iterable[str]) -> Precision:
    """Zeros at the end of a number count. A zero itself shows nothing."""
    places = digits = 0
    for number in numbers:
        mantissa, _, exponent = number.lower().partition("e")
        whole, _, fraction = mantissa.lstrip("+-").partition(".")
        if figures := len((whole + fraction).lstrip("0")):
            places = max(places, len(fraction) - int(float(exponent[:10] or 0)))
            digits = max(digits, figures)
    return Precision(places, digits)


def checked_tolerance(tolerance: float) -> float:
    if not tolerance >= 0:
        raise ValueError(f"the tolerance must be a number that is not negative, not {tolerance}")
    return tolerance


def tolerance_for(
    values: Iterable[float], height: float, summands: int, written: Precision | None
) -> float:
    """How far apart rounding alone can put two sums of `summands` of these values.

    The values show how they were rounded: to their finest decimal place, or to their largest
    number of significant digits. At least 10^−5 of the height is allowed, and at most 1%.
    """

    def rounding(places: int, digits: int) -> float:
        if not places:
            return 10.0 ** (1 - max(digits, 6)) * height
        return max(summands * 10.0**-places, 10.0 ** (1 - digits) * height)

    shortest = precision_of(str(_as_written(value).normalize(_DECIMALS)) for value in set(values))
    explained = min(rounding(*shortest), rounding(*written or shortest))
    return min(0.01 * height, max(explained, 1e-5 * height))


def depths_of(parents: Sequence[int], lengths: Iterable[float]) -> list[float]:
    """The distance from the root to each node, given the lengths of the edges."""
    depths = [0.0]
    for parent, length in zip(parents[1:], lengths):
        depths.append(depths[parent] + length)
    return depths


def heights_of(nodes: Nodes, tolerance: float | None = None) -> list[float]:
    """The distance from each node down to its farthest leaf. All leaves must be level."""
    if tolerance is not None:
        checked_tolerance(tolerance)
    if nodes.heights is not None:
        return list(nodes.heights)
    arities, parents = nodes.arities, parents_of(nodes.arities)
    lengths = [0.0, *complete_lengths(nodes)]
    depths = depths_of(parents, lengths[1:])
    leaves = [node for node, arity in enumerate(arities) if not arity]
    near, far = min(leaves, key=depths.__getitem__), max(leaves, key=depths.__getitem__)
    if tolerance is None:
        edges = int(max(depths_of(parents, repeat(1))))
        tolerance = tolerance_for(lengths, abs(depths[far]), edges, nodes.precision)
    if not depths[far] - depths[near] <= tolerance:
        raise NotUltrametricError(
            f"the tree is not ultrametric: {nodes.describe(near)} is {depths[near]:.7g} from the"
            f" root, and {nodes.describe(far)} is {depths[far]:.7g} (tolerance {tolerance:.2g})"
        )
    lowest = min(range(len(lengths)), key=lengths.__getitem__)
    if lengths[lowest] < -tolerance:
        raise NotUltrametricError(
            f"the levels have a reversal: {nodes.describe(lowest)} lies {-lengths[lowest]:.7g}"
            " above its parent"
        )
    heights = [Decimal(0)] * len(arities)
    for node in range(len(arities) - 1, 0, -1):
        reach = _DECIMALS.add(heights[node], _as_written(max(lengths[node], 0)))
        heights[parents[node]] = max(heights[parents[node]], reach)
    floats = list(map(float, heights))
    _remove_noise(floats, {parents[leaf]: lengths[leaf] for leaf in leaves if leaf}, parents)
    return floats


def _remove_noise(heights: list[float], stated: dict[int, float], parents: Sequence[int]) -> None:
    """Make equal the heights that only the rounding of floats has parted.

    The edge to a leaf states the height of its parent. Any other height is a sum, which gives
    way to a stated height, or else to a lower sum, that is as near as the noise.
    """
    sums = []
    for node in filter(heights.__getitem__, range(len(heights))):
        if abs(stated.get(node, 0) - heights[node]) <= _FLOAT_NOISE * heights[node]:
            heights[node] = stated[node]
        else:
            sums.append(node)
    known, lower = sorted(heights[node] for node in stated.keys() - sums), 0.0
    for node in sorted(sums, key=heights.__getitem__):
        height, at = heights[node], bisect_left(known, heights[node])
        near = min([*known[max(at - 1, 0) : at + 1], lower], key=lambda other: abs(other - height))
        heights[node] = lower = near if abs(near - height) <= _FLOAT_NOISE * height else height
    for node in range(len(heights) - 1, 0, -1):
        heights[parents[node]] = max(heights[parents[node]], heights[node])


def complete_lengths(nodes: Nodes, need: str = "its nodes have no levels") -> list[float]:
    """Those of the edges, so without that of the root."""
    if nodes.lengths is None and len(nodes.arities) > 1:
        raise NoLevelsError(f"the tree has no branch lengths, so {need}")
    lengths = list(nodes.lengths or [nan])[1:]
    for node in compress(count(1), map(isnan, lengths)):
        raise NoLevelsError(f"{nodes.describe(node)} has no branch length")
    return lengths


def lengths_between(arities: Sequence[int], heights: Sequence[float]) -> list[float]:
    """The inverse of `heights_of`."""
    written = list(map(_as_written, heights))
    edges = zip(parents_of(arities)[1:], written[1:])
    return [nan, *(float(_DECIMALS.subtract(written[parent], own)) for parent, own in edges)]


def edge_heights(arities: Sequence[int]) -> list[int]:
    """The most edges from each node down to a leaf."""
    heights, parents = [0] * len(arities), parents_of(arities)
    for node in range(len(heights) - 1, 0, -1):
        heights[parents[node]] = max(heights[parents[node]], heights[node] + 1)
    return heights
