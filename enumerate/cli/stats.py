"""The command `stats`."""

from argparse import Namespace
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from enumerate.cli.columns import (
    Column,
    Formatted,
    Table,
)
from enumerate.cli.command import Argument, command, switch
from enumerate.cli.console import Console
from enumerate.cli.inputs import (
    ROOTING,
    TREE_OPTIONS,
    as_asked,
    note_zero_edges,
    trees_of,
)
from enumerate.cli.options import (
    DIGITS,
    FILE,
)
from enumerate.exact.arguments import unknown_name_error
from enumerate.statistics.registry import DEFAULT_COLUMNS, STATISTICS, names
from enumerate.statistics.statistic import statistic_name
from enumerate.structures.ranked import steps_of
from enumerate.structures.tree import Tree, nodes_of

# A real statistic is a float, whose further digits may be those of rounding errors.
_SURE_DIGITS = 12

_MEANINGS = {
    "leaves": "the number of leaves",
    "cherries": "the number of cherries",
    "sackin": "Sackin's index",
    "colless": "Colless's index",
    "cophenetic": "the total cophenetic index",
    "height": "the number of edges down to the deepest leaf",
    "internal-nodes": "the number of internal nodes",
    "levels": "the number of levels of the internal nodes",
    "root-arity": "the number of children of the root",
    "root-leaves": "the number of leaves that are children of the root",
    "binary-nodes": "the number of nodes with two children",
    "ultrametric": "whether all leaves are equally far from the root",
}
_DEFAULT_NAMES = ("leaves", *names(DEFAULT_COLUMNS), "ultrametric")
_KNOWN_NAMES = ("leaves", *names(STATISTICS), "ultrametric")


def _table(column_names: Sequence[str]) -> Table:
    columns = (Column(name, _MEANINGS.get(name, name)) for name in column_names)
    return Table(*columns, when="without --statistic")


@command(
    "trees.nwk --statistic sackin,j1 --json",
    FILE,
    Argument(
        "--statistic",
        f"Print only these columns, separated by commas: {', '.join(_KNOWN_NAMES)}.",
        metavar="A,B",
        action="append",
    ),
    switch("--rankings", "Add the number of orders in time that the nodes can have."),
    DIGITS,
    ROOTING,
    *TREE_OPTIONS,
    prints=[_table(_DEFAULT_NAMES)],
)
def stats_command(args: Namespace, console: Console) -> None:
    """Compute the statistics of each tree.

    With --statistic the columns are those that you name, in that order. What does not apply to a
    tree is left empty.
    """
    columns = _chosen_columns(args.statistic)
    if args.rankings:
        columns.append("rankings")
    console.start(_table(columns))
    for item, given in trees_of(args.file, args, console):
        tree = as_asked(given, args, console)
        note_zero_edges(tree, item, console)
        if not tree.rooted and not args.unrooted:
            console.note("an unrooted tree has no statistics that need a root; see --rooted")
        values = _column_values(tree, columns)
        console.row(**{name: _rounded(values[name], args.digits) for name in columns})


def _chosen_columns(options: list[str] | None) -> list[str]:
    """Return the columns that the --statistic options name, or else the default ones."""
    if options is None:
        return list(_DEFAULT_NAMES)
    columns = [statistic_name(word) for word in ",".join(options).split(",") if word.strip()]
    if not columns:
        raise ValueError("--statistic needs the name of a statistic, such as sackin")
    for name in columns:
        if name not in _KNOWN_NAMES:
            raise unknown_name_error("statistic", name, _KNOWN_NAMES)
    return columns


def _column_values(tree: Tree, columns: list[str]) -> dict[str, Any]:
    """Return the value of each column by name, with None where it does not apply."""
    values = tree.statistics(statistic for statistic in STATISTICS if statistic.name in columns)
    has_lengths = nodes_of(tree).lengths is not None
    if "ultrametric" in columns:
        values["ultrametric"] = tree.is_ultrametric() if has_lengths else None
    if "levels" in columns and tree.rooted and not has_lengths:
        with suppress(ValueError):
            values["levels"] = max(steps_of(nodes_of(tree)), default=0)
    if "rankings" in columns:
        values["rankings"] = tree.rankings() if tree.rooted else None
    return values


def _rounded(value: Any, digits: int) -> Any:
    """Round a real value for text, and keep all of it for JSON."""
    if isinstance(value, float):
        return Formatted(value, f"{value:.{min(digits, _SURE_DIGITS)}g}")
    return value
