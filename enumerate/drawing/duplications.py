"""The picture of a duplication history: a tree above its segments, which lie along the locus."""

from collections.abc import Sequence

from enumerate.drawing.canvas import ACCENT, LABEL_GAP, Canvas, Point, text_width
from enumerate.drawing.colors import BAND, MARK_RADIUS, MARK_ROOM, draw_band
from enumerate.drawing.style import PAGE, Style
from enumerate.structures.duplication import Duplication

# Sizes in pixels: the least side of a segment's box, and the space around and between labels.
_BOX, _GAP = 20, 8
# Levels are spaced to fill this height, but are kept between these two distances apart.
_TARGET_HEIGHT, _MIN_STEP, _MAX_STEP = 600, 4, 24
# The width of the locus and of a multiple event's line, and the radius of that event's nodes.
_THICK, _NODE_RADIUS = 2.5, 3.5


def duplication_picture(
    events: Sequence[Duplication], labels: Sequence[str], rooted: bool, style: Style
) -> Canvas:
    """Draw each event as low as it can be, and link the nodes of one multiple event."""
    is_fitted = style.is_fitted(len(labels))
    pitch = (
        PAGE / len(labels) if is_fitted else max(_BOX, max(map(text_width, labels)) + _GAP) + _GAP
    )
    segments = [((i + 0.5) * pitch, 0) for i in range(len(labels))]
    forks: list[list[tuple[tuple[float, int], ...]]] = []
    for k, r in reversed(events):
        start = len(segments) - k - 2 * r
        twins = list(zip(segments[start : start + r], segments[start + r : start + 2 * r]))
        level = 1 + max(level for _, level in segments[start : start + 2 * r])
        if r > 1:
            level += 1
        forks.append([(left, ((left[0] + right[0]) / 2, level), right) for left, right in twins])
        segments[start : start + 2 * r] = [node for _, node, _ in forks[-1]]
    top = segments[0][1]
    step = min(_MAX_STEP, _TARGET_HEIGHT / (top + 1))
    if not is_fitted:
        step = max(_MIN_STEP, step)
    base = _GAP + top * step

    def point(node: tuple[float, int]) -> Point:
        return node[0], base - node[1] * step

    edges = [[point(node) for node in fork] for event in forks for fork in event]
    if rooted:
        edges.append([point(segments[0]), (segments[0][0], 0)])
    multiple = [[point(node) for _, node, _ in event] for event in forks if len(event) > 1]
    colors = list(map(style.colors.get, labels))
    if is_fitted:
        below = base + LABEL_GAP
        canvas = Canvas(PAGE, below + (BAND if style.colors else 0))
        canvas.dense_lines(edges)
        canvas.dense_lines(multiple, ACCENT)
        draw_band(canvas, colors, PAGE, lambda share, across: (share * PAGE, below + across))
        return canvas
    canvas = Canvas(len(labels) * pitch, base + _BOX + (MARK_ROOM if style.colors else 0))
    locus = base + _BOX / 2
    canvas.lines([[(0, locus), (canvas.width, locus)]], width=_THICK)
    canvas.lines(edges)
    canvas.lines(multiple, ACCENT, _THICK)
    for nodes in multiple:
        for node in nodes:
            canvas.dot(node, ACCENT, _NODE_RADIUS)
    for i, (label, color) in enumerate(zip(labels, colors)):
        x = (i + 0.5) * pitch
        canvas.box((x, locus), pitch - _GAP, _BOX)
        canvas.text((x, locus), label, "middle")
        if color:
            canvas.dot((x, canvas.height - MARK_RADIUS), color, MARK_RADIUS)
    return canvas
