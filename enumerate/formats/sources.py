"""`read`: trees and matrices from any source, its format detected."""

import io
import os
import warnings
from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING, Any, TypeAlias

from enumerate.exact.arguments import in_order, unknown
from enumerate.formats.adapters import foreign_tree
from enumerate.formats.decoding import about, name_of, normalised, read_text
from enumerate.formats.detection import Item, items_in
from enumerate.structures.dendrogram import Dendrogram
from enumerate.structures.heights import NoLevelsError
from enumerate.structures.labels import Labels
from enumerate.structures.nodes import unary_count, without_unary
from enumerate.structures.tree import Tree, tree_of

if TYPE_CHECKING:
    from enumerate.structures.matrices import DistanceMatrix

Content: TypeAlias = "Tree | DistanceMatrix"
Note = Callable[[str], None]
PERMUTED = ("both", "labels")


def _warn(note: str) -> None:
    warnings.warn(note, stacklevel=5)


def read(source: Any, labels: Labels | None = None) -> list[Content]:
    """Every tree, or distance matrix, of a source.

    A source is a path, an open file, text or bytes, in any format of docs/files.md; a DendroPy,
    Biopython or tskit tree, or a list of trees; or a SciPy linkage, a condensed or square array or
    a data frame, whose rows `labels` names. Unary nodes are suppressed, with a warning.

    >>> read("((a,b),c); (a,(b,c));")
    [Tree('((a,b),c);'), Tree('(a,(b,c));')]
    >>> read([1, 3, 3], labels="abc")
    [<DistanceMatrix of 3 objects>]
    """
    return list(contents(source, labels))


def contents(source: Any, labels: Labels | None = None, note: Note = _warn) -> Iterator[Content]:
    """As `read`, lazily."""
    if isinstance(source, bytes | bytearray | memoryview):
        source = io.BytesIO(source)
    if (own := _labeled_contents(source, note)) is None:
        if not isinstance(source, Iterable) and not hasattr(source, "values"):
            raise TypeError(f"cannot read trees or matrices from {type(source).__name__}")
        if isinstance(source, Iterable) and not hasattr(source, "shape"):
            source = in_order(source, "a source of trees or distances")
        if not (isinstance(source, list) and source and all(map(_is_a_tree, source))):
            return iter([_array_content(source, labels)])
        own = (tree for item in source for tree in contents(item, None, note))
    if labels is not None:
        raise ValueError("labels name the rows of an array; a file or a tree has its own")
    return own


def _labeled_contents(source: Any, note: Note) -> Iterator[Content] | None:
    """None unless the source is a file, a text or one tree."""
    if isinstance(source, str) and _is_text(source):
        return text_contents(normalised(source), "", note)
    if isinstance(source, str | os.PathLike) or hasattr(source, "readline"):
        return text_contents(read_text(source), name_of(source), note)
    if isinstance(source, Tree | Dendrogram):
        return iter([source.tree() if isinstance(source, Dendrogram) else source])
    if hasattr(source, "num_trees") and hasattr(source, "trees"):
        return _made(filter(None, map(foreign_tree, source.trees())), note)
    found = foreign_tree(source)
    return _made([found], note) if found else None


def _is_a_tree(item: Any) -> bool:
    if isinstance(item, str):
        return _is_text(item)
    return isinstance(item, Tree | Dendrogram) or foreign_tree(item) is not None


def _is_text(source: str) -> bool:
    """Rather than a path."""
    looks_like_text = "\n" in source or source.lstrip()[:1] in ("(", "[", "<") or ";" in source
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
    if not text or text.isspace():
        raise ValueError(f"{name or 'the text'} is empty")
    with about(name):
        yield from _made(items_in(text), note)


def _made(items: Iterable[Item], note: Note) -> Iterator[Content]:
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
    if isinstance(content, Tree):
        return Dendrogram.from_tree(content, tolerance)
    return Dendrogram.from_matrix(content, tolerance=tolerance)


def one_content(source: Any) -> Content:
    found = read(source)
    if len(found) != 1:
        raise ValueError(
            f"expected one dendrogram, tree or matrix, but the source holds {len(found)}"
        )
    return found[0]


def as_dendrogram(source: Any, tolerance: float | None = None) -> Dendrogram:
    """The one ultrametric tree or matrix of anything that `read` takes."""
    return (
        source if isinstance(source, Dendrogram) else dendrogram_of(one_content(source), tolerance)
    )


def permuted_part(permute: str) -> str:
    if permute not in PERMUTED:
        raise unknown("part to permute", str(permute), PERMUTED)
    return permute


def permutable(source: Any, tolerance: float | None = None) -> Dendrogram:
    """As `as_dendrogram`, with the way on in its error."""
    content = source if isinstance(source, Dendrogram) else one_content(source)
    try:
        return as_dendrogram(content, tolerance)
    except NoLevelsError as error:
        raise ValueError(f"{error}. Any tree or matrix will do with --permute labels") from None
