"""Axes and scale bars, whose numbers are round: 1, 2 or 5 times a power of ten."""

from collections.abc import Iterator
from decimal import Decimal

from enumerate.drawing.canvas import FAINT, FONT, GREY, Canvas, text_width

# Sizes in pixels: the room below a tree, a tick's length, and the least space between numbers.
SCALE_HEIGHT, _TICK, _NUMBER_GAP = 30, 4, 16
# A scale bar covers at most this share of its tree's extent.
_BAR_SHARE = Decimal("0.3")
_MAX_STEPS = 10
# Steps beyond these powers of ten are written with an exponent.
_PLAIN_EXPONENTS = range(-5, 7)
# A sum of lengths may fall short of a round number by its rounding errors.
_SLACK = Decimal("1.000000001")


def _round_numbers(limit: Decimal) -> Iterator[Decimal]:
    """Yield the round numbers up to a positive limit, from the largest down, without end."""
    exponent = limit.adjusted()
    while True:
        numbers = (Decimal(digit).scaleb(exponent) for digit in (5, 2, 1))
        yield from (number for number in numbers if number <= limit)
        exponent -= 1


def _written(number: Decimal, step: Decimal) -> str:
    """Write a multiple of `step`, in the notation that suits the step."""
    is_plain = not number or step.adjusted() in _PLAIN_EXPONENTS
    return format(number.normalize(), "f" if is_plain else "e")


def _ticks(height: float, width: float) -> dict[str, float]:
    """Return the finest ticks whose numbers fit, each with its share of the height."""
    limit = Decimal(height) * _SLACK
    ticks: dict[str, float] = {}
    for step in _round_numbers(limit):
        count, share = int(limit / step), float(step / Decimal(height))
        finer = {_written(i * step, step): i * share for i in range(count + 1)}
        is_crowded = share * width < max(map(text_width, finer)) + _NUMBER_GAP
        if ticks and (is_crowded or count > _MAX_STEPS):
            break
        ticks = finer
    return ticks


def draw_axis(canvas: Canvas, left: float, width: float, top: float, height: float) -> None:
    """Draw an axis below `top`, from the tree's height on the left to 0 at its leaves."""
    y = top + _TICK
    places = {text: left + (1 - share) * width for text, share in _ticks(height, width).items()}
    canvas.lines(([(x, 0), (x, y)] for x in places.values()), FAINT, 1)
    ticks = [[(x, y), (x, y + _TICK)] for x in places.values()]
    canvas.lines([[(left, y), (left + width, y)], *ticks], GREY, 1)
    for text, x in places.items():
        canvas.text((x, y + _TICK + FONT), text, "middle", GREY)


def draw_scale_bar(canvas: Canvas, left: float, width: float, top: float, length: float) -> None:
    """Draw a bar of round length below `top`, given that `width` pixels stand for `length`."""
    bar = next(_round_numbers(Decimal(length) * _BAR_SHARE))
    right, y = left + width * float(bar / Decimal(length)), top + 2 * _TICK
    ends = [[(x, y - _TICK), (x, y + _TICK)] for x in (left, right)]
    canvas.lines([[(left, y), (right, y)], *ends], GREY, 1)
    canvas.text(((left + right) / 2, y + FONT), _written(bar, bar), "middle", GREY)
