"""The commands `list`, `unrank` and `sample`, which print members of a family."""

from argparse import Namespace
from collections.abc import Iterable
from random import Random

from enumerate.cli.columns import (
    MEMBERS,
)
from enumerate.cli.command import Argument, command, number, switch
from enumerate.cli.console import Console
from enumerate.cli.family_options import (
    FAMILY,
    family_of,
    unrestricted_class,
)
from enumerate.cli.options import (
    FAMILY_NULL,
    LABELS,
    OPTIONAL_SIZE,
    SEED,
    sized_labels,
)
from enumerate.cli.weights import WEIGHT, weight_of
from enumerate.exact.randomness import generator
from enumerate.families.family import (
    class_of,
    drawn_blocks,
    listed_blocks,
    unranked_block,
    with_null_model,
)
from enumerate.families.tree_class import TreeClass
from enumerate.families.weighted import with_weight
from enumerate.structures.blocks import Block, with_lengths

_DROP_LEVELS = switch("--drop-levels", "Print a ranked tree as its topology.")


def _print(blocks: Iterable[Block], total: int, args: Namespace, console: Console) -> None:
    """Print the members in the blocks, and report progress towards `total` of them."""
    combinatorial_class = class_of(family_of(args))
    if args.drop_levels and not combinatorial_class.has_levels:
        raise ValueError(
            f"--drop-levels does not apply to {combinatorial_class.name}, which have none"
        )
    console.start(MEMBERS)
    done = 0
    for block in blocks:
        texts = combinatorial_class.texts(args.n, block.topologies() if args.drop_levels else block)
        console.member_texts(texts)
        done += len(texts)
        console.progress("members", done, total)


@command(
    "trees 4 --start 10",
    *FAMILY,
    OPTIONAL_SIZE,
    number("--start", "Start at this rank (default 0).", "R", None, default=0),
    number("--stop", "Stop before this rank.", "R", None),
    LABELS,
    _DROP_LEVELS,
    prints=[MEMBERS],
)
def list_command(args: Namespace, console: Console) -> None:
    """List the members of a family, in order of rank."""
    labels, family = sized_labels(args, console), family_of(args)
    blocks = listed_blocks(family, args.start, args.stop, labels)
    stop = family.count() if args.stop is None else args.stop
    _print(blocks, stop - args.start, args, console)


@command(
    "trees 50 1e15 --unlabeled",
    *FAMILY,
    OPTIONAL_SIZE,
    number("rank", "The rank, counted from 0.", "RANK", None),
    LABELS,
    _DROP_LEVELS,
    prints=[MEMBERS],
)
def unrank_command(args: Namespace, console: Console) -> None:
    """Print the member with a given rank."""
    if args.n is None and args.labels is None:
        # The parser has taken the only number as the rank, but it may have been meant as N.
        raise ValueError("give both N, the number of leaves, and RANK; --labels can replace N")
    labels = sized_labels(args, console)
    block = unranked_block(family_of(args), args.rank, labels)
    _print([block], 1, args, console)


@command(
    "ranked-trees 6 --draws 3 --seed 1",
    *FAMILY,
    OPTIONAL_SIZE,
    number("--draws", "Draw K members (default 1).", "K", default=1),
    SEED,
    FAMILY_NULL,
    WEIGHT,
    LABELS,
    _DROP_LEVELS,
    switch(
        "--branch-lengths",
        "Give each edge a length, uniform between 0 and 1. For ultrametric trees, use --times.",
    ),
    Argument(
        "--times",
        "Date the nodes under MODEL: coalescent, yule, or birth-death:B,D with the birth rate B and"
        " the death rate D. This is for ranked-trees, and for trees with --null yule.",
        metavar="MODEL",
    ),
    prints=[MEMBERS],
)
def sample_command(args: Namespace, console: Console) -> None:
    """Draw members of a family, exactly uniformly or from a null model."""
    labels, family = sized_labels(args, console), with_null_model(family_of(args), args.null)
    weighted = with_weight(family, weight_of(args), args.null)
    if args.times is None:
        blocks = drawn_blocks(weighted, args.draws, args.seed, labels)
    elif args.branch_lengths or args.drop_levels:
        other = "--branch-lengths" if args.branch_lengths else "--drop-levels"
        raise ValueError(f"{other} would discard the lengths that --times gives, so choose one")
    else:
        from enumerate.families.dated_trees import dated_blocks

        blocks = dated_blocks(weighted, args.times, args.draws, args.seed, labels)
    if args.branch_lengths:
        if not isinstance(unrestricted_class(family), TreeClass):
            raise ValueError(f"--branch-lengths is for single trees, not {class_of(family).name}")
        # With a separate generator, a seed gives the same trees with and without lengths.
        rng = Random(generator(args.seed).getrandbits(128))
        blocks = (with_lengths(block, rng) for block in blocks)
        if class_of(family).has_levels:
            # The random lengths have already replaced the levels.
            args.drop_levels = False
    _print(blocks, args.draws, args, console)
