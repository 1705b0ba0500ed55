"""The commands `dendrograms`, `convert`, `shuffle` and `compare`."""

from argparse import Namespace
from collections.abc import Iterable

from enumerate.cli.command import (
    FILE,
    LABELS,
    SEED,
    Argument,
    OneOf,
    command,
    labels_of,
    number,
    real,
    switch,
)
from enumerate.cli.console import Console, decimal
from enumerate.cli.inputs import REROOTING, about, contents_of, first_dendrogram
from enumerate.exact.magnitude import DEFAULT_DIGITS
from enumerate.exact.progress import track
from enumerate.families.dendrograms import (
    all_double_permutations,
    double_permutations,
    random_dendrograms,
)
from enumerate.formats.sources import dendrogram_of
from enumerate.formats.writing import matrix_csv
from enumerate.probability.comparison import DEFAULT_PERMUTATIONS, STATISTICS, compare
from enumerate.structures.dendrogram import Dendrogram
from enumerate.structures.labels import naturally_sorted
from enumerate.structures.newick.writer import number_text, quote

_TOLERANCE = real(
    "--tolerance",
    "how far from ultrametric the input may be (by default, what its rounding explains)",
    "T",
)
_FORMAT = Argument(
    "--format",
    "newick (the default); matrix, as CSV; levels, between the labels; or linkage",
    choices=["newick", "matrix", "levels", "linkage"],
    default="newick",
)


def _text_cell(label: str) -> str:
    """Quoted as in Newick, and also where a spreadsheet would see a formula."""
    return f"'{label}'" if quote(label).startswith(("+", "-")) else quote(label)


def _print(dendrograms: Iterable[Dendrogram], form: str, console: Console) -> None:
    for i, dendrogram in enumerate(dendrograms):
        if form == "newick":
            console.members([dendrogram])
        elif form == "levels":
            labels, levels = dendrogram.labels, dendrogram.levels
            columns = [""] * (2 * len(labels) - 1)
            columns[::2], columns[1::2] = map(_text_cell, labels), map(number_text, levels)
            console.result(*columns, labels=labels, levels=levels)
        else:
            _print_array(dendrogram, form, console, i > 0)


def _print_array(dendrogram: Dendrogram, form: str, console: Console, later: bool) -> None:
    labels = naturally_sorted(dendrogram.labels)
    rows = (dendrogram.matrix() if form == "matrix" else dendrogram.linkage()).tolist()
    if console.json:
        console.result(labels=labels, **{form: rows})
        return
    console.write("\n" * later)
    if form == "matrix":
        console.write(matrix_csv(labels, rows))
        return
    console.note("the observations, from 0, are the labels in sorted order; --json lists them")
    for row in rows:
        console.result(*map(number_text, row))


@command(
    "5 --seed 1 --format matrix",
    number("n", "the number of leaves", "N", least=1),
    number("--draws", "how many (default 1)", "K", default=1),
    SEED,
    LABELS,
    _FORMAT,
)
def dendrograms_command(args: Namespace, console: Console) -> None:
    """Completely random dendrograms, with fusion levels uniform between 0 and 1."""
    drawn = random_dendrograms(args.n, args.draws, args.seed, labels_of(args.labels, args.n))
    _print(track(drawn, "draws", args.draws), args.format, console)


@command("first.nwk --format matrix", FILE, _FORMAT, _TOLERANCE, *REROOTING)
def convert_command(args: Namespace, console: Console) -> None:
    """Each ultrametric tree or matrix of a file, in another form."""

    def dendrograms() -> Iterable[Dendrogram]:
        for i, content in enumerate(contents_of(args.file, args, console), 1):
            with about(args.file, f"dendrogram {i}"):
                dendrogram = dendrogram_of(content, args.tolerance)
            yield dendrogram

    _print(dendrograms(), args.format, console)


@command(
    "first.nwk --draws 3 --seed 1",
    FILE,
    OneOf([number("--draws", "how many (default 1)", "K"), switch("--all", "each outcome once")]),
    SEED,
    _FORMAT,
    _TOLERANCE,
    *REROOTING,
)
def shuffle_command(args: Namespace, console: Console) -> None:
    """Double permutations of a dendrogram: of its fusion levels, and of its labels."""
    given = first_dendrogram(args.file, args, console)
    draws = 1 if args.draws is None else args.draws
    outcomes = (
        all_double_permutations(given) if args.all else double_permutations(given, draws, args.seed)
    )
    if given.has_ties:
        console.note(
            "some levels are tied, so the double permutation is uniform over arrangements, and not"
            " over dendrograms"
        )
    _print(track(outcomes, "dendrograms", 0 if args.all else draws), args.format, console)


@command(
    "first.nwk second.nwk --exact",
    Argument("first", "an ultrametric tree or matrix", metavar="A"),
    Argument("second", "another on the same labels, which is permuted", metavar="B"),
    OneOf(
        [
            switch("--exact", "go through every double permutation"),
            number("--permutations", f"how many to draw (default {DEFAULT_PERMUTATIONS})", "K", 1),
        ]
    ),
    Argument(
        "--statistic",
        "cophenetic correlation (the default), its rank version (Baker's gamma), or the fork index",
        choices=STATISTICS,
        default=STATISTICS[0],
    ),
    SEED,
    _TOLERANCE,
    *REROOTING,
)
def compare_command(args: Namespace, console: Console) -> None:
    """Test whether two dendrograms agree more than by chance.

    The columns are the statistic and the p-value; then the p-value as a decimal if it is exact,
    and else its standard error.
    """
    first, second = (first_dendrogram(f, args, console) for f in (args.first, args.second))
    permutations = args.permutations or DEFAULT_PERMUTATIONS
    result = compare(
        first, second, args.statistic, exact=args.exact, permutations=permutations, seed=args.seed
    )
    if second.has_ties:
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
