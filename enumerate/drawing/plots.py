"""The plot of a distribution. It needs matplotlib: the extra `plot`."""

import os
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from enumerate.drawing.canvas import ACCENT
from enumerate.exact.distribution import Distribution
from enumerate.formats.adapters import optional_module
from enumerate.formats.writing import Path, replacing

_FORMATS = ("png", "svg", "pdf", "eps", "jpg", "jpeg")


def plot_format(path: Path) -> str:
    """Return the format of a plot's file, and check early that matplotlib is installed."""
    extension = os.path.splitext(path)[1].lstrip(".").lower()
    if extension not in _FORMATS:
        raise ValueError(f"the name of a plot must end in one of .{', .'.join(_FORMATS)}")
    optional_module("matplotlib", "'enumerate-trees[plot]'")
    return extension


def plot(
    distribution: Distribution,
    output: Path,
    statistic: str = "value",
    title: str = "",
    observed: Sequence[int] = (),
) -> None:
    """Write a bar chart of a distribution.

    Parameters
    ----------
    distribution : Distribution
        What to plot.
    output : str or path
        The file, whose extension gives its format: png, svg, pdf, eps or jpg.
    statistic : str
        The label of the horizontal axis.
    title : str
        The text above the chart.
    observed : sequence of int
        Values to mark with a line.

    Raises
    ------
    ImportError
        If matplotlib is not installed.
    ValueError
        If the extension is not one of those formats.

    Examples
    --------
    >>> import os, tempfile
    >>> from enumerate import Trees
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     plot(Trees(9).distribution("colless"), os.path.join(folder, "colless.svg"))
    """
    extension = plot_format(output)
    from matplotlib.figure import Figure
    from matplotlib.ticker import MaxNLocator

    heights = {
        value: ((count << 60) // distribution.total) for value, count in distribution.counts.items()
    }
    tallest = max(heights.values())
    # Bars too low to be seen would only squeeze the others.
    shown = {value: int(h) / 2**60 for value, h in heights.items() if h * 100_000 >= tallest}
    figure = Figure(figsize=(7, 4), layout="constrained")
    axes: Any = figure.subplots()
    if len(shown) <= 200:
        gap = min((b - a for a, b in pairwise(shown)), default=1)
        axes.bar(list(shown), list(shown.values()), 0.8 * gap, color="#4878a8")
    else:
        axes.vlines(list(shown), 0, list(shown.values()), color="#4878a8", linewidth=1)
    for i, value in enumerate(sorted(set(observed))):
        axes.axvline(value, color=ACCENT, label=None if i else "observed")
    if observed:
        axes.legend(frameon=False)
    axes.set_xlabel(statistic, parse_math=False)
    axes.set_title(title, parse_math=False)
    axes.set(ylabel="probability", ylim=(0, None))
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.spines[["top", "right"]].set_visible(False)
    with replacing(output) as stream:
        figure.savefig(stream, format=extension, dpi=150)
