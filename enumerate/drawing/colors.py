"""The colours of the leaves' states: the palette, the legend, and the band of a fitted tree."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence

from enumerate.drawing.canvas import GREY, LINE, Canvas, Point, text_width
from enumerate.structures.labels import naturally_sorted

# The palette of Okabe and Ito, for colour-blind readers. Yellow is late because it is faint.
PALETTE = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#f0e442", "#000000")
# Sizes in pixels: a leaf's mark, the room that it takes, the band, and one stripe of the band.
MARK_RADIUS, MARK_ROOM, BAND, _STRIPE = 4.5, 14, 30, 3


def colors_and_legend(states: Mapping[str, str], leaves: int) -> tuple[dict[str, str], Canvas]:
    """Return the colour of each label that has a state, and a legend for `leaves` labels.

    If there are more states than colours, the rarest states share the last colour.
    """
    counts = Counter(states.values())
    names = naturally_sorted(list(counts))
    if len(names) > len(PALETTE):
        commonest = sorted(names, key=lambda name: -counts[name])[: len(PALETTE) - 1]
        names = naturally_sorted(commonest)
    palette = dict(zip(names, PALETTE))
    entries = [(f"{name} ({counts[name]:,})", color) for name, color in palette.items()]
    if others := [count for name, count in counts.items() if name not in palette]:
        entries.append((f"{len(others):,} other states ({sum(others):,})", PALETTE[-1]))
    legend = Canvas(0, 0)

    def add_line(text: str, color: str | None) -> None:
        y = legend.height + LINE / 2
        if color:
            legend.dot((MARK_RADIUS, y), color, MARK_RADIUS)
            legend.text((MARK_ROOM, y), text)
        else:
            legend.text((MARK_ROOM, y), text, color=GREY)
        legend.width = max(legend.width, MARK_ROOM + text_width(text))
        legend.height += LINE

    for entry in entries:
        add_line(*entry)
    if leaves > len(states):
        add_line(f"unmarked: no state ({leaves - len(states):,})", None)
    return {label: palette.get(state, PALETTE[-1]) for label, state in states.items()}, legend


def draw_band(
    canvas: Canvas,
    colors: Sequence[str | None],
    length: float,
    place: Callable[[float, float], Point],
) -> None:
    """Draw a band beside leaves that are too close for a mark each, given their colours in order.

    Each stripe is divided among the colours of its leaves, so that no colour paints over another.
    `place` turns a share of the band's `length`, and a distance across it, into a point.
    """
    n = len(colors)
    stripes = min(n, round(length / _STRIPE))
    pieces: dict[str, list[list[Point]]] = {color: [] for color in PALETTE}
    for stripe in range(stripes):
        first, end = stripe * n // stripes, (stripe + 1) * n // stripes
        counts, inner = Counter(colors[first:end]), 0.0
        for color in filter(counts.__contains__, PALETTE):
            outer = inner + BAND * counts[color] / (end - first)
            corners = (first, inner), (end, inner), (end, outer), (first, outer)
            pieces[color].append([place(leaf / n, across) for leaf, across in corners])
            inner = outer
    for color, polygons in pieces.items():
        canvas.polygons(polygons, color)
