"""Read trees and matrices from any source, and detect its format."""

import io
import os
import sys
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping, Set
from itertools import chain, islice
from typing import TYPE_CHECKING, Any, TypeAlias

from enumerate.exact.arguments import checked_sequence, parse_number, unknown_name_error
from enumerate.formats.adapters import foreign_tree
from enumerate.formats.decoding import errors_about, name_of, normalised, read_text
from enumerate.formats.detection import Item, items_in
from enumerate.formats.tskit_file import is_tskit_file, tree_sequence_in
from enumerate.structures.additive import AdditiveTree
from enumerate.structures.dendrogram import Dendrogram
from enumerate.structures.heights import NoLevelsError, NotUltrametricError
from enumerate.structures.labels import Labels
from enumerate.structures.nodes import unary_count, without_unary
from enumerate.structures.tree import Tree, tree_of

if TYPE_CHECKING:
    from enumerate.structures.matrices import DistanceMatrix

Content: TypeAlias = "Tree | DistanceMatrix"
Note = Callable[[str], None]
_LONGEST_PATH = 4096
PERMUTED = ("both", "labels", "additive")


def _warn(note: str) -> None:
    """Warn at the user's line, however deep in this package the reader is."""
    level = 1
    while sys._getframe(level - 1).f_globals.get("__name__", "").startswith("enumerate."):
        if sys._getframe(level - 1).f_back is None:
            break
        level += 1
    warnings.warn(note, stacklevel=level)


def read(
    source: Any, labels: Labels | None = None, *, column: str | None = None, burnin: float = 0
) -> list[Content]:
    """Read every tree, or distance matrix, of a source.

    Parameters
    ----------
    source : str, path, file, tree, array or iterable
        A path, an open file, text or bytes, in any format of docs/files.md; a DendroPy, Biopython
        or tskit tree, a tree sequence, or any iterable of trees; or a SciPy linkage, a condensed
        or square array, or a data frame.
    labels : sequence of str, optional
        The names of the rows of an array.
    column : str or int, optional
        The heading, or the number from 1, of the column to read from a table of trees or of pairs
        and their distances.
    burnin : float
        The fraction of the trees to drop from the start. Their number is rounded down.

    Returns
    -------
    list of Tree or DistanceMatrix
        Nodes with one child are suppressed. A warning says so, and names any row or column of a
        table that was left out.

    Raises
    ------
    ParseError
        If a file is malformed, or can be read in two ways that disagree.
    LimitError
        If the source is larger than docs/limits.md allows.

    Examples
    --------
    >>> read("((a,b),c); (a,(b,c));")
    [Tree('((a,b),c);'), Tree('(a,(b,c));')]
    >>> read("((a,b),c); (a,(b,c));", burnin=0.5)
    [Tree('(a,(b,c));')]
    >>> read([1, 3, 3], labels="abc")
    [<DistanceMatrix of 3 objects>]
    """
    check_burnin(burnin)
    found = list(contents(source, labels, column=None if column is None else str(column)))
    return found[burnin_count(burnin, len(found)) :]


def check_burnin(burnin: float) -> None:
    """Refuse a burn-in that is not a fraction below 1."""
    if not 0 <= burnin < 1:
        raise ValueError(
            f"the burn-in must be a fraction in [0, 1), such as 0.25, not {float(burnin):g}"
        )


def burnin_count(burnin: float, total: int) -> int:
    """Return how many of `total` trees a burn-in drops."""
    # As a float, 0.29 of 100 trees would round down to 28.
    fraction = parse_number(str(burnin), "the burn-in") if isinstance(burnin, float) else burnin
    return int(fraction * total)


def contents(
    source: Any, labels: Labels | None = None, note: Note = _warn, column: str | None = None
) -> Iterator[Content]:
    """Yield what `read` returns, one tree or matrix at a time."""
    if isinstance(source, bytes | bytearray | memoryview):
        source = io.BytesIO(source)
    if isinstance(source, str) and _is_text(source):
        found = text_contents(normalised(source), "", note, column)
    elif isinstance(source, str | os.PathLike) or hasattr(source, "readline"):
        found = loaded_contents(load(source), name_of(source), note, column)
    elif column is not None:
        raise ValueError("a column can be chosen only from a file or a text")
    elif (trees := _object_trees(source)) is not None:
        found = _as_contents(trees, note)
    elif isinstance(source, Iterable) and not hasattr(source, "shape"):
        # An iterator may reuse one object, as tskit's does, so it must not be made a list.
        is_unordered = isinstance(source, Set | Mapping)
        items = iter(
            checked_sequence(source, "a source of trees or distances") if is_unordered else source
        )
        first = list(islice(items, 1))
        if not (first and _is_a_tree(first[0])):
            return iter([_array_content([*first, *items], labels)])
        found = _each_tree(chain(first, items), note)
    elif isinstance(source, Iterable) or hasattr(source, "values"):
        return iter([_array_content(source, labels)])
    else:
        raise TypeError(f"cannot read trees or matrices from {type(source).__name__}")
    if labels is not None:
        raise ValueError("labels name the rows of an array; a file or a tree has its own")
    return found


def load(file: Any) -> Any:
    """Return the text of a file, or its tree sequence if tskit wrote it."""
    return tree_sequence_in(file) if is_tskit_file(file) else read_text(file)


def loaded_contents(
    loaded: Any, name: str, note: Note, column: str | None = None
) -> Iterator[Content]:
    """Yield the trees or matrices of what `load` returned for the file called `name`."""
    if isinstance(loaded, str):
        yield from text_contents(loaded, name, note, column)
        return
    with errors_about(name):
        yield from contents(loaded, None, note, column)


def _object_trees(source: Any) -> Iterable[Item] | None:
    """Return the trees of a tree object or a tree sequence, and None for anything else."""
    if isinstance(source, Tree | Dendrogram):
        return [source.tree() if isinstance(source, Dendrogram) else source]
    if hasattr(source, "num_trees") and hasattr(source, "trees"):
        return filter(None, map(foreign_tree, source.trees()))
    found = foreign_tree(source)
    return [found] if found else None


def _is_a_tree(item: Any) -> bool:
    return _is_text(item) if isinstance(item, str) else _object_trees(item) is not None


def _each_tree(items: Iterable[Any], note: Note) -> Iterator[Content]:
    """Convert each item before the next one is asked for."""
    for number, item in enumerate(items, 1):
        if isinstance(item, str) and _is_text(item):
            yield from text_contents(normalised(item), "", note)
        elif (trees := _object_trees(item)) is not None:
            yield from _as_contents(trees, note)
        else:
            raise ValueError(f"the first item is a tree, but item {number} is not")


def _is_text(source: str) -> bool:
    """Tell whether a string is the text of a file, and not its path."""
    looks_like_text = "\n" in source or source.lstrip()[:1] in ("(", "[", "<") or ";" in source
    return looks_like_text and not (len(source) < _LONGEST_PATH and os.path.exists(source))


def _array_content(array: Any, labels: Labels | None) -> Content:
    """Return the tree of a linkage, or else the distance matrix of an array."""
    import numpy as np

    from enumerate.structures.matrices import DistanceMatrix, numeric

    if not isinstance(array, DistanceMatrix):
        rows = numeric(array, "a matrix or linkage")
        # The last entry of a linkage counts the leaves; that of a square matrix is 0.
        if rows.ndim == 2 and rows.shape[1] == 4 and np.any(rows[-1:, 3] == len(rows) + 1):
            return Dendrogram.from_linkage(rows, labels).tree()
    return DistanceMatrix(array, labels)


def text_contents(text: str, name: str, note: Note, column: str | None = None) -> Iterator[Content]:
    """Yield the trees or matrices of the text of the file called `name`."""
    if not text or text.isspace():
        raise ValueError(f"{name or 'the text'} is empty")
    with errors_about(name):
        yield from _as_contents(items_in(text, note, column), note)


def _as_contents(items: Iterable[Item], note: Note) -> Iterator[Content]:
    """Turn what a reader found into trees, suppressing nodes with one child."""
    noted = False
    for item in items:
        if not isinstance(item, tuple):
            yield item
            continue
        nodes, rooted = item
        if not noted and (unary := unary_count(nodes)):
            note(f"nodes with one child were suppressed ({unary} in the first tree that has any)")
            noted = True
        yield tree_of(without_unary(nodes), rooted)


def dendrogram_of(content: Content, tolerance: float | None = None) -> Dendrogram:
    """Return the dendrogram of an ultrametric tree or matrix."""
    if isinstance(content, Tree):
        return Dendrogram.from_tree(content, tolerance)
    return Dendrogram.from_matrix(content, tolerance=tolerance)


def one_content(source: Any) -> Content:
    """Return the only tree or matrix of a source."""
    found = read(source)
    if len(found) != 1:
        raise ValueError(
            f"the source must hold one dendrogram, tree or matrix, but it holds {len(found)}"
        )
    return found[0]


def as_dendrogram(source: Any, tolerance: float | None = None) -> Dendrogram:
    """Return the dendrogram of the one ultrametric tree or matrix of a source."""
    return (
        source if isinstance(source, Dendrogram) else dendrogram_of(one_content(source), tolerance)
    )


def permuted_part(permute: str) -> str:
    """Return the name of what to permute, if it is valid."""
    if permute not in PERMUTED:
        raise unknown_name_error("part to permute", str(permute), PERMUTED)
    return permute


def permutable_dendrogram(source: Any, tolerance: float | None = None) -> Dendrogram:
    """Return the dendrogram of a source, or say what can be permuted instead."""
    content = source if isinstance(source, Dendrogram) else one_content(source)
    try:
        return as_dendrogram(content, tolerance)
    except NoLevelsError as error:
        advice = "Any tree or matrix will do with --permute labels"
        if isinstance(content, Tree) and isinstance(error, NotUltrametricError):
            advice += ", and a tree with lengths with --permute additive"
        raise ValueError(f"{error}. {advice}") from None


def permutable_additive_tree(source: Any, tolerance: float | None = None) -> AdditiveTree:
    """Split the tree or the ultrametric matrix of a source into a dendrogram and a star."""
    if isinstance(source, AdditiveTree):
        return source
    content = source if isinstance(source, Dendrogram) else one_content(source)
    if isinstance(content, Tree):
        return AdditiveTree.from_tree(content, tolerance)
    return AdditiveTree.without_star(permutable_dendrogram(content, tolerance))
