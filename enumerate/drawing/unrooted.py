"""Pictures of unrooted trees, whose leaves lie around their centre."""

import math

from enumerate.drawing.canvas import FAINT, LABEL_GAP, Canvas, Point, text_width
from enumerate.drawing.colors import BAND, MARK_RADIUS, MARK_ROOM, draw_band
from enumerate.drawing.scales import SCALE_HEIGHT, draw_scale_bar
from enumerate.drawing.style import PAGE, Style
from enumerate.drawing.trees import length_depths, level_depths
from enumerate.structures.canonical import rooted_at_centre
from enumerate.structures.nodes import Nodes, leaf_counts, parents_of

# Radii in pixels: what each leaf adds, and the least without and with branch lengths.
_RADIUS_PER_LEAF, _MIN_RADIUS, _MIN_RADIUS_TO_SCALE = 6, 40, 120


def _polar(reach: float, angle: float) -> Point:
    return reach * math.cos(angle), reach * math.sin(angle)


def _angles(nodes: Nodes) -> list[float]:
    """Give each leaf an equal angle, and return the mean direction of each node's leaves."""
    sizes, angles, before = leaf_counts(nodes.arities), [], 0
    for size in sizes:
        angles.append(math.tau * (before + size / 2) / sizes[0])
        before += size == 1
    return angles


def _points_to_scale(nodes: Nodes, depths: list[float], angles: list[float]) -> list[Point]:
    """Point each edge towards its leaves, at its true length, with the centroid at the origin."""
    points: list[Point] = [(0, 0)]
    for node, parent in enumerate(parents_of(nodes.arities)[1:], 1):
        x, y = _polar(depths[node] - depths[parent], angles[node])
        points.append((points[parent][0] + x, points[parent][1] + y))
    sizes = leaf_counts(nodes.arities)
    centre = points[max(node for node, size in enumerate(sizes) if 2 * size > sizes[0])]
    return [(x - centre[0], y - centre[1]) for x, y in points]


def unrooted_picture(nodes: Nodes, style: Style) -> Canvas:
    """Draw the labels evenly around a circle, and the tree inside, to scale if it has lengths."""
    n, depths = nodes.arities.count(0), length_depths(nodes)
    is_fitted = style.is_fitted(n)
    least = _MIN_RADIUS_TO_SCALE if depths else _MIN_RADIUS
    radius = PAGE / 2 if is_fitted else max(least, n * _RADIUS_PER_LEAF)
    if not depths and n > 2:
        nodes = rooted_at_centre(nodes)
    angles = _angles(nodes)
    if depths:
        points = _points_to_scale(nodes, depths, angles)
    else:
        points = list(map(_polar, level_depths(nodes), angles))
    extent = max(math.hypot(*point) for point in points) or 1
    points = [(x / extent * radius, y / extent * radius) for x, y in points]

    tree, names = Canvas(0, 0), nodes.leaf_names()
    edges = ([points[up], point] for up, point in zip(parents_of(nodes.arities)[1:], points[1:]))
    if is_fitted:
        tree.dense_lines(edges)
        side = radius + LABEL_GAP + (BAND if style.colors else 0)
        draw_band(
            tree,
            list(map(style.colors.get, names)),
            math.tau * radius,
            lambda share, across: _polar(radius + LABEL_GAP + across, math.tau * share),
        )
    else:
        leaves = [node for node, arity in enumerate(nodes.arities) if not arity]
        if depths:
            tree.lines(([points[leaf], _polar(radius, angles[leaf])] for leaf in leaves), FAINT, 1)
        tree.lines(edges)
        rim = radius + (MARK_RADIUS if style.colors else 0)
        side = rim + MARK_ROOM + max(map(text_width, names))
        for leaf, name in zip(leaves, names):
            if not name:
                tree.dot(points[leaf])
            elif color := style.colors.get(name):
                tree.dot(_polar(radius, angles[leaf]), color, MARK_RADIUS)
            degrees = math.degrees(math.remainder(angles[leaf], math.tau))
            tree.radial_text(_polar(rim, angles[leaf]), name, degrees)
    canvas = Canvas(2 * side, 2 * side + (SCALE_HEIGHT if depths else 0))
    canvas.place(tree, (side, side))
    if depths:
        draw_scale_bar(canvas, side - radius, radius, 2 * side, extent)
    return canvas
