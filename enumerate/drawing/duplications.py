"""The picture of a duplication history: a tree above its segments, which lie along the locus."""

from collections.abc import Sequence

from enumerate.drawing.canvas import ACCENT, Canvas, Point, text_width
from enumerate.structures.duplication import Duplication

# Sizes in pixels: the least side of a segment's box, and the space around and between labels.
_BOX, _GAP = 20, 8
# Levels are spaced to fill this height, but are kept between these two distances apart.
_TARGET_HEIGHT, _MIN_STEP, _MAX_STEP = 600, 4, 24


def duplication_picture(
    events: Sequence[Duplication], labels: Sequence[str], rooted: bool
) -> Canvas:
    """Draw each event as low as it can be, and link the nodes of one multiple event."""
    width = max(_BOX, *(text_width(label) + _GAP for label in labels))
    segments = [((i + 0.5) * (width + _GAP), 0) for i in range(len(labels))]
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
    step = max(_MIN_STEP, min(_MAX_STEP, _TARGET_HEIGHT / (top + 1)))
    base = _GAP + top * step

    def point(node: tuple[float, int]) -> Point:
        return node[0], base - node[1] * step

    canvas = Canvas(len(labels) * (width + _GAP), base + _BOX)
    canvas.lines([[(0, base + _BOX / 2), (canvas.width, base + _BOX / 2)]], width=2.5)
    canvas.lines([point(node) for node in fork] for event in forks for fork in event)
    if rooted:
        canvas.lines([[point(segments[0]), (segments[0][0], 0)]])
    for event in (event for event in forks if len(event) > 1):
        nodes = [point(node) for _, node, _ in event]
        canvas.lines([nodes], ACCENT, 2.5)
        for node in nodes:
            canvas.dot(node, ACCENT, 3.5)
    for i, label in enumerate(labels):
        centre = ((i + 0.5) * (width + _GAP), base + _BOX / 2)
        canvas.box(centre, width, _BOX)
        canvas.text(centre, label, "middle")
    return canvas
