"""The commands `stats`, `recognize` and `resolve`."""

from argparse import Namespace
from collections import Counter
from contextlib import suppress
from typing import Any

from enumerate.cli.command import (
    DIGITS,
    FILE,
    SEED,
    Argument,
    OneOf,
    command,
    labels_of,
    number,
    switch,
)
from enumerate.cli.console import Console
from enumerate.cli.counting import APPROX, print_count
from enumerate.cli.inputs import (
    ROOTING,
    TREE_OPTIONS,
    as_asked,
    is_rerooted,
    note_zero_edges,
    trees_of,
)
from enumerate.exact.arguments import first_few, unknown_name_error
from enumerate.exact.progress import track
from enumerate.exact.randomness import generator
from enumerate.families.resolutions import Resolutions
from enumerate.formats.decoding import errors_about, read_text
from enumerate.probability.pass_counts import chance_of_passing
from enumerate.statistics.registry import DEFAULT_COLUMNS, STATISTICS, names
from enumerate.statistics.statistic import statistic_name
from enumerate.structures.duplication import recognize
from enumerate.structures.ranked import steps_of
from enumerate.structures.tree import Tree, nodes_of, tree_of

ORDER = Argument("--order", "a file with the labels in their order along the locus", metavar="FILE")
_LONGEST_FRACTION = 10**40
# A real statistic is a float, whose further digits may be those of rounding errors.
_SURE_DIGITS = 12


@command(
    "trees.nwk --statistic sackin,j1 --json",
    FILE,
    Argument(
        "--statistic",
        f"print only these, separated by commas: leaves, {', '.join(names(STATISTICS))},"
        " ultrametric",
        metavar="A,B",
        action="append",
    ),
    switch("--rankings", "add the number of orders in time of the nodes"),
    DIGITS,
    ROOTING,
    *TREE_OPTIONS,
)
def stats_command(args: Namespace, console: Console) -> None:
    """The leaves and statistics of each tree, and whether it is ultrametric.

    The columns: leaves, cherries, sackin, colless, cophenetic, height, internal-nodes, levels,
    root-arity, root-leaves, binary-nodes, ultrametric. With --statistic they are those that you
    name, in that order. What does not apply is left empty.
    """
    columns = _chosen_columns(args.statistic)
    if args.rankings:
        columns.append("rankings")
    console.heading(*columns)
    for item, given in trees_of(args.file, args, console):
        tree = as_asked(given, args, console)
        note_zero_edges(tree, item, console)
        if not tree.rooted and not args.unrooted:
            console.note("an unrooted tree has no statistics that need a root; see --rooted")
        values = _column_values(tree, columns)
        cells = [_cell(values[name], args.digits) for name in columns]
        console.result(*cells, **{name: values[name] for name in columns})


def _chosen_columns(options: list[str] | None) -> list[str]:
    """Return the columns that the --statistic options name, or else the default ones."""
    if options is None:
        return ["leaves", *names(DEFAULT_COLUMNS), "ultrametric"]
    known = ["leaves", *names(STATISTICS), "ultrametric"]
    columns = [statistic_name(word) for word in ",".join(options).split(",") if word.strip()]
    if not columns:
        raise ValueError("--statistic needs the name of a statistic, such as sackin")
    for name in columns:
        if name not in known:
            raise unknown_name_error("statistic", name, known)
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


def _cell(value: Any, digits: int) -> object:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{value:.{min(digits, _SURE_DIGITS)}g}"
    return value


@command(
    "segments.nwk",
    FILE,
    ORDER,
    switch("--rooted", "keep the root where it is written"),
    *TREE_OPTIONS,
)
def recognize_command(args: Namespace, console: Console) -> None:
    """Whether each tree is a tandem duplication tree, and if so a history that builds it."""
    args.rooted |= is_rerooted(args)
    order, sizes, passed = labels_of(args.order, args, console), Counter[int](), 0
    for item, tree in trees_of(args.file, args, console):
        with errors_about(args.file, item):
            found = recognize(tree_of(nodes_of(tree)), order, args.rooted)
        sizes[tree.n] += 1
        if found is None:
            console.result("no", duplication_tree=False, history=None)
        else:
            passed, history = passed + 1, found.history()
            console.result("yes", history, duplication_tree=True, history=history)
    summary = f"{passed} of {sizes.total()} passed"
    if passed and (chance := chance_of_passing(sizes, passed, args.rooted)):
        short = chance.exact is not None and 1 < chance.exact.denominator < _LONGEST_FRACTION
        summary += "; the chance that at least as many independent uniform trees do is "
        summary += f"{chance.exact} = " * short + chance.approx.decimal()
    console.note(summary)


def _note_replaced_lengths(trees: list[Tree], console: Console) -> None:
    if any(nodes_of(tree).lengths is not None for tree in trees):
        console.note(
            "--histories ignores the branch lengths of the input; the lengths printed are"
            " differences of ranks, not times"
        )


@command(
    "trees.nwk --draws 2 --seed 1",
    FILE,
    OneOf(
        [
            switch("--count", "their number (the default)"),
            switch("--all", "all of them, in order of rank"),
            number("--draws", "so many uniform ones", "K"),
            number("--unrank", "the one with this rank", "R", None),
            Argument("--rank", "the rank of each resolution in this file", metavar="FILE"),
        ]
    ),
    Argument("--labels", "a file of taxa; those that the tree lacks go anywhere", metavar="FILE"),
    switch("--together", "the trees that display all those of the file"),
    switch("--multifurcating", "polytomies may stay"),
    switch("--histories", "ranked trees, which gives the coalescent's law"),
    ROOTING,
    *TREE_OPTIONS,
    SEED,
    *APPROX,
)
def resolve_command(args: Namespace, console: Console) -> None:
    """The binary trees that refine each tree, or all trees together."""
    rng = generator(args.seed)
    labels = labels_of(args.labels, args, console)
    to_rank = None if args.rank is None else read_text(args.rank)
    trees = (as_asked(tree, args, console) for _, tree in trees_of(args.file, args, console))
    for given in [list(trees)] if args.together else trees:
        with errors_about(args.file):
            family = Resolutions(given, None, labels, not args.multifurcating, args.histories)
        if family.conflict and args.draws is None and args.unrank is None:
            console.note(f"the trees conflict on {first_few(family.conflict, 12)}")
        if args.histories and (args.all or args.draws is not None or args.unrank is not None):
            _note_replaced_lengths(given if isinstance(given, list) else [given], console)
        if args.all:
            console.members(track(family, "resolutions", family.count()))
        elif args.draws is not None:
            console.members(track(family.samples(args.draws, rng), "draws", args.draws))
        elif args.unrank is not None:
            console.members([family.unrank(args.unrank)])
        elif args.rank is not None:
            for item, resolution in trees_of(args.rank, args, console, to_rank):
                with errors_about(args.rank, item):
                    rank = family.rank(tree_of(nodes_of(resolution), family.rooted))
                console.result(rank, rank=rank)
        else:
            print_count(family, args, console)
