"""The command `splits`."""

import csv
import re
from argparse import Namespace
from collections.abc import Iterator
from functools import cache
from typing import Any

from gmpy2 import mpq

from enumerate.cli.accuracy import FLOAT_ROUNDING
from enumerate.cli.columns import Column, Formatted, Row, Table
from enumerate.cli.command import Argument, OneOf, command, note_unused, switch
from enumerate.cli.console import Console
from enumerate.cli.decimals import DECIMAL_WIDTH, decimal
from enumerate.cli.inputs import SHARED, TREE_OPTIONS, is_rerooted, trees_of
from enumerate.cli.options import DIGITS, FILE, LABELED_NULL
from enumerate.exact.arguments import first_few
from enumerate.exact.progress import track
from enumerate.formats.decoding import name_of
from enumerate.kernels import kernels
from enumerate.probability.splits import (
    SplitSample,
    WeightedTree,
    checked_threshold,
    on_shared_taxa,
    weighted_tree,
)
from enumerate.probability.topologies import clade_probability, labeled_model
from enumerate.structures.tree import counts_as_rooted

_COUNTS = (
    Column("frequency", "the number, or the total weight, of the trees with it"),
    Column("share", "that frequency over the weight of all the trees", width=DECIMAL_WIDTH),
    Column("null_probability", "the probability that a tree of the model has it", is_fraction=True),
    Column("null_decimal", "that probability as a decimal", width=DECIMAL_WIDTH),
)
_SPLITS = Table(Column("taxa", "the clade, or the smaller side of the split"), *_COUNTS)
_GROUP = Table(
    Column("taxa", "the group"),
    *_COUNTS,
    Column("monophyletic", "whether every tree has the group"),
    Column("intruders", "the taxa that break it in some tree, the most frequent first"),
    when="with --group",
)
_CONSENSUS = Table(Column("tree", "the tree, with the shares as support"), when="with --consensus")


def _quoted(label: str) -> str:
    """Quote a label that needs it, as --group reads it."""
    return '"' + label.replace('"', '""') + '"' if re.search(r'^ |[,"{}]', label) else label


def _braced(texts: list[str]) -> str:
    """Write a set of taxa. The braces keep a spreadsheet from seeing a number or a formula."""
    return "{" + ",".join(texts) + "}"


def _weighted_trees(args: Namespace, console: Console) -> Iterator[WeightedTree]:
    """Yield the trees of the file, with notes on their weights and their roots."""
    if is_rerooted(args) and not args.rooted:
        console.note("splits do not depend on the root; --rooted gives the clades")
    for item, tree in trees_of(args.file, args, console):
        if args.rooted and not counts_as_rooted(tree):
            console.note(
                f"{item} looks unrooted, but is taken as rooted where it is written"
                " (see --outgroup and --midpoint)",
                topic="rooting",
            )
        weighted = weighted_tree(f"{item} of {name_of(args.file)}", tree)
        if weighted.weight != 1:
            console.note("the trees are weighted by their [&W] comments")
        yield weighted


class _Cells:
    """The cells that many rows share, which are computed once for each frequency or size."""

    def __init__(self, sample: SplitSample, args: Namespace, console: Console) -> None:
        self._sample, self._args, self._console = sample, args, console
        self.of_frequency, self.of_size = cache(self._of_frequency), cache(self._of_size)

    def _of_frequency(self, frequency: Any) -> Row:
        exact, digits = mpq(frequency), self._args.digits
        shown = str(exact) if exact.denominator == 1 else Formatted(exact, decimal(exact, digits))
        return {"frequency": shown, "share": decimal(exact / self._sample.total, digits)}

    def _of_size(self, size: int) -> Row:
        args, n = self._args, self._sample.taxa.n
        probability = clade_probability(
            n, size, args.null or "uniform", rooted=args.rooted, digits=args.digits
        )
        self._console.accuracy.add_rounded([probability], args.digits, FLOAT_ROUNDING)
        rounded = decimal(probability, args.digits)
        is_exact = isinstance(probability, mpq)
        shown = Formatted(probability, str(probability)) if is_exact else rounded
        if self._console.is_terminal:
            shown = probability if is_exact else rounded
        return {"null_probability": shown, "null_decimal": rounded}


def _print_splits(sample: SplitSample, args: Namespace, console: Console) -> None:
    """Print a row for each split, from the most frequent down."""
    found, cells = sample.by_frequency(), _Cells(sample, args, console)
    texts = sample.taxa.labels if console.json else list(map(_quoted, sample.taxa.labels))

    def rows() -> Iterator[Row]:
        for taxon_set, frequency in track(found, "splits"):
            taxa = kernels.taxon_sets.members(taxon_set, texts)
            yield {
                "taxa": taxa if console.json else _braced(taxa),
                **cells.of_frequency(frequency),
                **cells.of_size(len(taxa)),
            }

    console.start(_SPLITS)
    console.rows(rows())


def _print_group(sample: SplitSample, args: Namespace, console: Console) -> None:
    """Print the row of the group that --group names."""
    names = [args.group]
    if args.group not in sample.taxa.labels:
        text = args.group[1:-1] if re.fullmatch(r"\{.*\}", args.group) else args.group
        names = next(csv.reader(text.splitlines(), skipinitialspace=True), [])
    group = sample.group_named(names)
    frequency, intruders = sample.monophyly(group)
    taxa, cells = sample.taxa.labels_in(group), _Cells(sample, args, console)
    console.start(_GROUP)
    console.row(
        taxa=Formatted(taxa, _braced(list(map(_quoted, taxa)))),
        **cells.of_frequency(frequency),
        **cells.of_size(len(taxa)),
        monophyletic=not intruders,
        intruders=Formatted(intruders, _braced(list(map(_quoted, intruders)))),
    )


@command(
    "trees.nwk --rooted --null yule",
    FILE,
    switch("--rooted", "Count clades, taking each tree as rooted where it is written."),
    OneOf(
        [
            Argument(
                "--group",
                "Check whether these taxa, separated by commas, form a group.",
                metavar="NAMES",
            ),
            Argument(
                "--consensus",
                "Print the tree of the splits with a share above F, from 0.5 to 1 (strict).",
                metavar="F",
            ),
        ]
    ),
    LABELED_NULL,
    SHARED,
    *TREE_OPTIONS,
    DIGITS,
    prints=[_SPLITS, _GROUP, _CONSENSUS],
)
def splits_command(args: Namespace, console: Console) -> None:
    """Count the splits or clades of the trees, check a group, or build their consensus.

    A [&W] comment gives a tree its weight. The splits that every tree has, such as that of one
    leaf, are left out.
    """
    labeled_model(args.null or "uniform")
    threshold = None if args.consensus is None else checked_threshold(args.consensus)
    if threshold is not None and args.null is not None:
        raise ValueError("a consensus does not depend on a null model, so leave out --null")
    trees, lost = _weighted_trees(args, console), list[str]()
    if args.shared:
        trees, lost = on_shared_taxa(trees)
    sample = SplitSample(trees, args.rooted)
    if lost:
        console.note(f"of the taxa, {sample.taxa.n} are shared; pruned: {first_few(lost)}")
    if threshold is not None:
        note_unused(args, console, "on the support values of a consensus", "--digits")
        console.start(_CONSENSUS)
        console.row(tree=sample.consensus(threshold).newick())
    elif args.group is not None:
        _print_group(sample, args, console)
    else:
        _print_splits(sample, args, console)
