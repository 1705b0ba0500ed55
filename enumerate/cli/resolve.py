"""The command `resolve`."""

from argparse import Namespace

from enumerate.cli.columns import (
    MEMBERS,
    Column,
    Table,
)
from enumerate.cli.command import Argument, OneOf, command, note_unused, number, switch
from enumerate.cli.console import Console
from enumerate.cli.inputs import (
    ROOTING,
    TREE_OPTIONS,
    as_asked,
    trees_of,
)
from enumerate.cli.options import (
    APPROXIMATE_COUNT,
    FILE,
    SEED,
    labels_of,
)
from enumerate.cli.results import (
    APPROXIMATION,
    COUNT,
    print_count,
)
from enumerate.exact.arguments import first_few
from enumerate.exact.progress import track
from enumerate.exact.randomness import generator
from enumerate.families.resolutions import Resolutions
from enumerate.formats.decoding import errors_about, read_text
from enumerate.structures.tree import Tree, nodes_of, tree_of

_TAXA_IN_A_NOTE = 12

_RESOLUTIONS = Table(*MEMBERS.columns, when="with --all, --draws or --unrank")
_RANKS = Table(Column("rank", "the rank of the resolution, counted from 0"), when="with --rank")


def _note_replaced_lengths(trees: list[Tree], console: Console) -> None:
    """Warn if the trees have branch lengths, which the ranked trees will not keep."""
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
            switch("--count", "Count the resolutions (the default)."),
            switch("--all", "List all resolutions, in order of rank."),
            number("--draws", "Draw K resolutions uniformly.", "K"),
            number("--unrank", "Print the resolution with this rank.", "R", None),
            Argument("--rank", "Find the rank of each resolution in this file.", metavar="FILE"),
        ]
    ),
    Argument(
        "--labels", "Add the taxa of this file that the tree lacks, anywhere.", metavar="FILE"
    ),
    switch("--together", "Take the trees that display every tree of the file (a terrace)."),
    switch("--multifurcating", "Allow polytomies to stay."),
    switch("--histories", "Take ranked trees, so that draws follow the coalescent."),
    ROOTING,
    *TREE_OPTIONS,
    SEED,
    *APPROXIMATE_COUNT,
    prints=[COUNT, APPROXIMATION, _RESOLUTIONS, _RANKS],
)
def resolve_command(args: Namespace, console: Console) -> None:
    """Count, list, draw or rank the binary trees that refine each tree."""
    if args.draws is None:
        note_unused(args, console, "without --draws", "--seed")
    if args.all or any(value is not None for value in (args.draws, args.unrank, args.rank)):
        note_unused(args, console, "unless the resolutions are counted", "--approx", "--digits")
    rng = generator(args.seed)
    labels = labels_of(args.labels, args, console)
    to_rank = None if args.rank is None else read_text(args.rank)
    trees = (as_asked(tree, args, console) for _, tree in trees_of(args.file, args, console))
    for given in [list(trees)] if args.together else trees:
        with errors_about(args.file):
            family = Resolutions(given, None, labels, not args.multifurcating, args.histories)
        if family.conflict and args.draws is None and args.unrank is None:
            console.note(f"the trees conflict on {first_few(family.conflict, _TAXA_IN_A_NOTE)}")
        if args.histories and (args.all or args.draws is not None or args.unrank is not None):
            _note_replaced_lengths(given if isinstance(given, list) else [given], console)
        if args.all:
            console.members(track(family, "resolutions", family.count()))
        elif args.draws is not None:
            console.members(track(family.samples(args.draws, rng), "draws", args.draws))
        elif args.unrank is not None:
            console.members([family.unrank(args.unrank)])
        elif args.rank is not None:
            console.start(_RANKS)
            for item, resolution in trees_of(args.rank, args, console, to_rank):
                with errors_about(args.rank, item):
                    rank = family.rank(tree_of(nodes_of(resolution), family.rooted))
                console.row(rank=rank)
        else:
            print_count(family, args, console)
