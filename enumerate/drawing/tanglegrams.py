"""Pictures of tanglegrams: two trees face to face, their linked leaves joined."""

from enumerate.drawing.canvas import ACCENT, LABEL_GAP, LINE, Canvas, Point
from enumerate.drawing.style import PAGE, Style
from enumerate.drawing.trees import (
    STUB,
    draw_branches,
    draw_leaves,
    label_room,
    leaf_rows,
    leaves_at,
    level_depths,
    span,
)
from enumerate.structures.layouts import Layout
from enumerate.structures.tree import nodes_of

# Each tree has this share of the width that it would have alone.
_TREE_SHARE = 0.6
# The room for the links, in pixels: the least, what each leaf adds, and the most.
_MIN_GAP, _GAP_PER_LEAF, _MAX_GAP = 24, 6, 200


def tanglegram_picture(layout: Layout, style: Style) -> Canvas:
    """Draw the two trees face to face, with a line for each link."""
    trees = layout.left, layout.right
    n = max(tree.n for tree in trees)
    is_fitted = style.is_fitted(n)
    reach = (STUB if layout.left.rooted else 0) + _TREE_SHARE * span(n)
    widths = [reach + label_room(tree.labels, style, is_fitted) + LABEL_GAP for tree in trees]
    gap = min(_MIN_GAP + _GAP_PER_LEAF * n, _MAX_GAP)
    canvas = Canvas(sum(widths) + gap, PAGE if is_fitted else LINE * n)
    ends: list[dict[str, Point]] = []
    for tree, width, edge, direction in zip(trees, widths, (0, canvas.width), (1, -1)):
        nodes, stub = nodes_of(tree), STUB if tree.rooted else 0
        depths, rows = level_depths(nodes), leaf_rows(nodes, canvas.height)
        step = (reach - stub) / (max(depths) or 1)
        points = [(edge + direction * (stub + d * step), y) for d, y in zip(depths, rows)]
        leaves = leaves_at(nodes, points)
        draw_branches(canvas, nodes, points, direction * stub, is_fitted)
        draw_leaves(canvas, leaves, style, is_fitted, direction)
        ends.append({name: (edge + direction * width, y) for name, (_, y) in leaves})
    links = ((ends[0][a], ends[1][b]) for a, b in layout.links)
    if is_fitted:
        canvas.dense_lines(links, ACCENT)
    else:
        canvas.lines(links, ACCENT, 1)
    return canvas
