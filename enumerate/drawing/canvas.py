"""A small SVG canvas, on which a label is only ever text."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from html import escape

Point = tuple[float, float]

FONT = 12
MARGIN = 14
INK, FAINT, ACCENT, PALE = "#222", "#ddd", "#c2410c", "#e8f0fa"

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


class Canvas:
    """A rectangle of SVG elements, with the origin at its top left."""

    def __init__(self, width: float, height: float) -> None:
        self.width, self.height = width, height
        self._elements: list[str] = []

    def lines(self, paths: Iterable[Sequence[Point]], color: str = INK, width: float = 1.4) -> None:
        """Draw each path of points as straight lines."""
        data = "".join("M" + "L".join(f"{x:.1f} {y:.1f}" for x, y in path) for path in paths)
        if data:
            style = f'fill="none" stroke="{color}" stroke-width="{width}" stroke-linecap="round"'
            self._elements.append(f'<path d="{data}" {style}/>')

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
        self.text((-5 if flipped else 5, 0), text, "end" if flipped else "start")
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

    def svg(self) -> str:
        """Return the SVG document, with a white background and a margin."""
        width, height = round(self.width + 2 * MARGIN), round(self.height + 2 * MARGIN)
        return "\n".join(
            [
                f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}"'
                f' viewBox="{-MARGIN} {-MARGIN} {width} {height}" font-family="sans-serif"'
                f' font-size="{FONT}" xml:space="preserve">',
                f'<rect x="{-MARGIN}" y="{-MARGIN}" width="{width}" height="{height}"'
                ' fill="#fff"/>',
                *self._elements,
                "</svg>\n",
            ]
        )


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
