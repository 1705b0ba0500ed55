"""Pictures of trees: rooted ones from left to right, unrooted ones around their centre."""

import math
from collections.abc import Sequence

from enumerate.drawing.canvas import ACCENT, FAINT, FONT, Canvas, Point, text_width
from enumerate.structures.canonical import rooted_at_centre
from enumerate.structures.heights import depths_of, edge_heights
from enumerate.structures.nodes import Nodes, children_of, leaf_counts, parents_of

ROW = 18
_STEP = 22
_WIDEST = 480
STUB = 8


def leaf_rows(nodes: Nodes) -> list[float]:
    """Return each node's y: the leaves in order, and a node midway between its outer children."""
    rows, children = [0.0] * len(nodes.arities), children_of(nodes.arities)
    leaves = nodes.arities.count(0)
    for node in reversed(range(len(rows))):
        if children[node]:
            rows[node] = (rows[children[node][0]] + rows[children[node][-1]]) / 2
        else:
            leaves -= 1
            rows[node] = (leaves + 0.5) * ROW
    return rows


def level_depths(nodes: Nodes) -> list[float]:
    """Return depths that put all leaves level, and each node as near to them as it can be."""
    heights = edge_heights(nodes.arities)
    return [heights[0] - height for height in heights]


def length_depths(nodes: Nodes) -> list[float] | None:
    """Return the distances from the root, if every edge has a length. Negative ones count as 0."""
    if nodes.lengths is None or any(map(math.isnan, nodes.lengths[1:])):
        return None
    depths = depths_of(parents_of(nodes.arities), (max(length, 0) for length in nodes.lengths[1:]))
    return depths if 0 < max(depths) < math.inf else None


def span(n: int) -> float:
    """Return the width of a tree of n leaves."""
    return min(_STEP * max(n - 1, 1), _WIDEST)


def branches(canvas: Canvas, nodes: Nodes, points: Sequence[Point], stub: float) -> None:
    """Draw the edges with right angles, and a stub at the root."""
    paths: list[Sequence[Point]] = [[(points[0][0] - stub, points[0][1]), points[0]]]
    for point, parent in zip(points[1:], parents_of(nodes.arities)[1:]):
        paths.append([points[parent], (points[parent][0], point[1]), point])
    canvas.lines(paths)


def rooted_picture(
    nodes: Nodes, depths: Sequence[float], axis: bool = False, width: float = 0
) -> Canvas:
    """Draw a tree from left to right. With `axis`, mark the nodes' heights along the bottom."""
    n, deepest = nodes.arities.count(0), max(depths) or 1
    width = width or span(n)
    points = [(STUB + d / deepest * width, y) for d, y in zip(depths, leaf_rows(nodes))]
    labels = max(map(text_width, nodes.leaf_names()))
    canvas = Canvas(STUB + width + 6 + labels, ROW * n + (FONT + 6 if axis else 0))
    if axis:
        marks = {x: deepest - d for (x, _), d, a in zip(points, depths, nodes.arities) if a}
        _axis(canvas, marks, ROW * n)
    branches(canvas, nodes, points, STUB)
    for (x, y), arity, name in zip(points, nodes.arities, nodes.names):
        if arity:
            canvas.text((x + 3, y - 5 * (arity % 2)), name, color=ACCENT)
        elif name:
            canvas.text((x + 5, y), name)
        else:
            canvas.dot((x, y))
    return canvas


def _axis(canvas: Canvas, marks: dict[float, float], bottom: float) -> None:
    """Draw a faint line and a number at each mark that has room for one."""
    free = -math.inf
    for x, height in sorted(marks.items()):
        text = f"{height:.3g}"
        if x - text_width(text) / 2 >= free:
            canvas.lines([[(x, 0), (x, bottom)]], FAINT, 1)
            canvas.text((x, bottom + FONT / 2 + 3), text, "middle", "#777")
            free = x + text_width(text) / 2 + 6


def unrooted_picture(nodes: Nodes) -> Canvas:
    """Draw the leaves evenly around a circle, and each node in the direction of its leaves."""
    n = nodes.arities.count(0)
    nodes = rooted_at_centre(nodes) if n > 2 else nodes
    depths, parents = level_depths(nodes), parents_of(nodes.arities)
    radius, points, before = max(40, n * ROW / 3), [], 0
    for depth, size in zip(depths, leaf_counts(nodes.arities)):
        angle, reach = 2 * math.pi * (before + size / 2) / n, radius * depth / (max(depths) or 1)
        points.append((reach * math.cos(angle), reach * math.sin(angle)))
        before += size == 1
    side = radius + 6 + max(map(text_width, nodes.leaf_names()))
    tree = Canvas(0, 0)
    tree.lines([points[parent], point] for parent, point in zip(parents[1:], points[1:]))
    for (x, y), arity, name in zip(points, nodes.arities, nodes.names):
        if name and not arity:
            angle = math.degrees(math.atan2(y, x))
            tree.radial_text((x, y), name, angle)
        elif not arity:
            tree.dot((x, y))
    canvas = Canvas(2 * side, 2 * side)
    canvas.place(tree, (side, side))
    return canvas
