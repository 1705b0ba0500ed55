"""Pictures of tanglegrams: two trees face to face, their matched leaves joined."""

from enumerate.drawing.canvas import ACCENT, Canvas, text_width
from enumerate.drawing.trees import ROW, branches, leaf_rows, level_depths, span
from enumerate.structures.nodes import Nodes, assembled, children_of, leaf_counts


def _facing(nodes: Nodes, other: Nodes) -> Nodes:
    """With children in the order of the mean place of their partners, which spares crossings."""
    place = {label: i for i, label in enumerate(other.leaf_names())}
    children, sizes = children_of(nodes.arities), leaf_counts(nodes.arities)
    totals = [0] * len(children)
    for node in reversed(range(len(children))):
        below = children[node]
        totals[node] = sum(totals[child] for child in below) if below else place[nodes.names[node]]
        children[node] = tuple(sorted(below, key=lambda child: totals[child] / sizes[child]))
    return assembled(children, 0, nodes.names)


def tanglegram_picture(left: Nodes, right: Nodes, rooted: bool) -> Canvas:
    right = _facing(right, left)
    left = _facing(left, right)
    right = _facing(right, left)
    n, stub = left.arities.count(0), 8 * rooted
    reach, labels = stub + 0.6 * span(n), max(map(text_width, left.leaf_names())) + 9
    canvas = Canvas(2 * (reach + labels) + min(24 + 3 * n, 200), ROW * n)
    ends: dict[str, list[tuple[float, float]]] = {}
    for nodes, edge, sign in ((left, 0.0, 1), (right, canvas.width, -1)):
        depths = level_depths(nodes)
        across = (stub + depth / (max(depths) or 1) * (reach - stub) for depth in depths)
        points = [(edge + sign * x, y) for x, y in zip(across, leaf_rows(nodes))]
        branches(canvas, nodes, points, sign * stub)
        for (x, y), arity, name in zip(points, nodes.arities, nodes.names):
            if not arity:
                canvas.text((x + sign * 4, y), name, "start" if sign > 0 else "end")
                ends.setdefault(name, []).append((edge + sign * (reach + labels), y))
    canvas.lines(ends.values(), ACCENT, 1)
    return canvas
