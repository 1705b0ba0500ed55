"""Pictures of tanglegrams: two trees face to face, their linked leaves joined."""

from enumerate.drawing.canvas import ACCENT, Canvas, Point, text_width
from enumerate.drawing.trees import ROW, STUB, branches, leaf_rows, level_depths, span
from enumerate.structures.layouts import Layout
from enumerate.structures.tree import nodes_of


def tanglegram_picture(layout: Layout) -> Canvas:
    """Draw the two trees face to face, with a line for each link."""
    trees = layout.left, layout.right
    n = max(tree.n for tree in trees)
    reach = (STUB if layout.left.rooted else 0) + 0.6 * span(n)
    widths = [reach + max(map(text_width, tree.labels)) + 9 for tree in trees]
    canvas = Canvas(sum(widths) + min(24 + 6 * n, 200), ROW * n)
    ends: list[dict[str, Point]] = [{}, {}]
    for tree, width, leaf_ends, edge, sign in zip(trees, widths, ends, (0, canvas.width), (1, -1)):
        nodes, stub, stretch = nodes_of(tree), STUB if tree.rooted else 0, n / tree.n
        depths = level_depths(nodes)
        step = (reach - stub) / (max(depths) or 1)
        points = [
            (edge + sign * (stub + d * step), y * stretch) for d, y in zip(depths, leaf_rows(nodes))
        ]
        branches(canvas, nodes, points, sign * stub)
        for (x, y), arity, name in zip(points, nodes.arities, nodes.names):
            if not arity:
                canvas.text((x + sign * 4, y), name, "start" if sign > 0 else "end")
                leaf_ends[name] = edge + sign * width, y
    canvas.lines(((ends[0][a], ends[1][b]) for a, b in layout.links), ACCENT, 1)
    return canvas
