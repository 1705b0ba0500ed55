"""The command `traits`, which tests whether the states of the leaves cluster on each tree."""

import sys
from argparse import Namespace
from collections.abc import Iterator
from itertools import islice
from random import Random

from enumerate.cli.columns import Column, Table, json_only
from enumerate.cli.command import Argument, OneOf, command, note_unused, number, switch
from enumerate.cli.console import Console
from enumerate.cli.inputs import TREE_OPTIONS, note_zero_edges, trees_of
from enumerate.cli.options import DIGITS, JOBS, PLOT, SEED
from enumerate.cli.plotting import check_plot_name
from enumerate.cli.results import DISTRIBUTION_COLUMNS, distribution_rows
from enumerate.cli.significance import (
    DECIMALS,
    FRACTIONS,
    METHOD_DETAILS,
    record_accuracy,
    tail_fields,
)
from enumerate.exact.distribution import Distribution
from enumerate.exact.randomness import generator
from enumerate.exact.workers import spread_over
from enumerate.formats.decoding import errors_about, name_of, read_text
from enumerate.formats.states import states_in_text
from enumerate.probability.methods import METHODS
from enumerate.probability.results import requested_method
from enumerate.probability.traits import Trait, significance_of_trait
from enumerate.structures.labels import check_distinct

_TEST = Table(
    json_only("leaves", "the number that have a state"),
    Column("observed", "the parsimony score: the least number of changes of state"),
    *FRACTIONS,
    *DECIMALS,
    *METHOD_DETAILS,
)
_DISTRIBUTION = Table(*DISTRIBUTION_COLUMNS, when="with --distribution")


def _traits(args: Namespace, console: Console) -> Iterator[tuple[str, Trait]]:
    """Yield each tree with its states, and how a message refers to it."""
    if args.file == args.states == "-":
        raise ValueError("only one of TREES and STATES can be standard input")
    text, column = read_text(args.states), next(iter(args.table_columns), None)
    labels, states = None, {}
    for item, tree in trees_of(args.file, args, console):
        if sorted(tree.labels) != labels:
            with errors_about(args.file, item):
                check_distinct([label for label in tree.labels if label], "the tree")
            with errors_about(args.states, "" if labels is None else f"for {item}"):
                states = states_in_text(text, tree, column, console.note, must_vary=True)
            labels = sorted(tree.labels)
        note_zero_edges(tree, item, console)
        yield item, Trait.on_tree(tree, states, console.note)


def _plot(args: Namespace, trait: Trait, scores: Distribution, is_sampled: bool) -> None:
    from enumerate.drawing.plots import plot

    title = f"{len(trait.frequencies)} states permuted, n = {trait.n}"
    if is_sampled:
        title += ", sampled"
    plot(scores, args.plot, "parsimony score", title, [trait.score()])


def _print_distribution(trait: Trait, rng: Random, args: Namespace, console: Console) -> None:
    """Print the distribution of the score, which is sampled if that is asked for or needed."""
    if args.approx:
        raise ValueError("--approx gives only the p-values; for --distribution use --draws K")
    scores = None
    if args.draws is None:
        scores = trait.exact_distribution() if args.exact else trait.quick_distribution()
    is_sampled = scores is None
    if scores is None:
        scores = trait.sampled_distribution(args.draws, rng)
        console.note(f"the distribution is sampled: the counts are of {scores.total} draws")
    if args.plot:
        _plot(args, trait, scores, is_sampled)
    console.start(_DISTRIBUTION.with_heading("value", "score"))
    console.rows(distribution_rows(scores, args.digits, console))


def _print_tests(rng: Random, args: Namespace, console: Console) -> None:
    """Print a row for each tree, and plot the first."""
    method = requested_method(None, METHODS, args.draws, exact=args.exact, inversion=args.approx)
    console.start(_TEST)
    for index, (item, trait) in enumerate(_traits(args, console)):
        with errors_about(args.file, item):
            result, scores = significance_of_trait(trait, method, args.draws, rng, args.digits)
        console.row(leaves=trait.n, observed=result.observed, **tail_fields(result, args.digits))
        # The next row may take a while, and a pipe would hold this one back until then.
        sys.stdout.flush()
        record_accuracy(result, item, args.digits, console)
        if args.plot and index:
            console.note("each tree has its own distribution; the plot is of the first")
        elif args.plot:
            if scores is None:
                scores = trait.sampled_distribution(None, rng)
            _plot(args, trait, scores, result.method != "exact")


@command(
    "first.nwk states.csv",
    Argument("file", "A file of trees, or - for standard input.", metavar="TREES"),
    Argument("states", "A table of the leaves' labels and their states.", metavar="STATES"),
    OneOf(
        [
            switch("--exact", "Compute exact p-values, and fail if the tree is too large."),
            switch("--approx", "Compute only decimal p-values, for two states on a large tree."),
            number("--draws", "Estimate the p-values from K permutations.", "K", least=1),
        ]
    ),
    switch("--distribution", "Print the null distribution of the first tree's score instead."),
    *TREE_OPTIONS,
    SEED,
    PLOT,
    DIGITS,
    JOBS,
    prints=[_TEST, _DISTRIBUTION],
)
def traits_command(args: Namespace, console: Console) -> None:
    """Test whether the states of the leaves cluster on each tree.

    The parsimony score is compared with its values when the states are permuted among the leaves.
    A small p_lower means that they cluster. Leaves without a state are pruned.
    """
    check_plot_name(args)
    if args.exact:
        note_unused(args, console, "with --exact, which draws nothing", "--seed")
    rng = generator(args.seed)
    with spread_over(args.jobs):
        if not args.distribution:
            _print_tests(rng, args, console)
            return
        (_, trait), *others = islice(_traits(args, console), 2)
        if others:
            console.note(f"{name_of(args.file)} holds more than one tree; the first is used")
        _print_distribution(trait, rng, args, console)
