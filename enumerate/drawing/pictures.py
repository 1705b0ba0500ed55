"""Choose the right picture for each kind of member, and arrange several in a grid."""

from collections.abc import Iterator
from itertools import pairwise
from math import ceil, sqrt
from typing import Any

from enumerate.drawing.canvas import MARGIN, Canvas, grid, text_width
from enumerate.drawing.duplications import duplication_picture
from enumerate.drawing.tanglegrams import tanglegram_picture
from enumerate.drawing.trees import length_depths, level_depths, rooted_picture, unrooted_picture
from enumerate.exact.arguments import checked_int
from enumerate.exact.limits import Limit
from enumerate.families.family import Family
from enumerate.formats.tree_arguments import is_collection
from enumerate.formats.writing import Path, write_text
from enumerate.structures.dendrogram import Dendrogram
from enumerate.structures.derivation import Derivation, written_nodes
from enumerate.structures.duplication import DuplicationHistory, DuplicationTree
from enumerate.structures.labels import numerals
from enumerate.structures.layouts import Layout, best_layout
from enumerate.structures.member import Member
from enumerate.structures.ranked import SchroederTree
from enumerate.structures.tanglegram import TangledChain, Tanglegram, original_sides
from enumerate.structures.tree import Tree, as_trees, nodes_of

LEAF_LIMIT = Limit("a picture", 50_000, "leaves")
GRID_LIMIT = Limit("a grid of pictures", 1_000, "members")
_LARGEST_IN_NOTEBOOK = 300
_GRID_WIDTH_OVER_HEIGHT = 1.5


def _tree_picture(tree: Tree) -> Canvas:
    """Draw a tree by its steps or lengths if it has them, and else with its leaves level."""
    nodes = nodes_of(tree)
    if not tree.rooted:
        return unrooted_picture(nodes)
    if isinstance(tree, SchroederTree):
        last = tree.statistic("levels")
        steps = [int(name) - 1 if a else last for a, name in zip(nodes.arities, nodes.names)]
        return rooted_picture(nodes, steps)
    depths = length_depths(nodes)
    return rooted_picture(
        nodes, depths or level_depths(nodes), bool(depths) and tree.is_ultrametric()
    )


def _picture(member: Member | Layout) -> Canvas:
    """Draw one member or layout."""
    if isinstance(member, Layout):
        return tanglegram_picture(member)
    if isinstance(member, Tanglegram):
        return tanglegram_picture(best_layout(*original_sides(member), member.rooted))
    if isinstance(member, Derivation):
        depths = level_depths(nodes := written_nodes(str(member)))
        return rooted_picture(
            nodes, depths, width=(max(depths) or 1) * (12 + max(map(text_width, nodes.names)))
        )
    if isinstance(member, DuplicationHistory):
        return duplication_picture(member.events, numerals(member.n), True)
    if isinstance(member, DuplicationTree):
        return duplication_picture(member.history().events, member.order, member.rooted)
    if isinstance(member, Dendrogram):
        return _tree_picture(member.tree())
    if isinstance(member, TangledChain):
        links = [(label, label) for label in member.trees[0].labels]
        rows = [tanglegram_picture(best_layout(*pair, links)) for pair in pairwise(member.trees)]
        return grid(rows, 1) if rows else _tree_picture(member.trees[0])
    assert isinstance(member, Tree)
    return _tree_picture(member)


def _leaves(member: Any) -> int:
    """Count the leaves of all the trees in a member or layout."""
    if isinstance(member, Layout):
        return member.left.n + member.right.n
    return member.n * (len(member.trees) if isinstance(member, TangledChain) else 1)


def _drawable(subject: Any) -> Iterator[Member | Layout]:
    """Yield the members and layouts in anything that `draw` takes."""
    if isinstance(subject, Member | Layout):
        yield subject
    elif is_collection(subject):
        for item in subject:
            yield from _drawable(item)
    else:
        try:
            yield from as_trees(subject)
        except TypeError:
            raise TypeError(f"cannot draw {type(subject).__name__}") from None


def draw(subject: Any, output: Path | None = None, columns: int | None = None) -> str:
    """Draw trees, tanglegrams or other members as SVG.

    Parameters
    ----------
    subject : member, Layout, Family, iterable, or anything that `read` takes
        What to draw. Several members, or a small family, are arranged in a grid.
    output : str or path, optional
        A file to write the picture to.
    columns : int, optional
        The number of columns of the grid. By default it is a little wider than high.

    Returns
    -------
    str
        The SVG document.

    Raises
    ------
    LimitError
        If there are too many members or leaves.

    Examples
    --------
    >>> draw("((a,b),c);").count("<text")
    3
    """
    if isinstance(subject, Family):
        GRID_LIMIT.check(subject.count())
    members, leaves = [], 0
    for member in _drawable(subject):
        members.append(member)
        leaves += _leaves(member)
        GRID_LIMIT.check(len(members))
        LEAF_LIMIT.check(leaves)
    if not members:
        raise ValueError("there is nothing to draw")
    cells = list(map(_picture, members))
    cell_shape = (cells[0].height + 2 * MARGIN) / (cells[0].width + 2 * MARGIN)
    fitting = ceil(sqrt(_GRID_WIDTH_OVER_HEIGHT * len(cells) * cell_shape))
    svg = grid(cells, fitting if columns is None else checked_int(columns, "columns", 1)).svg()
    if output is not None:
        write_text(output, svg)
    return svg


def notebook_picture(member: Member | Layout) -> str | None:
    """Return the SVG for a notebook, or None if the member is too large to be worth showing."""
    return draw(member) if _leaves(member) <= _LARGEST_IN_NOTEBOOK else None
