"""The commands `list`, `unrank`, `rank` and `sample`."""

from argparse import Namespace
from collections.abc import Iterable, Iterator
from itertools import islice
from random import Random
from typing import Any

from enumerate.cli.command import (
    FAMILY,
    LABELS,
    NULL,
    SEED,
    SIZE,
    Argument,
    command,
    family_of,
    labels_of,
    number,
    sized_labels,
    switch,
    variant_of,
)
from enumerate.cli.console import Console
from enumerate.cli.inputs import TREE_OPTIONS, derivations_of, histories_of, trees_of
from enumerate.exact.arguments import first_few
from enumerate.exact.randomness import generator
from enumerate.families.family import (
    Family,
    class_of,
    drawn_blocks,
    listed_blocks,
    unranked_block,
    with_null_model,
)
from enumerate.families.tree_class import TreeClass
from enumerate.formats.decoding import errors_about, read_text
from enumerate.structures.blocks import Block, with_lengths
from enumerate.structures.duplication import DuplicationHistory, DuplicationTree, numbered_order
from enumerate.structures.labels import are_distinct, are_numerals, naturally_sorted
from enumerate.structures.tanglegram import TangledChain, Tanglegram
from enumerate.structures.tree import Tree, with_rooting

_DROP_LEVELS = switch("--drop-levels", "print a ranked tree as its topology")


def _whole(family: Family[Any]) -> Any:
    """Its class, or that of which --where takes a part."""
    return getattr(class_of(family), "whole", class_of(family))


def _print(blocks: Iterable[Block], total: int, args: Namespace, console: Console) -> None:
    trees = class_of(family_of(args))
    if args.drop_levels and not trees.has_levels:
        raise ValueError(f"--drop-levels does not apply to {trees.name}, which have none")
    done = 0
    for block in blocks:
        texts = trees.texts(args.n, block.topologies() if args.drop_levels else block)
        console.texts(texts)
        console.progress("members", done := done + len(texts), total)


@command(
    "trees 4 --start 10",
    *FAMILY,
    SIZE,
    number("--start", "the first rank (default 0)", "R", None, default=0),
    number("--stop", "the rank to stop before", "R", None),
    LABELS,
    _DROP_LEVELS,
)
def list_command(args: Namespace, console: Console) -> None:
    """The members of a family, in order of rank."""
    labels, family = sized_labels(args, console), family_of(args)
    blocks = listed_blocks(family, args.start, args.stop, labels)
    _print(blocks, (family.count() if args.stop is None else args.stop) - args.start, args, console)


@command(
    "trees 50 1e15 --unlabeled",
    *FAMILY,
    SIZE,
    number("rank", "from 0", "RANK", None),
    LABELS,
    _DROP_LEVELS,
)
def unrank_command(args: Namespace, console: Console) -> None:
    """The member with a given rank."""
    labels = sized_labels(args, console)
    block = unranked_block(family_of(args), args.rank, labels)
    _print([block], 1, args, console)


@command(
    "ranked-trees 6 --draws 3 --seed 1",
    *FAMILY,
    SIZE,
    number("--draws", "how many (default 1)", "K", default=1),
    SEED,
    NULL,
    LABELS,
    _DROP_LEVELS,
    switch("--branch-lengths", "give each edge a length, uniform between 0 and 1"),
)
def sample_command(args: Namespace, console: Console) -> None:
    """Exactly uniform members of a family, or draws from a null model."""
    labels, family = sized_labels(args, console), with_null_model(family_of(args), args.null)
    blocks = drawn_blocks(family, args.draws, args.seed, labels)
    if args.branch_lengths:
        if not isinstance(_whole(family), TreeClass):
            raise ValueError(f"--branch-lengths is for single trees, not {class_of(family).name}")
        # A stream of its own keeps the trees as they are without lengths.
        rng = Random(generator(args.seed).getrandbits(128))
        blocks = (with_lengths(block, rng) for block in blocks)
        args.drop_levels &= not class_of(family).has_levels
    _print(blocks, args.draws, args, console)


def _candidates(
    args: Namespace, family: Family[Any], console: Console
) -> Iterator[tuple[str, Any]]:
    text = read_text(args.file)
    if args.family.lower() == "grammar":
        yield from derivations_of(args.file, text)
        return
    example = family.unrank(0)
    if isinstance(example, DuplicationHistory):
        yield from histories_of(args.file, text)
        return
    size = 1 if isinstance(example, Tree) else len(example.trees)
    trees = trees_of(args.file, args, console, text, group=size)
    if isinstance(example, Tree):
        yield from (
            (item, tree if example.rooted else with_rooting(tree, False)) for item, tree in trees
        )
        return
    while group := list(islice(trees, len(example.trees))):
        item, sides = f"from {group[0][0]}", [tree for _, tree in group]
        with errors_about(args.file, item):
            if isinstance(example, Tanglegram):
                left, right = sides[0], sides[1] if sides[1:] else None
                chain: TangledChain = Tanglegram(
                    left, right, rooted=example.rooted, ordered=example.ordered
                )
            else:
                chain = TangledChain(sides)
        yield item, chain


def _own_order(tree: Any, family: Family[Any], console: Console) -> list[str] | None:
    """For a labeled tree whose leaves are not 1 to n."""
    kind = _whole(family)
    if not (isinstance(kind, TreeClass) and kind.labeled and are_distinct(tree.labels)):
        return None
    if are_numerals(tree.labels):
        return None
    if kind.member_class is DuplicationTree:
        return numbered_order(tree.labels, "--labels FILE")
    console.note("the leaves are not 1 to n, so they count in sorted order; --labels gives another")
    return naturally_sorted(tree.labels)


def _note_other_taxa(
    first: tuple[str, set[str]], later: tuple[str, set[str]], console: Console
) -> None:
    if first[1] != later[1]:
        only = "; ".join(
            f"only in {item}: {first_few(naturally_sorted(list(own - other)))}"
            for (item, own), (_, other) in ((first, later), (later, first))
            if own - other
        )
        console.note(
            f"the trees have different taxa, so equal ranks need not be equal trees ({only})",
            topic="other taxa",
        )


@command(
    "trees trees.nwk",
    *FAMILY,
    Argument("file", "the members; - is standard input", metavar="FILE"),
    LABELS,
    *TREE_OPTIONS,
)
def rank_command(args: Namespace, console: Console) -> None:
    """The rank of each member in a file."""
    variant = variant_of(args.family, args)
    labels = labels_of(args.labels, args, console)
    first: tuple[str, set[str]] | None = None
    for item, candidate in _candidates(args, variant._replace(where=None)(1), console):
        with errors_about(args.file, item):
            family = variant(candidate.n)
            order = _own_order(candidate, family, console) if labels is None else labels
            rank = family.rank(candidate, order)
        if isinstance(_whole(family), TreeClass) and _whole(family).labeled and labels is None:
            first = first or (item, set(candidate.labels))
            _note_other_taxa(first, (item, set(candidate.labels)), console)
        console.result(rank, n=family.n, rank=rank)
