"""The members in a file that is named on the command line."""

from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager

from enumerate.cli.command import OneOf, switch
from enumerate.cli.console import Console
from enumerate.exact.limits import LimitError
from enumerate.exact.progress import track
from enumerate.formats.decoding import name_of, read_text
from enumerate.formats.sources import dendrogram_of, text_contents
from enumerate.structures.dendrogram import Dendrogram
from enumerate.structures.duplication import DuplicationHistory
from enumerate.structures.tree import Tree, nodes_of, stated_rooting, taken_as, taken_as_rooted

ROOTING = OneOf(
    [
        switch("--rooted", "take each tree as rooted where it is written, also after [&U]"),
        switch("--unrooted", "take each tree as unrooted"),
    ]
)


def as_asked(tree: Tree, args: Namespace, console: Console, binary: bool = False) -> Tree:
    """With the rooting that the options of `ROOTING` give it, and a note if that is a guess.

    A question about `binary` trees takes three children at the root to mean that there is none.
    """
    if args.rooted or args.unrooted:
        return taken_as(tree, args.rooted)
    if stated_rooting(tree) is None and (children := nodes_of(tree).arities[0]) > 2:
        taken, other = "rooted", "--unrooted takes it as unrooted"
        if binary and not taken_as_rooted(tree):
            taken, other = "unrooted", "--rooted takes it as rooted at that polytomy"
        console.note(
            f"a tree with {min(children, 3)}{' or more' * (children > 3)} children at its root, and"
            f" no [&R] or [&U], is taken as {taken}; {other}"
        )
    return tree


def note_zero_edges(tree: Tree, item: str, console: Console) -> None:
    """Programs write a polytomy as a ladder of such edges, in an order that means nothing."""
    nodes = nodes_of(tree)
    inner = zip(nodes.arities[1:], (nodes.lengths or ())[1:])
    if zeros := sum(arity > 0 and length == 0 for arity, length in inner):
        console.note(
            f"{item} has inner edges of length 0 ({zeros}). They may stand for polytomies, but are"
            " scored as they are written",
            topic="zero edges",
        )


@contextmanager
def about(file: str, item: str = "") -> Iterator[None]:
    """Say which file, and which part of it, an error is about."""
    try:
        yield
    except ValueError as error:
        kind = LimitError if isinstance(error, LimitError) else ValueError
        raise kind(f"{name_of(file)}{item and ', '}{item}: {error}") from None


def trees_of(file: str, console: Console, text: str | None = None) -> Iterator[tuple[str, Tree]]:
    """Each tree, and how to refer to it. An ultrametric matrix stands for its tree."""
    found = text_contents(read_text(file) if text is None else text, name_of(file), console.note)
    for number, content in enumerate(track(found, "trees"), 1):
        if not isinstance(content, Tree):
            with about(file):
                content = dendrogram_of(content).tree()
        yield f"tree {number}", content


def histories_of(file: str, text: str) -> Iterator[tuple[str, DuplicationHistory]]:
    if not text:
        raise ValueError(f"{name_of(file)} is empty")
    # The history of one segment is an empty line.
    for number, line in enumerate(text.removesuffix("\n").split("\n"), 1):
        if line.strip() or not text.strip():
            with about(file, f"line {number}"):
                history = DuplicationHistory(line.removeprefix("yes\t"))
            yield f"line {number}", history


def first_dendrogram(file: str, console: Console, tolerance: float | None) -> Dendrogram:
    found = text_contents(read_text(file), name_of(file), console.note)
    first = next(found)
    if next(found, None) is not None:
        console.note(f"{name_of(file)} holds more than one; the first is used")
    with about(file):
        return dendrogram_of(first, tolerance)
