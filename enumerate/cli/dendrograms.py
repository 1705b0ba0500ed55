"""The commands `dendrograms`, `convert` and `shuffle`, and the formats that they print."""

from argparse import Namespace
from typing import Any

from enumerate.cli.columns import (
    MEMBERS,
    TEXT,
    Column,
    Table,
    json_only,
)
from enumerate.cli.command import Argument, OneOf, command, note_unused, number, real, switch
from enumerate.cli.console import Console
from enumerate.cli.inputs import TREE_OPTIONS, contents_of, first_of
from enumerate.cli.options import (
    FILE,
    LABELS,
    OPTIONAL_SIZE,
    SEED,
    sized_labels,
)
from enumerate.exact.progress import track
from enumerate.families.dendrograms import (
    all_double_permutations,
    double_permutations,
    random_dendrograms,
)
from enumerate.formats.decoding import errors_about, name_of
from enumerate.formats.sources import (
    PERMUTED,
    as_dendrogram,
    dendrogram_of,
    permutable_additive_tree,
    permutable_dendrogram,
)
from enumerate.formats.writing import matrix_csv
from enumerate.structures.additive import lacks_root
from enumerate.structures.dendrogram import Dendrogram
from enumerate.structures.heights import NotUltrametricError
from enumerate.structures.labels import check_distinct, naturally_sorted, numerals, positions
from enumerate.structures.newick.writer import number_text, quote
from enumerate.structures.tree import Tree, nodes_of

TOLERANCE = real(
    "--tolerance",
    "Accept input this far from ultrametric. By default, accept what its rounding explains.",
    "T",
)
_FORMAT = Argument(
    "--format",
    "Print Newick (the default), a CSV matrix of heights or of path lengths, the labels with the"
    " levels between them, or a linkage matrix.",
    choices=["newick", "matrix", "paths", "levels", "linkage"],
)
PERMUTE = Argument(
    "--permute",
    "Permute both levels and labels (the default), or only the labels of any tree or matrix. With"
    " additive, permute the levels, the labels and the leaves' depths of any tree with lengths.",
    choices=PERMUTED,
    default=PERMUTED[0],
)


def _heading_among_levels(index: int) -> str:
    return f"{'level' if index % 2 else 'label'}_{index // 2 + 1}"


_LEVEL_CELLS = "label_1, level_1, ..."
_LEVELS = Table(
    json_only("labels", "from left to right"),
    json_only("levels", "between neighboring labels"),
    Column(
        _LEVEL_CELLS,
        "each label, and then the level at which it joins the next",
        TEXT,
        cell_heading=_heading_among_levels,
    ),
    when="with --format levels",
)
_LINKAGE = Table(
    Column("first", "one of the two clusters that are joined", TEXT),
    Column("second", "the other cluster", TEXT),
    Column("level", "the level at which they join", TEXT),
    Column("size", "the number of leaves in both", TEXT),
    when="with --format linkage",
)
_ARRAY = Table(
    json_only("labels", "in sorted order"),
    json_only("matrix", "its rows, for matrix and paths"),
    json_only("linkage", "its rows, for linkage"),
    when="with --format matrix, paths or linkage",
)
_TABLES = (MEMBERS, _LEVELS, _LINKAGE, _ARRAY)


def _text_cell(label: str) -> str:
    """Quote a label as Newick does, and also where a spreadsheet would see a formula."""
    return f"'{label}'" if quote(label).startswith(("+", "-")) else quote(label)


def _print(item: Any, form: str, console: Console, is_later: bool) -> None:
    """Print a dendrogram, another tree or a matrix in the format `form`.

    `is_later` says that an item has been printed before, from which an array must be separated.
    """
    if form == "paths" or (form == "matrix" and not isinstance(item, Dendrogram)):
        _print_array(*_path_lengths(item), form, console, is_later)
    elif form == "newick":
        console.members([item if isinstance(item, Tree) else as_dendrogram(item)])
    elif form == "levels":
        dendrogram = as_dendrogram(item)
        labels, levels = dendrogram.labels, dendrogram.levels
        cells = [""] * (2 * len(labels) - 1)
        cells[::2], cells[1::2] = map(_text_cell, labels), map(number_text, levels)
        console.start(_LEVELS)
        console.row(labels=labels, levels=levels, **{_LEVEL_CELLS: cells})
    else:
        dendrogram = as_dendrogram(item)
        rows = dendrogram.matrix() if form == "matrix" else dendrogram.linkage()
        _print_array(naturally_sorted(dendrogram.labels), rows, form, console, is_later)


def _path_lengths(item: Any) -> tuple[list[str], Any]:
    """Return the sorted labels of an item, and the matrix of path lengths in their order."""
    from enumerate.structures.matrices import path_matrix

    if isinstance(item, Dendrogram):
        return naturally_sorted(item.labels), 2 * item.matrix()
    given_labels = item.labels if any(item.labels) else numerals(item.n)
    check_distinct(given_labels)
    labels = naturally_sorted(given_labels)
    rows = positions(labels, given_labels, "", "")
    values = path_matrix(nodes_of(item)) if isinstance(item, Tree) else item.values
    return labels, values[rows][:, rows]


def _print_array(
    labels: list[str], array: Any, form: str, console: Console, is_later: bool
) -> None:
    """Print a matrix as CSV, or a linkage matrix as rows."""
    rows = array.tolist()
    if console.json:
        console.start(_ARRAY)
        console.row(labels=labels, **{"linkage" if form == "linkage" else "matrix": rows})
        return
    if is_later:
        console.write("\n")
    if form != "linkage":
        console.write(matrix_csv(labels, rows))
        return
    console.note("the observations, from 0, are the labels in sorted order; --json lists them")
    console.start(_LINKAGE)
    names = [column.name for column in _LINKAGE.columns]
    console.rows(dict(zip(names, map(number_text, row))) for row in rows)


def _for_format(content: Any, form: str, args: Namespace, console: Console) -> Any:
    """Return the content as a dendrogram, or as it is if the format allows other distances."""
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


def permutable_input(file: str, args: Namespace, console: Console) -> Any:
    """Return the first item of a file, as a dendrogram if the double permutation needs one."""
    first = first_of(file, args, console)
    with errors_about(file):
        if args.permute == "both":
            return permutable_dendrogram(first, args.tolerance)
        if args.permute == "additive":
            # A refusal here can name the file.
            permutable_additive_tree(first, args.tolerance)
            if isinstance(first, Tree) and lacks_root(first, args.tolerance):
                console.note(f"{name_of(file)} is taken as unrooted, so it hangs from its midpoint")
    return first


def _additive_format(args: Namespace, console: Console) -> str:
    """Return the format in which to print additive trees, which have no levels."""
    if args.format in ("levels", "linkage"):
        raise ValueError(
            f"an additive tree is not ultrametric, so it has no --format {args.format}. Use newick"
            " or paths"
        )
    if args.format == "matrix":
        console.note("the matrix of an additive tree has path lengths, and not heights")
    return args.format or "newick"


@command(
    "5 --seed 1 --format matrix",
    OPTIONAL_SIZE,
    number("--draws", "Draw K dendrograms (default 1).", "K", default=1),
    switch(
        "--additive", "Draw additive trees: lengthen each leaf by a uniform amount between 0 and 1."
    ),
    SEED,
    LABELS,
    _FORMAT,
    prints=_TABLES,
)
def dendrograms_command(args: Namespace, console: Console) -> None:
    """Draw completely random dendrograms, with fusion levels uniform between 0 and 1."""
    labels = sized_labels(args, console)
    form = _additive_format(args, console) if args.additive else args.format or "newick"
    drawn = random_dendrograms(args.n, args.draws, args.seed, labels, additive=args.additive)
    for i, dendrogram in enumerate(track(drawn, "draws", args.draws)):
        _print(dendrogram, form, console, i > 0)


@command("first.nwk --format matrix", FILE, _FORMAT, TOLERANCE, *TREE_OPTIONS, prints=_TABLES)
def convert_command(args: Namespace, console: Console) -> None:
    """Convert each ultrametric tree or matrix to another form, or any tree to its path lengths."""
    if args.format == "paths":
        note_unused(args, console, "with --format paths, which takes any tree", "--tolerance")
    for i, (place, content) in enumerate(contents_of(args.file, args, console)):
        with errors_about(args.file, f"dendrogram {place}"):
            form = args.format or "newick"
            _print(_for_format(content, form, args, console), form, console, i > 0)


@command(
    "first.nwk --draws 3 --seed 1",
    FILE,
    OneOf(
        [
            number("--draws", "Draw K permutations (default 1).", "K"),
            switch("--all", "Print every outcome once."),
        ]
    ),
    SEED,
    PERMUTE,
    _FORMAT,
    TOLERANCE,
    *TREE_OPTIONS,
    prints=_TABLES,
)
def shuffle_command(args: Namespace, console: Console) -> None:
    """Permute both the fusion levels and the labels of a dendrogram."""
    given = permutable_input(args.file, args, console)
    draws = 1 if args.draws is None else args.draws
    form = args.format or ("newick" if isinstance(given, Tree | Dendrogram) else "matrix")
    if args.permute == "labels" and form != "newick":
        with errors_about(args.file):
            given = _for_format(given, form, args, console)
    if args.permute == "additive":
        form = _additive_format(args, console)
        given = permutable_additive_tree(given, args.tolerance)
    if args.all:
        note_unused(args, console, "with --all, which draws nothing", "--seed")
        outcomes = all_double_permutations(given, permute=args.permute)
    else:
        outcomes = double_permutations(given, draws, args.seed, permute=args.permute)
    if args.permute == "both" and given.has_ties:
        console.note(
            "some levels are tied, so the double permutation is uniform over arrangements, and not"
            " over dendrograms"
        )
    if args.permute == "additive" and given.dendrogram.has_ties:
        console.note(
            "some levels are tied, so the triple permutation is uniform over arrangements, and not"
            " over trees"
        )
    for i, outcome in enumerate(track(outcomes, "dendrograms", 0 if args.all else draws)):
        _print(outcome, form, console, i > 0)
