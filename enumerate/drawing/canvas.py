"""A small SVG canvas, on which a label is only ever text."""

import math
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from html import escape
from itertools import islice, pairwise

Point = tuple[float, float]

# Sizes in pixels. LINE is the height of a line of text.
FONT, LINE, MARGIN, LABEL_GAP = 12, 18, 14, 5
INK, GREY, FAINT, ACCENT, PALE = "#222", "#666", "#ddd", "#c2410c", "#e8f0fa"

# Dense lines are this many pixels wide, and their ends are rounded to multiples of that.
_HAIRLINE = 0.5
# XML parsers refuse very long attributes, so the paths are spread over several elements.
_PATHS_PER_ELEMENT = 2_000
# Rough measures of a sans-serif font, as fractions of its size.
_CHARACTER_WIDTH, _EXTRA_IF_WIDE, _BASELINE_DROP = 0.64, 0.4, 0.35
# The start of Unicode's block of symbols for the control characters.
_CONTROL_PICTURES = 0x2400
_NOT_IN_XML = re.compile("[\x00-\x1f\x7f\ud800-\udfff\ufffe\uffff]")


def text_width(text: str) -> float:
    """Estimate the width of a text generously, since the font is the viewer's."""
    wide = sum(unicodedata.east_asian_width(c) in "WF" or c in "MWmw@%" for c in text)
    return FONT * (_CHARACTER_WIDTH * len(text) + _EXTRA_IF_WIDE * wide)


def _visible(match: re.Match[str]) -> str:
    """Return the printable picture of a control character."""
    return chr(_CONTROL_PICTURES + ord(match[0])) if match[0] < " " else "\ufffd"


def _path_data(paths: Iterable[Sequence[Point]]) -> Iterator[str]:
    """Yield the `d` attribute of each element that the paths need."""
    texts = ("M" + "L".join(f"{x:.1f} {y:.1f}" for x, y in path) for path in paths)
    while data := "".join(islice(texts, _PATHS_PER_ELEMENT)):
        yield data


def _merged(intervals: list[tuple[int, int]]) -> Iterator[tuple[int, int]]:
    """Yield the union of some intervals as disjoint intervals."""
    intervals.sort()
    start, end = intervals[0]
    for low, high in intervals:
        if low > end:
            yield start, end
            start = low
        end = max(end, high)
    yield start, end


def _distinct_segments(paths: Iterable[Sequence[Point]]) -> Iterator[list[Point]]:
    """Round the paths to the grid of hairlines, and yield their segments without repeats."""
    rows: dict[int, list[tuple[int, int]]] = defaultdict(list)
    columns: dict[int, list[tuple[int, int]]] = defaultdict(list)
    segments = set()
    for path in paths:
        rounded = [(round(x / _HAIRLINE), round(y / _HAIRLINE)) for x, y in path]
        for (x, y), (u, v) in pairwise(rounded):
            if y == v:
                rows[y].append((x, u) if x < u else (u, x))
            elif x == u:
                columns[x].append((y, v) if y < v else (v, y))
            else:
                segments.add((x, y, u, v))
    segments.update((x, y, u, y) for y, row in rows.items() for x, u in _merged(row))
    segments.update((x, y, x, v) for x, column in columns.items() for y, v in _merged(column))
    for x, y, u, v in sorted(segments):
        yield [(x * _HAIRLINE, y * _HAIRLINE), (u * _HAIRLINE, v * _HAIRLINE)]


class Canvas:
    """A rectangle of SVG elements, with the origin at its top left."""

    def __init__(self, width: float, height: float) -> None:
        self.width, self.height = width, height
        self._elements: list[str] = []

    def lines(self, paths: Iterable[Sequence[Point]], color: str = INK, width: float = 1.4) -> None:
        """Draw each path of points as straight lines."""
        style = f'fill="none" stroke="{color}" stroke-width="{width}" stroke-linecap="round"'
        self._elements += (f'<path d="{data}" {style}/>' for data in _path_data(paths))

    def dense_lines(self, paths: Iterable[Sequence[Point]], color: str = INK) -> None:
        """Draw very many paths as hairlines, and keep the file small by merging what overlaps."""
        self.lines(_distinct_segments(paths), color, _HAIRLINE)

    def polygons(self, outlines: Iterable[Sequence[Point]], color: str) -> None:
        """Fill each outline."""
        self._elements += (f'<path d="{data}" fill="{color}"/>' for data in _path_data(outlines))

    def text(self, at: Point, text: str, anchor: str = "start", color: str = INK) -> None:
        """Write a text, centred vertically on the point."""
        if text:
            place = (
                f'x="{at[0]:.1f}" y="{at[1] + FONT * _BASELINE_DROP:.1f}" text-anchor="{anchor}"'
            )
            content = escape(_NOT_IN_XML.sub(_visible, text))
            self._elements.append(f'<text {place} fill="{color}">{content}</text>')

    def radial_text(self, at: Point, text: str, degrees: float) -> None:
        """Write a text that runs outwards from the point, and is never upside down."""
        flipped = abs(degrees) > 90
        angle = degrees + (180 if flipped else 0)
        turn = f"translate({at[0]:.1f} {at[1]:.1f}) rotate({angle:.1f})"
        self._elements.append(f'<g transform="{turn}">')
        self.text((-LABEL_GAP if flipped else LABEL_GAP, 0), text, "end" if flipped else "start")
        self._elements.append("</g>")

    def dot(self, at: Point, color: str = INK, radius: float = 2.2) -> None:
        """Draw a filled circle around the point."""
        self._elements.append(
            f'<circle cx="{at[0]:.1f}" cy="{at[1]:.1f}" r="{radius}" fill="{color}"/>'
        )

    def box(self, centre: Point, width: float, height: float) -> None:
        """Draw a pale rectangle with rounded corners."""
        corner = f'x="{centre[0] - width / 2:.1f}" y="{centre[1] - height / 2:.1f}"'
        size = f'width="{width:.1f}" height="{height:.1f}" rx="3"'
        self._elements.append(f'<rect {corner} {size} fill="{PALE}" stroke="{INK}"/>')

    def place(self, other: "Canvas", at: Point) -> None:
        """Copy another canvas onto this one, with its origin at the point."""
        opening = f'<g transform="translate({at[0]:.1f} {at[1]:.1f})">'
        self._elements += [opening, *other._elements, "</g>"]

    def svg(self, max_side: float = math.inf) -> str:
        """Return the SVG document on white, shown smaller if a side exceeds `max_side` pixels."""
        width, height = round(self.width + 2 * MARGIN), round(self.height + 2 * MARGIN)
        zoom = min(1, max_side / max(width, height))
        size = f'width="{math.ceil(width * zoom)}" height="{math.ceil(height * zoom)}"'
        return "\n".join(
            [
                f'<svg xmlns="http://www.w3.org/2000/svg" {size}'
                f' viewBox="{-MARGIN} {-MARGIN} {width} {height}" font-family="sans-serif"'
                f' font-size="{FONT}" xml:space="preserve">',
                f'<rect x="{-MARGIN}" y="{-MARGIN}" width="{width}" height="{height}"'
                ' fill="#fff"/>',
                *self._elements,
                "</svg>\n",
            ]
        )


def stacked(parts: Sequence[Canvas]) -> Canvas:
    """Arrange canvases one below the other."""
    if len(parts) == 1:
        return parts[0]
    canvas = Canvas(max(part.width for part in parts), -MARGIN)
    for part in parts:
        canvas.place(part, (0, canvas.height + MARGIN))
        canvas.height += MARGIN + part.height
    return canvas


def caption(text: str) -> Canvas:
    """Return a canvas that holds one line of grey text."""
    canvas = Canvas(text_width(text), LINE)
    canvas.text((0, LINE / 2), text, color=GREY)
    return canvas


def grid(cells: Sequence[Canvas], columns: int) -> Canvas:
    """Arrange canvases in rows of equal cells."""
    gap = 2 * MARGIN
    width, height = max(c.width for c in cells) + gap, max(c.height for c in cells) + gap
    columns = min(columns, len(cells))
    rows = (len(cells) + columns - 1) // columns
    canvas = Canvas(columns * width - gap, rows * height - gap)
    for i, cell in enumerate(cells):
        canvas.place(cell, (i % columns * width, i // columns * height))
    return canvas
