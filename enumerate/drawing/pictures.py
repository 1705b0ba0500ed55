"""Choose the right picture for each kind of member, and arrange several in a grid."""

import warnings
from collections.abc import Iterator, Sequence
from itertools import pairwise
from math import ceil, inf, sqrt
from typing import Any

from enumerate.drawing.canvas import FONT, MARGIN, Canvas, caption, grid, stacked, text_width
from enumerate.drawing.colors import PALETTE, colors_and_legend
from enumerate.drawing.duplications import duplication_picture
from enumerate.drawing.style import MAX_LABELED, Style
from enumerate.drawing.tanglegrams import tanglegram_picture
from enumerate.drawing.trees import length_depths, level_depths, rooted_picture
from enumerate.drawing.unrooted import unrooted_picture
from enumerate.exact.arguments import checked_int
from enumerate.exact.limits import Limit
from enumerate.families.family import Family
from enumerate.formats.sources import Note
from enumerate.formats.states import read_states
from enumerate.formats.tree_arguments import is_collection
from enumerate.formats.writing import Path, write_text
from enumerate.structures.dendrogram import Dendrogram
from enumerate.structures.derivation import Derivation, written_nodes
from enumerate.structures.duplication import DuplicationHistory, DuplicationTree
from enumerate.structures.labels import numerals
from enumerate.structures.layouts import Layout, best_layout
from enumerate.structures.member import Member
from enumerate.structures.nodes import Nodes
from enumerate.structures.ranked import SchroederTree
from enumerate.structures.tanglegram import TangledChain, Tanglegram, original_sides
from enumerate.structures.tree import Tree, as_trees, nodes_of, tree_of

LEAF_LIMIT = Limit("a picture", 500_000, "leaves")
GRID_LIMIT = Limit("a grid of pictures", 1_000, "members")
_LARGEST_IN_NOTEBOOK = 300
# Viewers refuse a picture with a side of 2^15 pixels, so a larger grid is shown at half of that.
_MAX_SIDE = 16_000
_GRID_WIDTH_OVER_HEIGHT = 1.5


def _tree_picture(tree: Tree, style: Style) -> Canvas:
    """Draw a tree by its steps or lengths if it has them, and else with its leaves level."""
    nodes = nodes_of(tree)
    if not tree.rooted:
        return unrooted_picture(nodes, style)
    if isinstance(tree, SchroederTree):
        last = tree.statistic("levels")
        steps = [int(name) - 1 if a else last for a, name in zip(nodes.arities, nodes.names)]
        return rooted_picture(nodes, steps, style)
    if depths := length_depths(nodes):
        return rooted_picture(nodes, depths, style, "axis" if tree.is_ultrametric() else "bar")
    return rooted_picture(nodes, level_depths(nodes), style)


def _picture(member: Member | Layout, style: Style) -> Canvas:
    """Draw one member or layout."""
    if isinstance(member, Layout):
        return tanglegram_picture(member, style)
    if isinstance(member, Tanglegram):
        return tanglegram_picture(best_layout(*original_sides(member), member.rooted), style)
    if isinstance(member, Derivation):
        depths = level_depths(nodes := written_nodes(str(member)))
        width = (max(depths) or 1) * (FONT + max(map(text_width, nodes.names)))
        return rooted_picture(nodes, depths, style, width=width)
    if isinstance(member, DuplicationHistory):
        return duplication_picture(member.events, numerals(member.n), True, style)
    if isinstance(member, DuplicationTree):
        return duplication_picture(member.history().events, member.order, member.rooted, style)
    if isinstance(member, Dendrogram):
        return _tree_picture(member.tree(), style)
    if isinstance(member, TangledChain):
        links = [(label, label) for label in member.trees[0].labels]
        rows = [
            tanglegram_picture(best_layout(*pair, links), style) for pair in pairwise(member.trees)
        ]
        return grid(rows, 1) if rows else _tree_picture(member.trees[0], style)
    assert isinstance(member, Tree)
    return _tree_picture(member, style)


def _leaves(member: Any) -> int:
    """Count the leaves of all the trees in a member or layout."""
    if isinstance(member, Layout):
        return member.left.n + member.right.n
    return member.n * (len(member.trees) if isinstance(member, TangledChain) else 1)


def _leaf_names(member: Member | Layout) -> list[Sequence[str]]:
    """Return the names of the leaves as they are drawn, for each tree of a member or layout."""
    if isinstance(member, Layout):
        return [member.left.labels, member.right.labels]
    if isinstance(member, Tanglegram):
        return [tree.labels for tree in original_sides(member)[:2]]
    if isinstance(member, Derivation):
        return [written_nodes(str(member)).leaf_names()]
    if isinstance(member, DuplicationHistory):
        return [numerals(member.n)]
    if isinstance(member, TangledChain):
        return [member.trees[0].labels]
    assert isinstance(member, Tree | Dendrogram)
    return [member.labels]


def _coloring(
    trees: list[Sequence[str]], source: Any, column: str | int | None, note: Note
) -> tuple[dict[str, str], Canvas]:
    """Read the states once for the leaves of all the trees, and return the colours and legend."""
    labels = list(dict.fromkeys(name for names in trees for name in names if name))
    if not labels:
        raise ValueError("the leaves have no labels, so they cannot be given states")
    star = tree_of(Nodes([len(labels)] + [0] * len(labels), ["", *labels]))
    states = read_states(source, star, column, note)
    if (count := len(set(states.values()))) > len(PALETTE):
        note(
            f"there are {count:,} states and {len(PALETTE)} colours, so all but the"
            f" {len(PALETTE) - 1} commonest states are black"
        )
    return colors_and_legend(states, len(labels))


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


def draw(
    subject: Any,
    output: Path | None = None,
    columns: int | None = None,
    *,
    states: Any = None,
    column: str | int | None = None,
    full_size: bool = False,
) -> str:
    """Draw trees, tanglegrams or other members as SVG.

    An ultrametric tree gets an axis of heights, and any other tree with lengths a scale bar.
    Tanglegrams and duplication trees are drawn without their lengths.

    Parameters
    ----------
    subject : member, Layout, Family, iterable, or anything that `read` takes
        What to draw. Several members, or a small family, are arranged in a grid.
    output : str or path, optional
        A file to write the picture to.
    columns : int, optional
        The number of columns of the grid. By default it is a little wider than high.
    states : mapping, Series, DataFrame, path or open file, optional
        The states of the leaves by label, which are shown in the colours of Okabe and Ito's
        palette for colour-blind readers. If there are more than eight states, all but the seven
        commonest are black. A leaf without a state has no mark.
    column : str or int, optional
        The heading or number of the column of `states`, if the table has several.
    full_size : bool
        Keep the size and labels of a tree of more than 300 leaves. By default it is fitted to a
        page, and a note in the picture says that the labels are left out.

    Returns
    -------
    str
        The SVG document.

    Raises
    ------
    LimitError
        If there are too many members or leaves.
    ValueError
        If there is nothing to draw, or `states` gives no leaf a state.

    Examples
    --------
    >>> draw("((a,b),c);").count("<text")
    3
    >>> "bat (2)" in draw("((a,b),c);", states={"a": "bat", "b": "bat", "c": "pig"})
    True
    """
    svg, _ = document(subject, columns, states, column, full_size, warnings.warn)
    if output is not None:
        write_text(output, svg)
    return svg


def document(
    subject: Any,
    columns: int | None,
    states: Any,
    column: str | int | None,
    full_size: bool,
    note: Note,
) -> tuple[str, bool]:
    """Return the SVG that `draw` describes, and whether any labels were left out."""
    if column is not None and states is None:
        raise ValueError("`column` picks a column of `states`; for the grid, use `columns`")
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
    trees = [names for member in members for names in _leaf_names(member)]
    style, footers = Style(full_size, {}), []
    if states is not None:
        colors, legend = _coloring(trees, states, column, note)
        style = Style(full_size, colors)
        footers.append(legend)
    if is_fitted := style.is_fitted(max(map(len, trees))):
        footers.append(caption(f"Labels are left out of trees of more than {MAX_LABELED} leaves."))
    cells = [_picture(member, style) for member in members]
    cell_shape = (cells[0].height + 2 * MARGIN) / (cells[0].width + 2 * MARGIN)
    fitting = ceil(sqrt(_GRID_WIDTH_OVER_HEIGHT * len(cells) * cell_shape))
    picture = grid(cells, fitting if columns is None else checked_int(columns, "columns", 1))
    return stacked([picture, *footers]).svg(inf if full_size else _MAX_SIDE), is_fitted


def notebook_picture(member: Member | Layout) -> str | None:
    """Return the SVG for a notebook, or None if the member is too large to be worth showing."""
    return draw(member) if _leaves(member) <= _LARGEST_IN_NOTEBOOK else None
