"""The commands `dendrograms`, `convert`, `shuffle` and `compare`."""

from argparse import Namespace
from typing import Any

from enumerate.cli.command import (
    FILE,
    LABELS,
    SEED,
    SIZE,
    Argument,
    OneOf,
    command,
    number,
    real,
    sized_labels,
    switch,
)
from enumerate.cli.console import Console, decimal
from enumerate.cli.inputs import SHARED, TREE_OPTIONS, contents_of, first_of, note_pruned
from enumerate.exact.magnitude import DEFAULT_DIGITS
from enumerate.exact.progress import track
from enumerate.families.dendrograms import (
    all_double_permutations,
    double_permutations,
    random_dendrograms,
)
from enumerate.formats.decoding import errors_about, name_of
from enumerate.formats.sources import PERMUTED, as_dendrogram, dendrogram_of, permutable_dendrogram
from enumerate.formats.writing import matrix_csv
from enumerate.probability.comparison import (
    DEFAULT_PERMUTATIONS,
    STATISTICS,
    compare,
    restricted_to,
    usual_statistic,
)
from enumerate.structures.dendrogram import Dendrogram
from enumerate.structures.heights import NotUltrametricError
from enumerate.structures.labels import check_distinct, naturally_sorted, numerals, positions
from enumerate.structures.newick.writer import number_text, quote
from enumerate.structures.pairs import common_taxa
from enumerate.structures.tree import Tree, nodes_of

_TOLERANCE = real(
    "--tolerance",
    "how far from ultrametric the input may be (by default, what its rounding explains)",
    "T",
)
_FORMAT = Argument(
    "--format",
    "newick (the default); matrix of heights or paths, as CSV; levels, between the labels; linkage",
    choices=["newick", "matrix", "paths", "levels", "linkage"],
)
_PERMUTE = Argument(
    "--permute",
    "both levels and labels (the default); or labels alone, of any tree or matrix",
    choices=PERMUTED,
    default=PERMUTED[0],
)


def _text_cell(label: str) -> str:
    """Quoted as in Newick, and also where a spreadsheet would see a formula."""
    return f"'{label}'" if quote(label).startswith(("+", "-")) else quote(label)


def _print(item: Any, form: str, console: Console, later: bool) -> None:
    """A dendrogram; or another tree or matrix, in the forms that it can take."""
    if form == "paths" or (form == "matrix" and not isinstance(item, Dendrogram)):
        _print_array(*_distances(item), form, console, later)
    elif form == "newick":
        console.members([item if isinstance(item, Tree) else as_dendrogram(item)])
    elif form == "levels":
        labels, levels = (own := as_dendrogram(item)).labels, own.levels
        columns = [""] * (2 * len(labels) - 1)
        columns[::2], columns[1::2] = map(_text_cell, labels), map(number_text, levels)
        console.result(*columns, labels=labels, levels=levels)
    else:
        own = as_dendrogram(item)
        rows = own.matrix() if form == "matrix" else own.linkage()
        _print_array(naturally_sorted(own.labels), rows, form, console, later)


def _distances(item: Any) -> tuple[list[str], Any]:
    from enumerate.structures.matrices import path_matrix

    if isinstance(item, Dendrogram):
        return naturally_sorted(item.labels), 2 * item.matrix()
    own = item.labels if any(item.labels) else numerals(item.n)
    check_distinct(own)
    rows = positions(labels := naturally_sorted(own), own, "", "")
    values = path_matrix(nodes_of(item)) if isinstance(item, Tree) else item.values
    return labels, values[rows][:, rows]


def _print_array(labels: list[str], array: Any, form: str, console: Console, later: bool) -> None:
    rows = array.tolist()
    if console.json:
        console.result(labels=labels, **{"linkage" if form == "linkage" else "matrix": rows})
        return
    console.write("\n" * later)
    if form != "linkage":
        console.write(matrix_csv(labels, rows))
        return
    console.note("the observations, from 0, are the labels in sorted order; --json lists them")
    for row in rows:
        console.result(*map(number_text, row))


def _for_format(content: Any, form: str, args: Namespace, console: Console) -> Any:
    """A dendrogram, unless the format takes a tree or matrix that is not ultrametric."""
    if form == "paths":
        return content
    try:
        return dendrogram_of(content, args.tolerance)
    except NotUltrametricError as error:
        if args.tolerance is not None:
            raise
        if form != "matrix":
            raise ValueError(f"{error}. --format matrix gives its distances") from None
    if isinstance(content, Tree):
        console.note("a tree is not ultrametric, so its matrix has path lengths, and not heights")
    return content


def _operand(file: str, args: Namespace, console: Console) -> Any:
    first = first_of(file, args, console)
    with errors_about(file):
        return first if args.permute == "labels" else permutable_dendrogram(first, args.tolerance)


@command(
    "5 --seed 1 --format matrix",
    SIZE,
    number("--draws", "how many (default 1)", "K", default=1),
    SEED,
    LABELS,
    _FORMAT,
)
def dendrograms_command(args: Namespace, console: Console) -> None:
    """Completely random dendrograms, with fusion levels uniform between 0 and 1."""
    labels = sized_labels(args, console)
    drawn = random_dendrograms(args.n, args.draws, args.seed, labels)
    for i, dendrogram in enumerate(track(drawn, "draws", args.draws)):
        _print(dendrogram, args.format or "newick", console, i > 0)


@command("first.nwk --format matrix", FILE, _FORMAT, _TOLERANCE, *TREE_OPTIONS)
def convert_command(args: Namespace, console: Console) -> None:
    """Each ultrametric tree or matrix of a file in another form, or any tree's path lengths."""

    for i, (place, content) in enumerate(contents_of(args.file, args, console)):
        with errors_about(args.file, f"dendrogram {place}"):
            form = args.format or "newick"
            _print(_for_format(content, form, args, console), form, console, i > 0)


@command(
    "first.nwk --draws 3 --seed 1",
    FILE,
    OneOf([number("--draws", "how many (default 1)", "K"), switch("--all", "each outcome once")]),
    SEED,
    _PERMUTE,
    _FORMAT,
    _TOLERANCE,
    *TREE_OPTIONS,
)
def shuffle_command(args: Namespace, console: Console) -> None:
    """Double permutations of a dendrogram: of its fusion levels, and of its labels."""
    given, draws = _operand(args.file, args, console), 1 if args.draws is None else args.draws
    form = args.format or ("newick" if isinstance(given, Tree | Dendrogram) else "matrix")
    if args.permute == "labels" and form != "newick":
        with errors_about(args.file):
            given = _for_format(given, form, args, console)
    if args.all:
        outcomes = all_double_permutations(given, permute=args.permute)
    else:
        outcomes = double_permutations(given, draws, args.seed, permute=args.permute)
    if args.permute == "both" and given.has_ties:
        console.note(
            "some levels are tied, so the double permutation is uniform over arrangements, and not"
            " over dendrograms"
        )
    for i, outcome in enumerate(track(outcomes, "dendrograms", 0 if args.all else draws)):
        _print(outcome, form, console, i > 0)


@command(
    "first.nwk second.nwk --exact",
    Argument("first", "an ultrametric tree or matrix; any, with --permute labels", metavar="A"),
    Argument("second", "another on the same labels, which is permuted", metavar="B"),
    OneOf(
        [
            switch("--exact", "go through every permutation"),
            number("--permutations", f"how many to draw (default {DEFAULT_PERMUTATIONS})", "K", 1),
        ]
    ),
    Argument(
        "--statistic",
        "cophenetic correlation (the default), its rank version (Baker's gamma), or the fork index",
        choices=STATISTICS,
    ),
    _PERMUTE,
    SHARED,
    SEED,
    _TOLERANCE,
    *TREE_OPTIONS,
)
def compare_command(args: Namespace, console: Console) -> None:
    """Test whether two dendrograms, trees or matrices agree more than by chance.

    The columns are the statistic and the p-value; then the p-value as a decimal if it is exact,
    and else its standard error.
    """
    files = args.first, args.second
    first, second = (_operand(file, args, console) for file in files)
    statistic = args.statistic or usual_statistic([first, second])
    if statistic == "fork" and not args.statistic:
        console.note("a tree has no branch lengths, so the statistic is the fork index")
    permutations = args.permutations or DEFAULT_PERMUTATIONS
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
    )
    if args.shared:
        sizes = [len(own.labels) for own in (first, second)]
        kept = common_taxa([first.labels, second.labels])
        note_pruned(list(map(name_of, files)), sizes, len(kept[0]), console)
        if args.permute == "both":
            second = restricted_to(second, kept[1])
    if args.permute == "both" and second.has_ties:
        console.note(
            "B has tied levels, so the null law is uniform over arrangements of its levels"
        )
    rounded = decimal(result.p_value, DEFAULT_DIGITS)
    p_value = result.p_value if result.exact else rounded
    console.heading("statistic", "p_value", "decimal" if result.exact else "standard_error")
    console.result(
        f"{round(result.statistic, 6) + 0.0:.6f}",
        p_value,
        rounded if result.exact else f"{result.standard_error:.2g}",
        **result._replace(p_value=p_value)._asdict(),
    )
