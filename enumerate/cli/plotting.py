"""The option `--plot`. The drawing code is imported only if the option is given."""

from argparse import Namespace
from collections.abc import Sequence
from typing import Any


def check_plot_name(args: Namespace) -> None:
    """Refuse a file name in an unknown format, before any work is done."""
    if args.plot:
        from enumerate.drawing.plots import plot_format

        plot_format(args.plot)


def write_plot(
    args: Namespace, distribution: Any, title: str, observed: Sequence[Any] = ()
) -> None:
    """Plot the distribution of the statistic, with the observed values if they are given."""
    from enumerate.drawing.plots import plot

    plot(distribution, args.plot, args.statistic, title, observed)
