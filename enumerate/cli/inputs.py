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
from enumerate.structures.tree import Tree

ROOTING = OneOf(
    [
        switch("--rooted", "take each tree as rooted where it is written, also after [&U]"),
        switch("--unrooted", "take each tree as unrooted"),
    ]
)


def as_asked(tree: Tree, args: Namespace) -> Tree:
    """With the rooting that the options of `ROOTING` give it."""
    return Tree._of_nodes(tree._nodes, args.rooted) if args.rooted or args.unrooted else tree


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
