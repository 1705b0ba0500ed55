"""Pictures of rooted trees, which grow from left to right."""

import math
from collections.abc import Sequence
from itertools import chain
from typing import Literal

from enumerate.drawing.canvas import ACCENT, LABEL_GAP, LINE, Canvas, Point, text_width
from enumerate.drawing.colors import BAND, MARK_RADIUS, MARK_ROOM, draw_band
from enumerate.drawing.scales import SCALE_HEIGHT, draw_axis, draw_scale_bar
from enumerate.drawing.style import PAGE, Style
from enumerate.structures.heights import depths_of, edge_heights
from enumerate.structures.nodes import Nodes, children_of, parents_of

# Widths in pixels: what each leaf adds, the most, and the least of a tree that is drawn to scale.
_STEP, _WIDEST, _NARROWEST_TO_SCALE = 22, 480, 160
# The length of the edge above the root.
STUB = 8
# An inner node's name starts this far to its right, and is raised above an edge in its way.
_NAME_GAP, _NAME_RISE = 3, 5

Scale = Literal["axis", "bar"]


def leaf_rows(nodes: Nodes, height: float) -> list[float]:
    """Return each node's y: the leaves in order, and a node midway between its outer children."""
    rows, children = [0.0] * len(nodes.arities), children_of(nodes.arities)
    leaves = nodes.arities.count(0)
    row_height = height / leaves
    for node in reversed(range(len(rows))):
        if children[node]:
            rows[node] = (rows[children[node][0]] + rows[children[node][-1]]) / 2
        else:
            leaves -= 1
            rows[node] = (leaves + 0.5) * row_height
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


def draw_branches(
    canvas: Canvas, nodes: Nodes, points: Sequence[Point], stub: float, is_fitted: bool
) -> None:
    """Draw the edges with right angles, and a stub at the root."""
    root = [(points[0][0] - stub, points[0][1]), points[0]]
    edges = (
        [points[parent], (points[parent][0], point[1]), point]
        for point, parent in zip(points[1:], parents_of(nodes.arities)[1:])
    )
    (canvas.dense_lines if is_fitted else canvas.lines)(chain([root], edges))


def label_room(names: Sequence[str], style: Style, is_fitted: bool) -> float:
    """Return the width that `draw_leaves` needs beside the leaves."""
    if is_fitted:
        return LABEL_GAP + (BAND if style.colors else 0)
    return LABEL_GAP + (MARK_ROOM if style.colors else 0) + max(map(text_width, names))


def draw_leaves(
    canvas: Canvas,
    leaves: Sequence[tuple[str, Point]],
    style: Style,
    is_fitted: bool,
    direction: int = 1,
) -> None:
    """Draw the leaves' labels and colours on their right, or on their left if `direction` is −1."""
    if is_fitted:
        edge = direction * (max(direction * x for _, (x, _) in leaves) + LABEL_GAP)
        colors = [style.colors.get(name) for name, _ in leaves]
        draw_band(
            canvas, colors, PAGE, lambda share, across: (edge + direction * across, share * PAGE)
        )
        return
    indent = LABEL_GAP + (MARK_ROOM if style.colors else 0)
    for name, (x, y) in leaves:
        if not name:
            canvas.dot((x, y))
        elif color := style.colors.get(name):
            canvas.dot((x + direction * (LABEL_GAP + MARK_RADIUS), y), color, MARK_RADIUS)
        canvas.text((x + direction * indent, y), name, "start" if direction > 0 else "end")


def leaves_at(nodes: Nodes, points: Sequence[Point]) -> list[tuple[str, Point]]:
    """Return the name and the point of each leaf."""
    return [(name, at) for name, at, arity in zip(nodes.names, points, nodes.arities) if not arity]


def rooted_picture(
    nodes: Nodes,
    depths: Sequence[float],
    style: Style,
    scale: Scale | None = None,
    width: float = 0,
) -> Canvas:
    """Draw a tree from left to right, with an axis of heights or a scale bar below it."""
    n, deepest = nodes.arities.count(0), max(depths) or 1
    is_fitted = style.is_fitted(n)
    height = PAGE if is_fitted else LINE * n
    if is_fitted or not width:
        width = max(span(n), _NARROWEST_TO_SCALE if scale else 0)
    points = [(STUB + d / deepest * width, y) for d, y in zip(depths, leaf_rows(nodes, height))]
    room = label_room(nodes.leaf_names(), style, is_fitted)
    canvas = Canvas(STUB + width + room, height + (SCALE_HEIGHT if scale else 0))
    if scale:
        {"axis": draw_axis, "bar": draw_scale_bar}[scale](canvas, STUB, width, height, deepest)
    draw_branches(canvas, nodes, points, STUB, is_fitted)
    draw_leaves(canvas, leaves_at(nodes, points), style, is_fitted)
    if not is_fitted:
        for (x, y), arity, name in zip(points, nodes.arities, nodes.names):
            if arity:
                canvas.text((x + _NAME_GAP, y - _NAME_RISE if arity % 2 else y), name, color=ACCENT)
    return canvas
