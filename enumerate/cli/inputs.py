"""Read the members in a file that is named on the command line, as its options ask."""

import csv
from argparse import Namespace
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice
from typing import Any

from enumerate.cli.command import Argument, OneOf, note_unused, real, switch
from enumerate.cli.console import Console
from enumerate.exact.arguments import ParseError
from enumerate.exact.progress import track
from enumerate.formats.decoding import errors_about, name_of
from enumerate.formats.sources import (
    burnin_count,
    check_burnin,
    dendrogram_of,
    load,
    loaded_contents,
)
from enumerate.structures.derivation import Derivation
from enumerate.structures.duplication import DuplicationHistory
from enumerate.structures.heights import zero_inner_edges
from enumerate.structures.newick.parser import parse_text
from enumerate.structures.newick.writer import write
from enumerate.structures.tree import Tree, counts_as_rooted, nodes_of, stated_rooting, with_rooting

ROOTING = OneOf(
    [
        switch("--rooted", "Take each tree as rooted where it is written, even after [&U]."),
        switch("--unrooted", "Take each tree as unrooted."),
    ]
)
_READING = "options for reading trees"
TREE_OPTIONS = (
    OneOf(
        [
            Argument(
                "--outgroup",
                "Root on these leaves, separated by commas.",
                _READING,
                metavar="NAMES",
            ),
            switch("--midpoint", "Root halfway along the longest path.", _READING),
        ]
    ),
    real(
        "--collapse", "First contract each inner edge of at most this length.", "LENGTH", _READING
    ),
    real(
        "--burnin", "Drop the first fraction F of the trees of a file, such as 0.25.", "F", _READING
    ),
    Argument(
        "--column", "Read this column of a table, by heading or number.", _READING, metavar="NAME"
    ),
)
SHAPE = switch("--shape", "Ignore the labels, and take the shape of each tree.")
SHARED = switch("--shared", "Prune the trees to the taxa that they have in common.")


def note_pruned(names: Sequence[str], sizes: Sequence[int], kept: int, console: Console) -> None:
    """Say how many taxa --shared has removed from each tree, and how many it has kept."""
    pruned = " and ".join(f"{size - kept} from {name}" for name, size in zip(names, sizes))
    console.note(f"of the taxa, {kept} are shared; pruned: {pruned}")


def note_no_trees(args: Namespace, console: Console, subject: str) -> None:
    """Say that the options for reading trees have no effect on `subject`."""
    options = ["--outgroup", "--midpoint", "--collapse", "--burnin"]
    if args.column is not None:
        options.append("--column")
    note_unused(args, console, f"on {subject}", *options)


def is_rerooted(args: Namespace) -> bool:
    """Tell whether an option gives the trees a new root."""
    return args.outgroup is not None or args.midpoint


def _rerooted(tree: Tree, args: Namespace) -> Tree:
    """Apply --collapse to a tree, and then --outgroup or --midpoint."""
    if args.collapse is not None:
        if getattr(args, "rooted", False):
            tree = with_rooting(tree, True)
        if is_rerooted(args) or getattr(args, "unrooted", False):
            tree = tree.unrooted()
        tree = tree.collapsed(args.collapse)
    if args.outgroup is None:
        return tree.midpoint_rooted() if args.midpoint else tree
    if args.outgroup in tree.labels:
        return tree.rooted_on(args.outgroup)
    return tree.rooted_on(next(csv.reader([args.outgroup], skipinitialspace=True), []))


def as_asked(tree: Tree, args: Namespace, console: Console, binary: bool = False) -> Tree:
    """Return the tree as --rooted or --unrooted takes it, and note a rooting that is a guess.

    A question about `binary` trees takes three children at the root to mean that there is none.
    """
    if args.rooted or args.unrooted:
        return with_rooting(tree, args.rooted)
    if stated_rooting(tree) is None and (children := nodes_of(tree).arities[0]) > 2:
        taken, other = "rooted", "--unrooted takes it as unrooted"
        if binary and not counts_as_rooted(tree):
            taken, other = "unrooted", "--rooted takes it as rooted at that polytomy"
        how_many = "3" if children == 3 else "3 or more"
        console.note(
            f"a tree with {how_many} children at its root, and"
            f" no [&R] or [&U], is taken as {taken}; {other}"
        )
    return tree


def note_zero_edges(tree: Tree, item: str, console: Console) -> None:
    """Warn of inner edges of length 0, with which programs resolve a polytomy arbitrarily."""
    if zeros := zero_inner_edges(nodes_of(tree)):
        console.note(
            f"{item} has inner edges of length 0 ({zeros}). They may stand for polytomies, but are"
            " scored as they are written (see --collapse 0)",
            topic="zero edges",
        )


def _as_tree(content: Any, file: str) -> Tree:
    """Return a tree as it is, or the tree of an ultrametric matrix."""
    with errors_about(file):
        return content if isinstance(content, Tree) else dendrogram_of(content).tree()


def _after_burnin(
    loaded: Any, name: str, args: Namespace, console: Console, group: int
) -> Iterator[tuple[int, Any]]:
    """Yield each tree or matrix that --burnin leaves, with its number in the file."""
    dropped = 0
    if args.burnin:
        check_burnin(args.burnin)
        # Reading twice keeps one tree in memory at a time.
        total = 0
        # A run that is still going ends inside a tree. The second reading reports that.
        with suppress(ParseError):
            for _ in track(loaded_contents(loaded, name, lambda _: None, args.column), "trees"):
                total += 1
        dropped = group * burnin_count(args.burnin, total // group)
        if total > 1:
            console.note(f"the burn-in is the first {dropped} of the {total} trees of {name}")
    found = track(loaded_contents(loaded, name, console.note, args.column), "trees")
    return islice(enumerate(found, 1), dropped, None)


def contents_of(
    file: str, args: Namespace, console: Console, text: str | None = None, group: int = 1
) -> Iterator[tuple[int, Any]]:
    """Yield each tree or matrix, as the options of `TREE_OPTIONS` make it, with its number.

    Where each `group` trees in a row belong together, the burn-in does not separate them.
    """
    for other in ("unrooted", "every_root"):
        if is_rerooted(args) and getattr(args, other, False):
            raise ValueError(f"--{other.replace('_', '-')} would undo --outgroup or --midpoint")
    loaded = load(file) if text is None else text
    for number, content in _after_burnin(loaded, name_of(file), args, console, group):
        if is_rerooted(args) or args.collapse is not None:
            tree = _as_tree(content, file)
            with errors_about(file, f"tree {number}"):
                content = _rerooted(tree, args)
        yield number, content


def trees_of(
    file: str, args: Namespace, console: Console, text: str | None = None, group: int = 1
) -> Iterator[tuple[str, Tree]]:
    """Yield each tree of a file, and how a message refers to it."""
    for number, content in contents_of(file, args, console, text, group):
        yield f"tree {number}", _as_tree(content, file)


def modelled_trees_of(args: Namespace, console: Console, null: str) -> Iterator[tuple[str, Tree]]:
    """Yield each tree of the file, and how to refer to it, for a question about a null model."""
    # The commands that need no model start sooner without this.
    from enumerate.null_models.registry import model_named

    is_binary = model_named(null).is_binary
    for item, tree in trees_of(args.file, args, console):
        if not getattr(args, "every_root", False):
            tree = as_asked(tree, args, console, is_binary)
        note_zero_edges(tree, item, console)
        yield item, tree


def histories_of(file: str, text: str) -> Iterator[tuple[str, DuplicationHistory]]:
    """Yield the duplication history on each line, and how a message refers to it."""
    if not text:
        raise ValueError(f"{name_of(file)} is empty")
    # The history of one segment is an empty line.
    for number, line in enumerate(text.removesuffix("\n").split("\n"), 1):
        if line.strip() or not text.strip():
            with errors_about(file, f"line {number}"):
                history = DuplicationHistory(line.removeprefix("yes\t"))
            yield f"line {number}", history


def derivations_of(file: str, text: str) -> Iterator[tuple[str, Derivation]]:
    """Yield each member of a grammar as it is written, with its nodes of one child."""
    with errors_about(file):
        trees = parse_text(text)
    for number, (nodes, _) in enumerate(trees, 1):
        yield f"member {number}", Derivation(write(nodes), nodes.leaf_count(), {})


def first_of(file: str, args: Namespace, console: Console) -> Any:
    """Return the first tree or matrix of a file, with a note if there are more."""
    found = contents_of(file, args, console)
    _, first = next(found)
    if next(found, None) is not None:
        console.note(f"{name_of(file)} holds more than one; the first is used")
    return first


def first_tree(file: str, args: Namespace, console: Console) -> Tree:
    """Return the first tree of a file, with a note if there are more."""
    return _as_tree(first_of(file, args, console), file)
