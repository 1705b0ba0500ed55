"""The command `recognize`."""

from argparse import Namespace
from collections import Counter

from enumerate.cli.columns import (
    Column,
    Row,
    Table,
)
from enumerate.cli.command import command, switch
from enumerate.cli.console import Console
from enumerate.cli.inputs import (
    TREE_OPTIONS,
    is_rerooted,
    trees_of,
)
from enumerate.cli.options import (
    FILE,
    ORDER,
    labels_of,
)
from enumerate.formats.decoding import errors_about
from enumerate.probability.pass_counts import probability_of_passing
from enumerate.structures.duplication import DuplicationTree, recognize
from enumerate.structures.tree import nodes_of, tree_of

# The summary leaves out a fraction with this denominator or a larger one.
_LONG_DENOMINATOR = 10**40

_RECOGNIZED = Table(
    Column("duplication_tree", "yes or no"),
    Column("history", "after yes, the duplications that build the tree", is_optional=True),
)
_COUNTED = Table(
    *_RECOGNIZED.columns,
    Column("histories", "after yes, how many histories build the tree", is_optional=True),
    when="with --histories",
)


def _row_of(found: DuplicationTree | None, with_count: bool) -> Row:
    """Return the row for a tree that was recognized, or for one that was not."""
    row = {
        "duplication_tree": found is not None,
        "history": None if found is None else found.history(),
    }
    if with_count:
        return {**row, "histories": None if found is None else found.count_histories()}
    return row


@command(
    "segments.nwk",
    FILE,
    ORDER,
    switch("--rooted", "Keep the root where it is written."),
    switch("--histories", "Also count the histories that build each tree."),
    *TREE_OPTIONS,
    prints=[_RECOGNIZED, _COUNTED],
)
def recognize_command(args: Namespace, console: Console) -> None:
    """Decide whether each tree is a tandem duplication tree, and find a history if it is."""
    args.rooted |= is_rerooted(args)
    order, sizes, passed = labels_of(args.order, args, console), Counter[int](), 0
    console.start(_COUNTED if args.histories else _RECOGNIZED)
    for item, tree in trees_of(args.file, args, console):
        with errors_about(args.file, item):
            found = recognize(tree_of(nodes_of(tree)), order, args.rooted)
            row = _row_of(found, args.histories)
        sizes[tree.n] += 1
        passed += found is not None
        console.row(**row)
    summary = f"{passed} of {sizes.total()} passed"
    if passed and (probability := probability_of_passing(sizes, passed, args.rooted)):
        summary += "; the chance that at least as many independent uniform trees do is "
        if probability.exact is not None and 1 < probability.exact.denominator < _LONG_DENOMINATOR:
            summary += f"{probability.exact} = "
        summary += probability.approx.decimal()
    console.note(summary)
