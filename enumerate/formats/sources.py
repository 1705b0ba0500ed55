"""`read`: trees and matrices from any source, its format detected."""

import os
import warnings
from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING, Any, TypeAlias

from enumerate.formats.adapters import foreign_tree
from enumerate.formats.decoding import name_of, normalised, read_text
from enumerate.formats.phylip import phylip_matrices, starts_a_matrix
from enumerate.formats.spreadsheet import spreadsheet_matrix
from enumerate.formats.tree_file import Found, holds_trees, trees_in
from enumerate.structures.dendrogram import Dendrogram
from enumerate.structures.labels import Labels
from enumerate.structures.masking import Masked, ParseError
from enumerate.structures.nodes import without_unary
from enumerate.structures.tree import Tree

if TYPE_CHECKING:
    from enumerate.structures.matrices import DistanceMatrix

Content: TypeAlias = "Tree | DistanceMatrix"
Note = Callable[[str], None]


def _warn(note: str) -> None:
    warnings.warn(note, stacklevel=5)


def read(source: Any, labels: Labels | None = None) -> list[Content]:
    """Every tree, or distance matrix, of a source.

    A source is a path, an open file or text, in Newick, NEXUS, PHYLIP, CSV or TSV; a DendroPy or
    Biopython tree, or a list of them; or a SciPy linkage, condensed or square array, whose rows
    `labels` names. Unary nodes are suppressed, with a warning.

    >>> read("((a,b),c); (a,(b,c));")
    [Tree('((a,b),c);'), Tree('(a,(b,c));')]
    >>> read([1, 3, 3], labels="abc")
    [<DistanceMatrix of 3 objects>]
    """
    return list(contents(source, labels))


def contents(source: Any, labels: Labels | None = None, note: Note = _warn) -> Iterator[Content]:
    """As `read`, lazily."""
    if isinstance(source, str | os.PathLike) or hasattr(source, "readline"):
        if labels is not None:
            raise ValueError("labels name the rows of an array; a file has its own")
        if isinstance(source, str) and _is_text(source):
            return text_contents(normalised(source), "", note)
        return text_contents(read_text(source), name_of(source), note)
    if isinstance(source, Tree | Dendrogram):
        return iter([source.tree() if isinstance(source, Dendrogram) else source])
    if found := foreign_tree(source):
        return _trees([found], note)
    if not isinstance(source, Iterable) and not hasattr(source, "values"):
        raise TypeError(f"cannot read trees or matrices from {type(source).__name__}")
    if isinstance(source, Iterable) and not hasattr(source, "shape"):
        source = list(source)
        if source and all(isinstance(item, Tree) or foreign_tree(item) for item in source):
            return (tree for item in source for tree in contents(item, None, note))
    return iter([_array_content(source, labels)])


def _is_text(source: str) -> bool:
    """Rather than a path."""
    looks_like_text = "\n" in source or source.lstrip()[:1] in ("(", "[") or ";" in source
    return looks_like_text and not (len(source) < 4096 and os.path.exists(source))


def _array_content(array: Any, labels: Labels | None) -> Content:
    import numpy as np

    from enumerate.structures.matrices import DistanceMatrix, numeric

    if not isinstance(array, DistanceMatrix):
        rows = numeric(array, "a matrix or linkage")
        # The last entry of a linkage counts the leaves; that of a square matrix is 0.
        if rows.ndim == 2 and rows.shape[1] == 4 and np.any(rows[-1:, 3] == len(rows) + 1):
            return Dendrogram.from_linkage(rows, labels).tree()
    return DistanceMatrix(array, labels)


def text_contents(text: str, name: str, note: Note) -> Iterator[Content]:
    try:
        if not text.strip():
            raise ValueError(f"{name or 'the text'} is empty")
        masked = _masked(text)
        if masked is not None:
            yield from _trees(trees_in(masked), note)
            return
        lines = [(i, line) for i, line in enumerate(text.split("\n"), 1) if line.strip()]
        if starts_a_matrix(lines[0][1]):
            yield from phylip_matrices(lines)
        else:
            yield spreadsheet_matrix(text)
    except ParseError as error:
        raise ParseError(error.cause, error.line, error.column, name) from None


def _masked(text: str) -> Masked | None:
    """None unless the text holds trees."""
    try:
        masked = Masked(text)
    except ParseError:
        if text.lstrip()[0] in "([#":
            raise
        return None
    # A broken tree is better reported as one than as a matrix.
    line = masked.text.lstrip().partition("\n")[0].rstrip()
    return masked if holds_trees(masked) or line.endswith(");") else None


def _trees(found: Iterable[Found], note: Note) -> Iterator[Tree]:
    noted = False
    for nodes, rooted in found:
        if not noted and (unary := nodes.arities.count(1)):
            note(f"nodes with one child were suppressed ({unary} in the first tree that has any)")
            noted = True
        yield Tree._of_nodes(without_unary(nodes), rooted)


def dendrogram_of(content: Content, tolerance: float | None = None) -> Dendrogram:
    if isinstance(content, Tree):
        return Dendrogram.from_tree(content, tolerance)
    return Dendrogram.from_matrix(content, tolerance=tolerance)


def as_dendrogram(source: Any, tolerance: float | None = None) -> Dendrogram:
    """The one ultrametric tree or matrix of anything that `read` takes."""
    if isinstance(source, Dendrogram):
        return source
    found = read(source)
    if len(found) != 1:
        raise ValueError(f"expected one dendrogram, but the source holds {len(found)}")
    return dendrogram_of(found[0], tolerance)
