"""The option --weight, of the commands `sample`, `dist` and `tally`."""

from argparse import Namespace

from enumerate.cli.command import Argument
from enumerate.statistics.statistic import statistic_name

WEIGHT = Argument(
    "--weight",
    "Weight each member by W to the power of its statistic, as in cherries=3/2.",
    metavar="STATISTIC=W",
    action="append",
)


def weight_of(args: Namespace) -> tuple[str, str] | None:
    """Return the statistic and the text of W, or None if --weight was not given."""
    if not args.weight:
        return None
    if len(args.weight) > 1:
        raise ValueError("--weight can be given only once")
    name, equals, factor = args.weight[0].partition("=")
    if not equals or not name.strip():
        raise ValueError(
            f"--weight takes STATISTIC=W, such as cherries=3/2, not {args.weight[0]!r}"
        )
    return statistic_name(name.strip()), factor
