"""The command `compare`."""

from argparse import Namespace

from enumerate.cli.columns import (
    TEXT,
    Column,
    Formatted,
    Table,
    json_only,
)
from enumerate.cli.command import Argument, OneOf, command, note_unused, number, switch
from enumerate.cli.console import Console
from enumerate.cli.decimals import decimal
from enumerate.cli.dendrograms import PERMUTE, TOLERANCE, permutable_input
from enumerate.cli.inputs import SHARED, TREE_OPTIONS, first_of, note_pruned
from enumerate.cli.options import (
    SEED,
)
from enumerate.cli.untangle import LINKS
from enumerate.exact.magnitude import DEFAULT_DIGITS
from enumerate.formats.decoding import name_of
from enumerate.formats.links import LinkSource, read_links
from enumerate.probability.comparison import (
    ALTERNATIVES,
    DEFAULT_PERMUTATIONS,
    STATISTICS,
    Comparison,
    compare,
    evaluate,
    restricted_to,
    usual_statistic,
)
from enumerate.structures.pairs import common_taxa

_STATISTIC = Column("statistic", "the agreement of A and B")
_COUNTS = (
    json_only("hits", "the permutations in the tail, or in the smaller tail"),
    json_only("permutations", "their total"),
    json_only("exact", "whether those are all"),
)
_SAMPLED = Table(
    _STATISTIC,
    Column("p_value", "the sampled p-value"),
    Column("standard_error", "its standard error"),
    *_COUNTS,
)
_EXACT = Table(
    _STATISTIC,
    Column("p_value", "the p-value as a fraction", is_fraction=True),
    Column("p_value_decimal", "the p-value as a decimal", TEXT),
    json_only("standard_error", "0"),
    *_COUNTS,
    when="with --exact",
)


def _compared_by_labels(args: Namespace, console: Console) -> Comparison:
    """Compare A and B, whose leaves are matched by label."""
    files = args.first, args.second
    first, second = (permutable_input(file, args, console) for file in files)
    statistic = args.statistic or usual_statistic([first, second])
    if statistic == "fork" and not args.statistic:
        console.note("a tree has no branch lengths, so the statistic is the fork index")
    permutations = args.draws or DEFAULT_PERMUTATIONS
    result = compare(
        first,
        second,
        statistic,
        exact=args.exact,
        permutations=permutations,
        seed=args.seed,
        tolerance=args.tolerance,
        permute=args.permute,
        shared=args.shared,
        alternative=args.alternative,
    )
    if args.shared:
        sizes = [len(item.labels) for item in (first, second)]
        kept = common_taxa([first.labels, second.labels])
        note_pruned(list(map(name_of, files)), sizes, len(kept[0]), console)
        if args.permute == "both":
            second = restricted_to(second, kept[1])
    if args.permute == "both" and second.has_ties:
        console.note(
            "B has tied levels, so the null law is uniform over arrangements of its levels"
        )
    return result


def _compared_by_links(source: LinkSource, args: Namespace, console: Console) -> Comparison:
    """Compare A and B, whose leaves are joined by the links of `source`."""
    # This loads NumPy, which --help does not need.
    from enumerate.probability.cophylogeny import check_options, cophylogeny_test

    statistic = args.statistic or "cophenetic"
    check_options(statistic, args.permute, args.shared)
    if args.permute == "both":
        note_unused(args, console, "with --links, which permutes only the labels", "--permute")
    pair = [first_of(file, args, console) for file in (args.first, args.second)]
    test = cophylogeny_test(pair, source, statistic, args.exact, args.tolerance, console.note)
    draws = args.draws or DEFAULT_PERMUTATIONS
    return evaluate(test, args.alternative, args.exact, draws, args.seed)


@command(
    "first.nwk second.nwk --exact",
    Argument(
        "first",
        "An ultrametric tree or matrix. Other trees need --permute or --links.",
        metavar="A",
    ),
    Argument(
        "second",
        "The one that is permuted. It has the labels of A, unless you give --links.",
        metavar="B",
    ),
    OneOf(
        [
            switch("--exact", "Go through every permutation."),
            number("--draws", f"Draw K permutations (default {DEFAULT_PERMUTATIONS}).", "K", 1),
            number("--permutations", "Another name for --draws.", "K", 1, dest="draws"),
        ]
    ),
    Argument(
        "--statistic",
        "Use the cophenetic correlation (the default), its rank version (Baker's gamma), or the"
        " fork index.",
        choices=STATISTICS,
    ),
    Argument(
        "--alternative",
        "Test for more agreement than by chance (the default), for less, or for either, which"
        " doubles the smaller p-value.",
        choices=ALTERNATIVES,
        default=ALTERNATIVES[0],
    ),
    PERMUTE,
    *LINKS,
    SHARED,
    SEED,
    TOLERANCE,
    *TREE_OPTIONS,
    prints=[_SAMPLED, _EXACT],
)
def compare_command(args: Namespace, console: Console) -> None:
    """Test whether two dendrograms, trees or matrices agree more than by chance.

    With --links it is Hommola's test of cophylogeny, which permutes the labels of both A and B.
    """
    if args.exact:
        note_unused(args, console, "with --exact, which draws nothing", "--seed")
    if source := read_links(args.links, args.links_format, args.table_columns):
        result = _compared_by_links(source, args, console)
    else:
        result = _compared_by_labels(args, console)
    rounded = decimal(result.p_value, DEFAULT_DIGITS)
    # Adding 0.0 turns -0.0 into 0.0.
    statistic_text = f"{round(result.statistic, 6) + 0.0:.6f}"
    row = {
        "statistic": Formatted(result.statistic, statistic_text),
        "p_value": rounded,
        "standard_error": Formatted(result.standard_error, f"{result.standard_error:.2g}"),
        "hits": result.hits,
        "permutations": result.permutations,
        "exact": result.exact,
    }
    if result.exact:
        row |= {"p_value": result.p_value, "p_value_decimal": rounded}
    console.start(_EXACT if result.exact else _SAMPLED)
    console.row(**row)
