"""The heights of the nodes of an ultrametric tree, from branch lengths that may be rounded."""

from collections.abc import Iterable, Sequence
from decimal import Context, Decimal

from enumerate.structures.newick_writer import number_text
from enumerate.structures.nodes import Nodes, parents_of

# Sums of the decimals as written keep ties that sums of floats would split.
_DECIMALS = Context(prec=60)


def _as_written(value: float) -> Decimal:
    return Decimal(number_text(value))


def tolerance_for(values: Iterable[float], height: float, summands: int) -> float:
    """How far apart rounding alone can put two sums of `summands` of these values.

    The values show how they were rounded: to their finest decimal place, or to their largest
    number of significant digits. At least 10^−5 of the height is allowed, and at most 1%.
    """
    forms = [_as_written(value).normalize(_DECIMALS).as_tuple() for value in set(values) if value]
    if not forms:
        return 0.0
    place = min(0, *(int(form.exponent) for form in forms))
    digits = max(len(form.digits) for form in forms)
    if place == 0:
        digits = max(digits, 6)
    rounding = max(summands * 10.0**place * (place < 0), 10.0 ** (1 - digits) * height)
    return min(0.01 * height, max(rounding, 1e-5 * height))


def heights_of(nodes: Nodes, tolerance: float | None = None) -> list[float]:
    """The distance from each node down to its farthest leaf. All leaves must be level."""
    arities, parents = nodes.arities, parents_of(nodes.arities)
    lengths = [0.0, *_complete_lengths(nodes)]
    depths, edges = [0.0], [0]
    for parent, length in zip(parents[1:], lengths[1:]):
        depths.append(depths[parent] + length)
        edges.append(edges[parent] + 1)
    leaves = [node for node, arity in enumerate(arities) if not arity]
    near, far = min(leaves, key=depths.__getitem__), max(leaves, key=depths.__getitem__)
    if tolerance is None:
        tolerance = tolerance_for(lengths, abs(depths[far]), max(edges))
    if not depths[far] - depths[near] <= tolerance:
        raise ValueError(
            f"the tree is not ultrametric: {nodes.describe(near)} is {depths[near]:.7g} from the"
            f" root, and {nodes.describe(far)} is {depths[far]:.7g} (tolerance {tolerance:.2g})"
        )
    lowest = min(range(len(lengths)), key=lengths.__getitem__)
    if lengths[lowest] < -tolerance:
        raise ValueError(
            f"the levels have a reversal: {nodes.describe(lowest)} lies {-lengths[lowest]:.7g}"
            " above its parent"
        )
    heights = [Decimal(0)] * len(arities)
    for node in range(len(arities) - 1, 0, -1):
        reach = _DECIMALS.add(heights[node], _as_written(max(lengths[node], 0)))
        heights[parents[node]] = max(heights[parents[node]], reach)
    return list(map(float, heights))


def _complete_lengths(nodes: Nodes) -> list[float]:
    if nodes.lengths is None and len(nodes.arities) > 1:
        raise ValueError("the tree has no branch lengths, so its nodes have no levels")
    lengths = list(nodes.lengths or [None])[1:]
    if None in lengths:
        raise ValueError(f"{nodes.describe(lengths.index(None) + 1)} has no branch length")
    return [length for length in lengths if length is not None]


def lengths_between(arities: Sequence[int], heights: Sequence[float]) -> list[float | None]:
    """The inverse of `heights_of`."""
    written = list(map(_as_written, heights))
    edges = zip(parents_of(arities)[1:], written[1:])
    return [None, *(float(_DECIMALS.subtract(written[parent], own)) for parent, own in edges)]
