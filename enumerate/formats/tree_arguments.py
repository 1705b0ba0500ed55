"""The trees in an argument of a public function, which may be anything that `read` takes."""

from collections.abc import Iterator
from itertools import islice
from typing import Any

from enumerate.formats.adapters import foreign_tree
from enumerate.formats.sources import contents, dendrogram_of
from enumerate.structures.member import Member
from enumerate.structures.tree import Tree, as_tree


def trees_in(source: Any) -> Iterator[Tree]:
    """Yield the trees of a source, or of each source in a collection.

    An ultrametric matrix stands for its tree.
    """
    if is_collection(source):
        # Each tree is converted before the next is asked for, as tskit reuses its object.
        for item in source:
            yield from [as_tree(item)] if isinstance(item, Tree | str) else trees_in(item)
        return
    for content in contents(source):
        yield content if isinstance(content, Tree) else dendrogram_of(content).tree()


def one_tree_in(source: Any) -> Tree:
    """Return the only tree of a source."""
    found = list(islice(trees_in(source), 2))
    if len(found) != 1:
        amount = "several" if found else "none"
        raise ValueError(f"the argument must hold one tree, but it holds {amount}")
    return found[0]


def is_collection(source: Any) -> bool:
    """Tell whether a loop over the source gives items that are sources themselves."""
    is_single = isinstance(source, str | bytes | bytearray | memoryview | Member | dict)
    if is_single or not hasattr(source, "__iter__"):
        return False
    if hasattr(source, "readline") or foreign_tree(source) is not None:
        return False
    if hasattr(source, "shape"):
        # A column of Newick texts is a collection, and a matrix is not.
        return len(source.shape) == 1 and source.dtype.kind in "OUT"
    return not (isinstance(source, list | tuple) and source and _is_number_or_row(source[0]))


def _is_number_or_row(item: Any) -> bool:
    if type(item) in (list, tuple) and item:
        item = item[0]
    return hasattr(item, "__float__") and not isinstance(item, str) and getattr(item, "ndim", 0) < 2
